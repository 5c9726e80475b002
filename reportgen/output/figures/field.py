"""Shows a planar field through a window.

All geometry is done in coordinates that make the window the unit square, so that distances and
tolerances mean the same on paper whatever the scales of the states.
"""

import math
from collections.abc import Sequence

import numpy as np

from reportgen.model.language.syntax import Node
from reportgen.numerics.arrays import Array, sample
from reportgen.numerics.ode import Ode
from reportgen.output.figures.specs import Portrait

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
        self.ode = Ode(portrait.flow, (self._width, self._height))
        lowest, highest = (self.position(corner) for corner in zip(*portrait.flow.bounds, strict=True))
        self.bounds = np.array([lowest, highest])
        self.visible = np.clip(self.bounds, 0, 1)  # the corners of the part of the window within bounds
        self.equilibria = [self.position(marker.point) for marker in portrait.equilibria]

    def position(self, state: Sequence[float]) -> Position:
        return self.origin[0] + state[0] / self._width, self.origin[1] + state[1] / self._height

    def state(self, position: Sequence[float]) -> Position:
        """Return the nearest state within bounds: rounding must not carry a square root across zero."""
        (x_low, x_high), (y_low, y_high) = self.portrait.flow.bounds
        x, y = (position[0] - self.origin[0]) * self._width, (position[1] - self.origin[1]) * self._height
        if x_low <= x <= x_high and y_low <= y <= y_high:
            return x, y
        return min(max(x, x_low), x_high), min(max(y, y_low), y_high)

    def states(self, positions: Array) -> Array:
        """Do the same for an array of positions."""
        return np.asarray(np.clip((positions - self.origin) * self.ode.scale, self.ode.low, self.ode.high))

    def velocity(self, position: Sequence[float]) -> Position:
        """The velocity is zero where the field is undefined, so that orbits end there."""
        u, v = self.ode.velocity(self.state(position))
        return (u / self._width, v / self._height) if math.isfinite(u + v) else (0.0, 0.0)

    def jacobian(self, positions: Array) -> Array:
        scale = self.ode.scale
        return np.asarray(self.ode.jacobian(self.states(positions)) * scale / scale[:, None])

    def sample(self, tree: Node, positions: Array) -> Array:
        """Evaluate a formula at an array of positions, with nan where it is undefined."""
        flow, columns = self.portrait.flow, np.moveaxis(self.states(positions), -1, 0)
        return sample(tree, dict(zip(flow.states, columns, strict=True)), flow.values)
