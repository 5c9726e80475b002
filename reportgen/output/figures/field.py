"""A planar field seen through a window.

All geometry is done in coordinates that make the window the unit square, so that distances and
tolerances mean the same on paper whatever the scales of the states.
"""

import math
from collections.abc import Sequence

import numpy as np

from reportgen.model.language.syntax import Node
from reportgen.output.figures.evaluate import ON_FLOATS, Array, function_of, sample
from reportgen.output.figures.portrait import Portrait

Curve = Array  # one point in each row
Position = tuple[float, float]
Window = Sequence[tuple[float, float]]  # the interval of each state


class Field:
    def __init__(self, portrait: Portrait, window: Window) -> None:
        self.portrait = portrait
        (left, right), (bottom, top) = ((float(low), float(high)) for low, high in window)
        self._width, self._height = right - left, top - bottom
        # Measuring from here keeps a state of zero exact, and so an orbit on an axis stays on it.
        self.origin = -left / self._width, -bottom / self._height
        self._f, self._g = (
            function_of(tree, list(portrait.equations), portrait.values, ON_FLOATS)
            for tree in portrait.equations.values()
        )
        lowest, highest = (self.position(corner) for corner in zip(*portrait.bounds, strict=True))
        self.bounds = np.array([lowest, highest])
        self.visible = np.clip(self.bounds, 0, 1)  # the corners of the part of the window within bounds
        self.equilibria = [self.position(marker.point) for marker in portrait.equilibria]

    def position(self, state: Sequence[float]) -> Position:
        return self.origin[0] + state[0] / self._width, self.origin[1] + state[1] / self._height

    def state(self, position: Sequence[float]) -> Position:
        """The nearest state within bounds: rounding must not carry a square root across zero."""
        (x_low, x_high), (y_low, y_high) = self.portrait.bounds
        x, y = (position[0] - self.origin[0]) * self._width, (position[1] - self.origin[1]) * self._height
        if x_low <= x <= x_high and y_low <= y <= y_high:
            return x, y
        return min(max(x, x_low), x_high), min(max(y, y_low), y_high)

    def velocity(self, position: Sequence[float]) -> Position:
        """Zero where the field is undefined, so that orbits end there."""
        state = self.state(position)
        try:
            u, v = self._f(state) / self._width, self._g(state) / self._height
        except (ArithmeticError, ValueError):
            return 0.0, 0.0
        return (u, v) if math.isfinite(u + v) else (0.0, 0.0)

    def jacobian(self, position: Position) -> Array:
        """By central differences, which become one-sided on a bound."""
        columns = []
        for step in 1e-7 * np.eye(2):
            before, after = (np.clip(position + side * step, *self.bounds) for side in (-1, 1))
            change = np.subtract(self.velocity(after.tolist()), self.velocity(before.tolist()))
            columns.append(change / math.dist(after, before))
        return np.asarray(np.nan_to_num(np.column_stack(columns), posinf=0, neginf=0))

    def sample(self, tree: Node, points: Array) -> Array:
        """An expression at an array of positions, with nan where it is undefined."""
        states = (points - self.origin) * (self._width, self._height)
        x, y = (np.clip(states[..., axis], *self.portrait.bounds[axis]) for axis in (0, 1))
        return sample(tree, dict(zip(self.portrait.equations, (x, y), strict=True)), self.portrait.values)
