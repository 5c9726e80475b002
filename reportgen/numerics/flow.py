"""A model at given values, as plain data that needs no numerical library."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.writing import Writer
from reportgen.model.language.syntax import Call, Node, calls, number
from reportgen.model.model import System
from reportgen.numerics.evaluation import Tape

Interval = tuple[float, float]


@dataclass(frozen=True)
class Flow:
    """A flow is the system x' = f(x), with a right-hand side and a range for each state.

    `values` gives every other name a number or a formula. The ends of a range may be infinite, and
    belong to it unless `open_ends` has them, each with its state.

    >>> from reportgen.model.language.parse import parse
    >>> logistic = Flow({"x": parse("r*x*(1 - x)")}, {"r": 2.0}, bounds=((0, inf),))
    >>> logistic.states
    ('x',)
    """

    equations: Mapping[str, Node]
    values: Mapping[str, float | Node]
    bounds: tuple[Interval, ...]
    open_ends: tuple[tuple[str, float], ...] = field(default=(), kw_only=True)

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.equations)

    @staticmethod
    def of(system: System, parameters: Mapping[str, float | Node]) -> Flow:
        """Take the equations as they are written, given a value for every parameter."""
        scope = Scope(system.definitions)

        def arithmetical(node: Node) -> Node:
            if calls(node, "diff", "subs", "root"):
                return Writer().flat(scope.value(node).expr)
            return node.mapped(arithmetical)

        named = {**system.definitions, **parameters}
        values = {name: arithmetical(v) if isinstance(v, Node) else v for name, v in named.items()}
        values |= {"e": Call("exp", (number(1),))} if "e" in system.constants else {}
        tape = Tape([], values)

        def end(node: Node | None, default: float) -> float:
            return default if node is None else float(tape.constants[tape.record(arithmetical(node))])

        bounds, open_ends = [], []
        for state in system.states:
            interval = system.ranges[state]
            bounds.append((end(interval.low, -inf), end(interval.high, inf)))
            ends = zip(bounds[-1], (interval.low_closed, interval.high_closed), strict=True)
            open_ends += [(state, value) for value, closed in ends if not closed]
        equations = {state: arithmetical(tree) for state, tree in system.equations.items()}
        return Flow(equations, values, tuple(bounds), open_ends=tuple(open_ends))
