"""A theorem may appear, go, or hold for other parameters. Those that share a key count as one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.smt import Answer
from reportgen.analyses.registry import ANALYSES
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import inline
from reportgen.model.place import Place
from reportgen.output.diff.comparer import Change, Comparer, union
from reportgen.output.diff.schema import DerivationRecord, StoredTheorem
from reportgen.output.diff.side import Side, is_statement

_Groups = dict[str, list[StoredTheorem]]


def compare_theorems(comparer: Comparer, renamed: Mapping[str, str]) -> None:
    """Record what changed, once the working is compared. `renamed` gives each equilibrium's new name."""
    old, new = comparer.old.document, comparer.new.document
    olds, news = (
        side.document.theorems if None not in (old.theorems, new.theorems) else [*_recovered(side)]
        for side in (comparer.old, comparer.new)
    )
    # Where the working differs, or is written in two ways, a theorem that rests on it would only repeat that.
    repeats = bool(comparer.changes or comparer.doubts) or not comparer.reach_counts
    skipped = {kind.name for each in ANALYSES for kind in each.kinds if kind.has_working and repeats}
    if not comparer.other_system:
        renamed = {**_paired_in_order(*map(_unlisted_points, (old, new))), **renamed}
    before, after = (
        _grouped([each for each in theorems or () if each.kind not in skipped], names)
        for theorems, names in ((olds, renamed), (news, {}))
    )
    for key in {**before, **after}:
        _compare(comparer, f"theorems.{key}", before.get(key, []), after.get(key, []))


def _recovered(side: Side) -> Iterator[StoredTheorem]:
    """Yield the theorems that a derivation without `theorems` has too, and that nothing else compares."""
    document = side.document

    def theorem(key: str, when: str) -> StoredTheorem:
        return StoredTheorem(key=key, kind=key.split(".")[-1], when=when, sharp=False)

    if (bounded := document.bounds.boundedness) and bounded.trapping:
        given = side.tree(bounded.trapping.given or "true", "bounds", statement=True)
        for name, meaning in reversed(document.bounds.definitions.items()):
            given = inline(given, {name: (Place(side.file) / "bounds").parse(meaning)})
        yield theorem("bounded", plain(given))
    if structure := document.structure:
        yield from [theorem("no_cycles", structure.no_cycles.when)] if structure.no_cycles else ()
        yield from (
            theorem(f"{each.equilibrium}.globally_stable", each.when) for each in structure.globally_stable
        )


def _unlisted_points(document: DerivationRecord) -> list[str]:
    """List the implicit groups, and the points in a level set or at infinity, as their keys name them."""
    points = (each.key.rpartition(".") for each in document.theorems or () if each.kind != "exists")
    listed = {each.name for each in document.equilibria}
    return [name for name, _, last in points if last == "exists" and name not in listed]


def _paired_in_order(old: list[str], new: list[str]) -> dict[str, str]:
    """One system has its points in one order, but their names depend on which others are taken."""
    return dict(zip(old, new, strict=True)) if len(old) == len(new) else {}


def _grouped(theorems: Sequence[StoredTheorem], renamed: Mapping[str, str]) -> _Groups:
    groups: _Groups = {}
    for each in theorems:
        subject, stop, rest = re.sub(r"\.\d+$", "", each.key).rpartition(".")
        groups.setdefault(renamed.get(subject, subject) + stop + rest, []).append(each)
    return groups


def _compare(comparer: Comparer, where: str, old: list[StoredTheorem], new: list[StoredTheorem]) -> None:
    """What the methods prove may depend on the notation, so a difference counts only where reach does."""
    found = replace(comparer, changes=[])
    before, after = union(each.when for each in old), union(each.when for each in new)
    if not (old and new):
        note = "the theorem is new" if new else "the theorem is gone"
        texts = f"if {before}" if old else None, f"if {after}" if new else None
        found.changes.append(Change(where, *texts, note=note))
    elif found.note_conditions(where, before, after):
        trend = Attempt().run(partial(_trend, found, where, before, after))
        found.changes[0] = replace(found.changes[0], note=trend)
    elif len(old) == len(new):
        for first, second in zip(old, new, strict=True):
            if "true" not in (first.when, second.when):  # A hypothesis that never fails is sharp anyway.
                found.note_texts(f"{where}.sharp", str(first.sharp).lower(), str(second.sharp).lower())
            for name in sorted(first.terms.keys() & second.terms.keys()):
                term = f"{where}.{name}", first.terms[name], second.terms[name]
                found.note_answer(*term, partial(_differ, found, *term))
    if comparer.reach_counts:
        comparer.changes.extend(found.changes)
    elif found.changes:
        comparer.note_reach(where, found.changes[0].old, found.changes[0].new)


def _differ(comparer: Comparer, where: str, old: str, new: str) -> Answer:
    if comparer.identical(old, new) or is_statement((Place(comparer.old.file) / where).parse(old)):
        return comparer.ask_conditions(where, old, new)
    return comparer.ask_values(comparer.old.value(old, where), comparer.new.value(new, where))


def _trend(comparer: Comparer, where: str, old: str, new: str) -> str | None:
    before, after = comparer.old.condition(old, where), comparer.new.condition(new, where)
    if implies(comparer.domain.where(after), before):
        return "the theorem is weaker"
    return "the theorem is stronger" if implies(comparer.domain.where(before), after) else None
