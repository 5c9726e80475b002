"""Along the equilibria that are the roots of one polynomial P, the sign of the determinant alternates.

The other coordinates are functions c(y) of the root y, and the field on that curve is g(y) P(y) for some
vector g. At a root the chain rule gives J c' = g P', so by Cramer's rule det J is P' times the determinant of
J with g in the column of y. The same goes for a diagonal block of J, if the other states do not act on it.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import all_of, radical_in
from reportgen.algebra.matrix import determinant, diagonal_blocks
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.writing import length
from reportgen.analyses.corollaries.factors import fixed_sign
from reportgen.analyses.corollaries.results import Alternation
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.working import Working
from reportgen.analyses.settings import at, identity, rate, slope
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import added, multiplied
from reportgen.model.language.syntax import Node, Product, inline, number, related

#: A multiplier of more symbols than this is not worth reading.
_LONGEST = 30
_RELATIONS = {1: ">", -1: "<"}


def alternation_of(working: Working, derivation: Derivation, taken: Collection[str]) -> Alternation | None:
    point, field, scope = working.point, derivation.field, derivation.scope
    curve = {Symbol(state): scope.value(each).expr for state, each in point.coordinates.items()}
    if not (root := _root(point, curve, derivation)) or not point.linearisation.matrix:
        return None
    state, polynomial = root
    curve.pop(state, None)
    for each in curve:
        curve[each] = curve[each].subs(curve)
    setting = working.defined.assuming(point.marks, point.implied)
    along = point.written
    for each in reversed(curve):
        along = tuple(inline(node, {each.text: point.coordinates[each.text]}) for node in along)
    given = (each for layer in setting.layers[len(working.base.layers) :] for each in layer.given)
    region = field.domain.where(all_of(map(scope.statement, given)))
    notation, derivative = notation_of(derivation), polynomial.diff(state)
    leading = polynomial.coefficients(state)[-1]
    if not (top := fixed_sign(leading, region)):
        return None

    def series(value: Expr) -> Node:
        return notation.checked(notation.plain.series(value, [state], descending=True), value)

    def signed(node: Node, sign: int) -> Step:
        return Step(setting, related(node, _RELATIONS[sign], number(0)), place=place)

    place = f"{point.name}, the alternation of the roots"
    block, multipliers = _multipliers(point, state, polynomial, curve, derivation)
    for name, stable, multiplier in multipliers:
        quantity = point.linearisation.quantities[name][-1]
        excess = (scope.value(quantity).expr - multiplier * derivative).subs(curve)
        if (excess.numerator / polynomial).denominator != ONE:
            continue
        node = notation.plain.write(multiplier, region)
        if length(node) > _LONGEST or not (sign := fixed_sign(multiplier, region)):
            continue
        written = point.roots[0].polynomial if point.roots else series(polynomial)
        rest = notation.plain.write(excess / polynomial, region)
        terms = [
            multiplied(node, slope(written, state.text)),
            *([multiplied(rest, written)] if excess else []),
        ]
        residues = (
            {x.text: notation.plain.write(g, region) for x, g in block.items()} if len(block) > 1 else {}
        )
        found = Alternation(
            state=state.text,
            letter=next(unused_names({each.split("_")[0] for each in taken}, "P", "F", "G", "W")),
            polynomial=written,
            derivative=series(derivative),
            quantity=name,
            destabilising=_RELATIONS[-stable],
            multiplier=node,
            excess=rest if excess else None,
            relation=_RELATIONS[wrong := -stable * sign],
            top_unstable=top == wrong,
            signs=(signed(node, sign), signed(notation.plain.write(leading, region), top)),
            identities=(
                identity(setting, written, number(0), place),
                identity(working.base, at(quantity, along), at(added(terms), along), place),
                *(
                    identity(working.base, at(rate(x), along), at(Product((g, written)), along), place)
                    for x, g in residues.items()
                ),
            ),
            states=tuple(residues),
            residues=tuple(residues.values()),
            most=_attainable(point),
        )
        if point.roots:
            return found
        if fixed_sign(derivative, region) == wrong:
            same = identity(setting, slope(written, state.text), found.derivative, place)
            return replace(
                found, own_slope=signed(found.derivative, wrong), identities=(*found.identities, same)
            )
    return None


def _root(
    point: Equilibrium, curve: Mapping[Symbol, Expr], derivation: Derivation
) -> tuple[Symbol, Expr] | None:
    """Return the one state that is a root, with its polynomial, unless there is nothing to say of it."""
    field = derivation.field
    if point.free or field.domain.where(point.exists.formula).eliminated(field.parameters).solved:
        return None
    irrational = [state for state, value in curve.items() if radical_in(value)]
    if len(point.roots) == 1 and not irrational:
        single = point.count and point.count.most < 2
        if single or not (point.may_attract or field.planar):
            return None
        state, polynomial = (
            Symbol(point.roots[0].state),
            derivation.scope.value(point.roots[0].polynomial).expr,
        )
    elif len(irrational) == 1 and not point.roots and curve[irrational[0]].symbols.isdisjoint(field.states):
        state = irrational[0]
        factors = (state.expr - curve[state]).numerator.norm().factors[1]
        polynomial = next((each for each in factors if each.degree(state) == 2), ONE)
        if field.domain.evident(polynomial.coefficients(state)[-1]) == {-1}:
            polynomial = -polynomial
    else:
        return None
    return (state, polynomial) if state in polynomial.symbols and polynomial.is_polynomial_in(state) else None


def _multipliers(
    point: Equilibrium, state: Symbol, polynomial: Expr, curve: Mapping[Symbol, Expr], derivation: Derivation
) -> tuple[dict[Symbol, Expr], list[tuple[str, int, Expr]]]:
    """Return g for each state of the block, and the quantities that may be the block's determinant.

    With each come its sign at a stable point, and what Cramer's rule makes its quotient by the derivative.
    """
    field, linear, scope = derivation.field, point.linearisation, derivation.scope
    matrix = [[scope.value(each).expr for each in row] for row in linear.matrix]
    column = field.states.index(state)
    block = [0, 1] if field.planar else next(each for each in diagonal_blocks(matrix) if column in each)
    place = field.place([scope.value(each).expr.subs(curve) for each in point.written])
    g = {i: field.rhs[i].subs(place) / polynomial for i in block}
    cramer = determinant([[g[i] if j == column else matrix[i][j] for j in block] for i in block])
    cramer = min(cramer, cramer.subs(curve), key=lambda each: each.size)
    candidates = [
        (names[0], -1, cramer) if len(block) == 1 else (names[-1], 1, cramer * (-1) ** len(block))
        for names in linear.blocks
        if len(names) == len(block)
    ]
    return {field.states[i]: g[i] for i in block}, [("det", 1, cramer)] if field.planar else candidates


def _attainable(point: Equilibrium) -> int | None:
    """The bound counts roots with multiplicity: all of them, or the positive ones by Descartes' rule.

    So where it is attained, the equilibria come from the largest real roots, and those are simple.
    """
    count = point.count
    if not count or count.most > 3 or any(each.never for each in count.stated):
        return None
    return count.most
