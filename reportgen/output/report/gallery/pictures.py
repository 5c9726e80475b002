"""A figure receives the model as trees and floating-point numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, nan

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Symbol
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.field import VectorField, names_of
from reportgen.model.language.syntax import Node, names_in
from reportgen.model.model import System
from reportgen.model.statuses import PointType, Typed
from reportgen.numerics.flow import Flow
from reportgen.output.figures.specs import LabelledFlow, Marker, Spec
from reportgen.output.report.symbols import name_box

_MOST_TERMS = 100


@dataclass(frozen=True)
class Picture:
    """A figure is drawn to this file within the output folder."""

    file: str
    spec: Spec


def label_of(name: str | None) -> str:
    return name_box(name).tex if name else ""


def marker_of(label: str, point: Sequence[float], nature: Typed) -> Marker:
    return Marker(label, (point[0], point[1]), nature.type or PointType.UNDECIDED, nature.hyperbolic)


def without(values: Values, *varied: Symbol) -> Values:
    return {symbol: value for symbol, value in values.items() if symbol not in varied}


def numbers(values: Values) -> dict[str, float]:
    return {symbol.text: approximate(value) for symbol, value in values.items()}


def bounds(system: System, symbol: Symbol, values: Values) -> tuple[float, float]:
    """Return the ends of a range. One that depends on a parameter without a value is left open."""
    scope, interval = Scope(names_of(system)), system.ranges[symbol.text]

    def end(node: Node | None, default: float) -> float:
        value = None if node is None else scope.value(node).subs(values).expr
        return default if value is None or value.symbols else approximate(value)

    return end(interval.low, -inf), end(interval.high, inf)


def flow_of(system: System, field: VectorField, values: Values, own: bool = True) -> LabelledFlow:
    """Take the factored right-hand sides, or if they are long and the model's `own`, the file's."""
    equations: Mapping[str, Node]
    known: Mapping[str, float | Node] = numbers(values)
    if own and (has_brackets(field.rhs) or any(each.size > _MOST_TERMS for each in field.rhs)):
        written = Flow.of(system, {**dict.fromkeys(system.parameters, nan), **known})
        equations, known = written.equations, written.values
    else:
        equations = {state.text: Writer(field.states).write(f) for state, f in field.place(field.rhs).items()}
    return LabelledFlow(
        equations,
        known,
        tuple(bounds(system, state, values) for state in field.states),
        tuple(name_box(state.text).tex for state in field.states),
    )


def written_values(values: Values, given: Mapping[str, Node]) -> dict[str, tuple[Node, ...]]:
    """Give each parameter the equal ways to write its value."""
    written: dict[str, tuple[Node, ...]] = {}
    for symbol, value in values.items():
        exact = Writer().write(value)
        own = given.get(symbol.text, exact)
        written[symbol.text] = (own, exact) if names_in(own) and own != exact else (own,)
    return written
