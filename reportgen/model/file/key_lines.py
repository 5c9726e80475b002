"""This finds the line of every key and array entry of a TOML text, which tomllib does not keep."""

import re
import tomllib
from collections import deque

from reportgen.model.place import KeyPath

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|'''
    r"""#[^\n]*|[\[\]{},=\n]|[^\s\[\]{},=#"']+""",
    re.DOTALL,
)


def key_lines(text: str) -> dict[KeyPath, int]:
    """The text must be valid TOML."""
    return _KeyScanner(text).scan()


class _KeyScanner:
    def __init__(self, text: str) -> None:
        self._tokens: deque[tuple[str, int]] = deque()
        self._lines: dict[KeyPath, int] = {}
        self._last_entry: dict[KeyPath, int] = {}
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self._tokens.append((token, line))
            line += token.count("\n")

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self._tokens:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._pair(table)
        return self._lines

    def _take(self, *wanted: str) -> bool:
        found = self._tokens[0][0] in wanted
        if found:
            self._tokens.popleft()
        return found

    def _note(self, path: KeyPath) -> KeyPath:
        self._lines.setdefault(path, self._tokens[0][1])
        return path

    def _key(self, end: str) -> list[str]:
        written = ""
        while not self._take(end):
            written += self._tokens.popleft()[0]
        parts, nested = [], tomllib.loads(f"{written} = 0")
        while nested:
            ((part, nested),) = nested.items()
            parts.append(part)
        return parts

    def _header(self) -> KeyPath:
        is_array = self._take("[")
        path: KeyPath = ()
        for part in self._key("]"):
            if path in self._last_entry:
                path = (*path, self._last_entry[path])
            path = self._note((*path, part))
        if is_array:
            self._take("]")
            self._last_entry[path] = self._last_entry.get(path, -1) + 1
            path = self._note((*path, self._last_entry[path]))
        return path

    def _pair(self, path: KeyPath) -> None:
        for part in self._key("="):
            path = self._note((*path, part))
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        if self._take("["):
            index = 0
            while not self._take("]"):
                if not self._take(",", "\n"):
                    self._value(self._note((*path, index)))
                    index += 1
        elif self._take("{"):
            while not self._take("}"):
                if not self._take(",", "\n"):
                    self._pair(path)
        else:
            while self._tokens[0][0] not in (",", "]", "}", "\n"):
                self._tokens.popleft()
