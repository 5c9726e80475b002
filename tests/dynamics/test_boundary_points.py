"""The cases of points with formulas in models of many states, against numerical eigenvalues."""

from random import Random

import numpy as np
import pytest

from reportgen.algebra.expression import constant
from reportgen.algebra.formula import TRUE, substituted
from reportgen.algebra.limits import spend
from reportgen.analyses.bifurcations import conditions
from reportgen.analyses.certifying import certified
from reportgen.analyses.equilibria.derive import derive
from reportgen.analyses.equilibria.steps import derivation_steps
from reportgen.analyses.field import VectorField
from reportgen.model.load import loads
from reportgen.model.statuses import Stability

#: Each stage infects, so that the block of the infected states has several cycles.
STAGES = """[equations]
S = "L - S*(a*A + b*B + c*C) - mu*S"
E = "S*(a*A + b*B + c*C) - s*E"
A = "p*E - f*A"
B = "q*A - g*B"
C = "r*B - h*C"
"""
#: No one state lies on every cycle, so that two minors can change sign.
TWO_PATCHES = """[equations]
u = "a*v + b*y - u - u^2"
v = "u - v"
x = "c*v + d*y - x - x^2"
y = "x - y"
"""
IMMUNE_RESPONSE = """[equations]
x = "L - d*x - beta*x*v"
y = "beta*x*v - a*y - p*y*z"
v = "k*y - u*v"
z = "c*y*z - b*z"
"""


def derived(text):
    model = loads(text)
    return model, derive(model, VectorField.of(model.system))


def cases_that_occur(derivation, point):
    """Return the hyperbolic and unstable cases that sampling meets, each checked against the eigenvalues."""
    field, random, met = derivation.field, Random(0), set()
    jacobian = field.jacobian_at(point.branch.point)
    for _ in range(150):
        values = {p: constant(random.randrange(100, 3000)) / 1009 for p in field.parameters}
        if substituted(point.exists.formula, values) == TRUE:
            matrix = [[float(each.subs(values).rational) for each in row] for row in jacobian]
            is_stable = np.linalg.eigvals(matrix).real.max() < 0
            (index,) = (
                i for i, c in enumerate(point.cases) if substituted(c.condition.formula, values) == TRUE
            )
            assert point.cases[index].stability == (Stability.STABLE if is_stable else Stability.UNSTABLE)
            met.add(index)
    return [point.cases[each] for each in met]


@pytest.mark.parametrize("text", [STAGES, TWO_PATCHES], ids=["stages", "two patches"])
def test_the_minors_of_a_metzler_block_give_its_stability(text):
    _, derivation = derived(text)
    (point,) = (each for each in derivation.equilibria if not each.branch.point[-1])
    assert point.linearisation.metzler
    stabilities = {each.stability for each in cases_that_occur(derivation, point)}
    assert stabilities == {Stability.STABLE, Stability.UNSTABLE}


def test_a_point_that_is_always_stable_has_one_case_and_a_proof():
    model, derivation = derived(IMMUNE_RESPONSE)
    (point,) = (each for each in derivation.equilibria if each.branch.point[-1])
    assert cases_that_occur(derivation, point) == list(point.cases)
    assert "H_3" in point.linearisation.positive.forms
    steps = [each for each in derivation_steps(model.system, derivation) if "own coordinates" in each.place]
    found = certified(steps)
    assert steps and not found.flawed and None not in found.proofs.values()


def test_a_bifurcation_that_is_too_much_work_costs_no_case(monkeypatch):
    monkeypatch.setattr(conditions, "_at_zero_eigenvalue", lambda *_: spend(10**12))
    _, derivation = derived('[equations]\nx = "a*x - x - x^2"\ny = "x - y"\nz = "y - z"')
    point = derivation.equilibria[0]
    assert not point.bifurcations
    assert Stability.STABLE in {each.stability for each in point.cases}
