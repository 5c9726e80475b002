"""Chooses the start and the duration of a time series."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from reportgen.model.statuses import Stability
from reportgen.numerics.arrays import Array
from reportgen.numerics.lsoda import Orbit, integrate, until_settled
from reportgen.numerics.ode import Ode, typical_sizes
from reportgen.numerics.outcomes import OrbitEnding
from reportgen.output.figures.specs import Rest, TimeSeries

_MOST_TURNS, _FEWEST_TURNS = 24, 6
_SETTLED = 0.01  # as a share of a state's range
_NEARLY, _TAIL = 0.1, 6  # a share of the widest range, and a multiple of the time to come that near
_OFF_THE_CHART = 8  # in typical sizes
_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


def solution(series: TimeSeries) -> tuple[Orbit, float]:
    """Return the orbit to draw, and the end of the time axis."""
    points = [point for point, _ in series.equilibria] + ([series.start] if series.start else [])
    ode = Ode(series.flow, typical_sizes(points, len(series.flow.equations)))
    duration = series.duration if series.duration and 0 < series.duration < math.inf else None
    rests = [point for point, stability in series.equilibria if stability != Stability.UNSTABLE]
    starts = [series.start] if series.start else list(_starts(series, ode))
    tried = []
    for start in starts:
        if duration:
            tried.append(integrate(ode, start, 20000, duration))
        else:
            tried.append(integrate(ode, start, 6000, watch=until_settled(ode, rests, _MOST_TURNS)))
        if tried[-1].ending == OrbitEnding.STOPPED:
            break
    orbit = tried[-1 if tried[-1].ending == OrbitEnding.STOPPED else 0].smoothed(ode, 4)
    if orbit.ending == OrbitEnding.UNBOUNDED:
        orbit = _on_the_chart(orbit, ode.scale)
    if orbit.ending != OrbitEnding.STOPPED:
        return orbit, duration or 1.08 * orbit.times[-1] or 1.0
    if duration:
        return orbit, duration
    needed = _time_needed(orbit, ode.scale)
    ends = _ROUND * 10.0 ** math.floor(math.log10(needed))
    end = float(ends[ends >= needed][0])
    if end > orbit.times[-1]:
        rest = integrate(ode, orbit.states[-1].tolist(), 3000, end - orbit.times[-1]).smoothed(ode, 4)
        times = np.append(orbit.times, orbit.times[-1] + rest.times)
        return Orbit(times, np.vstack([orbit.states, rest.states]), rest.ending), end
    return orbit.between(0, int(np.searchsorted(orbit.times, end)) + 1), end


def tidy_near(ode: Ode, point: Array, share: float) -> tuple[float, ...]:
    """Choose a point of few digits, inside the bounds, about that share of each coordinate away."""
    point = np.clip(point, ode.low, ode.high)
    sizes = np.where(np.abs(point) > 1e-9 * ode.scale, np.abs(point), ode.scale / 2)
    # Unequal displacements keep off the lines of symmetry.
    pattern = np.resize([1, -0.8, 0.6, -1.1, 0.9], len(point))
    start = []
    for at, step, low, high in np.column_stack([point, share * sizes * pattern, ode.low, ode.high]).tolist():
        moved = next((each for each in (at + step, at - step) if low < each < high), (low + high) / 2)
        digits = -math.floor(math.log10(abs(step)))
        rounded = (round(moved, digits + more) for more in range(12))
        start.append(next((x for x in rounded if low < x < high and abs(x - moved) < abs(step) / 2), moved))
    return tuple(each + 0.0 for each in start)


def _starts(series: TimeSeries, ode: Ode) -> Iterator[tuple[float, ...]]:
    """Yield starts in order of preference. The later ones serve if the orbit of the first escapes."""

    def rank(equilibrium: Rest) -> int:
        point, stability = np.array(equilibrium[0]), equilibrium[1]
        interior = ode.within_bounds(point, -1e-9)
        if stability != Stability.UNSTABLE:
            return 1 if interior else 3
        rates = np.linalg.eigvals(ode.jacobian(point))
        # An even number of growing directions suggests a cycle; an odd number, a border between basins.
        return 4 if not interior else 2 if np.sum(rates.real > 0) % 2 else 0

    anywhere = (tuple(np.clip(0.0, ode.low, ode.high)), Stability.UNDECIDED)
    finite = [each for each in series.equilibria if np.isfinite(each[0]).all()]
    point, stability = min(finite, key=rank, default=anywhere)
    shares = [0.1] if stability == Stability.UNSTABLE else [0.5, 0.15, 0.04]
    for share, side in product(shares, (1, -1) if stability == Stability.UNSTABLE else (1,)):
        yield tidy_near(ode, np.array(point), side * share)


def _on_the_chart(orbit: Orbit, scale: Array) -> Orbit:
    """Cut an unbounded orbit where it would begin to flatten everything before."""
    size = np.abs(orbit.states).max(axis=1)
    limit = _OFF_THE_CHART * max(scale.max(), size[0])
    last = int(np.argmax(size > limit)) or len(size) - 1
    share = min((limit - size[last - 1]) / (size[last] - size[last - 1]), 1)
    times, states = orbit.times[: last + 1].copy(), orbit.states[: last + 1].copy()
    for column in (times, states):
        column[-1] = column[-2] + share * (column[-1] - column[-2])
    return Orbit(times, states, orbit.ending)


def _time_needed(orbit: Orbit, scale: Array) -> float:
    """Find the time by which the orbit is at rest, or has repeated itself a few times."""
    spread = np.ptp(orbit.states, axis=0)
    if np.all(spread <= 1e-9 * scale):
        return 10.0
    offsets = (orbit.states - orbit.states[-1]) / np.maximum(spread, 1e-6 * scale)

    def time_within(distances: Array, share: float) -> float:
        moving = np.flatnonzero(distances > share)
        return float(orbit.times[moving[-1] + 1] if len(moving) else orbit.times[-1])

    # A slow tail, as at a point that is not hyperbolic, must not flatten the part that can be seen.
    visible = np.abs(orbit.states - orbit.states[-1]).max(axis=1) / spread.max()
    at_rest = min(time_within(np.abs(offsets).max(axis=1), _SETTLED), _TAIL * time_within(visible, _NEARLY))
    signal = offsets[:, np.ptp(offsets[len(offsets) // 2 :], axis=0).argmax()]
    peaks = 1 + np.flatnonzero((signal[1:-1] > signal[:-2]) & (signal[1:-1] >= signal[2:]))
    if len(peaks) <= _FEWEST_TURNS or at_rest < orbit.times[peaks[-2]]:
        return float(1.15 * at_rest)
    unlike_last = np.flatnonzero(np.abs(signal[peaks] - signal[peaks[-1]]) > _SETTLED)
    turns = max(unlike_last.max(initial=0) + 4, _FEWEST_TURNS)
    return float(orbit.times[peaks[min(turns, len(peaks) - 1)]])
