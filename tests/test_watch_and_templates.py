"""`build --templates` and `build --watch`."""

import os
import signal
import subprocess
import sys
from threading import Timer

import pytest
from commands import LOGISTIC, model_file, reportgen


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model_file(tmp_path, LOGISTIC)
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def build(*options):
    return reportgen("build", "model.toml", "--no-pdf", "-j1", *options)


def test_an_override_and_what_it_includes_are_followed(mine, tmp_path):
    chapter = tmp_path / "out/model/chapters/model.tex"
    (mine / "model.tex.j2").write_text("<% include 'part.j2' %> <% include model.name ~ '.txt' %>")
    (mine / "part.j2").write_text("Of << model.title >>:")
    (mine / ".#model.tex.j2").symlink_to("the lock of an editor")
    for word in ("first", "second"):
        (mine / "model.txt").write_text(word)
        assert build("--templates", "mine").status == 0
        assert f"Of model: {word}" in chapter.read_text().splitlines()
    assert build().status == 0 and "Of model:" not in chapter.read_text()
    outcome = build("--templates", "absent")
    assert outcome.status == 2 and "--templates absent: no such folder" in outcome.err


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("model.tex", b"", "no template is there"),
        ("modle.tex.j2", b"", "mine/modle.tex.j2: this overrides no template; did you mean 'model.tex.j2'?"),
        ("model.tex.j2", b"a\n\xe9", "mine/model.tex.j2:2: this is not UTF-8"),
        ("model.tex.j2", b"a\n\n<% iff %>", "mine/model.tex.j2:3: Encountered unknown tag 'iff'"),
        ("model.tex.j2", b"a\n<< nonsense >>", "mine/model.tex.j2:2: 'nonsense' is undefined"),
        ("model.tex.j2", b"<% include 'gone' %>", "mine/model.tex.j2:1: there is no template 'gone'"),
        ("macros.tex.j2", b"<% macro label() %><% endmacro %>", "--templates mine: with these, the bundled"),
    ],
)
def test_a_faulty_override_is_bad_input(mine, tmp_path, name, text, message):
    (mine / name).write_bytes(text)
    outcome = build("--templates", "mine")
    assert outcome.status == 2 and message in outcome.err
    assert not (tmp_path / "out").exists()


def test_watching_follows_edits_survives_bad_ones_and_ends_on_an_interrupt(mine, tmp_path):
    template, chapter = mine / "model.tex.j2", tmp_path / "out/model/chapters/model.tex"
    template.write_text("<< model.title >>")
    command = [sys.executable, "-m", "reportgen", "build", "model.toml", "--no-pdf", "--watch", "--force"]
    watcher = subprocess.Popen(
        [*command, "--templates", "mine"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    deadline = Timer(300, watcher.kill)
    deadline.start()

    def next_round():
        said = ""
        while "Watching" not in said:
            said += watcher.stdout.readline() or pytest.fail(f"the watcher ended after: {said}")
        return said

    try:
        assert "Wrote" in next_round() and "model" in chapter.read_text().splitlines()
        model_file(tmp_path, LOGISTIC + "y = ")
        assert "error: model.toml:3" in next_round() and "model" in chapter.read_text().splitlines()
        model_file(tmp_path, "title = 'Mended'\n" + LOGISTIC)
        assert "Wrote" in next_round() and "Mended" in chapter.read_text().splitlines()
        template.write_text("<< model.title >> again")
        assert "Wrote" in next_round() and "Mended again" in chapter.read_text().splitlines()
        chapter.write_text("by hand")
        template.touch()
        assert "edited" in next_round() and chapter.read_text() == "by hand"
        os.killpg(watcher.pid, signal.SIGINT)
        assert (watcher.communicate()[0], watcher.returncode) == ("", 0)
    finally:
        deadline.cancel()
        watcher.kill()


def test_watching_a_file_that_is_not_there_is_bad_input():
    outcome = reportgen("build", "absent.toml", "--watch")
    assert outcome.status == 2 and "absent.toml" in outcome.err
