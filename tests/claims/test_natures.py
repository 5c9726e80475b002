"""Lyapunov stability, lines of equilibria, and nodes with equal eigenvalues."""

import pytest
from claims.claim_checking import status

RANGES = '[ranges]\nx = "real"\ny = "real"\nk = "real"\n'
ROTATION = '[equations]\nx = "-y + k*x^3"\ny = "x"\n' + RANGES
LINE = '[equations]\nx = "x*(y - k)"\ny = "-x*y"\n' + RANGES
TRIANGULAR = '[equations]\nx = "r*x + k*y"\ny = "s*y"\n' + RANGES + 'r = "real"\ns = "real"\n'


@pytest.mark.parametrize(("given", "expected"), [("k <= 0", "proved"), ("k > 0", "refuted")])
def test_lyapunov_stability_takes_in_centres(given, expected):
    assert status(ROTATION, "lyapunov_stable((0, 0))", given) == expected


def test_a_point_that_moves_is_not_lyapunov_stable():
    assert status(ROTATION, "not lyapunov_stable((1, 1))") == "proved"


def test_a_line_attracts_on_one_side_and_repels_on_the_other():
    assert status(LINE, "lyapunov_stable((0, y)) and not stable((0, y))", "y < k") == "proved"
    assert status(LINE, "lyapunov_stable((0, y))", "y > k") == "refuted"


@pytest.mark.parametrize(
    ("kind", "exactly"),
    [("star_node", "r == s and r != 0 and k == 0"), ("defective_node", "r == s and r != 0 and k != 0")],
)
def test_the_kinds_of_node_with_equal_eigenvalues(kind, exactly):
    assert status(TRIANGULAR, f"{kind}((0, 0))", exactly) == "proved"
    assert status(TRIANGULAR, exactly, f"{kind}((0, 0))") == "proved"


def test_a_kink_leaves_the_kind_undecided():
    assert status('[equations]\nx = "abs(x)"\ny = "y"\n', "star_node((0, 0))") == "undecided"
