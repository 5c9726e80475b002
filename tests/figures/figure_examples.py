"""Diagrams, maps, time series and portraits beyond the plane, for the tests of the figures."""

from math import inf, sqrt

import pypdfium2
import pytest

from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import Truth
from reportgen.output.figures.draw import draw
from reportgen.output.figures.specs import (
    Border,
    BranchFormula,
    Diagram,
    Event,
    LabelledFlow,
    LinePortrait,
    RegimeMap,
    SpacePortrait,
    Spot,
    TimeSeries,
    Zone,
)


def drawn_with_text(spec, directory):
    """The result and the figure's text, all of which must lie on the page."""
    drawn = draw(spec, directory / "figure.pdf")
    page = pypdfium2.PdfDocument(directory / "figure.pdf")[0]
    assert page.get_width() == pytest.approx(drawn.width_cm / 2.54 * 72, abs=0.1)
    text = page.get_textpage()
    for index in range(text.count_chars()):
        left, bottom, right, top = text.get_charbox(index)
        assert 0 <= left <= right <= page.get_width()
        assert 0 <= bottom <= top <= page.get_height()
    return drawn, text.get_text_range()


def flow(values=None, low=-inf, **equations):
    trees = {state: parse(text) for state, text in equations.items()}
    return LabelledFlow(trees, values or {}, ((low, inf),) * len(equations), tuple(equations))


def curve(label, *point, **roots):
    polynomials = tuple((symbol, tuple(map(parse, texts))) for symbol, texts in roots.items())
    return BranchFormula(label, tuple(map(parse, point)), polynomials)


def diagram(field, window, curves=(), events=(), parameter="p", label="p"):
    return Diagram(field, parameter, label, window, tuple(curves), tuple(events), tuple(field.equations)[:3])


def border(label, kind, zero, condition=None):
    return Border(label, kind, parse(zero), parse(condition) if condition else Truth(True))


def regime_map(window, zones, borders=(), spots=(), labels=("a", "b")):
    numbered = tuple(Zone(str(index), parse(text)) for index, text in enumerate(zones, start=1))
    return RegimeMap(("a", "b"), labels, window, {}, numbered, tuple(borders), tuple(spots))


def refuge(**values):
    return flow(values, 0, u="u*(1 - u) - u*v - eta", v="u*v - v/4")


def hopf_form(growth, values=None, **more):
    """r' = growth r and theta' = 2, where `growth` is written in s = r^2."""
    rate = "(" + growth.replace("s", "(x^2 + y^2)") + ")"
    return flow(values, x=f"{rate}*x - 2*y", y=f"2*x + {rate}*y", **more)


def three_species(**values):
    return flow(
        values,
        0,
        x="x*(1 - x + 13/60*y^2) - 13/120*x*z",
        y="6*y*(1 - y + x^2/4) - 27/4*(1 - p)*y*z/(1/8 + (1 - p)*y)",
        z="z*(1 - z)/3 + z*((1 - p)*y/(1/8 + (1 - p)*y) - 5/6)",
    )


def lorenz(rho):
    field = flow({"rho": rho}, x="10*(y - x)", y="x*(rho - z) - y", z="x*y - 8/3*z")
    arm, stability = sqrt(8 / 3 * (rho - 1)), "stable" if rho < 470 / 19 else "unstable"
    wings = [
        (f"C_{name}", (side * arm, side * arm, rho - 1), stability) for name, side in (("+", 1), ("-", -1))
    ]
    return SpacePortrait(field, (("O", (0, 0, 0), "unstable"), *wings))


ORIGIN_HOPF = [Event("hopf", 0, (0, 0), "p_0")]
BUDWORM = flow({"r": 0.5}, 0, u="r*u*(1 - u/10) - u^2/(1 + u^2)")
SEIR = flow(None, 0, S="10 - 3/500*S*I - S/10", E="3/500*S*I - 3/5*E", I="E/2 - I/2", R="2/5*I - R/10")

