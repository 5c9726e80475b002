"""Comparing with stored results: on disk, in git, altered, damaged; and the forms of the output."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from commands import model_file, reportgen

from reportgen.algebra.smt import OUT_OF_TIME
from reportgen.output.diff.schema import DerivationRecord, VerdictsRecord

DOCS = Path(__file__).parents[2] / "docs"
PREY = """
[equations]
x = "x*(1 - x/K) - x*y"
y = "y*(x - delta)"
[[claim]]
ref = "A | `b` <c>"
then = "equilibrium((delta, 1 - delta/K))"
given = "delta < K"
"""
CHANGED = PREY.replace("x - delta", "x - 2*delta")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A model with its results stored, as a build stores them."""
    monkeypatch.chdir(tmp_path)
    model_file(tmp_path, PREY)
    (stored := tmp_path / "out" / "model").mkdir(parents=True)
    for command, name in (("derive", "derivation"), ("check", "verdicts")):
        (stored / f"{name}.json").write_text(reportgen(command, "model.toml", "--json").out)
    return tmp_path


def altered(name, change):
    path = Path("out/model") / f"{name}.json"
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


def places(*arguments):
    outcome = reportgen("diff", *(arguments or ["model.toml"]), "--json")
    assert outcome.status == bool(outcome.json["changes"]), outcome.err
    return [each["where"] for each in outcome.json["changes"]]


def git(*arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        ["git", *identity, *arguments], capture_output=True, env=os.environ | {"PATH": path}
    )


def test_a_model_is_compared_with_its_stored_results(project):
    assert reportgen("diff", "model.toml").out.startswith("No changes")
    model_file(project, CHANGED)
    assert {"equations.y", "E_1.det", "E_1.cases.saddle", "claims[A | `b` <c>]"} <= {*places()}
    assert places("out/model/derivation.json", "model.toml") == places("out/model", "model.toml") == places()
    text = reportgen("diff", "model.toml").out
    assert "  - y*(x - delta)\n  + y*(x - 2*delta)" in text and "The classification differs at delta=" in text
    assert (
        r"| `` claims[A \| `b` <c>] `` | `proved` | `refuted` |"
        in reportgen("diff", "model.toml", "--markdown").out
    )
    Path("out/model/verdicts.json").unlink()
    assert not any(each.startswith("claims") for each in places())


def interior(document):
    return document["equilibria"][2]


def saddle_node(document):
    return next(case for case in document["equilibria"][1]["cases"] if case["type"] == "saddle_node")


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda d: interior(d).update(det="2*" + f"({interior(d)['det']})"), "E_2.det"),
        (lambda d: interior(d)["point"].__setitem__(0, "delta + 1"), "E_2.point[x]"),
        (
            lambda d: interior(d)["cases"][0].update(type="unstable_node", stability="unstable"),
            "E_2.cases.stable_node",
        ),
        (lambda d: d["equilibria"][1]["cases"].remove(saddle_node(d)), "E_1.cases.saddle_node"),
        (
            lambda d: saddle_node(d)["proof"][0]["signs"][-1].update(value="7"),
            "E_1.normal_form.saddle_node.a_20",
        ),
        (lambda d: d["equilibria"].pop(), "E_2"),
        (lambda d: d["bounds"]["boundedness"].update(status="refuted"), "boundedness"),
    ],
)
def test_results_count_even_where_the_equations_agree(project, change, place):
    altered("derivation", change)
    assert place in places()


def test_the_order_and_the_splitting_of_cases_do_not_count(project):
    def rewrite(document):
        document["equilibria"].reverse()
        document["later"] = {"key": 1}
        for each in document["equilibria"]:
            parts = ("K >= 3", "3 > K")
            each["cases"] = [
                c | {"when": f"({c['when']}) and {p}"} for c in each["cases"][::-1] for p in parts
            ]

    altered("derivation", rewrite)
    assert reportgen("diff", "model.toml", "--json").json == {"changes": [], "witness": None, "undecided": []}


def test_a_jacobian_that_was_too_much_work_to_write_is_no_damage(project):
    altered("derivation", lambda d: d.update(jacobian=[]))
    assert places() == []


