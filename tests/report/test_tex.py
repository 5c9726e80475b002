import os
import subprocess

import pytest
from figures.portrait_examples import planar
from report.tex_documents import text_of, write_report

from reportgen.errors import EnvironmentFailure
from reportgen.output.figures.draw import draw
from reportgen.output.report import tex
from reportgen.output.report.tex import NoTex, compile_pdf


@pytest.fixture(autouse=True)
def no_choice(monkeypatch):
    monkeypatch.delenv(tex.CHOICE_VARIABLE, raising=False)


@pytest.fixture
def bundled():
    try:
        subprocess.run([tex._bundled(), "--version"], capture_output=True, check=True)
    except OSError:
        pytest.skip("the bundled TeX does not run on this machine")


@pytest.fixture
def programs(monkeypatch):
    """The program of each pass."""
    seen, run = [], subprocess.run

    def record(command, **options):
        seen.append(command[0])
        return run(command, **options)

    monkeypatch.setattr(subprocess, "run", record)
    return seen


def install(directory, monkeypatch, script):
    """Make a stand-in the only pdflatex on PATH."""
    program = directory / "pdflatex"
    program.write_text(
        f"#!/bin/sh\nfor a; do case $a in -output-directory=*) out=${{a#*=}};; esac; done\n{script}"
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(directory))
    return program


LACKS_A_PACKAGE = 'echo "! LaTeX Error: File \\`lmodern.sty\' not found." > $out/report.log; exit 1'


def test_references_settle_and_only_the_pdf_is_left(tmp_path):
    write_report(tmp_path, r"\tableofcontents See page \pageref{a}. \input{chapters/a}")
    (tmp_path / "chapters").mkdir()
    (tmp_path / "chapters/a.tex").write_text(r"\chapter{Alpha}\label{a}")
    assert compile_pdf(tmp_path) == []
    assert "Alpha 2 See page 2." in text_of(tmp_path)
    assert sorted(path.name for path in tmp_path.rglob("*")) == [
        "a.tex",
        "chapters",
        "report.pdf",
        "report.tex",
    ]


def test_two_passes_suffice_when_the_contents_move_nothing(tmp_path, programs):
    contents = r"\pagenumbering{roman}\tableofcontents\clearpage\pagenumbering{arabic}"
    table = r"\begin{longtable}{ll}" + r"a & b\\" * 250 + r"much wider & b\end{longtable}"
    compile_pdf(write_report(tmp_path, contents + r"\chapter{A}" + r"\section{B}b" * 70 + table))
    # A TeX on PATH that lacks a package is tried first, and passed over.
    assert programs.count(programs[-1]) == 2


def test_warnings(tmp_path):
    body = r"\ref{nowhere} \cite{nobody} \hbox to 1cm{far too wide for it} {\nullfont z}"
    warnings = "\n".join(compile_pdf(write_report(tmp_path, body)))
    for expected in ("Reference `nowhere'", "Citation `nobody'", "Overfull \\hbox", "Missing character"):
        assert expected in warnings


def test_an_error_shows_its_place(tmp_path):
    with pytest.raises(EnvironmentFailure, match=r"report.tex:\d+: Undefined control sequence") as caught:
        compile_pdf(write_report(tmp_path, r"fine \mistake"))
    assert r"fine \mistake" in str(caught.value)
    assert not isinstance(caught.value, NoTex)
    assert os.listdir(tmp_path) == ["report.tex"]


def test_the_shell_is_off(tmp_path, monkeypatch):
    monkeypatch.setenv("shell_escape", "t")
    compile_pdf(write_report(tmp_path, r"shell \the\pdfshellescape."))
    assert "shell 0." in text_of(tmp_path)


@pytest.mark.parametrize("body", [r"\input{../notes.tex}", r"\immediate\openout5=../notes.tex x"])
def test_files_outside_the_directory_are_out_of_reach(tmp_path, body):
    (tmp_path / "notes.tex").write_text("private")
    with pytest.raises(EnvironmentFailure, match=r"notes\.tex"):
        compile_pdf(write_report(tmp_path / "build", body))
    assert (tmp_path / "notes.tex").read_text() == "private"


def test_an_endless_document_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(tex, "SECONDS_PER_PASS", 1)
    with pytest.raises(EnvironmentFailure, match="stopped after"):
        compile_pdf(write_report(tmp_path, r"\def\again{\again}\again"))


@pytest.mark.usefixtures("bundled")
def test_the_bundled_tex_gives_the_same_bytes_in_any_surroundings(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    results = []
    for name in ("plain", "thèse de l'été"):
        directory = write_report(tmp_path / name, r"\includegraphics{figures/a.pdf}")
        (directory / "figures").mkdir()
        draw(planar("1", "x"), directory / "figures/a.pdf")
        assert compile_pdf(directory) == []
        results.append((directory / "report.pdf").read_bytes())
        for variable in ("HOME", "TEXMFCNF", "TEXINPUTS", "TEXFORMATS", "TEXMF", "TEXMFOUTPUT"):
            monkeypatch.setenv(variable, str(tmp_path / "absent"))
        monkeypatch.setattr("tempfile.tempdir", str(directory))
    assert results[0] == results[1]
    assert not (tmp_path / "absent").exists()


def test_a_working_tex_on_path_is_preferred(tmp_path, monkeypatch):
    install(tmp_path, monkeypatch, "echo mine > $out/report.pdf")
    compile_pdf(write_report(tmp_path, "text"))
    assert (tmp_path / "report.pdf").read_text() == "mine\n"


@pytest.mark.usefixtures("bundled")
def test_the_bundled_tex_can_be_chosen(tmp_path, monkeypatch):
    install(tmp_path, monkeypatch, "echo mine > $out/report.pdf")
    monkeypatch.setenv(tex.CHOICE_VARIABLE, "bundled")
    compile_pdf(write_report(tmp_path, "text"))
    assert "text" in text_of(tmp_path)


@pytest.mark.usefixtures("bundled")
def test_an_incomplete_tex_is_passed_over(tmp_path, monkeypatch):
    install(tmp_path, monkeypatch, LACKS_A_PACKAGE)
    compile_pdf(write_report(tmp_path, "text"))
    assert "text" in text_of(tmp_path)


def test_a_named_tex_is_the_only_one_tried(tmp_path, monkeypatch):
    monkeypatch.setenv(tex.CHOICE_VARIABLE, str(install(tmp_path, monkeypatch, LACKS_A_PACKAGE)))
    with pytest.raises(NoTex, match=r"lmodern\.sty"):
        compile_pdf(write_report(tmp_path, "text"))
    monkeypatch.setenv(tex.CHOICE_VARIABLE, str(tmp_path / "absent"))
    with pytest.raises(NoTex, match=tex.CHOICE_VARIABLE):
        compile_pdf(tmp_path)


def test_a_binary_for_another_processor_leads_to_the_install_command(tmp_path, monkeypatch):
    foreign = tmp_path / "foreign"
    foreign.write_bytes(b"\x7fELF")
    foreign.chmod(0o755)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(tex, "_bundled", lambda: foreign)
    with pytest.raises(NoTex, match="apt install texlive"):
        compile_pdf(write_report(tmp_path, "text"))
