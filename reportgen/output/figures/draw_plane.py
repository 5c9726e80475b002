"""Draws a phase portrait in the plane, at half the width of the text."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from reportgen.model.statuses import PointType
from reportgen.numerics.cycles import SINKS, SOURCES
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.output.figures import style
from reportgen.output.figures.canvas import Canvas, Layer, Panel, formula
from reportgen.output.figures.clearance import in_window
from reportgen.output.figures.field import Curve, Field, Position
from reportgen.output.figures.labels import evenly
from reportgen.output.figures.nullclines import continuum, nullclines
from reportgen.output.figures.orbits import SPACING, follow
from reportgen.output.figures.separatrices import separatrices
from reportgen.output.figures.specs import Drawn, Marker, Portrait
from reportgen.output.figures.trajectories import spread_trajectories
from reportgen.output.figures.window import choose_window

# Every portrait has the same layout, so that neighbours align.
_HEIGHT, _SIDE, _BOTTOM = 237.0, 166.0, 59.0
_LEGEND = 206.0, 33.0
_USUALLY_HYPERBOLIC = PointType.SADDLE, *SINKS, *SOURCES


def draw_plane(portrait: Portrait, path: Path) -> Drawn:
    window, cycles = choose_window(portrait)
    field = Field(portrait, window)
    canvas = Canvas(style.HALF_WIDTH, _HEIGHT)
    panel = Panel(canvas, (style.LEFT, _BOTTOM), (_SIDE, _SIDE), window)
    panel.name_axes(*portrait.flow.labels)
    markers = draw_equilibria(panel, zip(portrait.equilibria, field.equilibria, strict=True))
    lines, ink = _draw_curves(panel, field, cycles)
    texts = [formula(marker.label) for marker in portrait.equilibria]
    panel.name_points(panel.room(ink), list(zip(texts, field.equilibria, strict=True)))
    canvas.legend(lines + markers, style.LEFT + _SIDE / 2, _LEGEND[1], _LEGEND, columns=3)
    return Drawn(cycles=tuple(each.cycle for each in cycles), width_cm=canvas.save(path))


def _draw_curves(panel: Panel, field: Field, cycles: list[PeriodicOrbit]) -> tuple[style.Legend, list[Curve]]:
    """Return the legend of the curves, and the lines and arrows that a label should not cover."""
    portrait = field.portrait
    first, second = (nullclines(field, component) for component in portrait.flow.equations.values())
    resting = continuum(field, first, second) if portrait.has_continuum else []
    attracting, repelling = (
        [evenly(panel.unit(*each.states.T), SPACING / 2) for each in cycles if each.cycle.stable == stable]
        for stable in (True, False)
    )
    stable, unstable = separatrices(field, attracting + repelling)
    chosen = [np.array([*follow(field, field.position(start), 1, reach=1)]) for start in portrait.starts]
    leading = [*stable, *unstable, *attracting, *repelling, *chosen]
    others = spread_trajectories(field, [*leading, *(np.array([each]) for each in field.equilibria)])
    names = [f"{formula(label)}-nullcline" for label in portrait.flow.labels]
    layers: list[Layer] = [
        (names[0], style.NULLCLINES[0], first, 0),
        (names[1], style.NULLCLINES[1], second, 0),
        ("trajectory", style.TRAJECTORY, others, 4),
        *skeleton(stable, unstable, attracting, repelling),
        ("equilibria", style.CONTINUUM, resting, 0),
        ("chosen orbit", style.CHOSEN, chosen, 5),
    ]
    ink = [*first, *second, *resting, *leading, *panel.layers(layers)]
    panel.lines([curve[:1] for curve in chosen], style.START)
    return [(name, look) for name, look, curves, _ in layers if any(in_window(c).any() for c in curves)], ink


def skeleton(
    stable: list[Curve], unstable: list[Curve], attracting: list[Curve], repelling: list[Curve]
) -> Iterator[Layer]:
    """Yield the layers of the separatrices and the cycles, which look the same in the plane and on a disc."""
    yield "stable separatrix", style.STABLE, stable, 5.6
    yield "unstable separatrix", style.UNSTABLE, unstable, 5.6
    yield *style.CYCLES[True], attracting, 6.6
    yield *style.CYCLES[False], repelling, 6.6


def draw_equilibria(panel: Panel, placed: Iterable[tuple[Marker, Position]], **look: float) -> style.Legend:
    used = []
    ring = ("non-hyperbolic", style.NON_HYPERBOLIC)
    for marker, point in placed:
        ringed = marker.hyperbolic is False and marker.type in _USUALLY_HYPERBOLIC
        entries = [style.EQUILIBRIA[marker.type], *[ring] * ringed]
        used += [entry for entry in entries if panel.mark(point, entry[1] | look)]
    return [entry for entry in (*style.EQUILIBRIA.values(), ring) if entry in used]
