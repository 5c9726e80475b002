"""The search for equilibria from syntax trees alone, on systems whose equilibria are known."""

from itertools import product

import numpy as np
import pytest
from dynamics.running import model_text
from scipy.optimize import brentq

from reportgen.app.study import Study
from reportgen.model.load import loads
from reportgen.numerics.eigenvalues import nature_at
from reportgen.numerics.flow import Flow
from reportgen.numerics.multistart import find_equilibria
from reportgen.numerics.newton import newton
from reportgen.output.report.gallery.scenes import scenes_of
from reportgen.output.report.regime_rows import undivided


def flow(ranges=None, **equations):
    return Flow.of(loads(model_text(equations, ranges or {})).system, {})


def test_newton_gives_up_only_the_starts_that_diverge():
    starts = np.array([[0.5], [2.0]])
    found = newton(lambda x: -np.arctan(x) * (1 + x**2), starts, np.ones_like, 1e-12, 20, growth=2)
    assert abs(found.points[0, 0]) < 1e-12 and found.errors[1] == np.inf


def test_every_face_of_a_competition_has_its_equilibrium():
    field = flow(x="x*(1 - x - y/2)", y="y*(1 - y - z/2)", z="z*(1 - z - x/2)")
    points = find_equilibria(field).points
    assert sorted(tuple(np.sign(each)) for each in points) == list(product((0, 1), repeat=3))
    assert [each for each in points if nature_at(field, each).stability == "stable"] == [(2 / 3,) * 3]


def test_a_sum_of_fractions_too_large_to_expand():
    rate = "1 - " + " - ".join(f"{k}*x/({k + 1} + 2*x + 3*y + x*y)" for k in range(1, 40))
    field = flow(x=rate, y="1 - y")
    root = brentq(lambda x: 1 - sum(k * x / (k + 4 + 3 * x) for k in range(1, 40)), 0, 1, xtol=1e-15)
    (point,) = find_equilibria(field).points
    assert point == pytest.approx((root, 1), rel=1e-12)
    assert nature_at(field, point).type == "stable_node"


def test_a_cascade_of_twenty_states():
    equations = {f"x_{k}": f"2*x_{k - 1}/(1 + x_{k - 1}) - x_{k}" for k in range(1, 20)}
    field = flow(x_0="1 - x_0", **equations)
    assert find_equilibria(field).points == [(1.0,) * 20]
    assert nature_at(field, (1.0,) * 20).stability == "stable"


def test_a_portrait_shows_the_sink_that_a_start_of_its_example_falls_into():
    """The field dips below zero on so short an interval that only a start nearby, or intervals, find it."""
    text = (
        '[equations]\nx = "1 + sin(x)/10 - 2*exp(-(1000*(x - 37))^2)"\n[[example]]\nname = "Dip"\nat = {}\n'
    )
    sink = brentq(lambda x: 1 + np.sin(x) / 10 - 2 * np.exp(-((1000 * (x - 37)) ** 2)), 36.99, 37)
    for starts in "", "starts = [[36.998]]":
        study = Study(loads(text + starts))
        (scene,) = scenes_of(study.model, study.derivation, undivided(study.derivation), study.examples)
        sinks = [point for _, point, stability in scene.portrait.spec.equilibria if stability == "stable"]
        assert sinks == [pytest.approx((sink,), abs=1e-9)]


def test_the_sink_that_an_initial_state_falls_into_is_found_beyond_the_nearest_zeros():
    points = find_equilibria(flow(x="sin(x)"), initial=[(1001,)]).points
    assert points[-1] == pytest.approx((319 * np.pi,))


def test_a_point_where_the_equations_are_undefined_is_no_equilibrium():
    assert find_equilibria(flow(x="x*y/(x + y) - x", y="-y")).points == []


def test_an_open_end_is_outside_and_a_line_is_a_continuum():
    assert find_equilibria(flow({"x": "(0, 1]"}, x="x*(1 - x)")).points == [(1,)]
    found = find_equilibria(flow(x="y - x + 1", y="x - y - 1"))
    assert found.continuum and not found.points


@pytest.mark.parametrize("rate", ["-x^3", "-abs(x)", "(sin(x) - x)*2"])
def test_a_flat_or_kinked_point_is_undecided(rate):
    assert nature_at(flow(x=rate), (0.0,)).stability == "undecided"
