"""Orbits against closed forms and the matrix exponential."""

from math import exp, log

import numpy as np
import pytest
from figures.figure_examples import flow
from scipy.linalg import expm

from reportgen.numerics.lsoda import integrate, until_settled
from reportgen.numerics.ode import Ode


def test_a_stiff_chain_of_twenty_states():
    rates = [2**k for k in range(20)]
    chain = {f"x_{k}": f"{rates[k - 1] * (k > 0)}*x_{max(k - 1, 0)} - {rates[k]}*x_{k}" for k in range(20)}
    orbit = integrate(Ode(flow(**chain), np.ones(20)), np.ones(20), 5000, duration=2)
    exact = expm(2 * (np.diag(rates[:-1], -1) - np.diag(rates))) @ np.ones(20)
    assert (orbit.ending, orbit.times[-1]) == ("stopped", 2)
    assert orbit.states[-1] == pytest.approx(exact, rel=1e-4)


def test_time_runs_backward_and_smoothing_keeps_to_the_solution():
    ode = Ode(flow(x="x"), [1])
    orbit = integrate(ode, [1], 500, duration=-3).smoothed(ode, 5)
    assert orbit.states[:, 0] == pytest.approx(np.exp(orbit.times), rel=1e-5)
    assert orbit.states[-1, 0] == pytest.approx(exp(-3), rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "ending", "time"),
    [("-1 - x", "left", log(2)), ("x^2", "unbounded", 1), ("1/(2 - x)", "singular", 0.5)],
)
def test_the_ending_says_what_became_of_the_orbit(rate, ending, time, recwarn):
    orbit = integrate(Ode(flow(None, 0, x=rate), [1]), [1], 20_000)
    assert (orbit.ending, orbit.times[-1]) == (ending, pytest.approx(time, rel=2e-3))
    assert not recwarn


def test_work_is_bounded_by_steps_or_by_turns():
    ode = Ode(flow(x="y", y="-x"), [1, 1])
    assert len(integrate(ode, [0, 1], 50).times) == 51
    orbit = integrate(ode, [0, 1], 5000, watch=until_settled(ode, [], 3))
    assert orbit.times[-1] == pytest.approx(6.5 * np.pi, abs=0.5)
