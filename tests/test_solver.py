"""Only a Z3 that can be trusted is believed, and one that fails is a failure of the environment."""

import re
import sys
import tomllib
from pathlib import Path

import pytest
import z3
from commands import LITERATURE, LOGISTIC, model_file, reportgen

from reportgen.algebra import smt, smt_process
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import forget
from reportgen.algebra.signs.sets import NEGATIVE

NEEDS_Z3 = LOGISTIC + '[[claim]]\nthen = "r^6 + 1 > r"\n'
WORKING = "import os, resource\nget_version = lambda: (4, 15, 8, 0)\nContext = With = object\n"
BROKEN = {
    "too old": ("get_version = lambda: (4, 14, 1, 0)", "Z3 4.14.1 is too old"),
    "just too old": ("get_version = lambda: (4, 15, 7, 0)", "Z3 4.15.7 is too old"),
    "no library": ("print('Could not find libz3')\nraise OSError('no libz3')", "Cannot load Z3 (no libz3)"),
    "ends as it loads": ("import os\nos._exit(1)", "ended with status 1 while it loaded"),
    "raises": (WORKING + "def Tactic(*_): raise ValueError('unknown parameter')", "unknown parameter"),
    "crashes": (
        WORKING + "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\nTactic = lambda *_: os.abort()",
        "was ended by signal 6",
    ),
}


@pytest.fixture(autouse=True)
def fresh(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "cache"))
    smt.shut_down()
    forget()
    yield
    smt.shut_down()


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins use POSIX signals")
@pytest.mark.parametrize(("source", "cause"), BROKEN.values(), ids=BROKEN)
def test_a_broken_z3_gives_one_message_and_no_verdict(tmp_path, monkeypatch, capfd, source, cause):
    (tmp_path / "z3.py").write_text(source)
    path = model_file(tmp_path, NEEDS_Z3)
    with monkeypatch.context() as broken:
        broken.setenv("PYTHONPATH", str(tmp_path))
        outcome = reportgen("check", path, "--json")
    assert (outcome.status, outcome.out, capfd.readouterr().err) == (3, "", "")
    (message,) = outcome.err.splitlines()
    assert cause in message and "ran out" not in message
    assert reportgen("check", path, "--json").json["claims"][0]["verdict"] == "proved"


def test_an_answer_to_another_question_is_not_believed(tmp_path, monkeypatch):
    worker = tmp_path / "worker.py"
    worker.write_text(
        "import sys\n"
        """print('z3 {"version": [9]}', flush=True)\n"""
        "for line in sys.stdin:\n"
        """    print(int(line.split()[0]) - 1, '{"status": "unsat"}', flush=True)\n"""
    )
    monkeypatch.setattr(smt_process, "_WORKER", worker)
    outcome = reportgen("check", model_file(tmp_path, NEEDS_Z3))
    assert (outcome.status, outcome.out) == (3, "") and "another question" in outcome.err


def test_what_python_prints_as_it_starts_is_no_answer(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert reportgen("check", model_file(tmp_path, NEEDS_Z3)).status == 0


@pytest.mark.parametrize("rlimit", [1, 10, 30])
def test_a_resource_limit_is_no_failure_wherever_it_falls(rlimit):
    x, y = Symbol("x").expr, Symbol("y").expr
    assert smt.ask(has_sign(x**4 + y**4 + 1 - x * y, NEGATIVE), rlimit) == smt.OVER_BUDGET


def test_the_orders_of_the_variables_are_those_that_z3_documents():
    text = z3.Tactic("qfnra-nlsat").param_descrs().get_documentation("variable_ordering_strategy")
    assert set(smt.ORDERINGS) <= {int(each) for each in re.findall(r"(\d+) for", text)}


def test_the_declared_floor_is_the_one_that_is_enforced():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    floor = ".".join(map(str, smt_process.OLDEST_Z3))
    assert any(each.startswith(f"z3-solver>={floor},") for each in project["dependencies"])


def test_a_claim_that_older_versions_prove_is_refuted(tmp_path):
    equations = "".join(f'{x} = "18*{x}/({x} + 8) - {x}"\n' for x in "xyz")
    ranges = "".join(f'{x} = "(0, inf)"\n' for x in "xyz")
    text = f'[equations]\n{equations}[ranges]\n{ranges}[[claim]]\nthen = "rhs(x) + rhs(y) + rhs(z) < 6"\n'
    (claim,) = reportgen("check", model_file(tmp_path, text), "--json").json["claims"]
    # Each term is at most 2, and is 2 only at 4.
    assert claim["verdict"] == "refuted" and claim["counterexample"] == dict.fromkeys("xyz", "4")


def test_a_derivation_goes_on_without_z3_once_its_time_is_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(smt, "SECONDS_IN_ALL", 1e-9)
    path = LITERATURE / "rosenzweig_macarthur.toml"
    outcome = reportgen("derive", path, "--json", "--no-cache")
    assert outcome.status == 0 and outcome.json["cut_short"] and "the clock cut" in outcome.err
    assert len(outcome.json["equilibria"]) >= 3
