"""A proof shows the step that carries it, and names the solver only where no certificate was found."""

from dataclasses import replace

import pytest
from certificates.rechecking import rechecked
from commands import LITERATURE, model_file, reportgen
from dynamics.running import analysis

from reportgen.algebra.expression import ONE, ZERO, Symbol
from reportgen.algebra.proofs.search import is_false, prove
from reportgen.algebra.proofs.steps import Setting, StatementKind, Step
from reportgen.algebra.region import Region
from reportgen.analyses.bifurcations.conditions import onsets
from reportgen.analyses.bifurcations.hopf_point import hopf_proof, hopf_steps
from reportgen.analyses.stability.classify import classify
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.parse import parse
from reportgen.model.language.plain import plain
from reportgen.output.report.reasons import Reasons

HARVEST = '[equations]\nx = "x*(1 - x) - x*y - h"\ny = "y*(x - d)"\n'
COMPETITORS = '[equations]\nx = "x*(1 - x)"\ny = "y*(a - x - y)"\nz = "z*(b - x - z)"\n'


def reason_for(given, goal):
    step = Step(Setting().assuming(parse(given)), parse(goal))
    return Reasons({step: prove(step)}).of(step)


def chapters(tmp_path, model):
    assert reportgen("build", model, "--no-pdf", "--out", tmp_path).status == 0
    return {path.stem: " ".join(path.read_text().split()) for path in tmp_path.glob("*/chapters/*.tex")}


@pytest.mark.parametrize(
    ("given", "goal", "chain"),
    [
        ("x > 1", "3*x - 2 > 0", "3*x - 2 == 3*(x - 1) + 1 > 0"),
        ("x > 0", "x^2 - x*y + y^2 > 0", "x^2 - x*y + y^2 == (x - 2*y)^2/4 + 3*x^2/4 > 0"),
        ("0 < b < 1 and a > 1", "a > b", "a - b == a - 1 + 1 - b > 0"),
        ("p <= 1 and u > 0 and q > 0 and u == (1 - p)*q", "p < 1", "1 - p == u/q > 0"),
    ],
)
def test_a_sign_is_shown_by_one_rewriting(given, goal, chain):
    assert [list(map(plain, each.chains)) for each in reason_for(given, goal).remarks] == [[chain]]


def test_an_evident_sign_and_a_trichotomy_need_no_words():
    assert not reason_for("0 <= p <= 1 and u > 0", "(1 - p) + u > 0")
    assert not reason_for("a > 0", "a < 1 or a == 1 or a > 1")


def test_a_case_in_which_the_formula_shows_the_sign_is_not_spelled_out():
    reason = reason_for("0 <= h < 1 and (a <= 0 or h < 1 - a^2)", "sqrt(1 - h) - a > 0")
    assert len(reason.remarks) == 1 and reason.is_split and reason.has_evident_cases


def test_an_impossible_case_names_the_hypothesis_that_it_contradicts():
    reason = reason_for("u^3 + u + v^2 < 0 and (u > 0 or a > 2)", "a > 1")
    assert [plain(each.contradicts) for each in reason.remarks if each.absurd] == ["u^3 + u + v^2 < 0"]


def test_a_true_step_without_a_certificate_is_credited_to_the_solver():
    step = Step(Setting().assuming(parse("x > 0")), parse("sin(x) < x"))
    assert prove(step) is None and not is_false(step)
    assert Reasons({step: None}).of(step).by_solver


def test_a_false_step_has_no_proof_and_is_found_out():
    step = Step(Setting().assuming(parse("a >= 0 and b > 0")), parse("a*b > 0"))
    assert prove(step) is None and is_false(step)


def test_an_eigenvalue_with_a_root_in_it_is_shown_by_its_conjugate(tmp_path):
    found = chapters(tmp_path, model_file(tmp_path, HARVEST))
    assert r"\frac{4(h - h_{0})}{\sqrt{1 - 4h} +" in found["stability"]
    assert "asymptotically stable within the state space" in found["stability"]
    assert "V_{3} & =" in found["degenerate"]
    assert not any("Z3" in found[each] for each in ("stability", "degenerate", "bifurcations"))


