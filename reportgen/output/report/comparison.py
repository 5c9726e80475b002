"""What the templates about the claims receive."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from reportgen.algebra.proofs.steps import Step
from reportgen.claims.errata import ClaimErratum, errata_of, erratum_with
from reportgen.claims.verdict import Checked
from reportgen.model.model import Caveat, Model
from reportgen.model.statuses import Status
from reportgen.output.report.contents import Contents
from reportgen.output.report.headings import heading_of, headings_of
from reportgen.output.report.quoting import ClaimGlossary, quotation, setting_of
from reportgen.output.report.trees import grouped


@dataclass(frozen=True)
class ClaimOutcome:
    """This `number` of claims have one verdict. The `caveat` of an instance is that of a part."""

    status: Status
    caveat: Caveat | None
    number: int

    @property
    def is_plainly_proved(self) -> bool:
        return self.status == Status.PROVED and not self.caveat


def comparison_context(contents: Contents) -> dict[str, Any]:
    model, checked = contents.as_written, contents.checked
    errata = errata_of(checked)
    with_caveat = [each for each in checked if each.caveat]
    cited = [each for each in checked if _is_cited(model, each)]
    remarked = [each for each in cited if each.claim.note and not (each.refuted or each.caveat)]
    return {
        "errata": errata,
        "errata_by_rank": grouped(errata, lambda each: each.rank),
        "errata_among": partial(_errata_among, errata),
        "broken_results": _broken_results(model, checked, errata),
        "outcomes_of": _outcomes,
        "caveats": grouped(with_caveat, lambda each: (each.caveat, each.claim.note, each.claim.system)),
        "open_claims": [c for c in checked if c.verdict.status in (Status.UNDECIDED, Status.VACUOUS)],
        "claim_headings": headings_of(cited),
        "claim_readings": grouped(remarked, lambda each: each.claim.note),
        "surprises": [each for each in cited if each.verdict.status != each.claim.expect],
        "uncited_claims": [each for each in checked if not _is_cited(model, each)],
        "certified_claims": _certified_claims(contents),
        "correcting_steps": partial(_correcting_steps, contents),
        "quotation": quotation,
        "setting_of": partial(setting_of, model),
        "claim_glossary": ClaimGlossary(model),
    }


def _is_cited(model: Model, checked: Checked) -> bool:
    """Say whether the reader can look the claim up in the source."""
    return bool(model.source) and not (checked.claim.own or re.fullmatch(r"claim \d+", checked.claim.ref))


def _outcomes(checked: Sequence[Checked]) -> list[ClaimOutcome]:
    found: Counter[tuple[Status, Caveat | None]] = Counter(
        (each.verdict.status, Caveat.PART if each.caveat == Caveat.INSTANCE else each.caveat)
        for each in checked
    )
    pairs = ((status, caveat) for status in Status for caveat in (None, Caveat.GAP, Caveat.PART))
    return [ClaimOutcome(*pair, found[pair]) for pair in pairs if found[pair]]


def _errata_among(errata: Sequence[ClaimErratum], checked: Sequence[Checked]) -> list[int]:
    return sorted({found.number for each in checked if (found := erratum_with(each, errata))})


def _broken_results(model: Model, checked: Sequence[Checked], errata: Sequence[ClaimErratum]) -> list[str]:
    """Name each result once, in the order of the file."""
    broken = [each for erratum in errata for each in erratum.broken if not (model.source and each.claim.own)]
    return list(dict.fromkeys(heading_of(each.claim.ref) for each in checked if each in broken))


def _certified_claims(contents: Contents) -> int:
    """Count the proved claims that have steps. One whose steps are all another's too is not counted."""
    places = {step.place for step, proof in contents.proofs.items() if proof is not None}
    refuted = {each.claim.ref for each in contents.checked if each.refuted}
    return len({each.claim.ref for each in contents.checked} & (places - refuted))


def _correcting_steps(contents: Contents, checked: Checked) -> list[Step]:
    """List the steps that certify a correction. They are placed by its ref, which must be its own."""
    ref = checked.claim.ref
    if sum(each.claim.ref == ref for each in contents.checked) > 1:
        return []
    return [step for step in contents.proofs if step.place == f"{ref}, corrected"]
