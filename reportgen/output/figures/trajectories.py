"""Spreads orbits evenly over the window: each starts in the widest gap that the others leave."""

from collections.abc import Iterator
from itertools import chain, product

import numpy as np

from reportgen.output.figures.clearance import Clearance
from reportgen.output.figures.field import Curve, Field, Position
from reportgen.output.figures.orbits import Trail, follow

_WIDEST_GAP = 0.062
_MERGED = 0.011  # an orbit ends this near another, where their lines would run together
_MOST_SEEDS = 45


def spread_trajectories(field: Field, drawn: list[Curve], overlap: int = 0) -> list[Curve]:
    """Fill the gaps between the curves already drawn with orbits, in the direction of time.

    One that merges with another curve ends there, unless its own end comes within `overlap` more points.
    """
    clearance = Clearance(drawn)
    if np.any(field.visible[0] >= field.visible[1]):
        return []
    curves = []
    for seed in chain(_seeds_on_bounds(field, clearance), _seeds_in_gaps(field, clearance)):
        trail = Trail()
        after, before = (_half(field, seed, way, trail, clearance, overlap) for way in (1, -1))
        curve = np.array(before[:0:-1] + after)
        clearance.add([curve])
        if np.ptp(curve, axis=0).max() > _WIDEST_GAP / 2:
            curves.append(curve)
    return curves


def _seeds_on_bounds(field: Field, clearance: Clearance) -> Iterator[Position]:
    """Start on bare stretches of the bounds along which the flow runs, as where a species is absent."""
    for corner, axis in product(field.bounds, (0, 1)):
        if 0 <= corner[axis] <= 1:
            points = np.linspace(field.visible[0], field.visible[1], 12)[1:-1]
            points[:, axis] = corner[axis]
            for u, v in points.tolist():
                velocity = field.velocity((u, v))
                if velocity[axis] == 0 != velocity[1 - axis] and clearance.at((u, v)) > _WIDEST_GAP:
                    yield u, v


def _seeds_in_gaps(field: Field, clearance: Clearance) -> Iterator[Position]:
    lowest, highest = field.visible
    seeds = np.stack(np.meshgrid(*np.linspace(lowest + 0.02, highest - 0.02, 49).T), axis=-1).reshape(-1, 2)
    # Seeds by the frame count for less, or the first orbits would only clip its corners.
    allowance = _WIDEST_GAP + np.minimum(seeds - lowest, highest - seeds).min(axis=1) / 2
    for _ in range(_MOST_SEEDS):
        gaps = np.minimum(clearance.at_each(seeds), allowance)
        if gaps.max() < _WIDEST_GAP:
            return
        u, v = seeds[gaps.argmax()].tolist()
        yield u, v


def _half(
    field: Field, seed: Position, direction: int, trail: Trail, clearance: Clearance, overlap: int
) -> list[Position]:
    points, merged = [], []
    for point in follow(field, seed, direction, reach=0.02, tolerance=3e-5, trail=trail):
        points.append(point)
        if clearance.at(point) < _MERGED:
            merged.append(len(points))
            if len(merged) > overlap:
                return points[: merged[0]]
    return points
