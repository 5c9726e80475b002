"""Sectors that are known by construction, in plain and in disguised coordinates."""

import random
import re
from dataclasses import replace

import pytest
from infinity.planar_fields import field_of, winding

from reportgen.algebra.expression import ZERO, Symbol, constant
from reportgen.algebra.formula import TRUE, substituted
from reportgen.analyses.field import VectorField
from reportgen.analyses.infinity.blow_up import resolve
from reportgen.analyses.infinity.compactification import reversed_in_time

ORIGIN = ZERO, ZERO
PLANTED = [
    ("x", "-y", "hhhh"),
    ("-x", "-y", "a"),
    ("x + y", "y", "r"),
    ("x^2", "-y", "ahh"),
    ("x^4", "y", "hhr"),
    ("y", "x^2", "hh"),
    ("y", "x^3", "hhhh"),
    ("y", "-x^3 + 4*x*y", "eh"),
    ("y", "-x^5 - 4*x^2*y", "a"),
    ("y", "x^4 + x*y", "ahh"),
    ("x^2 - y^2", "2*x*y", "ee"),  # z^n has 2 n - 2 elliptic sectors
    ("x^3 - 3*x*y^2", "3*x^2*y - y^3", "eeee"),
    ("x^2 - y^2", "-2*x*y", "hhhhhh"),  # and its conjugate 2 n + 2 hyperbolic ones
    ("x^2", "y^2", "ahrh"),
    ("-x^3", "-y^5", "a"),
    ("-x*(x^2 + y^2)", "-y*(x^2 + y^2)", "a"),
    ("2*(y - x^2)", "4*x*(y - x^2) + 6*x^5", "hhhh"),  # the level curves of (y - x^2)^2 - x^6
    ("2*(y - x^2)", "4*x*(y - x^2) + 5*x^4", "hh"),
    ("y", "-x^3", ""),
]


def letters(field: VectorField, point=ORIGIN) -> str:
    (resolution,) = resolve(field, point)
    assert resolution.sectors, resolution.finding
    return "".join(each[0] for each in resolution.sectors.around)


def rotations(word: str) -> set[str]:
    return {each[i:] + each[:i] for each in (word, word[::-1]) for i in range(len(word) + 1)}


def disguised(field: VectorField) -> VectorField:
    """In the coordinates with x = X + 2 Y + Y^2 - 1 and y = Y - x, which put the point at (1, 0)."""
    x, y = (state.expr for state in field.states)
    old = x + 2 * y + y**2 - 1
    p, q = (f.subs(field.place([old, y - old])) for f in field.rhs)
    return replace(field, rhs=(p - (2 + 2 * y) * (p + q), p + q))


@pytest.mark.parametrize(("x", "y", "expected"), PLANTED)
def test_planted_sectors_survive_a_change_of_coordinates_and_of_time(x, y, expected):
    field = field_of(x, y)
    assert letters(field) in rotations(expected)
    assert letters(disguised(field), (constant(1), ZERO)) in rotations(expected)
    assert letters(reversed_in_time(field)) in rotations(expected.translate(str.maketrans("ar", "ra")))


@pytest.mark.parametrize(
    ("x", "y"),
    [("x*y", "y^2"), ("(y - x^2)*x", "(y - x^2)*y"), ("(y^2 - x^3)*x", "-(y^2 - x^3)*y"), ("0", "0")],
)
def test_a_curve_of_equilibria_has_no_sectors(x, y):
    (resolution,) = resolve(field_of(x, y), ORIGIN)
    assert (resolution.finding.type, resolution.sectors) == ("non_isolated", None)


def test_orbits_that_wind_round_the_point_leave_it_undecided():
    (resolution,) = resolve(field_of("-y^3", "x^3 + y^5"), ORIGIN)
    assert (resolution.finding.type, resolution.finding.stability) == ("undecided", "undecided")
    assert resolution.sectors.index == 1


def test_random_degenerate_points_have_the_index_of_their_winding_number():
    chance, compared = random.Random(5), 0
    monomials = [f"x^{i}*y^{j}" for i in range(5) for j in range(5) if 2 <= i + j <= 4]
    for _ in range(40):
        x, y = (
            " + ".join(f"({chance.choice([-2, -1, 1, 2])})*{m}" for m in chance.sample(monomials, 3))
            for _ in "xy"
        )
        field = field_of(*(re.sub(r"\*[xy]\^0", "", each) for each in (x, y)))
        (resolution,) = resolve(field, ORIGIN)
        assert resolution.sectors or resolution.finding.type == "non_isolated", (x, y)
        if resolution.sectors:
            assert resolution.sectors.index == winding(field, (0, 0), 0.01), (x, y)
            assert letters(disguised(field), (constant(1), ZERO)) in rotations(letters(field)), (x, y)
            compared += 1
    assert compared > 12


def test_the_cases_over_parameters_agree_with_each_value():
    field = field_of("x^2 - y^2", "a*x*y", "a")
    cases = resolve(field, ORIGIN)
    for number in (-3, 0, 1, 2, 5):
        values = {Symbol("a"): constant(number) / 2}
        (case,) = (each for each in cases if substituted(each.finding.stratum.condition, values) == TRUE)
        (own,) = resolve(field.at(values), ORIGIN)
        assert (case.finding.type, case.finding.detail) == (own.finding.type, own.finding.detail)
    assert len({(each.finding.type, each.finding.detail) for each in cases}) >= 3
