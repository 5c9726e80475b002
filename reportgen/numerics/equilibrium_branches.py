"""Branches of equilibria as a parameter varies, and the places where their stability changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.model.statuses import BifurcationKind
from reportgen.numerics.arrays import Array, Mask
from reportgen.numerics.flow import Flow, Interval
from reportgen.numerics.newton import newton
from reportgen.numerics.ode import Ode, typical_sizes
from reportgen.numerics.pseudo_arclength import pseudo_arclength

#: Steps are measured in the typical size of each state, and in the width of the window.
_FIRST_STEP, _SHORTEST_STEP, _FARTHEST = 0.002, 1e-6, 30.0
_MOST_STEPS, _CORRECTIONS, _BISECTIONS = 550, 6, 36
#: The aim for one minus the cosine of the angle through which a step turns.
_BEND = 0.002


@dataclass(frozen=True)
class StabilityChange:
    """Eigenvalues cross the imaginary axis, at a fold, another zero eigenvalue or an imaginary pair."""

    kind: BifurcationKind
    value: float
    point: tuple[float, ...]


@dataclass(frozen=True)
class EquilibriumBranch:
    """A branch passes through one seed. Each row has the states and then the parameter."""

    seed: int
    rows: Array
    unstable: list[int]  # for each row, the number of eigenvalues to the right of the axis
    changes: list[StabilityChange]


@np.errstate(all="ignore")
def branches_through(
    flow: Flow, parameter: str, window: Interval, seeds: Sequence[Sequence[float]], step: float = 0.01
) -> list[EquilibriumBranch]:
    """Follow each seed, an equilibrium with its value of the parameter, within the window and the ranges.

    A seed that lies on an earlier branch gives none of its own. Two changes within a step may be missed.

    >>> from reportgen.model.language.parse import parse
    >>> (branch,) = branches_through(Flow({"x": parse("p - 1 - x^2")}, {}, ((-9, 9),)), "p", (0, 3), [(1, 2)])
    >>> [(each.kind, round(each.value, 9)) for each in branch.changes]
    [('fold', 1.0)]
    """
    ode = Ode(flow, typical_sizes([seed[:-1] for seed in seeds], len(flow.states)), parameter)
    found: list[EquilibriumBranch] = []
    for index, seed in enumerate(seeds):
        curve = _Equilibria(ode, window, np.append((np.array(seed[:-1]) != 0) | (ode.low != 0), True), step)
        if not any(np.abs((each.rows - seed) / curve.units).max(axis=1).min() < step for each in found):
            path = curve.path(np.array(seed) / curve.units)
            counts = [curve.unstable(each) for each in path]
            found.append(EquilibriumBranch(index, path * curve.units, counts, [*curve.changes(path, counts)]))
    return found


class _Equilibria:
    """A point is the states and then the parameter, in `units`. A state that is not `moving` stays zero."""

    def __init__(self, ode: Ode, window: Interval, moving: Mask, step: float) -> None:
        self._ode, self._window, self._moving, self._step = ode, window, moving, step
        self.units = np.append(ode.scale, window[1] - window[0])

    def weights(self) -> Array:
        return np.ones(len(self.units))

    def corrected(self, guess: Array, normal: Array, step: float) -> tuple[Array, float] | None:
        if (point := self._solved(guess, normal)) is None or not self._inside(point):
            return None
        self._heading = self._tangent(point, normal)
        return point, float(abs(1 - self._heading @ normal)) / _BEND

    def accept(self, before: Array, point: Array) -> tuple[Array, Array, float]:
        return point, self._heading, self._step * max(1, np.abs(point[:-1]).max())

    def path(self, start: Array) -> Array:
        """Go one way from the start and then the other, until the two ends meet if the branch is closed."""
        path, tangent = [start], self._tangent(start, np.zeros(len(start)))
        for heading in (-tangent, tangent):
            path.reverse()
            for point in pseudo_arclength(self, start, heading, _FIRST_STEP, _SHORTEST_STEP, _MOST_STEPS):
                if (path[-1] - path[0]) @ (point - path[0]) < 0:
                    return np.array([*path, path[0]])
                path.append(point)
        return np.array(path)

    def _linear(self, point: Array) -> tuple[Array, Array]:
        """Return the field and its derivatives in the moving coordinates, with rows of unit size."""
        at = point * self.units
        matrix = (self._ode.derivatives(at[:-1], at[-1]) * self.units)[:, self._moving]
        rows = np.abs(matrix).max(axis=1, initial=1e-300)
        return self._ode.rates(at[:-1], at[-1]) / rows, matrix / rows[:, None]

    def _tangent(self, point: Array, previous: Array) -> Array:
        matrix, tangent = self._linear(point)[1], np.zeros(len(point))
        tangent[self._moving] = np.linalg.svd(matrix).Vh[-1] if np.isfinite(matrix).all() else np.nan
        return -tangent if tangent @ previous < 0 else tangent

    def _solved(self, guess: Array, normal: Array) -> Array | None:
        residual = np.inf

        def step(points: Array) -> Array:
            nonlocal residual
            (rates, matrix), change = self._linear(points[0]), np.zeros_like(points)
            if not np.isfinite((residual := np.abs(rates).max()) + matrix.sum()):
                return change + np.nan
            bordered = np.vstack([matrix, normal[self._moving]])
            change[0, self._moving] = np.linalg.lstsq(bordered, np.append(-rates, 0))[0]
            return change

        (point,), (error,) = newton(step, guess[None], np.ones_like, 1e-9, _CORRECTIONS)
        # The equation of a state that is held at zero may have no solution.
        return point if error <= 1e-9 and residual < 1e-7 else None

    def _inside(self, point: Array) -> bool:
        at = point * self.units
        near = np.abs(point[:-1]).max() < _FARTHEST and self._window[0] <= at[-1] <= self._window[1]
        return bool(near and self._ode.within_bounds(at[:-1], 0))

    def _eigenvalues(self, point: Array) -> NDArray[Any]:
        at = point * self.units
        return np.linalg.eigvals(self._ode.jacobian(at[:-1], at[-1]))

    def unstable(self, point: Array) -> int:
        """Count the eigenvalues that are to the right of the axis by more than rounding."""
        values = self._eigenvalues(point)
        return int((values.real > 1e-12 * np.abs(values).max()).sum())

    def changes(self, path: Array, counts: Sequence[int]) -> Iterator[StabilityChange]:
        """Locate by bisection each place where the count changes."""
        for (before, after), (count, later) in zip(pairwise(path), pairwise(counts), strict=True):
            if count == later:
                continue
            chord = (after - before) / np.linalg.norm(after - before)
            turns = self._tangent(before, chord)[-1] * self._tangent(after, chord)[-1] < 0
            for _ in range(_BISECTIONS):
                if (middle := self._solved((before + after) / 2, chord)) is None:
                    break
                before, after = (middle, after) if self.unstable(middle) == count else (before, middle)
            kind = BifurcationKind.FOLD if turns else BifurcationKind.ZERO_EIGENVALUE
            if min(self._eigenvalues(before), key=lambda each: abs(each.real)).imag:
                kind = BifurcationKind.IMAGINARY_PAIR
            *states, value = (before * self.units).tolist()
            yield StabilityChange(kind, value, tuple(states))
