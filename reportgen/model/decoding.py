"""A file of bounded size is read as text, in whichever encoding an editor saved it."""

import codecs
from contextlib import suppress
from pathlib import Path

from reportgen.errors import InputError

MAX_FILE_BYTES = 20_000_000
MAX_FILE_SIZE = f"{MAX_FILE_BYTES // 10**6} MB"
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bounded(path: Path) -> bytes:
    """Read the whole file, or enough of it for `check_size` to refuse: it may have no end."""
    with path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def check_size(data: bytes, file: str) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{file}: the file is larger than {MAX_FILE_SIZE}")


def decode(data: bytes, file: str, warnings: list[str] | None = None) -> str:
    """A code page can only be guessed, so one is tried only if there are `warnings` to add to."""
    check_size(data, file)
    encoding = _encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"{file}:{line}: byte 0x{data[error.start]:02x} is not {encoding.upper()} text"
    if warnings is not None and encoding == "utf-8" and not _is_mostly_utf_8(data):
        with suppress(UnicodeDecodeError):
            text = data.decode("cp1252")
            warnings.append(f"{cause}, so the file is read as Windows-1252; save it as UTF-8 to be sure")
            return text
    raise InputError(f"{cause}: save the file as UTF-8")


def _is_mostly_utf_8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return sum(not each.isascii() for each in text) >= 2 * text.count("\N{REPLACEMENT CHARACTER}")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Each format opens with an ASCII character, which unmarked UTF-16 pads with a zero byte.
    if 0 in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
