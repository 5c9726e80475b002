"""Exact expressions against SymPy and high-precision evaluation."""

from fractions import Fraction

import pytest
import sympy
from algebra.expressions import (
    exact,
    in_sympy,
    points,
    polynomials,
    precise,
    radicals,
    rationals,
    seeded,
    value_of,
    written,
)
from dynamics.reading import evaluate
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import TINY, close, number, symbolic

from reportgen.algebra.expression import Symbol, product
from reportgen.algebra.formula import FALSE
from reportgen.algebra.irrational import approximate, real_roots
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies

A, B = Symbol("a"), Symbol("b")
a, b = sympy.symbols("a b")


def expression(text):
    value = value_of(text)
    assume(value.defined != FALSE)
    return value.expr


def numerically(text, point):
    try:
        return evaluate(text, precise(point))
    except ArithmeticError:
        return None


@seeded
@given(rationals)
def test_arithmetic_and_derivative(text):
    value = expression(text)
    assert sympy.cancel(in_sympy(value) - symbolic(text)) == 0
    assert sympy.cancel(in_sympy(value.diff(A)) - symbolic(text).diff(a)) == 0


@seeded
@given(rationals, polynomials)
def test_substitution_is_simultaneous(text, image):
    expected = sympy.cancel(symbolic(text).subs({a: symbolic(image), b: a}, simultaneous=True))
    assume(not expected.has(sympy.nan, sympy.zoo))
    assert sympy.cancel(in_sympy(expression(text).subs({A: expression(image), B: A.expr})) - expected) == 0


@seeded
@given(rationals)
def test_factors_multiply_back(text):
    value = expression(text)
    scale, factors = value.factors
    assert product(factor**exponent for factor, exponent in factors.items()) * scale == value


@seeded
@given(radicals, st.lists(points, min_size=6, max_size=6))
def test_radicals_have_the_right_value_just_where_they_are_defined(text, samples):
    for point in samples:
        value, expected = value_of(text).subs(exact(point)), numerically(text, point)
        assert implies(Region(), value.defined) == (expected is not None)
        assert expected is None or close([approximate(value.expr)], [expected])


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(a + sqrt(a*b))/(1 + sqrt(a))",
        "sqrt(a/(a + b))",
        "abs(a - b)*a",
        "a^(1/3) + b^a",
        "exp(-a*b)*log(a + b)",
        "sin(a)*cos(a*b) + tan(a)",
        "sinh(a)*tanh(a*b) + cosh(a) + atan(a/b)",
    ],
)
def test_derivative_of_functions(text):
    point = {"a": Fraction(2, 3), "b": Fraction(7, 5)}
    real = sympy.Symbol("a", real=True)
    function = sympy.sympify(text, {"a": real, "b": sympy.Rational(point["b"])})
    expected = number(function.diff(real).subs(real, point["a"]))
    assert close([approximate(value_of(text).expr.diff(A).subs(exact(point)))], [expected])


@seeded
@given(st.lists(st.integers(-4, 4), min_size=2, max_size=6).filter(any), st.integers(-2, 2))
def test_real_roots(coefficients, double):
    polynomial = sympy.Poly(coefficients, a) * sympy.Poly((a - double) ** 2)
    found = real_roots([Fraction(int(each)) for each in reversed(polynomial.all_coeffs())])
    expected = [float(root) for root, _ in polynomial.real_roots(multiple=False)]
    assert [approximate(each) for each in found] == pytest.approx(expected)
    assert [float(evaluate(written(each), {})) for each in found] == pytest.approx(expected)


@seeded
@given(radicals | rationals, points)
def test_written_tree_reads_back(text, point):
    value = expression(text)
    assume((expected := numerically(text, point)) is not None)
    assert close([evaluate(written(value), precise(point))], [expected], TINY)


@seeded
@given(rationals)
def test_written_rational_function_is_the_same_expression(text):
    assert value_of(written(expression(text))).expr == expression(text)


def test_huge_power_is_out_of_reach():
    with pytest.raises(OutOfReach):
        (A.expr + B.expr + 1) ** 100_000
