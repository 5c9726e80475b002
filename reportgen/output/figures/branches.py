"""Samples the branches of a bifurcation diagram from their formulas, and splits them by stability."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.numerics.arrays import Array, sample, stretches
from reportgen.numerics.companion import real_roots
from reportgen.numerics.ode import Ode, typical_sizes
from reportgen.output.figures.specs import BranchFormula, Diagram, Traced

_GRID, _PARTS, _ROUNDS, _MOST_SAMPLES = 240, 8, 7, 4000
_LONGEST_STEP = 0.01  # between samples, as a share of a state's size


@dataclass(frozen=True)
class Arc:
    """An arc is a connected part of a branch, over which the parameter increases."""

    label: str
    values: Array
    states: Array
    signs: Array  # of the largest real part of an eigenvalue

    def by_stability(self) -> Iterator[tuple[int, slice]]:
        for sign in (1, 0, -1):
            yield from ((sign, part) for part in stretches(self.signs == sign, 2))


def arcs_of(diagram: Diagram) -> list[Arc]:
    """Samples crowd wherever a branch is steep, ends or changes stability, so that no gap shows."""
    low, high = diagram.window
    values = [each.value for each in diagram.events if low < each.value < high]
    grid = np.union1d(np.linspace(low, high, _GRID), values)
    dimension = len(diagram.flow.equations)
    medians = []
    for curve in diagram.curves:
        for sheet in _points(diagram, curve, grid):
            if len(real := sheet[np.isfinite(sheet).all(axis=1)]):
                medians.append(np.median(np.abs(real), axis=0).tolist())
    ode = Ode(diagram.flow, typical_sizes(medians, dimension), diagram.parameter)
    arcs = [arc for curve in diagram.curves for arc in _arcs(diagram, ode, curve, grid)]
    return arcs + [arc for each in diagram.traced for arc in _between_folds(each)]


def _between_folds(branch: Traced) -> Iterator[Arc]:
    rows, signs = np.array(branch.rows), np.array(branch.signs)
    for direction in (1, -1):
        for run in stretches(direction * np.diff(rows[:, -1]) > 0):
            part = np.arange(run.start, run.stop + 1)[::direction]
            # Each change of stability is given a point on both its sides, so that no gap shows.
            changes = np.flatnonzero(np.diff(signs[part])) + 1
            doubled = rows[np.insert(part, changes, part[changes])]
            own = np.insert(signs[part], changes, signs[part][changes - 1])
            yield Arc(branch.label, doubled[:, -1], doubled[:, :-1], own)


def _arcs(diagram: Diagram, ode: Ode, curve: BranchFormula, values: Array) -> Iterator[Arc]:
    rows = _classified(diagram, ode, curve, values)
    for remaining in range(_ROUNDS, -1, -1):
        states, signs = rows[..., :-1], rows[..., -1]
        steps = (np.abs(np.diff(states, axis=1)) / (ode.scale + np.abs(states[:, 1:]))).max(axis=2)
        changes = np.diff(np.nan_to_num(signs, nan=2), axis=1) != 0
        # Far out on the way to a pole, nothing is drawn.
        steep = (steps > _LONGEST_STEP) & (np.abs(states[:, 1:]) < 100 * ode.scale).all(axis=2)
        rough = np.flatnonzero(np.any(changes | steep, axis=0))
        if not remaining or len(rough) == 0 or len(values) + _PARTS * len(rough) > _MOST_SAMPLES:
            break
        added = np.linspace(values[rough], values[rough + 1], _PARTS + 1)[1:-1].ravel()
        values, order = np.unique(np.append(values, added), return_index=True)
        rows = np.concatenate([rows, _classified(diagram, ode, curve, added)], axis=1)[:, order]
    # What refinement has not made a short step is a jump: across a pole, or to another root.
    for sheet, sheet_signs, sheet_steps in zip(states, signs, steps, strict=True):
        for run in stretches(sheet_steps <= 1.5 * _LONGEST_STEP):
            part = slice(run.start, run.stop + 1)
            if np.ptp(values[part]) > 1e-6 * np.ptp(values):
                yield Arc(curve.label, values[part], sheet[part], sheet_signs[part])


def _classified(diagram: Diagram, ode: Ode, curve: BranchFormula, values: Array) -> Array:
    """Append to each point its sign, or give nan where it is no equilibrium within bounds."""
    points = _points(diagram, curve, values)
    rows = np.full((*points.shape[:2], points.shape[2] + 1), np.nan)
    inside = ode.within_bounds(points, 1e-10)
    states = np.clip(points[inside], ode.low, ode.high)
    at = np.broadcast_to(values, inside.shape)[inside]
    derivatives = np.nan_to_num(ode.derivatives(states, at), posinf=0, neginf=0)
    sizes = np.column_stack([np.abs(states) + 1e-3 * ode.scale, np.abs(at) + np.ptp(diagram.window)])
    allowed = 1e-6 * np.einsum("pij,pj->pi", np.abs(derivatives), sizes)
    vanishes = np.all(np.abs(ode.rates(states, at)) <= allowed, axis=1)
    rates = np.linalg.eigvals(derivatives[..., :-1])
    leading = rates.real.max(axis=1)
    signs = np.sign(leading) * (np.abs(leading) > 1e-12 * np.abs(rates).max(axis=1))
    rows[inside] = np.where(vanishes[:, None], np.column_stack([states, signs]), np.nan)
    return rows


def _points(diagram: Diagram, curve: BranchFormula, values: Array) -> Array:
    """The result is indexed by sheet (a choice of roots), value of the parameter and state."""
    known = {diagram.parameter: values[None]}
    for symbol, trees in curve.roots:
        roots = real_roots(np.stack([sample(tree, known, diagram.flow.values) for tree in trees], axis=-1))
        known = {name: np.repeat(each, roots.shape[-1], axis=0) for name, each in known.items()}
        known[symbol] = roots.swapaxes(1, 2).reshape(-1, len(values))
    return np.stack([sample(tree, known, diagram.flow.values) for tree in curve.point], axis=-1)
