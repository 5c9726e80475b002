"""A proposed reduction is written as text for the terminal, and as JSON."""

from collections.abc import Iterator

from reportgen.algebra.irrational import approximate
from reportgen.analyses.documents import FORMAT, Document, text_table
from reportgen.analyses.scaling.results import Proposal, Symmetry, Translation
from reportgen.analyses.scaling.trees import fraction
from reportgen.analyses.wording import counted, listing
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name
from reportgen.model.model import Interval, System
from reportgen.model.tables.ranges import PARAMETER_RANGE, STATE_RANGE


def range_text(each: Interval) -> str:
    return each.text if each.ends else "real"


def unusual_ranges(system: System) -> dict[str, str]:
    """Return the ranges that a model file must state."""
    usual = dict.fromkeys(system.states, STATE_RANGE) | dict.fromkeys(system.parameters, PARAMETER_RANGE)
    return {name: range_text(each) for name, each in system.ranges.items() if each != usual.get(name)}


def _action(symmetry: Symmetry, factor: str) -> str:
    return "; ".join(
        f"{listing([plain(each) if each else 'time' for each in group])} {'times' if n > 0 else 'over'} "
        + (factor if abs(n) == 1 else f"{factor}^{abs(n)}")
        for n, group in symmetry.groups
    )


def reduction_lines(proposal: Proposal) -> Iterator[str]:
    scaling, system, proof = proposal.scaling, proposal.system, proposal.proof
    old_time, new_time, factor = scaling.letters
    if scaling.combinations:
        listed = ", ".join(map(plain, scaling.combinations))
        yield f"Absorbed, since their parameters occur in no other way: {listed}"
    if scaling.symmetries:
        yield f"Scaling symmetries, for any {factor} > 0"
        yield from (f"  {_action(each, factor)}" for each in scaling.symmetries)
    if not proposal.removed:
        cause = (
            "none of them moves a positive parameter" if scaling.symmetries else "it has no scaling symmetry"
        )
        stay = f"{cause}, and no combination of parameters can be absorbed"
        yield f"Nothing to remove: {stay if system.parameters else 'it has no parameters'}."
        return
    yield "Change" + (
        f", with {listing([*map(plain, scaling.scales)])} scaled to 1" if scaling.scales else ""
    )
    if (time := fraction([scaling.time, Name(old_time)], [])) != Name(old_time):
        yield f"  {new_time} = {plain(time)}"
    yield from (f"  {name} = {plain(each)}" for name, each in scaling.change.items() if each != Name(name))
    yield "Reduced system"
    yield from (f"  {state}' = {plain(each)}" for state, each in system.equations.items())
    for name, text in unusual_ranges(system).items():
        yield f"  with {name} {text if text == 'real' else f'in {text}'}"
    yield from (f"  with {plain(each)}" for each in system.assumptions)
    after = counted(len(system.parameters), "parameter").split()[0] if system.parameters else "none"
    yield f"From {counted(len(scaling.system.parameters), 'parameter')} to {after}."
    yield f"Equivalence: {proof.verdict}" + (f" ({proof.flaw})" if proof.flaw else "")


def _system(system: System) -> Document:
    return {
        "states": list(system.states),
        "parameters": list(system.parameters),
        "equations": text_table(system.equations),
        "ranges": {name: range_text(system.ranges[name]) for name in (*system.states, *system.parameters)},
        "assume": list(map(plain, system.assumptions)),
    }


def reduction_document(proposal: Proposal) -> Document:
    scaling = proposal.scaling
    return {
        "format": FORMAT,
        **_system(proposal.system),
        "original": _system(scaling.system),
        "removed": proposal.removed,
        "combinations": list(map(plain, scaling.combinations)),
        "symmetries": [
            {"time": each.time, "exponents": {plain(node): n for node, n in each.exponents}}
            for each in scaling.symmetries
        ],
        "scales": list(map(plain, scaling.scales)),
        "change": text_table(scaling.change),
        "time": plain(scaling.time),
        "verdict": proposal.proof.verdict,
        "reason": proposal.proof.flaw,
    }


def translation_lines(translation: Translation) -> Iterator[str]:
    old, new = ", ".join(translation.old_states), ", ".join(translation.new_states)
    values = ", ".join(f"{name} = {plain(node)}" for name, node in translation.values.items())
    yield f"This is the reduced system, in ({new}){f', at {values}' if values else ''}."
    points = [", ".join(f"{approximate(c):.6g}" for c in each) for each in translation.points if each]
    if points and old != new:
        yield f"In ({old}) the equilibria are {listing([f'({each})' for each in points])}."


def translation_document(translation: Translation, classification: Document) -> Document:
    pairs = zip(classification["equilibria"], translation.points, strict=True)
    entries = [each | {"original_point": point and list(map(approximate, point))} for each, point in pairs]
    return classification | {"equilibria": entries, "at": text_table(translation.values)}
