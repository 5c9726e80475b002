"""Draw a phase portrait as a vector PDF, 7.5 cm wide."""

import logging
import math
import re
import warnings
from functools import cache
from pathlib import Path

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import IdentityTransform

from reportgen.figures import style
from reportgen.figures.clearance import Clearance, in_window
from reportgen.figures.field import Curve, Field, Position, Window
from reportgen.figures.nullclines import continuum, nullclines
from reportgen.figures.placement import arrowheads, label_centres
from reportgen.figures.portrait import Portrait
from reportgen.figures.separatrices import separatrices
from reportgen.figures.specs import Drawn, Spec
from reportgen.figures.trajectories import spread_trajectories, trajectory
from reportgen.figures.window import choose_window

# Embedding Computer Modern draws complaints about the dates in its files.
logging.getLogger("fontTools").setLevel(logging.ERROR)

Legend = list[tuple[str, style.Style]]


class _QuickTicks(ScalarFormatter):
    """Mathtext is slow, and the text font lacks only the minus sign."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return re.sub(r"^\$\\mathdefault\{([\d.]+)\}\$$", r"\1", super().__call__(x, pos))


def draw(spec: Spec, path: Path) -> Drawn:
    """Write the figure. Only planar portraits have content so far; the others are blank."""
    if isinstance(spec, Portrait):
        draw_portrait(spec, path)
    else:
        FigureCanvasPdf(Figure(figsize=(3, 2))).print_figure(path, metadata={"CreationDate": None})
    return Drawn()


def draw_portrait(portrait: Portrait, path: Path) -> None:
    """Write the figure. The same portrait always gives the same bytes."""
    # The integrator warns whenever an orbit ends at a pole, which is no news to the user.
    with warnings.catch_warnings(action="ignore"), matplotlib.style.context(["default", style.SETTINGS]):
        window, cycles = choose_window(portrait)
        field = Field(portrait, window)
        figure = Figure(figsize=(style.WIDTH / 72, style.HEIGHT / 72), dpi=72)
        axes = _frame(figure, window, portrait.labels)
        lines, ink = _draw_curves(axes, field, [np.array([*map(field.position, each)]) for each in cycles])
        _draw_legend(figure, lines + _draw_equilibria(axes, field, ink))
        metadata = dict.fromkeys(("CreationDate", "Creator", "Producer"))
        FigureCanvasPdf(figure).print_figure(path, format="pdf", metadata=metadata)


def _frame(figure: Figure, window: Window, labels: tuple[str, str]) -> Axes:
    left, bottom = style.LEFT / style.WIDTH, style.BOTTOM / style.HEIGHT
    axes = figure.add_axes((left, bottom, style.SIDE / style.WIDTH, style.SIDE / style.HEIGHT))
    axes.set(xlim=window[0], ylim=window[1], xlabel=_formula(labels[0]))
    vertical = _formula(labels[1])
    axes.set_ylabel(
        vertical, rotation=90 if _size(vertical)[0] > 10 else 0, labelpad=7, ha="center", va="center"
    )
    axes.xaxis.set_label_coords(0.5, -13 / style.SIDE)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_QuickTicks())
    return axes


def _draw_curves(axes: Axes, field: Field, cycles: list[Curve]) -> tuple[Legend, Clearance]:
    """Also returns where the lines and arrows are that a label should not cover."""
    portrait = field.portrait
    first, second = (nullclines(field, component) for component in portrait.equations.values())
    resting = continuum(field, first, second) if portrait.has_continuum else []
    stable, unstable = separatrices(field, cycles)
    chosen = [trajectory(field, field.position(start)) for start in portrait.starts]
    leading = [*stable, *unstable, *cycles, *chosen]
    others = spread_trajectories(field, [*leading, *(np.array([each]) for each in field.equilibria)])
    names = [f"{_formula(label)}-nullcline" for label in portrait.labels]
    layers = [  # name, curves, look, size of arrows
        (names[0], first, style.NULLCLINES[0], 0),
        (names[1], second, style.NULLCLINES[1], 0),
        ("trajectory", others, style.TRAJECTORY, 0.024),
        ("stable separatrix", stable, style.STABLE, 0.034),
        ("unstable separatrix", unstable, style.UNSTABLE, 0.034),
        ("limit cycle", cycles, style.CYCLE, 0.04),
        ("equilibria", resting, style.CONTINUUM, 0),
        ("chosen orbit", chosen, style.CHOSEN, 0.03),
    ]
    taken = list(field.equilibria)
    ink = [*first, *second, *resting, *leading]
    for _, curves, look, arrow in reversed(layers):
        for curve in curves:
            axes.add_line(Line2D(*curve.T, transform=axes.transAxes, **look))
        if arrow:
            heads = arrowheads(curves, arrow, taken)
            ink += heads
            paint = {"facecolors": look["color"], "linewidths": 0, "zorder": look["zorder"]}
            axes.add_collection(PolyCollection(heads, transform=axes.transAxes, **paint), autolim=False)
    for curve in chosen:
        axes.add_line(Line2D(*curve[:1].T, transform=axes.transAxes, **style.START))
    legend = [(name, look) for name, curves, look, _ in layers if any(in_window(c).any() for c in curves)]
    return legend, Clearance(ink)


def _draw_equilibria(axes: Axes, field: Field, ink: Clearance) -> Legend:
    shown = [
        (marker, point)
        for marker, point in zip(field.portrait.equilibria, field.equilibria, strict=True)
        if in_window(np.array(point), inset=-1e-9)
    ]
    used = []
    ring = ("non-hyperbolic", style.NON_HYPERBOLIC)
    for marker, (u, v) in shown:
        ringed = marker.hyperbolic is False and (marker.type == "saddle" or "stable" in marker.type)
        for entry in [style.EQUILIBRIA[marker.type], *[ring] * ringed]:
            axes.add_line(Line2D([u], [v], transform=axes.transAxes, clip_on=False, **entry[1]))
            used.append(entry)
    texts = [_formula(marker.label) for marker, _ in shown]
    sizes = [(width / style.SIDE, height / style.SIDE) for width, height in map(_size, texts)]
    backing = {"boxstyle": "round,pad=0.08", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
    for text, (u, v) in zip(texts, label_centres([point for _, point in shown], sizes, ink), strict=True):
        axes.text(u, v, text, transform=axes.transAxes, ha="center", va="center", bbox=backing, zorder=5)
    return [entry for entry in (*style.EQUILIBRIA.values(), ring) if entry in used]


def _draw_legend(figure: Figure, entries: Legend) -> None:
    """Three columns, in type that shrinks only if they would not fit."""
    if not entries:
        return
    rows = math.ceil(len(entries) / 3)
    columns = [entries[start : start + rows] for start in range(0, len(entries), rows)]
    ems = [max(_size(name)[0] for name, _ in column) / style.FONT_SIZE + 3.1 for column in columns]
    size = min(7.5, style.LEGEND_WIDTH / sum(ems), style.LEGEND_HEIGHT / (1.25 * rows))
    width = sum(ems) * size
    left = min(style.LEFT + (style.SIDE - width) / 2, style.WIDTH - width) + 0.4 * size
    points = IdentityTransform()  # a PDF is drawn at 72 dots to the inch
    for column, column_ems in zip(columns, ems, strict=True):
        for row, (name, look) in enumerate(column):
            middle = style.LEGEND_HEIGHT - (row + 0.6) * 1.25 * size
            ends = [left + 0.9 * size] if "marker" in look else [left, left + 1.8 * size]
            figure.add_artist(Line2D(ends, [middle] * len(ends), transform=points, **look))
            figure.text(left + 2.3 * size, middle - 0.28 * size, name, size=size, transform=points)
        left += column_ems * size


def _formula(label: str) -> str:
    """Text for matplotlib; a label that mathtext cannot set is shown without its markup."""
    text = f"${label}$" if label else ""
    try:
        _size(text)
    except ValueError:
        return re.sub(r"[\\{}$_^]", "", label)
    return text


@cache
def _size(text: str) -> Position:
    font = FontProperties(size=style.FONT_SIZE)
    width, height, _ = text_to_path.get_text_width_height_descent(text, font, ismath="$" in text)
    return width, height
