"""A part that runs out of budget is named, and what is left of it is still right."""

import json
import tomllib

import pytest
from commands import model_file, reportgen
from dynamics.running import text_of

from reportgen.algebra import solve
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import ZERO, Symbol
from reportgen.algebra.limits import Attempt, Budget, spend
from reportgen.algebra.matrix import combination
from reportgen.analyses.equilibria import derive, instance
from reportgen.app.cache.store import Store
from reportgen.app.study import Study
from reportgen.claims import check
from reportgen.model.language.parse import parse
from reportgen.model.load import loads
from reportgen.output.documents import classification_document


def fresh(text):
    return Study(loads(text), store=Store(None))


def test_a_step_that_cannot_be_afforded_is_not_charged():
    small, large = Budget(10), Budget(100)
    assert Attempt(small, large).run(lambda: spend(7) or "done") == "done"
    assert Attempt(small, large).run(lambda: spend(7) or "done") is None
    assert (small.left, large.left) == (3, 93)


@pytest.mark.parametrize("unknowns", [0, 4])
@pytest.mark.parametrize("name", ["food_chain", "lorenz", "rosenzweig_macarthur", "spruce_budworm"])
def test_without_exact_methods_the_others_find_the_expected_equilibria(name, unknowns, monkeypatch):
    monkeypatch.setattr(instance, "_MOST_UNKNOWNS", unknowns)
    monkeypatch.setattr(solve, "_WORK", 0)
    monkeypatch.setattr(instance, "_WORK", 0)
    example = tomllib.loads(text_of(name))["example"][1]
    at = ",".join(f"{key}={value}" for key, value in example["at"].items())
    document = classification_document(fresh(text_of(name)).classify(at))
    found = [entry for entry in document["equilibria"] if entry["point"]]
    assert document["complete"] == bool(unknowns)
    assert unknowns or all(entry["numerical"] and not entry["certified"] for entry in found)
    assert [e["point"] for e in found] == [pytest.approx(e["point"], abs=1e-9) for e in example["equilibria"]]
    assert [e["stability"] for e in found] == [e["stability"] for e in example["equilibria"]]


def test_a_report_is_built_with_the_parts_named(tmp_path, monkeypatch):
    monkeypatch.setattr(derive, "_WORK", {1: 0})
    monkeypatch.setattr(derive, "_LEAST_WORK", 0)
    path = model_file(
        tmp_path, '[equations]\nx = "x*(r - x)*(x - a)"\n[[example]]\nname = "One"\nat = {r = 2, a = 1}'
    )
    outcome = reportgen("build", path, "--out", tmp_path, "--no-pdf", "--no-cache")
    document = json.loads((tmp_path / "model" / "derivation.json").read_text())
    assert outcome.status == 0 and "out of budget" in outcome.err
    assert not document["complete"]
    assert {each["name"] for each in document["implicit"]} <= {*document["undecided"]} != set()
    assert "ran out of budget" in (tmp_path / "model" / "chapters" / "equilibria.tex").read_text()


def test_a_claim_that_runs_out_of_budget_is_undecided(monkeypatch):
    monkeypatch.setattr(check, "_WORK", 0)
    (checked,) = fresh('[equations]\nx = "r - x"\n[[claim]]\nref = "1"\nthen = "stable((r,))"').checked
    assert checked.verdict.status == "undecided"
    assert checked.verdict.reason == "the analysis ran out of budget (try a larger --effort)"


def test_a_combination_over_a_large_denominator():
    def value(text):
        return Scope().value(parse(text)).expr

    first, second, third = (value(f"x/(x + y + a_{k})/(x + b_{k})") for k in range(3))
    states = [Symbol("x"), Symbol("y")]
    weights = [value("p/q"), ZERO, value("-2")]
    assert combination([first, second, third], first * weights[0] - 2 * third, states) == weights
    assert combination([first, second], third, states) is None
