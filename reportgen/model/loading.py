"""A bundled name or a path, in any of the formats, is loaded as a `Model`."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen import resources
from reportgen.errors import InputError
from reportgen.model.decoding import decode, read_bounded
from reportgen.model.file.document import read_document
from reportgen.model.importers.formats import is_imported
from reportgen.model.importers.xpp_lines import Reader, read_if_present
from reportgen.model.load import loads, read_model
from reportgen.model.model import Model
from reportgen.model.place import Place, nearest

if TYPE_CHECKING:
    from reportgen.model.importers.translate import ImportedText


def load(model: str | Path, claims: bool = True) -> Model:
    """Read the bundled model of this name, or the model file, XPPAUT file or SBML file at this path.

    Most of a long file is its `claims`, which a command that does not check them can leave unread.
    """
    path = resources.model_path(model)
    file = str(model) if path == Path(model) else path.name
    if not file:
        raise InputError("the model's name is empty: give a bundled name or the path of a model file")
    return load_bytes(read_bytes(path, file), path, file, claims=claims)


def read_bytes(path: Path, file: str) -> bytes:
    if os.path.isdir(path):
        raise InputError(f"{file}: this is a directory: give the path of a model file")
    try:
        return read_bounded(path)
    except FileNotFoundError:
        neighbours = [
            str(each) for each in path.parent.glob("*") if each.suffix == ".toml" or is_imported(each)
        ]
        if is_imported(path):
            raise InputError(f"{file}: no such file{nearest(file, neighbours)}") from None
        bundled = resources.bundled_models()
        remedy = nearest(file, [*bundled, *neighbours])
        names = ", ".join(bundled) or "none"
        raise InputError(f"{file}: no such file or bundled model ({names}){remedy}") from None
    except OSError as error:
        raise InputError(f"{file}: cannot read the file: {error.strerror}") from None


def load_bytes(
    data: bytes, path: Path, file: str, read: Reader = read_if_present, claims: bool = True
) -> Model:
    """The suffix of `path` gives the format, and `read` fetches any files that it includes."""
    if is_imported(path):
        from reportgen.model.importers.translate import translate

        return read_translation(translate(data, path, file, read), path.stem, file)
    guesses: list[str] = []
    try:
        model = loads(decode(data, file, guesses), path.stem, file, claims)
    except InputError as error:
        raise InputError("\n".join([str(error), *guesses])) from None
    return replace(model, warnings=(*guesses, *model.warnings))


def read_translation(translation: ImportedText, name: str, file: str) -> Model:
    """Read the model file that an importer wrote, with its places those of the imported file."""
    table, _ = read_document(translation.text, file)
    model = read_model(table, Place(file, origins=translation.origins), name)
    return replace(model, warnings=tuple(translation.warnings))
