"""The look of a portrait. Whatever differs in colour differs also in width, dashes or shape."""

from typing import Any

Style = dict[str, Any]

# In points, at the size of printing. Every figure has the same layout, so that neighbours align.
WIDTH, HEIGHT = 212.6, 237.0
FONT_SIZE = 9
SIDE = 166.0
LEFT, BOTTOM = 37.0, 59.0
LEGEND_WIDTH, LEGEND_HEIGHT = 200.0, 33.0

SETTINGS: dict[Any, Any] = {
    "font.family": ["cmr10", "DejaVu Serif"],
    "font.size": FONT_SIZE,
    "mathtext.fontset": "cm",
    "pdf.fonttype": 42,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-2, 4),
    "axes.linewidth": 0.5,
    "lines.scale_dashes": False,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"labelsize": 8, "major.size": 2.5, "major.width": 0.5, "major.pad": 2}.items()
    },
}

# Nullclines are broad and pale, and so stay visible under a separatrix on the same axis.
NULLCLINES: tuple[Style, Style] = (
    {"color": "#a9d3f0", "linewidth": 2.4, "solid_capstyle": "butt", "zorder": 1},
    {"color": "#e8992a", "linewidth": 2.2, "dashes": (0.01, 3.6), "dash_capstyle": "round", "zorder": 1.1},
)
TRAJECTORY: Style = {"color": "#707070", "linewidth": 0.45, "zorder": 2}
CHOSEN: Style = {"color": "#5b2a86", "linewidth": 0.7, "zorder": 2.5}
START: Style = {"color": "#5b2a86", "marker": "o", "markersize": 2.2, "zorder": 2.5}
UNSTABLE: Style = {"color": "#b01e12", "linewidth": 1.1, "zorder": 3}
STABLE: Style = {"color": "#0a3d7a", "linewidth": 1.1, "dashes": (3.6, 1.8), "zorder": 3.1}
CYCLE: Style = {"color": "black", "linewidth": 1.5, "zorder": 3.2}
CONTINUUM: Style = {"color": "#1d5c3c", "linewidth": 2.6, "solid_capstyle": "butt", "zorder": 3.3}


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
