from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.model.language.parse import parse
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Not,
    Number,
    Or,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    number,
)

a, b, c, d = map(Name, "abcd")
one, two = number(1), number(2)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - b", Sum((a, Negation(b)))),
        ("a - b*c + d", Sum((a, Negation(Product((b, c))), d))),
        ("a + (b + c)", Sum((a, Sum((b, c))))),
        ("((a))", a),
        ("+a", a),
        ("a*b/c*d", Product((Quotient(Product((a, b)), c), d))),
        ("a/b/c", Quotient(Quotient(a, b), c)),
        ("a/-b*c", Product((Quotient(a, Negation(b)), c))),
        ("-a*b", Negation(Product((a, b)))),
        ("-a^2", Negation(Power(a, two))),
        ("a^b**c", Power(a, Power(b, c))),
        ("a^-1*b", Product((Power(a, Negation(one)), b))),
        ("0.2", Number(Fraction(1, 5))),
        (".5", Number(Fraction(1, 2))),
        ("1e-3", Number(Fraction(1, 1000))),
        ("lambda*E*I*gamma", Product(tuple(map(Name, ["lambda", "E", "I", "gamma"])))),
        ("android + order + note", Sum(tuple(map(Name, ["android", "order", "note"])))),
        ("(1,)", Point((one,))),
        ("det((a, b))", Call("det", (Point((a, b)),))),
        ("count()", Call("count", ())),
        ("1 < a <= 2", Comparison((one, a, two), ("<", "<="))),
        ("not a == b", Not(Comparison((a, b), ("==",)))),
        ("true or not false and true", Or((Truth(True), And((Not(Truth(False)), Truth(True)))))),
        ("c*$a + b$^2", Product((c, Power(Sum((a, b)), two)))),
        ("$$ab$$", Product((a, b))),
        ("a\n  + b", Sum((a, b))),
    ],
)
def test_trees_keep_the_written_form(text, tree):
    assert parse(text) == tree


def test_a_decimal_keeps_its_spelling():
    assert (parse("0.250").digits, parse("25").digits) == ("0.250", None)


@pytest.mark.parametrize(
    ("text", "position", "advice"),
    [
        ("2x", 1, "write *"),
        ("(a)(b)", 3, "write *"),
        ("a = b", 2, "write =="),
        ("a*(1 - x", 2, "never closed"),
        ("a*1 - x)", 7, "closes nothing"),
        ("a +", 3, "missing"),
        ("a * / b", 4, "missing"),
        ("  ", 0, "empty"),
        ("0,5", 1, "0.5"),
        ("a < 1 AND b < 1", 6, "lower case"),
        ("a <> b", 2, "!="),
        ("2*\N{GREEK SMALL LETTER LAMDA}x", 2, "a product or one name"),
        ("a \N{PLUS-MINUS SIGN} b", 2, "plus-minus sign"),
        ("a*[b]", 2, "round brackets"),
        ("1 + $a", 4, "close with $"),
        ("1 + $a/bc$", 7, r"\frac"),
        ("a*\tau", 2, "single quotes"),
        ("__import__('os')", 0, "cannot read"),
    ],
)
def test_errors_give_the_place_and_the_fix(text, position, advice):
    with pytest.raises(ParseError) as caught:
        parse(text)
    assert caught.value.position == position
    assert advice in caught.value.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-" * 5000 + "a", "nested"),
        ("sqrt(" * 3000 + "a" + ")" * 3000, "nested"),
        ("a" + "/a" * 3000, "nested"),
        ("$" + r"\sqrt{" * 3000 + "a" + "}" * 3000 + "$", "nested"),
        ("9" * 5000, "digits"),
        ("1e999999999", "digits"),
        ("(1e300)^900", "digits"),
        ("9^9^9^9", "power above"),
        ("(x^100)^100", "power above"),
    ],
    ids=range(9),
)
def test_oversized_formulas_are_refused(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text)


def test_a_long_flat_sum_is_read():
    assert parse(" + ".join(["a"] * 3000)) == Sum((a,) * 3000)


def test_the_caret_stays_under_the_fault_in_a_long_formula():
    text = "a + " * 40 + "2x" + " + b" * 40
    with pytest.raises(ParseError) as caught:
        parse(text)
    _, excerpt, caret = caught.value.explain(text).split("\n")
    assert excerpt[caret.index("^")] == "x"


FRAGMENTS = (
    r"a d 1 0 . , ( ) [ ] { } | ^ _ * / - + = < $ & \\ \frac \sqrt \sin \min \bar \left \sum_{n=1}^\infty"
)


@settings(max_examples=600, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*FRAGMENTS.split(), " "]), max_size=9).map("".join), st.booleans())
def test_any_text_is_read_or_refused_at_a_place_within_it(text, as_latex):
    text = f"${text}$" if as_latex else text
    try:
        parse(text)
    except ParseError as error:
        assert 0 <= error.position <= len(text)
