"""Formulas and statements at many points at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from reportgen.algebra.irrational import PRECISION
from reportgen.algebra.signs.sets import RELATIONS
from reportgen.model.language.syntax import And, Comparison, Node, Not, Or, Truth
from reportgen.numerics.evaluation import FUNCTIONS, ON_BALLS, OPERATORS, Arithmetic, Tape, rounded

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Meanings = Mapping[str, float | Node]

ON_ARRAYS: Arithmetic = {
    **OPERATORS,
    **{name: getattr(np, name) for name in FUNCTIONS},
    **{"div": np.divide, "min": np.minimum, "max": np.maximum, "number": rounded},
}


class VectorFunction:
    """This evaluates several formulas, whose variables run along the last axis of an array of points.

    >>> from reportgen.model.language.parse import parse
    >>> f = VectorFunction([parse("x*y"), parse("x + a")], ["x", "y"], {"a": 1.0})
    >>> f(np.array([2.0, 3.0])).tolist(), f.jacobian(np.array([2.0, 3.0])).tolist()
    ([6.0, 3.0], [[3.0, 2.0], [1.0, 0.0]])
    """

    def __init__(self, trees: Iterable[Node], variables: Sequence[str], values: Meanings) -> None:
        self.tape, self._width = Tape(variables, values), len(variables)
        self.outputs = [self.tape.record(tree) for tree in trees]
        self._values = self.tape.function(self.outputs, ON_ARRAYS)

    @cached_property
    def _slopes(self) -> list[int]:
        columns = (self.tape.derivatives(self.outputs, {k: self.tape.one}) for k in range(self._width))
        return [entry for row in zip(*columns, strict=True) for entry in row]

    @cached_property
    def _jacobian(self) -> Callable[[Any], list[Any]]:
        return self.tape.function(self._slopes, ON_ARRAYS)

    @cached_property
    def _in_balls(self) -> Callable[[Any], list[arb]]:
        return self.tape.function([*self.outputs, *self._slopes], ON_BALLS)

    def __call__(self, points: Array) -> Array:
        return _stacked(self._values, points)

    def jacobian(self, points: Array) -> Array:
        """An entry without a value, as for x sqrt(x) at 0, is taken from just beside the point."""
        slopes = _stacked(self._jacobian, points)
        if not (finite := np.isfinite(slopes)).all():
            beside = points + (1e-40 + 1e-15 * np.abs(points)) * np.arange(1, self._width + 1)
            slopes = np.where(finite, slopes, _stacked(self._jacobian, beside))
        return slopes.reshape(*points.shape[:-1], len(self.outputs), self._width)

    def precisely(self, point: Iterable[float | arb]) -> tuple[list[arb], Array]:
        """Return the values at one point as balls, and the Jacobian with zeros where it is mere rounding."""
        with ctx.workprec(PRECISION):
            balls, count = self._in_balls([arb(each) for each in point]), len(self.outputs)
        slopes = np.reshape([rounded(each) for each in balls[count:]], (count, -1))
        # The square of anything smaller would underflow.
        return balls[:count], np.where(np.abs(slopes) < 1e-140, 0.0, slopes)


@np.errstate(all="ignore")
def _stacked(function: Callable[[Any], list[Any]], points: Array) -> Array:
    columns = function([points[..., axis] for axis in range(points.shape[-1])])
    result = np.empty((*points.shape[:-1], len(columns)))
    for index, column in enumerate(columns):
        result[..., index] = column
    return result


@np.errstate(all="ignore")
def sample(tree: Node, variables: Mapping[str, Array], values: Meanings) -> Array:
    """Evaluate a formula on arrays of its variables, with nan where it is undefined."""
    tape, arrays = Tape(list(variables), values), list(variables.values())
    (result,) = tape.function([tape.record(tree)], ON_ARRAYS)(arrays)
    return np.broadcast_arrays(np.where(np.isfinite(result), result, np.nan), *arrays)[0]


def holds(statement: Node, variables: Mapping[str, Array], values: Meanings) -> Mask:
    """Find where a statement is true. Sides that differ by rounding are equal; nan compares false."""
    result = np.ones(np.broadcast_shapes(*(each.shape for each in variables.values())), dtype=bool)
    match statement:
        case Truth(value):
            result &= value
        case Not(operand):
            result &= ~holds(operand, variables, values)
        case And(operands):
            for operand in operands:
                if result.any():
                    result &= holds(operand, variables, values)
        case Or(operands):
            result &= np.any([holds(operand, variables, values) for operand in operands], axis=0)
        case Comparison(operands, relations):
            sides = [sample(operand, variables, values) for operand in operands]
            for (left, right), relation in zip(pairwise(sides), relations, strict=True):
                sign = np.sign(left - right) * (np.abs(left - right) > 1e-13 * np.abs(left))
                result &= np.any([sign == allowed for allowed in RELATIONS[relation]], axis=0)
        case _:
            raise TypeError(f"not a statement: {statement}")
    return result


def stretches(keep: Mask, shortest: int = 1) -> list[slice]:
    """List the runs of consecutive true entries that are at least so long."""
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False))
    return [slice(start, end) for start, end in edges.reshape(-1, 2).tolist() if end - start >= shortest]
