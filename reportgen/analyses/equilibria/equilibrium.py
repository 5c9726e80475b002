"""The analysis of one branch of equilibria: its coordinates, its cases and its bifurcations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from reportgen.algebra.conditions import Condition, comparison, conjunction, describe, is_partition
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import (
    FALSE,
    Formula,
    all_of,
    all_vanish,
    any_of,
    conjuncts,
    has_sign,
    radical_in,
    substituted,
    symbols_of,
)
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.limits.budget import at_most
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.restricting import restricted
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE, Signs
from reportgen.algebra.solve import Branch
from reportgen.algebra.writing import length
from reportgen.analyses.bifurcations.conditions import BifurcationFinding, onsets
from reportgen.analyses.equilibria.arguments import CaseWriter
from reportgen.analyses.equilibria.cases import Bifurcation, Case
from reportgen.analyses.equilibria.chart import Chart, elimination_order, stated_in_states
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.existence import root_count, root_of
from reportgen.analyses.equilibria.linearisation import AtEquilibrium
from reportgen.analyses.equilibria.merging import is_sharp
from reportgen.analyses.equilibria.regimes import Outcome
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.classify import classify, refined
from reportgen.analyses.stability.findings import Finding, Stratum
from reportgen.model.language.syntax import Node, inline, names_in
from reportgen.model.statuses import PointType, Stability

#: The bifurcations may take this share of the work that the cases have left, so that they cannot cost those.
_SHARE_OF_BIFURCATIONS = 0.75


def existence_of(branch: Branch, field: VectorField, notation: Notation) -> Condition:
    """State existence in the parameters or, for a root of a polynomial, in the point's coordinates."""
    if not branch.implicit:
        return describe(branch.condition, field.domain, notation)
    ties = [*(state.expr - value for state, value in branch.steps), *(p for _, p in branch.implicit)]
    region = field.domain.where(all_vanish(ties))
    explicit = {
        s: value for s, value in field.place(branch.point).items() if value.symbols.isdisjoint(field.states)
    }
    return describe(substituted(stated_in_states(field, branch), explicit), region, notation)


def analysed(
    name: str,
    branches: Mapping[str, Branch],
    exists: Condition,
    linear: AtEquilibrium,
    notation: Notation,
    bifurcations: bool = True,
) -> tuple[Equilibrium, list[Outcome]]:
    """Classify the named branch. Also return where it has each nature, for the table of regimes."""
    if linear.may_be_always_stable:
        # Its cases might be empty. The analysis of its whole face has a Lyapunov function for such a block.
        raise OutOfReach("the sign of a Hurwitz determinant is not known")
    branch, chart = branches[name], linear.chart
    local, field = chart.local, chart.local.field
    region = chart.region if chart.symbolic else field.domain.where(exists.formula)
    stated = [chart.signs] if chart.symbolic else [formula_of(cube) for cube in exists.cubes]
    implied = _implied(chart, region, [field.domain.where(each) for each in stated])
    region = region.where(formula_of(implied))
    linear.adopt(notation, region)
    slopes = ((each, signs_in(region, each)) for each in notation.hidden_slopes(linear.decisive))
    implied |= {each: signs for each, signs in slopes if signs in (POSITIVE, NEGATIVE)}
    order = list(dict.fromkeys([*branch.free, *elimination_order(chart, notation.ranking)]))
    start = Stratum(region if chart.symbolic else region.eliminated(notation.ranking), order)
    jacobian = local.jacobian if chart.differentiable else None
    coarse = classify(field, local.point, start, jacobian, linear.factors)
    findings = [each for finding in coarse for each in refined(field, local.point, finding, jacobian)]
    writer = CaseWriter(field, notation, linear, region, [each & formula_of(implied) for each in stated])
    cases = writer.cases(findings)
    partition = is_partition([case.condition.formula for case in cases], region)
    wanted = bifurcations and jacobian and not branch.free
    found = _onsets(linear, start, coarse, notation) if wanted else []
    others = {other: each for other, each in branches.items() if other != name and not each.free}
    written = tuple(_written(restricted(region, each), region, notation) for each in local.point)
    coordinates = dict(_coordinates(branch, chart, notation, field.domain.where(exists.formula)))
    point = written
    for state in reversed(coordinates):
        point = tuple(inline(each, {state: coordinates[state]}) for each in point)
    count = root_count(branch, others.values(), notation, region)
    equilibrium = Equilibrium(
        name,
        branch,
        point,
        written,
        coordinates,
        tuple(root_of(state, polynomial, region, notation) for state, polynomial in branch.implicit),
        tuple(symbol.text for symbol in branch.free),
        exists,
        conjunction([comparison(f, s, region, notation) for f, s in implied.items()]) if implied else None,
        linear.written(notation, region),
        tuple(cases),
        writer.union([each.stratum for each in coarse if each.stability == Stability.STABLE]),
        partition,
        _bifurcations(writer, found, others),
        count,
        sharp=(exists.always and not branch.unknowns) or is_sharp(branch, field),
        marks=_marks(branch, chart, exists, notation) if chart.symbolic else None,
    )
    return equilibrium, _natures(coarse, cases)


def _onsets(
    linear: AtEquilibrium, start: Stratum, findings: Sequence[Finding], notation: Notation
) -> list[BifurcationFinding]:
    """Of a Metzler block's eigenvalues only the rightmost is followed through zero."""
    minors = (linear.quantities[name] for each in linear.metzler for name in each.minors[:-1])
    with suppress(OutOfReach), at_most(_SHARE_OF_BIFURCATIONS):
        parts = (
            start.given(all_of(has_sign(each, POSITIVE) for each in minors)) if linear.metzler else [start]
        )
        return [
            each for part in parts for each in onsets(linear.chart.local, part, findings, notation.ranking)
        ]
    return []