def test_the_generic_cases_come_first_and_those_on_two_thresholds_go_to_the_appendix(tmp_path):
    found = chapters(tmp_path, model_file(tmp_path, COMPETITORS))
    theorem = next(
        each for each in found["stability"].split(r"\begin{theorem}") if "$a < 1$ and $b < 1$" in each
    )
    assert (
        theorem.index("is asymptotically stable.")
        < theorem.index("$a > 1$ or $b > 1$")
        < theorem.index("$a = 1$")
    )
    assert "$a = 1$ and $b = 1$" in found["special"] and "$a = 1$ and $b = 1$" not in found["degenerate"]


def test_a_cubic_coefficient_comes_with_the_centre_manifold(tmp_path):
    found = chapters(tmp_path, LITERATURE / "lorenz.toml")
    assert r"\mathbf{h}_2 & = \left(0,\,0," in found["degenerate"].replace(
        r"\mathbf{h}_2 =", r"\mathbf{h}_2 & ="
    )


@pytest.mark.parametrize("third", ["", 'z = "x^2 - z"\n'], ids=["in the plane", "in space"])
def test_a_hopf_point_at_given_values_shows_its_working_and_is_rechecked(third):
    """The planted normal form r' = r (mu - 1 - r^2) has L_1 < 0, and its real part has the speed 1."""
    rates = 'x = "(mu - 1)*x - y - x*(x^2 + y^2)"\ny = "x + (mu - 1)*y - y*(x^2 + y^2)"\n' + third
    ranges = 'x = "real"\ny = "real"\n' + ('z = "real"\n' if third else "")
    study, mu = analysis(f"[equations]\n{rates}[ranges]\n{ranges}"), Symbol("mu")
    local = LocalField(study.field, (ZERO,) * len(study.field.states))
    stratum = Stratum(Region(solved={mu: ONE}))
    (onset,) = onsets(local, stratum, classify(study.field, local.point, stratum), [mu])
    proof = hopf_proof(local, onset.stratum, mu)
    assert proof.speed == ONE and proof.lyapunov.rational < 0

    def outcomes(proof):
        return set(rechecked(dict.fromkeys(hopf_steps(study.model.system, {mu: ONE}, "mu", proof, ""), ())))

    assert outcomes(proof) == {"confirmed"}
    for name in ("speed", "lyapunov"):
        assert outcomes(replace(proof, **{name: 2 * getattr(proof, name)})) != {"confirmed"}
    assert outcomes(replace(proof, drift=tuple(2 * each for each in proof.drift), speed=2 * ONE)) != {
        "confirmed"
    }


@pytest.mark.parametrize(
    ("given", "identity"),
    [
        ("m > 0 and 0 <= p <= 1 and k >= 0 and b*(1 - p + k*p) == m", "b^2*(1 - p + k*p) == b*m"),
        ("h >= 0 and b > 0 and d > 0 and b*(h - 1) == d*h*(h + 1)", "b^2*(h - 1) == b*d*h*(h + 1)"),
        ("x > 0 and exp(x)*x^2 == a^2 + x^3", "exp(x)*x - x^2 == a^2/x"),
        ("a > 0 and x^2 - 2*a*x + a^2 == 0", "x^3 == a^3"),
    ],
    ids=[
        "a coefficient whose offset is not zero",
        "one that cannot vanish",
        "a multiple",
        "a repeated factor",
    ],
)
def test_an_equality_is_solved_although_no_coefficient_is_evidently_non_zero(given, identity):
    step = Step(Setting().assuming(parse(given)), parse(identity), StatementKind.IDENTITY)
    assert rechecked({step: prove(step)}) == ["confirmed"]
