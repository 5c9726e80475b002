"""What a rebuild does again, and that it writes what a build from nothing would."""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from functools import reduce
from types import SimpleNamespace

import pytest
from commands import contents, model_file, reportgen

from reportgen.algebra import smt
from reportgen.algebra.limits import forget
from reportgen.analyses.boundedness import analysis as boundedness
from reportgen.analyses.equilibria import analysis as equilibria
from reportgen.app import study
from reportgen.app.build import building
from reportgen.app.cache.store import Store
from reportgen.model.load import loads

MODEL = """
title = "Harvest"
titel = "A slip"
[equations]
x = "x*(r - x) - h*x"
[[example]]
note = "The first note"
at = { r = 2, h = 1 }
[[claim]]
ref = "One"
case_of = "Theorem"
given = "r > h"
then = "stable((r - h,))"
[[claim]]
ref = "Two"
then = "unstable((0,))"
"""
STAGES = {
    "derive": (equilibria, "derive"),
    "bounds": (boundedness, "bounds_of"),
    "claim": (study.Checker, "verdict"),
    "coverage": (study, "coverage"),
    "gallery": (building, "gallery_of"),
    "draw": (building, "_draw"),
    "render": (building, "render"),
    "typeset": (building, "compile_pdf"),
}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A build from nothing, in a process that has built another model, and the cache that it leaves."""
    earlier = model_file(tmp_path_factory.mktemp("earlier"), '[equations]\nh = "x - h*r"\n')
    assert reportgen("build", earlier, "--no-pdf", "--no-cache", "--out", earlier.parent).status == 0
    folder = tmp_path_factory.mktemp("first")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REPORTGEN_CACHE", str(folder / "cache"))
        patch.chdir(folder)
        outcome = reportgen("build", model_file(folder, MODEL).name, "-j1")
    assert outcome.status == 1 and "titel" in outcome.err
    return SimpleNamespace(folder=folder, outcome=outcome, files=contents(folder / "out"))


@pytest.fixture
def work(first, tmp_path, monkeypatch):
    """Counts the stages that are run, in a copy of the first build's folder."""
    shutil.copytree(first.folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "cache"))
    counts = Counter()

    def counting(stage, function):
        return lambda *arguments, **named: counts.update([stage]) or function(*arguments, **named)

    for stage, (owner, name) in STAGES.items():
        monkeypatch.setattr(owner, name, counting(stage, getattr(owner, name)))
    return counts


def test_an_unchanged_rebuild_loads_no_library_and_says_and_writes_the_same(first, work, tmp_path):
    shutil.rmtree("out")
    command = [sys.executable, "-X", "importtime", "-m", "reportgen", "build", "model.toml"]
    imports = subprocess.run(command, capture_output=True, text=True).stderr.split()
    assert "click" in imports and not {"flint", "pydantic", "lark", "jinja2", "numpy"} & set(imports)
    assert contents(tmp_path / "out") == first.files
    assert reportgen("build", "model.toml") == first.outcome
    reportgen("build", "model.toml", "--out", "elsewhere")
    assert contents(tmp_path / "elsewhere") == first.files
    assert not work


@pytest.mark.parametrize(
    ("old", "new", "again"),
    [
        ("[equations]", "[latex]\nx = 'N'\n[equations]", {"gallery": 1, "draw": 4}),
        ("unstable((0,))", "equilibrium((0,))", {"claim": 1}),
        ("r > h", "r > 2*h", {"claim": 1, "coverage": 1}),
        ("r = 2", "r = 3", {"claim": 2, "gallery": 1, "draw": 4}),
        ("- h*x", "- 2*h*x", {"derive": 1, "bounds": 1, "claim": 2, "coverage": 1, "gallery": 1, "draw": 4}),
    ],
)
def test_an_edit_redoes_only_what_reads_it(first, work, tmp_path, old, new, again):
    model_file(tmp_path, MODEL.replace(old, new))
    reportgen("build", "model.toml", "-j1", "--no-pdf")
    assert 0 < work["draw"] <= again["draw"] if "draw" in again else not work["draw"]
    assert {**work, "draw": 0} == {**again, "render": 1, "draw": 0}
    for command, name in (("derive", "derivation"), ("check", "verdicts")):
        fresh = reportgen(command, "model.toml", "--json", "--no-cache").out
        assert (tmp_path / f"out/model/{name}.json").read_text() == fresh


def test_new_wording_is_only_rendered(work, tmp_path):
    edits = {
        '"Harvest"': '"New title"\nauthor = "New author"\ndescribe.r = "New meaning"\n',
        "The first note": "New note",
        '"One"': '"New name"',
        '"Two"': '"Two"\nexpect = "refuted"\nnote = "New remark"',
    }
    model_file(tmp_path, reduce(lambda text, edit: text.replace(*edit), edits.items(), MODEL))
    assert reportgen("build", "model.toml", "-j1", "--no-pdf").status == 0
    assert work == {"render": 1}
    text = "".join(path.read_text() for path in tmp_path.glob("out/**/*.tex"))
    assert all(f"New {each}" in text for each in ("title", "author", "meaning", "note", "name", "remark"))
    (theorem,) = json.loads((tmp_path / "out/model/verdicts.json").read_text())["theorems"]
    assert theorem["cases"] == ["New name"]


