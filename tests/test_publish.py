import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from reportgen.errors import EnvironmentFailure
from reportgen.publish import MANIFEST, staged

FIRST = {"report.pdf": "1", "report.tex": "1", "chapters/a.tex": "1", "figures/old.pdf": "1"}
SECOND = {"report.tex": "2", "chapters/a.tex": "2", "chapters/b.tex": "2"}
MOVES = 8  # that it takes to replace the first by the second


def write(directory, files):
    for name, text in files.items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(text)


def build(target, files):
    with staged(target) as directory:
        assert os.listdir(directory) == []
        write(directory, files)


def contents(directory):
    files = (path for path in directory.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(directory).as_posix(): path.read_text() for path in files}


@pytest.fixture
def target(tmp_path):
    build(tmp_path / "model", FIRST)
    yield tmp_path / "model"
    assert os.listdir(tmp_path) == ["model"]


def test_stale_files_go_and_the_users_stay(target):
    mine = {"notes.txt": "mine", "figures/photo.png": "mine", "drafts/a.tex": "mine"}
    write(target, mine)
    build(target, SECOND)
    assert contents(target) == SECOND | mine


def test_an_outdated_pdf_goes_even_without_a_manifest(target):
    (target / MANIFEST).unlink()
    build(target, SECOND)
    assert not (target / "report.pdf").exists()


def test_a_shell_in_the_target_sees_the_new_files(target, monkeypatch):
    monkeypatch.chdir(target)
    build(Path(), SECOND)
    assert Path("report.tex").read_text() == "2"


def test_a_failed_build_changes_nothing(target):
    with pytest.raises(KeyboardInterrupt), staged(target) as directory:
        write(directory, SECOND)
        raise KeyboardInterrupt
    assert contents(target) == FIRST


def test_a_failed_first_build_leaves_nothing(tmp_path):
    with pytest.raises(EnvironmentFailure, match="No space left"), staged(tmp_path / "out/deep/model"):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("failing", range(MOVES))
def test_a_swap_that_fails_at_any_move_is_undone(target, monkeypatch, failing):
    replace, moves = Path.replace, iter(range(100))

    def flaky(source, destination):
        if next(moves) == failing:
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises(EnvironmentFailure, match="Permission denied"):
        build(target, SECOND)
    assert contents(target) == FIRST


def test_the_next_build_repairs_a_swap_that_was_killed(target):
    script = (
        "import os, pathlib, sys\n"
        "from reportgen.publish import staged\n"
        "replace = pathlib.Path.replace\n"
        "pathlib.Path.replace = lambda a, b: os._exit(9) if a.name == 'report.tex' else replace(a, b)\n"
        "with staged(pathlib.Path(sys.argv[1])) as new:\n"
        "    (new / 'derivation.json').write_text('2')\n"
    )
    assert subprocess.run([sys.executable, "-c", script, target]).returncode == 9
    assert contents(target) != FIRST
    with staged(target):
        assert contents(target) == FIRST


def test_builds_at_the_same_time_do_not_mix(target):
    versions = [dict.fromkeys([*FIRST, f"figures/{index}.pdf"], str(index)) for index in range(8)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(build, [target] * 8, versions))
    assert contents(target) in versions


def test_things_in_the_way_are_named_and_kept(target):
    write(target, {"chapters/b.tex/mine": "mine", "tables": "mine"})
    before = contents(target)
    for place, files in ((target, SECOND), (target, {"tables/a": ""}), (target / "tables/model", SECOND)):
        with pytest.raises(EnvironmentFailure, match=r"(b\.tex|tables).* in the way"):
            build(place, files)
        assert contents(target) == before


def test_a_damaged_manifest_removes_nothing_outside(tmp_path):
    write(tmp_path, {"keep": "mine", f"model/{MANIFEST}": f"../keep\n{tmp_path / 'keep'}\n\nchapters\n\0"})
    build(tmp_path / "model", SECOND)
    assert (tmp_path / "keep").read_text() == "mine"


def test_a_linked_target_stays_a_link(tmp_path):
    build(tmp_path / "real", FIRST)
    (tmp_path / "link").symlink_to("real")
    build(tmp_path / "link", SECOND)
    assert (tmp_path / "link").is_symlink()
    assert contents(tmp_path / "real") == SECOND
