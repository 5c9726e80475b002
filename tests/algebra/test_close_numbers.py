"""Algebraic numbers that are closer together, or further apart in size, than a fixed precision can tell."""

import pytest
from claims.claim_checking import status
from dynamics.running import classified, model_text

#: Two of its three roots differ by about 1e-175, and are near 1e-50.
MIGNOTTE = "t^5 - 2*(10^50*t - 1)^2"
SPREAD = "(t^2 - 10^70*t + 1)*(t - 10^(-60))"


@pytest.mark.parametrize(
    "then",
    [
        f"0 < root({SPREAD}, 1) < 10^(-65) and root({SPREAD}, 2) == 10^(-60)",
        f"root({MIGNOTTE}, 1) < 10^(-50) < root({MIGNOTTE}, 2) < root({MIGNOTTE}, 3)",
        "root((t^2 - 2)*(t^2 - 2 - 10^(-200)), 3) == sqrt(2)",
        "root((t^2 - 2)*(t^2 - 2 + 10^(-200)), 4) == sqrt(2)",
        "root((t^3 - 2)*(t^3 - 2 + 10^(-200)), 2)^3 == 2",
        "root((t^3 - 2)*(t^3 - 2 - 10^(-200)), 1)^3 == 2",
        "root((t - 1)*(t - 1 + 10^(-200))*(t - 1 - 10^(-200)), 2) == 1",
        "exp(10^(-200)) > 1 + 10^(-201)",
    ],
)
def test_order_and_equality_are_exact(then):
    text = model_text({"x": "-x"})
    assert (status(text, then), status(text, f"not ({then})")) == ("proved", "refuted")


def test_a_small_root_keeps_its_digits_beside_a_huge_one():
    small, large = classified(model_text({"x": "x^2 - 10^80*x + 1"}))
    assert [small["point"][0] * 1e80, large["point"][0] / 1e80] == pytest.approx([1, 1])
    assert (small["stability"], large["stability"]) == ("stable", "unstable")
