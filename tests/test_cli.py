"""The commands, their output and their exit statuses."""

import pytest
from commands import LOGISTIC, model_file, reportgen

from reportgen import __version__
from reportgen.resources import bundled_models

PREDATION = """
[equations]
x = "x*(1 - x) - x*y"
y = "y*(x - d)"
"""


def test_version_and_list():
    assert __version__ in reportgen("--version").out
    listed = reportgen("list", "--json").json["models"]
    assert [each["name"] for each in listed] == list(bundled_models())
    assert all(each["title"] in reportgen("list").out for each in listed)


def test_derive_reads_as_cases_and_bifurcations(tmp_path):
    outcome = reportgen("derive", model_file(tmp_path, PREDATION), "--no-cache")
    assert outcome.status == 0
    assert "E_2 = (d, 1 - d)\n  exists when d < 1" in outcome.out
    assert "if d > 1: a stable node" in outcome.out
    assert "transcritical bifurcation in d if d == 1, meeting E_2" in outcome.out


def test_json_is_alone_on_standard_output(tmp_path):
    outcome = reportgen("derive", model_file(tmp_path, "titel = 'x'\n" + PREDATION), "--json")
    assert outcome.json["states"] == ["x", "y"]
    assert "titel" in outcome.err and "title" in outcome.err


def test_classify_is_exact_on_a_threshold(tmp_path):
    path = model_file(tmp_path, PREDATION)
    found = reportgen("classify", path, "--at", "d=1", "--json").json["equilibria"]
    assert [(each["point"], each["type"]) for each in found] == [([0, 0], "saddle"), ([1, 0], "saddle_node")]
    near = reportgen("classify", path, "--at", "d=1+1/10^40", "--json").json["equilibria"]
    assert near[1]["type"] == "stable_node"


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ('then = "saddle((0, 0))"', 0),
        ('then = "stable((1, 0))"', 1),
        ('then = "stable((1, 0))"\nexpect = "refuted"', 0),
        ('then = "stable((1, 0))"\nexpect = "refuted"\ncorrection = { given = "d >= 1" }', 1),
        ('then = "stable((1, 0))"\nexpect = "refuted"\ncorrection = { given = "d > 1" }', 0),
    ],
)
def test_a_verdict_other_than_the_expected_one_is_a_finding(tmp_path, claim, status):
    assert reportgen("check", model_file(tmp_path, f"{PREDATION}[[claim]]\n{claim}\n")).status == status


def test_check_reports_the_values_that_no_case_covers(tmp_path):
    cases = "".join(
        f'[[claim]]\ncase_of = "Theorem 1"\ngiven = "d {relation} 1"\nthen = "{kind}((1, 0))"\n'
        for relation, kind in (("<", "saddle"), (">", "stable"))
    )
    path = model_file(tmp_path, PREDATION + cases)
    assert "The cases of Theorem 1 leave out: d == 1" in reportgen("check", path).out
    (theorem,) = reportgen("check", path, "--json").json["theorems"]
    assert (theorem["coverage"], theorem["witness"]) == ("incomplete", {"d": "1"})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["derive", "no-such-model"], "no-such-model"),
        (["classify", "MODEL"], "r"),
        (["classify", "MODEL", "--at", "r=-1"], "outside its range"),
        (["classify", "MODEL", "--at", "r=1/0"], "not a real number"),
        (["classify", "MODEL", "--at", "r=1,q=2"], "q"),
        (["build"], "MODEL"),
        (["derive", "MODEL", "--jsno"], "--json"),
    ],
)
def test_bad_usage_names_its_cause(tmp_path, arguments, cause):
    path = model_file(tmp_path, LOGISTIC)
    outcome = reportgen(*(path if each == "MODEL" else each for each in arguments))
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('assume = ["r < 0"]\n' + LOGISTIC, "no parameter values"),
        ('[equations]\nx = "sqrt(-1 - x)"\n', "defined nowhere"),
        (PREDATION + '[[example]]\nat = { d = "-1" }\n', "outside its range"),
        (
            LOGISTIC.replace("(1", "(k") + '[[diagram]]\nparameter = "r"\nat = { k = 0 }\n',
            "outside its range",
        ),
    ],
)
def test_an_impossible_model_is_bad_input(tmp_path, text, cause):
    outcome = reportgen("derive", model_file(tmp_path, text))
    assert outcome.status == 2
    assert "model.toml" in outcome.err and cause in outcome.err