DIAGRAMS = {
    "refuge": diagram(
        refuge(),
        (0, 0.3),
        [
            curve("E_1", "(1 - sqrt(1 - 4*eta))/2", "0"),
            curve("E_2", "(1 + sqrt(1 - 4*eta))/2", "0"),
            curve("E^*", "1/4", "3/4 - 4*eta"),
        ],
        [
            Event("hopf", 1 / 16, (0.25, 0.5), r"\eta_1"),
            Event("transcritical", 3 / 16, (0.25, 0), r"\eta_2"),
            Event("saddle_node", 1 / 4, (0.5, 0), r"\eta_0"),
        ],
        "eta",
        r"\eta",
    ),
    "enrichment": diagram(
        flow(None, 0, x="x*(1 - x/p) - x*y/(1 + x)", y="x*y/(2 + 2*x) - y/4"),
        (0, 8),
        [curve("E_0", "0", "0"), curve("E_1", "p", "0"), curve("E^*", "1", "2 - 2/p")],
        [Event("transcritical", 1, (1, 0), "K_0"), Event("hopf", 3, (1, 4 / 3), "K_1")],
    ),
    "fold of cycles": diagram(hopf_form("p + 2*s - s^2"), (-1.5, 1), [curve("O", "0", "0")], ORIGIN_HOPF),
    "two Hopf points": diagram(
        hopf_form("p*(1 - p) - s"),
        (-0.5, 1.5),
        [curve("O", "0", "0")],
        [*ORIGIN_HOPF, Event("hopf", 1, (0, 0))],
    ),
    "lorenz": diagram(
        lorenz(28).flow,
        (0, 30),
        [curve("O", "0", "0", "0"), curve(r"C_\pm", "w", "w", "rho - 1", w=("8/3*(1 - rho)", "0", "1"))],
        [
            Event("pitchfork", 1, (0, 0, 0), r"\rho_0"),
            *(Event("hopf", 470 / 19, point, r"\rho_H") for _, point, _ in lorenz(470 / 19).equilibria[1:]),
        ],
        "rho",
        r"\rho",
    ),
    "pole": diagram(flow(x="1 - p*x"), (-1, 1), [curve("E", "1/p")]),
}

REFUGE_MAP = regime_map(
    ((0, 1.1), (0, 0.3)),
    [
        "b > 1/4",
        "a > 1/2 and a*(1 - a) < b < 1/4 or a > 1 and b < 1/4",
        "a < 1/2 and a*(1 - a) < b < 1/4",
        "a^2 < b < a*(1 - a)",
        "b < min(a^2, a*(1 - a))",
        "b < -1",
        "b == a",
    ],
    [
        border(r"\eta = \eta_0", "saddle_node", "b - 1/4"),
        border(r"\eta = \eta_2", "transcritical", "b - a*(1 - a)"),
        border(r"\eta = \eta_1", "hopf", "b - a^2", "a < 1/2"),
    ],
    [Spot("BT", (0.5, 0.25))],
    (r"\gamma", r"\eta"),
)

SERIES = {
    "onto a cycle": TimeSeries(hopf_form("(1 - s)/4"), (((0, 0), "unstable"),)),
    "harvested out": TimeSeries(refuge(eta=0.1), (((0.25, 0.35), "unstable"),)),
    "damped": TimeSeries(refuge(eta=0.02), (((0.25, 0.67), "stable"),)),
    "blow-up": TimeSeries(flow(x="x^2"), (), (0.5,)),
    "stiff": TimeSeries(flow(x="1000*(y - x^3/3 + x)", y="-x"), (((0, 0), "unstable"),)),
}

SPACES = {
    "lorenz": lorenz(28),
    "lorenz before its Hopf point": lorenz(22),
    "three species": SpacePortrait(
        three_species(p=12 / 25), (("E_0", (0, 0, 0), "unstable"), ("E_x", (1, 0, 0), "unstable"))
    ),
    "epidemic": SpacePortrait(
        SEIR, (("E_0", (100, 0, 0, 0), "undecided"),), ((60, 20, 10, 0),), {"R": (0, 40)}
    ),
}
LINE = LinePortrait(
    BUDWORM,
    (
        ("O", (0,), "unstable"),
        ("u_1", (0.6834,), "stable"),
        ("u_2", (2,), "unstable"),
        ("u_3", (7.3166,), "stable"),
    ),
)
