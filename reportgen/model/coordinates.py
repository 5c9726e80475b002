"""[coordinates.NAME]: changes of the states, and the scope of a claim made in them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.model.checking import check
from reportgen.model.dependence import named_trees, variables_of
from reportgen.model.functions import ARITHMETIC, IN_COORDINATES, Sort
from reportgen.model.language.syntax import Node
from reportgen.model.model import Model, System
from reportgen.model.place import Place, nearest
from reportgen.model.scope import Scope, scope_of


def read_coordinates(texts: Mapping[str, str], system: System, place: Place) -> dict[str, Node]:
    """The names that the entries use are checked for each claim, which says what comes before them."""
    if len(texts) != len(system.states):
        raise place.error(f"one entry for each state is needed, {len(system.states)} in all")
    taken = {*system.ranges, *named_trees(system), *system.constants}
    for name in texts:
        (place / name).require_name(name)
        if name in taken:
            raise (place / name).error(f"{name} already has a meaning, and a coordinate needs a new name")
    return {name: (place / name).parse(text) for name, text in texts.items()}


def coordinate_scope(
    keys: Sequence[str], model: Model, chart: Scope | None, place: Place, tables: Place
) -> Scope:
    """`place` is that of the claim's list of keys, and `tables` that of [coordinates].

    The first table is written in the states, or in the coordinates of the `chart`.
    """
    system = model.system
    current = model.chart_coordinates if chart else system.states
    evolving = {*system.states, *current}
    for key in keys:
        if key not in model.coordinates:
            raise place.error(f"there is no [coordinates.{key}]{nearest(key, model.coordinates)}")
        table = model.coordinates[key]
        if repeated := evolving & table.keys():
            owners = "the chart and the listed tables" if chart else "the listed tables"
            raise place.error(f"two of {owners} have a coordinate {min(repeated)}")
        _check_table(table, current, model, tables / key, place.file_and_line)
        current = tuple(table)
        evolving.update(table)
    scope = scope_of(system, IN_COORDINATES, "in a claim with coordinates")
    return replace(
        scope,
        numbers=scope.numbers | evolving,
        variables=scope.variables.difference(system.states).union(current),
        evolving=frozenset(evolving),
        barred={**(chart or scope).barred, **scope.barred, **dict.fromkeys(scope.points, "it is a point")},
    )


def _check_table(
    table: Mapping[str, Node], before: Sequence[str], model: Model, place: Place, claim: str
) -> None:
    system = model.system
    scope = scope_of(system, ARITHMETIC, "in a coordinate")
    scope = scope.with_variables(name for each in (before, *model.coordinates.values()) for name in each)
    for name, tree in table.items():
        check(tree, Sort.NUMBER, scope, place / name)
        if others := variables_of(tree, system) - {*before, *system.parameters}:
            needed = f"for the claim at {claim} it must be written in {', '.join(before)} and parameters"
            raise (place / name).error(f"this depends on {min(others)}, but {needed}")
