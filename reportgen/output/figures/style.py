"""Sets the look of the figures. Whatever differs in colour differs also in width, dashes or shape."""

from typing import Any

Style = dict[str, Any]
Legend = list[tuple[str, Style]]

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
RESTING: dict[int, tuple[str, Style]] = {
    -1: ("attracting equilibria", CONTINUUM),
    1: ("repelling equilibria", CONTINUUM | {"color": _AMBER, "dashes": (2.2, 1.2)}),
    0: ("other equilibria", CONTINUUM | {"color": "#8c8c8c", "linewidth": 1.9}),
}
VEIL: Style = {"colors": "#eeeeee", "alpha": 0.78, "zorder": 3.5}


def _marker(shape: str, size: float, fill: str, **more: Any) -> Style:
    outline = {"linestyle": "none", "markeredgecolor": "black", "markeredgewidth": 0.7, "zorder": 6}
    return outline | {"marker": shape, "markersize": size, "markerfacecolor": fill, **more}


# Filled if it attracts, hollow if it repels.
EQUILIBRIA: dict[str, tuple[str, Style]] = {
    "stable_node": ("stable node", _marker("o", 5.5, "black")),
    "unstable_node": ("unstable node", _marker("o", 5.5, "white")),
    "stable_focus": ("stable focus", _marker("D", 4.6, "black")),
    "unstable_focus": ("unstable focus", _marker("D", 4.6, "white")),
    "saddle": ("saddle", _marker("X", 6.8, "white")),
    "saddle_node": ("saddle-node", _marker("o", 6, "black", fillstyle="left", markerfacecoloralt="white")),
    "center": ("centre", _marker("o", 5.5, "#b0b0b0")),
    "cusp": ("cusp", _marker("^", 6, "white")),
    "non_isolated": ("non-isolated", _marker("s", 4.6, "#1d5c3c")),
    "other": ("degenerate", _marker("s", 4.8, "white")),
    "undecided": ("undecided", _marker("p", 6, "#b0b0b0")),
}
# A ring around a node, focus or saddle that its linear part does not decide.
NON_HYPERBOLIC = _marker("o", 9, "none", markeredgewidth=0.5)

# Beyond the plane, an equilibrium is known by its stability alone.
STABILITIES: dict[str, tuple[str, Style]] = {
    "stable": ("stable", _marker("o", 5, "black")),
    "unstable": ("unstable", _marker("o", 5, "white")),
    "neutral": ("neutral", _marker("o", 5, "#b0b0b0")),
    "undecided": EQUILIBRIA["undecided"],
}

_DOTS: Style = {"dashes": (0.01, 2.4), "dash_capstyle": "round"}
GUIDE: Style = {"color": "#a0a0a0", "linewidth": 0.4, "dashes": (1, 1.6), "zorder": 0.5}
RULE: Style = {"color": "#505050", "linewidth": 0.45, "zorder": 1.5}
GRAPH: Style = {"color": _BLUE, "linewidth": 1.2, "zorder": 2}

# By the sign of the leading eigenvalue.
BRANCHES: dict[int, tuple[str, Style]] = {
    -1: ("stable equilibrium", {"color": _BLUE, "linewidth": 1.5, "solid_capstyle": "butt", "zorder": 3.4}),
    1: ("unstable equilibrium", {"color": _RED, "linewidth": 1.0, "dashes": (3.6, 2.2), "zorder": 3}),
    0: ("non-hyperbolic equilibrium", {"color": "#404040", "linewidth": 1.2, "zorder": 3.2, **_DOTS}),
}
_BEADS: Style = {"linewidth": 0.6, "marker": "o", "markersize": 2.7, "markeredgewidth": 0.55, "zorder": 3.3}
ENVELOPES: dict[bool, tuple[str, Style]] = {
    True: ("stable cycle, min and max (numerical)", {"color": _GREEN, **_BEADS}),
    False: (
        "unstable cycle, min and max (numerical)",
        {"color": _PURPLE, "markerfacecolor": "white", **_BEADS},
    ),
}
ENDLESS = ("cycles end in a loop (numerical)", {"color": "#404040", "linewidth": 0.9, "zorder": 2.4, **_DOTS})
CUT_SHORT = ("not followed further", _marker("x", 4.5, "black", markeredgewidth=0.9))
EVENTS: dict[str, tuple[str, Style]] = {
    "saddle_node": ("saddle-node", EQUILIBRIA["saddle_node"][1]),
    "transcritical": ("transcritical", _marker("s", 4.6, "white")),
    "pitchfork": ("pitchfork", _marker("^", 5.8, "white")),
    "hopf": ("Hopf", _marker("D", 4.4, "#f2c14e")),
    "other": ("other bifurcation", _marker("p", 5.6, "#b0b0b0")),
}

BORDERS: dict[str, tuple[str, Style]] = {
    "saddle_node": ("saddle-node", {"color": "black", "linewidth": 1.3, "zorder": 2.4}),
    "transcritical": ("transcritical", {"color": _BLUE, "linewidth": 1.1, "dashes": (4.5, 2), "zorder": 2.3}),
    "pitchfork": ("pitchfork", {"color": _GREEN, "linewidth": 1.1, "dashes": (8, 2), "zorder": 2.3}),
    "hopf": ("Hopf", {"color": _RED, "linewidth": 1.1, "dashes": (5, 1.6, 1.1, 1.6), "zorder": 2.5}),
    "existence": ("limit of existence", {"color": "#404040", "linewidth": 1.1, "zorder": 2.2, **_DOTS}),
    "other": ("other threshold", {"color": "#606060", "linewidth": 0.6, "zorder": 2.1}),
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
CYCLES: dict[bool, tuple[str, Style]] = {
    True: ("stable cycle (numerical)", {"color": "black", "linewidth": 1.5, "zorder": 3.2}),
    False: (
        "unstable cycle (numerical)",
        {"color": "black", "linewidth": 1.5, "dashes": (6.5, 1.4, 1.5, 1.4), "zorder": 3.2},
    ),
}
SPACE_ORBIT: Style = {"color": "#4f7fb5", "linewidth": 0.45, "zorder": 2}
PANE: Style = {"facecolor": "#f6f6f6", "edgecolor": "#b8b8b8", "linewidth": 0.4, "zorder": 0}
