"""Branches of equilibria, against curves known in closed form."""

from math import sqrt

import numpy as np
import pytest
from figures.figure_examples import flow, lorenz

from reportgen.numerics.equilibrium_branches import branches_through
from reportgen.numerics.lyapunov_coefficient import lyapunov_estimate


def changes(branch):
    return sorted((each.kind, each.value) for each in branch.changes)


def test_an_s_shaped_branch_is_followed_once_round_both_folds():
    (branch,) = branches_through(flow(x="p + x - x^3"), "p", (-1, 1), [(1, 0), (0, 0), (-1, 0)])
    x, p = branch.rows.T
    assert p == pytest.approx(x**3 - x, abs=1e-9)
    assert (p.min(), p.max()) == pytest.approx((-1, 1), abs=1e-4)
    assert branch.unstable == (3 * x**2 < 1).tolist()
    assert changes(branch) == [("fold", pytest.approx(side * 2 / sqrt(27))) for side in (-1, 1)]


def test_an_isola_closes():
    (branch,) = branches_through(flow(x="1 - x^2 - p^2"), "p", (-2, 2), [(0.6, 0.8)])
    assert np.ptp(np.unwrap(np.arctan2(*branch.rows.T))) == pytest.approx(2 * np.pi)
    assert changes(branch) == [("fold", pytest.approx(-1)), ("fold", pytest.approx(1))]


def test_a_branch_on_a_wall_stays_there_and_one_inside_ends_at_it():
    wall, inner = branches_through(flow(None, 0, x="x*(p - 1 - x)"), "p", (0, 3), [(0, 2), (1, 2)])
    assert not wall.rows[:, 0].any() and changes(wall) == [("zero_eigenvalue", pytest.approx(1))]
    assert inner.seed == 1 and inner.rows.min(axis=0) == pytest.approx([0, 1], abs=1e-4)


def test_the_hopf_point_of_lorenz():
    field, (_, (_, wing, _), _) = lorenz(10).flow, lorenz(10).equilibria
    (branch,) = branches_through(field, "rho", (2, 30), [(*wing, 10)])
    assert changes(branch) == [("imaginary_pair", pytest.approx(470 / 19))]


def test_a_ring_of_nineteen_repressors_loses_stability_by_the_secant_condition():
    """With x' = -x - g tanh(previous), the origin has the eigenvalues -1 - g w for each root of unity w."""
    ring = flow(**{f"x_{k}": f"-x_{k} - g*tanh(x_{(k - 1) % 19})" for k in range(19)})
    (branch,) = branches_through(ring, "g", (0.5, 1.1), [(*[0] * 19, 0.6)])
    assert changes(branch) == [("imaginary_pair", pytest.approx(1 / np.cos(np.pi / 19)))]
    assert lyapunov_estimate(ring.equations, {"g": branch.changes[0].value}, [0] * 19) < 0
