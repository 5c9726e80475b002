"""Hopf points in ball arithmetic, against planted normal forms in disguise and floating point."""

from random import Random

import pytest
import sympy as sp
from dynamics.running import analysis, model_text

from reportgen.algebra.expression import ZERO, Symbol, constant
from reportgen.algebra.irrational import approximate, real_roots
from reportgen.analyses.bifurcations.enclosed_hopf import enclosed_hopf
from reportgen.analyses.bifurcations.nearby_hopf import hopf_near
from reportgen.analyses.bifurcations.sweep import crossings
from reportgen.analyses.field import VectorField
from reportgen.model.load import loads
from reportgen.numerics.lyapunov_coefficient import lyapunov_estimate

M, W = Symbol("m"), Symbol("w")
(CUBE_ROOT_OF_TWO,) = real_roots([-2, 0, 0, 1])


def system_of(equations):
    return loads(model_text(equations)).system


def planted_equations(c, k, speed, others, seed):
    """On the centre manifold r' = speed (m - w) r + (c - k/others[0]) r^3, and the frequency is w.

    The disguise is a linear map, a quadratic shear, and a shift that moves with m.
    """
    random, (m, w) = Random(seed), sp.symbols("m w")
    states = sp.Matrix(sp.symbols(f"x1:{3 + len(others)}"))
    n = len(states)
    lower, upper = (
        sp.Matrix(n, n, lambda i, j: random.randint(-1, 1) if i > j else int(i == j)) for _ in range(2)
    )
    moved = states - sp.Matrix([m * (i + 1) for i in range(n)])
    linear, shear = lower * upper.T, sp.Matrix([moved[1] ** 2] + [0] * (n - 1))
    x, y, *rest = linear * (moved + shear)
    growth = speed * (m - w) + c * (x**2 + y**2) + sum(rest[:1])
    normal = [growth * x - w * y, w * x + growth * y]
    normal += [rate * z + k * (x**2 + y**2) for rate, z in zip(others, rest, strict=True)]
    rhs = (sp.eye(n) - shear.jacobian(states)) * (linear.inv() * sp.Matrix(normal))
    return {str(s): str(f).replace("**", "^") for s, f in zip(states, rhs, strict=True)}


def planted(*arguments, seed):
    return system_of(planted_equations(*arguments, seed))


def at_the_planted_point(system):
    point = tuple(M.expr * (i + 1) for i in range(len(system.states)))
    return enclosed_hopf(VectorField.of(system), {M: CUBE_ROOT_OF_TWO, W: CUBE_ROOT_OF_TWO}, point, M)


@pytest.mark.parametrize(
    ("c", "k", "speed", "others", "criticality"),
    [
        (-1, 0, 1, [], "supercritical"),
        (2, 0, -3, [], "subcritical"),
        (-1, 3, 2, [-2], "subcritical"),
        (-1, 3, 2, [2], "supercritical"),
        (1, -4, -1, [-1, -1], "supercritical"),
        (1, 1, 5, [-1, 3, -2], "subcritical"),
    ],
)
def test_a_planted_point_is_enclosed(c, k, speed, others, criticality):
    system, root = planted(c, k, speed, others, seed=len(others)), approximate(CUBE_ROOT_OF_TWO)
    found = at_the_planted_point(system)
    point = [root * (i + 1) for i in range(len(system.states))]
    assert found.criticality == criticality
    assert found.others_stable is all(each < 0 for each in others)
    assert found.frequency.low < root < found.frequency.high
    assert found.speed.low < speed < found.speed.high
    estimate = lyapunov_estimate(system.equations, {"m": root, "w": root}, point)
    assert found.lyapunov.low < estimate < found.lyapunov.high


@pytest.mark.parametrize("others", [[], [-2], [-1, 3, -1]], ids=str)
def test_a_rough_guess_leads_to_the_planted_point(others):
    system, root = planted(-1, 3, 2, others, seed=1), approximate(CUBE_ROOT_OF_TWO)
    field = VectorField.of(system).at({W: CUBE_ROOT_OF_TWO})
    point = [round(root * (i + 1), 6) for i in range(len(system.states))]
    assert hopf_near(field, round(root, 6), point) == at_the_planted_point(system)
    assert hopf_near(field, root + 0.01, point) is None


def test_a_pair_that_only_comes_near_the_axis_is_not_taken_for_a_hopf_point():
    growth = "(-(m - 1)^2 - 1/10^30 - x^2 - y^2)"
    field = VectorField.of(system_of({"x": f"{growth}*x - y", "y": f"x + {growth}*y"}))
    assert hopf_near(field, 1.0, (0.0, 0.0)) is None
    assert hopf_near(field, 1.0000001, (0.0, 0.0)) is None


def test_a_hopf_point_on_a_face_is_admissible_and_one_outside_the_ranges_is_not():
    equations = {"x": "1 - (m + 1)*x + x^2*y - x*z", "y": "m*x - x^2*y", "z": "z*(x - 1/2)"}
    found = hopf_near(VectorField.of(loads(model_text(equations, {})).system), 2.0, (1.0, 2.0, 1e-14))
    assert (found.criticality, found.others_stable, found.cycle_above) == ("supercritical", False, True)
    confined = VectorField.of(loads(model_text(equations, {"y": "[0, 1]"})).system)
    assert hopf_near(confined, 2.0, (1.0, 2.0, 0.0)) is None


def test_a_diagram_proves_a_hopf_point_of_degree_three():
    """The Brusselator with b = m^3 and a = 1 loses its stability where m^3 = 2."""
    text = model_text({"x": "1 - (m^3 + 1)*x + x^2*y", "y": "m^3*x - x^2*y", "z": "z*(x - 2)"}, {})
    found = [each for each in crossings(analysis(text).derivation, {}, M) if each.enclosed]
    assert [(each.value, each.kind, each.criticality) for each in found] == [
        (CUBE_ROOT_OF_TWO, "hopf", "supercritical")
    ]


def test_a_coefficient_or_a_speed_that_vanishes_gets_no_sign():
    found = at_the_planted_point(planted(-1, 2, 0, [-2], seed=0))
    assert (found.lyapunov, found.criticality, found.speed) == (None, None, None)


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "y + x^3", "y": "x"},
        {"x": "-y - x^3", "y": "x", "z": "z^2"},
        {"x": "-y - x^3", "y": "x", "u": "-2*v", "v": "2*u"},
        {"x": "-y - x^3", "y": "x", "u": "-v + x", "v": "u"},
        {"x": "-y - x^2*abs(x)", "y": "x"},
        {"x": "-y - x - x^3", "y": "x"},
    ],
    ids=["real pair", "zero as well", "two pairs", "double pair", "kink", "off the axis"],
)
def test_what_is_no_simple_pair_of_a_smooth_field_is_refused(equations):
    assert enclosed_hopf(VectorField.of(system_of(equations)), {}, (ZERO,) * len(equations)) is None


def test_a_field_need_not_be_rational():
    system = system_of({"x": "y", "y": "-sin(x) + (m - 1)*y + y - tanh(y)"})
    found = enclosed_hopf(VectorField.of(system), {M: constant(1)}, (ZERO, ZERO), M)
    assert found.criticality == "subcritical"
