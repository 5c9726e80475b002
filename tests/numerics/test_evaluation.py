"""Values and derivatives of syntax trees, against SymPy."""

import tracemalloc
from math import e, inf, pi

import numpy as np
import pytest
import sympy
from dynamics.running import model_text

from reportgen.model.functions import ELEMENTARY
from reportgen.model.language.parse import parse
from reportgen.model.load import loads
from reportgen.numerics.arrays import VectorFunction, holds, sample, stretches
from reportgen.numerics.evaluation import ON_FLOATS
from reportgen.numerics.flow import Flow


def function(*texts, **values):
    return VectorFunction(map(parse, texts), ["x", "y"], values)


@pytest.mark.parametrize("name", ELEMENTARY)
def test_every_arithmetic_gives_the_value_and_the_gradient(name):
    text = f"{name}(x*y) - 3*abs(-y)^3/max(x, y, 1/9) + min(x, y)^y - (x - y)^2"
    x, y = sympy.symbols("x y", positive=True)
    exact = sympy.sympify(text.replace("^", "**"), {"x": x, "y": y})
    value, *slopes = (float(each.subs({x: 0.3, y: 0.5})) for each in (exact, exact.diff(x), exact.diff(y)))
    f, point = function(text), np.array([0.3, 0.5])
    (ball,), matrix = f.precisely([0.3, 0.5])
    (single,) = f.tape.function(f.outputs, ON_FLOATS)([0.3, 0.5])
    assert [f(point)[0], float(ball), single] == pytest.approx([value] * 3, rel=1e-13)
    assert [*f.jacobian(point)[0], *matrix[0]] == pytest.approx(slopes * 2, rel=1e-12)


def test_a_slope_at_the_edge_of_a_root_is_one_sided_on_arrays_and_undefined_in_balls():
    f = function("x*sqrt(x) - x + abs(y)")
    assert f.jacobian(np.zeros(2))[0] == pytest.approx([-1, 1])
    assert np.isnan(f.precisely([0, 0])[1]).all()


def test_constants_are_worked_out_beyond_the_range_of_floats():
    assert function("x*(exp(1000)/exp(999)) + y*pi")(np.ones(2))[0] == pytest.approx(e + pi)


def test_abbreviations_are_evaluated_once_however_often_they_are_used():
    halves = {f"a_{k + 1}": parse(f"(a_{k} + a_{k}*y)/2") for k in range(60)}
    f = function("a_60", a_0=parse("x"), **halves)
    assert f.jacobian(np.array([2.0, 1.0]))[0] == pytest.approx([1, 60])


def test_a_long_formula_keeps_few_arrays():
    tree, x = parse(" + ".join(f"(x + {k})*(x - {k})" for k in range(300))), np.zeros(50_000)
    tracemalloc.start()
    result = sample(tree, {"x": x}, {})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result[0] == -sum(k * k for k in range(300)) and peak < 20 * x.nbytes


def test_a_flow_takes_a_system_as_it_is_written():
    text = model_text({"x": "diff(V, x) + subs(V, x, e) + root(t^2 - 2, 2)"}, {"x": "(0, 2*a]"})
    system = loads(f'constants = "e"\n{text}[define]\nV = "a*x^3"\n').system
    flow = Flow.of(system, {"a": parse("1/2")})
    assert (flow.bounds, flow.open_ends) == (((0, 1),), (("x", 0),))
    rate = sample(flow.equations["x"], {"x": np.array(2.0)}, flow.values)
    assert rate == pytest.approx(6 + e**3 / 2 + 2**0.5)
    assert Flow.of(loads(model_text({"x": "-x"})).system, {}).bounds == ((-inf, inf),)


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("sqrt(a) < 1", [0, 1, 0]),
        ("not sqrt(a) < 1", [1, 0, 1]),
        ("1/a != 1 or a > 3", [1, 0, 1]),
        ("-1 < a <= 4 and a/10 + 1/5 == 3/5", [0, 0, 1]),
    ],
)
def test_statements(statement, expected):
    assert holds(parse(statement), {"a": np.array([-1.0, 0, 4])}, {}).tolist() == expected


def test_short_runs_can_be_left_out():
    assert stretches(np.array([1, 0, 1, 1, 0, 1, 1, 1]) > 0, 2) == [slice(2, 4), slice(5, 8)]
