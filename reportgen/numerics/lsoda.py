"""Solutions in time by LSODA (Hindmarsh and Petzold), which turns implicit where the equations are stiff.

Work is bounded by a count of steps and never by a clock, so that a result is the same on every run.
"""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA

from reportgen.numerics.arrays import Array
from reportgen.numerics.ode import Ode
from reportgen.numerics.outcomes import OrbitEnding

Watch = Callable[[list[float]], bool]  # sees each step, and says whether to stop

_FAR = 1e9  # in typical sizes
_FOREVER = 1e12  # in units of the fastest rate at the start


@dataclass(frozen=True)
class Orbit:
    """An orbit is a solution at the integrator's own steps, with the states at one time in each row."""

    times: Array
    states: Array
    ending: OrbitEnding = OrbitEnding.STOPPED

    def between(self, first: int, last: int | None = None) -> "Orbit":
        return Orbit(self.times[first:last], self.states[first:last])

    def smoothed(self, ode: Ode, parts: int) -> "Orbit":
        """Divide each step by cubic Hermite interpolation, or linearly where stiffness spoils it."""
        steps, chords = np.diff(self.times)[:, None], np.diff(self.states, axis=0)
        rates = ode.rates(self.states)
        bends = np.array([steps * rates[:-1] - chords, chords - steps * rates[1:]])
        gentle = np.abs(bends / ode.scale).max(axis=(0, 2)) <= np.abs(chords / ode.scale).max(axis=1)
        first, last = np.where(gentle[:, None], bends, 0)[:, :, None]
        s = (np.arange(parts) / parts)[:, None]
        states = self.states[:-1, None] + s * chords[:, None] + s * (1 - s) * ((1 - s) * first + s * last)
        times = np.append(self.times[:-1, None] + steps * s.T, self.times[-1])
        return Orbit(times, np.vstack([states.reshape(-1, chords.shape[1]), self.states[-1]]), self.ending)


def lsoda_steps(
    velocity: Callable[[list[float]], Sequence[float]],
    start: Sequence[float],
    end: float,
    tolerance: float,
    floor: Array | float,
    first_step: float | None = None,
) -> Iterator[tuple[LSODA, list[float]]]:
    """Yield the solver and its state after each step, until the time `end` or until it fails or stalls.

    `tolerance` is the relative error of a step, and `floor` the absolute one.
    """
    solver = LSODA(lambda _, y: velocity(y.tolist()), 0, start, end, first_step, rtol=tolerance, atol=floor)
    while solver.status == "running":
        solver.step()
        state = solver.y.tolist()
        stalled = solver.status == "running" and solver.step_size <= 1e-13 * abs(solver.t)
        if solver.status == "failed" or stalled or not math.isfinite(sum(state)):
            return
        yield solver, state


def integrate(
    ode: Ode,
    start: Sequence[float],
    most_steps: int,
    duration: float = math.inf,
    watch: Watch = lambda _: False,
    tolerance: float = 1e-7,
) -> Orbit:
    """Follow an orbit within the ranges, backward if the duration is negative.

    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.numerics.flow import Flow
    >>> orbit = integrate(Ode(Flow({"x": parse("-1 - x")}, {}, ((0, 9),)), [1]), [1], most_steps=500)
    >>> orbit.ending, f"{orbit.times[-1]:.2f}"
    ('left', '0.69')
    """
    origin = np.array(start, dtype=float)
    times, states = [0.0], [origin.tolist()]
    speed = np.abs(ode.rates(origin) / ode.scale).max()
    if not ode.within_bounds(origin, 1e-9):
        return Orbit(np.array(times), np.array(states), OrbitEnding.LEFT)
    if not math.isfinite(speed + origin.sum()):
        return Orbit(np.array(times), np.array(states), OrbitEnding.SINGULAR)
    pace = max(speed, np.abs(np.diag(ode.jacobian(origin))).max()) or 1.0
    end = duration if math.isfinite(duration) else math.copysign(_FOREVER / pace, duration)
    # A population that comes close to zero recovers on time only if it is followed in relative terms.
    floor = tolerance * ode.scale * np.where((ode.low == 0) & (origin > 0), 1e-12, 1e-3)
    steps = lsoda_steps(ode.velocity, start, end, tolerance, floor, min(1e-5 / pace, abs(end)))
    lows = np.maximum(ode.low - 1e-7 * ode.scale, -_FAR * ode.scale).tolist()
    highs = np.minimum(ode.high + 1e-7 * ode.scale, _FAR * ode.scale).tolist()
    ending = OrbitEnding.STOPPED
    with warnings.catch_warnings(action="ignore"):  # The ending says what LSODA would warn of.
        for solver, state in steps:
            if any(map(float.__lt__, state, lows)) or any(map(float.__gt__, state, highs)):
                ending = OrbitEnding.UNBOUNDED if ode.within_bounds(solver.y, 1e-7) else OrbitEnding.LEFT
                moments = np.linspace(times[-1], solver.t, 200)[1:]
                path = solver.dense_output()(moments).T
                outside = np.any((path < lows) | (path > highs), axis=1).argmax()
                times.append(moments[outside])
                states.append(np.clip(path[outside], ode.low, ode.high).tolist())
                break
            times.append(solver.t)
            states.append(state)
            if watch(state) or solver.status == "finished" or len(times) > most_steps:
                break
        else:
            far = np.any(np.abs(states[-1]) > 100 * ode.scale)
            ending = OrbitEnding.UNBOUNDED if far else OrbitEnding.SINGULAR
    return Orbit(np.array(times), np.array(states), ending)


def until_settled(ode: Ode, rests: Sequence[Sequence[float]], most_turns: int) -> Watch:
    """Stop on coming very near one of the rests, or once some state has peaked so many times."""
    scale = ode.scale.tolist()
    targets = [np.divide(rest, scale).tolist() for rest in rests]
    farthest = [0.0] * len(targets)
    previous, rising, peaks = [math.inf] * len(scale), [False] * len(scale), [0] * len(scale)

    def watch(state: list[float]) -> bool:
        point = list(map(float.__truediv__, state, scale))
        for index, coordinate in enumerate(point):
            if abs(coordinate - previous[index]) > 1e-9:
                rises = coordinate > previous[index]
                peaks[index] += rising[index] and not rises
                previous[index], rising[index] = coordinate, rises
        for index, target in enumerate(targets):
            distance = math.dist(point, target)
            farthest[index] = max(farthest[index], distance)
            if distance < 2e-4 * min(farthest[index], 1):
                return True
        return max(peaks) > most_turns

    return watch
