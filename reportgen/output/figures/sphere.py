"""A polynomial field on the closed upper hemisphere, seen by stereographic projection.

The point p of the unit disc stands for the state 2 L p / (1 - |p|^2), for a length L. With F the field made
homogeneous and taken at (2 p, 1 - |p|^2), the orbits are those of p' = F - 2 p (p . F) / (1 + |p|^2), which
is analytic on the boundary too. Unlike the view from above, this one does not flatten what is near infinity.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.field import Field, Position
from reportgen.output.figures.specs import Disc

#: Half the side of the square that holds the unit disc and the labels round it.
REACH = 1.23


def in_bounds(disc: Disc, state: Sequence[float]) -> bool:
    return all(low <= each <= high for each, (low, high) in zip(state, disc.portrait.bounds, strict=True))


def natural_length(disc: Disc) -> float:
    """The distance of the farthest equilibrium in bounds; or where the highest terms overtake the lowest."""
    points = (each.point for each in disc.portrait.equilibria if in_bounds(disc, each.point))
    if farthest := max((math.hypot(*each) for each in points), default=0):
        return farthest
    sizes: dict[int, float] = {}
    for i, j, *coefficients in disc.terms:
        sizes[i + j] = max(sizes.get(i + j, 0), *map(abs, coefficients))
    if len(sizes) < 2:
        return 1.0
    return float((sizes[min(sizes)] / sizes[max(sizes)]) ** (1 / (max(sizes) - min(sizes))))


class DiscField(Field):
    """Its portrait has the coordinates of the disc, and the finite equilibria before the infinite ones."""

    def __init__(self, disc: Disc, length: float) -> None:
        self.length = length
        degree = max((i + j for i, j, _, _ in disc.terms), default=0)
        self._terms = [
            (i, j, degree - i - j, p * length ** (i + j), q * length ** (i + j)) for i, j, p, q in disc.terms
        ]
        finite = (replace(each, point=self.projected(each.point)) for each in disc.portrait.equilibria)
        square = (-REACH, REACH), (-REACH, REACH)
        super().__init__(replace(disc.portrait, bounds=square, equilibria=(*finite, *disc.infinite)), square)

    def projected(self, state: Sequence[float]) -> Position:
        depth = self.length + math.hypot(self.length, *state)
        return state[0] / depth, state[1] / depth

    def place(self, state: Sequence[float]) -> Position:
        """The position of a state of the plane."""
        return self.position(self.projected(state))

    def in_disc(self, positions: Array) -> Array:
        return (positions - self.origin) * 2 * REACH

    def states(self, positions: Array) -> Array:
        """Those on or beyond the equator are put just inside it."""
        points = self.in_disc(positions)
        return np.asarray(2 * self.length * points / np.maximum(1 - np.sum(points**2, -1), 1e-6)[..., None])

    def velocity(self, position: Sequence[float]) -> Position:
        x, y = (position[0] - 0.5) * 2 * REACH, (position[1] - 0.5) * 2 * REACH
        # A trial step of the solver may land anywhere.
        return self.flow(x, y) if abs(x) + abs(y) < 4 else (0.0, 0.0)

    def flow(self, x: Any, y: Any) -> tuple[Any, Any]:
        """At a point of the disc, or at arrays of them."""
        square = x * x + y * y
        a, b, c, f, g = 2 * x, 2 * y, 1 - square, 0 * x, 0 * x
        for i, j, k, p, q in self._terms:
            term = a**i * b**j * c**k
            f, g = f + p * term, g + q * term
        outward = 2 * (x * f + y * g) / (1 + square)
        return f - x * outward, g - y * outward

    def attraction(self, positions: Array) -> Array:
        """On a curve of equilibria, the sign of the eigenvalue across it, which is the divergence."""
        (x, y), step = self.in_disc(positions).T, 1e-30j
        rows = self.flow(x + step, y), self.flow(x, y + step)
        slopes = np.imag(rows) / step.imag
        divergence, size = slopes[0, 0] + slopes[1, 1], np.abs(slopes).max(axis=(0, 1))
        floor = 1e-9 * max((abs(c) for term in self._terms for c in term[3:]), default=0)
        return np.asarray(np.sign(divergence) * (np.abs(divergence) > 1e-5 * size + floor))
