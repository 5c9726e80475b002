"""The equilibria of a face as the later steps see them: a formula, or formulas in a root of a polynomial."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.elimination import Pivot
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product
from reportgen.algebra.formula import TRUE, has_sign, substituted
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NULL, POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.analyses.equilibria.one_unknown import Eliminated, OneUnknown
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Reduced
from reportgen.analyses.settings import at, rate
from reportgen.analyses.stating import put
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import clauses_of, product_of, sum_of
from reportgen.model.language.syntax import (
    Comparison,
    Name,
    Negation,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    inline,
    number,
    related,
)

_PLACE = "the reduction to one polynomial"
_LETTERS = "ABCFGKMNUW"


@dataclass(frozen=True)
class Curve:
    """The equilibria have the `coordinates` at the points of the `region`, where what is `given` holds.

    With an `unknown`, that region has the equation `polynomial` = 0, and `in_states` is the unknown.
    """

    face: PositiveFace
    coordinates: Mapping[Symbol, Expr]
    region: Region
    given: tuple[Node, ...]
    unknown: Symbol | None = None
    polynomial: Expr = ZERO
    in_states: Expr = ZERO


def positive(nodes: Iterable[Node]) -> list[Node]:
    return [related(each, ">", number(0)) for each in nodes]


def pivot_steps(
    phrasing: Phrasing,
    face: PositiveFace,
    pivots: Sequence[Pivot],
    trees: list[Node],
    given: list[Node],
    place: str,
) -> tuple[list[Step], list[Step]]:
    """State that each equation is linear where it is solved, and the signs that allow the division."""
    flat, solved, identities, signs = phrasing.notation.plain.flat, dict[Symbol, Expr](), [], []
    start = face.region.where(TRUE if not given else phrasing.notation.scope.statement(conjunction(given)))
    for each in pivots:
        linear = Product((flat(each.scale), flat(each.slope * each.symbol.expr + each.offset)))
        identities.append(
            phrasing.identity(evaluated(phrasing, face, trees[each.index], solved), linear, place)
        )
        if doubtful := [value for value in (each.scale, each.guard) if 0 in start.evident(value)]:
            known = [*given, *within(phrasing, face, solved)]
            signs.append(
                phrasing.step(known, related(phrasing.write(product(doubtful)), "!=", number(0)), place)
            )
        step = {each.symbol: each.value}
        solved = {symbol: value.subs(step) for symbol, value in solved.items()} | step
    return identities, signs


def evaluated(phrasing: Phrasing, face: PositiveFace, tree: Node, solved: Mapping[Symbol, Expr]) -> Node:
    """Return a tree in the states at the face's point, with the solved states and parameters put in."""
    flat = phrasing.notation.plain.flat
    node = at(tree, (flat(each.subs(solved)) for each in face.point))
    for symbol in (each for each in face.field.parameters if each in solved):
        node = put(node, symbol.text, flat(solved[symbol]))
    return node


def within(phrasing: Phrasing, face: PositiveFace, solved: Mapping[Symbol, Expr]) -> list[Node]:
    """State that the point lies on the face, in the symbols that are not solved for."""
    free = positive(Name(each.text) for each in face.support if each not in solved)
    signs = face.field.domain.where(phrasing.notation.scope.statement(conjunction(free)))
    return [*free, phrasing.statement(substituted(face.region.formula, solved), signs)]


