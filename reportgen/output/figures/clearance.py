"""Measures how far each place in the window is from what has been drawn."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.ndimage import distance_transform_edt

from reportgen.numerics.arrays import Array
from reportgen.output.figures.field import Curve, Position

_CELLS = 150


class Clearance:
    def __init__(self, curves: Iterable[Curve]) -> None:
        self._blank = np.ones((_CELLS + 1, _CELLS + 1), dtype=bool)
        self._distances = np.full(self._blank.shape, math.inf)
        self.add(curves)

    def add(self, curves: Iterable[Curve]) -> None:
        for curve in curves:
            self._blank[self._cells(curve[in_window(curve)])] = False
        if not self._blank.all():
            self._distances = distance_transform_edt(self._blank) / _CELLS

    def at(self, point: Position) -> float:
        u, v = point
        if not (0 <= u <= 1 and 0 <= v <= 1):
            return math.inf
        return float(self._distances[round(u * _CELLS), round(v * _CELLS)])

    def at_each(self, points: Array) -> Array:
        return np.asarray(self._distances[self._cells(np.clip(points, 0, 1))])

    @staticmethod
    def _cells(points: Array) -> tuple[np.ndarray, ...]:
        return tuple(np.moveaxis(np.rint(points * _CELLS).astype(int), -1, 0))


def in_window(points: Array, inset: float = 0) -> np.ndarray:
    return np.asarray(np.all((points >= inset) & (points <= 1 - inset), axis=-1))
