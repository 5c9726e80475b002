"""The form in which an equilibrium is analysed: by its formulas, or with its coordinates left as symbols.

Symbols are kept where the formulas would hold a root that cannot be squared away into thresholds. The
equilibrium equations then tie the symbols to the parameters; most are linear in some parameter, which
keeps every later question rational.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.formula import (
    TRUE,
    Formula,
    Sign,
    all_of,
    all_vanish,
    conjuncts,
    has_sign,
    leaves,
    radical_in,
    substituted,
)
from reportgen.algebra.irrational import is_power
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.restricting import restricted, with_slopes_signed
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import is_algebraic
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.hurwitz import characteristic_factors
from reportgen.analyses.stability.local_field import LocalField, hurwitz_quantities

Terms = list[Expr]
TermMatrix = list[list[Terms]]
#: A sum with a root and more terms than this is hard to read, and its terms cancel in floating point.
_LEGIBLE = 8


@dataclass(frozen=True)
class Chart:
    """A chart is an equilibrium throughout `region`, which may exceed its branch if it is `symbolic`.

    `terms` is the Jacobian in the coordinates, simplified by the equilibrium equations, and `signs` is
    what is known of the coordinates' signs. Unless `differentiable`, the Jacobian means nothing.
    """

    local: LocalField
    region: Region
    symbolic: bool
    terms: TermMatrix
    signs: Formula
    differentiable: bool = True


def chart_of(field: VectorField, terms: list[Terms], branch: Branch, in_symbols: bool = False) -> Chart:
    """`in_symbols` keeps no formula, for where the formulas have proved too long to work with."""
    region = field.domain.where(branch.condition).eliminated(field.parameters)
    try:
        if in_symbols:
            return _symbolic(field, terms, branch, region, rational=False)
        return _with_jacobian(field, terms, branch, region)
    except ZeroDivisionError:
        nothing = [[ZERO] * len(field.states) for _ in field.states]
        return Chart(LocalField(field, branch.point, nothing), region, False, [], TRUE, differentiable=False)


def _with_jacobian(field: VectorField, terms: list[Terms], branch: Branch, region: Region) -> Chart:
    if not branch.unknowns and _hides_relations(field, branch.point):
        return _symbolic(field, terms, branch, region, rational=False)
    if not branch.implicit and (branch.free or not region.equalities):
        matrix = [[restricted(region, entry) for entry in row] for row in field.jacobian_at(branch.point)]
        if branch.free or _yields_thresholds(matrix, field):
            signs, simplified = in_coordinates(field, terms, branch.point, region)
            local = LocalField(field, branch.point, matrix)
            return Chart(local, region, False, _substituted(simplified, region.solved), signs)
    return _symbolic(field, terms, branch, region, rational=not region.equalities or bool(branch.implicit))


def _hides_relations(field: VectorField, point: Point) -> bool:
    """Say whether the formulas solve the equations only by the laws of exponents, which signs cannot use."""
    rates = (each.subs(field.place(point)) for each in field.rhs)
    return not is_algebraic(field.rhs) and any(is_power(g) for each in rates for g in each.generators)


def _yields_thresholds(matrix: Matrix, field: VectorField) -> bool:
    """Say whether each root that bears on the stability squares to something linear in a parameter."""
    if not any(radical_in(entry) for row in matrix for entry in row):
        return True
    quantities = (each for c in characteristic_factors(matrix) for each in hurwitz_quantities(c))
    critical = [f for each in quantities for f in field.domain.open_factors(each) if radical_in(f)]
    return all(each.size <= _LEGIBLE and squares_small(each) for each in critical) and all(
        any(field.domain.root_in(factor, parameter) is not None for parameter in field.parameters)
        for each in critical
        for factor in field.domain.open_factors(each.norm())
        if factor.size > 1 and field.parameters
    )


def stated_in_states(field: VectorField, branch: Branch) -> Formula:
    """Return the branch's condition on its own coordinates, given that they are its formulas and roots.

    A root may have to solve further equations, such as the one that was squared to give its polynomial.
    """
    literals = (
        has_sign(p, signs) for p, signs in branch.history if signs != NULL or _on_parameters(p, field)
    )
    own = {factor for _, polynomial in branch.implicit for factor in polynomial.factors[1]}

    def is_further(leaf: Formula) -> bool:
        equations = leaf.factors if isinstance(leaf, Sign) and leaf.signs == NULL else ()
        return any(each not in own and not _on_parameters(each, field) for each in equations)

    further = (part for part in conjuncts(branch.condition) if any(map(is_further, leaves(part))))
    return field.within_ranges & field.defined & all_of([*literals, *further])


def _on_parameters(value: Expr, field: VectorField) -> bool:
    return value.symbols.isdisjoint(field.states)


def _symbolic(field: VectorField, terms: list[Terms], branch: Branch, exact: Region, rational: bool) -> Chart:
    """With `rational`, a coordinate that is rational in the parameters keeps its formula."""

    def keeps(value: Expr) -> bool:
        return value.rational is not None or (
            rational and _on_parameters(value, field) and not radical_in(value)
        )

    point = tuple(value if keeps(value) else state.expr for state, value in field.place(branch.point).items())
    place = field.place(point)
    roots = {polynomial for _, polynomial in branch.implicit}
    literals = (
        has_sign(p, signs)
        for p, signs in branch.history
        if p.size <= LARGE and not radical_in(p) and p.subs(place).numerator not in roots
    )
    region = field.domain.where(substituted(field.within_ranges & field.defined & all_of(literals), place))
    for parameter, value in exact.solved.items():
        region = region.assigned(parameter, value.subs(region.solved))
    equations = [region.essential(each.subs(place).subs(region.solved)) for each in field.rhs]
    region = region.where(all_vanish(equations))
    region = with_slopes_signed(region, field.parameters)
    signs, simplified = in_coordinates(field, terms, point, region)
    substituted_terms = _substituted(_substituted(simplified, place), region.solved)
    matrix = [[total(entry) for entry in row] for row in substituted_terms]
    return Chart(LocalField(field, point, matrix), region, True, substituted_terms, signs)


def _substituted(matrix: TermMatrix, values: Mapping[Symbol, Expr]) -> TermMatrix:
    return [[[term.subs(values) for term in entry] for entry in row] for row in matrix]


def derivatives(terms: Terms, state: Symbol) -> Terms:
    """Differentiate term by term, and by the product rule in a term with transcendental factors."""
    found = []
    for term in terms:
        if is_algebraic([term]):
            found.append(term.diff(state))
        else:
            found += [term / f * f.diff(state) * n for f, n in term.factors[1].items() if state in f.symbols]
    return found


def in_coordinates(
    field: VectorField, terms: list[Terms], point: Point, region: Region
) -> tuple[Formula, TermMatrix]:
    """Where x_i is not zero, f_i = 0 lets a diagonal entry be written as x_i d(f_i/x_i)/dx_i."""
    signs = [signs_in(region, coordinate) for coordinate in point]
    zeros = {state: ZERO for state, value in field.place(point).items() if not value}
    matrix = []
    for index, (own, row) in enumerate(zip(field.states, terms, strict=True)):
        entries = [derivatives(row, state) for state in field.states]
        if 0 not in signs[index]:
            per_head = [own.expr * each for each in derivatives([term / own.expr for term in row], own)]
            if not any(own.expr in term.denominator.factors[1] for term in per_head):
                entries[index] = min(
                    per_head, entries[index], key=lambda e: sum(bool(t.subs(zeros)) for t in e)
                )
        matrix.append([[term.subs(zeros) for term in entry] for entry in entries])
    return all_of(map(has_sign, (state.expr for state in field.states), signs)), matrix


def elimination_order(chart: Chart, ranking: Sequence[Symbol]) -> list[Symbol]:
    """Order the symbols to solve equalities for: by the ranking, or by how little the Jacobian uses them."""
    if not chart.symbolic:
        return list(ranking)
    entries = [entry for row in chart.local.jacobian for entry in row]
    rarest = sorted(ranking, key=lambda p: sum(entry.size for entry in entries if p in entry.symbols))
    return [*rarest, *reversed(chart.local.field.states)]
