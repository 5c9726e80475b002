"""Draws a bifurcation diagram, at the width of the text."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from reportgen.numerics.arrays import Array, stretches
from reportgen.numerics.cycle_families import Envelope, FamilyEnding, envelopes
from reportgen.numerics.ode import Ode, typical_sizes
from reportgen.numerics.outcomes import SaddleLoop
from reportgen.output.figures import style
from reportgen.output.figures.branches import Arc, arcs_of
from reportgen.output.figures.canvas import Canvas, Panel, formula, padded, proper, text_size
from reportgen.output.figures.clearance import in_window
from reportgen.output.figures.labels import evenly, spread_out
from reportgen.output.figures.specs import ChangeKind, Diagram, Drawn, Event

_HEIGHT, _BOTTOM, _TOP, _RIGHT = 187.0, 51.0, 18.0, 9.0
_LEGEND_HEIGHT = 25.0
_BEAD_SPACING = 5.5


def draw_diagram(diagram: Diagram, path: Path) -> Drawn:
    window = proper(*diagram.window)
    events = [each for each in diagram.events if window[0] <= each.value <= window[1]]
    events = sorted((each for each in events if np.isfinite(each.point).all()), key=lambda each: each.value)
    diagram = replace(diagram, window=window, events=tuple(events))
    states = list(diagram.flow.equations)
    arcs = arcs_of(diagram)
    corners = (corner for arc in arcs for corner in _worth_showing(arc.values, arc.states))
    landmarks = np.reshape([*(each.point for each in events), *corners], (-1, len(states)))
    ode = Ode(diagram.flow, typical_sizes(landmarks.tolist(), len(states)), diagram.parameter)
    hopf_points = [(e.value, np.array(e.point, float)) for e in events if e.kind == ChangeKind.HOPF]
    families = envelopes(ode, hopf_points, window)
    for each in families:
        inside = (window[0] <= each.values) & (each.values <= window[1])
        for edge in (each.lowest, each.highest) if inside.any() else ():
            landmarks = np.vstack([landmarks, _worth_showing(each.values[inside], edge[inside])])

    canvas = Canvas(style.FULL_WIDTH, _HEIGHT)
    shown = diagram.states or states[:3]
    pitch = (style.FULL_WIDTH - _RIGHT + 6) / len(shown)
    used: style.Legend = []
    for column, axis in enumerate(map(states.index, shown)):
        heights = landmarks[:, axis] if len(landmarks) else np.array([0, 1])
        low, high = heights.min(), heights.max()
        if high - low < 1e-9 * ode.scale[axis]:
            high += ode.scale[axis]
        # A branch along the bottom, often several at once, is named from below.
        floor = any(
            np.ptp(np.append(arc.states[:, axis], low)) < 1e-3 * (high - low) for arc in arcs if arc.label
        )
        limits = padded(low - 0.12 * floor * (high - low), high, 0.08)
        size = pitch - style.LEFT - 6, _HEIGHT - _BOTTOM - _TOP
        panel = Panel(canvas, (column * pitch + style.LEFT, _BOTTOM), size, (window, limits))
        panel.name_axes(diagram.parameter_label, diagram.flow.labels[axis])
        # That margin must not suggest values that the state cannot take.
        panel.hide_ticks_below(diagram.flow.bounds[axis][0])
        used += _draw_panel(panel, axis, arcs, families, events)
        _name_thresholds(canvas, panel, events)
    known = [*style.BRANCHES.values(), *style.ENVELOPES.values(), *dict(map(_ending, families)).items()]
    room = style.FULL_WIDTH - 8, _LEGEND_HEIGHT
    legend = [entry for entry in (*known, style.CUT_SHORT, *style.EVENTS.values()) if entry in used]
    canvas.legend(legend, (style.FULL_WIDTH + style.LEFT - _RIGHT) / 2, _LEGEND_HEIGHT, room, columns=5)
    loops = tuple(_with_labels(each.loop, arcs, ode.scale) for each in families if each.loop)
    return Drawn(width_cm=canvas.save(path), loops=loops)


def _ending(family: Envelope) -> style.Entry:
    """Return the legend's entry for the end of a family whose period grows."""
    loop = family.loop
    return (f"{loop.kind} loop at {loop.rounded} (numerical)", style.LOOP) if loop else style.ENDLESS


def _with_labels(loop: SaddleLoop, arcs: Sequence[Arc], scale: Array) -> SaddleLoop:
    """Give each saddle the label of the branch that it lies on, or an empty one."""
    passing = [
        (arc.label, np.array([np.interp(loop.value, arc.values, each) for each in arc.states.T]))
        for arc in arcs
        if arc.values[0] <= loop.value <= arc.values[-1]
    ]

    def label(saddle: Sequence[float]) -> str:
        near = {name for name, point in passing if np.abs((point - saddle) / scale).max() < 0.005}
        return near.pop() if len(near) == 1 else ""

    return replace(loop, labels=tuple(map(label, loop.saddles)))


