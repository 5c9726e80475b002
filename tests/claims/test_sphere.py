"""Claims about points at infinity, and claims stated in a chart."""

import random

import pytest
import sympy
from claims.claim_checking import PREDATOR, claim, rationals, status, verdict

from reportgen.errors import InputError
from reportgen.model.load import loads


def plane(p, q, *parameters):
    ranges = "".join(f'{name} = "real"\n' for name in ("x", "y", *parameters))
    return f'[equations]\nx = "{p}"\ny = "{q}"\n[ranges]\n{ranges}'


SADDLE = plane("x", "-y")
#: Quadratic, except at k = 0.
DROPPING = plane("x + k*x^2", "-y", "k")
LINEAR = plane("x", "k*y", "k")


def test_an_odd_degree_keeps_the_sense_of_time_at_the_antipode():
    assert status(SADDLE, "stable_node(at_infinity(1, 0)) and stable_node(at_infinity(-3, 0))") == "proved"
    assert status(SADDLE, "unstable_node(at_infinity(0, 1)) and unstable(at_infinity(0, -1))") == "proved"
    assert status(SADDLE, "equilibrium(at_infinity(1, 1))") == "refuted"


def test_an_even_degree_reverses_it():
    text = DROPPING + '[points]\nP = "at_infinity(1, 0)"\nQ = "antipode(P)"\n'
    assert status(text, "stable_node(P) and unstable_node(Q) and hyperbolic(Q)", "k > 0") == "proved"


def test_the_degree_is_that_at_the_parameter_values():
    assert status(DROPPING, "stable(at_infinity(-1, 0))", "k <= 0") == "proved"
    refuted = verdict(DROPPING, given="k >= 0", then="unstable(at_infinity(-1, 0))")
    assert rationals(refuted.counterexample) == {"k": 0}


def test_a_direction_may_depend_on_parameters():
    assert status(SADDLE + 'm = "real"\n', "equilibrium(at_infinity(m, 1))", "m == 0") == "proved"
    assert status(LINEAR, "equilibrium(at_infinity(k, 0))", "k != 0") == "proved"
    assert rationals(verdict(LINEAR, then="equilibrium(at_infinity(k, 0))").counterexample) == {"k": 0}


def test_a_point_with_no_linear_part_is_blown_up():
    text = plane("x^2", "y")
    assert status(text, "not hyperbolic(at_infinity(0, 1)) and unstable(at_infinity(0, 1))") == "proved"
    assert status(plane("-x^3", "-y^3"), "stable_node((0, 0))") == "proved"


def test_an_equator_of_equilibria_exceeds_every_number():
    assert status(LINEAR, "count_at_infinity() == 4", "k != 1") == "proved"
    assert (
        status(LINEAR, "count_at_infinity() > 99 and non_isolated(at_infinity(2, 3))", "k == 1") == "proved"
    )
    assert rationals(verdict(LINEAR, then="count_at_infinity() < 99").counterexample) == {"k": 1}


@pytest.mark.parametrize(("given", "number"), [("k > 0", 4), ("k == 0", 2), ("k < 0", 0)])
def test_the_count_follows_the_eigendirections(given, number):
    assert status(plane("y", "k*x", "k"), f"count_at_infinity() == {number}", given) == "proved"


@pytest.mark.parametrize("seed", range(12))
def test_the_count_agrees_with_sympy(seed):
    """The count is also derived with the parameter free, which a range of values forces."""
    chance, (x, y, k) = random.Random(seed), sympy.symbols("x y k")
    p, q = (sum(chance.randint(-2, 2) * x**i * y ** (2 - i) for i in range(3)) for _ in range(2))
    p += k * y**2
    text = plane(p + 1, q + x, "k")
    for value in (-1, 0, 1):
        form = sympy.expand((x * q - y * p).subs(k, value))
        number = 2 * (len(set(sympy.real_roots(sympy.Poly(form.subs(x, 1), y)))) + (form.subs(x, 0) == 0))
        for given in (f"k == {value}", f"k == {value} or k == 7"):
            assert status(text, f"k == 7 or count_at_infinity() == {number}", given) == "proved"


def test_a_chart_has_the_compactified_field():
    assert status(SADDLE, "rhs(u) == -2*u and rhs(v) == -v and det((0, 0)) == 2", chart="U_1") == "proved"
    assert status(SADDLE, "x == u/v and rhs(y) == -1/v and count() == 1", chart="U_2") == "proved"
    assert status(DROPPING, "rhs(v) == v*(k + v)", "k != 0", chart="V_1") == "proved"


def test_a_chart_is_checked_for_each_degree():
    refuted = verdict(DROPPING, chart="U_1", then="rhs(v) == -v*(k + v)")
    assert rationals(refuted.counterexample)["k"] == 0
    assert status(DROPPING, "rhs(v) == -v", "k == 0", chart="U_1") == "proved"
    assert status(DROPPING, "false", "k^2 < 0", chart="U_1") == "vacuous"


def test_a_chart_ignores_the_ranges_of_the_states():
    assert status(PREDATOR, "u >= 0", chart="U_1") == "refuted"
    assert status(PREDATOR, "count_at_infinity() == 6 and unstable(at_infinity(1, 0))") == "proved"


def test_coordinates_start_from_the_chart():
    text = 'chart_coordinates = ["p", "q"]\n' + SADDLE + '[coordinates.turn]\nU = "q"\nV = "p + q"\n'
    then = "rhs(V) == U - 2*V and x == 1/U and rhs(x) == 1/U and rhs(q) == -U"
    assert status(text, then, chart="U_1", coordinates="turn") == "proved"


@pytest.mark.parametrize(
    "keys",
    [
        {"then": "saddle(at_infinity(1, 0))"},
        {"then": "count_at_infinity() > 0"},
        {"chart": "U_1", "then": "u > 0"},
    ],
)
def test_a_field_that_is_not_polynomial_is_an_input_error(keys):
    with pytest.raises(InputError, match=r"model\.toml:\d+: .* polynomial in the states"):
        verdict(plane("sin(y)", "x"), **keys)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[equations]\nx = "x"\n' + claim(then="stable(at_infinity(1, 0))"), "needs exactly 2 states"),
        ('[equations]\nx = "x"\n' + claim(chart="U_1", then="true"), "needs exactly 2 states"),
        (SADDLE + claim(then="stable(at_infinity(0, 0))"), "has no direction"),
        (SADDLE + claim(then="det(at_infinity(1, 0)) > 0"), "depends on the chart"),
        (SADDLE + claim(then="stable(antipode((1, 0)))"), "a point at infinity is needed"),
        (SADDLE + claim(chart="U_3", then="true"), "choose one of U_1"),
        (SADDLE + claim(system="U_1", then="true"), 'write chart = "U_1"'),
        (
            SADDLE + claim(chart="U_1", then="stable(at_infinity(1, 0))"),
            "cannot be used in a claim with a chart",
        ),
        (PREDATOR + claim(chart="U_1", then="saddle(E_1)"), "in the chart's coordinates"),
        (plane("u*x", "y") + claim(chart="U_1", then="true"), "chart_coordinates"),
        ('chart_coordinates = ["p"]\n' + SADDLE, "two different names"),
        (SADDLE + '[points]\nP = "1"', "write a point as a list"),
        (SADDLE + '[points]\nP = "antipode(P)"', "depends on itself"),
    ],
)
def test_bad_input_names_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        loads(text)
