"""Replace a build's output only once the new output is complete.

Files are moved one by one into the existing directory, so a user's own files and a shell that is
open there are left alone. The manifest moves last and commits the swap: until then the swap can be
undone, by this process or, if it is killed, by the next build.
"""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reportgen.errors import EnvironmentFailure

MANIFEST = ".reportgen-files"
_ALWAYS_OURS = {Path(name) for name in ("report.pdf", "report.tex", "derivation.json", "verdicts.json")}


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield an empty directory, whose files replace those of the last build if the block succeeds."""
    try:
        destination = Path(os.path.realpath(target))
        for path in (destination, *destination.parents):
            if path.exists() and not path.is_dir():
                raise EnvironmentFailure(f"Cannot write to {target}: the file {path} is in the way.")
        with _workspace(destination) as workspace:
            new, old = workspace / "new", workspace / "old"
            _clear(new, old, destination)
            try:
                new.mkdir()
                yield new
                _swap(new, old, destination)
            finally:
                _clear(new, old, destination)
    except OSError as error:
        raise EnvironmentFailure(f"Cannot write to {target}: {error.strerror or error}.") from error


@contextmanager
def _workspace(target: Path) -> Iterator[Path]:
    """A directory beside the target, held by one build at a time."""
    workspace = target.parent / f".{target.name}.staging"
    created = [workspace, *(parent for parent in workspace.parents if not parent.exists())]
    lock = _lock(workspace)
    try:
        yield workspace
    finally:
        with suppress(OSError):
            for directory in created:
                directory.rmdir()
        if lock is not None:
            os.close(lock)


def _lock(directory: Path) -> int | None:
    """Create the directory and wait for sole use of it, where the platform has locks."""
    if sys.platform == "win32":
        directory.mkdir(parents=True, exist_ok=True)
        return None
    import fcntl

    while True:
        directory.mkdir(parents=True, exist_ok=True)
        # The build that held the lock removes the directory as it leaves.
        with suppress(FileNotFoundError):
            descriptor = os.open(directory, os.O_RDONLY)
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            if directory.exists() and os.path.samestat(os.fstat(descriptor), directory.stat()):
                return descriptor
            os.close(descriptor)


def _swap(new: Path, old: Path, target: Path) -> None:
    written = _files(new)
    (new / MANIFEST).write_text("".join(f"{name.as_posix()}\n" for name in written), encoding="utf-8")
    if not target.exists():
        new.rename(target)
        return
    for name in (*written, Path(MANIFEST)):
        if (target / name).is_dir():
            raise EnvironmentFailure(f"Cannot write {target / name}: a directory is in the way.")
    for folder in filter(Path.is_dir, sorted(new.rglob("*"))):
        place = target / folder.relative_to(new)
        if place.exists() and not place.is_dir():
            raise EnvironmentFailure(f"Cannot write to {target}: the file {place} is in the way.")
    old.mkdir()
    for name in sorted({*written, *_listed(target), *_ALWAYS_OURS}):
        if (target / name).is_file():
            _move(name, target, old)
        if name in written:
            _move(name, new, target)
    _move(Path(MANIFEST), new, target)


def _clear(new: Path, old: Path, target: Path) -> None:
    """Undo a swap that began and was not committed, then empty the workspace."""
    if old.exists() and (new / MANIFEST).exists():
        for name in _listed(new):
            if not (new / name).exists() and (target / name).exists():
                _move(name, target, new)
        for name in _files(old):
            _move(name, old, target)
    # In this order, so that being killed here never looks like a swap to undo.
    for directory in (old, new):
        if directory.exists():
            shutil.rmtree(directory)


def _move(name: Path, source: Path, destination: Path) -> None:
    (destination / name).parent.mkdir(parents=True, exist_ok=True)
    (source / name).replace(destination / name)


def _files(directory: Path) -> list[Path]:
    return sorted(path.relative_to(directory) for path in directory.rglob("*") if not path.is_dir())


def _listed(directory: Path) -> list[Path]:
    """The files in a directory's manifest, less any that a damaged one places outside it."""
    try:
        lines = (directory / MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
    except FileNotFoundError:
        return []
    return [name for name in map(Path, lines) if not name.anchor and ".." not in name.parts]
