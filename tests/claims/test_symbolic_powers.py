"""A power whose exponent is a symbol takes a negative base wherever that exponent is an integer."""

import pytest
from claims.claim_checking import checked, claim, status, verdict
from dynamics.running import analysis, model_text

#: The equilibria are 1 and -1.
PAIR = model_text({"x": "1 - x^2"}, {"x": "real", "n": "(0, inf)", "m": "real", "u": "[0, inf)"})


@pytest.mark.parametrize(
    "given, then, expected",
    [
        ("n == 2", "count(x^n == 1) == 1", "refuted"),
        ("n == 2", "count(x^n == 1) == 2", "proved"),
        ("n == 1/2", "count(x^n == 1) == 1", "proved"),
        ("n < 1", "count(x^n == 1) == 1", "proved"),
        ("true", "count(x^n == 1) == 1", "refuted"),
        ("n == 3", "not exists(w, w^n < 0)", "refuted"),
        ("n == 2", "not exists(w, w^n < 0)", "proved"),
        ("n == 2 and x^n > 1", "x > 1", "refuted"),
        ("n == 2 and x^n > 1", "abs(x) > 1", "proved"),
        ("x^n < 0", "x > 0", "refuted"),
        ("n == 3 and x^n == -8", "x == -2", "proved"),
        ("n == m + 1 and m == 1", "x^n >= 0", "proved"),
        ("true", "x^n >= 0", "refuted"),
        ("true", "abs(x^n) == x^n", "refuted"),
        ("true", "u^n >= 0", "proved"),
        ("true", "subs(x^n, n, 3) >= 0", "refuted"),
        ("n == 2", "subs(x^n, x, -1) == 1", "proved"),
        ("n == 2", "diff(x^n, x) >= 0", "refuted"),
        ("n == 2", "diff(x^n, x) == 2*x", "proved"),
        ("m == 0", "u^m == 1", "proved"),
        ("m == 0", "u^m == 0 or u > 0", "refuted"),
        ("m == -1", "x^m > 0", "refuted"),
        # These are false for a negative x, and a law of powers would prove them.
        ("n == 2", "(x^n)^(1/n) == x", "undecided"),
        ("n == 2", "log(x^n) < 0 or x > 0", "undecided"),
        ("n == 2", "sqrt(x^n - 1) < 0 or x > 0", "undecided"),
        ("m == 0", "subs(x^m, x, 0) == 0", "undecided"),
    ],
)
def test_the_domain_of_a_power_depends_on_its_exponent(given, then, expected):
    assert status(PAIR, then, given) == expected


def test_so_it_does_in_a_chain_and_in_a_correction():
    assert verdict(PAIR, given="n == 3", chain=["x^n", "x^3", "abs(x^n)"]).step == 2
    result = checked(PAIR, given="n == 3", then="x^n > 0", expect="refuted", correction__then="x^n >= 0")
    assert result.correction.status == "refuted"


def test_no_gap_in_the_cases_is_found_where_the_exponent_may_be_an_integer():
    text = model_text({"x": "a*n - x"}, {"a": "real"}) + claim(given="a^n >= 0", then="true", case_of="T")
    (found,) = analysis(text + claim(given="a < 0 and n != 2", then="true", case_of="T")).coverage
    assert found.status != "incomplete"


@pytest.mark.parametrize(
    "given, then, expected",
    [
        ("n == 2", "count() == 2", "proved"),
        ("true", "count() == 1", "refuted"),
        ("n < 1", "count() == 1", "proved"),
        ("n == 2", "unstable((-sqrt(a),))", "proved"),
        ("a == 1", "not equilibrium((-1,))", "refuted"),
        ("true", "rhs(x) <= a", "refuted"),
        ("n == 2", "J((x,), 1, 1) == -2*x", "proved"),
        ("true", "bounded()", "undecided"),
    ],
)
def test_so_it_does_in_the_equations(given, then, expected):
    assert status(model_text({"x": "a - x^n"}), then, given) == expected
