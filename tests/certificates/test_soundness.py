"""Neither the checker nor the prover accepts what is false or has no meaning."""

import subprocess
import sys

import pytest
from certificates.rechecking import outcome, rechecked

from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.facts import Facts
from reportgen.algebra.proofs.search import prove
from reportgen.algebra.proofs.steps import Deduction, Setting, Step, Substitution
from reportgen.model.language.parse import parse

EQUATIONS = {"x": "x^2/x - 1"}
ACCEPTED = ("confirmed", "vacuous")


def setting(*given, definitions=()):
    named = (tuple((k, parse(v)) for k, v in dict(each).items()) for each in (EQUATIONS, definitions))
    return Setting(None, *named).assuming(*map(parse, given))


@pytest.mark.parametrize(
    ("statement", "given", "definitions"),
    [
        ("sqrt(x^2) == x", [], {}),
        ("sqrt(x^3/y^2) == x*sqrt(x)/y", ["x > 0"], {}),
        ("(x^2)^(1/2) == x", [], {}),
        ("sqrt(-1)^2 < 0", [], {}),
        ("(-8)^(1/3) == -2", [], {}),
        ("0^0 == 1", [], {}),
        ("(x^2)^(1/4) == sqrt(-x)", ["x > 0"], {}),
        ("1/(1/0) == 0", [], {}),
        ("log(2*sqrt(2)) == log(sqrt(2))", [], {}),
        ("log(x^2) == 2*log(x) and x < 1", ["x < 0"], {}),
        ("sqrt(-1 - x^2) > 5", [], {}),
        ("1/(x - x) > 0", [], {}),
        ("x^2/x >= 0 and x >= 0", ["x >= 0"], {}),
        ("sqrt(x)^2 < 0 or x > 0", ["x < 0"], {}),
        ("not x/y <= 0", ["not x/y > 0"], {}),
        ("at(rhs(x), (0,)) == -1", [], {}),
        ("a*at(sqrt(x), (-1,))^2 == -a", [], {}),
        ("at(diff(abs(x), x), (0,)) == 0", [], {}),
        ("diff(x^2, x) == 0", ["x == 1"], {}),
        ("diff(a^2, a) == 0", [], {"a": "1"}),
        ("at(x, (2,)) == 1", [], {"x": "1"}),
        ("a > 0", [], {"a": "a^2 + 1"}),
        ("a > 0", [], {"a": "b", "b": "1 + a^2"}),
        ("root(t^2 - 2, 3) > 0", [], {}),
        ("tanh((1 + sqrt(2))^2 - 3 - 2*sqrt(2)) != 0", [], {}),
        ("stable(x) == stable(x)", [], {}),
    ],
)
def test_what_is_false_or_undefined_has_no_proof(statement, given, definitions):
    assert outcome(statement, *given, equations=EQUATIONS, definitions=definitions) not in ACCEPTED
    step = Step(setting(*given, definitions=definitions), parse(statement))
    assert Attempt(100_000).run(lambda: prove(step)) is None


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("sqrt(1 - 4*x) == 2*sqrt(1/4 - x)", []),
        ("(1 + x)^(3/2) == sqrt(1 + x) + x*sqrt(1 + x)", []),
        ("sqrt(x/y) == sqrt(x*y)/abs(y)", []),
        ("sqrt((1 + sqrt(2))^2 - 3 - 2*sqrt(2)) + 1 > 0", []),
        ("root(t^3 - t - 1, 1)^3 == root(t^3 - t - 1, 1) + 1", []),
        ("tanh(log(x)) == (x^2 - 1)/(x^2 + 1)", []),
        ("at(x^n, (0,)) == 0", ["n > 0"]),
        ("((a/b)^(1/n))^n == a/b", []),
        ("log(8) == 3*log(2)", []),
        ("diff(x^2, x) == 2", ["x == 1"]),
        ("at(diff(abs(x), x), (-3,)) == -1", []),
        ("det((a, b), (c, d)) == a*d - b*c", []),
    ],
)
def test_the_checker_confirms_what_the_prover_finds(statement, given):
    step = Step(setting(*given), parse(statement))
    assert rechecked({step: prove(step)}) == ["confirmed"]


