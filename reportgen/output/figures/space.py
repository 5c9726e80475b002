"""Chooses what a portrait beyond the plane shows: orbits, cycles, three of the states, and their box."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from reportgen.model.statuses import Stability
from reportgen.numerics.arrays import Array
from reportgen.numerics.cycles import limit_cycles
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.numerics.lsoda import Orbit, integrate, until_settled
from reportgen.numerics.ode import Ode, typical_sizes
from reportgen.numerics.outcomes import OrbitEnding
from reportgen.output.figures.series import tidy_near
from reportgen.output.figures.specs import Rest, SpacePortrait

_ORBITS = 6
_MOST_STEPS = 6000  # for all the orbits that the user did not ask for
_LONG_RUN, _SHORT_RUN = 40, 8  # in turns; one long orbit is enough to fill out an attractor
_REACH = 3  # how far an escaping orbit may stretch the box, in typical sizes
_ESCAPED = 12  # an orbit that ends further out than this is on its way to infinity
_NEAR = 2  # how far the box may reach, in sizes of the attractors


@dataclass(frozen=True)
class Scenery:
    orbits: list[Array]
    chosen: list[Array]  # from the user's starts
    cycles: list[PeriodicOrbit]
    axes: list[int]  # the three states shown
    box: Array  # the lowest and the highest value of each state


def scenery_of(portrait: SpacePortrait) -> Scenery:
    states = list(portrait.flow.equations)
    equilibria = [(at, stability) for _, at, stability in portrait.equilibria if np.isfinite(at).all()]
    points = [point for point, _ in equilibria]
    ode = Ode(portrait.flow, typical_sizes([*points, *portrait.starts], len(states)))
    rests = [point for point, stability in equilibria if stability == Stability.STABLE]

    def orbit_from(start: tuple[float, ...], most_steps: int, most_turns: int) -> Orbit:
        watch = until_settled(ode, rests, most_turns)
        return integrate(ode, start, most_steps, watch=watch, tolerance=1e-6)

    chosen = [orbit_from(start, 4000, _LONG_RUN) for start in portrait.starts]
    orbits: list[Orbit] = []
    remaining = _MOST_STEPS - sum(len(orbit.times) for orbit in chosen)
    for start in _starts(ode, equilibria):
        if remaining < 500 or len(orbits) + len(chosen) >= _ORBITS:
            break
        orbits.append(orbit_from(start, min(remaining, 2500), _SHORT_RUN if orbits else _LONG_RUN))
        remaining -= len(orbits[-1].times)
    cycles = limit_cycles(ode, [(point, None) for point in points], chosen + orbits)

    paths = [_until_near(cycles, orbit.smoothed(ode, 3).states, ode.scale) for orbit in chosen + orbits]
    box = _box(ode, equilibria, cycles, list(zip(chosen + orbits, paths, strict=True)), len(chosen))
    # States that the user framed come first, and then those that vary at all.
    flat = np.ptp(box, axis=1) < 1e-6 * ode.scale
    ranked = sorted(range(len(states)), key=lambda axis: (states[axis] not in portrait.window, flat[axis]))
    return Scenery(paths[len(chosen) :], paths[: len(chosen)], cycles, sorted(ranked[:3]), box)


def _box(
    ode: Ode,
    equilibria: list[Rest],
    cycles: list[PeriodicOrbit],
    paths: list[tuple[Orbit, Array]],
    given: int,
) -> Array:
    """Frame the attractors and what lies near them, or else the equilibria, and the `given` first starts."""
    size = len(ode.scale)
    points = np.reshape([point for point, _ in equilibria], (-1, size))
    lasting = [
        (orbit.states, path)
        for orbit, path in paths
        if orbit.ending == OrbitEnding.STOPPED and np.all(np.abs(orbit.states[-1]) <= _ESCAPED * ode.scale)
    ]
    rests = points[np.array([stability == Stability.STABLE for _, stability in equilibria], dtype=bool)]
    tails = [
        states[len(states) // 2 :]
        for states, _ in lasting
        if not np.all(np.abs(rests - states[-1]) < 0.02 * ode.scale, axis=1).any()
    ]
    attractors = np.vstack([rests, *(each.states for each in cycles), *tails])
    extent = np.abs(attractors).max(axis=0, initial=0)
    # Along a state that vanishes on the attractors, they give no measure of nearness.
    reach = np.where(extent > 0.05 * ode.scale, _NEAR * extent, _REACH * ode.scale)
    seen = [attractors, points[np.all(np.abs(points) <= reach, axis=1)], *(p[:1] for _, p in paths[:given])]
    for _, path in lasting if len(attractors) else paths:
        near = np.all(np.abs(path) <= reach, axis=1)
        seen.append(path[near if len(attractors) else np.logical_and.accumulate(near)])
    everything = np.vstack(seen) if any(map(len, seen)) else np.zeros((1, size))
    return np.column_stack([everything.min(axis=0), everything.max(axis=0)])


def _starts(ode: Ode, equilibria: list[Rest]) -> Iterator[tuple[float, ...]]:
    """Start beside the unstable equilibria, interior ones first, and then in corners around them all."""
    unstable = [np.array(point) for point, stability in equilibria if stability != Stability.STABLE]
    unstable.sort(key=lambda point: not ode.within_bounds(point, -1e-9))
    for point in unstable[: _ORBITS - 2]:
        yield tidy_near(ode, point, 0.15)
    points = [np.zeros(len(ode.scale)), *(np.array(point) for point, _ in equilibria)]
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    room = np.where(high - low < ode.scale / 2, ode.scale, 0)
    low, high = np.maximum(ode.low, low - room), np.minimum(ode.high, high + room)
    low, high = np.minimum(low, ode.high - 1e-3 * ode.scale), np.maximum(high, low + 1e-3 * ode.scale)
    for shares in ((0.95, 0.9, 0.85), (0.15, 0.85, 0.2), (0.85, 0.2, 0.9), (0.1, 0.15, 0.8), (0.9, 0.8, 0.1)):
        yield tuple((low + np.resize(shares, len(low)) * (high - low)).tolist())


def _until_near(cycles: list[PeriodicOrbit], path: Array, scale: Array) -> Array:
    """End an orbit once it has joined a stable cycle, which its further turns would only blur."""
    for each in cycles:
        if each.cycle.stable:
            distances = KDTree(each.states / scale).query(path / scale, distance_upper_bound=0.1)[0]
            apart = np.flatnonzero(distances > 0.012 * np.max(np.ptp(each.states, axis=0) / scale))
            path = path[: apart.max(initial=0) + 2]
    return path
