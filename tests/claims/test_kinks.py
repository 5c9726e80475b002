"""Derivatives where a formula has a kink, and the function may or may not have one."""

import pytest
from claims.claim_checking import rationals, status, verdict
from dynamics.running import model_text

LINE = model_text({"x": "-x*abs(x)"}, {"x": "real", "a": "real", "u": "[0, inf)", "n": "(0, inf)"})
PLANE = model_text({"x": "-x*abs(x)", "y": "-y + max(0, x - 1)"})


@pytest.mark.parametrize(
    "given, then, expected",
    [
        ("true", "diff(rhs(x), x) < 0", "refuted"),
        ("true", "diff(rhs(x), x) == -2*abs(x)", "proved"),
        ("true", "J((x,), 1, 1) < 0", "refuted"),
        ("true", "J((x,), 1, 1) <= 0", "proved"),
        ("true", "J((0,), 1, 1) == 0", "proved"),
        ("true", "tr((x,)) != 0", "refuted"),
        ("diff(rhs(x), x) == 0", "x > 1", "refuted"),
        ("true", "diff(abs(x), x) != 0", "proved"),
        ("x == 0", "diff(abs(x), x) == 0", "vacuous"),
        ("true", "diff(sqrt(u), u) > 0", "proved"),
        ("true", "diff(diff(sqrt(u), u), u) < 0", "proved"),
        ("true", "diff(u^(1/3), u) > 0", "proved"),
        ("true", "diff(u^(3/2), u) > 0", "refuted"),
        ("true", "diff(u^(4/3), u) > 0", "refuted"),
        ("true", "diff(u^n, u) > 0", "refuted"),
        ("true", "diff(u^n, u) >= 0", "proved"),
        ("n < 1", "diff(u^n, u) > 0", "proved"),
        ("n == 1", "diff(u^n, u) == 1", "proved"),
        ("u == 0", "diff(u^n, n) == 0", "proved"),
        ("true", "diff(abs(x^3), x) != 0", "refuted"),
        ("true", "diff(abs(a*x), x) != 0", "refuted"),
        ("true", "diff(a*abs(x), x)^2 == a^2", "proved"),
        ("x <= 0", "diff(x + max(0, x)^2, x) == 1", "proved"),
        ("x >= 1", "diff(max(0, x - 1)^2, x) > 0", "refuted"),
        ("true", "diff(min(x, 1), x) >= 0", "proved"),
        ("true", "1/diff(x + x*abs(x), x) < 1", "refuted"),
        ("true", "subs(diff(x + x*abs(x), x), x, 0) == 1", "proved"),
        ("true", "coeff(3*x + x*abs(x), 1) == 3", "proved"),
        ("true", "taylor(1 + x*abs(x), 1) == 2", "refuted"),
        ("true", "not exists(w, diff(w*abs(w), w) == 0)", "refuted"),
        ("true", "count(J((x,), 1, 1) == 0) == 1", "proved"),
        # Each of these fails at the kink alone, and by a slope that the methods do not find.
        ("true", "diff(diff(x^2*abs(x), x), x) > 0", "undecided"),
        ("u < 1", "diff(cos(sqrt(u)), u) == diff(cos(sqrt(u)), u) + 1 or u > 0", "undecided"),
        ("true", "diff(x*abs(x)^(1/3), x) != 0", "undecided"),
    ],
)
def test_no_point_with_a_derivative_is_dropped(given, then, expected):
    assert status(LINE, then, given) == expected


def test_the_counterexample_is_the_kink():
    assert rationals(verdict(LINE, then="diff(rhs(x), x) < 0").counterexample) == {"x": 0}


@pytest.mark.parametrize(
    "given, then, expected",
    [
        ("true", "det((x, y)) > 0", "refuted"),
        ("true", "det((x, y)) == 2*abs(x)", "proved"),
        ("true", "disc((0, 0)) == 1", "proved"),
        ("x == 1", "J((x, y), 1, 1) == 0", "refuted"),
        ("x == 1", "J((x, y), 2, 1) == 0", "vacuous"),
        ("true", "not hyperbolic((0, 0))", "undecided"),
    ],
)
def test_each_entry_of_the_jacobian_is_defined_where_it_exists(given, then, expected):
    assert status(PLANE, then, given) == expected
