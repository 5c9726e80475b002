import pytest
import sympy
from claims.claim_checking import PREDATOR, rationals, status, verdict

from reportgen.errors import InputError

ORIGINAL = """
[original]
equations = { N = "r*N*(1 - N/C) - a*N*P", P = "P*(b*N - m)" }
change = { x = "b*N/r", y = "a*P/r", K = "b*C/r", d = "m/r" }
time = "r"
"""
SIDE = """
[systems.cubic]
equations = { p = "-q + k*p^3", q = "p" }
ranges = { p = "real", q = "real", k = "real" }
"""


def changed(first, second):
    return f'{PREDATOR}[coordinates.new]\np = "{first}"\nq = "{second}"\n'


def test_a_claim_on_the_original_may_use_the_names_of_the_model():
    text = PREDATOR + ORIGINAL
    assert status(text, "b*rhs(N)/r^2 == x*(1 - x/K) - x*y", system="original") == "proved"
    assert status(text, "b*rhs(N)/r == x*(1 - x/K) - x*y", system="original") == "refuted"
    assert status(text, "stable((m/b, r*y_s/a))", "d < K", system="original") == "proved"


def test_a_side_system_has_its_own_field_and_ranges():
    text = PREDATOR + SIDE
    assert status(text, "stable_focus((0, 0))", "k < 0", system="cubic") == "proved"
    result = verdict(text, given="k != 0", then="stable((0, 0))", system="cubic")
    assert rationals(result.counterexample)["k"] > 0


def test_tables_of_coordinates_compose():
    text = changed("x - K", "y") + '[coordinates.next]\nr = "p + K*q"\ns = "q"\n'
    assert status(text, "coeff(rhs(s), 0, 2) == -K", "d == K", coordinates=["new", "next"]) == "proved"
    assert status(text, "coeff(rhs(s), 0, 2) == K", "d == K", coordinates=["new", "next"]) == "refuted"


def test_the_ranges_of_the_states_carry_over():
    text = changed("x - K", "y")
    assert status(text, "p >= -K", coordinates="new") == "proved"
    assert status(text, "p >= 0", coordinates="new") == "refuted"


def test_an_affine_change_excludes_exactly_its_singular_parameters():
    text = changed("(K - 1)*x + y", "x + d*y")
    assert status(text, "p == y", "K == 1", coordinates="new") == "proved"
    assert status(text, "p > 0", "(K - 1)*d == 1", coordinates="new") == "vacuous"


LIENARD = changed("x", "-x^2 - x*y + K*y")


@pytest.mark.parametrize(
    ("given", "then", "expected"),
    [
        ("true", "y == (q + p^2)/(K - p)", "proved"),
        ("true", "y == (q + p^2)*series(p^n/K^(n + 1), n, 0)", "proved"),
        ("true", "taylor(y, 2) == q/K + p^2/K + p*q/K^2", "proved"),
        ("true", "x != K", "proved"),
        ("p > K", "y >= 0 and q < 0", "proved"),
        ("true", "x < K", "refuted"),
    ],
)
def test_a_change_with_a_rational_inverse(given, then, expected):
    assert status(LIENARD, then, given, coordinates="new") == expected


def test_a_coefficient_in_rational_coordinates_agrees_with_sympy():
    x, y, p, q, capacity, death = sympy.symbols("x y p q K d")
    new = -(x**2) - x * y + capacity * y
    rate = new.diff(x) * (x * (1 - x / capacity) - x * y) + new.diff(y) * y * (x - death)
    rate = rate.subs({x: p, y: (q + p**2) / (capacity - p)})
    coefficient = sympy.factor(rate.diff(p, 2, q, 1).subs({p: 0, q: 0}) / 2)
    assert status(LIENARD, f"coeff(rhs(q), 2, 1) == {coefficient}", coordinates="new") == "proved"


def test_a_blow_up_has_no_taylor_series_where_it_is_singular():
    text = changed("x", "x*y")
    assert status(text, "y == q/p", coordinates="new") == "proved"
    assert status(text, "coeff(p, 1, 0) == 1", coordinates="new") == "vacuous"


@pytest.mark.parametrize("change", [("x + y", "2*x + 2*y"), ("x^2", "y"), ("x + y", "x*y"), ("x*y", "x*y")])
def test_a_change_without_an_inverse_is_an_input_error(change):
    with pytest.raises(InputError, match=r"model.toml:\d+: \[coordinates.new\] cannot be inverted"):
        verdict(changed(*change), then="p == q", coordinates="new")
