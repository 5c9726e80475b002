"""A file of another program is translated into the text of a model file."""

from __future__ import annotations

import json
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path, PurePath

from reportgen.errors import EnvironmentFailure, InputError
from reportgen.model.functions import OF_A_PAIR, SIGNATURES
from reportgen.model.importers.formats import XPP
from reportgen.model.importers.imported import PI, Imported, ValueSet
from reportgen.model.importers.signs import non_negative_states, parameter_range
from reportgen.model.importers.trees import float_value
from reportgen.model.importers.xpp import read_xpp
from reportgen.model.importers.xpp_lines import Reader, read_if_present
from reportgen.model.language.literal import from_float, rational_value
from reportgen.model.language.names import unused_names
from reportgen.model.language.parse import is_name
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, Node, inline
from reportgen.model.place import KeyPath
from reportgen.model.tables.system import MAX_STATES


def translate(data: bytes, path: Path, file: str, read: Reader = read_if_present) -> ImportedText:
    """`file` is what messages call it, and `read` fetches the files that it includes."""
    try:
        model = (
            read_xpp(data, path, file, read) if path.suffix.lower() in XPP else _read_sbml(data, path, file)
        )
        if not model.equations:
            raise InputError(f"{file}: the file has no differential equation")
        if len(model.equations) > MAX_STATES:
            raise InputError(f"{file}: there are more than {MAX_STATES:,} states")
        writer = _ModelWriter(model)
        return ImportedText(writer.text(PurePath(file).name), writer.origins, model.warnings)
    except RecursionError:
        raise InputError(f"{file}: its formulas are nested too deeply") from None
    except OverflowError:
        raise InputError(f"{file}: a formula works out to a number with hundreds of digits") from None


def _read_sbml(data: bytes, path: Path, file: str) -> Imported:
    try:
        import libsbml  # noqa: F401
    except ImportError:
        remedy = "install it with `pip install python-libsbml`, or install reportgen with its extra [sbml]"
        raise EnvironmentFailure(f"{file}: reading SBML needs python-libsbml: {remedy}") from None
    from reportgen.model.importers.sbml import read_sbml

    return read_sbml(data, path.stem, file)


#: `J` and `hopf` are common names, and are left alone: a claim tells them from the functions by the bracket.
_RESERVED = {*SIGNATURES, "t", "title", "inf", "infinity", "real"} - {"J", *OF_A_PAIR}
_LONGEST_NAME = 24
_WIDTH = 100


@dataclass(frozen=True)
class ImportedText:
    """`origins` gives, for keys of the model file, the place in the imported file that they come from."""

    text: str
    origins: dict[KeyPath, str]
    warnings: list[str]


def _new_names(model: Imported) -> dict[str, str]:
    """Find a legal name for each one in use. An identifier that a program made up gives way to its label."""
    used = model.kept
    reserved = _RESERVED | ({"pi"} if PI in used else set())
    names = [name for name in model.origins if name in used]
    found = {n: n for n in names if is_name(n) and n not in reserved and len(n) <= _LONGEST_NAME}
    for name in (each for each in names if each not in found):
        source = model.descriptions.get(name, name) if len(name) > _LONGEST_NAME else name
        stem = "_".join(re.findall("[A-Za-z0-9]+", source))[:_LONGEST_NAME].rstrip("_")
        stem = stem if stem[:1].isalpha() else f"n{stem}"
        found[name] = next(filter(is_name, unused_names({*reserved, *found.values()}, stem, stem=stem)))
    return found | {PI: "pi"}


def _quoted(text: str) -> str:
    return json.dumps(_printable(text), ensure_ascii=False)


