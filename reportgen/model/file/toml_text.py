"""This writes tables of text, numbers and trees as TOML, and leaves out empty entries.

tomli-w would give every number of a point or a window a line of its own, and a heading to each `at`.
"""

import json
import re
from collections.abc import Iterable, Mapping

from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node

Table = Mapping[str, object]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _value(name)


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value)) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    text = json.dumps(plain(value) if isinstance(value, Node) else value, ensure_ascii=False)
    return text.replace("\x7f", r"\u007f")


def _entries(table: Table) -> list[str]:
    return [f"{_key(key)} = {_value(each)}" for key, each in table.items() if each not in (None, (), [], {})]


def toml_text(tables: Iterable[tuple[str, Table]]) -> str:
    """Each table comes with its heading, such as "[equations]", or "" for the top of the file."""
    blocks = ((heading, _entries(table)) for heading, table in tables)
    return "\n\n".join("\n".join([heading, *lines]).strip() for heading, lines in blocks if lines) + "\n"
