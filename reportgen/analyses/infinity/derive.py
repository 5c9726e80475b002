"""Infinity is analysed over all parameters, by the methods for finite equilibria in each chart."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, any_of
from reportgen.algebra.limits import Attempt, OutOfReach, patience
from reportgen.algebra.notation import Notation
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.solve import Branch, isolated, solve
from reportgen.algebra.thresholds import readings_by
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.chart import chart_of
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.equilibrium import analysed, existence_of
from reportgen.analyses.equilibria.linearisation import AtEquilibrium
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.infinity.cases import Completion
from reportgen.analyses.infinity.compactification import (
    Compactification,
    chart_names,
    common_denominator,
    compactifications,
    on_whole_plane,
)
from reportgen.analyses.infinity.instance import PATIENCE
from reportgen.analyses.infinity.regimes import global_regimes
from reportgen.analyses.infinity.results import (
    Degree,
    FilledEquator,
    GlobalRegime,
    InfinitePoint,
    Infinity,
    WrittenChart,
)
from reportgen.model.language.names import take_name
from reportgen.model.language.syntax import Name, Node
from reportgen.model.model import Model
from reportgen.model.statuses import Stability

#: The work allowed for all the degrees and the global regimes.
_WORK = 25_000_000


def infinity_of(model: Model, derivation: Derivation) -> Infinity:
    """Analyse a model that `wanted` accepts."""
    field = derivation.field
    notation, taken = _notation(model, derivation)
    stem = next((s for s in "PIZK" if not any(name.split("_")[0] == s for name in taken)), "P")
    radius = Symbol(take_name(notation.taken, "r", "rho", "s"))
    slope = Symbol(take_name(notation.taken, "w", "z", "eta"))
    names = (take_name(notation.taken, stem=stem) for _ in count())
    analyst = _Analyst(notation, names, (radius, slope))
    degrees, regimes = [], list[GlobalRegime]()
    unsettled = tuple(each.name for each in derivation.equilibria)
    attempt = Attempt(_WORK)
    try:
        for sphere in attempt.run(lambda: compactifications(field)) or ():
            with attempt, notation.tentatively():
                degrees.append(analyst.degree(sphere))
            if attempt.stop:
                break
        if not attempt.stop:
            with attempt, patience(PATIENCE), notation.tentatively():
                regimes, unsettled = global_regimes(derivation, degrees, notation)
        failure = attempt.reason
    except ZeroDivisionError:
        failure = "a case that may be empty could not be evaluated"
    denominator, writer = common_denominator(field), Writer(field.states)
    return Infinity(
        None if denominator == ONE else writer.write(denominator),
        tuple(map(writer.write, on_whole_plane(field).rhs)),
        field.within_ranges != TRUE,
        tuple(degrees),
        tuple(regimes),
        unsettled,
        {name: derivation.abbreviations.get(name, each) for name, each in notation.abbreviations.items()},
        (radius.text, slope.text),
        failure,
    )


def _notation(model: Model, derivation: Derivation) -> tuple[Notation, set[str]]:
    """Return a notation that offers the derivation's thresholds, and the names that are in use."""
    field, scope = derivation.field, system_scope(model.system)
    values = {name: each.value for name, each in derivation.abbreviations.items()}
    for name in model.system.definitions:
        with suppress(OutOfReach):
            values.setdefault(name, scope.value(Name(name)).expr)
    parameters = set(field.parameters)
    definitions = {name: v for name, v in values.items() if v.symbols and set(v.generators) <= parameters}
    chart = chart_names(field)
    taken = {*field.names, *values, *(each.name for each in derivation.equilibria), *map(str, chart)}
    offered = readings_by(definitions, field.parameters, field.domain)
    return Notation(field.domain, chart[:2], derivation.ranking, definitions, offered, taken), taken


