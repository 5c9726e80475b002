"""The equilibria at infinity at given values: the index theorem, and fields whose answers are known."""

import random
from math import sqrt

import pytest
from infinity.planar_fields import field_of, winding

from reportgen.algebra.irrational import approximate
from reportgen.analyses.infinity.compactification import compactifications
from reportgen.analyses.infinity.document import infinite_document, infinite_lines
from reportgen.analyses.infinity.instance import infinite_at


def types(x: str, y: str) -> list[str]:
    return [each.type for each in infinite_at(field_of(x, y), {})]


@pytest.mark.parametrize("degree", [2, 3])
def test_the_indices_on_the_sphere_add_up_to_two(degree):
    """The finite ones add up to the winding number of a large circle. Sparse fields are often degenerate."""
    chance, summed, degenerate = random.Random(degree), 0, 0
    monomials = ["*x" * i + "*y" * j for i in range(degree + 1) for j in range(degree + 1 - i)]
    for _ in range(50):
        x, y = (
            " + ".join(
                f"({chance.choice([-2, -1, 1, 2])}){m}"
                for m in chance.sample(monomials, chance.randint(2, 5))
            )
            for _ in "xy"
        )
        field = field_of(x, y)
        points = infinite_at(field, {})
        assert all(each.type != "undecided" for each in points), (x, y)
        if any(each.type == "non_isolated" for each in points):
            continue
        charts = compactifications(field)[0].charts
        for each in points:
            centre = [approximate(coordinate) for coordinate in each.point]
            assert each.index == winding(charts[each.chart - 1], centre, 0.003), (x, y)
        assert 2 * winding(field, (0, 0), 300) + sum(each.index for each in points) == 2, (x, y)
        summed += 1
        degenerate += any(not each.hyperbolic for each in points)
    assert summed > 25 and degenerate > 15


def test_an_even_degree_reverses_time_at_the_antipode():
    document = infinite_document(infinite_at(field_of("x*y - x", "y - x*y"), {}))
    half = sqrt(0.5)
    assert [each["direction"] for each in document] == [
        pytest.approx(each) for each in ([1, 0], [0, 1], [-half, half], [-1, 0], [0, -1], [half, -half])
    ]
    assert [each["type"] for each in document] == [
        *("saddle_node", "saddle_node", "stable_node"),
        *("saddle_node", "saddle_node", "unstable_node"),
    ]


def test_known_fields():
    assert types("x", "-y") == ["stable_node", "unstable_node"] * 2
    assert types("y", "-x") == []
    assert types("1", "0") == ["stable_node", "unstable_node"]
    assert types("y", "(1 - x^2)*y - x") == ["saddle", "unstable_node"] * 2
    assert types("x - x^3/3 - y", "2*(x + 7/10 - 4*y/5)/25") == ["unstable_node", "saddle"] * 2
    assert types("y", "-y + x - x^3") == ["cusp"] * 2
    assert [(e.index, e.detail) for e in infinite_at(field_of("y", "x^3"), {})] == [
        (2, "it has 2 elliptic sectors")
    ] * 2


@pytest.mark.parametrize(
    ("x", "y", "stability", "words"),
    [
        ("x", "y", "neutral", "transversally"),
        ("-x", "-y", "unstable", "transversally"),
        ("x^2 - y", "x*y + x", "undecided", "a tangency in the directions +-(0, 1)"),
        ("x^2 + 1", "x*y", "undecided", "an equilibrium in the directions +-(0, 1)"),
    ],
)
def test_an_equator_of_equilibria_is_one_entry(x, y, stability, words):
    (entry,) = points = infinite_at(field_of(x, y), {})
    assert (entry.direction, entry.type, entry.stability) == (None, "non_isolated", stability)
    assert words in "\n".join(infinite_lines(points))
