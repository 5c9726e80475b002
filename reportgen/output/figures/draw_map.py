"""Draws a map of the regimes in the plane of two parameters."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import matplotlib.path
import numpy as np
from matplotlib.patches import PathPatch
from scipy.ndimage import maximum_filter

from reportgen.numerics.arrays import Array
from reportgen.output.figures import style
from reportgen.output.figures.canvas import Canvas, Panel, formula, plain, proper, text_size
from reportgen.output.figures.labels import Room, evenly, main_pieces
from reportgen.output.figures.regions import Area, area_of, border_curves
from reportgen.output.figures.specs import ChangeKind, Drawn, RegimeMap
from reportgen.output.figures.survey import numerical_borders, surveyed

_HEIGHT, _BOTTOM = 259.0, 47.0
_SIZE = 262.0, 200.0
_LEGEND_HEIGHT = 21.0
_LARGE_PIECE = 0.006  # of the window's area


def draw_map(chart: RegimeMap, path: Path) -> Drawn:
    chart = replace(chart, window=(proper(*chart.window[0]), proper(*chart.window[1])))
    canvas = Canvas(style.MAP_WIDTH, _HEIGHT)
    panel = Panel(canvas, (style.LEFT, _BOTTOM), _SIZE, chart.window)
    panel.name_axes(*chart.labels)
    found = surveyed(chart)
    zones = [(label, region) for label, cells in found.zones if (region := area_of(cells))]
    _shade(panel, [region for _, region in zones])

    used, exact = [], []
    named: dict[str, list[Array]] = {}
    thin: dict[str, list[Array]] = {}
    for border in chart.borders:
        if curves := border_curves(chart, border):
            used.append(style.BORDERS.get(border.kind, style.BORDERS[ChangeKind.OTHER]))
            panel.lines(curves, used[-1][1])
            exact += curves
            named.setdefault(formula(border.label), []).extend(curves)
            if border.regime:
                thin.setdefault(border.regime, []).extend(curves)
    for kind, curves in numerical_borders(found, exact).items():
        used.append(style.NUMERICAL_BORDERS[kind])
        panel.lines(curves, used[-1][1])
        named.setdefault("", []).extend(curves)
    spots = [(plain(spot.label), panel.unit(*spot.point)[0]) for spot in chart.spots]
    for _, point in spots:
        panel.mark(point, style.SPOT)

    room = panel.room(curve for curves in named.values() for curve in curves)
    panel.name_points(room, spots, backed=False)
    for label, curves in thin.items():
        _number_curves(panel, room, plain(label), curves)
    for label, region in sorted(zones, key=lambda zone: zone[1].cells.sum()):
        large = [piece for piece in region.pieces[1:] if len(piece) > _LARGE_PIECE * region.cells.size]
        for piece in [region.pieces[0], *large] if label else []:
            _name_piece(panel, room, plain(label), piece)
    panel.name_curves(room, named, backed=False)
    legend = [
        entry for entry in (*style.BORDERS.values(), *style.NUMERICAL_BORDERS.values()) if entry in used
    ]
    canvas.legend(legend, style.LEFT + _SIZE[0] / 2, _LEGEND_HEIGHT, (style.MAP_WIDTH - 8, _LEGEND_HEIGHT), 4)
    labels = (*(label for label, _ in zones), *thin)
    return Drawn(zones=labels, findings=found.findings, width_cm=canvas.save(path))


def _shade(panel: Panel, regions: Sequence[Area]) -> None:
    """Fill each area with the least used shade that no neighbour has."""
    chosen: list[str] = []
    for region in regions:
        near = maximum_filter(region.cells, 7)
        beside = [shade for shade, other in zip(chosen, regions, strict=False) if (near & other.cells).any()]
        chosen.append(min(style.SHADES, key=lambda shade: (shade in beside, chosen.count(shade))))
        paths = (matplotlib.path.Path(each, closed=True) for each in region.outlines)
        outline = matplotlib.path.Path.make_compound_path(*paths)
        look = {"facecolor": chosen[-1], "linewidth": 0, "zorder": 0}
        panel.axes.add_artist(PathPatch(outline, transform=panel.axes.transAxes, **look))


def _name_piece(panel: Panel, room: Room, text: str, piece: Array) -> None:
    """Put the label at the piece's deepest free point, or beside it with a pointer if it is too narrow."""
    size = np.maximum(np.add(text_size(text), 4), 12)
    piece = piece[piece[:, 2] >= 0.6 * piece[:, 2].max()]
    piece = piece[:: len(piece) // 400 + 1]
    places, depths = piece[:, :2] * panel.size, piece[:, 2] * panel.size.min()
    off_centre = np.linalg.norm(places - places.mean(axis=0), axis=1)
    crowding = room.crowding(places, size)
    best = np.argmin(20 * crowding - depths + 0.05 * off_centre)
    if crowding[best] < 0.7 and depths[best] > 0.4 * size[1]:
        centre = places[best]
        room.reserve(centre, size)
    else:
        centre, anchor = room.beside(places, size, 8, np.empty((0, 2)), 0.002 * off_centre - 0.1 * depths)
        pointer = np.array([anchor, centre]) / panel.size
        panel.lines([pointer], style.RULE | {"marker": "o", "markersize": 1.1, "zorder": 4})
        room.reserve((anchor + centre) / 2, np.abs(anchor - centre))
    _write_number(panel, centre, text)


def _number_curves(panel: Panel, room: Room, text: str, curves: Sequence[Array]) -> None:
    """A regime without area has its number on each of its pieces, near the middle."""
    size = np.maximum(np.add(text_size(text), 4), 12)
    for piece in main_pieces(np.vstack([evenly(curve * panel.size, 2) for curve in curves])):
        off_centre = np.linalg.norm(piece - piece.mean(axis=0), axis=1)
        centre = piece[np.argmin(room.crowding(piece, size) + 0.02 * off_centre)]
        room.reserve(centre, size)
        _write_number(panel, centre, text)


def _write_number(panel: Panel, centre: Array, text: str) -> None:
    shape = "circle,pad=0.2" if len(text) < 3 else "round,pad=0.25"
    panel.write(centre, text, bbox={"boxstyle": shape, "facecolor": "white", "linewidth": 0.4}, size=8)
