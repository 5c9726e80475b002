"""Reductions, against numerical integration and against scalings planted in a known system."""

import random
import re

import numpy
import pytest
import sympy
from commands import LITERATURE
from scipy.integrate import solve_ivp

from reportgen.analyses.scaling.search import propose
from reportgen.model.file.toml_text import toml_text
from reportgen.model.load import loads
from reportgen.model.loading import load
from reportgen.output.reduction.text import reduction_document


def symbolic(text):
    names = {name: sympy.Symbol(name) for name in re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)}
    return sympy.sympify(text, names | {"abs": sympy.Abs, "min": sympy.Min})


def reduced(equations, **keys):
    table = dict(each.split("=") for each in equations.replace(" ", "").split(";"))
    return reduction_document(propose(loads(toml_text([("", {"equations": table, **keys})]))))


def orbit(system, values, start, duration):
    states = [sympy.Symbol(name) for name in system["states"]]
    field = sympy.lambdify([states], [symbolic(f).subs(values) for f in system["equations"].values()], "math")
    return solve_ivp(lambda _, x: field(x), (0, duration), start, rtol=1e-10, atol=1e-12).y[:, -1]


def assert_orbits_agree(found):
    assert found["verdict"] == "proved"
    draw, old = random.Random(1).uniform, found["original"]
    values = {sympy.Symbol(name): draw(0.4, 0.9) for name in old["parameters"]}
    start, change = [draw(0.5, 0.9) for _ in old["states"]], found["change"]

    def image(point):
        place = values | dict(zip(map(sympy.Symbol, old["states"]), point, strict=True))
        return [float(symbolic(change[name]).subs(place)) for name in found["states"]]

    new = {sympy.Symbol(name): symbolic(change[name]).subs(values) for name in found["parameters"]}
    end = orbit(found, new, image(start), 0.3 * float(symbolic(found["time"]).subs(values)))
    assert numpy.allclose(end, image(orbit(old, values, start, 0.3)), rtol=1e-6)


LEFT = {
    "food_chain": 4,
    "ivlev": 3,
    "leslie_gower": 2,
    "rosenzweig_macarthur": 3,
    "ross_macdonald": 3,
    "saturated_treatment": 4,
    "seir": 3,
    "sir_demography": 2,
}


@pytest.mark.parametrize("path", sorted(LITERATURE.glob("*.toml")), ids=lambda path: path.stem)
def test_models_from_the_literature(path):
    model = load(path)
    found = reduction_document(propose(model))
    assert len(found["parameters"]) == LEFT.get(path.stem, len(model.system.parameters))
    if found["removed"]:
        assert_orbits_agree(found)


@pytest.mark.parametrize(
    ("equations", "keys", "left"),
    [
        ("x = a*x^n/(K^n + x^n) - d*x", {}, 2),
        ("x = a*x^(2/3) - b*x", {}, 0),
        ("x = a - b*x^2", {}, 0),
        ("x = a - b*x^3", {}, 0),
        ("x = a*x^n - b*x", {}, 2),
        ("x = a + c - b*x^3", {}, 0),
        ("x = a*x^n/((K + k)^n + x^n) - d*x", {}, 2),
        ("x = r*x*log(K/x) - h*x", {}, 1),
        ("x = y; y = -g/l*sin(x) - c*y", {"ranges": {"x": "real", "y": "real"}}, 1),
        ("x = a*abs(x - k) - min(b*x, c)", {}, 2),
        ("x = b*exp(-mu*tau)*x - d*x - c*x^2", {}, 1),
        ("x = diff(a*x^2 - b*x^3, x)", {}, 0),
        ("x = x - b*(1 - m)*x*y/(1 + a*(1 - m)*x); y = x*y - c*y - h*y", {"ranges": {"m": "[0, 1)"}}, 2),
    ],
)
def test_orbits_agree(equations, keys, left):
    found = reduced(equations, **keys)
    assert len(found["parameters"]) == left
    assert_orbits_agree(found)


