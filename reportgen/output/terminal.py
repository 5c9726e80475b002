"""Results are written as plain text for the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import wrap

from reportgen.algebra.irrational import approximate
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.instance import Classified, is_complete
from reportgen.analyses.equilibria.lines import aside, values_line
from reportgen.analyses.registry import ANALYSES
from reportgen.analyses.wording import counted, label
from reportgen.claims.coverage import Completeness, Coverage
from reportgen.claims.errata import errata_of
from reportgen.claims.verdict import Checked, Verdict
from reportgen.model.language.plain import plain
from reportgen.model.model import Caveat, Rank

_LONGEST_THEOREM = 300
_RANKS = {
    Rank.THEOREM: "breaking a theorem",
    None: "unranked",
    Rank.BOUNDARY: "in a boundary case",
    Rank.SLIP: "changing nothing",
    Rank.TRANSCRIPTION: "probably the transcription's",
}
_CAVEATS = {
    Caveat.INSTANCE: "checked in part",
    Caveat.PART: "checked in part",
    Caveat.GAP: "true with a gap in the proof",
}


def results_lines(known: Knowledge) -> Iterator[str]:
    """Yield the working of each analysis, then the headline theorems in full, and the rest by key."""
    for each in ANALYSES:
        if (result := known.of(each)) is not None and (working := list(each.lines(result))):
            yield from [*working, ""]
    stated = [each for each in known.theorems if each.headline and len(each.statement) <= _LONGEST_THEOREM]
    yield from ["Theorems"] if known.theorems else []
    yield from (f"  {each.key}: {each.statement}" for each in stated)
    if others := [each.key for each in known.theorems if each not in stated]:
        text = f"More in --json: {', '.join(others)}"
        yield from wrap(text, 100, initial_indent="  ", subsequent_indent="    ")


def _grounds(verdict: Verdict) -> Iterator[str]:
    if verdict.counterexample is not None:
        step = "" if verdict.step is None else f"step {verdict.step} "
        place = f" at {values_line(verdict.counterexample)}" if verdict.counterexample else ""
        yield f"{step}fails{place}"
    if verdict.reason:
        yield verdict.reason


def claim_lines(checked: Checked) -> Iterator[str]:
    claim, verdict, correction = checked.claim, checked.verdict, checked.correction
    surprise = "" if verdict.status == claim.expect else f"  <- expected {claim.expect}"
    yield f"{verdict.status:<10} {claim.ref}{surprise}"
    notes = list(_grounds(verdict))
    if checked.caveat:
        notes.append(f"{_CAVEATS[checked.caveat]}: {claim.note}")
    if checked.refuted and claim.follows_from:
        notes.append(f"follows from {claim.follows_from}")
    if correction:
        notes.append("; ".join([f"correction {correction.status}", *_grounds(correction)]))
    yield from (f"{'':<10}   {note}" for note in notes)


def verdict_lines(checked: Sequence[Checked], everything: bool) -> Iterator[str]:
    """Yield the lines of each claim, or only of the findings, and then the totals."""
    for each in checked:
        if everything or not each.as_expected:
            yield from claim_lines(each)
    errata = errata_of(checked)
    if any(each.rank or each.consequences for each in errata):
        ranks = Counter(_RANKS[each.rank] for each in errata)
        by_rank = ", ".join(f"{count} {rank}" for rank, count in ranks.items())
        yield f"{counted(len(errata), 'erratum', 'errata').capitalize()}: {by_rank}."
    counts = Counter(_CAVEATS[each.caveat] if each.caveat else each.verdict.status for each in checked)
    totals = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    findings = sum(not each.as_expected for each in checked)
    outcome = f"{findings} not as expected" if findings else "all as expected"
    claims = counted(len(checked), "claim").capitalize()
    yield f"{claims}: {totals}; {outcome}." if checked else "No claims to check."


def coverage_lines(coverage: Sequence[Coverage]) -> Iterator[str]:
    for each in coverage:
        if each.status == Completeness.INCOMPLETE:
            gap = plain(each.uncovered) if each.uncovered else values_line(each.witness or {})
            yield f"The cases of {each.theorem} leave out: {gap}"
        elif each.status != Completeness.COMPLETE:
            yield f"Whether the cases of {each.theorem} cover it is undecided: {each.reason}"


def _place(found: Classified) -> str:
    point = f"({', '.join(f'{approximate(each):.6g}' for each in found.point or ())})"
    return "(no single point)" if not found.point else f"{found.name} = {point}" if found.name else point


def classification_lines(equilibria: Sequence[Classified]) -> Iterator[str]:
    places = list(map(_place, equilibria))
    width = max((len(p) for p, each in zip(places, equilibria, strict=True) if not each.searched), default=0)
    for place, each in zip(places, equilibria, strict=True):
        coefficients = "".join(f"; {name} = {approximate(value):.6g}" for name, value in each.coefficients)
        mark = f" [{each.mark}]" if each.mark else ""
        if each.searched:
            yield f"Note: {each.detail}."
        else:
            yield f"{place:<{width}}  {label([each])}{aside(each.detail)}{coefficients}{mark}"
    if is_complete(equilibria) and any(each.certified for each in equilibria):
        yield "The list is proved complete. Certified points are isolated by interval arithmetic."
    if not equilibria:
        yield "There are no equilibria at these values."
