"""A figure is a page with panels and a legend. Lengths on it are in points."""

import logging
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import IdentityTransform

from reportgen.numerics.arrays import Array, stretches
from reportgen.output.figures import style
from reportgen.output.figures.arrows import arrowheads
from reportgen.output.figures.clearance import in_window
from reportgen.output.figures.field import Position, Window
from reportgen.output.figures.labels import Room, evenly, main_pieces, shared_names

# Embedding Computer Modern draws complaints about the dates in its files.
logging.getLogger("fontTools").setLevel(logging.ERROR)

_POINTS = IdentityTransform()  # a PDF is drawn at 72 dots to the inch
_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
_MARKER_RADIUS = 4.3
#: A layer has the curves of one kind: their name, their look, the curves, and the length of their arrows.
Layer = tuple[str, style.Style, list[Array], float]


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.figure = Figure(figsize=(width / 72, height / 72), dpi=72)

    def line(self, points: Sequence[Sequence[float]] | Array, look: style.Style) -> None:
        self.figure.add_artist(Line2D(*np.transpose(points), transform=_POINTS, **look))

    def text(self, x: float, y: float, text: str, **look: Any) -> None:
        self.figure.text(x, y, text, transform=_POINTS, **look)

    def legend(self, entries: style.Legend, middle: float, top: float, room: Position, columns: int) -> None:
        """Set the entries in at most so many columns, in type that shrinks only if the room requires it."""
        if not entries:
            return
        layouts = []
        for count in range(columns, 0, -1):
            rows = math.ceil(len(entries) / count)
            table = [entries[start : start + rows] for start in range(0, len(entries), rows)]
            ems = [max(text_size(name)[0] for name, _ in column) / style.FONT_SIZE + 3.3 for column in table]
            layouts.append((min(7.5, room[0] / sum(ems), room[1] / (1.25 * rows)), table, ems))
        size, table, ems = max(layouts, key=lambda layout: round(layout[0] - 0.1))
        width = sum(ems) * size
        left = min(middle - width / 2, self.width - width) + 0.5 * size
        for column, column_ems in zip(table, ems, strict=True):
            for row, (name, look) in enumerate(column):
                y = top - (row + 0.6) * 1.25 * size
                shares = [0.9] if look.get("linestyle") == "none" else [0, 0.9, 1.8]
                self.line([(left + share * size, y) for share in shares], look)
                self.text(left + 2.3 * size, y - 0.28 * size, name, size=size)
            left += column_ems * size

    def save(self, path: Path) -> float:
        """Write the PDF, and return its width in centimetres."""
        metadata = dict.fromkeys(("CreationDate", "Creator", "Producer"))
        FigureCanvasPdf(self.figure).print_pdf(path, metadata=metadata)  # type: ignore[no-untyped-call]
        return round(self.width / style.POINTS_PER_CM, 2)


