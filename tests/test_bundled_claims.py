"""The claims of the bundled theses, with the main findings derived again by SymPy and SciPy."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from reportgen.app.study import Study
from reportgen.claims.coverage import coverage
from reportgen.claims.errata import errata_of
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import And, Call, Comparison, Name, Not, Or, Point, Truth
from reportgen.model.loading import load
from reportgen.resources import bundled_models

u, v = sympy.symbols("u v")


@cache
def analysis(name):
    return Study(load(name))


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
    _, field, point = refuge_at("Theorem 2.3.6 (2), at η₁")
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
    (alpha, _, _, eta), field, point = refuge_at("Theorem 2.3.13 (2), refuge below α₁")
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


class Oracle:
    """The claim language read by SymPy, at exact values."""

    def __init__(self, system, counterexample):
        self.system = system
        self.names = {name: sympy.Symbol(name.replace("lambda", "lam")) for name in (*system.ranges, "s")}
        self.states = [self.names[state] for state in system.states]
        self.values = {self.names[name]: sympy.sympify(plain(node)) for name, node in counterexample.items()}
        self.field = sympy.Matrix([self.value(each) for each in system.equations.values()])

    def value(self, node):
        match node:
            case Name(name):
                return self.names[name] if name in self.names else self.value(self.system.definitions[name])
            case Call("rhs", (state,)):
                return self.field[self.system.states.index(state.name)]
            case Call("J", (point, row, column)):
                return self.jacobian(point)[int(plain(row)) - 1, int(plain(column)) - 1]
            case Call("tr" | "det" as name, (point,)):
                return self.jacobian(point).trace() if name == "tr" else self.jacobian(point).det("berkowitz")
            case Call("subs", (body, variable, value)):
                return self.value(body).subs(self.value(variable), self.value(value))
            case Call("coeff", (body, _, order, _)):
                y = self.states[1]
                numbers = {symbol: value for symbol, value in self.values.items() if symbol != y}
                return sympy.cancel(self.value(body).subs(numbers)).expand().coeff(y, int(plain(order)))
            case Call("exp", (argument,)):
                return sympy.exp(self.value(argument))
        parts = [self.value(child) for child in node.children]
        return OPERATIONS[type(node).__name__](*parts) if parts else sympy.Rational(node.value)

    def place(self, point):
        coordinates = point.coordinates if isinstance(point, Point) else self.system.points[point.name]
        return dict(zip(self.states, map(self.value, coordinates), strict=True))

    def jacobian(self, point):
        return self.field.jacobian(self.states).xreplace(self.place(point))

    def holds(self, node):
        match node:
            case Truth(value):
                return value
            case Not(operand):
                return not self.holds(operand)
            case And(operands) | Or(operands):
                return (all if isinstance(node, And) else any)(map(self.holds, operands))
            case Comparison(operands, relations):
                numbers = [self.value(each).subs(self.values) for each in operands]
                assert all(each.is_real for each in numbers)
                return all(sympy.Rel(*pair, r) for pair, r in zip(pairwise(numbers), relations, strict=True))
            case Call("equilibrium", (point,)):
                place = self.place(point)
                inside = all(each.subs(self.values) >= 0 for each in place.values())
                return inside and self.field.xreplace(place).subs(self.values).is_zero_matrix
            case Call("stable", (point,)):
                matrix = np.array(self.jacobian(point).subs(self.values), dtype=float)
                growth = np.linalg.eigvals(matrix).real.max()
                assert abs(growth) > 1e-6
                return growth < 0
            case Call("exists", (variable, And((_, Comparison((polynomial, _), _))))):
                roots = sympy.real_roots(self.value(polynomial).subs(self.values), self.value(variable))
                return any(root > 0 for root in roots)
        raise AssertionError(plain(node))


OPERATIONS = {
    "Sum": sympy.Add,
    "Product": sympy.Mul,
    "Power": sympy.Pow,
    "Negation": lambda a: -a,
    "Quotient": lambda a, b: a / b,
}
THREE_SPECIES_ERRATA = [each for each in load("three-species").claims if each.expect == "refuted"]


@pytest.mark.parametrize("claim", THREE_SPECIES_ERRATA[1:], ids=lambda claim: claim.ref)
def test_sympy_confirms_a_three_species_counterexample(claim):
    oracle = Oracle(
        analysis("three-species").model.system, refutation("three-species", claim.ref).counterexample
    )
    given, then, chain = claim.assertion.given, claim.assertion.then, claim.assertion.chain
    assert oracle.holds(given or Truth(True))
    assert not oracle.holds(then or Comparison(chain, ("==",) * (len(chain) - 1)))


def test_the_mutualists_explode():
    assert THREE_SPECIES_ERRATA[0].ref == "Theorem 2.2"
    system = analysis("three-species").model.system
    oracle = Oracle(system, refutation("three-species", "Theorem 2.2").counterexample)
    rate = sympy.lambdify(oracle.states, list(oracle.field.subs(oracle.values)))
    ((_, point),) = refutation("three-species", "Theorem 2.2").witnesses
    start = [float(oracle.value(each)) for each in point.coordinates]
    assert min(start) > 0

    def huge(_, state):
        return state[0] - 1e6

    huge.terminal = True
    orbit = solve_ivp(lambda _, z: rate(*z), (0, 1), start, events=huge, rtol=1e-9)
    assert len(orbit.t_events[0]) == 1


@pytest.mark.parametrize("claim", THREE_SPECIES_ERRATA, ids=lambda claim: claim.ref)
def test_no_counterexample_switches_predation_off(claim):
    assert plain(refutation("three-species", claim.ref).counterexample["p"]) != "1"


def test_a_zero_with_a_negative_density_is_told_from_no_zero():
    assert refutation("three-species", "Theorem 3.7").observed[0].function == "outside_zero"
    assert plain(refutation("refuge", "Example 7").observed[-1]).startswith("not equilibrium")


def test_the_predator_dies_out_beyond_the_refuge_that_the_note_gives():
    model = analysis("three-species").model
    oracle = Oracle(model.system, {n: v for n, v in model.examples[0].values.items() if n != "p"})
    rate = sympy.lambdify([*oracle.states, oracle.names["p"]], list(oracle.field.subs(oracle.values)))

    def predator(p):
        orbit = solve_ivp(lambda _, z: rate(*z, p), (0, 1e5), [1, 1, 0.5], "LSODA", rtol=1e-9, atol=1e-12)
        return orbit.y[2, -1]

    assert "0.9223" in model.examples[0].note
    assert predator(0.9222) > 1e-4 > 1e-9 > predator(0.9226)


@pytest.mark.parametrize("name", bundled_models())
def test_every_erratum_is_ranked_and_has_tidy_numbers(name):
    errata = errata_of(analysis(name).checked)
    assert [each.cause.claim.ref for each in errata if each.rank is None] == []
    verdicts = [each.verdict for erratum in errata for each in erratum.members]
    shown = [plain(node) for each in verdicts for node in (*each.counterexample.values(), *each.observed)]
    assert [text for text in shown if re.search(r"\d{5}", text)] == []


def test_a_maximum_is_given_without_a_nested_root():
    assert plain(refutation("refuge", "Example 6, hypotheses").observed[0]) == "varrho == sqrt(10)/20"


@pytest.mark.parametrize("name", bundled_models())
def test_every_counterexample_comes_with_what_is_found_there(name):
    refuted = [each for each in analysis(name).checked if each.verdict.status == "refuted"]
    assert [each.claim.ref for each in refuted if not each.verdict.observed] == []


@pytest.mark.parametrize("name", bundled_models())
def test_refs_and_notes_have_no_raw_names(name):
    texts = [text for each in load(name).claims for text in (each.ref, each.note or "")]
    assert [text for text in texts if "_" in text or "Our addition" in text] == []


def volterra_at(ref):
    """The values of a counterexample, and the field (8) there in the states u and v."""
    written = refutation("poincare", ref).counterexample
    values = {name: sympy.Rational(plain(node)) for name, node in written.items()}
    return values, sympy.Matrix([u * v - values["c"] * u, values["a"] * v - u * v])


def chart_of(field, axis):
    """U_1 or U_2 of a quadratic field, by the chain rule."""
    place = [1 / v, u / v] if axis == 0 else [u / v, 1 / v]
    moved = field.subs(dict(zip((u, v), place, strict=True)), simultaneous=True)
    return sympy.simplify(v * sympy.Matrix(place).jacobian([u, v]).inv() * moved)


@pytest.mark.parametrize(
    ("ref", "signs"),
    [("Theorem 2", {-1}), ("Theorem 3, proof, first sentence", {-1, 1}), ("Theorem 3, proof (i)", {-1, 1})],
)
def test_the_origin_does_not_repel(ref, signs):
    _, field = volterra_at(ref)
    assert set(map(sympy.sign, field.jacobian([u, v]).subs({u: 0, v: 0}).eigenvals())) == signs


@pytest.mark.parametrize(("ref", "lines"), [("(9), isolation", 1), ("Section 2.1.1, conjecture", 2)])
def test_the_axes_consist_of_equilibria(ref, lines):
    _, field = volterra_at(ref)
    assert sum(field.subs(state, 0).is_zero_matrix is True for state in (u, v)) >= lines


@pytest.mark.parametrize(("ref", "axis"), [("Theorem 7, saddle-nodes", 0), ("Theorem 8, saddle-nodes", 1)])
def test_the_saddle_node_at_infinity_ends_a_line_of_equilibria(ref, axis):
    assert chart_of(volterra_at(ref)[1], axis).subs(u, 0).is_zero_matrix


def test_the_jacobian_of_the_chart_lacks_a_sign():
    values, field = volterra_at("Theorem 9, proof, Jacobian")
    assert chart_of(field, 0).jacobian([u, v])[1, 0] == -v
    assert values["v"] != 0


@pytest.mark.parametrize("ref", ["Theorem 7, nodes", "Table 2, row 10, node"])
def test_the_point_at_infinity_called_a_repeller_attracts(ref):
    rate = sympy.lambdify([u, v], list(chart_of(volterra_at(ref)[1], 1)))
    orbit = solve_ivp(lambda _, z: rate(*z), (0, 20), [-0.95, 0.05], rtol=1e-9, atol=1e-12)
    assert orbit.y[:, -1] == pytest.approx([-1, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("ref", "leaves"), [("Table 2, row 9, line", True), ("Table 2, row 10, line", False)]
)
def test_the_line_of_equilibria_does_the_opposite_of_the_table(ref, leaves):
    values, field = volterra_at(ref)
    rate = sympy.lambdify([u, v], list(field))
    orbit = solve_ivp(lambda _, z: rate(*z), (0, 2), [float(values["z_1"]), 1e-6], rtol=1e-9, atol=1e-15)
    assert (orbit.y[1, -1] > 1e-6) == leaves


def test_a_line_of_equilibria_leaves_six_at_infinity():
    ref = "Section 6, four equilibria at infinity"
    _, field = volterra_at(ref)
    assert len(sympy.solve(chart_of(field, 0)[0].subs(v, 0), u)) == 2
    assert chart_of(field, 1).subs({u: 0, v: 0}).is_zero_matrix
    assert "count_at_infinity() == 6" in map(plain, refutation("poincare", ref).observed)


def test_the_tables_leave_out_one_disc():
    results = {
        each.theorem: each for each in coverage(analysis("poincare").model, analysis("poincare").field)
    }
    assert plain(results["Tables 1 and 2"].uncovered) == "a == 0 and c == 0"