def test_the_plane_and_its_infinity_are_recalled_whole(tmp_path):
    model, steps = loads('infinity = true\n[equations]\nx = "a - x^2"\ny = "-y"\n'), []
    document = study.Study(model, store=Store(tmp_path)).document
    assert study.Study(model, steps.append, Store(tmp_path)).document == document
    assert document["infinity"] and not steps


def test_a_comment_changes_no_byte_and_runs_no_tex(first, work, tmp_path):
    model_file(tmp_path, MODEL + "# a comment\n")
    assert reportgen("build", "model.toml", "-j1") == first.outcome
    assert work == {"render": 1} and contents(tmp_path / "out") == first.files


def test_derive_and_check_use_the_cache_unless_told_not_to(work, tmp_path):
    cached = [reportgen(command, "model.toml") for command in ("derive", "check")]
    assert not work
    shutil.copytree("cache", "before")
    assert [reportgen(command, "model.toml", "--no-cache") for command in ("derive", "check")] == cached
    assert work == {"derive": 1, "bounds": 1, "claim": 2, "coverage": 1}
    model_file(tmp_path, MODEL.replace("h*x", "3*h*x"))
    reportgen("derive", "model.toml", "--no-cache")
    assert contents(tmp_path / "cache") == contents(tmp_path / "before")


def test_a_damaged_cache_is_rebuilt(first, work, tmp_path):
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1])
    shutil.rmtree("out")
    assert reportgen("build", "model.toml", "-j1") == first.outcome
    assert work.keys() == STAGES.keys() and contents(tmp_path / "out") == first.files
    work.clear()
    assert reportgen("build", "model.toml") == first.outcome and not work


def test_seed_folder_workers_and_earlier_models_change_no_byte(first, tmp_path):
    command = [sys.executable, "-m", "reportgen", "build", model_file(tmp_path, MODEL), "--no-cache"]
    settings = {"PYTHONHASHSEED": "11", "TZ": "Asia/Tokyo", "REPORTGEN_CACHE": str(tmp_path / "cache")}
    subprocess.run([*command, "--jobs", "2"], cwd=tmp_path, env=os.environ | settings, capture_output=True)
    assert contents(tmp_path / "out/model") == contents(first.folder / "out/model")
    assert not (tmp_path / "cache").exists()


def test_an_edited_chapter_stops_a_build_before_it_derives(work, tmp_path):
    chapter = tmp_path / "out/model/chapters/model.tex"
    chapter.write_text("mine")
    for text in (MODEL.replace("h*x", "3*h*x"), MODEL):
        outcome = reportgen("build", model_file(tmp_path, text).name)
        assert outcome.status == 3 and "out/model/chapters/model.tex" in outcome.err
    assert not work and chapter.read_text() == "mine"
    assert reportgen("build", "model.toml", "--force").status == 1 and chapter.read_text() != "mine"


def test_a_clone_with_only_the_tracked_documents_builds(first, work, tmp_path):
    shutil.rmtree("out")
    (tmp_path / "out/model").mkdir(parents=True)
    older = model_file(tmp_path, MODEL.replace("h*x", "3*h*x"), "older")
    for command, name in (("derive", "derivation"), ("check", "verdicts")):
        (tmp_path / f"out/model/{name}.json").write_text(reportgen(command, older, "--json").out)
    assert reportgen("build", "model.toml") == first.outcome
    assert contents(tmp_path / "out") == first.files


@pytest.fixture
def no_time(monkeypatch):
    """The clock stops every question to the solver."""

    def stopped(query):
        smt._worker.stops += 1

    forget()
    monkeypatch.setattr(smt._worker, "ask", stopped)
    yield
    forget()


def test_a_verdict_cut_short_is_not_kept_nor_one_that_shares_its_answer(tmp_path, no_time, monkeypatch):
    claims = "".join(f'[[claim]]\nthen = "{each}"\n' for each in ("r^4 + 1 > r", "1 + r^4 > r", "r > 0"))
    model = loads('[equations]\nx = "r - x"\n' + claims)
    cut = study.Study(model, store=Store(tmp_path))
    assert [each.verdict.status for each in cut.checked] == ["undecided", "undecided", "proved"]
    assert len(os.listdir(tmp_path)) == 1
    monkeypatch.undo()
    again = study.Study(model, store=Store(tmp_path))
    assert [each.verdict.status for each in again.checked] == ["proved"] * 3


def test_a_build_cut_short_is_made_again(work, tmp_path, no_time):
    model_file(tmp_path, '[equations]\nx = "(r^4 + 1 - r)*x - x^2"\n')
    for count in (1, 2):
        reportgen("build", "model.toml", "-j1", "--no-pdf")
        assert json.loads((tmp_path / "out/model/derivation.json").read_text())["cut_short"]
        assert (work["derive"], work["gallery"]) == (count, count)


def test_a_model_saved_during_its_build_is_not_mistaken_for_the_one_before(work, tmp_path, monkeypatch):
    before, during = (MODEL.replace("Harvest", title) for title in ("Before", "During"))
    model_file(tmp_path, before)

    def saved_twice(name, claims):
        model_file(tmp_path, before)
        return loads(during)

    with monkeypatch.context() as patch:
        patch.setattr("reportgen.model.loading.load", saved_twice)
        reportgen("build", "model.toml", "--no-pdf")
    reportgen("build", "model.toml", "--no-pdf")
    assert "Before" in (tmp_path / "out/model/report.tex").read_text()
