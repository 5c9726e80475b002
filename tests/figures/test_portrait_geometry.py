"""The curves of a portrait, against conserved quantities and curves known in closed form."""

import math

import numpy as np
import pytest
from figures.portrait_examples import AWKWARD, QUADRANT, intraguild, planar

from reportgen.model.language.parse import parse
from reportgen.output.figures.arrows import arrowheads
from reportgen.output.figures.clearance import Clearance
from reportgen.output.figures.field import Field
from reportgen.output.figures.nullclines import continuum, nullclines
from reportgen.output.figures.orbits import follow
from reportgen.output.figures.separatrices import separatrices
from reportgen.output.figures.trajectories import spread_trajectories
from reportgen.output.figures.window import choose_window

SQUARE = [(-2, 2), (-2, 2)]
DOUBLE_WELL = planar("y", "x - x^3", (0, 0, "saddle"), (-1, 0, "center"), (1, 0, "center"))


def seen(portrait):
    return Field(portrait, choose_window(portrait)[0])


def trajectory(field, start):
    return list(follow(field, start, 1, reach=1))


def states(field, *curves):
    return np.array([field.state(point) for curve in curves for point in curve]).T


@pytest.mark.parametrize("name", ["sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan"])
def test_functions_on_points_and_on_arrays(name):
    text = f"{name}(x) - a*abs(-y)^3/max(x, y, 2) + min(x, y)"
    field = Field(planar(text, "0", values={"a": 3}), [(0, 1), (0, 1)])
    expected = pytest.approx(getattr(math, name)(0.3) - 3 * 0.5**3 / 2 + 0.3)
    assert field.velocity((0.3, 0.5))[0] == expected
    assert field.sample(parse(text), np.array([[0.3, 0.5]]))[0] == expected


def test_trajectories_conserve_energy_run_forward_and_leave_no_gaps():
    field = Field(DOUBLE_WELL, SQUARE)
    curves = spread_trajectories(field, [])
    for curve in curves:
        x, y = states(field, curve[1:-1])
        assert np.ptp(y**2 / 2 - x**2 / 2 + x**4 / 4) < 5e-3
        assert np.sum(y[1:] * np.diff(x)) > 0
    assert Clearance(curves).at_each(np.random.default_rng(0).uniform(0.05, 0.95, (500, 2))).max() < 0.08


def test_a_closed_orbit_is_drawn_once_round():
    field = Field(planar("-y", "x"), SQUARE)
    x, y = states(field, trajectory(field, field.position((1, 0))))
    assert np.hypot(x, y) == pytest.approx(1, abs=1e-4)
    assert 1 <= np.unwrap(np.arctan2(y, x))[-1] / math.tau < 1.1


def test_a_start_on_an_invariant_axis_stays_there():
    field = seen(intraguild(0.04, (4.8, 0, "saddle"), (0, 6, "stable_node")))
    x, y = states(field, trajectory(field, field.position((0.5, 0))))
    assert x[-1] == pytest.approx(4.8)
    assert not y.any()


def test_an_orbit_ends_at_a_pole():
    field = Field(planar("1/(1 - x)", "1"), SQUARE)
    x, y = states(field, trajectory(field, field.position((0, 0))))
    assert (x[-1], y[-1]) == pytest.approx((1, 0.5), abs=0.03)


