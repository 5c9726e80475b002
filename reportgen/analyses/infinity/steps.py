"""The steps of the analysis at infinity."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.analyses.equilibria.working import Working, jacobian_steps
from reportgen.analyses.infinity.results import Degree, Infinity, WrittenChart
from reportgen.analyses.settings import at, identity, rate, setting_of
from reportgen.model.language.shapes import ONE, ZERO, product_of
from reportgen.model.language.syntax import Name, Negation, Product, Quotient, Sum
from reportgen.model.model import System


def _plane(system: System, infinity: Infinity) -> Setting:
    return setting_of(system, {name: each.form for name, each in infinity.abbreviations.items()})


def _in_chart(plane: Setting, degree: Degree, chart: WrittenChart) -> Setting:
    """The states of a chart may be any real numbers."""
    equations = zip((each.text for each in chart.field.states), chart.system, strict=True)
    return replace(plane, equations=tuple(equations)).assuming(degree.condition.statement)


def workings_at_infinity(system: System, infinity: Infinity) -> Iterator[Working]:
    """Each point is an equilibrium of its chart."""
    plane = _plane(system, infinity)
    for degree in infinity.degrees:
        for point in degree.points:
            chart = degree.charts[point.chart - 1]
            ranges = dict.fromkeys((each.text for each in chart.field.states), ())
            yield Working(
                _in_chart(plane, degree, chart),
                point.equilibrium,
                ranges,
                [each.text for each in chart.field.local_names],
            )


def _chart_steps(system: System, infinity: Infinity) -> Iterator[Step]:
    """In U_1, u' = v^d (Q - u P) and v' = -v^(d+1) P at (1/v, u/v). In U_2, the axes change places."""
    plane = _plane(system, infinity)
    field = [product_of([infinity.denominator or ONE, rate(state)]) for state in system.states]
    for true, shown in zip(field, infinity.polynomial, strict=True) if infinity.denominator else ():
        yield identity(plane, true, shown, "the field times its denominator")
    for degree in infinity.degrees:
        setting = plane.assuming(degree.condition.statement)
        for axis, (chart, equator) in enumerate(zip(degree.charts, degree.equator, strict=True)):
            (u, v), place = (Name(each.text) for each in chart.field.states), f"the chart U_{axis + 1}"
            point = [Quotient(each, v) for each in ((u, ONE) if axis else (ONE, u))]
            along, across = (
                product_of([at(field[index], point), *[v] * degree.sphere.degree])
                for index in (axis, 1 - axis)
            )
            rates = Sum((across, Negation(Product((u, along))))), Negation(Product((v, along)))
            for state, true, shown in zip((u, v), rates, chart.system, strict=True):
                yield identity(setting, true, shown, f"{place}, the equation of {state.name}")
            inside = _in_chart(plane, degree, chart)
            yield identity(inside, at(rate(u.name), (u, ZERO)), equator, f"{place}, the equator")
            yield from jacobian_steps(inside, chart.jacobian, None, f"the Jacobian in {place}")


def infinity_steps(system: System, infinity: Infinity) -> Iterator[Step]:
    yield from _chart_steps(system, infinity)
    for working in workings_at_infinity(system, infinity):
        yield from working.steps()
