"""The bytes of an SBML file to libSBML's model of it, with the lines as they are in the file."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache
from typing import Any

import libsbml

from reportgen.errors import InputError
from reportgen.model.decoding import check_size, decode
from reportgen.model.importers.xml_limits import check_xml_limits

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
