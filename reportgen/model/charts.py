"""The scope of a claim made in a chart of the Poincaré sphere."""

from collections.abc import Sequence
from dataclasses import replace

from reportgen.model.dependence import named_trees
from reportgen.model.functions import ARITHMETIC, IN_CHARTS
from reportgen.model.model import CHARTS, System
from reportgen.model.place import Place
from reportgen.model.scope import Scope, scope_of


def read_chart_coordinates(names: Sequence[str], place: Place) -> tuple[str, ...]:
    if len(names) != 2 or names[0] == names[1]:
        raise place.error('two different names are needed, such as ["u", "v"]')
    for name in names:
        place.require_name(name)
    return tuple(names)


def chart_scope(chart: str, system: System, coordinates: Sequence[str], place: Place) -> Scope:
    """The states keep a meaning, as functions of the chart's coordinates. The named points have none."""
    if chart not in CHARTS:
        raise place.error(f"{chart!r} is not a chart: choose one of {', '.join(CHARTS)}")
    if len(system.states) != 2:
        raise place.error(f"a chart needs exactly 2 states, and there are {len(system.states)}")
    if taken := {*system.ranges, *named_trees(system), *system.constants}.intersection(coordinates):
        remedy = 'choose other names, as in chart_coordinates = ["p", "q"] at the top of the file'
        raise place.error(f"the chart's coordinate {min(taken)} already has a meaning: {remedy}")
    scope = scope_of(system, ARITHMETIC | {"rhs"}, "in a claim with a chart")
    return replace(
        scope,
        functions=IN_CHARTS,
        numbers=scope.numbers.union(coordinates),
        variables=scope.variables.difference(system.states).union(coordinates),
        evolving=scope.evolving.union(coordinates),
        barred={**scope.barred, **dict.fromkeys(scope.points, "write the point in the chart's coordinates")},
    )
