"""What users made with a released version still works."""

import doctest
import shutil
from pathlib import Path

import pytest
from commands import contents, model_file, reportgen

import reportgen as api

HERE = Path(__file__).parent
PREDATION = '[equations]\nx = "x*(1 - x) - x*y"\ny = "y*(x - d)"\n'


def chapters(tmp_path, *options):
    model = model_file(tmp_path, PREDATION)
    outcome = reportgen("build", model, "--no-pdf", "--out", tmp_path, *options)
    assert (outcome.status, outcome.err) == (0, "")
    return {path.stem: path.read_text() for path in (tmp_path / "model" / "chapters").iterdir()}


@pytest.mark.parametrize("names", [["macros"], ["proofs"], ["macros", "proofs", "equilibria"]], ids=" ".join)
def test_copies_of_its_templates_build(tmp_path, names):
    (own := tmp_path / "own").mkdir()
    for name in names:
        text = (HERE / "templates" / f"{name}.tex.j2").read_text()
        (own / f"{name}.tex.j2").write_text(
            text.replace("decision procedure", "oracle").replace("Here", "Lo")
        )
    found = chapters(tmp_path, "--templates", own)
    assert "$E_{2}$ is a stable focus" in found["stability"]
    assert ("it attracts every nearby" if "macros" in names else "within the state space") in found[
        "degenerate"
    ]
    assert ("The oracle confirms" in found["stability"]) == ("proofs" in names)
    assert ("The oracle reduces" in found["equilibria"]) == ("equilibria" in names)


def test_an_override_written_from_its_manual_builds(tmp_path):
    found = chapters(tmp_path, "--templates", HERE / "from_the_manual")
    assert "It is a saddle if $d < 1$." in found["equilibria"]


def test_a_file_of_macros_need_hold_only_those_that_it_changes(tmp_path):
    (own := tmp_path / "own").mkdir()
    (own / "macros.tex.j2").write_text("<% macro heading(name) %>called << name|math >><% endmacro %>")
    found = chapters(tmp_path, "--templates", own)
    assert "The equilibrium called $E_{2}$" in found["stability"] and r"\label{model:" in found["stability"]


def test_its_results_are_read_with_no_difference():
    outcome = reportgen("diff", HERE / "harvest.toml", "--out", HERE / "built")
    assert (outcome.status, outcome.err) == (0, "")


def test_its_folder_is_replaced_whole_without_force(tmp_path):
    shutil.copytree(HERE / "built", tmp_path / "old")
    for folder in ("old", "new"):
        outcome = reportgen("build", HERE / "harvest.toml", "--no-pdf", "--out", tmp_path / folder)
        assert (outcome.status, outcome.err) == (0, "")
    assert contents(tmp_path / "old") == contents(tmp_path / "new")


def test_the_examples_of_its_api_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(HERE / "python.md"), module_relative=False)
    assert tried and not failed


def test_the_api_gives_statuses_as_plain_strings():
    model = HERE / "harvest.toml"
    point, _ = api.classify(model, h=0.5)
    found = api.derive(model).equilibria["E_0"]
    words = api.check(model)[0].verdict, point.stability, found.cases[0].stability, found.bifurcations[0].kind
    assert words == ("proved", "unstable", "stable", "transcritical")
    assert {type(each) for each in words} == {str}
