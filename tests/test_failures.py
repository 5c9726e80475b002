"""An unforeseen exception ends with status 4 and one line, and never passes for a finding."""

import os
import subprocess
import sys

import pytest
from commands import LOGISTIC, model_file, reportgen

from reportgen.app.build import building, watch
from reportgen.app.build.workers import workshop
from reportgen.errors import InternalError
from reportgen.model import loading


class Odd(Exception):
    """Such an exception cannot be rebuilt in another process."""

    def __init__(self, first, second):
        super().__init__(f"{first}\n{second}")


def fail(*arguments):
    raise Odd("first", "second")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("REPORTGEN_TRACEBACK", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def models(tmp_path, monkeypatch):
    """Building the first of these models fails."""
    write = building.write_sources
    monkeypatch.setattr(
        building,
        "write_sources",
        lambda study, *rest: (fail if study.model.name == "bad" else write)(study, *rest),
    )
    return [model_file(tmp_path, LOGISTIC, name) for name in ("bad", "good")]


@pytest.mark.parametrize("command", ["derive", "check", "classify", "reduce", "diff", "build"])
def test_the_message_is_one_line_and_says_how_to_get_the_traceback(monkeypatch, command):
    monkeypatch.setattr(loading, "read_bytes", fail)
    outcome = reportgen(command, "poincare", "--no-cache")
    (message,) = outcome.err.splitlines()
    assert (outcome.status, outcome.out) == (4, "")
    assert "Odd: first second" in message and "REPORTGEN_TRACEBACK=1" in message
    monkeypatch.setenv("REPORTGEN_TRACEBACK", "1")
    outcome = reportgen(command, "poincare", "--no-cache")
    assert outcome.status == 4 and "Traceback" in outcome.err and "in fail" in outcome.err


@pytest.mark.parametrize("error", [MemoryError(), ModuleNotFoundError("No module named 'lark'", name="lark")])
def test_a_lack_of_memory_or_of_a_library_is_a_failure_of_the_environment(monkeypatch, error):
    def failing(*arguments):
        raise error

    monkeypatch.setattr(loading, "read_bytes", failing)
    assert reportgen("derive", "poincare").status == 3


def test_a_worker_survives_its_failure():
    with workshop(1) as order:
        with pytest.raises(InternalError, match="ZeroDivisionError") as caught:
            order(divmod, 1, 0)()
        assert order(divmod, 7, 2)() == (3, 1) and "Traceback" in str(caught.value.__cause__)


def test_the_other_models_are_built(tmp_path, models):
    outcome = reportgen("build", *models, "--no-pdf", "--no-cache")
    assert outcome.status == 4 and outcome.err.startswith(f"error: {models[0]}: reportgen itself failed")
    assert os.listdir(tmp_path / "out") == ["good"]


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker has the stand-in")
def test_the_other_models_are_built_side_by_side(tmp_path):
    script = """
from reportgen import cli
from reportgen.model import loading
class Odd(Exception):
    def __init__(self, first, second): super().__init__(first)
def read(path, *rest, read=loading.read_bytes):
    if path.stem == "bad": raise Odd(1, 2)
    return read(path, *rest)
loading.read_bytes = read
cli.main()
"""
    paths = [model_file(tmp_path, LOGISTIC, name) for name in ("bad", "good")]
    command = [sys.executable, "-c", script, "build", *paths, "--no-pdf", "--no-cache", "--jobs", "2"]
    done = subprocess.run(command, capture_output=True, text=True)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 4 and "bad.toml" in message and os.listdir(tmp_path / "out") == ["good"]


def test_watching_goes_on(monkeypatch, models):
    monkeypatch.setattr(watch, "changes", lambda requests: [requests[:1], requests])
    outcome = reportgen("build", *models, "--no-pdf", "--no-cache", "--watch")
    assert outcome.err.count("reportgen itself failed") == 2 and "Wrote" in outcome.out


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe gives another error there")
def test_a_closed_pipe_is_no_finding():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "reportgen", "list"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
