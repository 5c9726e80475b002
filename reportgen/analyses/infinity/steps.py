"""The steps of the analysis at infinity."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.equilibria.working import Working
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.settings import setting_of
from reportgen.model.model import System


def workings_at_infinity(system: System, infinity: Infinity) -> Iterator[Working]:
    """Each point is an equilibrium of its chart, whose states may be any real numbers."""
    plane = setting_of(system, {name: each.form for name, each in infinity.abbreviations.items()})
    for degree in infinity.degrees:
        for point in degree.points:
            chart = degree.charts[point.chart - 1]
            states = [each.text for each in chart.field.states]
            base = replace(plane, equations=tuple(zip(states, chart.system, strict=True)))
            yield Working(
                base.assuming(degree.condition.statement),
                point.equilibrium,
                dict.fromkeys(states, ()),
                [each.text for each in chart.field.local_names],
            )


def infinity_steps(system: System, infinity: Infinity) -> Iterator[Step]:
    for working in workings_at_infinity(system, infinity):
        yield from working.steps()