def test_homoclinic_loops_have_the_energy_of_the_saddle():
    field = Field(DOUBLE_WELL, SQUARE)
    for branches in separatrices(field, []):
        x, y = states(field, *branches)
        assert len(branches) == 2
        assert y**2 == pytest.approx(x**2 - x**4 / 2, abs=1e-4)
        assert (x.min(), x.max()) == pytest.approx((-(2**0.5), 2**0.5), abs=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_saddle_node_has_a_strong_manifold_and_one_centre_branch(sign):
    # In w = y - x^2 this is x' = x^2, w' = -w.
    field = Field(planar(f"{sign}*x^2", f"{sign}*(x^2 - y + 2*x^3)", (0, 0, "saddle_node")), SQUARE)
    strong, centre = separatrices(field, [])[::sign]
    assert (len(strong), len(centre)) == (2, 1)
    assert states(field, *strong)[0] == pytest.approx(0, abs=1e-6)
    x, y = states(field, centre[0][1:-1])
    assert y == pytest.approx(x**2, abs=2e-3)
    assert x.min() > 0
    assert x.max() > 2


def test_the_branches_of_a_cusp():
    field = Field(planar("y", "x^2", (0, 0, "cusp")), SQUARE)
    for (branch,), side in zip(separatrices(field, []), (-1, 1), strict=True):
        x, y = states(field, branch[1:-1])
        assert y == pytest.approx(side * np.sqrt(2 * np.abs(x) ** 3 / 3), abs=2e-3)


def test_separatrices_on_the_axes_and_into_the_interior():
    field = seen(intraguild(0.02, (4.8, 0, "saddle"), (0, 6, "saddle"), (2, 3.5, "stable_node")))
    stable, unstable = separatrices(field, [])
    assert len(stable) == 4
    assert not np.prod(states(field, *stable), axis=0).any()
    assert [field.state(branch[-1]) for branch in unstable] == [pytest.approx((2, 3.5))] * 2


def test_a_pole_is_no_nullcline():
    field = Field(AWKWARD["pole"], SQUARE)
    x, y = states(field, *nullclines(field, parse("1/(1 - x) - y")))
    assert y * (1 - x) == pytest.approx(1, abs=1e-4)
    assert x.min() < 1 < x.max()


def test_a_nullcline_without_a_change_of_sign():
    field = Field(DOUBLE_WELL, SQUARE)
    x, y = states(field, *nullclines(field, parse("-(y - x)^2/(1 + x^2)")))
    assert y == pytest.approx(x, abs=1e-6)
    assert np.ptp(x) > 3.9


@pytest.mark.parametrize("top", [0.8, 1.3, 7.7])
def test_a_nullcline_on_an_axis_that_is_no_written_factor(top):
    field = seen(planar("1", "x*y - y", bounds=QUADRANT, window={"x": (0, 2), "y": (0, top)}))
    x, y = states(field, *nullclines(field, parse("x*y - y")))
    assert y * (x - 1) == pytest.approx(0, abs=1e-6)
    assert np.ptp(x[y == 0]) > 1.9


def test_a_line_of_equilibria():
    field = Field(planar("x*(1 - x - y)", "2*y - 2*y*(x + y)", bounds=QUADRANT), [(0, 2), (0, 2)])
    curves = continuum(field, *(nullclines(field, tree) for tree in field.portrait.flow.equations.values()))
    x, y = states(field, *curves)
    assert x + y == pytest.approx(1, abs=1e-5)
    assert np.ptp(x) > 0.97


@pytest.mark.parametrize(("sign", "kind"), [(1, "unstable_focus"), (-1, "stable_focus")])
def test_the_window_holds_a_distant_limit_cycle(sign, kind):
    growth = f"{sign}*(1 - (x^2 + y^2)/49)/10"
    window, (cycle,) = choose_window(planar(f"{growth}*x - y", f"x + {growth}*y", (0, 0, kind)))
    assert np.hypot(*cycle.states.T) == pytest.approx(7, rel=5e-3)
    assert all(-12 < low < -7 and 7 < high < 12 for low, high in window)


def test_a_weak_focus_has_no_cycle():
    assert choose_window(planar("-y - x^3/100", "x", (0, 0, "stable_focus", False)))[1] == []


def test_each_axis_finds_its_own_scale():
    prey_only = planar("x*(1 - x/1000000 - 5000*y)", "-y", (1e6, 0, "stable_node"), bounds=QUADRANT)
    (left, right), (bottom, top) = choose_window(prey_only)[0]
    assert -1e5 < left < 0 < 1.1e6 < right < 2e6
    assert -1e-4 < bottom < 0 < 2e-4 < top < 1e-3


def test_the_users_window_is_kept():
    assert choose_window(AWKWARD["pendulum"])[0][1] == (-3, 3)


def test_arrows_point_along_the_curve():
    ((tip, *rest),) = arrowheads([np.linspace((0.8, 0.5), (0.2, 0.5))], 0.03, [])
    assert all(tip[0] < corner[0] for corner in rest)
