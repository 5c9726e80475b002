"""Portraits for the tests of the figures."""

import tomllib
from fractions import Fraction
from math import inf
from pathlib import Path

from reportgen.model.language.parse import parse
from reportgen.output.figures.specs import LabelledFlow, Marker, Portrait

PLANE = ((-inf, inf), (-inf, inf))
QUADRANT = ((0, inf), (0, inf))
MODELS = Path(__file__).parents[1] / "models"


def planar(f, g, *equilibria, bounds=PLANE, values=None, **options):
    """Each equilibrium is (x, y, type), followed by False if it is not hyperbolic."""
    markers = tuple(
        Marker(f"E_{{{index}}}", (x, y), kind, not degenerate and kind not in ("saddle_node", "cusp"))
        for index, (x, y, kind, *degenerate) in enumerate(equilibria)
    )
    flow = LabelledFlow({"x": parse(f), "y": parse(g)}, values or {}, bounds, ("x", "y"))
    return Portrait(flow, markers, **options)


def intraguild(gamma, *equilibria, **options):
    return planar(
        "x*(beta/(alpha*y + x) - gamma*y - delta)",
        "y*(alpha*beta/(alpha*y + x) + gamma*x - sigma)",
        *equilibria,
        bounds=QUADRANT,
        values={"alpha": 0.5, "beta": 1.2, "delta": 0.25, "sigma": 0.2, "gamma": gamma},
        **options,
    )


def examples_of(name):
    model = tomllib.loads((MODELS / f"{name}.toml").read_text())
    states = tuple(model["equations"])
    for example in model["example"]:
        title = example["name"]
        markers = tuple(
            Marker(f"E_{{{index}}}", tuple(each["point"]), each["type"], None)
            for index, each in enumerate(example.get("equilibria", []))
        )
        flow = LabelledFlow(
            {state: parse(text) for state, text in model["equations"].items()},
            {key: float(Fraction(value)) for key, value in example["at"].items()},
            PLANE if model.get("ranges", {}).get(states[0]) == "real" else QUADRANT,
            states,
        )
        yield f"{name}: {title}", Portrait(flow, markers, has_continuum="equilibria" not in example)


AWKWARD = {
    "stiff": planar("1000*(y - x^3/3 + x)", "-x", (0, 0, "unstable_node")),
    "van der Pol": planar("y", "(1 - x^2)*y - x", (0, 0, "unstable_focus")),
    "blow-up": planar("x^2 - 1", "y^3 + y", (-1, 0, "saddle"), (1, 0, "unstable_node")),
    "pole": planar("1/(1 - x) - y", "x - y - 1"),
    "root": planar("1 - sqrt(x)*y", "log(x) - y + 1", (1, 1, "stable_focus"), bounds=QUADRANT),
    "slow spiral": planar("y", "-x - y/50", (0, 0, "stable_focus")),
    "scales": planar(
        "x*(1 - x/2000000 - 2500*y)",
        "y*(x/1000000 - 1)",
        (0, 0, "saddle"),
        (2e6, 0, "saddle"),
        (1e6, 2e-4, "stable_focus"),
        bounds=QUADRANT,
    ),
    "axis of equilibria": planar("-2*x*y", "2*x*y - y", bounds=((0, 1), (0, 1)), has_continuum=True),
    "at rest": planar("0", "0", has_continuum=True),
    "constant": planar("1", "0"),
    "undefined": planar("sqrt(-1 - x^2)", "1/(y - y)"),
    "flat": planar("x^3", "-y^3", (0, 0, "saddle", False)),
    "pendulum": planar(
        "y",
        "-sin(x)",
        (0, 0, "center"),
        (-3.141592653589793, 0, "saddle"),
        (3.141592653589793, 0, "saddle"),
        window={"y": (-3, 3)},
        starts=((0, 1), (-4, 2)),
    ),
    "kinks": planar("min(1, 2*y) - x", "abs(x - 2) - max(y, 1/2)", (1, 1, "stable_node"), bounds=QUADRANT),
}
