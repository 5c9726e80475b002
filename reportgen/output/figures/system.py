"""A field in any dimension, with at most one parameter left free."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from reportgen.output.figures.evaluate import ON_ARRAYS, ON_FLOATS, Array, Mask, function_of
from reportgen.output.figures.specs import Flow

_COMPLEX_STEP = 1e-40


class System:
    """`scale` has a typical size for each state, against which errors and distances are measured."""

    def __init__(self, flow: Flow, scale: Array, parameter: str = "") -> None:
        self.flow, self.scale = flow, scale
        self.low, self.high = np.array(flow.bounds, dtype=float).T
        variables = [*flow.equations, parameter]
        self._on_floats, self._on_arrays = (
            [function_of(tree, variables, flow.values, library) for tree in flow.equations.values()]
            for library in (ON_FLOATS, ON_ARRAYS)
        )

    def velocity(self, state: list[float]) -> list[float]:
        """At one point; nan where undefined, unless only rounding has carried the point over a bound."""
        try:
            return [component(state) for component in self._on_floats]
        except (ArithmeticError, ValueError):
            return list(self.rates(np.clip(state, self.low, self.high)).tolist())

    def rates(self, states: Array, value: Array | float = 0.0) -> Array:
        """At many points, with the states along the last axis. `value` is that of the parameter."""
        return self._evaluate([*np.moveaxis(states, -1, 0), value])

    def derivatives(self, states: Array, value: Array | float = 0.0) -> Array:
        """The Jacobian, and the derivative in the parameter as a last column: Im f(x + ih e_j) / h."""
        steps = 1j * _COMPLEX_STEP * np.eye(len(self.scale) + 1)
        variables = [*np.moveaxis(states, -1, 0), value]
        moved = [np.add.outer(variable, step) for variable, step in zip(variables, steps, strict=True)]
        return np.swapaxes(self._evaluate(moved).imag, -1, -2) / _COMPLEX_STEP

    def jacobian(self, states: Array, value: Array | float = 0.0) -> Array:
        """With zero for the entries that are undefined."""
        return np.nan_to_num(self.derivatives(states, value)[..., :-1], posinf=0, neginf=0)

    def within_bounds(self, states: Array, slack: float) -> Mask:
        margin = slack * self.scale
        return np.asarray(np.all((states >= self.low - margin) & (states <= self.high + margin), axis=-1))

    def _evaluate(self, variables: list[Any]) -> Array:
        result = np.empty((*np.shape(variables[0]), len(self.scale)), np.result_type(variables[0], float))
        with np.errstate(all="ignore"):
            for index, component in enumerate(self._on_arrays):
                result[..., index] = component(variables)
        return result


def typical_sizes(points: Iterable[Sequence[float]], dimension: int) -> Array:
    """The largest magnitude of each coordinate. One that is always zero borrows from the others."""
    finite = [point for point in points if all(map(math.isfinite, point))]
    sizes = np.abs(np.reshape(finite, (-1, dimension))).max(axis=0, initial=0).astype(float)
    return np.where(sizes > 1e-13 * sizes.max(), sizes, sizes.max() or 1.0)
