"""The bytes of an SBML file become libSBML's model of it, with the lines as they are in the file."""

import re
from collections import Counter
from contextlib import suppress
from functools import cache
from typing import Any
from xml.parsers import expat

import libsbml

from reportgen.errors import InputError
from reportgen.model.decoding import MAX_FILE_BYTES, MAX_FILE_SIZE, check_size, decode
from reportgen.model.importers.imported import LARGEST_FORMULA

_DECLARATION = re.compile(r"\A\ufeff?(\s*)(?:<\?xml\s[^>]*>)?")
#: Faults that leave libSBML with less than the file says. Others, as in units, do not bear on the field.
_GRAVE_CATEGORIES = (libsbml.LIBSBML_CAT_XML, libsbml.LIBSBML_CAT_MATHML_CONSISTENCY)
_GRAVE_FAULTS = (
    libsbml.UnrecognizedElement,
    libsbml.NotSchemaConformant,
    libsbml.InvalidMathElement,
    libsbml.InvalidNamespaceOnSBML,
    libsbml.OneOfEachListOf,
)
_GRAVE_WORDS = re.compile("Only|OneMath|OneSub|Invalid(Reactants|Modifiers)|MustBe(Double|Boolean)")


def read_document(data: bytes, file: str, warnings: list[str]) -> Any:
    check_size(data, file)
    text = _DECLARATION.sub(_declaration, _text(data, file, warnings))
    if "\0" in text:
        raise InputError(f"{file}: this is not a text file")
    check_xml_limits(text, file)
    # libSBML would take the digits before the comma, and say nothing.
    if comma := re.search(r"<(?:\w+:)?cn\b[^<>]*>[^<]*,", text):
        line = text.count("\n", 0, comma.end()) + 1
        raise InputError(f"{file}:{line}: not valid SBML: write a decimal with a point, as in 0.5")
    document = libsbml.readSBMLFromString(text)
    faults = [document.getError(index) for index in range(document.getNumErrors())]
    for fault in (each for each in faults if each.isError() or each.isFatal()):
        if fault.getCategory() in _GRAVE_CATEGORIES or fault.getErrorId() in _grave_faults():
            detail = fault.getMessage().strip().splitlines()[-1].strip()
            cause = f"not valid SBML: {fault.getShortMessage()}. {detail[:300]}"
            raise InputError(f"{file}:{max(fault.getLine(), 1)}: {cause}")
    if document.getModel() is None:
        raise InputError(f"{file}: this is not an SBML file, or it holds no model")
    _refuse_packages(document, file)
    if document.getLevel() == 1 and not document.setLevelAndVersion(2, 4, False):
        raise InputError(f"{file}: this SBML Level 1 file cannot be read: convert it to Level 2 or 3")
    return document


@cache
def _grave_faults() -> set[int]:
    return {*_GRAVE_FAULTS, *(code for name, code in vars(libsbml).items() if _is_grave(name, code))}


def _is_grave(name: str, code: object) -> bool:
    return isinstance(code, int) and _GRAVE_WORDS.search(name) is not None and "Unit" not in name


def _declaration(found: re.Match[str]) -> str:
    return '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * found[0].count("\n")


def _text(data: bytes, file: str, warnings: list[str]) -> str:
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']((?i:iso|windows|latin|cp)[\w-]+)", data)
    if declared:
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[1].decode())
    return decode(data, file, warnings)


def _refuse_packages(document: Any, file: str) -> None:
    """A required package changes what the core of the file means."""
    spaces = document.getNamespaces()
    for index in range(spaces.getLength()):
        uri = spaces.getURI(index)
        package = re.search(r"/level3/version\d+/(\w+)/version", uri)
        if package and document.getPackageRequired(uri) and not _is_flat(document, package[1]):
            cause = f"the SBML package {package[1]!r} cannot be imported: export the model as core SBML"
            raise InputError(f"{file}:{document.getLine()}: {cause}")


def _is_flat(document: Any, package: str) -> bool:
    """Some programs declare the package for composition in a file that composes nothing."""
    plugin = document.getModel().getPlugin(package) if package == "comp" else None
    return plugin is not None and not plugin.getNumSubmodels()


MAX_ELEMENT_DEPTH = 1000
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&#;]+);")


def check_xml_limits(text: str, file: str) -> None:
    """Refuse what would crash libSBML, which recurses in C++. What is not XML passes, for it to describe."""
    with suppress(expat.ExpatError):
        _XmlScanner(text, file).parser.Parse(text, True)


class _XmlScanner:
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
