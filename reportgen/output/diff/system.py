"""The models themselves are compared, and so is what is derived about each as a whole."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import zip_longest

from reportgen.algebra.formula import Formula, all_of
from reportgen.algebra.region import Region
from reportgen.algebra.smt import Answer
from reportgen.model.statuses import Status
from reportgen.output.diff.comparer import Change, Comparer, Within, anywhere, disagreement
from reportgen.output.diff.side import Side


def compare_system(comparer: Comparer) -> None:
    old, new = comparer.old.document, comparer.new.document
    for key in ("states", "parameters"):
        comparer.note_texts(key, *(", ".join(sorted(getattr(each, key))) for each in (old, new)))
    _compare_domain(comparer)
    shared = [state for state in old.states if state in new.states]
    for state in shared:
        if not comparer.identical(before := old.ranges[state], after := new.ranges[state]):
            ranges = comparer.old.within_range(state), comparer.new.within_range(state)
            comparer.note_answer(f"ranges.{state}", before, after, partial(comparer.ask_formulas, *ranges))

    def in_space() -> Formula:
        return all_of(side.within_range(state) for side in (comparer.old, comparer.new) for state in shared)

    if not _compare_tables(comparer, "equations", old.equations, new.equations, in_space):
        _compare_poles(comparer, in_space)


def _compare_tables(
    comparer: Comparer, key: str, old: Mapping[str, str], new: Mapping[str, str], within: Within = anywhere
) -> bool:
    changed = [
        comparer.note_values(f"{key}.{name}", old.get(name), new.get(name), within) for name in {**old, **new}
    ]
    return any(changed)


def _compare_domain(comparer: Comparer) -> None:
    """A bound may move between a range and an assumption, so the admissible set is compared as a whole."""
    old, new = comparer.old, comparer.new
    shared = [name for name in old.document.parameters if name in new.document.parameters]
    texts = [(f"ranges.{name}", old.document.ranges[name], new.document.ranges[name]) for name in shared]
    texts.append(("assume", " and ".join(old.document.assume), " and ".join(new.document.assume)))
    if all(before == after for _, before, after in texts):
        return
    own = [side.within_range(n) for side in (old, new) for n in side.document.parameters if n not in shared]
    region = Region().where(all_of(own))
    whole = disagreement(region, old.admissible, new.admissible)
    parts = [(old.within_range(name), new.within_range(name)) for name in shared]
    parts.append((old.assumed, new.assumed))
    for (where, before, after), formulas in zip(texts, parts, strict=True):
        if not whole.impossible and not disagreement(region, *formulas).impossible:
            comparer.note_answer(where, before or None, after or None, lambda: whole, located=True)


def _compare_poles(comparer: Comparer, in_space: Within) -> None:
    """Equal quotients may be undefined in different places, as x^2/x and x are."""

    def defined(side: Side) -> Formula:
        return all_of(
            side.value(text, f"equations.{s}").defined for s, text in side.document.equations.items()
        )

    def ask() -> Answer:
        return comparer.ask_formulas(defined(comparer.old), defined(comparer.new), in_space)

    if comparer.old.document.equations != comparer.new.document.equations:
        before, after = (getattr(side.document, "undefined", None) for side in (comparer.old, comparer.new))
        comparer.note_answer("undefined", before and str(before), after and str(after), ask)


def compare_whole(comparer: Comparer) -> None:
    """Compare the reductions, the global properties and the reproduction numbers."""
    old, new = comparer.old.document, comparer.new.document
    before, after = old.reduction, new.reduction
    verdicts = before.verdict if before else None, after.verdict if after else None
    doubtful = comparer.cut_short and before and after and Status.UNDECIDED in verdicts
    (comparer.note_reach if doubtful else comparer.note_texts)("reduction", *verdicts)
    if before and after:
        bare = comparer.using({}, {})
        _compare_tables(bare, "reduction.equations", before.equations, after.equations)
        for name in sorted({*before.change} & {*after.change}):
            bare.note_values(f"reduction.change.{name}", before.change[name], after.change[name])
        bare.note_values("reduction.time", before.time, after.time)
    for key in ("invariance", "boundedness"):
        statuses = [found and found.status for found in (getattr(old.bounds, key), getattr(new.bounds, key))]
        note = comparer.note_reach if {Status.UNDECIDED, None} & {*statuses} else comparer.note_texts
        note(key, *statuses)
    comparer.note_reach("complete", str(old.complete).lower(), str(new.complete).lower())
    if old.structure and new.structure:
        epidemics = old.structure.epidemic, new.structure.epidemic
        for pair in zip_longest(*(each.reproduction_numbers if each else [] for each in epidemics)):
            where = f"reproduction_number.{next(each.name for each in reversed(pair) if each)}"
            values = [each.value if each else None for each in pair]
            is_open = comparer.cut_short and None in values
            (comparer.note_reach if is_open else comparer.note_values)(where, values[0], values[1])


def changed_thresholds(comparer: Comparer) -> Iterator[Change]:
    """Yield the changed thresholds that other changes use or both sides name, unless only renamed."""
    old, new = comparer.old, comparer.new
    used = {name for c in comparer.changes for name in re.findall(r"\w+", f"{c.old} {c.new}")}

    def is_lost(name: str, side: Side, other: Side) -> bool:
        if name not in side.thresholds:
            return False
        value = side.value(name, f"thresholds.{name}").expr
        return all(value - other.value(each, f"thresholds.{each}").expr for each in other.thresholds)

    for name in {**old.thresholds, **new.thresholds}:
        before, after = old.thresholds.get(name), new.thresholds.get(name)
        concerned = before != after and (name in used or (before and after))
        if concerned and (is_lost(name, old, new) or is_lost(name, new, old)):
            yield Change(f"thresholds.{name}", before, after)
