"""The global facts as JSON and as lines for the terminal."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass

from reportgen.analyses.boundedness.results import Boundedness, Bounds, Invariance
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node


def as_document(value: object) -> object:
    """Return a result's fields under their own names, with each tree in the plain language."""
    if isinstance(value, Node):
        return plain(value)
    if isinstance(value, Mapping):
        return {key: as_document(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [as_document(each) for each in value]
    if is_dataclass(value):
        return {
            each.name: as_document(getattr(value, each.name))
            for each in fields(value)
            if each.name != "working"
        }
    return value


def bounds_lines(bounds: Bounds) -> Iterator[str]:
    if bounds.invariance:
        yield from _invariance_lines(bounds.invariance)
    if bounds.boundedness:
        yield from _boundedness_lines(bounds.boundedness)
    yield from (f"  where {name} = {plain(tree)}" for name, tree in bounds.definitions.items())


def _verdict(result: Invariance | Boundedness) -> str:
    return f"{result.status} ({result.reason})" if result.reason else result.status


def _when(given: Node | None) -> str:
    return f"if {plain(given)}: " if given else ""


def _invariance_lines(invariance: Invariance) -> Iterator[str]:
    yield f"Invariance of the state space: {_verdict(invariance)}"
    for wall in invariance.walls:
        if wall.witness and wall.outflow:
            values = ", ".join(f"{name} = {plain(value)}" for name, value in wall.witness.items())
            yield f"  rhs({wall.state}) = {plain(wall.outflow)} at {values}"
    if invariance.never:
        yield "  it fails for all parameters"
    elif invariance.condition:
        yield f"  it holds exactly when {plain(invariance.condition)}"


def _boundedness_lines(boundedness: Boundedness) -> Iterator[str]:
    yield f"Boundedness of solutions: {_verdict(boundedness)}"
    if trapping := boundedness.trapping:
        means = ", then ".join(plain(step.function) for step in trapping.steps) or "the ranges"
        yield f"  {_when(trapping.given)}bounded, by means of {means}"
    if boundedness.inside:
        yield "  every solution is bounded for as long as it stays in the state space"
    if escape := boundedness.escape:
        fate = "blows up in finite time" if escape.explosion else "is unbounded"
        yield f"  {_when(escape.given)}every solution with {plain(escape.region)} {fate}"
    yield from (f"  {reason}" for reason in boundedness.rejected)
