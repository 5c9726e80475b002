"""Draws the graph of a right-hand side over its phase line, at half the width of the text."""

from pathlib import Path

import numpy as np

from reportgen.numerics.arrays import Array, stretches
from reportgen.numerics.ode import Ode
from reportgen.output.figures import style
from reportgen.output.figures.canvas import Canvas, Panel, formula, padded, proper
from reportgen.output.figures.specs import Drawn, LinePortrait

_HEIGHT, _BOTTOM = 165.0, 39.0
_LEFT, _SIZE = 44.0, (159.0, 114.0)  # rates are often small and negative, with wide numbers
_LEGEND = 206.0, 13.0
_SAMPLES = 801


def draw_line(portrait: LinePortrait, path: Path) -> Drawn:
    (label,), ((floor, ceiling),) = portrait.flow.labels, portrait.flow.bounds
    rests = sorted(point[0] for _, point, _ in portrait.equilibria if np.isfinite(point[0]))
    low, high = _interval(portrait, rests)
    states = np.linspace(low, high, _SAMPLES)
    ode = Ode(portrait.flow, np.array([high - low]))
    rates = ode.rates(states[:, None])[:, 0]
    rates[~np.isfinite(rates) | (states < floor) | (states > ceiling)] = np.nan
    margin = 0.035 * (high - low)
    window = (
        (low - margin * (low == floor), high + margin * (high == ceiling)),
        _heights(states, rates, rests),
    )

    canvas = Canvas(style.HALF_WIDTH, _HEIGHT)
    panel = Panel(canvas, (_LEFT, _BOTTOM), _SIZE, window)
    panel.name_axes(label, f"{{{label}}}'")
    graph, line = panel.unit(states, rates), panel.unit(states, 0)
    # Across a pole the graph moves against the slopes on both sides.
    slopes = ode.jacobian(states[:, None])[:, 0, 0]
    rise = np.diff(graph[:, 1])
    pole = (np.abs(rise) > 0.2) & (rise * slopes[:-1] < 0) & (rise * slopes[1:] < 0)
    arcs = [graph[part.start : part.stop + 1] for part in stretches(np.isfinite(rise) & ~pole)]
    panel.lines(arcs, style.GRAPH)
    panel.lines([line[[0, -1]]], style.RULE)

    points = [(formula(name), panel.unit(point[0], 0)[0]) for name, point, _ in portrait.equilibria]
    entries = [style.STABILITIES[stability] for _, _, stability in portrait.equilibria]
    used = [entry for entry, (_, point) in zip(entries, points, strict=True) if panel.mark(point, entry[1])]
    moving = np.ones(_SAMPLES, dtype=bool)
    moving[np.searchsorted(states[:-1], rests)] = False
    flows = [line[part][::sign] for sign in (1, -1) for part in stretches(moving & (sign * rates > 0))]
    heads = panel.arrows(flows, 5.6, style.RULE | {"color": "black", "zorder": 3})
    panel.name_points(panel.room([*arcs, line, *heads]), points)
    legend = [entry for entry in style.STABILITIES.values() if entry in used]
    canvas.legend(legend, _LEFT + _SIZE[0] / 2, _LEGEND[1], _LEGEND, columns=4)
    return Drawn(width_cm=canvas.save(path))


def _interval(portrait: LinePortrait, rests: list[float]) -> tuple[float, float]:
    (state,), ((floor, ceiling),) = portrait.flow.equations, portrait.flow.bounds
    if state in portrait.window:
        return proper(*portrait.window[state])
    marks = [*rests, *(bound for bound in (floor, ceiling) if np.isfinite(bound))] or [0.0]
    low, high = min(marks), max(marks)
    room = 0.2 * (high - low) or abs(high) or 2.0
    return proper(max(low - room, floor), min(high + room, ceiling))


def _heights(states: Array, rates: Array, rests: list[float]) -> tuple[float, float]:
    """Fit the vertical axis to the humps between the equilibria, which tails and poles must not flatten."""
    defined = np.isfinite(rates)
    if not np.any(rates[defined]):
        return -1, 1
    between = defined & (states > min(rests, default=0)) & (states < max(rests, default=0))
    sizes = np.abs(rates[between if between.sum() > 10 and rates[between].any() else defined])
    limit = 1.3 * min(sizes.max(), 3 * np.quantile(sizes, 0.8) or np.inf)
    low, high = np.clip([rates[defined].min(), rates[defined].max()], -limit, limit)
    return padded(min(low, -0.15 * high), max(high, -0.15 * low))
