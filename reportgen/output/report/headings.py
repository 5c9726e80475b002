"""The claims are gathered under the headings of the original, which are read off their references."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.claims.verdict import Checked
from reportgen.output.report.trees import grouped

_NUMBERED = re.compile(r"\b[A-Z][a-z]+\.? (?:[A-Z]\.?)?\d+(?:\.\d+)*|\((?P<formula>\d+(?:\.\d+)*)[a-z]?\)")


@dataclass(frozen=True)
class ClaimHeading:
    """These `claims` belong to one result or section, or else to the formulas from `name` to `last`."""

    name: str
    claims: Sequence[Checked]
    is_formula: bool = False
    last: str | None = None


def heading_of(ref: str) -> str:
    """Return the first numbered thing that a reference names, or else its words before any comma.

    >>> [heading_of(ref) for ref in ("Proof of Lemma 2.3 (i), sign", "After (3.1b)", "Abstract, end")]
    ['Lemma 2.3', '(3.1b)', 'Abstract']
    """
    found = _NUMBERED.search(ref)
    return found[0] if found else ref.partition(",")[0]


def headings_of(checked: Sequence[Checked]) -> list[ClaimHeading]:
    """Formulas whose numbers differ only in the last place share a heading."""

    def key(each: Checked) -> str | tuple[int, ...]:
        number = _formula_number(each)
        return number[:-1] if number else heading_of(each.claim.ref)

    headings = []
    for name, claims in grouped(checked, key).items():
        if isinstance(name, str):
            headings.append(ClaimHeading(name, claims))
        else:
            ordered = [heading_of(each.claim.ref) for each in sorted(claims, key=_formula_number)]
            first, last = ordered[0], ordered[-1]
            headings.append(ClaimHeading(first, claims, True, None if last == first else last))
    return headings


def _formula_number(checked: Checked) -> tuple[int, ...]:
    found = _NUMBERED.search(checked.claim.ref)
    return tuple(map(int, found["formula"].split("."))) if found and found["formula"] else ()