def _bifurcations(
    writer: CaseWriter, found: Sequence[BifurcationFinding], others: Mapping[str, Branch]
) -> tuple[Bifurcation, ...]:
    written: list[Bifurcation] = []
    with suppress(OutOfReach), at_most(_SHARE_OF_BIFURCATIONS):
        written.extend(writer.bifurcations(found, partial(_meeting, writer.linear.chart, others)))
    return tuple(written)


def _marks(branch: Branch, chart: Chart, exists: Condition, notation: Notation) -> Node | None:
    """State the signs of the coordinates, and which root of a quadratic the point is."""
    field, aside = chart.local.field, notation.without_new_names()
    place = field.place(chart.local.point)
    stated = field.domain.where(field.within_ranges & exists.formula)
    region, marks = stated, []
    literals = [
        (state.expr, signs_in(chart.region, state.expr)) for state in place if place[state] == state.expr
    ]
    literals += [
        (p.subs(place), signs) for p, signs in branch.history if p.size <= LARGE and not radical_in(p)
    ]
    for value, signs in literals:
        for factor in region.open_factors(value) if value and 0 not in signs else ():
            found = chart.region.evident(factor.subs(chart.region.solved)) & signs_in(
                region.where(has_sign(value, signs)), factor
            )
            if 0 not in found and found and not factor.symbols.isdisjoint(field.states):
                marks.append(comparison(factor, found, region, aside))
                region = region.where(has_sign(factor, found))
    return conjunction(marks) if marks else None


def _implied(chart: Chart, region: Region, stated: list[Region]) -> dict[Expr, Signs]:
    """Find the signs of short factors that a reader needs, but cannot read off what is stated."""
    local = chart.local
    return {
        factor: signs
        for value in (*local.point, *(entry.denominator for row in local.jacobian for entry in row))
        for factor in value.factors[1]
        if factor.size <= 3 and not all(each.has_evident_sign(factor) for each in stated)
        if (signs := signs_in(region, factor)) in (POSITIVE, NEGATIVE)
    }


def _written(value: Expr, region: Region, notation: Notation) -> Node:
    forms = (_shortest(each, region, notation) for each in (*_rationalised(value, region), value))
    return min(forms, key=length)


def _rationalised(value: Expr, region: Region) -> Iterator[Expr]:
    """Yield the value with no square root in its denominator, if the conjugate cannot vanish."""
    if (radical := radical_in(value.denominator)) and value.denominator.degree(radical) == 1:
        a, b = value.denominator.coefficients(radical)
        if region.has_evident_sign(norm := a**2 - b**2 * radical.radicand) and norm:
            yield value.numerator * (a - b * radical.expr) / norm


def _shortest(value: Expr, region: Region, notation: Notation) -> Node:
    factored, apart = notation.factored(value, region), notation.plain.shortest(value)
    named = not notation.abbreviations.keys().isdisjoint(names_in(factored))
    return factored if named or length(apart) >= length(factored) else notation.checked(apart, value)


def _coordinates(
    branch: Branch, chart: Chart, notation: Notation, region: Region
) -> Iterator[tuple[str, Node]]:
    """Yield each state that is left as a symbol, with its shortest formula in those before it."""
    field, solved = chart.local.field, chart.region.solved
    place, whole = field.place(chart.local.point), field.place(branch.point)
    pending = {state: value for state, value in reversed(branch.steps) if place[state] == state.expr}

    def formulas(state: Symbol) -> Iterator[tuple[Symbol, Expr]]:
        others = (chart.region.root_in(each, state) for each in chart.region.equalities)
        same = (each for each in others if each and each.subs(whole) == whole[state])
        for value in (pending[state].subs(place).subs(solved), *same):
            if value.symbols.isdisjoint(pending):
                yield state, value

    while pending:
        choices = (pair for each in pending for pair in formulas(each))
        state, value = min(choices, key=lambda pair: pair[1].size)
        del pending[state]
        node = _written(value, region, notation)
        local = (
            notation.abbreviations[n].value.symbols for n in names_in(node) if n in notation.abbreviations
        )
        yield state.text, notation.plainly(value) if any(each & {*field.states} for each in local) else node


def _meeting(
    chart: Chart, others: Mapping[str, Branch], stratum: Stratum, varied: Sequence[Symbol]
) -> dict[str, Formula]:
    """Name the branches whose formulas give this very point, with what they ask of the fixed parameters."""
    place, names = chart.local.field.place(chart.local.point), {}
    for name, branch in others.items():
        moving = {*varied, *branch.unknowns}
        steady = all_of(part for part in conjuncts(branch.condition) if symbols_of(part).isdisjoint(moving))
        if stratum.region.where(steady).formula == FALSE:
            continue
        gaps = [c - p for c, p in zip(branch.point, place.values(), strict=True)]
        with suppress(ZeroDivisionError, OutOfReach):
            if not any(stratum.on(each.subs(place)) for each in [*gaps, *(p for _, p in branch.implicit)]):
                names[name] = steady
    return names


def _natures(coarse: list[Finding], cases: list[Case]) -> list[Outcome]:
    def nature(each: Finding | Case) -> tuple[str | None, str, bool | None]:
        if each.escapes:
            return None, Stability.UNSTABLE, True
        if each.type is None and not each.hyperbolic:
            return None, "critical", False
        turning = each.hyperbolic and each.type != PointType.SADDLE
        return PointType.NODE_OR_FOCUS if turning else each.type, each.stability, each.hyperbolic

    return [
        (
            any_of(f.stratum.condition for f in coarse if nature(f) == key),
            tuple(c for c in cases if nature(c) == key),
        )
        for key in dict.fromkeys(map(nature, cases))
    ]
