"""Equations with kinks, powers and the constant e, and points on a wall, against results found by hand."""

from math import e, sqrt

import pytest
from dynamics.reading import Reading, evaluate
from dynamics.running import analysis, derived, model_text

from reportgen.app.cache.codec import decode, encode

KINKED = model_text({"x": "a*y - max(0, x - b)", "y": "sqrt(x) - 2*abs(y - 1)"})


def coordinates(text, **values):
    points = sorted(each["point"] for each in Reading(derived(text), values).entries())
    return [float(coordinate) for point in points for coordinate in point]


@pytest.mark.parametrize(
    "text, values, expected",
    [
        (model_text({"x": "x*(1 - log(x))", "y": "x^2 - y"}), {}, [e, e**2]),
        (
            model_text({"x": "exp(1) - x^n", "y": "x^2*exp(log(x)) - y + log(1)"}, {}),
            {"n": 3},
            [e ** (1 / 3), e],
        ),
        (model_text({"x": "1 - log(x)", "y": "x - y^(1/3)"}), {}, [e, e**3]),
        (model_text({"x": "1 - log(x)", "y": "x^(1/3) - y"}), {}, [e, e ** (1 / 3)]),
        (KINKED, {"a": 4, "b": 1}, [7 - 2 * sqrt(6), 1.5 - sqrt(1.5), 7 + 2 * sqrt(6), 1.5 + sqrt(1.5)]),
        (KINKED, {"a": 2, "b": 10}, [4, 0, 16, 3]),
        (
            model_text({"x": "min(x, 1) - max(y, a)", "y": "abs(abs(x) - 1) - y"}),
            {"a": "1/4"},
            [0.5, 0.5, 2, 1],
        ),
        (model_text({"x": "sqrt(x) + sqrt(y) - a", "y": "abs(x - y) - b"}), {"a": 3, "b": 3}, [1, 4, 4, 1]),
        (model_text({"x": "x*abs(x) - x/(1 + abs(x))"}), {}, [(1 - sqrt(5)) / 2, 0, (sqrt(5) - 1) / 2]),
        (model_text({"x": "max(0, 1 - x) - a*x"}), {"a": 3}, [0.25]),
    ],
)
def test_the_equilibria_are_all_found(text, values, expected):
    assert derived(text)["complete"]
    assert coordinates(text, **values) == pytest.approx(expected)


@pytest.mark.parametrize(
    "equations, values, count",
    [
        # Both roots of the squared equation are positive, and one is false.
        ({"x": "sqrt(x) + x^2 - 3"}, {}, 1),
        ({"x": "sqrt(x) + x^2 - a"}, {"a": 3}, 1),
        ({"x": "sqrt(y) - x*y", "y": "abs(x - y) - sqrt(x)"}, {}, 4),
        # The first equation is linear in x only where the root is a.
        ({"x": "(y - a)*x^2 - x + 1", "y": "y^3 + y - b"}, {"a": 3, "b": 2}, 1),
        ({"x": "(y - a)*x^2 - x + 1", "y": "y^3 + y - b"}, {"a": 1, "b": 2}, 1),
    ],
)
def test_a_root_gives_an_equilibrium_only_if_it_solves_every_equation(equations, values, count):
    points = [each["point"] for each in Reading(derived(model_text(equations, {})), values).entries()]
    assert len(points) == count
    for point in points:
        names = dict(zip(equations, point, strict=True)) | values
        assert all(abs(evaluate(each, names)) < 1e-20 for each in equations.values())


def test_powers_of_e_are_equal_however_they_are_written():
    claim = '[[claim]]\nthen = "exp(1)^2 == exp(2) and stable_node((e, e^2))"'
    text = 'constants = ["e"]\n' + model_text({"x": "x*(1 - log(x))", "y": "x^2 - y"}) + claim
    assert analysis(text).checked[0].verdict.status == "proved"


@pytest.mark.parametrize("equation", ["a - x^n", "-diff(x^2*abs(x), x)"])
def test_the_equilibria_are_not_called_complete_where_the_formulas_stop_short(equation):
    """They miss -sqrt(a) at n = 2, and the origin."""
    text = model_text({"x": equation})
    assert not derived(text)["complete"]
    assert [each["equations"] for each in derived(text)["implicit"]] == [[f"{equation} == 0"]]
    field = analysis(text).field
    assert decode(encode(field)).exact_domain == field.exact_domain


@pytest.mark.parametrize(
    "others, ranges, attracts",
    [
        ({"y": "-y^2"}, {}, True),
        ({"y": "-y^2 - (p - x - x^3)^2"}, {}, False),
        ({"y": "-y^2 - (p - x - x^3)^2", "z": "-z"}, {}, False),
        ({"y": "(y - 2)^2"}, {"y": "[0, 2]"}, True),
        ({"y": "(y - 2)^2 + (p - x - x^3)^2"}, {"y": "[0, 2]"}, False),
        ({"y": "-(y - p)^2 - (p - x - x^3)^2"}, {"y": "[p, inf)"}, False),
    ],
)
def test_a_point_attracts_from_one_side_only_along_an_invariant_face(others, ranges, attracts):
    """The field is tangent to the wall at the point, but off it the second term leads out, and away."""
    (point,) = derived(model_text({"x": "p - x - x^3"} | others, ranges))["equilibria"]
    details = [case["detail"] for case in point["cases"]]
    assert details == ["attracts every nearby state within the ranges" if attracts else None]
