"""Enclosures and signs on a box, against the values that mpmath gives at points of it."""

from math import inf

import mpmath
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Symbol
from reportgen.algebra.intervals.enclosure import Enclosure, working_precision
from reportgen.algebra.intervals.patch import Patch
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.language.parse import parse

X, Y = Symbol("x"), Symbol("y")
ENDS = [-inf, -3, -1, -0.25, 0, 0.125, 1, 2, 16, inf]


def real(function):
    def checked(*arguments):
        if not isinstance(value := function(*arguments), mpmath.mpf) or not abs(value) < 1e30:
            raise ZeroDivisionError
        return value

    return checked


def leaf(text):
    return text, lambda at: mpmath.mpf(at.get(text, text))


def applied(form, function):
    return lambda *parts: (
        form.format(*(text for text, _ in parts)),
        lambda at: real(function)(*(value(at) for _, value in parts)),
    )


UNARY = [
    *(applied(f"{name}({{}})", getattr(mpmath, name)) for name in (*TRANSCENDENTAL, "sqrt")),
    applied("abs({})", abs),
    applied("({})^3", lambda u: u**3),
    applied("({})^(5/4)", lambda u: u**1.25),
    applied("({})^(-3/4)", lambda u: u**-0.75),
]
BINARY = [
    applied("({} + {})", lambda u, v: u + v),
    applied("({} - {})", lambda u, v: u - v),
    applied("({}*{})", lambda u, v: u * v),
    applied("({}/{})", lambda u, v: u / v),
]


@st.composite
def formulas(draw, depth=3):
    if not depth or draw(st.integers(0, 5)) == 5:
        return leaf(draw(st.sampled_from(["x", "y", "1", "2", "x"])))
    if depth < 3 and draw(st.booleans()):
        return draw(st.sampled_from(UNARY))(draw(formulas(depth - 1)))
    return draw(st.sampled_from(BINARY))(draw(formulas(depth - 1)), draw(formulas(depth - 1)))


def samples(low, high, nonzero):
    inner = [sign * size for sign in (1, -1) for size in (1e-4, 0.3, 1.4, 7, 40)]
    return [x for x in {*ENDS[1:-1], *inner} if low <= x <= high and (x or not nonzero)]


SIDES = st.lists(st.sampled_from(ENDS), min_size=2, max_size=2, unique=True).map(sorted)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(formulas(), SIDES, SIDES, st.booleans())
def test_every_value_has_one_of_the_signs_and_lies_in_the_enclosure(formula, first, second, nonzero):
    text, function = formula
    value = Scope().value(parse(text))
    with working_precision():
        sides = {X: Enclosure(*map(arb, first)), Y: Enclosure(*map(arb, second))}
        patch = Patch(sides, [X, Y] if nonzero else [])
        signs, bounds, defined = (
            patch.signs(value.expr, 3),
            patch.enclosure(value.expr),
            patch.truth(value.defined),
        )
    for at in ({"x": x, "y": y} for x in samples(*first, nonzero) for y in samples(*second, nonzero)):
        with mpmath.workdps(80):
            try:
                found = function({name: mpmath.mpf(each) for name, each in at.items()})
            except ZeroDivisionError:
                continue
        margin = 1e-12 * (1 + abs(found))
        assert defined is not False
        assert float(bounds.low) - margin <= found <= float(bounds.high) + margin, (text, at)
        # At extreme points, rounding may make a zero of what is only small.
        doubtful = abs(found) < 1e-40 and (found != 0 or any(x not in ENDS[1:-2] for x in at.values()))
        assert doubtful or mpmath.sign(found) in signs, (text, at)
