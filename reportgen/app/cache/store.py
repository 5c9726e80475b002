"""Bytes on disk, by key. Whatever goes wrong with an entry or with the directory is a miss.

An entry appears by a rename, so that a kill or a second writer never leaves half of one, and it starts
with a checksum of its key and its content.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from tempfile import mkstemp

from platformdirs import user_cache_path

from reportgen.app.cache.keys import digest

LOCATION_VARIABLE = "REPORTGEN_CACHE"
MOST_BYTES = 200_000_000
#: What the smallest file takes on disk.
_BLOCK = 4096
#: Nothing else in the directory is ever removed.
_OURS = re.compile(r"[0-9a-f]{64}\.(entry|\w+\.partial)")
_enabled = ContextVar("enabled", default=True)
_unwritable: set[Path] = set()


class Store:
    """A store keeps up to about `most_bytes` in a directory. With no directory it holds nothing."""

    def __init__(self, directory: Path | None, most_bytes: int = MOST_BYTES) -> None:
        self.directory = directory
        self._most_bytes = most_bytes
        self._until_pruning = 0
        self._process = os.getpid()

    def read(self, key: str) -> bytes | None:
        if self.directory is None or not os.path.isfile(path := self.directory / f"{key}.entry"):
            return None
        try:
            checksum, _, content = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != digest(key, content).encode():
            return None
        with suppress(OSError):
            os.utime(path)
        return content

    def write(self, key: str, content: bytes) -> None:
        if self.directory is None:
            return
        try:
            self.directory.mkdir(0o700, parents=True, exist_ok=True)
            descriptor, partial = mkstemp(".partial", f"{key}.", self.directory)
            try:
                with open(descriptor, "wb") as file:
                    file.write(digest(key, content).encode() + b"\n" + content)
                os.replace(partial, self.directory / f"{key}.entry")
            finally:
                Path(partial).unlink(missing_ok=True)
            self._until_pruning -= max(len(content), _BLOCK)
            if self._until_pruning < 0:
                self._prune(self.directory)
        except OSError as error:
            self._warn(self.directory, error)

    def _warn(self, directory: Path, error: OSError) -> None:
        """Warn once, and not from a worker process, which meets what its parent does."""
        if os.getpid() == self._process and directory not in _unwritable:
            import logging

            _unwritable.add(directory)
            remedy = f"set {LOCATION_VARIABLE} to another folder, or use --no-cache"
            logging.getLogger("reportgen").warning(
                "warning: cannot write to the cache %s: %s; %s", directory, error.strerror, remedy
            )

    def _prune(self, directory: Path) -> None:
        """Remove the entries unused for longest, leaving room for what is written until the next time."""
        self._until_pruning = self._most_bytes // 10
        entries = []
        for name in filter(_OURS.fullmatch, os.listdir(directory)):
            with suppress(OSError):
                status = os.stat(os.path.join(directory, name))
                entries.append((status.st_mtime_ns, max(status.st_size, _BLOCK), name))
        room = self._most_bytes - self._until_pruning
        for _, size, name in sorted(entries, reverse=True):
            if (room := room - size) < 0:
                with suppress(OSError):
                    (directory / name).unlink()


def _location() -> Path | None:
    if chosen := os.environ.get(LOCATION_VARIABLE):
        return Path(os.path.expanduser(chosen)).absolute()
    with suppress(RuntimeError):  # The user may have no home.
        return user_cache_path("reportgen", appauthor=False, opinion=False)
    return None


def users_store() -> Store:
    return Store(_location() if _enabled.get() else None)


@contextmanager
def caching(enabled: bool) -> Iterator[None]:
    """Say whether `users_store` reaches the disk."""
    token = _enabled.set(enabled)
    try:
        yield
    finally:
        _enabled.reset(token)