@pytest.mark.parametrize(
    ("statement", "given", "line"),
    [
        ("at(abs(x), (-1,))*x == -x", "x > 0", Substitution(parse("abs(x)"), parse("x"))),
        ("diff(abs(x), x) == 0", "x == 0", Substitution(parse("abs(x)"), parse("0"))),
        ("-x == x", "x > 0", Substitution(parse("-x"), parse("x"))),
        ("abs(x) == x", "x < 0", Substitution(parse("abs(x)"), parse("x"))),
        ("x == 1", "x >= 1", Substitution(parse("x"), parse("1"))),
        ("x^2 >= 0", "y > 0", Deduction(parse("x*x"), parse("x^2"), relation=">")),
        ("x > 0", "y > 0", Deduction(parse("x"), parse("y"), vanishing=parse("x - y"))),
    ],
)
def test_a_line_is_used_only_where_it_holds(statement, given, line):
    step = Step(setting(given), parse(statement))
    assert rechecked({step: (line,)})[0] not in ACCEPTED
    facts = Facts.of(step.setting).presuming(step.statement).after([line])
    assert not (facts and facts.shows(step.statement))


def test_a_step_that_says_nothing_is_not_plainly_confirmed():
    assert outcome("true") == "the step states nothing"
    assert outcome("1 < 0", "x > 0", "x < 0") == "vacuous"
    assert outcome("false", "x > 0", "x < 0") == "confirmed"
    assert outcome("1 < 0", given=["x > 0", "x < 0"]) == "the outermost hypotheses contradict each other"


@pytest.mark.parametrize(
    ("statement", "given", "reason"),
    [
        ("a > 1", ["a > 1"], "may assume nothing"),
        ("x^2 + 1 > 0", [], "without a value"),
        ("not 1/(a - 1) > 0 or a > 0", [], "no real value"),
    ],
)
def test_a_counterexample_is_about_defined_numbers(statement, given, reason):
    assert reason in outcome(statement, *given, kind="counterexample", definitions={"a": "1"})


def test_the_checker_loads_none_of_the_engine():
    program = """
import sys
from reportgen.recheck.steps import outcomes
step = {"kind": "identity", "setting": 0, "statement": "root(t^2 - 2, 2) == sqrt(2)", "proof": []}
print(*outcomes({"settings": [{}], "steps": [step]}), *sys.modules)
"""
    program = "import os; os.environ['SYMPY_GROUND_TYPES'] = 'python'" + program
    result, *modules = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True
    ).stdout.split()
    assert result == "confirmed" and "sympy" in modules
    assert [each for each in modules if each.split(".")[0] in ("flint", "z3")] == []
    assert {each.split(".")[1] for each in modules if each.startswith("reportgen.")} <= {
        "recheck",
        "model",
        "errors",
    }


def test_a_modulus_in_a_denominator_has_the_sign_that_keeps_it_from_vanishing():
    assert outcome("2/(k + sqrt(k^2)) == 1/k", kind="identity") == "confirmed"
    assert outcome("2/(k + sqrt(k^2)) == -1/k", kind="identity") != "confirmed"
    assert outcome("2/(k + 2*sqrt(k^2)) == 2/(3*k)", kind="identity") != "confirmed"


def test_a_power_of_a_power_is_seen_after_cancelling():
    root = "((K^n*h + K^n)/(h + 1))^(1/n)"
    assert outcome(f"{root} == K", "K > 0", "h > 0", "n > 0", kind="identity") == "confirmed"
    assert outcome(f"{root} == K^2", "K > 0", "h > 0", "n > 0", kind="identity") != "confirmed"
