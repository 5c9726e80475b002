"""Cycles against closed forms and published values.

For r' = g(r^2) r, theta' = 2, a zero s of g is a cycle of period pi with multiplier exp(2 pi s g'(s)).
"""

from dataclasses import replace
from math import exp, pi, sqrt

import numpy as np
import pytest
from figures.figure_examples import DIAGRAMS, SPACES, flow, hopf_form
from figures.portrait_examples import AWKWARD, QUADRANT, examples_of, planar
from scipy.integrate import solve_ivp

from reportgen.numerics.cycle_families import envelopes
from reportgen.numerics.ode import Ode
from reportgen.output.figures.space import scenery_of
from reportgen.output.figures.specs import SpacePortrait
from reportgen.output.figures.window import choose_window

ORIGIN_HOPF = [(0, np.zeros(2))]


def cycles_of(portrait):
    return choose_window(portrait)[1]


def around_origin(growth, kind):
    return replace(planar("0", "0", (0, 0, kind)), flow=hopf_form(growth))


def families_of(name, *scale):
    diagram = DIAGRAMS[name]
    points = [(each.value, np.array(each.point)) for each in diagram.events if each.kind == "hopf"]
    return envelopes(Ode(diagram.flow, scale, diagram.parameter), points, diagram.window)


def test_nested_cycles_alternate_in_stability():
    inner, outer = (each.cycle for each in cycles_of(around_origin("(s - 1)*(4 - s)/20", "stable_focus")))
    assert (inner.stable, outer.stable) == (False, True)
    assert [inner.period, outer.period] == pytest.approx([pi, pi], rel=1e-6)
    assert inner.multipliers + outer.multipliers == pytest.approx((exp(0.3 * pi), exp(-1.2 * pi)), rel=1e-4)


def test_van_der_pol():
    (found,) = cycles_of(AWKWARD["van der Pol"])
    assert found.cycle.period == pytest.approx(6.6632869, rel=1e-6)
    assert found.cycle.multipliers == pytest.approx((8.597e-4,), rel=1e-3)


@pytest.mark.parametrize("eta", [0.046, 0.06, 0.0624])
def test_the_unstable_cycle_below_a_subcritical_hopf_point_closes(eta):
    root = sqrt(1 - 4 * eta)
    points = [((1 + side * root) / 2, 0, "saddle") for side in (1, -1)] + [
        (0.25, 0.75 - 4 * eta, "stable_focus")
    ]
    (found,) = cycles_of(planar(f"x*(1 - x - y) - {eta}", "y*(x - 1/4)", *points, bounds=QUADRANT))

    def field(_, at):
        return at[0] * (1 - at[0] - at[1]) - eta, at[1] * (at[0] - 0.25)

    end = solve_ivp(field, (found.cycle.period, 0), found.states[0], "DOP853", rtol=1e-10, atol=1e-12).y[
        :, -1
    ]
    assert end == pytest.approx(found.states[0], abs=1e-5)
    assert not found.cycle.stable


@pytest.mark.parametrize("model", ["brusselator", "rosenzweig_macarthur"])
def test_a_stable_cycle_exists_exactly_when_the_focus_repels(model):
    for _, portrait in examples_of(model):
        repels = any(marker.type == "unstable_focus" for marker in portrait.equilibria)
        assert [each.cycle.stable for each in cycles_of(portrait)] == [True] * repels


@pytest.mark.parametrize("kind", ["stable_focus", "unstable_focus"])
def test_a_centre_or_a_weak_focus_has_no_cycle_even_if_mislabelled(kind):
    assert cycles_of(planar("x*(1 - y)", "y*(x - 1)", (1, 1, kind), bounds=QUADRANT)) == []
    assert cycles_of(around_origin("-s^2/1000", kind)) == []


def test_a_family_turns_at_a_fold_of_cycles():
    (family,) = families_of("fold of cycles", 1.0, 1.0)
    s = family.highest[:, 0] ** 2
    assert family.values == pytest.approx(s**2 - 2 * s, abs=2e-3)
    assert family.growth == pytest.approx(4 * pi * s * (1 - s), rel=2e-3, abs=2e-3)
    assert family.values.min() == pytest.approx(-1, abs=0.02)
    assert family.values[-1] > 1


def test_a_family_between_two_hopf_points_is_followed_once():
    (family,) = families_of("two Hopf points", 1.0, 1.0)
    assert family.lowest[:, 1] ** 2 == pytest.approx(family.values * (1 - family.values), abs=1e-4)
    assert (family.values[0], family.values[-1], family.ending) == (0, 1, "complete")


def test_the_lorenz_cycles_end_in_the_homoclinic_explosion():
    for family in families_of("lorenz", 9.0, 9.0, 29.0):
        assert family.ending == "endless"
        assert family.values[-1] == pytest.approx(13.9266, abs=0.05)
        assert family.growth[1:].min() > 0


def test_a_family_stops_at_the_bounds():
    fenced = replace(hopf_form("p - s"), bounds=((-0.5, 9), (-9, 9)))
    (family,) = envelopes(Ode(fenced, np.ones(2), "p"), ORIGIN_HOPF, (-1, 1))
    assert (family.values[-1], family.ending) == (pytest.approx(0.25, abs=0.005), "cut_short")


def test_a_degenerate_or_false_hopf_point_has_no_family():
    for field in (hopf_form("p"), flow(x="p*x", y="-y")):
        assert envelopes(Ode(field, np.ones(2), "p"), ORIGIN_HOPF, (-1, 1)) == []


@pytest.mark.parametrize(("sign", "stability"), [(1, "unstable"), (-1, "stable")])
def test_multipliers_in_four_dimensions(sign, stability):
    field = hopf_form(f"{sign}*(1 - s)/10", z="x^2 - z/2 - w/4", w="z/4 - w/2 + y")
    (found,) = scenery_of(SpacePortrait(field, (("", (0, 0, 0, 0), stability),))).cycles
    pair = np.exp(pi * (-0.5 + 0.25j))
    assert found.cycle.period == pytest.approx(pi, rel=1e-7)
    assert found.cycle.multipliers == pytest.approx((exp(-sign * pi / 5), pair, pair.conjugate()), rel=1e-6)
    assert found.cycle.stable == (sign == 1)


def test_a_cycle_of_doubled_period():
    rossler = flow(x="-y - z", y="x + y/5", z="1/5 + z*(x - 7/2)")
    (found,) = scenery_of(SpacePortrait(rossler, (), ((5, 0, 1),))).cycles
    assert found.cycle.period == pytest.approx(11.545, abs=0.01)


def test_the_closed_orbits_of_a_centre_in_space_are_no_cycles():
    assert scenery_of(SpacePortrait(hopf_form("0", z="x - z"), (("", (0, 0, 0), "neutral"),))).cycles == []


def test_lorenz_has_two_saddle_cycles_before_its_hopf_point():
    first, second = scenery_of(SPACES["lorenz before its Hopf point"]).cycles
    assert first.states[:, 0].mean() * second.states[:, 0].mean() < 0
    assert first.cycle.period == pytest.approx(second.cycle.period)
    assert abs(first.cycle.multipliers[0]) > 1 > abs(first.cycle.multipliers[1])
