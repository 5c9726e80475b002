"""What a formula may use in one place of the file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from reportgen.model.dependence import functions_called, named_trees
from reportgen.model.functions import Sort
from reportgen.model.language.extent import Extent, extents
from reportgen.model.model import System


@dataclass(frozen=True)
class Scope:
    """`where` completes "... cannot be used", as in "in an equation"."""

    where: str
    functions: frozenset[str]
    dimension: int
    numbers: frozenset[str]
    points: Mapping[str, Sort]
    parameters: frozenset[str]  # what for_small goes by
    variables: frozenset[str]  # what diff and subs go by
    evolving: frozenset[str]  # what rhs takes
    barred: Mapping[str, str]  # names that have a meaning elsewhere, each with the reason
    extents: Mapping[str, Extent]  # of the abbreviations

    def knows(self, name: str) -> bool:
        return name in self.numbers or name in self.points or name in self.barred

    def with_variables(self, names: Iterable[str]) -> Scope:
        added = frozenset(names)
        return replace(self, numbers=self.numbers | added, variables=self.variables | added)


def scope_of(system: System, functions: frozenset[str], where: str) -> Scope:
    """The names of a system, less the abbreviations and points that need other functions than these."""
    barred = {
        name: f"it uses {min(others)}"
        for name, called in functions_called(named_trees(system)).items()
        if (others := called - functions)
    }
    return Scope(
        where=where,
        functions=functions,
        dimension=len(system.states),
        numbers=frozenset({*system.ranges, *system.definitions, *system.constants}),
        points=dict.fromkeys(system.points, Sort.POINT)
        | dict.fromkeys(system.points_at_infinity, Sort.AT_INFINITY),
        parameters=frozenset(system.parameters),
        variables=frozenset(system.ranges),
        evolving=frozenset(system.states),
        barred=barred,
        extents=extents(system.definitions),
    )
