"""A build's certificates are confirmed, and any change that makes a step false is caught."""

import json
import re
import subprocess
import sys

import pytest
from commands import model_file, reportgen

MODEL = """
infinity = true
[equations]
x = "x*(1 - x/K) - x*y"
y = "y*(x - d)"
[original]
time = "r"
equations = { N = "r*N*(1 - N/K) - c*N*P", P = "P*(r*N - m)" }
change = { x = "N", y = "c*P/r", K = "K", d = "m/r" }
[[claim]]
ref = "Prey alone"
given = "K > d/2"
then = "saddle((K, 0))"
expect = "refuted"
correction.given = "K > d"
[[claim]]
ref = "Trace"
then = "tr((K, 0)) == K - d - 1"
"""


def rechecked(folder, document, *options):
    (folder / "certificates.json").write_text(json.dumps(document))
    return reportgen("recheck", folder, "--json", *options)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert reportgen("build", model_file(folder, MODEL), "--no-pdf", "--out", folder).status == 0
    return folder / "model"


def test_the_command_confirms_a_build_without_the_engine(built):
    command = [sys.executable, "-X", "importtime", "-m", "reportgen", "recheck", built, "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    tally, imported = json.loads(run.stdout), set(run.stderr.split())
    assert run.returncode == 0 and tally["failed"] == []
    assert tally["steps"] == tally["confirmed"] + tally["solver_only"]
    assert tally["kinds"]["counterexample"] == {"steps": 1, "confirmed": 1, "solver_only": 0}
    assert "lark" in imported and not {"flint", "z3"} & imported


def outermost(document, step):
    setting = document["settings"][step["setting"]]
    while setting["within"] is not None:
        setting = document["settings"][setting["within"]]
    return setting


@pytest.mark.parametrize(
    ("place", "path", "change"),
    [
        ("^the Jacobian, row 1 and column 1", ["equations", "x"], "{} + x^2".format),
        ("the Jacobian, row 2 and column 1", ["statement"], "{} + 1".format),
        ("E_1, the equation of x", ["statement"], lambda text: text.replace("(K, 0)", "(2*K, 0)")),
        ("the Jacobian at E_1, det", ["statement"], "{} + d".format),
        (", the sign of", ["statement"], "not {}".format),
        ("E_2, the sign of", ["given"], lambda _: []),
        ("the reduction, the equation of y", ["equations", "P"], "2*{}".format),
        ("the chart U_1, the equation of u", ["equations", "y"], "{} + y^2".format),
        ("the Jacobian in the chart U_2", ["statement"], "{} + 1".format),
        ("Trace", ["equations", "y"], "{} - y".format),
        ("Prey alone$", ["definitions", "K"], lambda _: "1000"),
        ("Prey alone$", ["definitions", "K"], lambda _: "1/1000"),
        ("Prey alone$", ["definitions", "d"], "-{}".format),
        ("Prey alone$", ["equations", "y"], "{} + 1000*y".format),
    ],
)
def test_a_changed_step_of_a_build_fails(built, tmp_path, place, path, change):
    document = json.loads((built / "certificates.json").read_text())
    document["steps"] = [step := [each for each in document["steps"] if re.search(place, each["place"])][-1]]
    assert rechecked(tmp_path, document).status == 0
    owner = step if path == ["statement"] else outermost(document, step)
    owner = owner[path[0]] if len(path) > 1 else owner
    owner[path[-1]] = change(owner[path[-1]])
    outcome = rechecked(tmp_path, document)
    assert outcome.status == 1
    assert [each["place"] for each in outcome.json["failed"]] == [step["place"]]


PROOF = {
    "format": 1,
    "settings": [{"definitions": {"D": "2*a - 1"}, "given": ["a > 1", "b == 2*a", "c != 0"]}],
    "steps": [
        {
            "kind": "sign",
            "setting": 0,
            "statement": "(b - 1)*D*c^2 > 0",
            "proof": [
                {"quantity": "D", "rewriting": "2*(a - 1) + 1", "relation": ">"},
                {"substitute": "b", "value": "2*a"},
                {"quantity": "b - 1", "rewriting": "D", "vanishing": "b - 2*a"},
                {
                    "conclusion": "c^2 > 0",
                    "cases": [{"condition": "c > 0", "lines": []}, {"condition": "c < 0", "lines": []}],
                },
            ],
        }
    ],
}
CASE = ', {"condition": "c < 0", "lines": []}'


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("2*a - 1", "2*a - 3", "not an identity"),
        ("2*(a - 1)", "3*(a - 1)", "not an identity"),
        ("a > 1", "a > 0", "does not show its sign"),
        ('"relation": ">"', '"relation": "<"', "does not show its sign"),
        ('"value": "2*a"', '"value": "3*a"', "substitution does not follow"),
        ('"vanishing": "b - 2*a"', '"vanishing": "b - a"', "is not zero"),
        (CASE, "", "leave something out"),
        ('"c^2 > 0"', '"c > 0"', "does not reach the conclusion"),
        ("D*c^2 > 0", "D*c > 0", "does not follow"),
        ('"2*a - 1"', '"2*D - 1"', "circular"),
        ('"setting": 0', '"setting": 1', "malformed"),
        ('"setting": 0', '"setting": -1', "earlier"),
        ('"definitions"', '"within": 0, "definitions"', "earlier"),
        ('"proof"', '"prof"', "malformed"),
        ('"c > 0"', "5", "malformed"),
        ('"c > 0"', "\"__import__('os')\"", "cannot be read"),
        ('"c > 0"', '"root(t - a, 1) > 0"', "malformed"),
        ('"c > 0"', '"subs(2^t, t, 1) > 2^(10^300 + 1 - t + t)"', "too large"),
    ],
)
def test_a_changed_line_fails(tmp_path, old, new, reason):
    text = json.dumps(PROOF)
    assert old in text
    outcome = rechecked(tmp_path, json.loads(text.replace(old, new)))
    assert outcome.status == 1 and reason in outcome.json["failed"][0]["reason"]


def test_a_step_without_a_proof_is_counted_as_such(tmp_path):
    document = {**PROOF, "steps": [*PROOF["steps"], {**PROOF["steps"][0], "proof": None}]}
    outcome = rechecked(tmp_path, document)
    assert outcome.status == 0
    assert [outcome.json[key] for key in ("steps", "confirmed", "solver_only", "failed")] == [2, 1, 1, []]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"\xff{", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[]", "not a file of certificates"),
        (b'{"format": 1, "settings": [], "steps": [1]}', "not a file of certificates"),
        (b'{"format": 2, "settings": [], "steps": []}', "its format is 2"),
    ],
    ids=range(6),
)
def test_a_file_that_is_no_certificate_is_bad_input(tmp_path, content, cause):
    if content:
        (tmp_path / "certificates.json").write_bytes(content)
    outcome = reportgen("recheck", tmp_path)
    assert outcome.status == 2 and cause in outcome.err and "certificates.json" in outcome.err


def test_a_step_without_end_is_refused(tmp_path):
    step = {"kind": "identity", "setting": 0, "statement": "(a + b + c + d + 1)^900 == 1", "proof": []}
    outcome = rechecked(tmp_path, {"format": 1, "settings": [{}], "steps": [step]}, "--timeout", 1)
    assert outcome.status == 2 and "step 1 takes more than 1 s" in outcome.err
