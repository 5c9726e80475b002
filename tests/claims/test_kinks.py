"""Derivatives where a formula has a kink, and the function may or may not have one."""

from collections import Counter
from itertools import product
from random import Random

import mpmath
import pytest
import sympy
from claims.claim_checking import rationals, status, verdict
from dynamics.running import model_text

from reportgen.algebra.careful import CarefulScope
from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import FALSE, TRUE
from reportgen.algebra.irrational import approximate
from reportgen.model.language.parse import parse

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


def kinked(random, depth):
    if not depth:
        return random.choice(["x", "x", "x - 1", "a*x", "x - a", "a", "x^2", "1"])
    shapes = ["abs(A)", "sqrt(abs(A))", "max(A, B)", "min(A, B)", "(A)*(B)", "(A)*(B)", "A + (B)", "A - (B)"]
    shape = random.choice([*shapes, "((A)^2)^(2/3)", "(A)/(1 + abs(B))", "exp(A)", "sqrt((A)^2 + (B)^2)"])
    return shape.replace("A", kinked(random, depth - 1)).replace("B", kinked(random, random.randrange(depth)))


def one_sided_slopes(text, x, a):
    """By difference quotients, with a step so small that its cube root is negligible."""
    formula = sympy.sympify(text.replace("max", "Max").replace("min", "Min"))
    function = sympy.lambdify(sympy.symbols("x a"), formula, "mpmath")
    with mpmath.workdps(200):
        x, a, step = mpmath.mpf(x), mpmath.mpf(a), mpmath.mpf(10) ** -80
        return [float((function(x + h, a) - function(x, a)) / h) for h in (step, -step)]


def test_random_derivatives_agree_with_difference_quotients():
    random, outcomes = Random(1), Counter()
    for _ in range(60):
        text = kinked(random, random.randint(1, 2))
        general = CarefulScope().value(parse(f"diff({text}, x)"))
        for x, a in product((0, 1), (0, 1, 2)):
            value = general.subs({Symbol("x"): constant(x), Symbol("a"): constant(a)})
            right, left = one_sided_slopes(text, x, a)
            outcomes[outcome := value.defined if value.defined in (TRUE, FALSE) else None] += 1
            if outcome == TRUE:
                assert [right, left] == pytest.approx([approximate(value.expr)] * 2, abs=1e-6), (text, x, a)
            elif outcome == FALSE:
                assert abs(right - left) > 1e-6 or abs(right) > 1e6, (text, x, a)
    assert outcomes[FALSE] > 10 and outcomes[None] < outcomes[TRUE] / 4
