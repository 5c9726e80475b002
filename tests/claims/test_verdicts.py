import pytest
import sympy
from claims.claim_checking import PREDATOR, checked, rationals, status, verdict

from reportgen.model.language.plain import plain

LINE = '[equations]\nx = "x*(a - b)"\n'
CUBIC = '[equations]\nx = "x^3 - 3*x + a"\n[ranges]\nx = "real"\na = "real"\n'


@pytest.mark.parametrize(
    ("given", "then", "expected"),
    [
        ("true", "K + d > K", "proved"),
        ("true", "K > d", "refuted"),
        ("K < 0", "false", "vacuous"),
        ("K > d and d > K", "true", "vacuous"),
        ("true", "x >= 0", "proved"),
        ("true", "x > 0", "refuted"),
        ("d < K", "saddle(E_1) and stable(E_2) and hyperbolic(E_2)", "proved"),
        ("d <= K", "saddle(E_1)", "refuted"),
        ("d == K", "saddle_node(E_1) and unstable(E_1) and not hyperbolic(E_1)", "proved"),
        ("d < K", "stable_node(E_2) or stable_focus(E_2)", "proved"),
        ("d < K", "stable_node(E_2)", "refuted"),
        ("d < K and disc(E_2) == 0", "stable_node(E_2)", "proved"),
        ("d > K", "not equilibrium(E_2) and not saddle(E_2) and not unstable(E_2)", "proved"),
        ("stable(E_1)", "d > K", "proved"),
        ("true", "J((x, y), 2, 1) == y and tr(E_2) == -d/K", "proved"),
        ("d == K", "diff(y_s, d) == -1/K and subs(y_s, d, 0) == 1", "proved"),
        # A claim is silent where its expressions are undefined.
        ("true", "(K - d)/(K - d) == 1", "proved"),
        ("true", "sqrt(K - d) >= 0 and K >= d", "proved"),
        ("K == d", "1/(K - d) > 0", "vacuous"),
        ("true", "sqrt((K - d)^2) == K - d", "refuted"),
        ("K > d", "sqrt((K - d)^2) == K - d", "proved"),
        # A statement about a point is false there instead.
        ("K == d", "equilibrium(((K - d)/(K - d) - 1, 0))", "refuted"),
        ("K < d", "not saddle((0*sqrt(K - d), 0))", "proved"),
        ("K > d", "saddle((0*sqrt(K - d), 0))", "proved"),
        ("true", "exists(w, w^2 == K)", "proved"),
        ("true", "exists(w, w^2 == K - d)", "refuted"),
        ("K < d", "not exists(w, w^2 == K - d)", "proved"),
        ("d < K", "count() == 3 and count(y > 0) == 1", "proved"),
        ("d == K", "count() == 2", "proved"),
        ("d <= K", "count() == 3", "refuted"),
        ("x < 1", "series(x^n, n, 2) == x^2/(1 - x)", "proved"),
        ("x >= 1", "series(x^n, n, 2) > 0", "vacuous"),
    ],
)
def test_the_meaning_of_a_claim(given, then, expected):
    assert status(PREDATOR, then, given) == expected


@pytest.mark.parametrize("function", ["min", "max"])
@pytest.mark.parametrize("relation", ["<", "<=", ">", ">=", "==", "!="])
def test_a_comparison_with_an_extremum_agrees_with_its_formula(function, relation):
    sign = "+" if function == "max" else "-"
    for template in (f"@ {relation} 2", f"2 {relation} @"):
        named = template.replace("@", f"{function}(K, d)")
        formula = template.replace("@", f"(K + d {sign} abs(K - d))/2")
        assert (status(PREDATOR, named, formula), status(PREDATOR, formula, named)) == ("proved", "proved")


def test_a_continuum_exceeds_every_number():
    assert status(LINE, "count() > 1000", "a == b") == "proved"
    assert status(LINE, "count() == 1", "a != b") == "proved"
    values = rationals(verdict(LINE, then="count() == 1").counterexample)
    assert values["a"] == values["b"]


@pytest.mark.parametrize(("given", "number"), [("a^2 < 4", 3), ("a^2 == 4", 2), ("a^2 > 4", 1)])
def test_distinct_roots_of_a_cubic_are_counted(given, number):
    assert status(CUBIC, f"count() == {number}", given) == "proved"


