"""`subs` and `diff` of a count, which depends on the parameters without naming them."""

import pytest
from claims.claim_checking import rationals, status, verdict
from dynamics.running import model_text

#: It has two equilibria for a > 0, one for a = 0, and none for a < 0.
FOLD = model_text({"x": "a - x^2"}, {"x": "real", "a": "real", "c": "real"})
#: The same with a + b, and with both parameters positive.
SHIFTED = model_text({"x": "a + b - x^2"})


@pytest.mark.parametrize(
    "text, given, then, expected",
    [
        (FOLD, "a > 0", "subs(count(), a, -1) == 2", "refuted"),
        (FOLD, "true", "subs(count(), a, -1) == 0", "proved"),
        (FOLD, "a == 4", "subs(count(), a, a - 4) == 1 and count() == 2", "proved"),
        (FOLD, "a != 0", "subs(count(), a, -a) + count() == 2", "proved"),
        (FOLD, "true", "subs(count(), a, -a) + count() == 2", "proved"),
        (FOLD, "true", "subs(count(), a, -a) == count()", "refuted"),
        (FOLD, "true", "subs(subs(count(), a, c), c, 0) == 1", "proved"),
        (FOLD, "true", "subs(count(x > a), a, 1/4) == 1", "proved"),
        (FOLD, "a == 4", "subs(count(x > c), c, 3) == 0", "proved"),
        (FOLD, "true", "subs(count(stable((x,))), a, -1) == 1", "refuted"),
        (FOLD, "true", "exists(w, subs(count(), a, w) == 1)", "proved"),
        (FOLD, "a == 4", "exists(w, subs(count(x > w), w, 3) == 1)", "refuted"),
        (FOLD, "a > 0", "subs(count(x > 0), x, -1) == 1", "proved"),
        (FOLD, "a > 0", "count(subs(count(), a, x) == 2) == 1", "proved"),
        (FOLD, "a > 0", "count(count() == 2) == 2", "proved"),
        (FOLD, "a > 0", "count(count(x > 0) == 2) == 2", "refuted"),
        (FOLD, "a > 0", "count(count(count() == 2) == 2 and x < 0) == 1", "proved"),
        (FOLD, "a > 0", "diff(x*count(), x) == 2", "proved"),
        (FOLD, "a == 0", "diff(count(), a) == 0", "undecided"),
        (FOLD, "true", "exists(w, w^2 == c)", "refuted"),
        (SHIFTED, "b > 1", "subs(count(), a, -1) == 2", "proved"),
        (SHIFTED, "true", "subs(count(), a, -1) == 2", "refuted"),
        (SHIFTED, "true", "subs(count(), a, -b) == 1", "proved"),
        (SHIFTED, "true", "subs(count(), a, -2*b) == 0", "proved"),
        (model_text({"x": "x^2", "y": "a*y^2"}), "true", "subs(count_at_infinity(), a, 0) == 4", "proved"),
    ],
)
def test_a_count_follows_the_values_that_are_put_in(text, given, then, expected):
    assert status(text, then, given) == expected


def test_the_counterexample_is_one_for_the_count_at_the_new_value():
    found = verdict(SHIFTED, then="subs(count(), a, -1) == 2")
    assert rationals(found.counterexample)["b"] <= 1
