"""Stored results are read from a folder or from a git revision."""

import json
import os
import subprocess
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from reportgen.analyses.documents import FORMAT
from reportgen.errors import EnvironmentFailure, InputError
from reportgen.model.decoding import decode, read_bounded
from reportgen.output.diff.schema import DerivationRecord, Record

Document = TypeVar("Document", bound=Record)
_REMEDY = "Restore it, or write it again with `reportgen build --force`."
_HOOK_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


def parsed(kind: type[Document], content: bytes, file: str) -> Document:
    try:
        data = json.loads(decode(content, file))
    except json.JSONDecodeError as error:
        raise InputError(f"{file}:{error.lineno}: this is not JSON: {error.msg}. {_REMEDY}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{file}: a value is too large or too deeply nested. {_REMEDY}") from None
    if isinstance(data, dict) and isinstance(found := data.get("format"), int) and found > FORMAT:
        raise InputError(
            f"{file}: format {found} is newer than {FORMAT}, which this reportgen reads: upgrade it"
        )
    try:
        document = kind.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in first["loc"])
        cause = "it should be an object" if first["type"] == "model_type" else first["msg"].lower()
        raise InputError(f"{file}: {key[1:] or 'the document'}: {cause}. {_REMEDY}") from None
    if isinstance(document, DerivationRecord) and (flaw := _inconsistency(document)):
        raise InputError(f"{file}: {flaw}. {_REMEDY}")
    return document


def _inconsistency(document: DerivationRecord) -> str | None:
    states, size = document.states, len(document.states)
    if not states or sorted(document.equations) != sorted(states):
        return "equations: there should be one for each state"
    if missing := [name for name in (*states, *document.parameters) if name not in document.ranges]:
        return f"ranges: {missing[0]} has none"
    degrees = document.infinity.degrees if document.infinity else []
    for each in (*document.equilibria, *(point for degree in degrees for point in degree.equilibria)):
        if len(each.point) != size or (each.jacobian and not _is_square(each.jacobian, size)):
            return f"{each.name}: its point and its Jacobian should have an entry for each state"
    if document.jacobian and not _is_square(document.jacobian, size):
        return "jacobian: it should have a row and a column for each state"
    return None


def _is_square(matrix: list[list[str]], size: int) -> bool:
    return {len(matrix), *map(len, matrix)} == {size}


def on_disk(path: Path) -> bytes | None:
    try:
        return read_bounded(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None


class NotInGit(InputError):
    """The file lies in no repository. The message ends with git's own words."""


def in_git(path: Path, revision: str) -> bytes | None:
    """Return the file at a revision of the repository that it lies in, or None if that revision lacks it."""
    path = path.absolute()
    folder = next(each for each in path.parents if each.is_dir())
    if (found := _git(folder, "rev-parse", "--git-dir")).returncode:
        if b"not a git repository" in found.stderr.lower():
            raise NotInGit(f"--against: nothing in {folder} is in a git repository{_complaint(found)}")
        raise EnvironmentFailure(f"--against: git cannot read the repository of {folder}{_complaint(found)}")
    commit = _git(folder, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")
    if commit.returncode:
        raise InputError(f"--against: git knows no revision {revision!r} in {folder}{_complaint(commit)}")
    name, file = commit.stdout.decode().strip(), f"./{path.relative_to(folder).as_posix()}"
    found = _git(folder, "--literal-pathspecs", "ls-tree", name, "--", file)
    if not found.returncode and b" blob " not in found.stdout:
        return None
    found = found if found.returncode else _git(folder, "cat-file", "blob", f"{name}:{file}")
    if found.returncode:
        raise EnvironmentFailure(f"--against: git cannot read {path} at {revision}{_complaint(found)}")
    return found.stdout


def _complaint(process: subprocess.CompletedProcess[bytes]) -> str:
    lines = process.stderr.decode(errors="replace").splitlines()
    return "".join(f"\n  git: {line}" for line in lines if line)


def _git(folder: Path, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    # A hook is given the repository by paths that hold only in the folder where it starts.
    environment = {name: value for name, value in os.environ.items() if name not in _HOOK_VARIABLES}
    try:
        return subprocess.run(
            ["git", *arguments], cwd=folder, env=environment | {"LANGUAGE": "en"}, capture_output=True
        )
    except OSError as error:
        raise EnvironmentFailure(f"--against needs git, which does not run: {error.strerror}") from None
