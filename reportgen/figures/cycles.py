"""Limit cycles around foci and unstable nodes, as fixed points of the return map to a horizontal ray."""

import cmath
import math
from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from reportgen.figures.field import Curve, Field, Position
from reportgen.figures.orbits import SPACING, follow

_OUTWARD = {"unstable_focus": 1, "unstable_node": 1, "stable_focus": -1}
_REACH = 30  # in windows
_NOISE = 1e-3  # relative error of the return map: a smaller drift proves nothing


class _NoReturn(Exception):
    pass


def limit_cycles(field: Field) -> list[Curve]:
    """The innermost cycle around each equilibrium that has one, in the direction of time."""
    cycles: list[Curve] = []
    for marker, centre in zip(field.portrait.equilibria, field.equilibria, strict=True):
        if marker.type in _OUTWARD and np.all((field.bounds[0] < centre) & (centre < field.bounds[1])):
            direction = _OUTWARD[marker.type]
            with suppress(_NoReturn):
                cycle = _cycle(field, centre, direction)[::direction]
                if not any(np.allclose(np.ptp(cycle, 0), np.ptp(other, 0), rtol=0.01) for other in cycles):
                    cycles.append(cycle)
    return cycles


def _cycle(field: Field, centre: Position, direction: int) -> Curve:
    """Move out along the ray until orbits drift inward; a cycle lies between the two drifts."""

    @cache
    def turn(radius: float) -> Curve:
        return _turn(field, centre, radius, direction)

    def drift(radius: float) -> float:
        return float(turn(radius)[-1, 0] - centre[0]) / radius - 1

    inner, radius, stride = None, 0.02, 1.4
    for _ in range(14):
        try:
            outward = drift(radius)
        except _NoReturn:
            if inner is None or stride < 1.02:
                raise
            # The stride may have overshot the cycle's basin.
            stride **= 0.3
            radius = inner * (1 + drift(inner)) * stride
            continue
        if outward < -_NOISE:
            if inner is None:
                break
            return turn(brentq(drift, inner, radius, rtol=_NOISE, maxiter=12, disp=False))
        if outward > _NOISE:
            inner = radius
        radius *= (1 + outward) * stride
    raise _NoReturn


def _turn(field: Field, centre: Position, radius: float, direction: int) -> Curve:
    """The orbit from a point of the ray until it has wound once around the centre."""
    start = centre[0] + radius, centre[1]
    points, angle = [start], 0.0
    for before, after in pairwise(follow(field, start, direction, _REACH, min(radius / 25, SPACING))):
        arms = [complex(*point) - complex(*centre) for point in (before, after)]
        angle += cmath.phase(arms[1] * arms[0].conjugate())
        if abs(angle) > math.tau:
            share = arms[0].imag / (arms[0].imag - arms[1].imag)
            return np.array([*points, (before[0] + share * (after[0] - before[0]), centre[1])])
        points.append(after)
    raise _NoReturn
