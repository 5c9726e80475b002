"""Draws the states against time, at half the width of the text."""

from itertools import cycle
from pathlib import Path

import numpy as np

from reportgen.numerics.outcomes import OrbitEnding
from reportgen.output.figures import style
from reportgen.output.figures.canvas import Canvas, Panel, formula, padded
from reportgen.output.figures.series import solution
from reportgen.output.figures.specs import Drawn, TimeSeries

_HEIGHT, _BOTTOM = 145.0, 39.0
_SIZE = 166.0, 94.0
_LEGEND = 206.0, 13.0
_ENDINGS = {
    OrbitEnding.LEFT: "leaves the ranges",
    OrbitEnding.UNBOUNDED: "unbounded",
    OrbitEnding.SINGULAR: "field undefined",
}


def draw_series(series: TimeSeries, path: Path) -> Drawn:
    orbit, end = solution(series)
    canvas = Canvas(style.HALF_WIDTH, _HEIGHT)
    low, high = orbit.states.min(), orbit.states.max()
    heights = padded(0 if 0 < low < high / 3 else low, high)
    panel = Panel(canvas, (style.LEFT, _BOTTOM), _SIZE, ((0, end), heights))
    panel.name_axes("t", series.flow.labels[0] if len(series.flow.labels) == 1 else "")
    legend = list(zip(map(formula, series.flow.labels), cycle(style.SERIES), strict=False))
    curves = [panel.unit(orbit.times, column) for column in orbit.states.T]
    for curve, (_, look) in zip(curves, legend, strict=True):
        panel.lines([curve], look)
    escaped = orbit.ending if orbit.ending in _ENDINGS else None
    if escaped:
        panel.lines([panel.unit(orbit.times[-1], np.array(heights))], style.GUIDE)
        for curve in curves:
            panel.mark(curve[-1], style.ESCAPE)
        legend.append((_ENDINGS[orbit.ending], style.ESCAPE))
    canvas.legend(legend, style.LEFT + _SIZE[0] / 2, _LEGEND[1], _LEGEND, columns=8)
    return Drawn(start=tuple(orbit.states[0].tolist()), escaped=escaped, width_cm=canvas.save(path))
