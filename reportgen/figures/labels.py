"""Where labels go, so that they keep clear of each other and of the curves. Lengths are in points."""

from collections.abc import Iterable

import numpy as np
from scipy.spatial import KDTree

from reportgen.figures.evaluate import Array

_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False) + np.pi / 4
_HEADINGS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_FURTHER = np.array([0, 3, 8, 16])


def evenly(curve: Array, spacing: float) -> Array:
    """Points at equal distances along a polygonal line, ends included."""
    arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))
    places = np.linspace(0, arc[-1], min(round(arc[-1] / spacing), 20000) + 1)
    return np.column_stack([np.interp(places, arc, column) for column in curve.T])


class Room:
    """What is free in a rectangle with a corner at the origin."""

    def __init__(self, size: Array, ink: Iterable[Array]) -> None:
        self._size = size
        self._boxes: list[tuple[Array, Array]] = []
        inked = np.zeros(size.astype(int) + 2)
        for curve in ink:
            points = evenly(curve, 0.8)
            inked[tuple(points[np.all((points >= 0) & (points <= size), axis=1)].astype(int).T + 1)] = 1
        self._totals = inked.cumsum(axis=0).cumsum(axis=1)

    def reserve(self, centre: Array, size: Array) -> None:
        self._boxes.append((centre, size / 2 + 0.5))

    def crowding(self, centres: Array, size: Array) -> Array:
        """Zero for a free box, about 1 for one with a line through it, and more for worse."""
        half = size / 2
        limit = np.array(self._totals.shape) - 1
        (left, bottom), (right, top) = (
            np.clip(np.rint(centres + side * (half + 1)), 0, limit).astype(int).T for side in (-1, 1)
        )
        totals = self._totals
        inked = totals[right, top] - totals[left, top] - totals[right, bottom] + totals[left, bottom]
        outside = np.any(np.abs(centres - self._size / 2) + half > self._size / 2 - 1.5, axis=1)
        gaps = ((np.abs(centres - at) - half - extent).max(axis=1) for at, extent in self._boxes)
        # Labels that nearly touch read as one.
        collisions = sum(np.where(gap < 0, 1, np.maximum(0, 0.05 - 0.006 * gap)) for gap in gaps)
        return np.asarray(0.4 * (inked > 0) + np.minimum(inked / 20, 1.2) + 5 * outside + 10 * collisions)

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
    """Positions for a sorted row of labels, as near to the centres as they can be without overlap."""
    packed = np.cumsum(widths) - widths / 2
    # Isotonic regression, by pooling adjacent violators.
    pools: list[list[float]] = []
    for wanted in centres - packed:
        pools.append([wanted])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = np.array([np.mean(pool) for pool in pools for _ in pool])
    return np.asarray(packed + np.clip(shifts, low, high - widths.sum()))
