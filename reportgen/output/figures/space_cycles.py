"""Limit cycles in three or more dimensions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from reportgen.model.language.syntax import Name, Node, Product, Sum, number
from reportgen.output.figures.collocation import Loop, correct, node_phases
from reportgen.output.figures.continuation import family
from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.floquet import Periodic
from reportgen.output.figures.integration import Orbit
from reportgen.output.figures.system import System

_NEAR_RETURN = 0.03  # as a share of the loop's size
_WEAK_DAMPING = 0.15  # |Re| / Im of a pair of eigenvalues
_DAMPING = "added damping"  # no model can use this name


def space_cycles(system: System, orbits: Sequence[Orbit], equilibria: Sequence[Array]) -> list[Periodic]:
    """The stable cycles that the orbits approach, and those of either kind around weakly damped foci."""
    approached = (_polished(system, guess) for orbit in orbits for guess in _last_loop(system, orbit))
    # A chaotic orbit passes near countless unstable cycles, none of which deserves to be singled out.
    found = [each for each in approached if each and each.cycle.stable]
    for point in equilibria:
        found += filter(None, (_polished(system, guess) for guess in _around_focus(system, point)))
    return [each for index, each in enumerate(found) if not any(map(each.same_as, found[:index]))]


def _polished(system: System, guess: Loop) -> Periodic | None:
    """The cycle near a guess, if it is hyperbolic and a finer mesh confirms its period."""
    coarse = correct(system, guess)
    if coarse is None:
        return None
    mesh = coarse[0].better_mesh(system.scale)
    fine = correct(system, coarse[0].on(np.union1d(mesh, (mesh[:-1] + mesh[1:]) / 2)))
    if fine is None or abs(fine[0].log_period - coarse[0].log_period) > 1e-3:
        return None
    orbit = fine[1]
    isolated = all(abs(abs(each) - 1) > 1e-5 for each in orbit.cycle.multipliers)
    extended = np.max(np.ptp(orbit.states, axis=0) / system.scale) > 1e-4
    return orbit if isolated and extended and system.within_bounds(orbit.states, 1e-6).all() else None


def _last_loop(system: System, orbit: Orbit) -> Iterator[Loop]:
    """The end of the orbit, back to where it passed closest to its last point after few turns."""
    if orbit.ending != "stopped" or len(orbit.times) < 30:
        return
    fine = orbit.smoothed(system, 4)
    offsets = (fine.states[::-1] - fine.states[-1]) / system.scale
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
    yield Loop(mesh, nodes, math.log(tail.times[-1] - start), 0)


def _around_focus(system: System, point: Array) -> Iterator[Loop]:
    """Add s P (x - point) to the field, where P projects on the plane of a pair a +- ib of eigenvalues.

    That has a Hopf point at s = -a, whose cycles are followed to s = 0.
    """
    rates, vectors = np.linalg.eig(system.jacobian(point))
    damping = np.where(rates.imag > 0, np.abs(rates.real) / (np.abs(rates.imag) + 1e-300), np.inf)
    pair = damping.argmin()
    if not (1e-7 < damping[pair] < _WEAK_DAMPING and system.within_bounds(point, -1e-9)):
        return
    projection = 2 * np.outer(vectors[:, pair], np.linalg.pinv(vectors)[pair]).real
    flow = system.flow
    shifts = [Sum((Name(state), _constant(-at))) for state, at in zip(flow.equations, point, strict=True)]
    equations = {}
    for (state, tree), row in zip(flow.equations.items(), projection, strict=True):
        terms = (Product((_constant(entry), shift)) for entry, shift in zip(row, shifts, strict=True))
        equations[state] = Sum((tree, Product((Name(_DAMPING), Sum(tuple(terms))))))
    damped = System(replace(flow, equations=equations), system.scale, _DAMPING)
    start = -float(rates[pair].real)
    width = max(4 * abs(start), 0.05 * rates[pair].imag)
    for loop, _ in islice(family(damped, point, start, width, roughness=0.005), 25):
        if loop.value / start > 1.5:
            return
        if loop.value / start <= 0:
            yield loop
            return


def _constant(value: float) -> Node:
    return number(Fraction(value))