class Panel:
    """A panel is a rectangle on a canvas. Its curves are in coordinates that make it the unit square."""

    def __init__(
        self, canvas: Canvas, corner: Position, size: Position, window: Window = ((0, 1), (0, 1))
    ) -> None:
        self.corner, self.size = np.array(corner), np.array(size)
        self._lowest, self._highest = np.array([proper(*each) for each in window]).T
        width, height = canvas.figure.bbox.size
        shares = corner[0] / width, corner[1] / height, size[0] / width, size[1] / height
        self.axes = canvas.figure.add_axes(shares)
        self.axes.set_xlim(self._lowest[0], self._highest[0])
        self.axes.set_ylim(self._lowest[1], self._highest[1])
        self._taken: list[Position] = []
        self._markers: list[Array] = []

    def name_axes(self, across: str, up: str) -> None:
        self.axes.set_xlabel(formula(across))
        self.axes.xaxis.set_label_coords(0.5, -13 / self.size[1])
        vertical = formula(up)
        rotation = 90 if text_size(vertical)[0] > 10 else 0
        self.axes.set_ylabel(vertical, rotation=rotation, labelpad=7, ha="center", va="center")
        for axis, length in zip((self.axes.xaxis, self.axes.yaxis), self.size / (27, 15), strict=True):
            axis.set_major_locator(MaxNLocator(int(np.clip(length, 4, 6)), steps=[1, 2, 5, 10]))
            ticks = _QuickTicks()
            ticks.set_powerlimits((-3 if axis is self.axes.xaxis else -2, 4))
            axis.set_major_formatter(ticks)

    def hide_ticks_below(self, floor: float) -> None:
        ticks = self.axes.get_yticks()
        self.axes.set_yticks(ticks[(ticks >= max(floor, self._lowest[1])) & (ticks <= self._highest[1])])

    def unit(self, *coordinates: Array | float) -> Array:
        """Convert coordinates on the two axes to points of the unit square."""
        points = np.column_stack(np.broadcast_arrays(*coordinates))
        return np.asarray(np.clip((points - self._lowest) / (self._highest - self._lowest), -1e3, 1e3))

    def lines(self, curves: Iterable[Array], look: style.Style) -> None:
        gap = np.full((1, 2), np.nan)
        if parts := [part for curve in curves for part in (curve, gap)]:
            self.axes.add_line(Line2D(*np.vstack(parts).T, transform=self.axes.transAxes, **look))

    def mark(self, point: Array | Position, look: style.Style) -> bool:
        """Draw a marker whole, if its centre is in the panel."""
        at = np.array(point)
        if shown := bool(in_window(at, inset=-1e-9)):
            self.axes.add_line(Line2D(at[:1], at[1:], transform=self.axes.transAxes, clip_on=False, **look))
            self._markers.append(at * self.size)
            self._taken.append(tuple(at * self.size / self.size.max()))
        return shown

    def arrows(self, curves: list[Array], length: float, look: style.Style) -> list[Array]:
        """Draw arrows along the curves, clear of earlier arrows and markers, and return their outlines."""
        squeeze = self.size / self.size.max()
        heads = arrowheads([curve * squeeze for curve in curves], length / self.size.max(), self._taken)
        heads = [head / squeeze for head in heads]
        if heads:
            paint = {"facecolors": look["color"], "linewidths": 0, "zorder": look["zorder"]}
            polygons = PolyCollection(heads, transform=self.axes.transAxes, **paint)
            self.axes.add_collection(polygons, autolim=False)
        return heads

    def layers(self, layers: Sequence[Layer]) -> list[Array]:
        """Draw the layers, and return the outlines of their arrows. The last has first choice of places."""
        heads = []
        for _, look, curves, arrow in reversed(layers):
            self.lines(curves, look)
            heads += self.arrows(curves, arrow, look) if arrow else []
        return heads

    def room(self, ink: Iterable[Array], ink_cost: float = 1) -> Room:
        """Return the room for labels, which keep off these curves and the markers drawn so far."""
        room = Room(self.size, [part for curve in ink for part in self._visible(curve)], ink_cost)
        for centre in self._markers:
            room.reserve(centre, np.full(2, 1.3 * _MARKER_RADIUS), berth=0)
        return room

    def write(self, centre: Array, text: str, **look: Any) -> None:
        """The centre is in points from the panel's corner."""
        x, y = centre / self.size
        self.axes.text(x, y, text, transform=self.axes.transAxes, ha="center", va="center", zorder=5, **look)

    def name_points(
        self, room: Room, named: Sequence[tuple[str, Array | Position]], backed: bool = True
    ) -> None:
        """Points that coincide on paper share a label."""
        shown = [(text, np.array(point)) for text, point in named]
        places = [(text, (at * self.size)[None]) for text, at in shown if in_window(at, inset=-1e-9)]
        for text, anchors, rivals in shared_names(places):
            self._name(room, text, anchors, _MARKER_RADIUS, rivals, bbox=_BACKING if backed else None)

    def name_curves(
        self, room: Room, named: Mapping[str, list[Array]], others: Sequence[Array] = (), backed: bool = True
    ) -> None:
        """Name each connected piece, preferably beside a stretch that is its own."""
        traces = [
            (text, piece) for text, curves in named.items() for piece in main_pieces(self._trace(curves))
        ]
        unnamed, backing = self._trace(others), _BACKING if backed else None
        for text, trace, rivals in shared_names(traces):
            anchors = trace[:: len(trace) // 40 + 1]
            self._name(room, text, anchors, 3, np.vstack([rivals, unnamed]), bbox=backing)

    def _name(self, room: Room, text: str, anchors: Array, gap: float, rivals: Array, **look: Any) -> None:
        """A label that has to stand far off, or nearer to a rival, gets a pointer."""
        size = np.array(text_size(text))
        off_centre = np.abs((anchors - np.median(anchors, axis=0)) / self.size).max(axis=1)
        centre, anchor = room.beside(anchors, size, gap, rivals, 0.5 * off_centre)
        self.write(centre, text, **look)
        edge = np.clip(anchor, centre - size / 2 - 1, centre + size / 2 + 1)
        to_rival = np.linalg.norm(rivals - centre, axis=1).min(initial=np.inf)
        if math.dist(edge, anchor) > (4.5 if to_rival < math.dist(centre, anchor) - 2 else 9.5):
            self.lines([np.array([anchor, edge]) / self.size], style.RULE | {"zorder": 4})

    def _trace(self, curves: Iterable[Array]) -> Array:
        points = [evenly(part, 2) for curve in curves for part in self._visible(curve)]
        trace = np.vstack([np.empty((0, 2)), *points])
        return np.asarray(trace[in_window(trace / self.size, inset=-1e-6)])

    def _visible(self, curve: Array) -> list[Array]:
        """List the stretches inside the panel, in points, each with the steps that lead in and out."""
        parts = stretches(in_window(curve, inset=-1e-6))
        return [np.nan_to_num(curve[max(part.start - 1, 0) : part.stop + 1]) * self.size for part in parts]


class _QuickTicks(ScalarFormatter):
    """Mathtext is slow, and the text font lacks only the minus sign."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return re.sub(r"^\$\\mathdefault\{([\d.]+)\}\$$", r"\1", super().__call__(x, pos))


def proper(low: float, high: float) -> tuple[float, float]:
    """Make an interval fit for an axis: finite, increasing, and longer than rounding."""
    ends = [float(end) for end in (low, high) if abs(end) < 1e300] or [0.0, 1.0]
    low, high = min(ends), max(ends)
    if high - low > 1e-10 * max(abs(low), abs(high), 1e-200):
        return low, high
    half = abs(low) / 2 if abs(low) > 1e-200 else 0.5
    return low - half, high + half


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    low, high = proper(low, high)
    return low - share * (high - low), high + share * (high - low)


def formula(label: str) -> str:
    """Mark a label as mathematics, or strip its markup if mathtext cannot set it."""
    text = f"${label}$" if label else ""
    try:
        text_size(text)
    except ValueError:
        return plain(label)
    return text


def plain(label: str) -> str:
    return re.sub(r"[\\{}$_^]", "", label)


@cache
def text_size(text: str) -> Position:
    font = FontProperties(size=style.FONT_SIZE)
    width, height, _ = text_to_path.get_text_width_height_descent(text, font, ismath="$" in text)
    return width, height
