"""Powers at the edge of their domain, and numerical searches at the edge of floating point."""

import json

import pytest
from dynamics.running import analysis, classified, model_text


def verdict(equation, claim, ranges):
    text = model_text({"x": equation}, ranges) + "[[claim]]\n" + claim
    return analysis(text).checked[0].verdict.status


def points(entries):
    return [each["point"][0] for each in entries if each["point"]]


def test_a_fractional_power_of_a_square_has_a_kink():
    assert verdict("-(x^2)^(1/3)", 'then = "invariant()"', {}) == "undecided"


@pytest.mark.parametrize(
    "equation, claim, ranges, expected",
    [
        ("a - x^n", 'given = "n == 2"\nthen = "count() == 1"', {"x": "real"}, "refuted"),
        ("a - x^n", 'given = "n == 2"\nthen = "count() == 1"', {}, "proved"),
        ("-x", 'given = "u < 0 and v == 2"\nthen = "u^v > 0"', {"u": "real", "v": "real"}, "proved"),
        ("-x", 'given = "u > 1"\nthen = "u^v > 0"', {"u": "real", "v": "real"}, "proved"),
        ("a - x^n - x", 'given = "n == 2"\nthen = "J((0,), 1, 1) == -1"', {}, "proved"),
        ("a - x^n - x", 'given = "n < 0"\nthen = "a > 1"', {}, "vacuous"),
    ],
)
def test_no_verdict_rests_on_an_exponent_being_no_integer(equation, claim, ranges, expected):
    assert verdict(equation, claim, ranges) == expected


def test_classify_puts_an_integer_exponent_in_first():
    assert points(classified(model_text({"x": "a - x^n"}), {"a": 1, "n": 2})) == [-1, 1]
    origin = classified(model_text({"x": "a*x^n/(1 + x^n) - x"}, {}), {"a": 3, "n": 2})[0]
    assert (origin["point"], origin["stability"]) == ([0], "stable")


def test_underflow_makes_no_equilibrium():
    entries = classified(model_text({"x": "exp(-x^2) - exp(-2*(x - 1)^2)"}))
    assert points(entries) == pytest.approx([2 - 2**0.5, 2 + 2**0.5])
    assert "non_isolated" not in [each["type"] for each in entries]


def test_rounding_noise_gives_no_stability():
    entries = classified(model_text({"x": "max(0, 1 - x*exp(x))"}, {}))
    assert {each["stability"] for each in entries} == {"undecided"}


def test_a_zero_at_an_open_end_is_outside():
    assert points(classified('constants = "pi"\n' + model_text({"x": "sin(x)"}, {"x": "(0, pi)"}))) == []


def test_a_coordinate_beyond_floating_point_leaves_valid_json():
    entries = classified(model_text({"x": "a - log(x)"}, {}), {"a": 1000})
    assert json.loads(json.dumps(entries, allow_nan=False))[0]["exact"] == ["exp(1000)"]
