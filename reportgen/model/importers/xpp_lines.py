"""An XPPAUT file is cut into statements, with its files included and its arrays expanded."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from reportgen.errors import InputError
from reportgen.model.decoding import MAX_FILE_BYTES, MAX_FILE_SIZE, decode, read_bounded

#: The bytes of a file, or None if there is none.
Reader = Callable[[Path], bytes | None]

_INCLUDE = re.compile(r"#include\s+(\S.*)", re.IGNORECASE)
_SPAN = re.compile(r"\[\s*(\d{1,6})\s*\.\.\s*(\d{1,6})\s*\]")
_INDEX = re.compile(r"\[\s*j\s*(?:([-+*])\s*(\d{1,6})\s*)?\]", re.IGNORECASE)
_LONGEST_ARRAY = 2000
_MOST_STATEMENTS = 100_000
_DEEPEST_INCLUSION = 50
_MOST_INCLUSIONS = 1000


@dataclass(frozen=True)
class Line:
    """`origin` is the file and the line, as in "model.ode:12"."""

    text: str
    origin: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.origin}: {cause}\n    {self.text[:200]}")


def read_if_present(path: Path) -> bytes | None:
    try:
        return read_bounded(path) if path.is_file() else None
    except (OSError, ValueError):
        return None


def included_files(path: Path) -> list[Path]:
    """List all that reading the file looks for, found or not."""
    asked: list[Path] = []

    def read(each: Path) -> bytes | None:
        asked.append(each)
        return read_if_present(each)

    with suppress(InputError):
        list(_Includer(read, []).lines(read_if_present(path) or b"", path, str(path)))
    return asked


def statements(data: bytes, path: Path, file: str, read: Reader, warnings: list[str]) -> list[Line]:
    found, length = list[Line](), 0
    for each in _with_arrays(_Includer(read, warnings).lines(data, path, file)):
        found.append(Line(re.sub(r"\[(\d+)\]", r"\1", each.text), each.origin))
        if len(found) > _MOST_STATEMENTS or (length := length + len(each.text)) > MAX_FILE_BYTES:
            limits = f"{_MOST_STATEMENTS:,} statements or {MAX_FILE_SIZE}"
            raise each.error(f"with its arrays written out, the file has more than {limits}")
    return found


def _joined(text: str, file: str, warnings: list[str]) -> Iterator[Line]:
    pending, first = "", 1
    for number, line in enumerate([*re.split(r"\r\n?|\n", text.rstrip("\x1a")), ""], start=1):
        if pending.lstrip().startswith("#") and "=" in line and not line.lstrip().startswith("#"):
            warnings.append(f"{file}:{number}: this line is a comment, as the comment above ends in \\")
        pending += line.rstrip().removesuffix("\\")
        if not line.rstrip().endswith("\\"):
            yield Line(pending.strip(), f"{file}:{first}")
            pending, first = "", number + 1


class _Includer:
    """A file counts towards the limits each time that it is included."""

    def __init__(self, read: Reader, warnings: list[str]) -> None:
        self._read, self._warnings = read, warnings
        self._inclusions = self._bytes = 0

    def lines(self, data: bytes, path: Path, file: str, above: tuple[str, ...] = ()) -> Iterator[Line]:
        above = (*above, os.path.realpath(path))
        self._bytes += len(data)
        for line in _joined(decode(data, file, self._warnings), file, self._warnings):
            if found := _INCLUDE.fullmatch(line.text):
                name = found[1].partition("#")[0].strip().strip("\"'<>")
                target = path.parent / name
                yield from self.lines(self._content(target, name, line, above), target, str(target), above)
                continue
            text = line.text.partition("#")[0].strip()
            if re.fullmatch(r"d(o|on|one)?|done\s+[^=(\s].*", text, re.IGNORECASE):
                return
            if len(above) > 1 and line.text.lower() == "#done":
                return
            if text and not text.startswith('"'):
                yield replace(line, text=text)

    def _content(self, target: Path, name: str, line: Line, above: tuple[str, ...]) -> bytes:
        if "\0" in name or (content := self._read(target)) is None:
            raise line.error(f"cannot read the included file {target}")
        if os.path.realpath(target) in above:
            raise line.error(f"{name} includes itself")
        if len(above) > _DEEPEST_INCLUSION:
            raise line.error(f"files include each other more than {_DEEPEST_INCLUSION} levels deep")
        self._inclusions += 1
        if self._inclusions > _MOST_INCLUSIONS:
            raise line.error(f"files are included more than {_MOST_INCLUSIONS:,} times")
        if self._bytes + len(content) > MAX_FILE_BYTES:
            raise line.error(f"with the files that it includes, the file is larger than {MAX_FILE_SIZE}")
        return content


def _with_arrays(lines: Iterable[Line]) -> Iterator[Line]:
    """A block from `%[1..3]` to `%` is repeated as a whole, which sets the order of its states."""
    remaining = iter(lines)
    for line in remaining:
        span = _SPAN.search(line.text)
        if not span:
            # Outside an array, XPPAUT takes a line that opens with % for a comment.
            if not line.text.startswith("%"):
                yield line
            continue
        block = [line]
        if line.text.startswith("%"):
            block = []
            for each in remaining:
                if each.text.startswith("%"):
                    break
                block.append(each)
            else:
                raise line.error("this array block is never closed: add a line with %")
        first, last = int(span[1]), int(span[2])
        if not 0 <= last - first < _LONGEST_ARRAY:
            raise line.error(f"an array runs upwards, and has at most {_LONGEST_ARRAY} entries")
        for index in range(first, last + 1):
            yield from (Line(_at_index(each.text, index), each.origin) for each in block)


def _at_index(text: str, index: int) -> str:
    def value(found: re.Match[str]) -> str:
        step = int(found[2] or 0)
        return str({"-": index - step, "*": index * step}.get(found[1], index + step))

    return _INDEX.sub(value, _SPAN.sub(str(index), text, count=1))
