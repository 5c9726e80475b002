"""`reportgen reduce`, and what `reduce = true` makes of the rest of a file."""

import re
from pathlib import Path

import pytest
from commands import LITERATURE, model_file, pdf_text, reportgen

from reportgen.app.reduced_study import study_of
from reportgen.model.language.plain import plain
from reportgen.model.load import loads
from reportgen.model.loading import load

HARVEST = """
reduce = true
[equations]
x = "r*x*(1 - x/K) - h"
[define]
load = "4*h/(r*K)"
middle = "K/2"
[points]
P = ["middle*(1 + sqrt(1 - load))"]
[[example]]
at = { r = 2, K = 10, h = "15/4" }
window = { x = [0, 20] }
starts = [[5]]
duration = 3
[[diagram]]
parameter = "h"
window = [0, 10]
at = { r = 2, K = 10 }
[[claim]]
given = "load < 1"
then = "stable(P) and J(P, 1, 1) == -r*sqrt(1 - load)"
[[claim]]
then = "subs(rhs(x), x, middle) > 0"
expect = "refuted"
"""


def test_the_refuge_system_goes_from_seven_parameters_to_four(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "reduce.md").read_text()
    text, shown = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL)
    assert reportgen("reduce", model_file(tmp_path, text)).out == shown
    found = reportgen("reduce", "refuge", "--json").json
    thesis = load("refuge").reduction
    assert {*found["change"].values()} == {*map(plain, thesis.change.values())}
    assert (found["time"], found["of"], found["verdict"]) == ("r", "original", "proved")


def test_nothing_to_remove(tmp_path):
    outcome = reportgen("reduce", LITERATURE / "lorenz.toml", "-o", tmp_path / "new.toml")
    assert outcome.status == 0 and "Nothing to remove" in outcome.out and not list(tmp_path.iterdir())
    outcome = reportgen("derive", model_file(tmp_path, 'reduce = true\n[equations]\nx = "1 - x"'))
    assert outcome.status == 0 and "no parameter can be removed" in outcome.err


def test_the_written_file_is_proved_and_keeps_the_verdicts(tmp_path):
    source, target = model_file(tmp_path, HARVEST), tmp_path / "new.toml"
    assert reportgen("reduce", source, "-o", target).status == 0
    assert reportgen("derive", target, "--json").json["reduction"]["verdict"] == "proved"
    assert [each["verdict"] for each in reportgen("check", target, "--json").json["claims"]] == [
        "proved",
        "refuted",
    ]
    assert load(target).examples[0].starts == ((0.5,),) and not load(target).warnings


def test_no_file_is_replaced_unasked(tmp_path):
    source = model_file(tmp_path, HARVEST)
    outcome = reportgen("reduce", source, "-o", source)
    assert outcome.status == 2 and "--force" in outcome.err and source.read_text() == HARVEST
    assert reportgen("reduce", source, "--keep", "k").status == 2


def test_the_parts_of_the_file_keep_their_meaning():
    model = study_of(loads(HARVEST)).model
    (example,), (diagram,) = model.examples, model.diagrams
    assert (plain(example.values["eta"]), example.window, example.duration) == ("3/16", {"u": (0, 2)}, 6)
    assert (diagram.parameter, diagram.window) == ("eta", (0, 0.5))
    assert {name: plain(each) for name, each in model.system.definitions.items()} == {"load": "4*eta"}
    assert list(model.system.points) == ["P"] and not model.warnings


def test_infection_and_offers_are_carried_over():
    text = (LITERATURE / "sir_demography.toml").read_text()
    text += '[new_infections]\nI = "beta*S*I/N"\n[bounded]\nfunction = "S + I + R"\nlevel = "N"\n'
    system = study_of(loads('reduce = true\ninfected = ["I"]\n' + text)).model.system
    assert (system.infected, plain(system.new_infections["i"])) == (("i",), "beta_tilde*s*i")
    assert (plain(system.bounding_function.function), plain(system.bounding_function.level)) == (
        "s + i + r",
        "1",
    )


def test_what_cannot_be_carried_over_is_named():
    extra = '[[map]]\nparameters = ["r", "K"]\n'
    text = HARVEST.replace("[points]\n", '[points]\nQ = ["1"]\n') + extra
    first, second = study_of(loads(text)).model.warnings
    assert "points.Q" in first and "figure is left out" in second


@pytest.mark.parametrize("at", ["r=2,K=10,h=15/4", "r=2,K=10,h=3*middle/4", "eta=3/16"])
def test_classify_takes_either_set_of_names(tmp_path, at):
    found = reportgen("classify", model_file(tmp_path, HARVEST), "--at", at, "--json").json["equilibria"]
    assert [each["point"] for each in found] == [[0.25], [0.75]]
    assert [each.get("original_point") for each in found] == ([None] * 2 if "eta" in at else [[2.5], [7.5]])


@pytest.mark.parametrize(("at", "cause"), [("r=2,K=10", "no value for h"), ("eta=-1", "eta = -1 is outside")])
def test_classify_blames_the_names_that_were_used(tmp_path, at, cause):
    outcome = reportgen("classify", model_file(tmp_path, HARVEST), "--at", at)
    assert outcome.status == 2 and cause in outcome.err


def test_the_report_and_its_stored_results(tmp_path):
    path = model_file(tmp_path, HARVEST)
    outcome = reportgen("build", path, "--out", tmp_path)
    assert (outcome.status, outcome.err) == (0, "")
    text = pdf_text(tmp_path / "model" / "report.pdf")
    assert "scaling symmetries" in text and "middle = K" in text and "system is (1.2)" in text
    assert "load = 4h/(rK)" in text
    assert reportgen("diff", path, "--out", tmp_path).status == 0
