"""What is proved about nearby orbits, against integrating them."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest
import sympy
from dynamics.locally import finding_at, nonzero_quantities
from dynamics.planting import Planted, disguised
from dynamics.running import classified, model_text
from oracle import symbolic
from scipy.integrate import solve_ivp

ATTRACTS = "attracts every nearby state within the ranges"


def rates_of(equations):
    function = sympy.lambdify(
        [sympy.symbols(list(equations))], [symbolic(each) for each in equations.values()]
    )
    return lambda time, state: function(state)


def measured_coefficient(planted, order, radius):
    """With u = X, v = J_11 X + J_12 Y and H = det u^2 + v^2, one turn adds L H^(k+1) times the period."""
    states = sympy.symbols(list(planted.equations))
    matrix = sympy.Matrix([symbolic(each) for each in planted.equations.values()]).jacobian(states)
    (a, b), (c, d) = np.array(matrix.subs(dict(zip(states, planted.point, strict=True))), float)
    centre, period = np.array(planted.point, float), 2 * math.pi / math.sqrt(a * d - b * c)

    def section(time, state):
        return state[0] - centre[0] if time > 0.8 * period else -1

    section.direction = 1
    start = centre + np.array([0, radius / b])
    orbit = solve_ivp(
        rates_of(planted.equations),
        (0, 1.2 * period),
        start,
        "DOP853",
        events=section,
        rtol=1e-13,
        atol=1e-15,
    )
    ((_, y),) = orbit.y_events[0] - centre
    return ((b * y) ** 2 - radius**2) / (period * radius ** (2 * order + 2))


@pytest.mark.parametrize("seed", range(12))
def test_first_lyapunov_coefficient_of_a_random_field(seed):
    random = Random(seed)
    a, b = random.randint(-1, 1), random.choice([-2, -1, 1, 2])
    linear = f"({a})*x + ({b})*y", f"-({a * a + random.randint(1, 3)})/({b})*x - ({a})*y"
    monomials = ["x^2", "x*y", "y^2", "x^3", "x^2*y", "x*y^2", "y^3"]
    texts = (" + ".join([each, *(f"({random.randint(-3, 3)})*{m}" for m in monomials)]) for each in linear)
    planted = Planted(dict(zip("xy", texts, strict=True)), (0, 0), {}, 0)
    finding, measured = finding_at(planted), measured_coefficient(planted, 1, 2e-4)
    assert float(nonzero_quantities(finding)["L_1"]) == pytest.approx(measured, rel=0.02)
    assert finding.type == ("stable_focus" if measured < 0 else "unstable_focus")


@pytest.mark.parametrize("sign", "+-")
def test_second_lyapunov_coefficient(sign):
    planted = disguised((f"-v {sign} u*(u^2 + v^2)^2", f"u {sign} 2*v^5"), 1, bent=False)
    found = float(nonzero_quantities(finding_at(planted))["L_2"])
    assert found == pytest.approx(measured_coefficient(planted, 2, 0.02), rel=0.02)


@pytest.mark.parametrize(
    ("texts", "ranges", "attracts"),
    [
        (["-x^2"], {}, True),
        (["x^2"], {}, False),
        (["x^2"], {"x": "(-inf, 0]"}, True),
        (["-x^2"], {"x": "real"}, False),
        (["-x^2", "-y"], {}, True),
        (["-x^2", "-y"], {"y": "real"}, True),
        (["-x^2", "y"], {}, False),
        (["-x^2", "-y"], {"x": "real"}, False),
        (["x^2", "-y"], {}, False),
        (["-x^2 + y", "-y"], {}, True),
        (["-x^2 - y", "-y"], {}, False),
        # The wall x = 0 is tangent to the strong stable manifold, but lies on its repelling side.
        (["-x^2 - 9*y^2", "-y"], {"y": "real"}, False),
        (["-x - y - x*y", "x*y", "y - z"], {"x": "real"}, True),
        (["-x + y", "x*y", "y - z"], {"x": "real"}, False),
        (["-x - z - x*z", "z + x*z - y", "y - z"], {"x": "real"}, True),
    ],
    ids=str,
)
def test_attraction_within_the_ranges(texts, ranges, attracts):
    equations = dict(zip("xyz", texts, strict=False))
    (origin,) = (each for each in classified(model_text(equations, ranges)) if not any(each["point"]))
    assert origin["stability"] == "unstable"
    assert (ATTRACTS in (origin["detail"] or "")) == attracts

    def leaves(time, state):
        return np.linalg.norm(state) - 0.5

    def converges(start):
        orbit = solve_ivp(rates_of(equations), (0, 1e5), start, "LSODA", events=leaves, rtol=1e-8, atol=1e-12)
        return np.linalg.norm(orbit.y[:, -1]) < 1e-3

    leaves.terminal = True
    sides = {"real": (-0.02, 0, 0.02), "(-inf, 0]": (-0.02, 0), None: (0, 0.02)}
    assert all(map(converges, product(*(sides[ranges.get(state)] for state in equations)))) == attracts
