"""A flow made ready for the numerical methods."""

from collections.abc import Iterable, Sequence
from math import isfinite, nan

import numpy as np

from reportgen.numerics.arrays import Array, Mask, VectorFunction
from reportgen.numerics.evaluation import ON_FLOATS
from reportgen.numerics.flow import Flow


class Ode:
    """This evaluates the field of a flow in floating point, with at most one `parameter` left free.

    `scale` has a typical size for each state, against which errors and distances are measured. Arrays of
    points have the states along their last axis, and `value` is that of the free parameter.

    >>> from reportgen.model.language.parse import parse
    >>> ode = Ode(Flow({"x": parse("p - x^2")}, {}, ((-9, 9),)), scale=[1], parameter="p")
    >>> ode.rates(np.array([3.0]), 4.0).tolist(), ode.derivatives(np.array([3.0]), 4.0).tolist()
    ([-5.0], [[-6.0, 1.0]])
    """

    def __init__(self, flow: Flow, scale: Sequence[float] | Array, parameter: str = "") -> None:
        self.flow, self.scale = flow, np.array(scale, dtype=float)
        self.low, self.high = np.array(flow.bounds, dtype=float).T
        self._field = VectorFunction(flow.equations.values(), [*flow.states, parameter], flow.values)
        self._on_floats = self._field.tape.function(self._field.outputs, ON_FLOATS)

    def velocity(self, state: Sequence[float]) -> list[float]:
        """Evaluate the field quickly at one point, which rounding may have carried over a bound."""
        try:
            return self._on_floats([*state, nan])
        except (ArithmeticError, ValueError):
            return list(self.rates(np.clip(state, self.low, self.high)).tolist())

    def rates(self, states: Array, value: Array | float = nan) -> Array:
        return self._field(_joined(states, value))

    def derivatives(self, states: Array, value: Array | float = nan) -> Array:
        """Return the Jacobian, with the derivative in the parameter as a last column."""
        return self._field.jacobian(_joined(states, value))

    def jacobian(self, states: Array, value: Array | float = nan) -> Array:
        """The entries that are undefined are given as zero."""
        return np.nan_to_num(self.derivatives(states, value)[..., :-1], posinf=0, neginf=0)

    def within_bounds(self, states: Array, slack: float) -> Mask:
        """The slack is a share of the scale. A negative one asks for the interior."""
        margin = slack * self.scale
        return np.asarray(np.all((states >= self.low - margin) & (states <= self.high + margin), axis=-1))


def _joined(states: Array, value: Array | float) -> Array:
    points = np.empty((*states.shape[:-1], states.shape[-1] + 1))
    points[..., :-1], points[..., -1] = states, value
    return points


def typical_sizes(points: Iterable[Sequence[float]], dimension: int) -> Array:
    """Take the largest magnitude of each coordinate. One that is always zero borrows from the others."""
    finite = [point for point in points if all(map(isfinite, point))]
    sizes = np.abs(np.reshape(finite, (-1, dimension))).max(axis=0, initial=0).astype(float)
    return np.where(sizes > 1e-13 * sizes.max(), sizes, sizes.max() or 1.0)
