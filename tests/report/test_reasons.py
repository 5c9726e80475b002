"""A proof shows the step that carries it, and names the solver only where no certificate was found."""

import pytest
from commands import LITERATURE, model_file, reportgen

from reportgen.algebra.proofs.search import is_false, prove
from reportgen.algebra.proofs.steps import Setting, Step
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


def test_a_true_step_without_a_certificate_is_credited_to_the_solver():
    step = Step(Setting().assuming(parse("x > 0")), parse("exp(x) > 1 + x/2"))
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
