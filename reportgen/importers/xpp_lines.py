"""The statements of an XPPAUT file: lines joined, files included, comments dropped and arrays expanded."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from reportgen.errors import InputError
from reportgen.model.decoding import decode

#: The bytes of a file, or None if there is none.
Reader = Callable[[Path], bytes | None]

_INCLUDE = re.compile(r"#include\s+(\S.*)", re.IGNORECASE)
_SPAN = re.compile(r"\[\s*(\d{1,6})\s*\.\.\s*(\d{1,6})\s*\]")
_INDEX = re.compile(r"\[\s*j\s*(?:([-+*])\s*(\d{1,6})\s*)?\]", re.IGNORECASE)
_LONGEST_ARRAY = 2000


@dataclass(frozen=True)
class Line:
    """`origin` is the file and the line, as in "model.ode:12"."""

    text: str
    origin: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.origin}: {cause}\n    {self.text[:200]}")


def read_if_present(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except (OSError, ValueError):
        return None


def included_files(path: Path) -> list[Path]:
    """All that reading the file looks for, found or not."""
    asked: list[Path] = []

    def read(each: Path) -> bytes | None:
        asked.append(each)
        return read_if_present(each)

    with suppress(InputError):
        list(_with_inclusions(read_if_present(path) or b"", path, str(path), read, [], ()))
    return asked


def statements(data: bytes, path: Path, file: str, read: Reader, warnings: list[str]) -> list[Line]:
    lines = _with_arrays(_with_inclusions(data, path, file, read, warnings, ()))
    return [replace(each, text=re.sub(r"\[(\d+)\]", r"\1", each.text)) for each in lines]


def _joined(text: str, file: str, warnings: list[str]) -> Iterator[Line]:
    pending, first = "", 1
    for number, line in enumerate([*re.split(r"\r\n?|\n", text.rstrip("\x1a")), ""], start=1):
        if pending.lstrip().startswith("#") and "=" in line and not line.lstrip().startswith("#"):
            warnings.append(f"{file}:{number}: this line is a comment, as the comment above ends in \\")
        pending += line.rstrip().removesuffix("\\")
        if not line.rstrip().endswith("\\"):
            yield Line(pending.strip(), f"{file}:{first}")
            pending, first = "", number + 1


def _with_inclusions(
    data: bytes, path: Path, file: str, read: Reader, warnings: list[str], above: tuple[str, ...]
) -> Iterator[Line]:
    above = (*above, os.path.realpath(path))
    for line in _joined(decode(data, file, warnings), file, warnings):
        if found := _INCLUDE.fullmatch(line.text):
            name = found[1].partition("#")[0].strip().strip("\"'<>")
            if (content := read(target := path.parent / name)) is None:
                raise line.error(f"cannot read the included file {target}")
            if os.path.realpath(target) in above:
                raise line.error(f"{name} includes itself")
            yield from _with_inclusions(content, target, str(target), read, warnings, above)
            continue
        text = line.text.partition("#")[0].strip()
        if re.fullmatch(r"d(o|on|one)?|done\s+[^=(\s].*", text, re.IGNORECASE):
            return
        if len(above) > 1 and line.text.lower() == "#done":
            return
        if text and not text.startswith('"'):
            yield replace(line, text=text)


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
            yield from (replace(each, text=_at_index(each.text, index)) for each in block)


def _at_index(text: str, index: int) -> str:
    def value(found: re.Match[str]) -> str:
        step = int(found[2] or 0)
        return str({"-": index - step, "*": index * step}.get(found[1], index + step))

    return _INDEX.sub(value, _SPAN.sub(str(index), text, count=1))
