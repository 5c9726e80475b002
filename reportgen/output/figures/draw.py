"""Writes any figure as a vector PDF."""

import warnings
from pathlib import Path

import matplotlib.style

from reportgen.output.figures import specs, style
from reportgen.output.figures.canvas import Canvas
from reportgen.output.figures.draw_diagram import draw_diagram
from reportgen.output.figures.draw_disc import draw_disc
from reportgen.output.figures.draw_line import draw_line
from reportgen.output.figures.draw_map import draw_map
from reportgen.output.figures.draw_plane import draw_plane
from reportgen.output.figures.draw_series import draw_series
from reportgen.output.figures.draw_space import draw_space
from reportgen.output.figures.specs import Drawn, Spec


def draw(spec: Spec, path: Path) -> Drawn:
    """The same description always gives the same bytes."""
    # The integrator warns whenever an orbit ends at a pole, which is no news to the user.
    with warnings.catch_warnings(action="ignore"), matplotlib.style.context(["default", style.SETTINGS]):
        match spec:
            case specs.Portrait():
                return draw_plane(spec, path)
            case specs.Disc():
                return draw_disc(spec, path)
            case specs.Diagram():
                return draw_diagram(spec, path)
            case specs.RegimeMap():
                return draw_map(spec, path)
            case specs.TimeSeries():
                return draw_series(spec, path)
            case specs.SpacePortrait():
                return draw_space(spec, path)
            case specs.LinePortrait():
                return draw_line(spec, path)


def draw_if_possible(spec: Spec, path: Path) -> Drawn:
    """Where floating point fails, as it can for extreme values, put a note in the figure's place."""
    try:
        return draw(spec, path)
    except (ArithmeticError, ValueError) as failure:
        with matplotlib.style.context(["default", style.SETTINGS]):
            canvas = Canvas(7.5 * style.POINTS_PER_CM, 30)
            canvas.text(5, 12, "This figure could not be computed.")
            return Drawn(width_cm=canvas.save(path), failure=f"{type(failure).__name__}: {failure}")
