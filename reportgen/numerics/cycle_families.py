"""The family of limit cycles that is born at a Hopf point, as a parameter varies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import auto

import numpy as np

from reportgen.model.statuses import Word
from reportgen.numerics.arrays import Array
from reportgen.numerics.collocation import Loop, collocate, node_phases
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.numerics.flow import Interval
from reportgen.numerics.ode import Ode
from reportgen.numerics.outcomes import SaddleLoop
from reportgen.numerics.pseudo_arclength import pseudo_arclength
from reportgen.numerics.saddle_loops import saddle_loop

_INTERVALS, _MOST_STEPS = 40, 150
#: Steps are measured in the typical size of each state, and in the width of the window.
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.006, 2e-4, 0.2
_PERIOD_WEIGHT = 0.15  # of log T in the arclength


class FamilyEnding(Word):
    COMPLETE = auto()  # at another Hopf point, or at the edge of the window
    ENDLESS = auto()  # with a period that grows without bound, as at a homoclinic loop
    CUT_SHORT = auto()  # at a bound of the states, or at the end of the budget


@dataclass(frozen=True)
class Envelope:
    """An envelope has the extremes of the states over each cycle of a family, from its Hopf point on."""

    values: Array  # of the parameter
    lowest: Array
    highest: Array
    growth: Array  # the logarithm of the largest multiplier, which is negative for a stable cycle
    ending: FamilyEnding
    loop: SaddleLoop | None = None  # in which an endless family ends, if that was identified


def envelopes(ode: Ode, hopf_points: Sequence[tuple[float, Array]], window: Interval) -> list[Envelope]:
    """Follow the family from each Hopf point, a value and an equilibrium; once, if it joins two of them."""
    width, pending, found = window[1] - window[0], list(hopf_points), []
    while pending:
        start, point = pending.pop(0)
        rows, log_period, ending = [(start, point, point, 0.0)], math.inf, FamilyEnding.CUT_SHORT
        family = []
        for loop, orbit in cycles_from_hopf(ode, point, start, width):
            family.append(loop)
            value, *extremes, _ = rows[-1]
            growth = math.log(max(abs(orbit.cycle.multipliers[0]), 1e-300))
            rows.append((loop.value, orbit.extremes[0], orbit.extremes[1], growth))
            swell = np.abs((orbit.extremes - extremes) / ode.scale).max()
            endless = abs(loop.value - value) / width + swell / 4 < 0.003 * (loop.log_period - log_period)
            log_period = loop.log_period
            # The closed orbits of a centre all lie at one value, and are no limit cycles.
            if len(rows) > 6 and all(abs(row[0] - start) < 1e-9 * width for row in rows):
                break
            if endless or not window[0] <= loop.value <= window[1]:
                ending = FamilyEnding.ENDLESS if endless else FamilyEnding.COMPLETE
                break
        for index, (value, other) in enumerate(pending):
            gap = np.abs((np.array(rows[-1][1:3]) - other) / ode.scale).max()
            if len(rows) > 3 and max(gap, abs(value - rows[-1][0]) / width) < 0.04:
                rows.append((value, other, other, 0.0))
                ending = FamilyEnding.COMPLETE
                del pending[index]
                break
        values, lowest, highest, growths = map(np.array, zip(*rows, strict=True))
        if np.ptp(values) > 2e-9 * width:
            last = saddle_loop(ode, family, width) if ending == FamilyEnding.ENDLESS else None
            found.append(Envelope(values, lowest, highest, growths, ending, last))
    return found


def cycles_from_hopf(
    ode: Ode, point: Array, value: float, width: float, roughness: float = 0.004
) -> Iterator[tuple[Loop, PeriodicOrbit]]:
    """Yield cycles ever further from the Hopf point, round folds, until they shrink away or meet a bound.

    The first are close to point + r Re(q exp(i omega t)), where J q = i omega q. The envelope departs from
    its last chord by about `roughness`, as a share of the scale and of the parameter's `width`.
    """
    rates, vectors = np.linalg.eig(ode.jacobian(point, value))
    turning = np.flatnonzero(rates.imag > 1e-9 * np.abs(rates).max())
    if len(turning) == 0:
        return
    pair, mesh = turning[np.abs(rates.real[turning]).argmin()], np.linspace(0, 1, _INTERVALS + 1)
    ellipse = np.outer(np.exp(2j * np.pi * node_phases(mesh)), vectors[:, pair]).real
    start = Loop.of(mesh, point + 0 * ellipse, math.log(math.tau / rates[pair].imag), value)
    curve, heading = _Cycles(ode, start, width, roughness), Loop.of(mesh, ellipse, 0, 0).vector
    for _ in pseudo_arclength(curve, start.vector, heading, _FIRST_STEP, _SHORTEST_STEP, _MOST_STEPS):
        yield curve.latest


class _Cycles:
    """A point is the vector of a loop on the current mesh, which is adapted after each step."""

    def __init__(self, ode: Ode, start: Loop, width: float, roughness: float) -> None:
        self._ode, self._width, self._roughness = ode, width, roughness
        self._mesh, self._scale, self._size = start.mesh, ode.scale, 0.0
        self._outline = [np.append(start.nodes[:2], start.value)]

    def weights(self) -> Array:
        shares = np.diff(node_phases(self._mesh), append=1)[:, None]
        return np.append(shares / self._scale**2, [_PERIOD_WEIGHT**2, self._width**-2])

    def corrected(self, guess: Array, normal: Array, step: float) -> tuple[Array, float] | None:
        solved = collocate(self._ode, Loop(self._mesh, guess), normal, min(3e-4, step / 100), self._width)
        if not solved or not self._ode.within_bounds(solved[0].nodes, 1e-6).all():
            return None
        loop, orbit = self.latest = solved
        if len(self._outline) < 2:
            return loop.vector, 0.0
        corners = [*self._outline[-2:], np.append(orbit.extremes, loop.value)]
        before, after = np.diff(corners, axis=0) / np.append([self._scale] * 2, self._width)
        departure = np.abs(after - before * (before @ after) / (before @ before + 1e-300)).max()
        return loop.vector, departure / self._roughness

    def accept(self, before: Array, point: Array) -> tuple[Array, Array, float]:
        loop, orbit = self.latest
        self._outline.append(np.append(orbit.extremes, loop.value))
        size, longest = np.max(np.ptp(loop.nodes, axis=0) / self._scale), _LONGEST_STEP
        if size < self._size:
            longest = min(longest, size / 5) if size >= 4 * _FIRST_STEP else 0
        self._mesh, self._size = loop.better_mesh(self._scale), size
        ahead, chord = loop.on(self._mesh), Loop(loop.mesh, point - before).on(self._mesh)
        self._scale = np.maximum(self._ode.scale, np.ptp(ahead.nodes, axis=0))
        return ahead.vector, chord.vector, longest
