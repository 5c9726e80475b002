"""Shows a polynomial field on the closed upper hemisphere by stereographic projection.

The point p of the unit disc stands for the state 2 L p / (1 - |p|^2), for a length L. With F the field made
homogeneous and taken at (2 p, 1 - |p|^2), the orbits are those of p' = F - 2 p (p . F) / (1 + |p|^2), which
is analytic on the boundary too. Unlike the view from above, this one does not flatten what is near infinity.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.model.language.parse import parse
from reportgen.model.language.shapes import product_of, sum_of
from reportgen.model.language.syntax import Name, Node, Power, number
from reportgen.numerics.arrays import Array
from reportgen.output.figures.field import Field, Position
from reportgen.output.figures.specs import Disc, LabelledFlow, Portrait

#: Half the side of the square that holds the unit disc and the labels round it.
REACH = 1.23
_EQUATIONS = {"x": "f - x*outward", "y": "g - y*outward"}
_PARTS = {"a": "2*x", "b": "2*y", "c": "1 - (x*x + y*y)", "outward": "(a*f + b*g)/(1 + (x*x + y*y))"}


def in_bounds(disc: Disc, state: Sequence[float]) -> bool:
    bounds = disc.portrait.flow.bounds
    return all(low <= each <= high for each, (low, high) in zip(state, bounds, strict=True))


def natural_length(disc: Disc) -> float:
    """Take the farthest equilibrium in bounds, or else where the highest terms overtake the lowest."""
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
    """This field is in the disc's coordinates. It lists the finite equilibria before the infinite ones."""

    def __init__(self, disc: Disc, length: float) -> None:
        self.length, square = length, ((-REACH, REACH),) * 2
        values: dict[str, float | Node] = {name: parse(text) for name, text in _PARTS.items()}
        degree = max((i + j for i, j, _, _ in disc.terms), default=0)
        sums: dict[str, list[Node]] = {"f": [], "g": []}
        self._largest = 0.0
        for i, j, *coefficients in disc.terms:
            powers = [
                Power(Name(s), number(n)) for s, n in zip("abc", (i, j, degree - i - j), strict=True) if n
            ]
            for name, coefficient in zip(sums, coefficients, strict=True):
                values[key := f"{name} {i} {j}"] = scaled = coefficient * length ** (i + j)
                sums[name] += [product_of([*powers, Name(key)])] if scaled else []
                self._largest = max(self._largest, abs(scaled))
        values |= {"length": length, **{name: sum_of(terms) for name, terms in sums.items()}}
        flow = LabelledFlow({s: parse(text) for s, text in _EQUATIONS.items()}, values, square, ("", ""))
        finite = (replace(each, point=self.projected(each.point)) for each in disc.portrait.equilibria)
        super().__init__(Portrait(flow, (*finite, *disc.infinite)), square)

    def projected(self, state: Sequence[float]) -> Position:
        depth = self.length + math.hypot(self.length, *state)
        return state[0] / depth, state[1] / depth

    def place(self, state: Sequence[float]) -> Position:
        """Return the position of a state of the plane."""
        return self.position(self.projected(state))

    def in_plane(self, positions: Array) -> Array:
        """Return the states of the plane at the positions. Those beyond the equator are put just inside."""
        points = self.states(positions)
        return np.asarray(2 * self.length * points / np.maximum(1 - np.sum(points**2, -1), 1e-6)[..., None])

    def attraction(self, positions: Array) -> Array:
        """Return the sign of the eigenvalue across a curve of equilibria, which is the divergence."""
        slopes = self.jacobian(positions)
        divergence, size = np.trace(slopes, axis1=1, axis2=2), np.abs(slopes).max(axis=(1, 2))
        return np.asarray(np.sign(divergence) * (np.abs(divergence) > 1e-5 * size + 1e-9 * self._largest))
