"""TOML text is read into the tables of the schema, and each failure is put in the file's own terms."""

import re
import tomllib
from functools import reduce
from operator import truediv

from pydantic import ValidationError

from reportgen.errors import InputError
from reportgen.model.file.key_lines import key_lines
from reportgen.model.file.schema import ModelTable, Table, WrittenFloat
from reportgen.model.file.typed_names import with_plain_names
from reportgen.model.file.typed_toml import deepest_key, mended
from reportgen.model.language.limits import MAX_DEPTH
from reportgen.model.place import Place, nearest

_EXPECTED = {
    "string_type": "a text in quotes",
    "bool_type": "true or false, without quotes",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
    "model_type": "a table",
}
_TOP_LEVEL = ("title", "source", "assume", "constants", "infinity", "infected", "reduce", "keep")
_MOVE_UP = "TOML reads a key as part of the table above it, so move this one to the top of the file"


def read_document(text: str, file: str) -> tuple[ModelTable, Place]:
    typed = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    text = mended(typed)
    # The time that tomllib takes over a key grows with the square of its depth.
    if deepest_key(text) > MAX_DEPTH:
        raise InputError(f"{file}: a dotted key has more than {MAX_DEPTH} parts")
    try:
        data = tomllib.loads(text, parse_float=WrittenFloat)
        data, root = with_plain_names(data, Place(file, key_lines(text)))
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), typed, text, file) from None
    except RecursionError:
        raise InputError(f"{file}: arrays or tables are nested too deeply") from None
    except ValueError:
        raise InputError(f"{file}: an integer has thousands of digits") from None
    try:
        table = ModelTable.model_validate(data)
    except ValidationError as error:
        raise _shape_error(error, root) from None
    _reject_misplaced_keys(table, root)
    _warn_of_unknown_keys(table, root)
    return table, root


def _syntax_error(message: str, typed: str, text: str, file: str) -> InputError:
    lines = typed.rstrip("\n").split("\n")
    found = re.search(r"\(at line (\d+), column (\d+)\)$", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1]
    cause = message.rpartition(" (at ")[0]
    if "\\" in line and '"' in line:
        cause += "; write LaTeX in a string with single quotes"
    elif re.search("[\u2018\u2019\u201c\u201d]", line):
        cause += "; replace the curly quotes by straight ones"
    elif comma := re.search(r"=\s*(-?\d+),(\d+)", line):
        cause += f"; write a decimal with a point: {comma[1]}.{comma[2]}, not {comma[1]},{comma[2]}"
    elif cause.startswith(("Invalid value", "Expected newline", "Unclosed inline", "Unclosed array")):
        cause += '; a formula needs quotes, as in "1/2", and entries need commas between them'
    elif cause.startswith("Cannot overwrite"):
        cause += "; this key is given twice"
    column = f" at column {found[2]}" if found and line == text.split("\n")[number - 1] else ""
    return InputError(f"{file}:{number}: not valid TOML{column}: {cause}\n    {line[:200]!r}")


def _shape_error(error: ValidationError, root: Place) -> InputError:
    first = error.errors()[0]
    place: Place = reduce(truediv, first["loc"], root)
    key, kind = first["loc"][-1], first["type"]
    if kind == "missing":
        what = "table" if key == "equations" else "key"
        keys = ", ".join(map(repr, first["input"]))
        return place.error(f"this {what} is required" + (f", but there is only {keys}" if keys else ""))
    if kind == "literal_error":
        return place.error(f"expected {first['ctx']['expected']}, not {first['input']!r}")
    if kind == "list_type" and first["loc"] in (("claim",), ("example",), ("diagram",), ("map",)):
        return place.error(f"head each entry with [[{key}]], in double brackets")
    cause = f"expected {_EXPECTED[kind]}" if kind in _EXPECTED else first["msg"].removeprefix("Value error, ")
    return place.error(f"{cause}; {_MOVE_UP}" if key in _TOP_LEVEL and len(first["loc"]) > 1 else cause)


def _reject_misplaced_keys(table: ModelTable, root: Place) -> None:
    """A one-word title under [equations] would otherwise pass for a state."""
    for name, entries in (("equations", table.equations), ("define", table.define)):
        if "title" in entries:
            raise (root / name / "title").error(_MOVE_UP)
        for key in ("infinity", "reduce"):
            if entries.get(key) in ("true", "false"):
                raise (root / name / key).error(_MOVE_UP)


def _warn_of_unknown_keys(value: object, place: Place) -> None:
    if isinstance(value, Table):
        known = type(value).model_fields
        for key in value.model_extra or ():
            remedy = f"; {_MOVE_UP}" if key in _TOP_LEVEL else nearest(key, known)
            (place / key).warn(f"unknown key, ignored{remedy}")
        value = {key: getattr(value, key) for key in known}
    for _, entry, below in place.below(value):
        _warn_of_unknown_keys(entry, below)
