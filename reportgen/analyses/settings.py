"""The settings in which the steps of the analyses stand: a system's equations, its names and its ranges."""

from collections.abc import Iterable, Iterator, Mapping

from reportgen.algebra.proofs.steps import Setting, StatementKind, Step
from reportgen.model.language.syntax import Name, Node, Point, call, names_in, number, related
from reportgen.model.model import System

_CONSTANTS = {"e": call("exp", number(1)), "pi": call("pi")}


def setting_of(system: System, abbreviations: Mapping[str, Node]) -> Setting:
    """Return the setting in which the parameters are admissible. The states may be any real numbers."""
    ends = (end for name in (*system.states, *system.parameters) for end in system.ranges[name].ends)
    constants = [*system.constants, *({"pi"} - system.names)]
    meanings = {name: _CONSTANTS[name] for name in constants} | {**system.definitions}
    pending, used = names_in(*system.equations.values(), *system.assumptions, *ends), {*constants}
    while pending:
        if (name := pending.pop()) in meanings and name not in used:
            used.add(name)
            pending += names_in(meanings[name])
    definitions = {name: node for name, node in meanings.items() if name in used}
    definitions |= {name: node for name, node in abbreviations.items() if name not in used}
    given = (*within_ranges(system, system.parameters), *system.assumptions)
    return Setting(None, tuple(system.equations.items()), tuple(definitions.items()), given)


def within_ranges(
    system: System, names: Iterable[str], values: Iterable[Node] | None = None
) -> Iterator[Node]:
    """State that the names, or else the values, lie in the ranges of the names."""
    names = list(names)
    for name, value in zip(names, values or map(Name, names), strict=True):
        interval = system.ranges[name]
        if interval.low:
            yield related(value, ">=" if interval.low_closed else ">", interval.low)
        if interval.high:
            yield related(value, "<=" if interval.high_closed else "<", interval.high)


def identity(setting: Setting, left: Node, right: Node, place: str) -> Step:
    return Step(setting, related(left, "==", right), StatementKind.IDENTITY, place)


def rate(state: str) -> Node:
    """Return the right-hand side of a state's equation, which the checker looks up for itself."""
    return call("rhs", Name(state))


def slope(function: Node, *names: str) -> Node:
    """Return the derivative in each of the names in turn, which the checker takes for itself."""
    for name in names:
        function = call("diff", function, Name(name))
    return function


def at(function: Node, point: Iterable[Node]) -> Node:
    return call("at", function, Point(tuple(point)))


def determinant_of(rows: Iterable[Iterable[Node]]) -> Node:
    return call("det", *(Point(tuple(row)) for row in rows))
