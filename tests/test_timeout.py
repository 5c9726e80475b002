"""What --timeout cuts short is undecided, says so, is not cached, and is no difference."""

import os
from itertools import count

import psutil
import pytest
from commands import LITERATURE, model_file, reportgen

from reportgen.algebra import smt
from reportgen.algebra.expression import Symbol
from reportgen.algebra.limits import Attempt, Limits, clock, forget

PREY = """
[equations]
x = "x*(1 - x/K) - x*y"
y = "y*(x - delta)"
[[claim]]
given = "delta > K"
then = "stable_node((K, 0))"
case_of = "Theorem"
"""


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    forget()
    yield
    forget()


@pytest.fixture
def counted(monkeypatch):
    """A clock on which a second passes whenever it is read, so that a cut falls alike on every machine."""
    monkeypatch.setattr(clock, "monotonic", count().__next__)
    monkeypatch.setattr(clock, "GRACE", 10**8)


def test_a_cut_is_marked_and_is_not_kept(tmp_path, counted):
    path = model_file(tmp_path, PREY)
    cut = reportgen("derive", path, "--json", "--timeout", 1)
    assert cut.status == 0 and cut.json["cut_short"] and "ran out of time" in cut.err
    assert cut.json["equilibria"] == [] and "ran out of time" in cut.json["implicit"][0]["reason"]
    verdicts = reportgen("check", path, "--json", "--timeout", 1)
    assert verdicts.status == 1
    for each in (*verdicts.json["claims"], *verdicts.json["theorems"]):
        assert each["reason"] == "the analysis ran out of time"
    assert not (tmp_path / "cache").exists()
    whole = reportgen("derive", path, "--json", "--timeout", 10**6)
    assert not whole.json["cut_short"] and len(whole.json["equilibria"]) == 3 and not whole.err


def test_a_cut_classification_is_marked_and_falls_back_on_numbers(tmp_path, counted):
    found = reportgen("classify", model_file(tmp_path, PREY), "--at", "K=2,delta=1", "--json", "--timeout", 1)
    points = sorted((each["point"], each["type"]) for each in found.json["equilibria"] if each["point"])
    assert found.json["cut_short"]
    assert points == [([0, 0], "saddle"), ([1, 0.5], "stable_focus"), ([2, 0], "saddle")]


@pytest.mark.parametrize("name", ["leslie_gower", "sir_demography"])
def test_a_cut_is_no_difference_wherever_it_falls(tmp_path, counted, name):
    path = LITERATURE / f"{name}.toml"
    for command, file in (("derive", "derivation"), ("check", "verdicts")):
        (tmp_path / f"{file}.json").write_text(reportgen(command, path, "--json").out)
    for readings in (1, 150, 500):
        outcome = reportgen("diff", "derivation.json", path, "--json", "--no-cache", "--timeout", readings)
        assert (outcome.status, outcome.json["changes"]) == (0, []) and outcome.json["undecided"]


def test_a_build_that_was_cut_short_says_so(tmp_path, counted):
    path = model_file(tmp_path, '[equations]\nx = "1 - x"\n')
    assert reportgen("build", path, "--no-pdf", "--timeout", 1).status == 0
    assert "A time limit" in (tmp_path / "out/model/chapters/model.tex").read_text()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="a call to FLINT cannot be stopped there")
def test_a_call_to_flint_is_stopped_and_the_next_step_has_its_own_time():
    x, y, z = (Symbol(name).expr for name in "xyz")
    hard = (x**997 + y**991 + z**983 + 1) * (x**977 * y + y**971 * z + z**967 * x + 2)
    children, stops = psutil.Process().children(), clock.stops
    with Limits(timeout=0.5).imposed():
        assert Attempt(10**9).run(lambda: hard.factors) is None and clock.stops == stops + 1
    with Limits(timeout=600).imposed():
        assert len(Attempt(10**9).run(lambda: (x**60 - y**60).factors)[1]) == 12
    assert psutil.Process().children() == children


def test_a_question_to_z3_is_stopped_and_the_next_is_answered():
    def asked(script):
        query = {"quantified": False, "wanted": [], "options": {}, "rlimit": 0, "seconds": 600}
        return smt._worker.ask(query | {"script": script})

    holes = range(14)
    pigeons = [[f"p{i}_{j}" for j in holes] for i in range(len(holes) + 1)]
    script = "".join(f"(declare-const {each} Bool)" for row in pigeons for each in row)
    script += "".join(f"(assert (or {' '.join(row)}))" for row in pigeons)
    script += "".join(
        f"(assert (not (and {a[j]} {b[j]})))" for a in pigeons for b in pigeons if a < b for j in holes
    )
    with Limits(timeout=0.2).imposed():
        assert asked(script) is None
    assert asked("(assert false)")["status"] == "unsat"


def test_essential_work_that_overruns_stops_the_command(tmp_path, counted, monkeypatch):
    monkeypatch.setattr(clock, "GRACE", 1)
    outcome = reportgen("build", model_file(tmp_path, PREY), "--timeout", 1)
    assert outcome.status == 3 and "--timeout: stopped at 'Reading the equations'" in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "soon"])
def test_a_limit_that_is_no_time_is_refused(value):
    outcome = reportgen("derive", "poincare", "--timeout", value)
    assert outcome.status == 2 and "--timeout" in outcome.err
