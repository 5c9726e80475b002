"""Folders that are full or cannot be written, and paths with unusual characters."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from commands import LOGISTIC, contents, model_file, pdf_text, reportgen
from report.tex_documents import write_report

from reportgen.app.cache.store import LOCATION_VARIABLE, Store
from reportgen.app.commands.writing import write_whole
from reportgen.errors import EnvironmentFailure
from reportgen.output.report.tex import compile_pdf

resource = pytest.importorskip("resource")


@contextmanager
def files_of_at_most(size):
    """As on a disk that fills up, a write stores what fits and then fails."""
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        # Python would leave its own compiled files cut short.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "dont_write_bytecode", True)
            patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model_file(tmp_path, LOGISTIC)
    return tmp_path


def test_a_build_that_fills_the_disk_leaves_the_last_one(project):
    assert reportgen("build", "model.toml", "--no-pdf").status == 0
    model_file(project, "title = 'Another'\n" + LOGISTIC)
    before = contents(project)
    with files_of_at_most(2000):
        outcomes = [reportgen("build", "model.toml", "--no-pdf", "--out", out) for out in ("out", "a/b")]
    assert [each.status for each in outcomes] == [3, 3] and "File too large" in outcomes[0].err
    assert contents(project) == before and sorted(os.listdir()) == ["model.toml", "out"]


def test_a_folder_that_refuses_writes_is_named(project, monkeypatch):
    def refuse(path, *arguments, **options):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    monkeypatch.setattr(Path, "mkdir", refuse)
    outcome = reportgen("build", "model.toml", "--no-cache")
    assert outcome.status == 3 and "Cannot write to out/model: Permission denied" in outcome.err


@pytest.mark.parametrize(
    "command",
    [
        ("new", "fresh"),
        ("import", "m.ode", "-o", "fresh.toml"),
        ("import", "m.ode", "-o", "model.toml", "--force"),
    ],
)
def test_a_model_file_is_written_whole_or_not_at_all(project, command):
    Path("m.ode").write_text("x'=-x\n")
    before = contents(project)
    with files_of_at_most(20):
        outcome = reportgen(*command)
    assert outcome.status == 3 and contents(project) == before


def test_a_junit_file_is_written_whole_or_not_at_all(project):
    Path("results.xml").write_text("<old/>")
    with files_of_at_most(20):
        outcome = reportgen("check", "model.toml", "--junit", "results.xml")
    assert outcome.status == 3 and Path("results.xml").read_text() == "<old/>"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "w") as full:
        process = subprocess.run(
            [sys.executable, "-m", "reportgen", "list"], stdout=full, stderr=subprocess.PIPE
        )
    assert process.returncode == 3 and process.stderr == b"error: cannot write: No space left on device\n"


def test_a_pipe_is_written_to_and_not_replaced(project):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_whole(Path("pipe"), b"text")
    assert os.read(reader, 10) == b"text" and Path("pipe").is_fifo()
    os.close(reader)


def test_a_full_cache_warns_once_and_keeps_its_entries_whole(tmp_path, caplog):
    store, key = Store(tmp_path), "0" * 64
    store.write(key, b"old")
    with files_of_at_most(100):
        store.write(key, bytes(1000))
        store.write("1" * 64, bytes(1000))
    assert store.read(key) == b"old" and len(os.listdir(tmp_path)) == 1
    (warning,) = caplog.messages
    assert f"cannot write to the cache {tmp_path}" in warning


def test_a_cache_that_cannot_be_made_only_warns(project, monkeypatch, caplog):
    monkeypatch.setenv(LOCATION_VARIABLE, "model.toml/cache")
    outcome = reportgen("derive", "model.toml", "--json")
    assert outcome.status == 0 and outcome.json["states"] == ["x"] and len(caplog.messages) == 1


def test_a_temporary_folder_that_is_full_is_blamed(tmp_path):
    write_report(tmp_path, "Text.")
    with files_of_at_most(10_000), pytest.raises(EnvironmentFailure, match="temporary folder"):
        compile_pdf(tmp_path)
    assert not (tmp_path / "report.pdf").exists()


def test_spaces_accents_and_signs_in_every_path(tmp_path, monkeypatch):
    names = ("mes modèles", "mon caché", "tém p $HOME", "sortie d'été #1")
    models, cache, temporary, out = folders = [tmp_path / name for name in names]
    for folder in folders:
        folder.mkdir()
    monkeypatch.setenv(LOCATION_VARIABLE, str(cache))
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", None)
    outcome = reportgen("build", model_file(models, LOGISTIC, "prédateur et proie"), "--out", out)
    assert outcome.status == 0, outcome.err
    assert "prédateur et proie" in pdf_text(out / "prédateur et proie" / "report.pdf")
    assert os.listdir(cache) and not os.listdir(temporary)
