"""Equilibria that are isolated by interval arithmetic, against SciPy's root finding and planted roots."""

import math
from fractions import Fraction

import numpy as np
import pytest
from commands import model_file, reportgen
from dynamics.running import analysis, model_text
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import approx_fprime, brentq, root

import reportgen as api
from reportgen.analyses.equilibria import isolation
from reportgen.output.documents import classification_document

FUNCTIONS = {name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tan", "tanh", "cosh", "abs")}
TOGGLE = model_text({"u": "3/(1 + v^2.7) - u", "v": "3/(1 + u^2.7) - v"}, {})
WILSON_COWAN = {"u": "-u + 1/(1 + exp(3.5 - 12*u + 4*v))", "v": "-v + 1/(1 + exp(4 - 13*u + 11*v))"}
MORRIS_LECAR = {
    "V": "(30 - 2*(V + 60) - 2*(1 + tanh((V + 1.2)/18))*(V - 120) - 8*w*(V + 84))/20",
    "w": "0.067*((1 + tanh((V - 12)/17.4))/2 - w)*cosh((V - 12)/34.8)",
}


def document(equations, ranges=None):
    return classification_document(analysis(model_text(equations, ranges)).classify(""))


def in_floats(equations):
    code = compile(f"[{', '.join(equations.values())}]".replace("^", "**"), "field", "eval")
    return lambda point: np.array(eval(code, FUNCTIONS | dict(zip(equations, point, strict=True))))


def coordinates(found):
    return [each["point"][0] for each in found["equilibria"] if each["point"]]


@pytest.mark.parametrize(
    ("equations", "ranges", "window"),
    [
        ({"x": "0.05 + 3*(x/2)^3.3/(1 + (x/2)^3.3) - 0.8*x"}, {}, (0, 5)),
        ({"u": "3*v^2.7/(1 + v^2.7) - u", "v": "3*u^2.3/(1 + u^2.3) - v"}, {}, (0, 4)),
        ({"x": "2/(1 + z^9.3) - x/2", "y": "x - y/2", "z": "y - z/2"}, {}, (0, 2)),
        ({"x": "2/(1 + z^4.3) - x/2", "y": "x - y/2", "z": "y - z/2"}, {}, (0, 2)),
        ({"x": "x*log(1/x) - 0.2"}, {}, (0, 1)),
        ({"x": "x*(1 - (x/10)^1.7) - 2*x^2/(1 + x^2)"}, {}, (0, 10)),
        ({"x": "x*(1 - x/4) - y*(1 - exp(-2*x))", "y": "y*(3*(1 - exp(-2*x)) - y/3)"}, {}, (0, 1)),
        ({"x": "2*x^30/(1 + x^30) + 0.1 - x"}, {}, (0, 2)),
        (
            {"x": "3.2/(y - 3.6) + 0.9*x*y - 0.8*x", "y": "0.4*x*(1 - exp(-x)) + 3.2*y*log(3/y) - 2.2*y"},
            {},
            (0, 5),
        ),
        (MORRIS_LECAR, None, (-60, 20)),
        (WILSON_COWAN, None, (0, 1)),
        ({"x": "abs(x - 1)*exp(x) - 1/2"}, None, (-3, 3)),
        ({"x": "1/(x - 1) - exp(x)"}, None, (0, 3)),
        ({"x": "tan(x) - x - 1"}, {"x": "[0, 5]"}, (0, 5)),
    ],
)
@np.errstate(all="ignore")
def test_the_points_off_the_axes_and_their_types_are_those_that_scipy_finds(equations, ranges, window):
    found, field = document(equations, ranges), in_floats(equations)
    starts = np.random.default_rng(0).uniform(*window, (200, len(equations)))
    ends = (root(field, start, tol=1e-13).x for start in starts)
    roots = [x for x in ends if np.abs(field(x)).max() < 1e-11 and 1e-5 < np.abs(x).min() < 1e3]
    roots = [x for x in roots if ranges is None or (x.min() > 0 and (not ranges or x.max() < window[1]))]
    expected = sorted({tuple(x.round(6)): x for x in roots}.values(), key=tuple)
    inner = [each for each in found["equilibria"] if all(each["point"])]
    assert found["complete"] and inner and all(each["certified"] for each in inner)
    assert [each["point"] for each in inner] == [pytest.approx(x, rel=1e-7) for x in expected]
    for each, point in zip(inner, expected, strict=True):
        values = np.linalg.eigvals(np.atleast_2d(approx_fprime(point, field)))
        stability = "stable" if values.real.max() < 0 else "unstable"
        assert (each["stability"], each["hyperbolic"]) == (stability, True)
        if len(point) == 2:
            shape = "focus" if values.imag.any() else "node"
            assert each["type"] == ("saddle" if values.prod().real < 0 else f"{stability}_{shape}")


def test_a_pair_too_close_for_floating_point_is_told_apart():
    found = document({"x": "x*log(1/x) - exp(-1) + 10^(-24)"}, {})
    assert found["complete"] and [each["stability"] for each in found["equilibria"]] == ["unstable", "stable"]
    gap = math.sqrt(2e-24 / math.e)
    assert [x - 1 / math.e for x in coordinates(found)] == pytest.approx([-gap, gap], rel=1e-3, abs=0)
    assert document({"x": "x*log(1/x) - exp(-1) - 10^(-24)"}, {}) == {"equilibria": [], "complete": True}


def test_a_double_root_is_left_uncleared_in_a_small_box():
    found = document({"x": "x*log(1/x) - exp(-1)"}, {})
    point, note = found["equilibria"]
    assert not found["complete"] and not point["certified"] and note["complete_in"] == {}
    assert note["uncleared"] == [{"box": {"x": [0.3678, 0.3679]}, "reason": "a root may be multiple"}]


@pytest.mark.parametrize(("interval", "expected"), [("[1, 3]", [["1"]]), ("(1, 3]", []), ("[0, 1]", [["1"]])])
def test_a_root_on_a_wall_is_exact_and_counts_only_if_the_wall_does(interval, expected):
    found = document({"x": "exp(x - 1) + x - 2"}, {"x": interval})
    assert found["complete"] and [each["exact"] for each in found["equilibria"]] == expected


def test_a_root_that_cannot_be_told_from_a_wall_is_left_uncleared():
    *points, note = document({"x": "sin(x) - 1/2"}, {"x": "[0, 10*atan(1)/3]"})["equilibria"]
    assert [each["point"] for each in points if each["certified"]] == [pytest.approx([math.pi / 6])]
    ((low, high),) = (each["box"]["x"] for each in note["uncleared"] if "edge" in each["reason"])
    assert low < 5 * math.pi / 6 < high < low + 0.002


def test_a_root_at_a_kink_is_not_certified():
    found = document({"x": "abs(exp(x) + x - 2) + (exp(x) + x - 2)/2"})
    assert not found["complete"] and not any(each["certified"] for each in found["equilibria"])


def test_a_periodic_state_is_cleared_over_one_period():
    *points, note = document({"q": "v", "v": "1/2 - v - sin(q)"})["equilibria"]
    assert [each["certified"] for each in points] == [True, True] and note["uncleared"] == []
    assert note["complete_in"] == {"q": pytest.approx([-math.pi, math.pi])}


def test_endless_roots_are_complete_in_a_stated_box():
    found = document({"x": "x*sin(x) - 1"})
    low, high = found["equilibria"][-1]["complete_in"]["x"]
    grid = np.linspace(low, high, 10_001)
    changes = np.count_nonzero(np.diff(np.sign(grid * np.sin(grid) - 1)))
    assert not found["complete"] and changes == sum(low <= x <= high for x in coordinates(found)) == 16


@pytest.mark.parametrize("work", [0, 3_000, 30_000, 60_000])
def test_whatever_the_budget_no_root_is_missed_where_the_list_is_called_complete(work, monkeypatch):
    roots = [each["point"] for each in document(WILSON_COWAN)["equilibria"]]
    monkeypatch.setattr(isolation, "_WORK", work)
    *points, note = document(WILSON_COWAN)["equilibria"]
    assert [each["point"] for each in points] == [pytest.approx(each) for each in roots]
    for each in (each for each in points if not each["certified"] and "complete_in" in note):
        place = dict(zip(WILSON_COWAN, each["point"], strict=True))

        def inside(box, place=place):
            ends = (
                (place[s], -math.inf if a is None else a, math.inf if b is None else b)
                for s, (a, b) in box.items()
            )
            return all(low <= x <= high for x, low, high in ends)

        assert not inside(note["complete_in"]) or any(inside(part["box"]) for part in note["uncleared"])


def test_an_imaginary_pair_leaves_the_stability_of_a_certified_point_open():
    (point,) = document({"x": "y", "y": "2 - x - exp(x)"})["equilibria"]
    assert (point["certified"], point["stability"], point["hyperbolic"]) == (True, "undecided", None)


TENTHS = st.integers(2, 60).map(lambda n: Fraction(n, 10))


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(TENTHS, TENTHS, TENTHS, TENTHS.filter(lambda n: n.denominator > 2), st.integers(0, 3))
def test_a_random_switch_has_a_root_at_each_change_of_sign_and_no_other(a, b, k, n, shape):
    supply = [f"x^({n})/(({k})^({n}) + x^({n}))", f"exp(-(x - {k})^2)", f"x*log({k}/x)", f"sin({n}*x)^2"][
        shape
    ]
    equations = {"x": f"{b}/20 + {a}*{supply} - x"}
    field, grid = in_floats(equations), np.geomspace(1e-12, 100, 100_000)
    (changes,) = np.nonzero(np.diff(np.sign(field([grid])[0])))
    expected = [brentq(lambda x: field([x])[0], grid[i], grid[i + 1], xtol=1e-20) for i in changes]
    found = document(equations, {})
    assert found["complete"] == (len(expected) <= 16)
    assert coordinates(found) == pytest.approx(expected[:16], rel=1e-9)


def test_the_terminal_and_the_api_say_what_is_proved(tmp_path):
    text = reportgen("classify", model_file(tmp_path, TOGGLE), "--no-cache").out
    assert text.count("[certified]") == 3 and "The list is proved complete" in text
    found = api.classify(TOGGLE)
    assert found.complete and all(each.certified and each.numerical for each in found)
    assert not api.classify(model_text({"x": "x*log(1/x) - exp(-1)"}, {})).complete
