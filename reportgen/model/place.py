"""Errors and warnings point at a place in the input."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from reportgen.errors import InputError
from reportgen.model.language.parse import is_name, parse
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Node

KeyPath = tuple[str | int, ...]
#: How much of a word is compared with others, which takes quadratic time.
_COMPARED = 100


@dataclass(frozen=True)
class Place:
    """`place / key` is the place of a key below; all the places of a file share its `warnings`.

    In an imported model, `origins` stands in for `lines`: it has the file and the line of some keys.
    """

    file: str
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    path: KeyPath = ()
    warnings: list[str] = field(default_factory=list)
    origins: Mapping[KeyPath, str] = field(default_factory=dict)

    def __truediv__(self, key: str | int) -> Place:
        return Place(self.file, self.lines, (*self.path, key), self.warnings, self.origins)

    @property
    def file_and_line(self) -> str:
        """A key that the file leaves out has the line of its table."""
        for path in (self.path[:length] for length in range(len(self.path), 0, -1)):
            if path in self.origins or path in self.lines:
                return self.origins.get(path) or f"{self.file}:{self.lines[path]}"
        return self.file

    def error(self, cause: str) -> InputError:
        return InputError(self._describe(cause))

    def warn(self, cause: str) -> None:
        self.warnings.append(self._describe(cause))

    def parse(self, text: str) -> Node:
        try:
            return parse(text)
        except ParseError as error:
            raise self.error(error.explain(text)) from None

    def require_name(self, name: str) -> None:
        if not is_name(name):
            rule = "start with a letter, use letters, digits and _, and avoid and, or, not, true, false"
            raise self.error(f"{name!r} cannot be a name: {rule}")

    def require_among(self, known: Collection[str], name: str, cause: str) -> None:
        """Refuse a name that is not known, and suggest the nearest that is."""
        if name not in known:
            raise self.error(cause + nearest(name, known))

    def below(self, value: object) -> Iterator[tuple[str | int, object, Place]]:
        """Yield the key, the value and the place of each entry, if the value here is a table or a list."""
        if isinstance(value, dict | list):
            for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
                yield key, entry, self / key

    def __str__(self) -> str:
        return self._describe("")

    def _describe(self, cause: str) -> str:
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in self.path)
        return ": ".join(filter(None, (self.file_and_line, key.removeprefix("."), cause)))


def nearest(word: str, known: Iterable[str]) -> str:
    """Return the end of a message, naming the known word that is most like this one."""

    word = word[:_COMPARED]

    def likeness(other: str) -> tuple[float, float]:
        other = other[:_COMPARED]
        folded = SequenceMatcher(None, word.lower(), other.lower())
        return folded.ratio(), SequenceMatcher(None, word, other).ratio()

    best = max(sorted(known), key=likeness, default=None)
    if best is None:
        return ""
    return f"; did you mean {best!r}?" if likeness(best)[0] >= 0.6 else f"; the nearest known is {best!r}"
