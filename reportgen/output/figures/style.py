"""Sets the look of the figures. Whatever differs in colour differs also in width, dashes or shape."""

from typing import Any

from reportgen.model.statuses import PointType, Stability
from reportgen.output.figures.specs import ChangeKind

Style = dict[str, Any]
Entry = tuple[str, Style]  # a name in the legend, and its look
Legend = list[Entry]

# In points, at the size of printing.
POINTS_PER_CM = 72 / 2.54
HALF_WIDTH, MAP_WIDTH, FULL_WIDTH = (centimetres * POINTS_PER_CM for centimetres in (7.5, 11, 15.5))
FONT_SIZE = 9
LEFT = 37.0  # for the ticks and the name of a vertical axis

SETTINGS: dict[Any, Any] = {
    "font.family": ["cmr10", "DejaVu Serif"],
    "font.size": FONT_SIZE,
    "mathtext.fontset": "cm",
    "pdf.fonttype": 42,
    "axes.formatter.use_mathtext": True,
    "axes.linewidth": 0.5,
    "axes.titley": 1.0,  # a fixed place spares matplotlib a second layout of the ticks
    "lines.scale_dashes": False,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"labelsize": 8, "major.size": 2.5, "major.width": 0.5, "major.pad": 2}.items()
    },
}

_BLUE, _RED, _GREEN, _AMBER, _PURPLE = "#0a3d7a", "#b01e12", "#1d7a4c", "#c77400", "#5b2a86"

# Nullclines are broad and pale, and so stay visible under a separatrix on the same axis.
NULLCLINES: tuple[Style, Style] = (
    {"color": "#a9d3f0", "linewidth": 2.4, "solid_capstyle": "butt", "zorder": 1},
    {"color": "#e8992a", "linewidth": 2.2, "dashes": (0.01, 3.6), "dash_capstyle": "round", "zorder": 1.1},
)
TRAJECTORY: Style = {"color": "#707070", "linewidth": 0.45, "zorder": 2}
CHOSEN: Style = {"color": _PURPLE, "linewidth": 0.7, "zorder": 2.5}
START: Style = {"color": _PURPLE, "marker": "o", "markersize": 2.2, "zorder": 2.5}
UNSTABLE: Style = {"color": _RED, "linewidth": 1.1, "zorder": 3}
STABLE: Style = {"color": _BLUE, "linewidth": 1.1, "dashes": (3.6, 1.8), "zorder": 3.1}
CONTINUUM: Style = {"color": "#1d5c3c", "linewidth": 2.6, "solid_capstyle": "butt", "zorder": 3.3}
EQUATOR: Style = {"color": "black", "linewidth": 0.9, "zorder": 3.25}
# By the sign of the eigenvalue across the curve.
RESTING: dict[int, Entry] = {
    -1: ("attracting equilibria", CONTINUUM),
    1: ("repelling equilibria", CONTINUUM | {"color": _AMBER, "dashes": (2.2, 1.2)}),
    0: ("other equilibria", CONTINUUM | {"color": "#8c8c8c", "linewidth": 1.9}),
}
VEIL: Style = {"colors": "#eeeeee", "alpha": 0.78, "zorder": 3.5}


def _line(color: str, width: float, zorder: float, **more: Any) -> Style:
    return {"color": color, "linewidth": width, "zorder": zorder, **more}


def _marker(shape: str, size: float, fill: str, **more: Any) -> Style:
    outline = {"linestyle": "none", "markeredgecolor": "black", "markeredgewidth": 0.7, "zorder": 6}
    return outline | {"marker": shape, "markersize": size, "markerfacecolor": fill, **more}


# A marker is filled if the point attracts, and hollow if it repels.
_HALF_FILLED = _marker("o", 6, "black", fillstyle="left", markerfacecoloralt="white")
EQUILIBRIA: dict[PointType, Entry] = {
    PointType.STABLE_NODE: ("stable node", _marker("o", 5.5, "black")),
    PointType.UNSTABLE_NODE: ("unstable node", _marker("o", 5.5, "white")),
    PointType.STABLE_FOCUS: ("stable focus", _marker("D", 4.6, "black")),
    PointType.UNSTABLE_FOCUS: ("unstable focus", _marker("D", 4.6, "white")),
    PointType.SADDLE: ("saddle", _marker("X", 6.8, "white")),
    PointType.SADDLE_NODE: ("saddle-node", _HALF_FILLED),
    PointType.CENTER: ("centre", _marker("o", 5.5, "#b0b0b0")),
    PointType.CUSP: ("cusp", _marker("^", 6, "white")),
    PointType.NON_ISOLATED: ("non-isolated", _marker("s", 4.6, "#1d5c3c")),
    PointType.OTHER: ("degenerate", _marker("s", 4.8, "white")),
    PointType.UNDECIDED: ("undecided", _marker("p", 6, "#b0b0b0")),
}
# A ring around a node, focus or saddle that its linear part does not decide.
NON_HYPERBOLIC = _marker("o", 9, "none", markeredgewidth=0.5)

# Beyond the plane, an equilibrium is known by its stability alone.
STABILITIES: dict[Stability, Entry] = {
    Stability.STABLE: ("stable", _marker("o", 5, "black")),
    Stability.UNSTABLE: ("unstable", _marker("o", 5, "white")),
    Stability.NEUTRAL: ("neutral", _marker("o", 5, "#b0b0b0")),
    Stability.UNDECIDED: EQUILIBRIA[PointType.UNDECIDED],
}