def _printable(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _comment(text: str) -> list[str]:
    return textwrap.wrap(_printable(text), _WIDTH, initial_indent="# ", subsequent_indent="# ")


class _ModelWriter:
    def __init__(self, model: Imported) -> None:
        self._model, self._kept, self._parameters = model, model.kept, model.parameters
        self._names = _new_names(model)
        bound = {*model.equations, *model.definitions}
        self._constants = [name for name in model.origins if name in self._kept - bound]
        self._renamed: dict[str, Node] = {old: Name(new) for old, new in self._names.items()}
        self.origins: dict[KeyPath, str] = {}

    def text(self, file: str) -> str:
        model = self._model
        definitions = {name: tree for name, tree in model.definitions.items() if name in self._kept}
        described = (name for name in (*model.equations, *self._parameters) if name in model.descriptions)
        blocks = [
            [line for each in self._notes(file) for line in _comment(each)],
            [f"title = {_quoted(model.title)}", *(['constants = ["pi"]'] if PI in self._kept else [])],
            self._table("equations", {name: self._plain(tree) for name, tree in model.equations.items()}),
            self._table("define", {name: self._plain(tree) for name, tree in definitions.items()}),
            _comment(
                "A parameter keeps the sign of its values. A state is non-negative if it starts so and the "
                "field evidently keeps it so. Every result holds within these ranges: change them if need be."
            )
            + self._table("ranges", self._ranges()),
            self._table("describe", {name: model.descriptions[name] for name in described}),
            *(self._example(each, index) for index, each in enumerate(model.settings)),
        ]
        return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"

    def _notes(self, file: str) -> list[str]:
        model = self._model
        notes = [f"Imported from the {model.program} file {file}.", *model.notes]
        if changes := [f"{old} is {new}" for old, new in self._names.items() if old not in (new, PI)]:
            notes.append(f"Renamed to suit a model file: {', '.join(changes)}.")
        if unused := [name for name in model.settings[0].values if name not in self._kept]:
            notes.append(f"Left out, since the field does not depend on them: {', '.join(unused)}.")
        values = model.settings[0].values
        if idle := [name for name in self._constants if name not in self._parameters]:
            notes.append(f"Only eliminated species depend on {', '.join(self._names[n] for n in idle)}.")
            given = (name for name in idle if float_value(values[name]) is not None)
            notes += [f"In the file, {self._names[name]} = {self._plain(values[name])}." for name in given]
        exponents = {each.exponent for each in model.powers}
        if free := [self._names[name] for name in self._parameters if Name(name) in exponents]:
            notes.append(
                f"Exponents that stay parameters: {', '.join(free)}. More can be derived once an exponent is "
                "an integer: give it under [define], and take it out of [ranges] and the examples."
            )
        return notes

    def _plain(self, tree: Node) -> str:
        return plain(inline(tree, self._renamed))

    def _table(self, table: str, texts: dict[str, str]) -> list[str]:
        lines = [f"[{table}]"] if texts else []
        for name, text in texts.items():
            self.origins[table, self._names[name]] = self._model.origins[name]
            if table in (("ranges",) if name in self._constants else ("equations", "define")):
                lines += _comment(self._model.remarks.get(name, ""))
            lines.append(f"{self._names[name]} = {_quoted(text)}")
        return lines

    def _ranges(self) -> dict[str, str]:
        model, signed = self._model, non_negative_states(self._model)
        ranges = {state: "[0, inf)" if state in signed else "real" for state in model.equations}
        ranges |= {state: f"[0, {self._plain(end)}]" for state, end in model.ceilings.items()}
        return ranges | {name: parameter_range(name, model) for name in self._constants}

    def _value(self, tree: Node) -> str:
        text = self._plain(tree)
        return text if re.fullmatch(r"-?\d{1,18}(\.\d+)?(e-?\d+)?", text) else _quoted(text)

    def _example(self, setting: ValueSet, index: int) -> list[str]:
        values = {name: tree for name, tree in setting.values.items() if float_value(tree) is not None}
        if missing := [self._names[name] for name in self._parameters if name not in values]:
            cause = f"there is no example, since the file gives no value for {', '.join(missing)}"
            self._model.warnings.append(f"{setting.origin}: {cause}")
            return _comment(f"{cause[0].upper()}{cause[1:]}.")
        self.origins["example", index] = setting.origin
        lines = ["[[example]]", f"name = {_quoted(setting.name)}"]
        if all(state in values for state in self._model.equations):
            start = (self._value(_drawable(values[state])) for state in self._model.equations)
            lines.append(f"starts = [[{', '.join(start)}]]")
        if setting.duration:
            lines.append(f"duration = {self._value(setting.duration)}")
        pairs = [f"{self._names[name]} = {self._value(values[name])}" for name in self._parameters]
        line = f"at = {{ {', '.join(pairs)} }}"
        return [*lines, *([line] if pairs and len(line) <= _WIDTH else (f"at.{each}" for each in pairs))]


def _drawable(tree: Node) -> Node:
    return tree if rational_value(tree) is not None else from_float(float_value(tree) or 0.0, 12)
