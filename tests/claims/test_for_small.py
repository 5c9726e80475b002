import pytest
from claims.claim_checking import PREDATOR, rationals, status, verdict

from reportgen.errors import InputError
from reportgen.model.language.plain import plain


def model(extent, assume="true"):
    return f"""
assume = ["{assume}"]
[equations]
x = "p + a*x - b*x^2"
[ranges]
p = "{extent}"
a = "real"
b = "real"
"""


OPEN, CLOSED = model("(0, inf)"), model("[0, inf)")


@pytest.mark.parametrize(
    ("text", "body", "meaning"),
    [
        (OPEN, "a + b*p > 0", "a > 0 or (a == 0 and b > 0)"),
        (CLOSED, "a + b*p > 0", "a > 0"),
        (CLOSED, "a + b*p >= 0", "a > 0 or (a == 0 and b >= 0)"),
        (model("real"), "p >= 0", "true"),
        (OPEN, "a*p + b*p^2 == 0", "a == 0 and b == 0"),
        (OPEN, "(a - p)*(b - p) > 0", "(a > 0 and b > 0) or (a <= 0 and b <= 0)"),
        (OPEN, "a*sqrt(p) > p", "a > 0"),
        (OPEN, "sqrt(1 + p) < 1 + a*p", "a >= 1/2"),
        (OPEN, "abs(a - p) < abs(a)", "a > 0"),
        (OPEN, "p < min(a, b)", "a > 0 and b > 0"),
        (OPEN, "exists(w, w > 0 and w*p == 1) and p < a", "a > 0"),
        (OPEN, "exists(w, w^2 == a - p)", "a > 0"),
        (OPEN, "for_small(a, a < p)", "true"),
        (OPEN, "for_small(b, b*p < a)", "a > 0"),
        # Values at which the body is undefined do not count, and some must be left.
        (CLOSED, "a/p > 1", "a > 0"),
        (OPEN, "sqrt(a - p) >= 0", "a > 0"),
        (model("[1, 2]"), "true", "false"),
        (model("(0, inf)", "p > a"), "true", "a <= 0"),
        (model("[0, inf)", "p*(p - 1) >= 0"), "a + p >= 0 and p <= 0", "a >= 0"),
    ],
)
def test_small_values_are_eliminated_in_both_polarities(text, body, meaning):
    small = f"for_small(p, {body})"
    assert status(text, f"{small} or not ({meaning})") == "proved"
    assert status(text, f"not {small} or ({meaning})") == "proved"


def test_a_guard_without_the_parameter_bears_on_the_claim():
    assert status(OPEN, "for_small(p, 1/a^2 > p)") == "proved"


def test_the_parameter_in_the_hypothesis_is_another_one():
    assert status(OPEN, "for_small(p, p < 1)", "p > 5") == "proved"
    assert status(OPEN, "for_small(p, p > 1)", "p > 5") == "refuted"
    assert status(OPEN, "for_small(p, p == a)", "p == a") == "refuted"


def test_types_and_counts_may_be_asked_for():
    assert status(PREDATOR, "for_small(d, stable_focus(E_2) and count() == 3)") == "proved"
    assert status(PREDATOR, "for_small(K, stable_node(E_1) and count() == 2)") == "proved"
    assert status(PREDATOR, "for_small(d, count() == 2)") == "refuted"
    assert status(PREDATOR, "d < K", "not for_small(d, saddle(E_1))") == "vacuous"


def test_inside_a_count_the_states_keep_the_outer_value():
    assert status(PREDATOR, "count(for_small(K, K < x)) == 1", "d > K") == "proved"


def test_a_counterexample_shows_a_small_value_at_which_the_body_fails():
    result = verdict(PREDATOR, then="for_small(d, stable_node(E_2))")
    values = rationals(result.counterexample)
    trace, determinant = -values["d"] / values["K"], values["d"] * (1 - values["d"] / values["K"])
    assert values["d"] <= 0.01
    assert trace**2 < 4 * determinant
    assert [plain(each) for each in result.observed] == ["stable_focus(E_2)"]


def test_a_transcendental_body_is_undecided_either_way():
    for then in ("for_small(p, sin(1/p) > 0)", "not for_small(p, sin(1/p) > 0)"):
        assert status(OPEN, then) == "undecided"


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        ("for_small(x, true)", "x must be one of: K, d"),
        ("for_small(d, K)", "a statement is needed"),
        ("for_small(d)", r"write for_small\(parameter, statement\)"),
    ],
)
def test_misuse_is_an_input_error(then, cause):
    with pytest.raises(InputError, match=cause):
        verdict(PREDATOR, then=then)