_DOTS: Style = {"dashes": (0.01, 2.4), "dash_capstyle": "round"}
GUIDE: Style = {"color": "#a0a0a0", "linewidth": 0.4, "dashes": (1, 1.6), "zorder": 0.5}
RULE: Style = {"color": "#505050", "linewidth": 0.45, "zorder": 1.5}
GRAPH: Style = {"color": _BLUE, "linewidth": 1.2, "zorder": 2}

# By the sign of the leading eigenvalue.
BRANCHES: dict[int, Entry] = {
    -1: ("stable equilibrium", {"color": _BLUE, "linewidth": 1.5, "solid_capstyle": "butt", "zorder": 3.4}),
    1: ("unstable equilibrium", {"color": _RED, "linewidth": 1.0, "dashes": (3.6, 2.2), "zorder": 3}),
    0: ("non-hyperbolic equilibrium", {"color": "#404040", "linewidth": 1.2, "zorder": 3.2, **_DOTS}),
}
_BEADS: Style = {"linewidth": 0.6, "marker": "o", "markersize": 2.7, "markeredgewidth": 0.55, "zorder": 3.3}
ENVELOPES: dict[bool, Entry] = {
    True: ("stable cycle, min and max (numerical)", dict(_BEADS, color=_GREEN)),
    False: ("unstable cycle, min and max (numerical)", dict(_BEADS, color=_PURPLE, markerfacecolor="white")),
}
ENDLESS = ("period grows steeply (numerical)", _line("#404040", 0.9, 2.4, **_DOTS))
LOOP = _line("black", 0.9, 2.4)
CUT_SHORT = ("not followed further", _marker("x", 4.5, "black", markeredgewidth=0.9))
EVENTS: dict[ChangeKind, Entry] = {
    ChangeKind.SADDLE_NODE: ("saddle-node", _HALF_FILLED),
    ChangeKind.TRANSCRITICAL: ("transcritical", _marker("s", 4.6, "white")),
    ChangeKind.PITCHFORK: ("pitchfork", _marker("^", 5.8, "white")),
    ChangeKind.HOPF: ("Hopf", _marker("D", 4.4, "#f2c14e")),
    ChangeKind.OTHER: ("other bifurcation", _marker("p", 5.6, "#b0b0b0")),
}


BORDERS: dict[ChangeKind, Entry] = {
    ChangeKind.SADDLE_NODE: ("saddle-node", _line("black", 1.3, 2.4)),
    ChangeKind.TRANSCRITICAL: ("transcritical", _line(_BLUE, 1.1, 2.3, dashes=(4.5, 2))),
    ChangeKind.PITCHFORK: ("pitchfork", _line(_GREEN, 1.1, 2.3, dashes=(8, 2))),
    ChangeKind.HOPF: ("Hopf", _line(_RED, 1.1, 2.5, dashes=(5, 1.6, 1.1, 1.6))),
    ChangeKind.EXISTENCE: ("border of a regime", _line("#404040", 1.1, 2.2, **_DOTS)),
    ChangeKind.OTHER: ("other threshold", _line("#606060", 0.6, 2.1)),
}
NUMERICAL_BORDERS: dict[ChangeKind, Entry] = {
    ChangeKind.SADDLE_NODE: ("saddle-node (numerical)", _line("black", 0.7, 2.0, dashes=(2.5, 1.5))),
    ChangeKind.HOPF: ("Hopf (numerical)", _line(_RED, 0.8, 2.0)),
    ChangeKind.OTHER: ("other change (numerical)", _line("#606060", 0.8, 2.0, **_DOTS)),
}
SHADES = ("#dcebf7", "#fbe3c2", "#e4f3dc", "#e0d5ec", "#fdf8d5", "#f5d3d3", "#cfe6e2", "#ececec")
SPOT = _marker("o", 4.2, "black")

SERIES: tuple[Style, ...] = (
    {"color": _BLUE, "linewidth": 1.0},
    {"color": _RED, "linewidth": 1.0, "dashes": (3.2, 1.3)},
    {"color": _GREEN, "linewidth": 1.2, "dashes": (0.01, 1.9), "dash_capstyle": "round"},
    {"color": _AMBER, "linewidth": 1.0, "dashes": (4.5, 1.2, 1, 1.2)},
    {"color": _PURPLE, "linewidth": 0.5},
    {"color": "#909090", "linewidth": 1.7, "zorder": 1.9},
    {"color": "black", "linewidth": 0.6, "dashes": (7, 2)},
)
ESCAPE = CUT_SHORT[1]
CYCLES: dict[bool, Entry] = {
    True: ("stable cycle (numerical)", _line("black", 1.5, 3.2)),
    False: ("unstable cycle (numerical)", _line("black", 1.5, 3.2, dashes=(6.5, 1.4, 1.5, 1.4))),
}
SPACE_ORBIT: Style = {"color": "#4f7fb5", "linewidth": 0.45, "zorder": 2}
PANE: Style = {"facecolor": "#f6f6f6", "edgecolor": "#b8b8b8", "linewidth": 0.4, "zorder": 0}
