"""What the templates about the claims receive."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

from reportgen.claims.errata import ClaimErratum, errata_of, erratum_with
from reportgen.claims.verdict import Checked
from reportgen.model.model import Model
from reportgen.model.statuses import Status
from reportgen.output.report.contents import Contents
from reportgen.output.report.quoting import ClaimGlossary, quotation, setting_of
from reportgen.output.report.trees import grouped

#: A row of a table cannot break between pages, so it lists no more references than this.
_MOST_IN_A_ROW = 24


@dataclass(frozen=True)
class ClaimTally:
    """This counts the source's claims, or the report's `own`, by verdict, with or without a caveat."""

    own: bool
    total: int
    counts: tuple[tuple[Status, bool, int], ...]


@dataclass(frozen=True)
class VerdictRow:
    """A row has neighbouring claims with one outcome, or a single one that is `stated` in full."""

    claims: Sequence[Checked]
    erratum: ClaimErratum | None
    stated: bool


def comparison_context(contents: Contents) -> dict[str, Any]:
    model, checked = contents.known.model, contents.checked
    errata = errata_of(checked)
    with_caveat = [each for each in checked if each.caveat]
    return {
        "errata": errata,
        "errata_by_rank": grouped(errata, lambda each: each.rank),
        "broken_results": [each.claim.ref for erratum in errata for each in erratum.broken],
        "claim_tallies": _tallies(checked),
        "caveats": grouped(with_caveat, lambda each: (each.caveat, each.claim.note, each.claim.system)),
        "open_claims": [c for c in checked if c.verdict.status in (Status.UNDECIDED, Status.VACUOUS)],
        "verdict_rows": _rows(model, checked, errata),
        "quotation": quotation,
        "setting_of": partial(setting_of, model),
        "claim_glossary": ClaimGlossary(model),
    }


def _tallies(checked: Sequence[Checked]) -> list[ClaimTally]:
    tallies = []
    for own, claims in sorted(grouped(checked, lambda each: each.claim.own).items()):
        found = Counter((each.verdict.status, each.caveat is not None) for each in claims)
        counts = ((status, caveat, found[status, caveat]) for status in Status for caveat in (False, True))
        tallies.append(ClaimTally(own, len(claims), tuple(each for each in counts if each[2])))
    return tallies


def _rows(model: Model, checked: Sequence[Checked], errata: Sequence[ClaimErratum]) -> list[VerdictRow]:
    def outcome(each: Checked) -> object:
        erratum = erratum_with(each, errata)
        return each.verdict.status, each.claim.expect, each.caveat, erratum and erratum.number

    def is_stated(each: Checked) -> bool:
        """The reader can look a claim up if it is an erratum, or has a reference into the source."""
        cited = model.source and not each.claim.own and not re.fullmatch(r"claim \d+", each.claim.ref)
        return not (cited or each.refuted)

    rows = []
    for (stated, _), group in groupby(checked, lambda each: (is_stated(each), outcome(each))):
        run, size = list(group), 1 if stated else _MOST_IN_A_ROW
        erratum = erratum_with(run[0], errata)
        rows += [VerdictRow(run[start : start + size], erratum, stated) for start in range(0, len(run), size)]
    return rows