def test_assumptions_restrict_a_claim():
    assert status('assume = ["d < K"]\n' + PREDATOR, "stable(E_2)") == "proved"


@pytest.mark.parametrize("then", ["exp(K) > 1 + K + K^2/2", "1/count() < 2"])
def test_what_is_out_of_reach_is_undecided_with_a_reason(then):
    result = verdict(PREDATOR, then=then)
    assert result.status == "undecided"
    assert result.reason


def test_a_false_transcendental_claim_is_refuted():
    values = rationals(verdict(PREDATOR, then="exp(K) < 3").counterexample)
    assert sympy.exp(sympy.Rational(values["K"])) >= 3


def test_an_identity_is_told_from_a_decision():
    assert verdict(PREDATOR, given="d == K", then="det(E_1) == 0").identity
    assert not verdict(PREDATOR, given="d < K", then="det(E_1) < 0").identity


def test_a_chain_names_its_first_bad_step_and_all_wrong_entries():
    result = verdict(PREDATOR, chain=["det(E_2)", "d*y_s", "d + d^2/K", "d*(1 + d/K)", "d - d^2/K"])
    assert (result.status, result.step) == ("refuted", 2)


def test_a_hypothesis_applies_to_a_chain():
    assert verdict(PREDATOR, given="K == 2*d", chain=["y_s", "1/2"]).status == "proved"


def test_the_expectation_never_changes_the_verdict():
    result = checked(PREDATOR, then="K > 0", expect="refuted")
    assert (result.verdict.status, result.as_expected) == ("proved", False)


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        ({"correction__given": "d < K"}, "proved"),
        ({"correction__then": "unstable(E_1)"}, "proved"),
        ({"correction__then": "stable(E_1)"}, "refuted"),
        ({"correction__given": "d < 0"}, "vacuous"),
    ],
)
def test_a_correction_keeps_what_it_leaves_out_and_must_be_proved(correction, expected):
    result = checked(PREDATOR, given="d <= K", then="saddle(E_1)", expect="refuted", **correction)
    assert result.correction.status == expected
    assert result.as_expected == (expected == "proved")


def test_a_refutation_says_what_holds_instead():
    observed = verdict(PREDATOR, given="d <= K", then="saddle(E_1)").observed
    assert [plain(each) for each in observed] == ["saddle_node(E_1)", "not hyperbolic(E_1)"]


def test_a_counterexample_to_a_type_holds_up_in_sympy():
    values = rationals(verdict(PREDATOR, given="d < K", then="stable_node(E_2)").counterexample)
    x, y = sympy.symbols("x y")
    capacity, death = sympy.Rational(values["K"]), sympy.Rational(values["d"])
    field = sympy.Matrix([x * (1 - x / capacity) - x * y, y * (x - death)])
    eigenvalues = field.jacobian([x, y]).subs({x: death, y: 1 - death / capacity}).eigenvals()
    assert 0 < death < capacity
    assert all(sympy.im(each) != 0 for each in eigenvalues)


@pytest.mark.parametrize("polynomial", ["K^2 - 2", "K^3 - K - 1"])
def test_an_irrational_counterexample_is_exact(polynomial):
    written = plain(verdict(PREDATOR, then=f"{polynomial} != 0").counterexample["K"])
    value = sympy.sympify(written, {"root": lambda p, k: sympy.real_roots(p)[k - 1]})
    assert value > 0
    assert sympy.minimal_polynomial(value, sympy.Symbol("K")) == sympy.sympify(polynomial)


def test_a_counterexample_found_in_other_units_is_given_in_the_original_ones():
    ratio = "(d/K)^6 + (d/K)^5 + (d/K)^2"
    values = rationals(verdict(PREDATOR, given="K > 7", then=f"{ratio} != 1/64 + 1/32 + 1/4").counterexample)
    assert values["K"] == 2 * values["d"] > 7
    values = rationals(verdict(PREDATOR, given="K > 7", then=f"{ratio} < K").counterexample)
    g = values["d"] / values["K"]
    assert g**6 + g**5 + g**2 >= values["K"] > 7
