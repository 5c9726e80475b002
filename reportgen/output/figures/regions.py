"""Finds the zones and borders of a regime map, in coordinates that make its window the unit square."""

from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from scipy import ndimage

from reportgen.numerics.arrays import Array, Mask, holds, stretches
from reportgen.output.figures.field import Field
from reportgen.output.figures.nullclines import nullclines
from reportgen.output.figures.specs import Border, LabelledFlow, Portrait, RegimeMap, Zone

_CELLS = 320
_FEWEST_CELLS = 10
# Off the middle of each cell, so that no line with simple coefficients runs through the samples.
ACROSS, UP = ((np.arange(_CELLS) + offset) / _CELLS for offset in (0.4871, 0.5213))


@dataclass(frozen=True)
class Area:
    cells: Mask  # by row and column
    outlines: list[Array]  # closed; holes run the other way round
    pieces: list[Array]  # the points of each connected piece, with their depths in it; the largest first


def cells_of(chart: RegimeMap, zone: Zone) -> Mask:
    return _holds(chart, zone, ACROSS[None, :], UP[:, None])


def area_of(cells: Mask) -> Area | None:
    """Return None for a zone that has no area in the window."""
    if cells.sum() < _FEWEST_CELLS:
        return None
    # A little blur turns the staircase of the cells into a slope.
    level = 0.75 * ndimage.gaussian_filter(cells.astype(float), 1, mode="nearest") + 0.25 * cells
    padded = np.pad(np.pad(level, 1, mode="edge"), 1)
    across, up = (np.concatenate([[-0.02, -0.01], each, [1.01, 1.02]]) for each in (ACROSS, UP))
    outlines = contour_generator(across, up, padded, line_type="Separate").lines(0.5)
    numbers, _ = ndimage.label(cells, np.ones((3, 3)))
    depths = ndimage.distance_transform_edt(np.pad(cells, 1))[1:-1, 1:-1] / _CELLS
    areas = np.bincount(numbers.ravel())[1:]
    pieces = []
    for index in np.argsort(-areas, kind="stable")[:6]:
        rows, columns = np.nonzero(numbers == index + 1)
        pieces.append(np.column_stack([ACROSS[columns], UP[rows], depths[rows, columns]]))
    return Area(cells, [np.asarray(each, dtype=float) for each in outlines], pieces)


def border_curves(chart: RegimeMap, border: Border) -> list[Array]:
    """The zeros are the nullclines of a field in the plane of the parameters."""
    equations = dict.fromkeys(chart.parameters, border.zero)
    plane = Portrait(LabelledFlow(equations, chart.values, chart.window, chart.labels))
    curves = []
    for coarse in nullclines(Field(plane, chart.window), border.zero):
        # Finer points let a border end close to where its condition does.
        places = np.linspace(0, len(coarse) - 1, 4 * len(coarse) - 3)
        curve = np.column_stack([np.interp(places, np.arange(len(coarse)), each) for each in coarse.T])
        curves += [curve[part] for part in stretches(_holds(chart, border, *curve.T))]
    return [curve for curve in curves if np.ptp(curve, axis=0).max() > 0.005]


def values_at(chart: RegimeMap, across: Array, up: Array) -> dict[str, Array]:
    axes = zip(chart.parameters, chart.window, (across, up), strict=True)
    return {name: low + (high - low) * at for name, (low, high), at in axes}


def _holds(chart: RegimeMap, part: Zone | Border, across: Array, up: Array) -> Mask:
    return holds(part.condition, values_at(chart, across, up), chart.values)
