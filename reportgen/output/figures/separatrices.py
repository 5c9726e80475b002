"""Finds the orbits that bound the hyperbolic sectors of saddles, saddle-nodes and cusps."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from reportgen.model.statuses import PointType
from reportgen.numerics.arrays import Array
from reportgen.output.figures.clearance import Clearance
from reportgen.output.figures.field import Curve, Field, Position
from reportgen.output.figures.orbits import ARRIVAL, follow
from reportgen.output.figures.specs import Marker

_NEAR = 1e-4
_ALONG_CENTRE = 2 * ARRIVAL


def separatrices(field: Field, cycles: list[Curve]) -> tuple[list[Curve], list[Curve]]:
    """Return the separatrices that come in and those that go out, each in the direction of time."""
    found: dict[int, list[Curve]] = {-1: [], 1: []}
    from_cycles = Clearance(cycles)
    for marker, point in zip(field.portrait.equilibria, field.equilibria, strict=True):
        if marker.type not in (PointType.SADDLE, PointType.SADDLE_NODE, PointType.CUSP):
            continue
        for offset, direction in departures(field, marker, point):
            u, v = point + offset
            if np.any(np.clip((u, v), *field.bounds) != (u, v)):
                continue
            branch = np.array([point, *branch_from(field, (float(u), float(v)), direction, from_cycles)])
            # On the node's side of a saddle-node, the centre branch falls straight back.
            if np.abs(branch - point).max() > 2 * _ALONG_CENTRE:
                found[direction].append(branch[::direction])
    return found[-1], found[1]


def branch_from(field: Field, start: Position, direction: int, from_cycles: Clearance) -> Iterator[Position]:
    points = follow(field, start, direction, reach=1)
    # A cycle may itself pass close to the saddle, so the branch is given a start.
    return takewhile(
        lambda point: from_cycles.at(point) > 0.005 or abs(complex(*point) - complex(*start)) < 0.1, points
    )


def departures(field: Field, marker: Marker, point: Position) -> list[tuple[Array, int]]:
    """List offsets from the equilibrium, each with the direction of time in which it may lead away."""
    jacobian = field.jacobian(np.array(point))
    size = np.linalg.norm(jacobian)
    nearby = [field.velocity((point[0] + step, point[1] + 0.7 * step)) for step in (-0.01, 0.01)]
    if size <= 1e-2 * np.abs(nearby).max():
        return []  # no linear part points the way
    hyperbolic = marker.type == PointType.SADDLE and marker.hyperbolic is not False
    if marker.type == PointType.CUSP or (not hyperbolic and abs(np.trace(jacobian)) < 1e-5 * size):
        # Nilpotent: an orbit that grazes the point hugs one separatrix before and another after.
        kernel = _on_axis(np.linalg.svd(jacobian).Vh[-1])
        sides = (1,) if marker.type == PointType.CUSP else (1, -1)
        return [(side * ARRIVAL / 2 * kernel, direction) for side in sides for direction in (1, -1)]
    rates, vectors = np.linalg.eig(jacobian)
    order = np.argsort(np.abs(rates))
    weak, strong = map(_on_axis, vectors.real.T[order])
    outward = 1 if rates.real[order[1]] > 0 else -1
    branches = [(_NEAR * strong, outward), ((_NEAR if hyperbolic else _ALONG_CENTRE) * weak, -outward)]
    return [(side * offset, direction) for offset, direction in branches for side in (1, -1)]


def _on_axis(vector: Array) -> Array:
    """Rounding must not push a branch off an invariant axis."""
    return np.where(np.abs(vector) > 1e-6 * np.abs(vector).max(), vector, 0)
