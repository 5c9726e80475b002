"""The generated chapters inside other people's documents, with the bundled TeX and with an installed one."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from commands import LOGISTIC, model_file, pdf_text, reportgen

from reportgen.output.report import tex
from reportgen.output.report.references import label_numbers

SAMPLE = Path(__file__).parents[2] / "docs" / "thesis"
FONTS = r"\usepackage[T1]{fontenc}\usepackage{lmodern}"
OWN_THEOREMS = r"\newtheorem{theorem}{Satz}[chapter]\newtheorem{lemma}[theorem]{Hilfssatz}"
#: Class and options, what comes before the style file and after it, and a phrase to find.
HOSTS = {
    "report": ("{report}", FONTS, "", "Lemma 3.1."),
    "book": ("[12pt]{book}", FONTS + OWN_THEOREMS, r"\usepackage{hyperref}", "Hilfssatz 3.1"),
    "amsthm": (
        "[11pt]{book}",
        FONTS + r"\usepackage{hyperref}",
        r"\usepackage{amsthm}" + OWN_THEOREMS,
        "Satz 3.2",
    ),
    "memoir": ("[11pt]{memoir}", FONTS, "", "Lemma 3.1."),
    "memoir and amsthm": (
        "{memoir}",
        FONTS + r"\usepackage{amsthm,natbib,enumerate,caption}\newtheorem{thm}{Satz}[chapter]",
        r"\reportgenuse{theorem}{thm}",
        "Satz 3.2",
    ),
}
CHAPTERS = ("model", "equilibria", "stability", "degenerate", "bifurcations", "global", "regimes", "summary")


@pytest.fixture(scope="module")
def thesis(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thesis")
    models = sorted(SAMPLE.glob("*.toml"))
    outcome = reportgen("build", *models, "--out", folder / "out", "--no-pdf")
    assert (outcome.status, outcome.err) == (0, "")
    return folder


@pytest.fixture(params=["bundled", "installed"])
def typeset(request, thesis, tmp_path):
    """Compiles a document in the thesis's folder, and returns its text and its log."""
    found = tex._bundled() if request.param == "bundled" else shutil.which("pdflatex")
    if not found:
        pytest.skip(f"there is no {request.param} TeX")

    def compiled(source, passes=2):
        (thesis / "thesis.tex").write_text(source, encoding="utf-8")
        command = [
            found,
            "-interaction=nonstopmode",
            "-halt-on-error",
            f"-output-directory={tmp_path}",
            "thesis",
        ]
        for _ in range(passes):
            environment = tex._environment(Path(found))
            process = subprocess.run(command, cwd=thesis, env=environment, capture_output=True)
            log = (tmp_path / "thesis.log").read_text(errors="replace")
            if process.returncode:
                if request.param == "bundled" and re.search("File `(memoir|amsthm).* not found", log):
                    pytest.skip("the bundled TeX lacks this class or package")
                return None, log
        return pdf_text(tmp_path / "thesis.pdf"), log

    return compiled


def document(body, kind="{report}", before=FONTS, after="", style="out/grazing/reportgen-grazing"):
    return (
        rf"\documentclass{kind}{before}\usepackage{{{style}}}{after}\begin{{document}}{body}\end{{document}}"
    )


def inputs(*chapters, model="grazing"):
    return "\n".join(rf"\input{{out/{model}/chapters/{each}}}" for each in chapters)


def flaws(log):
    return re.findall(r"^!.*|^Overfull \\hbox.*|.*undefined.*|.*multiply defined.*", log, re.MULTILINE)


def test_the_sample_thesis_holds_two_models(typeset):
    text, log = typeset((SAMPLE / "thesis.tex").read_text())
    assert flaws(log) == []
    assert "a saddle exactly when d < d0 (Theorem 4.3)" in text
    assert "Lemma 4.1" in text and "Lemma 9.1" in text and "[1, Sections 1.5 and 2.10]" in text
    assert text.count("Qualitative Theory of Planar") == 1
    assert "density of the grazers" in text and "grows logistically" in text


@pytest.mark.parametrize(("kind", "before", "after", "phrase"), HOSTS.values(), ids=HOSTS)
def test_the_chapters_fit_a_host(typeset, kind, before, after, phrase):
    text, log = typeset(document(inputs(*CHAPTERS), kind, before, after))
    assert flaws(log) == []
    assert phrase in text and "full report" not in text and "(ii) If" in text


def test_chapters_that_are_left_out_are_cited_by_their_numbers_in_the_report(typeset):
    text, log = typeset(document(inputs("stability") + inputs("bifurcations", model="epidemic")))
    assert flaws(log) == []
    assert "The Jacobian of (1.1) of the full report" in text


def test_those_numbers_are_the_ones_that_latex_gives(thesis, typeset, tmp_path):
    typeset(document(inputs(*CHAPTERS)), passes=1)
    given = dict(re.findall(r"\\newlabel\{([^}]*)\}\{\{([^}]*)\}", (tmp_path / "thesis.aux").read_text()))
    texts = [(thesis / f"out/grazing/chapters/{each}.tex").read_text() for each in CHAPTERS]
    assert label_numbers(texts) == given
    assert all(label.startswith("grazing:") for label in given)


def test_every_result_prints_in_text_and_in_mathematics(thesis, typeset):
    keys = re.findall(
        r"\\reportgendefine\{grazing\}\{([^}]*)\}", (thesis / "out/grazing/macros.tex").read_text()
    )
    assert {"d_0", "E_2", "E_2.det", "E_2.stable", "E_2.hopf_bifurcation", "E_1.saddle_node.a_20"} <= {*keys}
    uses = "".join(rf"\result{{grazing}}{{{key}}}, $\result{{grazing}}{{{key}}}$\par " for key in keys)
    text, _ = typeset(document(r"\tableofcontents\chapter{If \result{grazing}{E_2.exists}}" + uses))
    assert "1 If d < d0" in text


def test_a_result_that_the_model_no_longer_has_stops_the_thesis(typeset):
    text, log = typeset(document(r"\result{grazing}{E_7.det}"))
    assert text is None and "has no result E_7.det" in log


def test_any_text_and_any_name_work_in_the_default_font_encoding(thesis, typeset):
    path = model_file(thesis, LOGISTIC + "[describe]\nr = 'the \"rate\" «of» 50% þą'\n", "my_modèl")
    assert reportgen("build", path, "--out", thesis / "out", "--no-pdf").status == 0
    body, style = inputs("model", model="my_modèl"), "out/my_modèl/reportgen-my-modue8l"
    text, log = typeset(document(body, before=r"\usepackage{lmodern}", style=style))
    assert flaws(log) == [] and 'the "rate" «of» 50% þ' in text
