import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from pathlib import Path

import pytest

from reportgen.app.build.manifest import MANIFEST
from reportgen.app.build.publish import staged
from reportgen.errors import EnvironmentFailure
from reportgen.output.checksum import sealed
from reportgen.output.documents import dumps

FIRST = {"report.pdf": "1", "report.tex": "1", "chapters/a.tex": "1", "figures/old.pdf": "1"}
SECOND = {"report.tex": "2", "chapters/a.tex": "2", "chapters/b.tex": "2"}
MOVES = 8  # that it takes to replace the first by the second


def write(directory, files):
    for name, text in files.items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(text)


def build(target, files, force=False):
    with staged(target, force) as directory:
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


@pytest.mark.parametrize("name", ["chapters/a.tex", "figures/old.pdf", "chapters/b.tex"])
def test_an_edited_a_stale_edited_or_a_foreign_file_is_lost_only_by_force(target, name):
    write(target, {name: "mine"})
    with pytest.raises(EnvironmentFailure, match=rf"(?s){name} \(.*--out.*--force"):
        build(target, SECOND)
    assert contents(target) == FIRST | {name: "mine"}
    build(target, SECOND, force=True)
    assert contents(target) == SECOND


@pytest.mark.parametrize("name", ["chapters/a.tex", "verdicts.json"])
def test_what_can_be_foreseen_is_refused_before_the_work(target, name):
    write(target, {name: "mine"})
    with pytest.raises(EnvironmentFailure, match=name), staged(target, certain=["verdicts.json"]):
        pytest.fail("the build began")


def test_an_edit_made_during_the_build_is_kept(target):
    with pytest.raises(EnvironmentFailure, match="edited"), staged(target) as directory:
        write(directory, SECOND)
        write(target, {"report.tex": "mine"})
    assert contents(target) == FIRST | {"report.tex": "mine"}


def test_a_link_is_the_users(target):
    (target / "chapters/b.tex").symlink_to("nowhere")
    with pytest.raises(EnvironmentFailure, match=r"b\.tex"):
        build(target, SECOND)
    assert (target / "chapters/b.tex").is_symlink()


def test_without_a_manifest_equal_files_are_adopted_and_none_is_removed(target):
    (target / MANIFEST).unlink()
    build(target, {"report.tex": "1"})
    assert contents(target) == FIRST
    build(target, {"report.tex": "2"})
    assert contents(target) == FIRST | {"report.tex": "2"}


@pytest.mark.parametrize("listed", [False, True], ids=["fresh clone", "after a pull"])
def test_tracked_documents_speak_for_themselves(target, listed):
    first, second, third = (dumps(sealed({"format": 1, "states": [each]})) for each in "xyz")
    if listed:
        build(target, {"derivation.json": first})
    for edited in (second.replace('"y"', '"w"'), second + "\n", "[]", dumps({"format": 1})):
        write(target, {"derivation.json": edited})
        with pytest.raises(EnvironmentFailure, match=r"derivation\.json"):
            build(target, {"derivation.json": third})
    for tracked in (second, second.replace("\n", "\r\n")):
        write(target, {"derivation.json": tracked})
        build(target, {"derivation.json": third})
        assert contents(target)["derivation.json"] == third


def test_a_file_that_is_the_same_keeps_its_date(target):
    os.utime(target / "report.tex", (1, 1))
    build(target, FIRST | {"chapters/a.tex": "2"})
    assert (target / "report.tex").stat().st_mtime == 1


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


def killed_while_swapping(target):
    script = (
        "import os, pathlib, sys\n"
        "from reportgen.app.build.publish import staged\n"
        "replace = pathlib.Path.replace\n"
        "pathlib.Path.replace = lambda a, b: os._exit(9) if a.name == 'report.tex' else replace(a, b)\n"
        "with staged(pathlib.Path(sys.argv[1])) as new:\n"
        "    (new / 'report.pdf').write_text('2')\n"
    )
    assert subprocess.run([sys.executable, "-c", script, target]).returncode == 9
    assert contents(target)["report.pdf"] == "2"


def test_the_next_build_repairs_a_swap_that_was_killed(target):
    killed_while_swapping(target)
    with staged(target):
        assert contents(target) == FIRST


def test_the_repair_keeps_an_edit_made_since_the_kill(target):
    killed_while_swapping(target)
    write(target, {"report.pdf": "mine"})
    with pytest.raises(EnvironmentFailure, match=r"report\.pdf"):
        build(target, SECOND)
    assert contents(target) == FIRST | {"report.pdf": "mine"}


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
    digest, names = sha256(b"mine").hexdigest(), ["../keep", tmp_path / "keep", "", "chapters", "\0"]
    write(tmp_path, {"keep": "mine", f"model/{MANIFEST}": "".join(f"{digest}  {name}\n" for name in names)})
    build(tmp_path / "model", SECOND)
    assert (tmp_path / "keep").read_text() == "mine"


def test_a_linked_target_stays_a_link(tmp_path):
    build(tmp_path / "real", FIRST)
    (tmp_path / "link").symlink_to("real")
    build(tmp_path / "link", SECOND)
    assert (tmp_path / "link").is_symlink()
    assert contents(tmp_path / "real") == SECOND
