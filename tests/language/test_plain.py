import operator
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.model.language import syntax as s
from reportgen.model.language.parse import parse
from reportgen.model.language.plain import plain


@pytest.mark.parametrize(
    "text",
    [
        "delta*(sigma - alpha*delta)/beta",
        "a - (b - c)",
        "-(a + b)*c",
        "a*(-b)/(c*d)",
        "a/(b/c)",
        "(-a)^2 - a^2 + (a^b)^c + a^(-1) + a^(1/2)",
        "-(-a)",
        "0.250*a + 1e-3",
        "0 < a <= 1",
        "(a and b) or c",
        "(a or b) and not (c and d) and not a < b",
        "stable((1,)) and count() == 2 and J((a, 0), 1, 2) != 0",
    ],
)
def test_tidy_text_is_unchanged(text):
    assert plain(parse(text)) == text


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("a + (-b + c)", "a - b + c"),
        ("(a*b)*(c/d)", "a*b*c/d"),
        ("a + (-b)*c", "a - b*c"),
        ("a or (b or c and d)", "a or b or (c and d)"),
    ],
)
def test_needless_brackets_are_dropped(text, tidy):
    assert plain(parse(text)) == tidy


def test_a_fractional_number_without_digits_is_bracketed_as_a_quotient():
    half = s.Number(Fraction(1, 2))
    assert plain(s.Quotient(s.Power(half, half), half)) == "(1/2)^(1/2)/(1/2)"


VALUES = {"a": Fraction(3, 7), "b": Fraction(-5, 2), "c": Fraction(11)}
RELATIONS = {"<": operator.lt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}


def value(node):
    match node:
        case s.Number(result) | s.Truth(result):
            return result
        case s.Name(name):
            return VALUES[name]
        case s.Negation(operand):
            return -value(operand)
        case s.Sum(terms):
            return sum(map(value, terms), Fraction(0))
        case s.Product(factors):
            return prod(map(value, factors), start=Fraction(1))
        case s.Quotient(above, below):
            return value(above) / value(below)
        case s.Power(base, exponent):
            return value(base) ** value(exponent)
        case s.Call("abs", (argument,)):
            return abs(value(argument))
        case s.Comparison((left, right), (relation,)):
            return RELATIONS[relation](value(left), value(right))
        case s.Not(operand):
            return not value(operand)
        case s.And(operands):
            return all(map(value, operands))
        case s.Or(operands):
            return any(map(value, operands))
    raise AssertionError(node)


def several(trees):
    return st.lists(trees, max_size=3).map(tuple)


expressions = st.recursive(
    st.sampled_from(list(VALUES)).map(s.Name) | st.fractions(-3, 3, max_denominator=4).map(s.Number),
    lambda trees: st.one_of(
        trees.map(s.Negation),
        several(trees).map(s.Sum),
        several(trees).map(s.Product),
        st.builds(s.Quotient, trees, trees),
        st.builds(s.Power, trees, st.sampled_from([-2, -1, 2]).map(s.number)),
        st.builds(s.Call, st.just("abs"), st.tuples(trees)),
    ),
    max_leaves=10,
)
statements = st.recursive(
    st.booleans().map(s.Truth)
    | st.builds(
        s.Comparison, st.tuples(expressions, expressions), st.tuples(st.sampled_from(list(RELATIONS)))
    ),
    lambda trees: trees.map(s.Not) | several(trees).map(s.And) | several(trees).map(s.Or),
    max_leaves=6,
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(expressions | statements)
def test_printing_preserves_the_value_of_any_tree(tree):
    try:
        expected = value(tree)
    except ZeroDivisionError:
        return
    assert value(parse(plain(tree))) == expected
