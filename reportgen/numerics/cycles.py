"""The limit cycles of a system at fixed values, with their periods and Floquet multipliers.

Two methods serve. In the plane orbits cannot cross, so the return map brackets each cycle of a nest in
turn, however slowly orbits drift between them. In more dimensions there is no such order. Collocation
serves there, but it needs a guess that is already close to a cycle.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from reportgen.model.language.syntax import Name, Product, Sum, number
from reportgen.model.statuses import PointType
from reportgen.numerics.arrays import Array
from reportgen.numerics.collocation import Loop, collocate, node_phases
from reportgen.numerics.cycle_families import cycles_from_hopf
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.numerics.lsoda import Orbit
from reportgen.numerics.ode import Ode
from reportgen.numerics.outcomes import OrbitEnding
from reportgen.numerics.return_map import nested_cycles

SOURCES = PointType.UNSTABLE_FOCUS, PointType.UNSTABLE_NODE
SINKS = PointType.STABLE_FOCUS, PointType.STABLE_NODE
_NEAR_RETURN = 0.03  # as a share of the loop's size
_WEAK_DAMPING = 0.15  # |Re| / Im of a pair of eigenvalues
_DAMPING = "added damping"  # no model can use this name


def limit_cycles(
    ode: Ode, equilibria: Sequence[tuple[Sequence[float], PointType | None]], orbits: Sequence[Orbit] = ()
) -> list[PeriodicOrbit]:
    """Find cycles from the equilibria, each a point with its planar type if it has one. Some may be missed.

    In the plane they are those round the foci and nodes. Beyond it, they are the stable cycles that the
    `orbits` approach, and the cycles of either kind round weakly damped foci.

    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.numerics.flow import Flow
    >>> van_der_pol = Flow({"x": parse("y"), "y": parse("(1 - x^2)*y - x")}, {}, ((-9, 9),) * 2)
    >>> (found,) = limit_cycles(Ode(van_der_pol, [4, 4]), [((0, 0), PointType.UNSTABLE_FOCUS)])
    >>> round(found.cycle.period, 4), found.cycle.stable
    (6.6633, True)
    """
    planar, found = len(ode.scale) == 2, list[PeriodicOrbit]()
    for guess in (guess for orbit in orbits if not planar for guess in _last_loop(ode, orbit)):
        # A chaotic orbit passes near countless unstable cycles, none of which deserves to be singled out.
        found += [each] if (each := _polished(ode, guess)) and each.cycle.stable else []
    for coordinates, kind in equilibria:
        point = np.array(coordinates, dtype=float)
        if not planar:
            found += filter(None, (_polished(ode, guess) for guess in _around_focus(ode, point)))
        elif kind in SOURCES + SINKS and ode.within_bounds(point, -1e-12):
            found += nested_cycles(ode, point, 1 if kind in SOURCES else -1)
    return [each for index, each in enumerate(found) if not any(map(each.same_as, found[:index]))]


def _polished(ode: Ode, guess: Loop) -> PeriodicOrbit | None:
    """Return the cycle near a guess, if it is hyperbolic and a finer mesh confirms its period."""
    coarse = collocate(ode, guess)
    if coarse is None:
        return None
    mesh = coarse[0].better_mesh(ode.scale)
    fine = collocate(ode, coarse[0].on(np.union1d(mesh, (mesh[:-1] + mesh[1:]) / 2)))
    if fine is None or abs(fine[0].log_period - coarse[0].log_period) > 1e-3:
        return None
    orbit = fine[1]
    isolated = all(abs(abs(each) - 1) > 1e-5 for each in orbit.cycle.multipliers)
    extended = np.max(np.ptp(orbit.states, axis=0) / ode.scale) > 1e-4
    return orbit if isolated and extended and ode.within_bounds(orbit.states, 1e-6).all() else None


def _last_loop(ode: Ode, orbit: Orbit) -> Iterator[Loop]:
    """Yield the end of the orbit, back to where it passed closest to its last point after few turns."""
    if orbit.ending != OrbitEnding.STOPPED or len(orbit.times) < 30:
        return
    fine = orbit.smoothed(ode, 4)
    offsets = (fine.states[::-1] - fine.states[-1]) / ode.scale
    ahead, distances = np.sum(offsets * offsets[1], axis=1), np.linalg.norm(offsets, axis=1)
    sizes = np.maximum.accumulate(distances)
    returns = np.flatnonzero((ahead[:-1] < 0) & (ahead[1:] >= 0))[:8]
    shares = ahead[returns] / (ahead[returns] - ahead[returns + 1])
    crossings = offsets[returns] + shares[:, None] * (offsets[returns + 1] - offsets[returns])
    gaps = np.linalg.norm(crossings, axis=1) / sizes[returns]
    if len(gaps) == 0 or gaps.min() > _NEAR_RETURN:
        return
    # The first return, unless a later one closes much better, as after a period doubling.
    best = np.argmax(gaps <= max(5 * gaps.min(), 1e-4))
    tail = fine.between(-returns[best] - 2)
    start = tail.times[1] - shares[best] * (tail.times[1] - tail.times[0])
    phases = np.maximum((tail.times - start) / (tail.times[-1] - start), 0)
    # The integrator's steps are short where the mesh must be fine.
    intervals = min(max(len(phases) // 16, 30), 120)
    mesh = np.interp(np.linspace(0, len(phases) - 1, intervals + 1), np.arange(len(phases)), phases)
    nodes = np.column_stack([np.interp(node_phases(mesh), phases, column) for column in tail.states.T])
    yield Loop.of(mesh, nodes, math.log(tail.times[-1] - start), 0)


def _around_focus(ode: Ode, point: Array) -> Iterator[Loop]:
    """Add s P (x - point) to the field, where P projects on the plane of a pair a +- ib of eigenvalues.

    That has a Hopf point at s = -a, whose cycles are followed to s = 0.
    """
    rates, vectors = np.linalg.eig(ode.jacobian(point))
    damping = np.where(rates.imag > 0, np.abs(rates.real) / (np.abs(rates.imag) + 1e-300), np.inf)
    pair = damping.argmin()
    if not (1e-7 < damping[pair] < _WEAK_DAMPING and ode.within_bounds(point, -1e-9)):
        return
    projection = 2 * np.outer(vectors[:, pair], np.linalg.pinv(vectors)[pair]).real
    flow = ode.flow
    shifts = [
        Sum((Name(state), number(Fraction(-at)))) for state, at in zip(flow.equations, point, strict=True)
    ]
    equations = {}
    for (state, tree), row in zip(flow.equations.items(), projection, strict=True):
        terms = (Product((number(Fraction(entry)), shift)) for entry, shift in zip(row, shifts, strict=True))
        equations[state] = Sum((tree, Product((Name(_DAMPING), Sum(tuple(terms))))))
    damped = Ode(replace(flow, equations=equations), ode.scale, _DAMPING)
    start = -float(rates[pair].real)
    width = max(4 * abs(start), 0.05 * rates[pair].imag)
    for loop, _ in islice(cycles_from_hopf(damped, point, start, width, roughness=0.005), 25):
        if loop.value / start > 1.5:
            return
        if loop.value / start <= 0:
            yield loop
            return
