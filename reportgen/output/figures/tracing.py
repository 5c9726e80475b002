"""Branches of equilibria that have no formula, followed numerically by pseudo-arclength continuation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.specs import Flow, Traced
from reportgen.output.figures.system import System, typical_sizes

#: A label, a value of the parameter and an equilibrium there.
Seed = tuple[str, float, tuple[float, ...]]
#: Steps are measured in the typical size of each state, and in the width of the window.
_FIRST_STEP, _SHORTEST_STEP, _FARTHEST = 0.002, 1e-6, 30.0
_MOST_STEPS, _CORRECTIONS, _BISECTIONS = 500, 6, 36
_STRAIGHT = 0.98


@dataclass(frozen=True)
class Change:
    """Where eigenvalues cross the imaginary axis: a fold, a zero_eigenvalue or an imaginary_pair."""

    kind: str
    label: str
    value: float
    point: tuple[float, ...]


def traced(
    flow: Flow, parameter: str, window: tuple[float, float], seeds: Sequence[Seed], step: float = 0.01
) -> tuple[list[Traced], list[Change]]:
    """The branches through the seeds, within the window and the states' ranges."""
    sizes = typical_sizes([point for _, _, point in seeds], len(flow.labels))
    system, branches = System(flow, sizes, parameter), list[Traced]()
    changes: list[Change] = []
    paths: list[Array] = []
    for label, value, point in seeds:
        follower = _Follower(system, window, np.array([*point, 1.0]) != 0, step)
        start = np.array([*point, value]) / follower.units
        if any(np.abs(path - start).max(axis=1).min() < step for path in paths):
            continue
        with np.errstate(all="ignore"):
            paths.append(path := follower.path(start))
            counts = [follower.unstable(each) for each in path]
            changes += follower.changes(label, path, counts)
        rows = tuple(map(tuple, (path * follower.units).tolist()))
        branches += [Traced(label, rows, tuple(1 if each else -1 for each in counts))] * (len(rows) > 1)
    return branches, changes


class _Follower:
    """A point is the states and then the parameter, in `units`. A state that is not `moving` stays zero."""

    def __init__(self, system: System, window: tuple[float, float], moving: Array, step: float) -> None:
        self._system, self._window, self._step = system, window, step
        self.units = np.append(system.scale, window[1] - window[0])
        self._moving = moving | np.append(system.low != 0, True)

    def _slopes(self, point: Array) -> Array:
        *states, value = point * self.units
        return self._system.derivatives(np.array(states), value)

    def _linear(self, point: Array) -> tuple[Array, Array]:
        """The field and its derivatives in the moving coordinates, with rows of unit size."""
        *states, value = point * self.units
        matrix = (self._slopes(point) * self.units)[:, self._moving]
        rows = np.abs(matrix).max(axis=1, initial=1e-300)
        return self._system.rates(np.array(states), value) / rows, matrix / rows[:, None]

    def _tangent(self, point: Array, previous: Array | None = None) -> Array | None:
        matrix, tangent = self._linear(point)[1], np.zeros(len(point))
        if not np.isfinite(matrix).all():
            return None
        tangent[self._moving] = np.linalg.svd(matrix)[2][-1]
        return -tangent if previous is not None and tangent @ previous < 0 else tangent

    def _corrected(self, guess: Array, normal: Array) -> Array | None:
        """The point of the branch in the hyperplane through the guess."""
        point = guess.copy()
        for _ in range(_CORRECTIONS):
            rates, matrix = self._linear(point)
            if not (np.isfinite(matrix).all() and np.isfinite(rates).all()):
                return None
            bordered = np.vstack([matrix, normal[self._moving]])
            step = np.linalg.lstsq(bordered, np.append(-rates, 0))[0]
            point[self._moving] += step
            if max(np.abs(step).max(), np.abs(rates).max()) < 1e-9:
                return point
        return None

    def path(self, start: Array) -> Array:
        if (tangent := self._tangent(start)) is None:
            return start[None]
        forward = list(self._onward(start, tangent))
        backward = [] if forward and forward[-1] is start else list(self._onward(start, -tangent))
        return np.array([*reversed(backward), start, *forward])

    def _onward(self, start: Array, tangent: Array) -> Iterator[Array]:
        """It ends with the start itself if the branch closes up."""
        point, step, travelled = start, _FIRST_STEP, 0.0
        for _ in range(_MOST_STEPS):
            ahead = self._corrected(point + step * tangent, tangent)
            turned = None if ahead is None or not self._inside(ahead) else self._tangent(ahead, tangent)
            if ahead is None or turned is None or turned @ tangent < _STRAIGHT:
                if (step := step / 4) < _SHORTEST_STEP:
                    return
                continue
            point, tangent, travelled = ahead, turned, travelled + step
            yield point
            if travelled > 10 * self._step and np.linalg.norm(point - start) < step / 2:
                yield start
                return
            step = min(2 * step, self._step * max(1, np.abs(point[:-1]).max()))

    def _inside(self, point: Array) -> bool:
        *states, value = point * self.units
        near = np.abs(point[:-1]).max() < _FARTHEST and self._window[0] <= value <= self._window[1]
        return bool(near and self._system.within_bounds(np.array(states), 0))

    def _eigenvalues(self, point: Array) -> NDArray[Any]:
        return np.linalg.eigvals(np.nan_to_num(self._slopes(point)[:, :-1], posinf=0, neginf=0))

    def unstable(self, point: Array) -> int:
        """The number of eigenvalues to the right of the axis, beyond rounding."""
        values = self._eigenvalues(point)
        return int((values.real > 1e-12 * np.abs(values).max()).sum())

    def changes(self, label: str, path: Array, counts: Sequence[int]) -> Iterator[Change]:
        for (before, after), (count, later) in zip(pairwise(path), pairwise(counts), strict=True):
            if count == later:
                continue
            chord = (after - before) / np.linalg.norm(after - before)
            first, last = (self._tangent(each, chord) for each in (before, after))
            for _ in range(_BISECTIONS):
                if (middle := self._corrected((before + after) / 2, chord)) is None:
                    break
                before, after = (middle, after) if self.unstable(middle) == count else (before, middle)
            turns = first is not None and last is not None and first[-1] * last[-1] < 0
            critical = min(self._eigenvalues(before), key=lambda each: abs(each.real))
            kind = "imaginary_pair" if critical.imag else "fold" if turns else "zero_eigenvalue"
            *states, value = (before * self.units).tolist()
            yield Change(kind, label, value, tuple(states))
