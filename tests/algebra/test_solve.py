"""`solve` finds exactly the real solutions, at special parameter values too."""

from fractions import Fraction
from itertools import product

import pytest
from algebra.expressions import exact, seeded, value_of
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import System

from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import FALSE, all_of, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.solve import Branch, isolated, solve

X, Y = Symbol("x"), Symbol("y")
_terms = st.builds(
    "({})*{}".format,
    st.sampled_from([1, -1, 2, -3, "a", "a - 1"]),
    st.sampled_from(["1", "x", "y", "x*y", "x^2", "y^2"]),
)
conics = st.lists(_terms, min_size=2, max_size=3).map(" + ".join)


def branches(*texts):
    values = [value_of(each) for each in texts]
    region = Region().where(all_of(each.defined for each in values))
    return list(solve([each.expr for each in values], [X, Y][: len(texts)], [Symbol("a")], region).branches())


def solutions(found, a=0):
    """The points of the general solution at one value of the parameter, with repetition."""
    values, points = exact({"a": Fraction(a)}), []
    for branch in found:
        if (condition := substituted(branch.condition, values)) == FALSE:
            continue
        assert not branch.unsolved
        implicit = tuple((symbol, each.subs(values)) for symbol, each in branch.implicit)
        for each in isolated(Branch(tuple(c.subs(values) for c in branch.point), condition, implicit)):
            if not is_empty(Region().where(each.condition)):
                points.append([approximate(coordinate) for coordinate in each.point])
    return sorted(points)


def approximately(points):
    return [pytest.approx(each) for each in sorted([float(c) for c in point] for point in points)]


@settings(seeded, max_examples=30)
@given(conics, conics)
def test_two_conics_with_a_parameter(first, second):
    found = branches(first, second)
    for a in (0, 1, -1, 2):
        zeros = System({"x": first, "y": second}, {"a": a}, {"x": "real", "y": "real"}).zeros
        if not zeros.curves:
            assert solutions(found, a) == approximately(zeros.isolated), a


@settings(seeded, max_examples=30)
@given(*[st.lists(st.integers(-3, 3), min_size=1, max_size=3)] * 2, st.integers(-2, 2))
def test_planted_grid_behind_a_shear_and_a_mixing(us, vs, bend):
    first = "*".join(f"(x + ({bend})*y^2 - ({u}))" for u in us)
    second = "*".join(f"(y - ({v}))" for v in vs)
    planted = {(u - bend * v**2, v) for u, v in product(us, vs)}
    assert solutions(branches(f"{first} + {second}", f"{first} - 2*{second}")) == approximately(planted)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("a*x^2 + x - 1", {"0": [1], "-1/4": [2], "2": [-1, 0.5], "-1": []}),
        ("(x^2 - a^2)/(x - 1)", {"1": [-1], "0": [0], "2": [-2, 2]}),
        ("x^3 - 3*x + a", {"2": [-2, 1], "0": [-(3**0.5), 0, 3**0.5], "18": [-3]}),
        ("sqrt(x) - x + a", {"0": [0, 1], "2": [4], "-1/4": [0.25], "-1": []}),
        ("abs(x - 1) - a*x", {"0": [1], "1": [0.5], "2": [1 / 3], "1/2": [2 / 3, 2], "-1": []}),
    ],
)
def test_special_parameter_values(equation, expected):
    found = branches(equation)
    for a, roots in expected.items():
        assert solutions(found, a) == approximately([root] for root in roots), a
