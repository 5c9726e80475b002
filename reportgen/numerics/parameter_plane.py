"""The equilibria of one support throughout a plane of two parameters, by Newton's method on a grid.

Many starts are tried on a coarse grid. The grid is then halved again and again, and wherever neighbouring
cells differ, each starts from the equilibria of the others. It can miss a point, and a narrow region.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from reportgen.model.language.syntax import Node
from reportgen.numerics.arrays import Array, Mask, VectorFunction, holds
from reportgen.numerics.flow import Flow
from reportgen.numerics.newton import newton

Counts = NDArray[np.int64]
_HALVINGS, _STARTS, _FEW, _STEPS, _SWEEPS = 4, 24, 3, 40, 12
#: No more equilibria than this are kept in a cell.
_MOST = 5


@dataclass(frozen=True)
class GridTally:
    """Each cell has so many `stable` and `unstable` equilibria, with so many `growing` modes in all."""

    stable: Counts
    unstable: Counts
    growing: Counts


@np.errstate(all="ignore")
def tally_of(flow: Flow, admissible: Node, support: Sequence[str], axes: dict[str, Array]) -> GridTally:
    """Count the `admissible` equilibria at which just the states of the support are not zero.

    The `axes` have the values of the horizontal parameter and of the vertical one, a multiple of 16 of each.

    >>> from reportgen.model.language.parse import parse
    >>> flow = Flow({"x": parse("x*(a - x) - h")}, {}, ((0, np.inf),))
    >>> axes = {"a": np.linspace(1, 3, 32), "h": np.linspace(0.5, 2, 32)}
    >>> found = tally_of(flow, parse("x > 0"), ["x"], axes)
    >>> bool((found.stable == (axes["a"] ** 2 > 4 * axes["h"][:, None])).all())
    True
    """
    solver, (across, up) = _GridSolver(flow, admissible, support, list(axes)), axes.values()
    places = np.stack(np.meshgrid(across, up), axis=-1)
    for level in range(_HALVINGS, -1, -1):
        grid = places[2**level // 2 :: 2**level, 2**level // 2 :: 2**level]
        if level == _HALVINGS:
            cells = grid.reshape(-1, 2)
            points, modes = solver.solved(cells, solver.starts(len(cells), _STARTS))
            points, modes = points.reshape(*grid.shape[:2], _MOST, -1), modes.reshape(*grid.shape[:2], _MOST)
        else:
            points, modes = points.repeat(2, 0).repeat(2, 1), modes.repeat(2, 0).repeat(2, 1)
        changed = np.ones(grid.shape[:2], dtype=bool)
        for _ in range(_SWEEPS):
            before = _signature(modes)
            differs = ndimage.maximum_filter(before, 3) != ndimage.minimum_filter(before, 3)
            if not (active := differs & ndimage.maximum_filter(changed, 3)).any():
                break
            # A point that no neighbour has is often close to one that it has, as beside a fold.
            starts = [
                _around(points, active),
                solver.shaken(points[active]),
                solver.starts(active.sum(), _FEW),
            ]
            points[active], modes[active] = solver.solved(grid[active], np.hstack(starts))
            changed = _signature(modes) != before
    return GridTally((modes == 0).sum(axis=-1), (modes > 0).sum(axis=-1), np.maximum(modes, 0).sum(axis=-1))


def _signature(modes: Counts) -> Counts:
    """Return a number that differs between cells whose equilibria differ in number or in their modes."""
    return np.asarray(np.where(modes < 0, 0, 8 ** np.clip(modes, 0, 9)).sum(axis=-1))


def _around(points: Array, active: Mask) -> Array:
    """Gather the points of each active cell and of its four neighbours."""
    rows, columns = np.nonzero(active)
    steps, last = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0)), np.subtract(active.shape, 1)
    return np.hstack(
        [points[np.clip(rows + i, 0, last[0]), np.clip(columns + j, 0, last[1])] for i, j in steps]
    )


class _GridSolver:
    """It works on rows that have all the states, and then the two parameters."""

    def __init__(self, flow: Flow, admissible: Node, support: Sequence[str], parameters: list[str]) -> None:
        self._flow, self._admissible, self._names = flow, admissible, [*flow.states, *parameters]
        self._field = VectorFunction(flow.equations.values(), self._names, flow.values)
        self._own, self._random = [flow.states.index(each) for each in support], np.random.default_rng(0)

    def starts(self, cells: int, count: int) -> Array:
        """They are uniform in the logarithm, over two or six decades, and have any sign that is allowed."""
        random, shape = self._random, (cells, count, len(self._own))
        sizes = 10 ** (random.uniform(-1, 1, shape) * np.where(np.arange(count) % 2, 1, 3)[:, None])
        is_signed = [self._flow.bounds[each][0] < 0 for each in self._own]
        return np.asarray(sizes * np.where(is_signed, random.choice([-1, 1], shape), 1))

    def shaken(self, points: Array) -> Array:
        copies = points.repeat(_FEW, axis=1)
        return np.asarray(copies * np.exp(self._random.normal(0, 1.5, copies.shape)))

    def _step(self, rows: Array) -> Array:
        """Take Newton's step for the rates per head, in the logarithms, so that no state comes to zero."""
        own, steps = self._own, np.zeros(rows.shape)
        rates = self._field(rows)[:, own] / rows[:, own]
        slopes = self._field.jacobian(rows)[:, own][:, :, own] * rows[:, None, own] / rows[:, own, None]
        slopes -= rates[:, :, None] * np.eye(len(own))
        size = np.linalg.slogdet(np.nan_to_num(slopes))[1]
        regular = np.isfinite(size) & np.isfinite(slopes).all(axis=(1, 2))
        steps[~regular] = np.nan
        steps[np.ix_(regular, own)] = -np.linalg.solve(slopes[regular], rates[regular, :, None])[..., 0]
        return steps

    def solved(self, places: Array, starts: Array) -> tuple[Array, Counts]:
        """Return the distinct equilibria at each place, and the number of growing modes of each.

        The rest of the array is nan, with -1 modes.
        """
        cells, size = np.nonzero(np.isfinite(starts[..., 0]))[0], len(self._flow.states)
        rows = np.hstack([np.zeros((len(cells), size)), places[cells]])
        rows[:, self._own] = starts[np.isfinite(starts[..., 0])]

        def move(at: Array, steps: Array) -> Array:
            return np.asarray(at * np.exp(steps / np.abs(steps / 1.5).max(axis=1, keepdims=True, initial=1)))

        rows, errors = newton(self._step, rows, np.ones_like, 1e-9, _STEPS, move)
        stays = (np.delete(self._field(rows), self._own, axis=1) == 0).all(axis=1)
        named = dict(zip(self._names, rows.T, strict=True))
        found = (errors <= 1e-9) & stays & holds(self._admissible, named, self._flow.values)
        rows, cells = rows[found], cells[found]
        points = np.full((len(places), _MOST, len(self._own)), np.nan)
        modes = np.full((len(places), _MOST), -1)
        for slot in range(_MOST):
            chosen, first = np.unique(cells, return_index=True)
            points[chosen, slot] = rows[first][:, self._own]
            matrices = np.nan_to_num(self._field.jacobian(rows[first])[:, :, :size])
            values = np.linalg.eigvals(matrices)
            modes[chosen, slot] = (values.real > 1e-11 * np.abs(values).max(axis=1, keepdims=True)).sum(
                axis=1
            )
            is_other = (np.abs(rows[:, self._own] / points[cells, slot] - 1) > 1e-6).any(axis=1)
            rows, cells = rows[is_other], cells[is_other]
            if not len(rows):
                break
        return points, modes
