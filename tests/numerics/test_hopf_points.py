"""Hopf points at given values, on a normal form whose coefficient is known."""

import pytest
from dynamics.running import analysis, model_text, text_of

from reportgen.algebra.expression import Symbol, constant
from reportgen.analyses.bifurcations.sweep import crossings
from reportgen.model.load import loads
from reportgen.numerics.lyapunov_coefficient import lyapunov_estimate


def estimate(text, **values):
    system = loads(text).system
    return lyapunov_estimate(system.equations, values, [values[state] for state in system.states])


PLANTED = model_text(
    {"x": "-w*y + c*x*(x^2 + y^2) + x*z", "y": "w*x + c*y*(x^2 + y^2) + y*z", "z": "-2*z + k*(x^2 + y^2)"}
)


@pytest.mark.parametrize(("c", "k", "w"), [(-1, 0, 1), (-1, 3, 2), (0.5, -4, 3)])
def test_the_estimate_recovers_a_planted_coefficient(c, k, w):
    """On the centre manifold z = k r^2/2, so r' = (c + k/2) r^3; and r^2 is twice the squared amplitude."""
    assert estimate(PLANTED, x=0, y=0, z=0, c=c, k=k, w=w) == pytest.approx(2 * (c + k / 2) / w)


def test_there_is_no_estimate_of_a_coefficient_that_vanishes_or_away_from_a_hopf_point():
    assert estimate(PLANTED, x=0, y=0, z=0, c=-1, k=2, w=1) is None
    assert estimate(PLANTED, x=0, y=0, z=1, c=-1, k=0, w=1) is None


def test_the_lorenz_hopf_point_is_proved_subcritical_and_the_estimate_agrees():
    text = text_of("lorenz")
    fixed = {Symbol("sigma"): constant(10), Symbol("beta"): constant(8) / 3}
    hopf = [c for c in crossings(analysis(text).derivation, fixed, Symbol("rho")) if c.kind == "hopf"]
    assert {(c.value, c.criticality) for c in hopf} == {(constant(470) / 19, "subcritical")}
    x, y, z = hopf[0].point
    assert estimate(text, x=x, y=y, z=z, sigma=10, beta=8 / 3, rho=470 / 19) > 0
