"""In JUnit XML, a claim passes if its verdict is the expected one, and any correction is proved."""

import re
from collections.abc import Sequence
from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reportgen.claims.verdict import Checked
from reportgen.model.model import Model
from reportgen.output.terminal import claim_lines


def _legal(text: str) -> str:
    """XML has no way to write most control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\N{REPLACEMENT CHARACTER}", text)


def _distinct(names: Sequence[str]) -> list[str]:
    """A CI server shows only the first case of each name, so those that repeat one are numbered."""
    found: dict[str, None] = {}
    for name in names:
        numbered = (f"{name} ({index})" for index in count(2))
        unused = (each for each in numbered if each not in found and each not in names)
        found[next(unused) if name in found else name] = None
    return list(found)


def junit_xml(model: Model, checked: Sequence[Checked]) -> bytes:
    title, failures = _legal(model.name), sum(not each.as_expected for each in checked)
    totals = {"name": title, "tests": str(len(checked)), "failures": str(failures), "errors": "0"}
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, skipped="0")
    for each, name in zip(checked, _distinct([_legal(each.claim.ref) for each in checked]), strict=True):
        claim, verdict = each.claim, each.verdict
        case = SubElement(suite, "testcase", classname=title, name=name)
        if place := re.fullmatch(r"(.*):(\d+)", claim.place):
            case.attrib.update(file=_legal(place[1]), line=place[2])
        grounds = _legal("\n".join(claim_lines(each)))
        if each.as_expected:
            SubElement(case, "system-out").text = grounds
        else:
            surprise = f"{verdict.status}, expected {claim.expect}"
            message = "the correction is not proved" if verdict.status == claim.expect else surprise
            SubElement(case, "failure", message=message, type=verdict.status).text = grounds
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