def test_what_the_clock_cut_short_is_no_change(project):
    altered("verdicts", lambda d: d["claims"][0].update(verdict="undecided", reason=OUT_OF_TIME.reason))
    altered("derivation", lambda d: saddle_node(d).update(type="undecided", stability="undecided"))
    assert places() == ["E_1.cases.undecided"]
    altered("derivation", lambda d: d.update(cut_short=True))
    outcome = reportgen("diff", "model.toml", "--json")
    assert outcome.status == 0 and len(outcome.json["undecided"]) == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format=2), "format 2 is newer"),
        (lambda d: d.pop("equilibria"), "equilibria: field required"),
        (lambda d: interior(d)["cases"][0].update(type="spiral"), r"equilibria\[2\].cases\[0\].type"),
        (lambda d: interior(d)["point"].pop(), "E_2: its point"),
        (lambda d: d["jacobian"].pop(), "jacobian: it should have a row"),
        (lambda d: d["ranges"].pop("K"), "ranges: K has none"),
        (lambda d: d["ranges"].update(K="wide"), "ranges.K: 'wide' is not a range"),
        (lambda d: interior(d).update(det="1 +"), "E_2.det"),
        (lambda d: interior(d).update(det="sqrt()"), "E_2.det"),
        (lambda d: interior(d).update(exists="K + 1"), "E_2.exists: this is not a condition"),
    ],
)
def test_a_newer_or_damaged_file_gets_a_clear_error(project, change, message):
    altered("derivation", change)
    outcome = reportgen("diff", "model.toml")
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(rf"derivation\.json: .*{message}", outcome.err)


@pytest.mark.parametrize("name", ["derivation", "verdicts"])
@pytest.mark.parametrize("content", [b"", b'{"format": 1, "cla', b"[]", b"\xff\xfe\x00", b"[" * 100_000])
def test_so_does_a_file_that_is_no_document(project, name, content):
    Path(f"out/model/{name}.json").write_bytes(content)
    outcome = reportgen("diff", "model.toml")
    assert outcome.status == 2 and f"{name}.json" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Name OLD and NEW"),
        (["model.toml", "model.toml", "--against", "HEAD"], "Name OLD and NEW"),
        (["model.toml", "--out", "elsewhere"], "run `reportgen build model.toml` first"),
        (["missing.json", "model.toml"], "missing.json: no such file"),
        (["out/model"], "name the other side"),
        (["model.toml", "--against", "HEAD"], "is in a git repository"),
    ],
)
def test_misuse_is_explained(project, arguments, message):
    outcome = reportgen("diff", *arguments)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize("tracked", [".", "model.toml"])
def test_against_a_revision(project, tracked):
    for command in (["init"], ["add", tracked], ["commit", "-m", "First"]):
        assert git(*command).returncode == 0
    shutil.rmtree("out")
    assert places("model.toml", "--against", "HEAD") == []
    model_file(project, CHANGED)
    assert {"equations.y", "claims[A | `b` <c>]"} <= {*places("model.toml", "--against", "HEAD")}
    for revision in ("nowhere", "--output=x"):
        outcome = reportgen("diff", "model.toml", f"--against={revision}")
        assert outcome.status == 2 and "knows no revision" in outcome.err


def test_the_manuals_hook_stops_a_commit_with_stale_results(project):
    git("init")
    hook = project / ".git" / "hooks" / "pre-commit"
    hook.write_text(re.search(r"```sh\n(.*?)```", (DOCS / "diff.md").read_text(), re.DOTALL)[1])
    hook.chmod(0o755)
    git("add", ".")
    model_file(project, CHANGED)
    assert git("commit", "-m", "Only what is staged counts").returncode == 0
    refused = git("commit", "-am", "Stale")
    assert refused.returncode == 1 and b"equations.y" in refused.stderr


@pytest.mark.parametrize("kind", [DerivationRecord, VerdictsRecord])
def test_the_documented_schema_is_the_one_that_is_read(kind):
    schema = kind.published()
    assert json.loads((DOCS / f"{schema['title'].lower()}.schema.json").read_text()) == schema


def test_junit_has_a_case_for_each_claim(project):
    model_file(project, PREY + '[[claim]]\nref = "bell \\u0007"\nthen = "K > 1"\n')
    assert reportgen("check", "model.toml", "--junit", "reports/claims.xml").status == 1
    suite = ElementTree.parse("reports/claims.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite[0].get("name")) == ("2", "1", "A | `b` <c>")
    assert suite[0].find("failure") is None and "K = " in suite[1].find("failure").text
    assert reportgen("check", "model.toml", "--junit", "model.toml").status == 2
    assert Path("model.toml").read_text().startswith(PREY)