@dataclass(frozen=True)
class _Analyst:
    notation: Notation
    point_names: Iterator[str]
    blow_up_names: tuple[Symbol, Symbol]

    def degree(self, sphere: Compactification) -> Degree:
        notation, domain = self.notation, sphere.plane.domain
        points, complete = [], True
        for number, chart in enumerate(sphere.charts, start=1):
            with patience(PATIENCE):
                branches = _on_equator(sphere, number)
            complete &= not any(each.unsolved or each.free for each in branches)
            for branch in branches:
                if not branch.unsolved and not branch.free:
                    with patience(PATIENCE):
                        points.append(
                            self._point(sphere, number, replace(chart, defined=_apart(sphere)), branch)
                        )
        fixed = domain.eliminated(notation.ranking).solved
        charts = [replace(each, rhs=tuple(f.subs(fixed) for f in each.rhs)) for each in sphere.charts]
        with patience(PATIENCE):
            return Degree(
                sphere,
                describe(sphere.when, domain, notation),
                tuple(map(self._chart, charts)),
                tuple(notation.plainly(each.rhs[0].subs({each.states[1]: ZERO})) for each in charts),
                tuple(points),
                self._filled(sphere),
                complete,
            )

    def _chart(self, field: VectorField) -> WrittenChart:
        def write(value: Expr) -> Node:
            return self.notation.checked(self.notation.plain.series(value, field.states), value)

        matrix = tuple(tuple(map(write, row)) for row in field.jacobian)
        return WrittenChart(field, tuple(map(write, field.rhs)), matrix)

    def _point(
        self, sphere: Compactification, number: int, field: VectorField, branch: Branch
    ) -> InfinitePoint:
        name, notation = next(self.point_names), self.notation
        chart = chart_of(field, [[term / f.denominator for term in f.monomials] for f in field.rhs], branch)
        exists = existence_of(branch, field, notation)
        equilibrium, _ = analysed(
            name, {name: branch}, exists, AtEquilibrium(chart), notation, bifurcations=False
        )
        region = chart.region if chart.symbolic else field.domain.where(exists.formula)
        completion = Completion(chart.local, region, notation, sphere.reverses, self.blow_up_names)
        cases = tuple(each for case in equilibrium.cases for each in completion.of(case))
        equilibrium = replace(equilibrium, cases=tuple(each.case for each in cases))
        stable = [each for each in cases if each.case.stability == Stability.STABLE]
        if any(each.blow_ups for each in stable):
            formula = any_of(each.case.condition.formula for each in stable)
            equilibrium = replace(equilibrium, stable=describe(formula, region, notation))
        return InfinitePoint(equilibrium, number, cases)

    def _filled(self, sphere: Compactification) -> FilledEquator | None:
        domain, formula = sphere.plane.domain, sphere.when & sphere.filled
        if is_empty(region := domain.where(formula)):
            return None
        solved, writer = region.eliminated(self.notation.ranking).solved, Writer(sphere.plane.states)
        radial, turning = (
            writer.write(f.subs(solved)) for f in (sphere.radial, sphere.turning(sphere.degree - 1))
        )
        return FilledEquator(describe(formula, domain, self.notation), radial, turning)


def _apart(sphere: Compactification) -> Formula:
    """The field has this degree, and finitely many equilibria on the equator."""
    return sphere.plane.domain.simplified(sphere.when & ~sphere.filled)


def _on_equator(sphere: Compactification, number: int) -> list[Branch]:
    """Solve on v = 0 in U_1, but in U_2 only at the origin, which U_1 misses. The origin comes first."""
    field = sphere.charts[number - 1]
    u, v = field.states
    equations = [v.expr, field.rhs[0].subs({v: ZERO}), *([u.expr] if number == 2 else [])]
    branches = list(
        solve(equations, field.states, field.parameters, field.domain.where(_apart(sphere))).branches()
    )
    if not field.parameters:
        branches = [each for branch in branches for each in isolated(branch)]
    return sorted(branches, key=lambda each: bool(each.point[0]))
