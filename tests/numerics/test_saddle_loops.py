"""The loops in which families of cycles end, against published values and against shooting."""

import numpy as np
import pytest
from figures.figure_examples import DIAGRAMS, flow
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from reportgen.numerics.cycle_families import envelopes
from reportgen.numerics.ode import Ode
from reportgen.numerics.outcomes import SaddleLoop


def family_of(field, hopf_point, window, scale=(1, 1)):
    (family,) = envelopes(Ode(field, scale, "p"), [(hopf_point[0], np.array(hopf_point[1]))], window)
    return family


def gap_between_separatrices(field, source, target, section):
    """The heights differ by this where an orbit from `source` and one into `target` cross x = `section`."""

    def height(saddle, direction):
        jacobian = np.transpose(
            [np.subtract(field(0, saddle + 1e-7 * e), field(0, saddle)) for e in np.eye(2)]
        )
        rates, vectors = np.linalg.eig(jacobian)
        vector = vectors[:, np.argmax(direction * rates)]
        start = saddle + 1e-7 * vector * np.sign(vector[1])

        def crossing(_, state):
            return state[0] - section

        crossing.terminal = True
        orbit = solve_ivp(field, (0, direction * 1e4), start, events=crossing, rtol=1e-10, atol=1e-13)
        return orbit.y_events[0][0, 1]

    return height(np.array(source), 1) - height(np.array(target), -1)


@pytest.mark.parametrize("scale", [(1, 1), (1, 0.91), (1, 0.3), (0.5, 2)])
def test_a_heteroclinic_loop_is_where_the_separatrices_of_two_saddles_meet(scale):
    def saddles(p):
        return [(0.5 + side * (0.25 - p) ** 0.5, 0) for side in (-1, 1)]

    def gap(p):
        def field(_, s):
            return [s[0] * (1 - s[0]) - (s[0] - 0.1) * s[1] - p, s[1] * (s[0] - 0.35)]

        return gap_between_separatrices(field, *reversed(saddles(p)), 0.35)

    field = flow(None, 0, x="x*(1 - x) - (x - 1/10)*y - p", y="y*(x - 7/20)")
    loop = family_of(field, (0.1525, (0.35, 0.3)), (0, 0.3), scale).loop
    value = brentq(gap, 0.135, 0.15, xtol=1e-9)
    assert (loop.kind, loop.rounded) == ("heteroclinic", f"{value:.4f}")
    assert np.array(loop.saddles) == pytest.approx(np.array(saddles(value)), abs=1e-4)


def test_a_homoclinic_loop_with_a_known_value():
    """The curve y^2 = x^2 - 2 x^3/3 is invariant at p = 0, and the cycles are the other levels of energy."""
    field = flow(x="y", y="x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 - (p - 1))")
    loop = family_of(field, (5 / 6, (1, 0)), (0.5, 1.5)).loop
    assert (loop.kind, loop.rounded, loop.saddles) == ("homoclinic", "1.000", ((0, 0),))


def test_the_homoclinic_explosion_of_lorenz():
    diagram = DIAGRAMS["lorenz"]
    hopf = next((each.value, np.array(each.point)) for each in diagram.events if each.kind == "hopf")
    (family,) = envelopes(Ode(diagram.flow, (9, 9, 29), diagram.parameter), [hopf], diagram.window)
    assert (family.loop.kind, family.loop.rounded) == ("homoclinic", "13.93")
    assert family.loop.saddles == ((0, 0, 0),)


def test_a_saddle_node_on_the_cycle_is_no_loop_through_a_saddle():
    """The cycle has the radius sqrt(p), and turns at the rate 1 - x, which first vanishes on it at p = 1."""
    field = flow(x="x*(p - x^2 - y^2) - y*(1 - x)", y="y*(p - x^2 - y^2) + x*(1 - x)")
    family = family_of(field, (0, (0, 0)), (-1, 2))
    assert (family.values[-1], family.loop) == (pytest.approx(1, abs=0.02), None)


@pytest.mark.parametrize(
    ("value", "digits", "text"), [(0.14099, 4, "0.1410"), (1234.2, 4, "1234"), (-2.5e-7, 2, "-2.5e-07")]
)
def test_a_value_shows_the_digits_that_are_known(value, digits, text):
    assert SaddleLoop(value, digits, ()).rounded == text
