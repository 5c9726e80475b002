"""Places arrows so that they keep clear of each other and of the equilibria."""

import numpy as np

from reportgen.numerics.arrays import Array
from reportgen.output.figures.clearance import in_window
from reportgen.output.figures.field import Curve, Position

_ARROW = np.array([0.55, -0.45 + 0.32j, -0.25, -0.45 - 0.32j])
_LENGTH_PER_ARROW = 0.8


def arrowheads(curves: list[Curve], size: float, taken: list[Position]) -> list[Array]:
    """Make polygons along the curves, away from the places in `taken`, and add their places to it."""
    heads = []
    for curve in curves:
        points = curve @ np.array([1, 1j])
        steps = np.diff(points)
        usable = in_window(curve[:-1], inset=0.02) & (steps != 0)
        points, steps = points[:-1][usable], steps[usable]
        arc = np.cumsum(np.abs(steps))
        if len(arc) == 0 or arc[-1] < 3 * size:
            continue
        count = int(np.ceil(arc[-1] / _LENGTH_PER_ARROW))
        for ideal in (np.arange(count) + 0.5) * arc[-1] / count:
            room = np.abs(points[:, None] - [complex(*each) for each in taken]).min(axis=1, initial=0.09)
            best = np.argmax(room - 0.1 * np.abs(arc - ideal))
            if room[best] > 1.2 * size:
                head = points[best] + size * _ARROW * steps[best] / abs(steps[best])
                heads.append(np.column_stack([head.real, head.imag]))
                taken.append((points[best].real, points[best].imag))
    return heads
