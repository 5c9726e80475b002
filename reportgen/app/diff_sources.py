"""The two sides of a comparison come from files, from git, or from deriving a model."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from reportgen.app.study import Study
from reportgen.errors import InputError
from reportgen.model.loading import load, load_bytes
from reportgen.model.model import Model
from reportgen.output.diff.schema import DerivationRecord, VerdictsRecord
from reportgen.output.diff.side import Side
from reportgen.output.diff.stored import NotInGit, in_git, on_disk, parsed
from reportgen.output.documents import verdicts_document
from reportgen.resources import model_path

#: A source is stored results, or a model that is yet to be derived.
Source = Side | Model


def named(name: str) -> Source:
    """Read a derivation.json, a folder that holds one, or a model."""
    path = model_path(name)
    if name and (path.is_dir() or path.suffix.lower() == ".json"):
        path = path / "derivation.json" if path.is_dir() else path
        if found := _stored(path, on_disk):
            return found
        raise InputError(f"{path}: no such file")
    return load(name)


def earlier(name: str, out: Path, revision: str | None) -> Source:
    """Read the stored results of a model or, at a revision that stores none, the model itself."""
    source = model_path(name)
    path = out / source.stem / "derivation.json"
    if revision is None:
        if found := _stored(path, on_disk):
            return found
        raise InputError(f"{path}: no such file: run `reportgen build {name}` first, or name two sides")
    with suppress(NotInGit):  # The results may be kept outside the repository that has the model.
        if found := _stored(path, partial(in_git, revision=revision), f"{revision}:"):
            return found
    if (content := in_git(source, revision)) is None:
        raise InputError(f"--against: neither {path} nor {source} is in a git repository at {revision}")
    file = f"{revision}:{source}"
    return load_bytes(content, source, file, partial(in_git, revision=revision))


def _stored(path: Path, read: Callable[[Path], bytes | None], prefix: str = "") -> Side | None:
    if (content := read(path)) is None:
        return None
    derivation, beside = parsed(DerivationRecord, content, f"{prefix}{path}"), path.with_name("verdicts.json")
    verdicts = read(beside)
    record = None if verdicts is None else parsed(VerdictsRecord, verdicts, f"{prefix}{beside}")
    return Side(f"{prefix}{path}", derivation, record)


def derived(study: Study, with_verdicts: bool) -> Side:
    verdicts = verdicts_document(study.checked, study.coverage) if with_verdicts else None
    record = None if verdicts is None else VerdictsRecord.model_validate(verdicts)
    return Side(study.model.file, DerivationRecord.model_validate(study.document), record)
