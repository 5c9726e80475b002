"""Verdicts are compared. Another counterexample, or another reference for a claim, is no change."""

import re

from reportgen.algebra.limits.stops import RAN_OUT_OF_TIME
from reportgen.output.diff.comparer import Change, Comparer, Doubt
from reportgen.output.diff.matching import paired
from reportgen.output.diff.schema import ClaimRecord, VerdictRecord, VerdictsRecord


def compare_verdicts(comparer: Comparer, old: VerdictsRecord, new: VerdictsRecord) -> None:
    pairs, lost, gained = paired(
        old.claims,
        new.claims,
        lambda a, b: (a.ref, a.statement) == (b.ref, b.statement) and _outcome(a) == _outcome(b),
        lambda a, b: a.statement == b.statement and a.ref == b.ref,
        lambda a, b: a.statement is not None and a.statement == b.statement,
        lambda a, b: _reference(a) == _reference(b) and _outcome(a) == _outcome(b),
        lambda a, b: _reference(a) == _reference(b),
    )
    for before, after in pairs:
        timed_out = (_timed_out(each) for claim in (before, after) for each in (claim, claim.correction))
        _compare(comparer, f"claims[{after.ref}]", _outcome(before), _outcome(after), any(timed_out), after)
        # A document that was stored without caveats says nothing of them.
        if before.verdict == after.verdict and "caveat" in before.model_fields_set & after.model_fields_set:
            where = f"claims[{after.ref}].caveat"
            _compare(comparer, where, before.caveat or "none", after.caveat or "none", cut_short=False)
    for each in lost:
        comparer.note_texts(f"claims[{each.ref}]", _outcome(each), None)
    for each in gained:
        comparer.note_texts(f"claims[{each.ref}]", None, _outcome(each))
    theorems = {each.theorem: each for each in old.theorems}
    for theorem in new.theorems:
        if earlier := theorems.get(theorem.theorem):
            cut_short = RAN_OUT_OF_TIME in f"{earlier.reason} {theorem.reason}"
            _compare(comparer, f"coverage[{theorem.theorem}]", earlier.coverage, theorem.coverage, cut_short)


def _compare(
    comparer: Comparer, where: str, old: str, new: str, cut_short: bool, claim: ClaimRecord | None = None
) -> None:
    if old != new and cut_short:
        comparer.doubts.append(Doubt(where, "the clock cut one verdict short"))
    elif old != new:
        values = ", ".join(f"{name} = {v}" for name, v in ((claim and claim.counterexample) or {}).items())
        comparer.changes.append(Change(where, old, new, note=f"counterexample: {values}" if values else None))


def _reference(claim: ClaimRecord) -> str | None:
    """Return None for a claim that is known only by its number, since that may have changed."""
    return None if re.fullmatch(r"claim \d+", claim.ref) else claim.ref


def _timed_out(verdict: VerdictRecord | None) -> bool:
    return bool(verdict and verdict.reason and RAN_OUT_OF_TIME in verdict.reason)


def _outcome(claim: ClaimRecord) -> str:
    step = "" if claim.step is None else f" at step {claim.step}"
    return claim.verdict + step + (f", correction {claim.correction.verdict}" if claim.correction else "")