def _worth_showing(values: Array, states: Array) -> Array:
    """Return two corners of a box around a curve, without the far part of one that runs to infinity."""
    order, places = np.argsort(values, kind="stable"), np.linspace(values.min(), values.max(), 50)
    sizes = [np.abs(np.interp(places, values[order], each)) for each in states[order].T]
    usual = np.quantile(sizes, 0.8, axis=1)
    limit = np.where(np.abs(states).max(axis=0) > 8 * usual, 1.5 * usual, np.inf)
    return np.asarray(np.clip([states.min(axis=0), states.max(axis=0)], -limit, limit))


def _draw_panel(
    panel: Panel, axis: int, arcs: Sequence[Arc], families: Sequence[Envelope], events: Sequence[Event]
) -> style.Legend:
    used = []
    named: dict[str, list[Array]] = {}
    for arc in arcs:
        curve = panel.unit(arc.values, arc.states[:, axis])
        named.setdefault(formula(arc.label), []).append(curve)
        for sign, part in arc.by_stability():
            entry = _, look = style.BRANCHES[sign]
            length = np.ptp(curve[part] * panel.size, axis=0).max()
            if length > 0.3 and in_window(curve[part]).any():
                # Without a white bed, the dashes of coinciding branches would fill each other's gaps.
                bed = {"color": "white", "linewidth": 1.3, "solid_capstyle": "butt", "zorder": look["zorder"]}
                panel.lines([curve[part]] * (sign >= 0), bed)
                panel.lines([curve[part]], look)
                used += [entry] * bool(length > 2)
    ink = []
    for family in families:
        edges = [panel.unit(family.values, each[:, axis]) for each in (family.lowest, family.highest)]
        if np.abs(edges[1] - edges[0]).max() > 1e-3:
            used += _draw_envelope(panel, family, edges)
            ink += edges
            if family.ending == FamilyEnding.ENDLESS:
                ink.append(np.array([edge[-1] for edge in edges]))
                used.append(_ending(family))
                panel.lines(ink[-1:], used[-1][1])
            elif family.ending == FamilyEnding.CUT_SHORT:
                used += [style.CUT_SHORT for edge in edges if panel.mark(edge[-1], style.CUT_SHORT[1])]
    for event in events:
        entry = style.EVENTS.get(event.kind, style.EVENTS[ChangeKind.OTHER])
        used += [entry] * panel.mark(panel.unit(event.value, event.point[axis])[0], entry[1])
    guides = [np.array([(at, 0), (at, 1)]) for at in {panel.unit(each.value, 0)[0, 0]: 0 for each in events}]
    panel.lines(guides, style.GUIDE)
    room = panel.room([*ink, *(curve for curves in named.values() for curve in curves)], ink_cost=2)
    panel.name_curves(room, named, ink)
    return used


def _draw_envelope(panel: Panel, family: Envelope, edges: Sequence[Array]) -> style.Legend:
    """A step takes the stability of its ends, or of the end that is further from neutral."""
    used = []
    attracts = family.growth[:-1] + family.growth[1:] < 0
    for stable, entry in style.ENVELOPES.items():
        for part in stretches(attracts == stable):
            curves = [edge[part.start : part.stop + 1] for edge in edges]
            panel.lines(curves, entry[1] | {"marker": ""})
            beads = [evenly(curve * panel.size, _BEAD_SPACING)[1:] / panel.size for curve in curves]
            panel.lines(beads, entry[1] | {"linestyle": "none"})
            used.append(entry)
    return used


def _name_thresholds(canvas: Canvas, panel: Panel, events: Sequence[Event]) -> None:
    """Write the names along the top. Those that would collide move apart, and lean their ticks."""
    named = {
        (formula(each.label), round(panel.unit(each.value, 0)[0, 0], 6)): 0 for each in events if each.label
    }
    if not named:
        return
    left, top = panel.corner[0], panel.corner[1] + panel.size[1]
    places = left + panel.size[0] * np.array([at for _, at in named])
    widths = np.array([text_size(text)[0] + 3 for text, _ in named])
    shrink = min(1, (panel.size[0] + 16) / widths.sum())
    centres = spread_out(places, shrink * widths, left - 8, left + panel.size[0] + 8)
    for (text, _), place, centre in zip(named, places, centres, strict=True):
        canvas.line([(place, top), (place, top + 1.5), (centre, top + 4)], style.RULE)
        canvas.text(centre, top + 7.5, text, ha="center", size=shrink * style.FONT_SIZE)
