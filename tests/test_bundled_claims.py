"""The claims of the bundled theses, with the main findings derived again by SymPy and SciPy."""

from functools import cache

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from reportgen.analysis import Analysis
from reportgen.language.plain import plain
from reportgen.model.load import load
from reportgen.resources import bundled_models
from reportgen.verify.coverage import coverage

u, v = sympy.symbols("u v")


@cache
def analysis(name):
    return Analysis(load(name))


def refutation(name, ref):
    (result,) = (each for each in analysis(name).checked if each.claim.ref == ref)
    assert (result.verdict.status, result.correction.status) == ("refuted", "proved")
    return result.verdict


def refuge_at(ref):
    """The parameters of a counterexample, the field there, and the zero of the field that is off the axis."""
    written = refutation("refuge", ref).counterexample
    values = [sympy.sympify(plain(written[name])) for name in ("alpha", "beta", "gamma", "eta")]
    alpha, beta, gamma, eta = values
    field = sympy.Matrix([u * (1 - u) - (u - alpha) * v - eta, beta * (u - alpha) * v - gamma * v])
    (point,) = sympy.solve([field[0], sympy.cancel(field[1] / v)], [u, v], dict=True)
    return values, field, point


@pytest.mark.parametrize("name", bundled_models())
def test_every_claim_is_decided_as_expected(name):
    checked = analysis(name).checked
    assert checked
    assert not analysis(name).model.warnings
    assert [each.claim.ref for each in checked if not each.as_expected] == []
    assert [each.claim.ref for each in checked if each.verdict.status == "undecided"] == []


@pytest.mark.parametrize("name", bundled_models())
def test_every_erratum_is_explained_and_repaired(name):
    errata = [each for each in analysis(name).model.claims if each.expect == "refuted"]
    assert [each.ref for each in errata if not (each.note and each.correction)] == []


def test_the_intraguild_discriminant_is_misprinted():
    assert refutation("intraguild", "(3.1.9)").step == 1


def test_the_point_called_stable_at_zero_trace_repels():
    _, field, point = refuge_at("Theorem 2.3.6 (2), at eta_1")
    jacobian = field.jacobian([u, v]).subs(point)
    assert jacobian.trace() == 0 < jacobian.det()
    centre, rate = np.array([point[u], point[v]], dtype=float), sympy.lambdify([u, v], list(field))

    def returns(_, state):
        return state[0] - centre[0]

    returns.direction = -1
    period = 2 * np.pi / float(jacobian.det()) ** 0.5
    start = centre * [1, 1.02]
    orbit = solve_ivp(lambda _, z: rate(*z), (0, 6 * period), start, events=returns, rtol=1e-11, atol=1e-13)
    heights = orbit.y_events[0][:, 1]
    assert len(heights) >= 5
    assert np.all(np.diff(heights) > 1e-8)


def test_the_promised_node_is_a_focus():
    (alpha, beta, gamma, eta), field, point = refuge_at("Theorem 2.3.10 (2)")
    jacobian = field.jacobian([u, v]).subs(point)
    assert beta >= 1 and beta / (2 * sympy.sqrt(2 * beta - 1)) <= gamma <= beta / 2
    assert eta == 0 <= alpha < sympy.S.Half - gamma / beta
    assert jacobian.trace() ** 2 < 4 * jacobian.det()


def test_the_interval_for_the_refuge_reaches_a_boundary_equilibrium():
    _, _, point = refuge_at("Theorem 2.3.13 (3)")
    assert point == {u: 1, v: 0}


def test_a_node_with_a_double_eigenvalue_turns_into_a_focus():
    (alpha, _, _, eta), field, point = refuge_at("Theorem 2.3.13 (2), refuge below alpha_1")
    jacobian = field.jacobian([u, v]).subs(point)
    assert alpha == 0 < eta
    assert jacobian.trace() ** 2 < 4 * jacobian.det()


def test_the_last_example_has_another_predator_density():
    _, _, point = refuge_at("Example 7")
    assert point[v] == sympy.Rational(2, 9)
    assert "v_star == 2/9" in map(plain, refutation("refuge", "Example 7").observed)


def test_the_count_of_equilibria_misses_the_transcritical_threshold():
    results = {each.theorem: each for each in coverage(analysis("refuge").model, analysis("refuge").field)}
    assert set(plain(results["Theorem 2.2.4"].uncovered).split(" and ")) == {"eta == eta_0", "eta < 1/4"}
    assert results["Theorem 2.3.4"].status == "incomplete"
    assert results["Theorem 2.3.2"].status == "complete"


def test_the_intraguild_theorems_cover_all_parameters():
    results = coverage(analysis("intraguild").model, analysis("intraguild").field)
    assert {each.status for each in results} == {"complete"}
