"""Refuted claims become errata: those with one cause are merged, and the gravest come first."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.claims.verdict import Checked
from reportgen.model.model import Rank

#: An erratum without a rank may matter, so it comes before those that are known to matter little.
_ORDER = (Rank.THEOREM, None, Rank.BOUNDARY, Rank.SLIP, Rank.TRANSCRIPTION)


@dataclass(frozen=True)
class ClaimErratum:
    """An erratum is one refuted claim, its `cause`, with the refuted claims that follow from it."""

    number: int
    rank: Rank | None
    cause: Checked
    consequences: tuple[Checked, ...]

    @property
    def members(self) -> tuple[Checked, ...]:
        return (self.cause, *self.consequences)

    @property
    def broken(self) -> list[Checked]:
        """These are the members that the file names as stated results of the text."""
        return [each for each in self.members if each.claim.rank == Rank.THEOREM]


def errata_of(checked: Sequence[Checked]) -> list[ClaimErratum]:
    """Return the errata by rank, and within a rank in the order of the file."""
    refuted = [each for each in checked if each.refuted]
    refs = {each.claim.ref for each in refuted}
    # A claim whose stated cause was not refuted is an erratum of its own.
    groups = [
        [cause, *(each for each in refuted if each.claim.follows_from == cause.claim.ref)]
        for cause in refuted
        if cause.claim.follows_from not in refs
    ]
    groups.sort(key=lambda group: _ORDER.index(_rank(group)))
    return [
        ClaimErratum(n, _rank(group), group[0], tuple(group[1:])) for n, group in enumerate(groups, start=1)
    ]


def erratum_with(checked: Checked, errata: Sequence[ClaimErratum]) -> ClaimErratum | None:
    return next((each for each in errata if any(member is checked for member in each.members)), None)


def _rank(group: Sequence[Checked]) -> Rank | None:
    """Take the gravest rank that the file states, or else the gravest that the verdicts show."""
    stated: list[Rank | None] = [each.claim.rank for each in group if each.claim.rank]
    return min(stated or [each.verdict.rank for each in group], key=_ORDER.index)
