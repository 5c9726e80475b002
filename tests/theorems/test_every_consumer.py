r"""Every theorem reaches JSON, diff, the terminal, the summary, \result, the claims and the API."""

import json
import re
import runpy
import shutil
from functools import cache
from pathlib import Path

import pytest
from commands import model_file, reportgen
from dynamics.running import analysis, model_text

import reportgen as api
from reportgen import resources
from reportgen.analyses.registry import ANALYSES
from reportgen.app.study import Study
from reportgen.model.functions import SIGNATURES
from reportgen.model.loading import load
from reportgen.output.report import environment

#: Between them they have a theorem of every analysis.
MODELS = {
    "prey": model_text({"x": "x*(1 - x/K) - x*y", "y": "y*(x - d)"}, {}),
    "epidemic": 'infected = ["I"]\n' + model_text({"S": "L - b*S*I - S", "I": "b*S*I - g*I"}, {}),
    "closed": model_text({"S": "-b*S*I + g*I", "I": "b*S*I - g*I"}, {}),
    "disc": "infinity = true\n" + model_text({"x": "x*(a - x)", "y": "-y"}),
    "folded": model_text({"x": "a + b*x - x^3"}, {"x": "real", "a": "real"}),
    "budworm": model_text({"x": "r*x*(1 - x/q) - x^2/(1 + x^2)"}, {}),
    "growth": model_text({"x": "x*(1 - x^n)"}, {}),
    "ricker": model_text({"x": "a*exp(-x) - x - d"}, {}),
    "escaping": model_text({"x": "x^2 - a"}, {}),
}
CONSUMERS = ["json", "terminal", "summary", "result", "api", "diff", "claims"]


def unseen(consumer, path, theorems, out):
    """The keys of the theorems that this consumer does not show."""
    assert reportgen("build", path, "--no-pdf", "--out", out).status == 0
    folder = out / path.stem
    if consumer == "json":
        shown = {each["key"] for each in reportgen("derive", path, "--json").json["theorems"]}
    elif consumer == "terminal":
        shown = set(re.findall(r"[\w.]+", reportgen("derive", path).out.partition("\nTheorems\n")[2]))
    elif consumer == "summary":
        summary = (folder / "chapters/summary.tex").read_text()
        shown = {each.key for each in theorems if f":{each.label}}}" in summary}
        refined = {each.equilibrium for each in theorems if each.key in shown}
        shown |= {each.key for each in theorems if each.kind.is_refinement and each.equilibrium in refined}
    elif consumer == "result":
        shown = set(re.findall(r"\\reportgendefine\{\w+\}\{(.*?)\}", (folder / "macros.tex").read_text()))
    elif consumer == "api":
        shown = {each.key for each in api.derive(path).theorems if each.when is not None}
    elif consumer == "diff":
        shown = seen_by_diff(folder)
    else:
        shown = seen_by_claims(path, theorems)
    return {each.key for each in theorems} - shown


def seen_by_diff(folder):
    document = json.loads((folder / "derivation.json").read_text())
    (emptied := folder.parent / "emptied.json").write_text(json.dumps(document | {"theorems": []}))
    places = {each["where"] for each in reportgen("diff", emptied, folder, "--json").json["changes"]}
    return {
        each["key"]
        for each in document["theorems"]
        if "theorems." + re.sub(r"\.\d+$", "", each["key"]) in places
    }


def seen_by_claims(path, theorems):
    """A hypothesis in the coordinates cannot be assumed by a claim, which must then say so."""
    document = reportgen("derive", path, "--json").json
    claims = ""
    for each, stored in zip(theorems, document["theorems"], strict=True):
        given = re.sub(
            r"\w+",
            lambda n: f"({document['thresholds'][n[0]]})" if n[0] in document["thresholds"] else n[0],
            stored["when"],
        )
        claims += f'[[claim]]\nref = "{each.key}"\ngiven = "{given if each.explicit else "true"}"\n'
        claims += f'then = "theorem({each.key.replace(".", ", ")})"\n'
    verdicts = reportgen(
        "check", model_file(path.parent, path.read_text() + claims, "claims"), "--json"
    ).json["claims"]
    return {
        v["ref"]
        for v in verdicts
        if v["verdict"] == "proved" or "not in the parameters alone" in (v["reason"] or "")
    }


