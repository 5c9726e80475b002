"""Whole builds of small models: what they write, what they say, and how they fail."""

import json
import re
import subprocess
import sys

import pytest
from commands import LITERATURE, LOGISTIC, contents, model_file, pdf_text, reportgen, undefined_names

from reportgen.output.report import document

ODD_MODELS = {
    "no equilibrium": ('[equations]\nx = "1"\ny = "x"\n', "has no equilibrium"),
    "at rest": ('[equations]\nx = "0"\ny = "0"\n', "every state is at rest"),
    "kink": ('[equations]\nx = "sqrt(x) - x"\ny = "-y"\n', "not smooth"),
    "centre": ('[equations]\nx = "x*(a - y)"\ny = "y*(x - b)"\n', "A first integral is"),
    "continuum": ('[equations]\nS = "-b*S*I"\nI = "b*S*I - g*I"\nR = "g*I"\n', "smooth manifold"),
    "unsolved": ('[equations]\nx = "exp(-x) - a*x"\ny = "-y"\n', "by their equations"),
    "quintic": ('[equations]\nx = "a - x - x^5"\n', "Descartes"),
    "switch": (
        '[equations]\nu = "a/(1 + v^2) - u"\nv = "a/(1 + u^2) - v"\n',
        "There is at least one if and only if",
    ),
    "one side": (
        '[equations]\nT = "s - T - b*T*V"\nI = "b*T*V - I"\nV = "I - m*V"\n',
        "on the invariant face where I = 0 and V = 0",
    ),
    "awkward names": (
        '[equations]\nu = "lambda*u*(1 - u) - a_2*u*v"\nv = "v*(u - mu - g_1*k_max_rate)"\n',
        "transcritical",
    ),
}


def built(tmp_path, source, *options):
    outcome = reportgen("build", source, "--out", tmp_path / "out", *options)
    assert outcome.status == 0, outcome.err
    assert not re.search("Overfull|undefined|multiply defined|Missing character", outcome.err)
    assert undefined_names(tmp_path / "out" / source.stem) == []
    return tmp_path / "out" / source.stem


@pytest.mark.parametrize(("text", "phrase"), ODD_MODELS.values(), ids=ODD_MODELS)
def test_odd_models_build_clean(tmp_path, text, phrase):
    assert phrase in pdf_text(built(tmp_path, model_file(tmp_path, text)) / "report.pdf")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("rosenzweig_macarthur", ["supercritical Hopf", "stable limit cycle, found numerically"]),
        ("lotka_volterra_competition", ["not isolated", "is a star if and only if"]),
        ("bogdanov_takens", ["Takens bifurcation", "is a cusp"]),
        ("seir", ["Hurwitz determinant", "stable within the state space"]),
        ("spruce_budworm", ["intermediate value theorem", "saddle-node bifurcation"]),
    ],
)
def test_models_from_the_literature_build_clean(tmp_path, name, phrases):
    text = pdf_text(built(tmp_path, LITERATURE / f"{name}.toml") / "report.pdf").replace("\ufffe", "")
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_branch_that_is_met_only_for_some_parameters_says_so(tmp_path):
    """The branch y = x - d of the predator exists only if q > 0; at q = 0 another one crosses."""
    text = '[equations]\nx = "x*(1 - x - q*y*y*y)"\ny = "y*(x - d - y)"\n[ranges]\nq = "[0, inf)"\n'
    chapter = built(tmp_path, model_file(tmp_path, text), "--no-pdf") / "chapters" / "bifurcations.tex"
    assert "meets $E_{2}$ (if $q > 0$) and $E_{3}$ (if $q = 0$)" in chapter.read_text()


def test_a_case_that_the_regimes_do_not_settle_gets_a_portrait(tmp_path):
    """The Holling-Tanner model cycles only for slow predators and a small half-saturation."""
    text = '[equations]\nx = "x*(1 - x) - x*y/(a + x)"\ny = "y*(d - b*y/x)"\n'
    folder = built(tmp_path, model_file(tmp_path, text), "--no-pdf")
    assert "A stable limit cycle" in (folder / "chapters" / "regimes.tex").read_text()
    assert (folder / "figures" / "diagram-1.pdf").exists()


def test_a_model_without_examples_gets_a_portrait_for_each_regime(tmp_path):
    folder = built(
        tmp_path, model_file(tmp_path, '[equations]\nx = "x*(1 - x - y)"\ny = "y*(x - d)"\n'), "--no-pdf"
    )
    regimes = json.loads((folder / "derivation.json").read_text())["regimes"]
    assert len(list(folder.glob("figures/portrait-*.pdf"))) == len(regimes) == 3
    assert {"report.tex", "verdicts.json", "chapters"} <= {path.name for path in folder.iterdir()}
    assert not (folder / "report.pdf").exists()


def test_users_text_prints_literally_with_nothing_on_the_path(tmp_path):
    text = r"50% of R&D_1 \input{x}"
    claim = f"[[claim]]\nref = '{text} ref'\nnote = '{text} note'\nthen = 'r > 1'\nexpect = 'refuted'\n"
    example = f"[[example]]\nname = '{text} name'\nat = {{ r = 1 }}\n"
    path = model_file(
        tmp_path, f"title = '{text}'\nsource = '{text} source'\n{LOGISTIC}{claim}{example}", "a b é"
    )
    subprocess.run(
        [sys.executable, "-m", "reportgen", "build", path, "--no-cache"],
        cwd=tmp_path,
        env={"PATH": ""},
        check=True,
    )
    printed = pdf_text(tmp_path / "out" / "a b é" / "report.pdf")
    assert printed.startswith(text)
    assert all(f"{text} {place}" in printed for place in ("ref", "note", "name", "source"))


def test_a_tex_failure_shows_the_log_and_keeps_the_last_output(tmp_path, monkeypatch):
    path = model_file(tmp_path, LOGISTIC)
    folder = built(tmp_path, path)
    before = contents(folder)
    tidied = document._tidied
    monkeypatch.setattr(
        document, "_tidied", lambda text: tidied(text).replace(r"\chapter{", r"\nosuchcommand{")
    )
    model_file(tmp_path, LOGISTIC.replace("1 - x", "2 - x"))
    outcome = reportgen("build", path, "--out", tmp_path / "out")
    assert outcome.status == 3
    assert "Undefined control sequence" in outcome.err and "nosuchcommand" in outcome.err
    assert contents(folder) == before


def test_a_wrong_reduction_is_a_finding_and_is_not_stated_as_a_theorem(tmp_path):
    original = '[original]\nequations = { N = "q*N*(1 - N/K)" }\nchange = { x = "N*K", r = "q" }\n'
    outcome = reportgen("build", model_file(tmp_path, LOGISTIC + original), "--out", tmp_path)
    assert outcome.status == 1
    text = pdf_text(tmp_path / "model" / "report.pdf")
    assert "This is refuted" in text and "carries the equilibria" not in text


def test_a_folder_that_cannot_be_written_is_a_failure_of_the_environment(tmp_path):
    path = model_file(tmp_path, LOGISTIC)
    outcome = reportgen("build", path, "--out", path)
    assert outcome.status == 3 and "Cannot write" in outcome.err
