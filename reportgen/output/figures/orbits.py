"""Turns single orbits into evenly spaced points of a window, and decides where they end on paper."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from reportgen.numerics.lsoda import lsoda_steps
from reportgen.output.figures.field import Field, Position

SPACING = 0.005  # between the points of a curve
ARRIVAL = 0.004  # an orbit this near an equilibrium has reached it
_SLACK = np.array([[-1e-6], [1e-6]])  # around the bounds, for orbits that run along one
_MOST_STEPS = 2500
_TIGHTEST_COIL = 0.02


def follow(
    field: Field,
    start: Position,
    direction: int,
    reach: float,
    tolerance: float = 1e-6,
    trail: Trail | None = None,
) -> Iterator[Position]:
    """Yield the points of an orbit, forward (1) or backward (-1) in time, about SPACING apart.

    It ends on leaving the bounds or straying `reach` from the window, at an equilibrium or a pole, or
    where it coils too tightly beside itself or beside the `trail` of its other half.
    """
    points = _until_arrival(_points(field, start, direction, reach, tolerance), field.equilibria)
    return (trail or Trail()).until_coiled(points, direction)


def _points(
    field: Field, start: Position, direction: int, reach: float, tolerance: float
) -> Iterator[Position]:
    (left, bottom), (right, top) = (np.clip(field.bounds, -reach, 1 + reach) + _SLACK).tolist()
    yield start
    speed = math.hypot(*field.velocity(start))
    if speed < 1e-200:
        return
    # The solver's origin is that of the states, where orbits squeeze along invariant axes and only
    # relative accuracy keeps them off; unless it is so far that this would blur the window.
    u0, v0 = (zero if abs(zero) < 10 else 0.0 for zero in field.origin)

    def velocity(offset: list[float]) -> Position:
        du, dv = field.velocity((offset[0] + u0, offset[1] + v0))
        return direction * du / speed, direction * dv / speed

    last = start
    steps = lsoda_steps(velocity, (start[0] - u0, start[1] - v0), 1e12, tolerance, 1e-5 * tolerance)
    for solver, (u, v) in islice(steps, _MOST_STEPS):
        distance = math.dist(last, (u + u0, v + v0))
        if distance < SPACING / 2:
            continue
        offsets = [(u, v)]
        if distance > 1.5 * SPACING:
            count = min(math.ceil(distance / SPACING), 400)
            times = solver.t_old + solver.step_size / count * np.arange(1, count + 1)
            offsets = solver.dense_output()(times).T.tolist()
        for u, v in offsets:
            last = u + u0, v + v0
            if not (left <= last[0] <= right and bottom <= last[1] <= top):
                yield min(max(last[0], left), right), min(max(last[1], bottom), top)
                return
            yield last


def _until_arrival(points: Iterable[Position], equilibria: list[Position]) -> Iterator[Position]:
    """End an orbit at the first equilibrium that it comes to; it may start from one."""
    away = False
    for point in points:
        yield point
        reached = [each for each in equilibria if math.dist(each, point) < ARRIVAL]
        if reached and away:
            yield reached[0]
            return
        away = not reached


class Trail:
    """A trail remembers where an orbit has been, so as to end it before its coils blacken the picture."""

    def __init__(self) -> None:
        self._visits: dict[tuple[int, int], tuple[float, complex]] = {}

    def until_coiled(self, points: Iterable[Position], direction: int) -> Iterator[Position]:
        length, limit = 0.0, math.inf
        previous = None
        for point in points:
            yield point
            step = complex(*point) - complex(*(previous or point))
            previous = point
            length += abs(step)
            if length > limit:
                return
            cell = int(point[0] // _TIGHTEST_COIL), int(point[1] // _TIGHTEST_COIL)
            arc, heading = self._visits.setdefault(cell, (direction * length, direction * step))
            # A hairpin also comes back to a cell, but heading the other way.
            alongside = (direction * step * heading.conjugate()).real > 0
            if alongside and abs(direction * length - arc) > 3 * _TIGHTEST_COIL:
                # A little further, so that a closed orbit closes.
                limit = min(limit, length + 1.5 * _TIGHTEST_COIL)
