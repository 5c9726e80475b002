"""Planar limit cycles, as fixed points of Poincaré's return map to a horizontal ray from an equilibrium.

A cycle is reported only between orbits that drift in opposite directions by more than the error of
integration. Around a centre nothing drifts, and around a weak focus everything drifts one way.
"""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.optimize import brentq

from reportgen.numerics.arrays import Array
from reportgen.numerics.floquet import PeriodicOrbit, cycle_of
from reportgen.numerics.lsoda import Orbit, integrate
from reportgen.numerics.ode import Ode

_SMALLEST, _REACH = 0.002, 30  # in typical sizes
_TOLERANCE = 1e-8
_MOST_TURNS, _MOST_MISSES, _MOST_NESTED = 24, 4, 4


class _NoReturn(Exception):
    pass


def nested_cycles(ode: Ode, centre: Array, direction: int) -> Iterator[PeriodicOrbit]:
    """Yield the cycles round a source (direction 1) or a sink (-1), from the inside out.

    Each is sought in the direction of time in which it attracts, which alternates.
    """
    radius = _SMALLEST
    with suppress(_NoReturn):
        for _ in range(_MOST_NESTED):
            radius, turn = _next_cycle(ode, centre, radius, direction)
            yield _measured(ode, turn, direction)
            radius, direction = 1.03 * radius, -direction


def _next_cycle(ode: Ode, centre: Array, radius: float, direction: int) -> tuple[float, Orbit]:
    """Move out along the ray until orbits drift inward; a cycle lies between the two drifts."""
    width = ode.scale[0]
    noise = 100 * _TOLERANCE * (1 + np.abs(centre / ode.scale).max())

    @cache
    def turn(radius: float) -> Orbit:
        return _turn(ode, centre, radius, direction)

    def drift(radius: float) -> float:
        return float((turn(radius).states[-1, 0] - centre[0]) / width - radius)

    inner, stride, misses = None, 1.4, 0
    for _ in range(_MOST_TURNS):
        try:
            outward = drift(radius)
        except _NoReturn:
            if inner is None or misses == _MOST_MISSES:
                raise
            # The stride may have overshot the cycle's basin, which is thin beside a saddle's loop.
            stride, misses = stride**0.25, misses + 1
            radius = (inner + drift(inner)) * stride
            continue
        if outward < -noise:
            if inner is None:
                break
            radius = brentq(drift, inner, radius, xtol=noise / 10, maxiter=16, disp=False)
            # The return map also changes sign by a jump, across a separatrix.
            if abs(drift(radius)) > 10 * noise:
                break
            return radius, turn(radius)
        if outward > noise:
            inner = radius
        radius = (radius + outward) * (stride**2 if radius < 0.03 else stride)
    raise _NoReturn


def _turn(ode: Ode, centre: Array, radius: float, direction: int) -> Orbit:
    """Follow the orbit from a point of the ray until it has wound once around the centre."""
    (width, height), (x_0, y_0) = ode.scale.tolist(), centre.tolist()
    arm, angle, sense, reversals = complex(radius), 0.0, False, 0

    def watch(state: list[float]) -> bool:
        nonlocal arm, angle, sense, reversals
        before, arm = arm, complex((state[0] - x_0) / width, (state[1] - y_0) / height)
        swept = cmath.phase(arm * before.conjugate())
        # An orbit that circles something else swings to and fro as seen from here.
        angle, sense, reversals = angle + swept, swept > 0, reversals + (sense != (swept > 0))
        return abs(angle) > math.tau or reversals > 12 or not radius / 1e3 < abs(arm) < _REACH

    orbit = integrate(ode, (x_0 + radius * width, y_0), 3000, direction * math.inf, watch, _TOLERANCE)
    if abs(angle) <= math.tau:
        raise _NoReturn
    last = orbit.between(-2).smoothed(ode, 256)
    heights = (last.states[:, 1] - y_0) * math.copysign(1, angle)
    time, x = (np.interp(0, heights, column) for column in (last.times, last.states[:, 0]))
    return Orbit(np.append(orbit.times[:-1], time), np.vstack([orbit.states[:-1], (x, y_0)]))


def _measured(ode: Ode, turn: Orbit, direction: int) -> PeriodicOrbit:
    """The multiplier is the exponential of the integral of the divergence (Liouville's formula)."""
    fine = turn.smoothed(ode, 8)
    times, states = fine.times[::direction], fine.states[::direction]
    divergence: Array = np.trace(ode.jacobian(states), axis1=1, axis2=2)
    ends, middles = divergence[::2], divergence[1::2]
    simpson = float(np.sum(np.diff(times[::2]) * (ends[:-1] + 4 * middles + ends[1:])) / 6)
    return PeriodicOrbit(states, cycle_of(times[-1] - times[0], simpson, np.ones(1)))