@pytest.mark.parametrize("seed", range(6))
def test_planted_scales_are_all_removed(seed):
    draw = random.Random(seed)
    x, y, p, q, *scales = sympy.symbols("x y p q a b c")
    exponents = sympy.zeros(3)
    while not exponents.det():
        exponents = sympy.Matrix(3, 3, lambda *_: draw.randint(-1, 2))
    of_x, of_y, of_time = (sympy.prod(map(pow, scales, row)) for row in exponents.tolist())
    u, v = x * of_x, y * of_y
    rates = (u - u**2 - u * v / (p + u)) * of_time / of_x, (u * v - q * v - v**2 + 1) * of_time / of_y
    found = reduced(f"x = {rates[0]}; y = {rates[1]}")
    assert len(found["parameters"]) == 2
    assert_orbits_agree(found)


def test_a_parameter_of_unknown_sign_is_no_scale():
    assert reduced("x = r*x - a*x^3", ranges={"r": "real", "a": "[0, inf)"})["removed"] == 0
    assert reduced("x = r*x - x^3", ranges={"r": "real"}, assume=["r > 0"])["parameters"] == []


def test_ranges_and_assumptions_scale_too():
    found = reduced("x = r*x*(1 - x/K) - h", ranges={"x": "[0, K]"}, assume=["4*h < r*K"])
    assert (found["ranges"]["u"], found["assume"]) == ("[0, 1]", ["4*eta < 1"])
    assert reduced("x = r*x*(1 - x/K) - h", ranges={"r": "(h/K, inf)"})["assume"] == ["eta < 1"]
    assert reduced("x = r*x*(1 - x/K) - h", ranges={"x": "[0, 1]"})["change"]["x"] == "x"


def test_a_bound_is_dropped_only_if_a_scaling_can_meet_it():
    assert reduced("x = a - b*x - x^2", ranges={"a": "(0, 1)"})["removed"] == 1
    assert reduced("x = a - b*x - x^2", ranges={"a": "(0, 1)", "b": "(1, inf)"})["removed"] == 0


@pytest.mark.parametrize(
    ("combination", "ranges", "exact"),
    [
        ("p + q", {}, "(0, inf)"),
        ("p + q", {"p": "[0, 1]", "q": "(2, 3]"}, "(2, 4]"),
        ("p - q", {}, "real"),
        ("p*(1 - q)", {"q": "[0, 1]"}, "[0, inf)"),
        ("p*(1 - q)", {"q": "[0, 1)"}, "(0, inf)"),
        ("p*q", {"p": "(0, 1)", "q": "[0, 1]"}, "[0, 1)"),
    ],
)
def test_a_combination_gets_its_exact_range(combination, ranges, exact):
    found = reduced(f"x = 1 + ({combination})*x - x^2", ranges=ranges)
    (name,) = found["parameters"]
    assert (found["ranges"][name], symbolic(found["change"][name])) == (exact, symbolic(combination))


def test_a_combination_is_left_unless_its_values_are_known():
    keys = {"ranges": {"p": "real", "q": "[1, 2]"}, "assume": ["p^2 > 1"]}
    assert reduced("x = 1 + p*q*x - x^2", **keys)["assume"] == ["alpha^2 > 1"]
    assert reduced("x = 1 + (p + q)*x - x^2", **keys)["removed"] == 0


def test_the_field_stays_undefined_where_it_was():
    assert "/(u - 1)" in reduced("x = r*x*(x - K)/(x - K) - r*x^2/K")["equations"]["u"]


def test_keep_is_obeyed_unless_it_would_cost_a_parameter():
    assert "K" not in reduced("x = r*x*(1 - x/K) - h", keep=["K"])["scales"]
    assert reduced("x = r*x*(1 - x/K)", keep=["K"])["parameters"] == []
