"""Limit cycles in the plane, as fixed points of the return map to a horizontal ray from an equilibrium.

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

from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.field import Window
from reportgen.output.figures.floquet import Periodic, cycle_of
from reportgen.output.figures.integration import Orbit, integrate
from reportgen.output.figures.portrait import Portrait
from reportgen.output.figures.specs import Flow
from reportgen.output.figures.system import System

_OUTWARD = {"unstable_focus": 1, "unstable_node": 1, "stable_focus": -1, "stable_node": -1}
_SMALLEST, _REACH = 0.002, 30  # in windows
_TOLERANCE = 1e-8
_MOST_TURNS, _MOST_MISSES, _MOST_NESTED = 24, 4, 4


class _NoReturn(Exception):
    pass


def limit_cycles(portrait: Portrait, window: Window) -> list[Periodic]:
    """The cycles around the foci and nodes, from the inside out."""
    flow = Flow(portrait.equations, portrait.values, portrait.labels, portrait.bounds)
    system = System(flow, np.ptp(np.array(window, dtype=float), axis=1))
    cycles: list[Periodic] = []
    for marker in portrait.equilibria:
        if marker.type in _OUTWARD and system.within_bounds(np.array(marker.point), -1e-12):
            for cycle in _nested(system, marker.point, _OUTWARD[marker.type]):
                if not any(cycle.same_as(other) for other in cycles):
                    cycles.append(cycle)
    return cycles


def _nested(system: System, centre: tuple[float, float], direction: int) -> Iterator[Periodic]:
    """Each is sought in the direction of time in which it attracts; neighbours alternate."""
    radius = _SMALLEST
    with suppress(_NoReturn):
        for _ in range(_MOST_NESTED):
            radius, turn = _next_cycle(system, centre, radius, direction)
            yield _measured(system, turn, direction)
            radius, direction = 1.03 * radius, -direction


def _next_cycle(
    system: System, centre: tuple[float, float], radius: float, direction: int
) -> tuple[float, Orbit]:
    """Move out along the ray until orbits drift inward; a cycle lies between the two drifts."""
    width = system.scale[0]
    noise = 100 * _TOLERANCE * (1 + np.abs(centre / system.scale).max())

    @cache
    def turn(radius: float) -> Orbit:
        return _turn(system, centre, radius, direction)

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


def _turn(system: System, centre: tuple[float, float], radius: float, direction: int) -> Orbit:
    """The orbit from a point of the ray until it has wound once around the centre."""
    width, height = system.scale.tolist()
    arm, angle, sense, reversals = complex(radius), 0.0, False, 0

    def watch(state: list[float]) -> bool:
        nonlocal arm, angle, sense, reversals
        before, arm = arm, complex((state[0] - centre[0]) / width, (state[1] - centre[1]) / height)
        swept = cmath.phase(arm * before.conjugate())
        # An orbit that circles something else swings to and fro as seen from here.
        angle, sense, reversals = angle + swept, swept > 0, reversals + (sense != (swept > 0))
        return abs(angle) > math.tau or reversals > 12 or not radius / 1e3 < abs(arm) < _REACH

    start = centre[0] + radius * width, centre[1]
    orbit = integrate(system, start, 3000, direction * math.inf, watch, _TOLERANCE)
    if abs(angle) <= math.tau:
        raise _NoReturn
    last = orbit.between(-2).smoothed(system, 256)
    heights = (last.states[:, 1] - centre[1]) * math.copysign(1, angle)
    time, x = (np.interp(0, heights, column) for column in (last.times, last.states[:, 0]))
    return Orbit(np.append(orbit.times[:-1], time), np.vstack([orbit.states[:-1], (x, centre[1])]))


def _measured(system: System, turn: Orbit, direction: int) -> Periodic:
    """The multiplier is the exponential of the integral of the divergence (Liouville's formula)."""
    fine = turn.smoothed(system, 8)
    times, states = fine.times[::direction], fine.states[::direction]
    divergence: Array = np.trace(system.jacobian(states), axis1=1, axis2=2)
    ends, middles = divergence[::2], divergence[1::2]
    simpson = float(np.sum(np.diff(times[::2]) * (ends[:-1] + 4 * middles + ends[1:])) / 6)
    return Periodic(states, cycle_of(times[-1] - times[0], simpson, np.ones(1)))
