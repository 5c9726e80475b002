"""The family of limit cycles born at a Hopf point, by pseudo-arclength continuation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.output.figures.collocation import Loop, correct, node_phases
from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.floquet import Periodic
from reportgen.output.figures.specs import Event
from reportgen.output.figures.system import System

_INTERVALS = 40
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.006, 2e-4, 0.2
_PERIOD_WEIGHT = 0.15  # of log T in the arclength, beside the states and the parameter as shares of a panel
_MOST_STEPS = 150


# At another Hopf point or the window's edge; with a period that grows without bound, as at a homoclinic
# loop; or at a bound of the states or the end of the budget.
Ending = Literal["complete", "endless", "cut short"]


@dataclass(frozen=True)
class Envelope:
    """The extremes of the states over each cycle of a family, in order from its Hopf point."""

    values: Array  # of the parameter
    lowest: Array
    highest: Array
    growth: Array  # the logarithm of the largest multiplier: negative for a stable cycle
    ending: Ending


def envelopes(system: System, events: Sequence[Event], window: tuple[float, float]) -> list[Envelope]:
    """One for each Hopf point in the window; a family that joins two is followed once."""
    width = window[1] - window[0]
    pending = [each for each in events if each.kind == "hopf" and window[0] <= each.value <= window[1]]
    found = []
    while pending:
        hopf = pending.pop(0)
        rows = [(hopf.value, np.array(hopf.point), np.array(hopf.point), 0.0)]
        log_period = math.inf
        ending: Ending = "cut short"
        for loop, orbit in family(system, np.array(hopf.point), hopf.value, width):
            value, lowest, highest, _ = rows[-1]
            growth = math.log(max(abs(orbit.cycle.multipliers[0]), 1e-300))
            rows.append((loop.value, orbit.states.min(axis=0), orbit.states.max(axis=0), growth))
            swell = np.abs(np.array([rows[-1][1] - lowest, rows[-1][2] - highest]) / system.scale).max()
            endless = abs(loop.value - value) / width + swell / 4 < 0.003 * (loop.log_period - log_period)
            log_period = loop.log_period
            # The closed orbits of a centre all lie at one value, and are no limit cycles.
            if len(rows) > 6 and all(abs(row[0] - hopf.value) < 1e-9 * width for row in rows):
                break
            if endless or not window[0] <= loop.value <= window[1]:
                ending = "endless" if endless else "complete"
                break
        for other in pending:
            gap = np.abs((np.array(rows[-1][1:3]) - other.point) / system.scale).max()
            if len(rows) > 3 and max(gap, abs(other.value - rows[-1][0]) / width) < 0.04:
                rows.append((other.value, np.array(other.point), np.array(other.point), 0.0))
                pending.remove(other)
                ending = "complete"
                break
        values, lowest, highest, growths = map(np.array, zip(*rows, strict=True))
        if np.ptp(values) > 2e-9 * width:
            found.append(Envelope(values, lowest, highest, growths, ending))
    return found


def family(
    system: System, point: Array, value: float, width: float, roughness: float = 0.004
) -> Iterator[tuple[Loop, Periodic]]:
    """Cycles of growing distance from the Hopf point, around folds, until they shrink or meet a bound.

    The first are close to point + r Re(q exp(i omega t)), where J q = i omega q. The steps are such that
    the envelope, as a share of a panel, departs from its last chord by about `roughness`.
    """
    rates, vectors = np.linalg.eig(system.jacobian(point, value))
    turning = np.flatnonzero(rates.imag > 1e-9 * np.abs(rates).max())
    if len(turning) == 0:
        return
    pair = turning[np.abs(rates.real[turning]).argmin()]
    mesh = np.linspace(0, 1, _INTERVALS + 1)
    ellipse = np.outer(np.exp(2j * np.pi * node_phases(mesh)), vectors[:, pair]).real
    loop = Loop(mesh, point + 0 * ellipse, math.log(math.tau / rates[pair].imag), value)
    heading, step, size = Loop(mesh, ellipse, 0, 0), _FIRST_STEP, 0.0
    outline = [np.concatenate([point, point, [value]])]
    for _ in range(_MOST_STEPS):
        scale = np.maximum(system.scale, np.ptp(loop.nodes, axis=0))
        shares = np.diff(node_phases(loop.mesh), append=1)[:, None]
        normal = Loop(
            loop.mesh,
            shares * heading.nodes / scale**2,
            heading.log_period * _PERIOD_WEIGHT**2,
            heading.value / width**2,
        )
        square = np.sum(normal.nodes * heading.nodes) + normal.log_period * heading.log_period
        guess = loop.moved(heading, step / math.sqrt(square + normal.value * heading.value))
        solved = correct(system, guess, normal, min(3e-4, step / 100), width)
        departure = math.inf
        if solved and system.within_bounds(solved[0].nodes, 1e-6).all():
            states = solved[1].states
            latest = np.concatenate([states.min(axis=0), states.max(axis=0), [solved[0].value]])
            departure = _departure(
                np.array([*outline[-2:], latest]) / np.concatenate([scale, scale, [width]])
            )
        if solved is None or departure > 10 * roughness:
            step /= 2.5
            if step < _SHORTEST_STEP:
                return
            continue
        yield solved
        outline.append(latest)
        before, size = size, np.max(np.ptp(solved[0].nodes, axis=0) / scale)
        # The departure is of second order in the step.
        step = min(step * np.clip(math.sqrt(roughness / (departure + 1e-12)), 0.6, 1.7), _LONGEST_STEP)
        if size < before:
            if size < 4 * _FIRST_STEP:
                return
            step = min(step, size / 5)
        step = max(step, _SHORTEST_STEP)
        mesh = solved[0].better_mesh(scale)
        loop, heading = solved[0].on(mesh), solved[0].moved(loop, -1).on(mesh)


def _departure(points: Array) -> float:
    """How far the third point is from the line through the first two."""
    if len(points) < 3:
        return 0.0
    before, after = np.diff(points, axis=0)
    return float(np.abs(after - before * (before @ after) / (before @ before + 1e-300)).max())
