"""Places labels so that they keep clear of each other and of the curves. Lengths are in points."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from reportgen.numerics.arrays import Array

_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False) + np.pi / 4
_HEADINGS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_FURTHER = np.array([0, 3, 8, 15, 24])


def evenly(curve: Array, spacing: float) -> Array:
    """Take points at equal distances along a polygonal line, ends included."""
    arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))
    places = np.linspace(0, arc[-1], min(round(arc[-1] / spacing), 20000) + 1)
    return np.column_stack([np.interp(places, arc, column) for column in curve.T])


def main_pieces(trace: Array) -> list[Array]:
    """Split points along curves into connected parts, and keep the largest and any others of some length."""
    if len(trace) == 0:
        return []
    tree = KDTree(trace)
    count, numbers = connected_components(tree.sparse_distance_matrix(tree, 4), directed=False)
    pieces = sorted((trace[numbers == index] for index in range(count)), key=len, reverse=True)
    return pieces[:1] + [piece for piece in pieces[1:4] if np.ptp(piece, axis=0).max() > 40]


def shared_names(named: Sequence[tuple[str, Array]]) -> Iterator[tuple[str, Array, Array]]:
    """Yield for each set of points, smallest first, its label, itself and the sets that it does not name.

    A set that lies wholly on others has their names too, and serves as their label if it covers most.
    """
    named = sorted(named, key=lambda each: len(each[1]))
    trees = [KDTree(points) for _, points in named]
    shares = np.array([[np.mean(tree.query(points)[0] < 1.6) for tree in trees] for _, points in named])
    lies_on = shares > 0.9
    for index, (_, points) in enumerate(named):
        texts = {text for (text, _), under in zip(named, lies_on[index], strict=True) if under and text}
        rivals = [each for (_, each), under in zip(named, lies_on[index], strict=True) if not under]
        if texts and not np.any((shares[index, :index] > 0.6) & lies_on[:index, index]):
            yield ", ".join(sorted(texts)), points, np.vstack([np.empty((0, 2)), *rivals])


class Room:
    """A room keeps track of what is still free in a rectangle with a corner at the origin."""

    def __init__(self, size: Array, ink: Iterable[Array], ink_cost: float = 1) -> None:
        self._size, self._ink_cost = size, ink_cost
        self._boxes: list[tuple[Array, Array, float]] = []
        inked = np.zeros(size.astype(int) + 2)
        for curve in ink:
            points = evenly(curve, 0.8)
            inked[tuple(points[np.all((points >= 0) & (points <= size), axis=1)].astype(int).T + 1)] = 1
        self._totals = inked.cumsum(axis=0).cumsum(axis=1)

    def reserve(self, centre: Array, size: Array, berth: float = 8) -> None:
        """Labels that nearly touch read as one, so others prefer to give the box a berth."""
        self._boxes.append((centre, size / 2 + 0.5, berth))

    def crowding(self, centres: Array, size: Array) -> Array:
        """Rate boxes: zero if free, about the cost of ink if a line runs through, and more for worse."""
        half = size / 2
        limit = np.array(self._totals.shape) - 1
        (left, bottom), (right, top) = (
            np.clip(np.rint(centres + side * (half + 1)), 0, limit).astype(int).T for side in (-1, 1)
        )
        totals = self._totals
        inked = totals[right, top] - totals[left, top] - totals[right, bottom] + totals[left, bottom]
        outside = np.any(np.abs(centres - self._size / 2) + half > self._size / 2 - 2.5, axis=1)
        collisions = np.zeros(len(centres))
        for at, extent, berth in self._boxes:
            gaps = (np.abs(centres - at) - half - extent).max(axis=1)
            collisions += np.where(gaps < 0, 1, 0.006 * np.maximum(0, berth - gaps))
        covered = self._ink_cost * (0.4 * (inked > 0) + np.minimum(inked / 20, 1.2))
        return np.asarray(covered + 8 * outside + 10 * collisions)

    def beside(
        self, anchors: Array, size: Array, gap: float, rivals: Array, costs: Array | float = 0.0
    ) -> tuple[Array, Array]:
        """Reserve the best place near any anchor; the rivals are what the label must not seem to name.

        Returns its centre and its anchor.
        """
        gaps = np.repeat(gap + _FURTHER, len(_HEADINGS))
        headings = np.tile(_HEADINGS, (len(_FURTHER), 1))
        offsets = headings * gaps[:, None] + np.clip(1.5 * headings, -1, 1) * size / 2
        places = (anchors[:, None] + offsets).reshape(-1, 2)
        total = (
            self.crowding(places, size).reshape(len(anchors), -1) + 0.05 * gaps + np.reshape(costs, (-1, 1))
        )
        if len(rivals):
            distances = KDTree(rivals).query(places)[0].reshape(total.shape)
            total += np.clip(2.5 * (1.8 - distances / np.linalg.norm(offsets, axis=1)), 0, 1)
        best = int(total.argmin())
        self.reserve(places[best], size)
        return places[best], anchors[best // len(offsets)]


def spread_out(centres: Array, widths: Array, low: float, high: float) -> Array:
    """Place a sorted row of labels as near to the centres as they can be without overlap."""
    packed = np.cumsum(widths) - widths / 2
    shifts = isotonic_regression(centres - packed).x
    return np.asarray(packed + np.clip(shifts, low, high - widths.sum()))