def reduced(
    phrasing: Phrasing, face: PositiveFace, first: Eliminated, found: OneUnknown | None
) -> tuple[Reduced, Curve]:
    """Without an interval, the curve is that of the first unknown, wherever the coordinates are positive."""
    elimination, name, flat = first.elimination, first.unknown.text, phrasing.notation.plain.flat
    trees, above_zero = _equations(phrasing, face, first), positive([Name(name)])
    identities, guards = pivot_steps(phrasing, face, elimination.pivots, trees, above_zero, _PLACE)
    admissible = [*above_zero, *within(phrasing, face, elimination.region.solved)]
    unknown, change = (found.unknown, found.change) if found else (first.unknown, first.unknown.expr)
    region = found.parameters if found else face.field.domain
    values = _scaled(
        phrasing, found.coefficients if found else first.polynomial.coefficients(unknown), region
    )
    names, written = _named(phrasing, values, Name(unknown.text), region)
    polynomial, solves = phrasing.notation.scope.value(written).expr, related(written, "==", number(0))

    coordinates = _coordinates(phrasing, first)
    ((index, residue),), point = elimination.left.items(), _point(face, coordinates)
    identities += [
        phrasing.identity(at(trees[p.index], point), number(0), _PLACE) for p in elimination.pivots
    ]
    scale, last = residue.subs({first.unknown: change}) / polynomial, at(trees[index], point)
    last = last if unknown == first.unknown else put(last, name, flat(change))
    identities.append(phrasing.identity(last, Product((flat(scale), written)), _PLACE))

    bounds, necessary, sufficient = None, None, list[Step]()
    if found:
        bounds, root = _bounds(phrasing, found), related(flat(first.polynomial), "==", number(0))
        necessary = phrasing.step([*admissible, root], bounds, _PLACE) if [bounds] != above_zero else None
        demands = (each for each in clauses_of(admissible[-1]) if each != Truth(True))
        sufficient = [phrasing.step([bounds, root], each, _PLACE) for each in demands]
        given = (phrasing.statement(found.proviso), *positive([Name(unknown.text)]), solves)
        curve = Curve(face, found.coordinates, found.roots, given, unknown, polynomial, found.in_states)
    else:
        roots = Region().where(elimination.region.formula & has_sign(polynomial, NULL))
        formulas, in_states = first.coordinates(face), first.rate or unknown.expr
        curve = Curve(face, formulas, roots, (*admissible, solves), unknown, polynomial, in_states)
    if 0 in curve.region.evident(scale):
        guards.append(
            phrasing.step(curve.given[:-1], related(phrasing.write(scale), "!=", number(0)), _PLACE)
        )
    is_linear = len(values) == 2 and 0 not in region.evident(values[1])
    return Reduced(
        rate=related(Name(name), "==", phrasing.write(first.rate)) if first.rate else None,
        first=name,
        coordinates=tuple(related(Name(state), "==", value) for state, value in coordinates.items()),
        last=None if first.rate else face.support[index].text,
        guards=tuple(guards),
        bounds=bounds,
        necessary=necessary,
        sufficient=tuple(sufficient),
        change=None
        if unknown == first.unknown
        else related(Name(name), "==", phrasing.write(change, region)),
        unknown=unknown.text,
        letter=next(unused_names({*phrasing.reserved, *phrasing.letters}, "P", "F", "G", "Phi", "Psi")),
        polynomial=written,
        coefficients=tuple(each for each in reversed(names) if each != number(0)),
        definitions=tuple(related(Name(n), "==", e.shown) for n, e in phrasing.names_in(names[::-1]).items()),
        identities=tuple(identities),
        root=related(Name(unknown.text), "==", Negation(Quotient(*names))) if is_linear else None,
    ), curve


def _equations(phrasing: Phrasing, face: PositiveFace, first: Eliminated) -> list[Node]:
    """Each is a right-hand side, which the checker looks up, plus a multiple of the rate's definition."""
    trees: list[Node] = [*(rate(each.text) for each in face.support), number(0)]
    rows = zip(trees, first.equations, (*face.rates, ZERO), strict=False)
    return [
        Sum((tree, phrasing.notation.plain.flat(new - old))) if new != old else tree
        for tree, new, old in rows
    ]


def _named(
    phrasing: Phrasing, values: Sequence[Expr], unknown: Name, region: Region
) -> tuple[list[Node], Node]:
    """Name the coefficients, lowest first, and write the polynomial in those names."""
    indices = range(len(values))
    stem = next((c for c in _LETTERS if phrasing.taken.isdisjoint(f"{c}_{i}" for i in indices)), "AA")
    names = [
        phrasing.define_signed(c, region, f"{stem}_{i}") if c else number(0) for i, c in enumerate(values)
    ]
    powers = [number(1), unknown, *(Power(unknown, number(n)) for n in indices[2:])]
    return names, sum_of(product_of([names[n], powers[n]]) for n in reversed(indices) if values[n])


def _coordinates(phrasing: Phrasing, first: Eliminated) -> dict[str, Node]:
    """Write each state in the unknown, or in the states before it if that is much shorter."""
    found = {}
    for each in reversed(first.elimination.pivots):
        stepwise, whole = map(phrasing.write, (each.value, first.elimination.region.solved[each.symbol]))
        found[each.symbol.text] = stepwise if 1.5 * length(stepwise) < length(whole) else whole
    return found


def _point(face: PositiveFace, coordinates: Mapping[str, Node]) -> list[Node]:
    whole: dict[str, Node] = {}
    for state, value in coordinates.items():
        whole[state] = inline(value, whole)
    return [whole.get(s.text, Name(s.text)) if s in face.support else number(0) for s in face.field.states]


def _scaled(phrasing: Phrasing, coefficients: Sequence[Expr], region: Region) -> list[Expr]:
    """Divide by a positive factor if that shortens the coefficients, as when it makes the last 1 - R_0."""
    constant = coefficients[0]
    scales = [ONE]
    for factor in (each for each in constant.factors[1] if each in phrasing.notation.named):
        scale = constant / factor * phrasing.notation.reading(factor).multiplier
        scales += [each for each in (scale, -scale) if region.evident(each) == POSITIVE]
    options = ([each / scale for each in coefficients] for scale in scales)
    return (
        min(options, key=lambda option: sum(length(phrasing.write(each, region)) for each in option))
        if len(scales) > 1
        else [*coefficients]
    )


def _bounds(phrasing: Phrasing, found: OneUnknown) -> Node:
    unknown, region = Name(found.first.unknown.text), found.parameters
    low = phrasing.write(found.low, region)
    between = (
        Comparison((low, unknown, phrasing.write(found.high, region)), ("<", "<")) if found.high else None
    )
    return conjunction([phrasing.statement(found.proviso), between or related(unknown, ">", low)])
