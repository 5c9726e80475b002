"""Writing a file without losing one of the user's."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from reportgen.errors import EnvironmentFailure, InputError


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        yield
    except OSError as error:
        raise EnvironmentFailure(f"{path}: cannot write the file: {error.strerror}") from None


def write_new_file(path: Path, text: str, remedy: str) -> None:
    with _writing(path):
        try:
            file = path.open("x", encoding="utf-8", newline="\n")
        except FileExistsError:
            raise InputError(f"{path}: this file exists already: {remedy}") from None
        try:
            with file:
                file.write(text)
        except BaseException:
            path.unlink()
            raise


def write_output(path: Path, text: str, force: bool) -> None:
    """Write the file that `-o` names, which may exist already only with `--force`."""
    if force:
        write_whole(path, text.encode())
    else:
        write_new_file(path, text, "use --force to replace it")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that the old one stays as it is if the new one cannot be written."""
    with _writing(path):
        if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{uuid4().hex}.tmp")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
