"""Replace a build's output only once the new output is complete.

Files are moved one by one into the existing directory, so a user's own files and a shell that is
open there are left alone. The manifest moves last and commits the swap: until then the swap can be
undone, by this process or, if it is killed, by the next build.
"""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reportgen.app.build.manifest import MANIFEST, SEALED, digest_of, is_ours, read_manifest, write_manifest
from reportgen.app.build.request import Request
from reportgen.errors import EnvironmentFailure, InputError


@contextmanager
def staged(target: Path, force: bool = False, certain: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty directory, whose files replace those of the last build if the block succeeds.

    Unless forced, it refuses to lose a file that is not reportgen's own. It does so before the block if
    that file is of the last build, or is `certain` to be written.
    """
    try:
        destination = Path(os.path.realpath(target))
        for path in (destination, *destination.parents):
            if path.exists() and not path.is_dir():
                raise EnvironmentFailure(f"Cannot write to {target}: the file {path} is in the way.")
        with _workspace(destination) as workspace:
            new, old = workspace / "new", workspace / "old"
            _clear(new, old, destination)
            if not force:
                _protect(target, _foreseen(target, certain))
            try:
                new.mkdir()
                yield new
                if not force:
                    _protect(target, _changed(new, target))
                _swap(new, old, destination)
            finally:
                _clear(new, old, destination)
    except OSError as error:
        raise EnvironmentFailure(f"Cannot write to {target}: {error.strerror or error}.") from error


@contextmanager
def staged_build(request: Request) -> Iterator[Path]:
    if request.folder.name == os.pardir:
        raise InputError(f"{request.model}: the output folder cannot be named after this file: rename it")
    certain = ["report.tex", "derivation.json", "verdicts.json", "certificates.json"]
    certain += ["report.pdf"] if request.pdf else []
    with staged(request.folder, request.force, certain) as stage:
        for name in ("chapters", "figures"):
            (stage / name).mkdir()
        yield stage


@contextmanager
def _workspace(target: Path) -> Iterator[Path]:
    """Yield a directory beside the target, which one build at a time holds."""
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
    """Create the directory and wait for sole use of it, where the platform has locks.

    The directory itself is locked, since a lock file would be left behind among the user's files.
    """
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


def _foreseen(target: Path, certain: Iterable[str]) -> list[Path]:
    """List the files that will surely be replaced. A copied output with no manifest may stay as it is."""
    copied = not read_manifest(target) and all(is_ours(target, name, {}) for name in SEALED)
    return [] if copied else [Path(name) for name in certain]


def _changed(new: Path, target: Path) -> list[Path]:
    return [name for name in _files(new) if digest_of(new / name) != digest_of(target / name)]


def _is_occupied(path: Path) -> bool:
    return path.is_symlink() or (path.exists() and not path.is_dir())


def _protect(target: Path, names: Iterable[Path]) -> None:
    """Refuse if any of these files, or of those of the last build, is the user's."""
    manifest = read_manifest(target)
    theirs = [
        f"  {target / name} ({'edited since it was built' if name in manifest else 'not from a build'})"
        for name in sorted({*names, *manifest})
        if _is_occupied(target / name) and not is_ours(target, name, manifest)
    ]
    if theirs:
        it = "it" if len(theirs) == 1 else "them"
        remedy = f"Move {it} away, build into another folder with --out, or give {it} up with --force."
        raise EnvironmentFailure(
            "\n".join(["Nothing was written, since the build would replace or remove:", *theirs, remedy])
        )


def _swap(new: Path, old: Path, target: Path) -> None:
    written, changed = _files(new), _changed(new, target)
    write_manifest(new, written)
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
    # A file that is the same keeps its date, so that make and latexmk have nothing to do.
    for name in sorted({*changed, *(set(read_manifest(target)) - set(written))}):
        if _is_occupied(target / name):
            _move(name, target, old)
        if name in changed:
            _move(name, new, target)
    _move(Path(MANIFEST), new, target)


def _clear(new: Path, old: Path, target: Path) -> None:
    """Undo a swap that began and was not committed, then empty the workspace."""
    if old.exists() and (new / MANIFEST).exists():
        # What the user has edited since the kill stays.
        for name, digest in read_manifest(new).items():
            if not (new / name).exists() and digest_of(target / name) == digest:
                _move(name, target, new)
        for name in _files(old):
            if not os.path.lexists(target / name):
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
