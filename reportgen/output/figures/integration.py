"""Solutions in time, in any dimension, with work bounded by a count of steps."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.integrate import LSODA

from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.system import System

Ending = Literal["stopped", "left", "unbounded", "singular"]
Watch = Callable[[list[float]], bool]  # sees each step, and says whether to stop

_FAR = 1e9  # in typical sizes
_FOREVER = 1e12  # in units of the fastest rate at the start


@dataclass(frozen=True)
class Orbit:
    times: Array
    states: Array  # one in each row
    ending: Ending = "stopped"

    def between(self, first: int, last: int | None = None) -> "Orbit":
        return Orbit(self.times[first:last], self.states[first:last])

    def smoothed(self, system: System, parts: int) -> "Orbit":
        """Each step divided by cubic Hermite interpolation, or linearly where stiffness spoils the slopes."""
        steps, chords = np.diff(self.times)[:, None], np.diff(self.states, axis=0)
        rates = system.rates(self.states)
        bends = np.array([steps * rates[:-1] - chords, chords - steps * rates[1:]])
        gentle = np.abs(bends / system.scale).max(axis=(0, 2)) <= np.abs(chords / system.scale).max(axis=1)
        first, last = np.where(gentle[:, None], bends, 0)[:, :, None]
        s = (np.arange(parts) / parts)[:, None]
        states = self.states[:-1, None] + s * chords[:, None] + s * (1 - s) * ((1 - s) * first + s * last)
        times = np.append(self.times[:-1, None] + steps * s.T, self.times[-1])
        return Orbit(times, np.vstack([states.reshape(-1, chords.shape[1]), self.states[-1]]), self.ending)


def integrate(
    system: System,
    start: Sequence[float],
    most_steps: int,
    duration: float = math.inf,
    watch: Watch = lambda _: False,
    tolerance: float = 1e-7,
) -> Orbit:
    """The orbit by LSODA, which turns implicit where it is stiff; backward if the duration is negative."""
    origin = np.array(start, dtype=float)
    times, states = [0.0], [origin.tolist()]
    speed = np.abs(system.rates(origin) / system.scale).max()
    if not system.within_bounds(origin, 1e-9):
        return Orbit(np.array(times), np.array(states), "left")
    if not math.isfinite(speed + origin.sum()):
        return Orbit(np.array(times), np.array(states), "singular")
    pace = max(speed, np.abs(np.diag(system.jacobian(origin))).max()) or 1.0
    end = duration if math.isfinite(duration) else math.copysign(_FOREVER / pace, duration)
    # A population that comes close to zero recovers on time only if it is followed in relative terms.
    floor = tolerance * system.scale * np.where((system.low == 0) & (origin > 0), 1e-12, 1e-3)
    solver = LSODA(
        lambda _, state: system.velocity(state.tolist()),
        0,
        origin,
        end,
        first_step=min(1e-5 / pace, abs(end)),
        rtol=tolerance,
        atol=floor,
    )
    lows = np.maximum(system.low - 1e-7 * system.scale, -_FAR * system.scale).tolist()
    highs = np.minimum(system.high + 1e-7 * system.scale, _FAR * system.scale).tolist()
    ending: Ending = "stopped"
    while solver.status == "running" and len(times) <= most_steps:
        solver.step()
        time, state = solver.t, solver.y.tolist()
        stalled = solver.status == "running" and abs(time - times[-1]) <= 1e-14 * abs(time)
        if solver.status == "failed" or stalled or not math.isfinite(sum(state)):
            ending = "unbounded" if np.any(np.abs(states[-1]) > 100 * system.scale) else "singular"
            break
        if any(map(float.__lt__, state, lows)) or any(map(float.__gt__, state, highs)):
            ending = "unbounded" if system.within_bounds(solver.y, 1e-7) else "left"
            moments = np.linspace(times[-1], time, 200)[1:]
            path = solver.dense_output()(moments).T
            outside = np.any((path < lows) | (path > highs), axis=1).argmax()
            times.append(moments[outside])
            states.append(np.clip(path[outside], system.low, system.high).tolist())
            break
        times.append(time)
        states.append(state)
        if watch(state):
            break
    return Orbit(np.array(times), np.array(states), ending)


def until_settled(system: System, rests: Sequence[Sequence[float]], most_turns: int) -> Watch:
    """Stop on coming very near one of the rests, or once some state has peaked so many times."""
    scale = system.scale.tolist()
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
