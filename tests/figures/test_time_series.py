from math import log, pi, tan

import numpy as np
import pytest
from figures.figure_examples import SERIES, flow

from reportgen.output.figures.series import solution
from reportgen.output.figures.specs import TimeSeries


def test_logistic_growth_is_followed_until_it_settles():
    orbit, end = solution(TimeSeries(flow(None, 0, x="x*(1 - x)"), (((1,), "stable"),), (0.01,)))
    assert orbit.states[:, 0] == pytest.approx(1 / (1 + 99 * np.exp(-orbit.times)), abs=1e-5)
    assert 2 * log(99) < end <= min(15, orbit.times[-1])


def test_the_given_duration_is_kept():
    orbit, end = solution(TimeSeries(flow(x="1 + x^2"), (), (0,), 1.5))
    assert (end, orbit.times[-1], orbit.ending) == (1.5, 1.5, "stopped")
    assert orbit.states[-1, 0] == pytest.approx(tan(1.5), rel=1e-4)


def test_an_orbit_onto_a_cycle_starts_tidily_and_shows_several_periods():
    orbit, end = solution(SERIES["onto a cycle"])
    assert orbit.states[0].tolist() == orbit.states[0].round(2).tolist()
    assert np.hypot(*orbit.states[0]) < 0.2
    assert np.hypot(*orbit.states[orbit.times > end - 3 * pi].T) == pytest.approx(1, abs=0.02)
    assert end < 20 * pi


def test_the_default_start_lies_in_the_basin():
    orbit, _ = solution(TimeSeries(flow(x="(x - 1)*(x - 1.3)"), (((1,), "stable"), ((1.3,), "unstable"))))
    assert 1.05 < orbit.states[0, 0] < 1.3
    assert orbit.states[-1, 0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("field", "ending", "time"),
    [
        (flow(None, 0, x="-1 - x"), "left", log(2)),
        (flow(None, 0, x="-sqrt(x) - 1"), "left", 2 - 2 * log(2)),
        (flow(x="x^2"), "unbounded", 7 / 8),
        (flow(x="1/(2 - x)"), "singular", 1 / 2),
    ],
)
def test_an_orbit_ends_when_it_escapes(field, ending, time):
    orbit, end = solution(TimeSeries(field, (), (1,)))
    assert (orbit.ending, orbit.times[-1]) == (ending, pytest.approx(time, rel=2e-3))
    assert end > time


def test_decay_towards_a_bound_is_no_escape():
    orbit, _ = solution(TimeSeries(flow(None, 0, x="-50*x", y="1 - y"), (), (1, 0), 500))
    assert (orbit.ending, orbit.times[-1]) == ("stopped", 500)


def test_a_relaxation_oscillation_has_its_asymptotic_period():
    orbit, _ = solution(SERIES["stiff"])
    jumps = orbit.times[1:][np.diff(np.sign(orbit.states[:, 0])) > 0]
    assert np.diff(jumps) == pytest.approx(3 - 2 * log(2) + 7.014 / 100, rel=0.005)
