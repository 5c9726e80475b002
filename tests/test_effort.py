"""--effort multiplies every budget, in every process, and results of different efforts are kept apart."""

import json
import re
from pathlib import Path

import pytest
from commands import LOGISTIC, model_file, reportgen

import reportgen as api
from reportgen.algebra import smt
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import Attempt, Limits, OutOfReach, OverBudget, in_force, spend
from reportgen.algebra.signs.sets import NEGATIVE
from reportgen.app.build.workers import workshop

CLAIM = LOGISTIC + '[[claim]]\nthen = "r^6 + 1 > r"\n'
TINY = 1e-6


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("effort", "most"), [(1, 100), (3, 300), (0.5, 50)])
def test_a_budget_is_multiplied(effort, most):
    with Limits(effort).imposed():
        assert [Attempt(100).run(lambda n=n: spend(n) or True) for n in (most, most + 1)] == [True, None]


def test_an_attempt_without_a_budget_leaves_the_end_of_one_to_its_owner():
    with Attempt(10) as outer:
        with Attempt() as first:
            raise OutOfReach("no method")
        with Attempt() as second:
            spend(11)
    assert (first.reason, second.stop, type(outer.stop)) == ("no method", None, OverBudget)


def test_the_count_of_z3_is_multiplied():
    x, y = Symbol("x").expr, Symbol("y").expr
    formula = has_sign(x**4 + y**4 + 1 - x * y, NEGATIVE)
    assert "--effort" in smt.ask(formula, 30).reason
    with Limits(1000).imposed():
        assert smt.ask(formula, 30).impossible


def test_workers_have_the_limits_of_their_parent():
    with Limits(7, 60).imposed(), workshop(1) as order:
        assert order(in_force)() == Limits(7, 60)


def test_no_verdict_is_recalled_for_another_effort(tmp_path):
    path = model_file(tmp_path, CLAIM)
    found = [reportgen("check", path, "--json", "--effort", n).json["claims"][0] for n in (TINY, 1, TINY)]
    assert [each["verdict"] for each in found] == ["undecided", "proved", "undecided"]
    assert "--effort" in found[0]["reason"]
    assert [api.check(path, effort=n)[0].verdict for n in (2, 2 * TINY)] == ["proved", "undecided"]


def test_no_build_is_recalled_for_another_effort(tmp_path):
    path, folder = model_file(tmp_path, CLAIM), tmp_path / "out/model"
    small = reportgen("build", path, "--no-pdf", "--effort", TINY)
    assert small.status == 1 and "--effort" in small.out
    assert "-{}-effort" in "".join(each.read_text() for each in folder.glob("chapters/*"))
    assert reportgen("build", path, "--no-pdf").status == 0
    assert json.loads((folder / "verdicts.json").read_text())["claims"][0]["verdict"] == "proved"


def test_a_parameter_may_be_named_effort():
    assert api.classify("x' = effort - x", effort=3)[0].point == (3,)
    assert api.classify("x' = a - x", a=2, effort=3)[0].point == (2,)


@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "1001", "more"])
def test_an_effort_that_is_no_factor_is_refused(value):
    outcome = reportgen("derive", "poincare", "--effort", value)
    assert outcome.status == 2 and "--effort" in outcome.err
    with pytest.raises(api.InputError, match="effort"):
        api.derive("x' = -x", effort=value if value == "more" else float(value))


def test_the_algebra_and_the_analyses_keep_no_memory_that_cannot_be_forgotten():
    package = Path(api.__file__).parent
    files = (path for name in ("algebra", "analyses", "claims") for path in (package / name).rglob("*.py"))
    assert [path.name for path in files if re.search(r"\blru_cache\b", path.read_text())] == ["memory.py"]


def test_a_search_that_is_given_up_names_the_option(tmp_path):
    path = model_file(tmp_path, '[equations]\nx = "x*(1 - x/K) - x*y"\ny = "y*(x - d)"\n')
    warnings = reportgen("derive", path, "--effort", "0.000001").err.splitlines()
    given_up = [each for each in warnings if "given up" in each]
    assert len(given_up) == 2 and all("--effort" in each for each in given_up)