@cache
def theorems_of(name):
    return analysis(MODELS[name]).conclusions.theorems


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("consumers")


@pytest.mark.parametrize("consumer", CONSUMERS)
@pytest.mark.parametrize("name", MODELS)
def test_a_theorem_is_visible(name, consumer, folder):
    assert (
        unseen(consumer, model_file(folder, MODELS[name], name), theorems_of(name), folder / "out") == set()
    )


@pytest.mark.parametrize("name", MODELS)
def test_the_report_proves_each_theorem_under_its_label(name, folder):
    assert (
        reportgen("build", model_file(folder, MODELS[name], name), "--no-pdf", "--out", folder / "out").status
        == 0
    )
    text = "".join(path.read_text() for path in (folder / "out" / name / "chapters").iterdir())
    assert [each.key for each in theorems_of(name) if rf"\label{{{name}:{each.label}}}" not in text] == []


@pytest.mark.parametrize("registered", ANALYSES, ids=lambda each: each.name)
def test_the_models_try_every_analysis_and_it_declares_its_kinds(registered):
    knowledge = [analysis(text).conclusions for text in MODELS.values()]
    kinds = {
        t.kind
        for known in knowledge
        if known.of(registered)
        for t in registered.theorems(known.of(registered), known)
    }
    assert kinds and kinds <= set(registered.kinds)
    assert {each.claim for each in registered.kinds} <= {None, *SIGNATURES}
    assert all(ANALYSES.index(each) < ANALYSES.index(registered) for each in registered.needs)


def test_a_kind_has_one_meaning_and_a_key_one_theorem():
    kinds = {kind for each in ANALYSES for kind in each.kinds}
    assert len({each.name for each in kinds}) == len(kinds)
    assert all(len({t.key for t in theorems_of(name)}) == len(theorems_of(name)) for name in MODELS)


@pytest.fixture
def from_the_manual(tmp_path, monkeypatch):
    """The analysis of the manual's page, registered, with its template beside the bundled ones."""
    templates = shutil.copytree(resources.TEMPLATES, tmp_path / "templates")
    page = (Path(__file__).parents[2] / "docs/adding-an-analysis.md").read_text()
    for file, text in re.findall(r"(?ms)^```\w+ (\S+)\n(.*?)^```", page):
        (templates / file).write_text(text)
    monkeypatch.setattr(environment, "TEMPLATES", templates)
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "cache"))
    ANALYSES.append(runpy.run_path(str(templates / "analysis.py"))["CONTRACTION"])
    yield
    ANALYSES.pop()


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_a_new_analysis_needs_only_its_line_in_the_registry(consumer, tmp_path, from_the_manual):
    path = model_file(tmp_path, '[equations]\nx = "a - x^3 - x"\n')
    theorems = Study(load(path)).conclusions.theorems
    assert theorems[-1].key == "contracting" and unseen(consumer, path, theorems, tmp_path / "out") == set()
    chapters = tmp_path / "out/model/chapters"
    assert "The flow shrinks volumes" in (chapters / "summary.tex").read_text()
    assert "Liouville" in (chapters / "contraction.tex").read_text()


def test_the_summary_defines_the_reproduction_number_once(folder):
    path = model_file(folder, MODELS["epidemic"], "epidemic")
    assert reportgen("build", path, "--no-pdf", "--out", folder / "out").status == 0
    summary = (folder / "out/epidemic/chapters/summary.tex").read_text()
    assert len(re.findall(r"R_\{?0\}? = [^1]", summary)) == 1 and "gives the stability" not in summary
