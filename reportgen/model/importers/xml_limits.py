"""What is refused before libSBML sees it. That library recurses in C++, so a deep document would crash it."""

import re
from collections import Counter
from contextlib import suppress
from xml.parsers import expat

from reportgen.errors import InputError
from reportgen.model.decoding import MAX_FILE_BYTES, MAX_FILE_SIZE
from reportgen.model.importers.expansion import LARGEST_FORMULA

MAX_ELEMENT_DEPTH = 1000
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&#;]+);")


def check_xml_limits(text: str, file: str) -> None:
    """A text that is not XML passes, for libSBML to describe."""
    with suppress(expat.ExpatError):
        _Scanner(text, file).parser.Parse(text, True)


class _Scanner:
    def __init__(self, text: str, file: str) -> None:
        self._file, self._length, self._references = file, len(text), Counter(_REFERENCE.findall(text))
        self._depth = self._elements = 0
        #: The number of elements before the formula that is open.
        self._before_math: int | None = None
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._entity

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._file}:{self.parser.CurrentLineNumber}: {cause}")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._elements += 1
        if self._depth > MAX_ELEMENT_DEPTH:
            raise self._error(f"elements are nested more than {MAX_ELEMENT_DEPTH:,} levels deep")
        if self._before_math is None and name.rpartition(":")[2] == "math":
            self._before_math = self._elements
        if self._before_math is not None and self._elements - self._before_math > LARGEST_FORMULA:
            raise self._error(f"this formula has more than {LARGEST_FORMULA:,} elements")
        if len(attributes.get("formula", "")) > LARGEST_FORMULA:
            raise self._error(f"this formula has more than {LARGEST_FORMULA:,} characters")

    def _end(self, name: str) -> None:
        self._depth -= 1
        if name.rpartition(":")[2] == "math":
            self._before_math = None

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if is_parameter or value is None or _REFERENCE.search(value):
            raise self._error(
                f"the entity {name} must stand for plain text, not for a file or other entities"
            )
        self._length += len(value) * self._references[name]
        if self._length > MAX_FILE_BYTES:
            raise self._error(f"with its entities written out, the file is larger than {MAX_FILE_SIZE}")
