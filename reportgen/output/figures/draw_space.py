"""Draws a view of three states in space beside its three projections, at the width of the text."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from reportgen.numerics.arrays import Array, stretches
from reportgen.output.figures import style
from reportgen.output.figures.canvas import Canvas, Layer, Panel, formula, padded, proper, text_size
from reportgen.output.figures.clearance import in_window
from reportgen.output.figures.labels import evenly
from reportgen.output.figures.space import Scenery, scenery_of
from reportgen.output.figures.specs import Drawn, SpacePortrait

_HEIGHT = 238.0
_VIEW_CORNER, _VIEW_SIZE = (34.0, 30.0), (160.0, 196.0)
_SIDE = 80.0
_PROJECTIONS = {(0, 1): (236.0, 146.0), (0, 2): (236.0, 33.0), (1, 2): (352.0, 33.0)}
_ELEVATION = math.radians(22)
_AZIMUTHS = np.radians([32, 58, -32, -58])


def draw_space(portrait: SpacePortrait, path: Path) -> Drawn:
    scenery = scenery_of(portrait)
    states = list(portrait.flow.equations)
    framed = {axis: proper(*portrait.window[s]) for axis, s in enumerate(states) if s in portrait.window}
    window = [framed.get(axis) or padded(*scenery.box[axis]) for axis in scenery.axes]
    labels = [portrait.flow.labels[axis] for axis in scenery.axes]
    lowest, highest = np.transpose(window)

    def in_cube(points: Array) -> Array:
        return np.asarray((points[:, scenery.axes] - lowest) / (highest - lowest))

    canvas = Canvas(style.FULL_WIDTH, _HEIGHT)
    view = Panel(canvas, _VIEW_CORNER, _VIEW_SIZE)
    view.axes.set_axis_off()
    camera = _camera([in_cube(each) for each in [*(c.states for c in scenery.cycles), *scenery.orbits]])
    edges = _draw_box(canvas, view, camera, window, labels)
    legend = _draw_scenery(view, portrait, scenery, in_cube, camera, 1, edges)
    for (across, up), corner in _PROJECTIONS.items():
        panel = Panel(canvas, corner, (_SIDE, _SIDE), (window[across], window[up]))
        panel.name_axes(labels[across], labels[up])
        _draw_scenery(panel, portrait, scenery, in_cube, np.eye(4)[:, [across, up]], 0.75)
    canvas.legend(legend, 382, 222, (110, _SIDE), columns=1)
    return Drawn(cycles=tuple(each.cycle for each in scenery.cycles), width_cm=canvas.save(path))


def _project(camera: Array, points: Array) -> Array:
    """A camera is an affine map from the unit cube to the unit square, with its shift as the last row."""
    return np.asarray(np.einsum("pi,ij->pj", points, camera[:3]) + camera[3])


def _camera(curves: Sequence[Array]) -> Array:
    """Choose among a few parallel projections the one in which the curves cover the most paper."""
    points = np.vstack([np.zeros((1, 3)), *curves])
    points = points[in_window(points)]
    cameras = []
    for azimuth in _AZIMUTHS:
        cos, sin, tilt = math.cos(azimuth), math.sin(azimuth), math.sin(_ELEVATION)
        linear = np.array([[cos, -sin * tilt], [sin, cos * tilt], [0, math.cos(_ELEVATION)]])
        linear /= np.abs(linear).sum(axis=0)
        cameras.append(np.vstack([linear, -np.minimum(linear, 0).sum(axis=0)]))
    return max(
        cameras, key=lambda camera: len(np.unique((_project(camera, points) * 30).astype(int) @ (1, 31)))
    )


def _draw_box(
    canvas: Canvas, view: Panel, camera: Array, window: Sequence[tuple[float, float]], labels: Sequence[str]
) -> list[Array]:
    """Draw the floor and the two far walls, and return the three edges that bear the scales."""
    far = np.array([camera[0, 1] > 0, camera[1, 1] > 0, 0], dtype=float)
    square = np.array([[0, 0], [0, 1], [1, 1], [1, 0]], dtype=float)
    for axis in range(3):
        pane = _project(camera, np.insert(square, axis, far[axis], axis=1))
        view.axes.add_artist(Polygon(pane, transform=view.axes.transAxes, clip_on=False, **style.PANE))
    near, leftmost = np.array([1 - far[0], 1 - far[1], 0]), np.append(camera[:2, 0] < 0, 0).astype(float)
    edges = []
    for axis, corner in enumerate((near, near, leftmost)):
        low, high = window[axis]
        ticks = np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high))
        shares = (ticks - low) / (high - low)
        # Where two scales meet, only the second has a number.
        shown = (shares >= 0) & (shares <= 1) & ((axis > 0) | (np.abs(shares - near[0]) > 0.08))
        points = np.tile(corner, (shown.sum() + 2, 1))
        points[:, axis] = [0, 1, *shares[shown]]
        first, last, *places = view.corner + view.size * _project(camera, points)
        canvas.line(np.array([first, last]), style.RULE | {"color": "black"})
        edges.append(_project(camera, points[:2]))
        outward = (last - first)[::-1] * (1, -1) / math.dist(first, last)
        outward *= np.sign(outward @ (first - view.corner - view.size / 2))
        texts = [f"{tick + 0.0:.6g}" for tick in ticks[shown]]
        texts = [text if text.replace(".", "").isdigit() else formula(_power_of_ten(text)) for text in texts]
        depth = max((np.abs(outward) @ text_size(text) for text in texts), default=0)
        for text, place in zip(texts, places, strict=True):
            canvas.line(np.array([place, place + 2.5 * outward]), style.RULE | {"color": "black"})
            x, y = place + outward * (4 + np.abs(outward) @ text_size(text) / 2)
            canvas.text(x, y, text, ha="center", va="center_baseline", size=8)
        name = formula(labels[axis])
        x, y = (first + last) / 2 + outward * (depth + 11)
        turned = 90 if axis == 2 and text_size(name)[0] > 10 else 0
        canvas.text(max(x, 5), y, name, ha="center", va="center", rotation=turned)
        walls = [other for other in range(3) if other != axis]
        for share in shares[shown]:
            bend = np.tile(far, (3, 1))
            bend[:, axis] = share
            bend[[0, 2], walls] = 1 - far[walls]
            view.lines([_project(camera, bend)], {"color": "#dedede", "linewidth": 0.3, "zorder": 0.5})
    return edges


def _power_of_ten(number: str) -> str:
    mantissa, _, exponent = number.partition("e")
    return rf"{mantissa}{{\cdot}}10^{{{int(exponent)}}}" if exponent else number


def _draw_scenery(
    panel: Panel,
    portrait: SpacePortrait,
    scenery: Scenery,
    in_cube: Callable[[Array], Array],
    camera: Array,
    weight: float,
    edges: Sequence[Array] = (),
) -> style.Legend:
    """`weight` scales the lines and the markers; labels keep off the `edges`."""
    used, named = [], []
    for label, point, stability in portrait.equilibria:
        if in_window(inside := in_cube(np.array([point])), inset=-1e-9):
            named.append((formula(label), _project(camera, inside)[0]))
            used.append(style.STABILITIES[stability])
            look = used[-1][1]
            panel.mark(named[-1][1], look | {"markersize": weight * look["markersize"]})
    cycles = {key: [c.states for c in scenery.cycles if c.cycle.stable == key] for key in style.CYCLES}
    layers: list[Layer] = [
        *((*entry, cycles[key], 6.6) for key, entry in style.CYCLES.items()),
        ("chosen orbit", style.CHOSEN, scenery.chosen, 5),
        ("trajectory", style.SPACE_ORBIT, scenery.orbits, 4.6),
    ]
    legend, ink = [], list(edges)
    for name, look, paths, arrow in layers:
        inside_cube = [in_cube(each) for each in paths]
        parts = [each[part] for each in inside_cube for part in stretches(in_window(each, inset=-1e-9))]
        curves = [_project(camera, part) for part in parts if len(part) > 1]
        # Long orbits are drawn finer, or their turns would merge into a blot.
        length = sum(np.linalg.norm(np.diff(curve, axis=0), axis=1).sum() for curve in curves)
        fineness = 1 if name in dict(style.CYCLES.values()) else np.clip(15 / (length + 1), 0.55, 1)
        panel.lines(curves, look | {"linewidth": weight * fineness * look["linewidth"]})
        # A long orbit has arrows only on its first turns.
        panel.arrows([evenly(curve, 0.005)[:300] for curve in curves], weight * arrow, look)
        legend += [(name, look)] * bool(curves)
        ink += curves
    if edges:  # The projections are too small for names.
        panel.name_points(panel.room(ink), named)
    return legend + [
        (f"{name} equilibrium", look) for name, look in style.STABILITIES.values() if (name, look) in used
    ]
