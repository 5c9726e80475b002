"""A comparer asks whether two formulas mean the same, and keeps a list of those that do not."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.algebra.smt import Answer
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import inline
from reportgen.model.place import Place
from reportgen.output.diff.side import Side

Values = Mapping[Symbol, Expr]
SAME = Answer()
#: This gives the condition under which a difference counts. It is called only if the texts differ.
Within = Callable[[], Formula]


@dataclass(frozen=True)
class Change:
    """A part of the results differs, for instance `at` these parameter values. It is None where absent."""

    where: str
    old: str | None
    new: str | None
    at: Values | None = None
    note: str | None = None


@dataclass(frozen=True)
class Doubt:
    """A part of the results was shown neither to differ nor to be the same."""

    where: str
    reason: str


def anywhere() -> Formula:
    return TRUE


@dataclass(frozen=True)
class Comparer:
    """A comparer looks only at the parameter values that both sides admit.

    The `ask_` methods answer with a point at which the two differ, or that there is none, or with the reason
    why neither was found. The `note_` methods add to the `changes` and the `doubts`.
    """

    old: Side
    new: Side
    changes: list[Change] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    #: Whether the equations or the ranges differ.
    other_system: bool = False

    def using(self, old: Mapping[str, str], new: Mapping[str, str]) -> Comparer:
        """Return a comparer that reads these abbreviations, and notes changes in the same lists."""
        return replace(self, old=self.old.using(old), new=self.new.using(new))

    @cached_property
    def domain(self) -> Region:
        return Region().where(self.old.admissible & self.new.admissible)

    @cached_property
    def parameters(self) -> list[Symbol]:
        names = dict.fromkeys([*self.old.document.parameters, *self.new.document.parameters])
        return list(map(Symbol, names))

    @property
    def cut_short(self) -> bool:
        return self.old.document.cut_short or self.new.document.cut_short

    @cached_property
    def _redefined(self) -> set[str]:
        old, new = self.old.thresholds, self.new.thresholds
        constants = {*self.old.document.constants} ^ {*self.new.document.constants}
        return {name for name in {*old, *new} if old.get(name) != new.get(name)} | constants

    def identical(self, old: str | None, new: str | None) -> bool:
        """Say whether the texts are the same, and use only names that mean the same on both sides."""
        return old == new and self._redefined.isdisjoint(re.findall(r"\w+", old or ""))

    def ask_values(self, old: Value, new: Value, within: Within = anywhere) -> Answer:
        """Look for a point at which both values are defined, and differ."""
        if not (gap := old.expr - new.expr):
            return SAME
        return find(self.domain.where(within() & old.defined & new.defined & has_sign(gap, NON_ZERO)))

    def ask_formulas(self, old: Formula, new: Formula, within: Within = anywhere) -> Answer:
        """Look for a point at which one formula holds and the other does not."""
        if old == new:
            return SAME
        return disagreement(self.domain.where(within()), old, new)

    def note_values(self, where: str, old: str | None, new: str | None, within: Within = anywhere) -> bool:
        """Note a change if the expressions differ in value, and say whether they do."""
        if self.identical(old, new):
            return False
        if old is None or new is None:
            return self.note_texts(where, old, new)

        def ask() -> Answer:
            return self.ask_values(self.old.value(old, where), self.new.value(new, where), within)

        return self.note_answer(where, old, new, ask)

    def ask_conditions(self, where: str, old: str, new: str, within: Within = anywhere) -> Answer:
        """Read two conditions, and look for a point at which only one of them holds."""
        if self.identical(old, new):
            return SAME
        return self.ask_formulas(self.old.condition(old, where), self.new.condition(new, where), within)

    def note_conditions(self, where: str, old: str, new: str, within: Within = anywhere) -> bool:
        """Note a change, with a point that shows it, if the conditions differ. Say whether they do."""
        ask = partial(self.ask_conditions, where, old, new, within)
        return self.note_answer(where, old, new, ask, located=True)

    def note_answer(
        self, where: str, old: str | None, new: str | None, ask: Callable[[], Answer], located: bool = False
    ) -> bool:
        """Note a change if `ask` finds a point, and say whether it did. If `located`, keep the point."""
        try:
            answer = ask()
        except OutOfReach as limit:
            answer = Answer(reason=str(limit))
        if answer.reason:
            self.doubts.append(Doubt(where, f"the two are written differently, and {answer.reason}"))
        if answer.point is None:
            return False
        at = {each: answer.point.get(each, ONE) for each in self.parameters} if located else None
        if old == new:
            old, new = self._written_out(self.old, old), self._written_out(self.new, new)
        self.changes.append(Change(where, old, new, at))
        return True

    def _written_out(self, side: Side, text: str | None) -> str | None:
        """Write out the abbreviations that mean something else on the other side."""
        both = self._redefined & self.old.thresholds.keys() & self.new.thresholds.keys()
        if text is None or both.isdisjoint(re.findall(r"\w+", text)):
            return text
        place = Place(side.file)
        return plain(inline(place.parse(text), {name: place.parse(side.thresholds[name]) for name in both}))

    def note_texts(self, where: str, old: str | None, new: str | None) -> bool:
        """Note a change if the texts differ, without reading them, and say whether they do."""
        if old != new:
            self.changes.append(Change(where, old, new))
        return old != new

    @cached_property
    def reach_counts(self) -> bool:
        """Say whether it is a change that one side decides more than the other.

        It is not if the clock stopped one, or if they are one system in two notations.
        """
        documents = self.old.document, self.new.document
        old, new = ((each.states, each.equations, {*each.thresholds}) for each in documents)
        return not self.cut_short and (self.other_system or old == new)

    def note_reach(self, where: str, old: str | None, new: str | None) -> None:
        """Note that one side decides more than the other, as a change if that counts, or else a doubt."""
        if self.reach_counts:
            self.note_texts(where, old, new)
        elif old != new:
            cause = "the clock cut one derivation short" if self.cut_short else "one derivation decides more"
            self.doubts.append(Doubt(where, cause))


def union(conditions: Iterable[str]) -> str:
    parts = sorted({*conditions}) or ["false"]
    return " or ".join(f"({each})" for each in parts) if len(parts) > 1 else parts[0]


def disagreement(region: Region, old: Formula, new: Formula) -> Answer:
    answers = []
    for one_only in (old & ~new, new & ~old):
        answers.append(answer := find(region.where(one_only), Depth.QUICK))
        if answer.point is not None:
            return answer
    return next((each for each in answers if each.reason), SAME)
