"""Draws the Poincaré disc of a planar polynomial field, at half the width of the text."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from reportgen.numerics.cycles import limit_cycles
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.numerics.ode import Ode
from reportgen.output.figures import disc_curves, style
from reportgen.output.figures.canvas import Canvas, Layer, Panel, formula, text_size
from reportgen.output.figures.disc_curves import RADIUS
from reportgen.output.figures.draw_plane import draw_equilibria, skeleton
from reportgen.output.figures.field import Curve
from reportgen.output.figures.specs import Disc, Drawn
from reportgen.output.figures.sphere import DiscField, in_bounds, natural_length
from reportgen.output.figures.trajectories import spread_trajectories

_SIDE, _LEGEND = 210.0, (208.0, 30.0)
_OVERLAP = 110
_LEFT = (style.HALF_WIDTH - _SIDE) / 2


def draw_disc(disc: Disc, path: Path) -> Drawn:
    length = natural_length(disc)
    plane = Ode(replace(disc.portrait.flow, bounds=((-math.inf, math.inf),) * 2), [4 * length] * 2)
    cycles = limit_cycles(plane, [(each.point, each.type) for each in disc.portrait.equilibria])
    length = max([length, *(np.linalg.norm(each.states, axis=1).max() / 1.6 for each in cycles)])
    field = DiscField(disc, float(length))
    canvas = Canvas(style.HALF_WIDTH, _SIDE + _LEGEND[1])
    panel = Panel(canvas, (_LEFT, _LEGEND[1]), (_SIDE, _SIDE))
    panel.axes.set_axis_off()
    markers = _draw_markers(panel, disc, field)
    lines, ink = _draw_curves(panel, disc, field, cycles)
    _veil(panel, disc, field)
    room = panel.room(ink)
    for marker in disc.infinite:
        text, heading = formula(marker.label), np.array(marker.point)
        size = np.array(text_size(text))
        centre = _SIDE * (0.5 + RADIUS * heading) + 6 * heading + np.clip(1.5 * heading, -1, 1) * size / 2
        panel.write(centre, text)
        room.reserve(centre, size)
    texts = [formula(marker.label) for marker in disc.portrait.equilibria]
    panel.name_points(room, list(zip(texts, field.equilibria, strict=False)))
    _draw_axes(canvas, disc)
    canvas.legend(lines + markers, style.HALF_WIDTH / 2, _LEGEND[1], (_LEGEND[0], _LEGEND[1] - 1), columns=3)
    return Drawn(cycles=tuple(each.cycle for each in cycles), width_cm=canvas.save(path))


def _draw_markers(panel: Panel, disc: Disc, field: DiscField) -> style.Legend:
    """The markers of finite equilibria outside the bounds go under the veil."""
    faint = [each for each in disc.portrait.equilibria if not in_bounds(disc, each.point)]
    placed = list(zip((*disc.portrait.equilibria, *disc.infinite), field.equilibria, strict=True))
    legend = draw_equilibria(panel, [each for each in placed if each[0] not in faint])
    veiled = [each for each in placed if each[0] in faint]
    more = draw_equilibria(panel, veiled, zorder=style.VEIL["zorder"] - 0.05)
    return legend + [each for each in more if each not in legend]


def _draw_curves(
    panel: Panel, disc: Disc, field: DiscField, cycles: list[PeriodicOrbit]
) -> tuple[style.Legend, list[Curve]]:
    """Return the legend of the curves, and the lines and arrows that a label should not cover."""
    attracting, repelling = (
        [disc_curves.on_disc(field, each.states) for each in cycles if each.cycle.stable == stable]
        for stable in (True, False)
    )
    at_rest = disc_curves.resting(disc, field)
    ends = [*attracting, *repelling, *(curve for curves in at_rest.values() for curve in curves)]
    found = disc_curves.disc_separatrices(disc, field, ends)
    for direction, curve in disc_curves.grazing(field, at_rest):
        found[direction].append(curve)
    ink = [*ends, *found[-1], *found[1], disc_curves.arc(0, math.tau)]
    closed = disc_curves.rings(field, ink)
    points = [np.array([each]) for each in field.equilibria]
    others = spread_trajectories(field, [*ink, *closed, *points, disc_curves.beyond_equator()], _OVERLAP)
    layers: list[Layer] = [
        ("", style.TRAJECTORY, closed + others, 4),
        ("", style.EQUATOR, [] if disc.filled else disc_curves.equator(disc, field), 5.6),
        *skeleton(found[-1], found[1], attracting, repelling),
        *((*entry, at_rest[sign], 0) for sign, entry in style.RESTING.items()),
    ]
    ink += panel.layers(layers)
    return [(name, look) for name, look, curves, _ in layers if name and curves], ink


def _veil(panel: Panel, disc: Disc, field: DiscField) -> None:
    """Lay a veil over the part of the disc that is outside the ranges."""
    low, high = np.transpose(disc.portrait.flow.bounds)
    if np.isfinite([low, high]).any():
        grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 240)] * 2), axis=-1)
        states = field.in_plane(grid)
        sizes = np.hypot(field.length, np.hypot(*states.T).T)
        excess = np.maximum(low - states, states - high).max(axis=-1) / sizes
        depth = np.minimum(excess - 0.02, RADIUS - 0.003 - np.linalg.norm(grid - 0.5, axis=-1))
        panel.axes.contourf(grid[..., 0], grid[..., 1], depth, [0, 9], **style.VEIL)


def _draw_axes(canvas: Canvas, disc: Disc) -> None:
    """A small pair of axes in a corner says which state runs which way."""
    x, y = _LEFT + 5, _LEGEND[1] + 9
    canvas.line([(x, y + 13), (x, y), (x + 13, y)], style.RULE)
    for tip, shape in (((x + 13, y), ">"), ((x, y + 13), "^")):
        canvas.line([tip], style.RULE | {"marker": shape, "markersize": 1.6})
    canvas.text(x + 16, y - 2, formula(disc.portrait.flow.labels[0]), size=8)
    canvas.text(x - 3, y + 18, formula(disc.portrait.flow.labels[1]), size=8)
