"""Whether two formulas mean the same, and the record of what differs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, OutOfReach, Symbol
from reportgen.algebra.formula import NON_ZERO, TRUE, Formula, has_sign
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find
from reportgen.algebra.smt import Answer
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import inline
from reportgen.model.place import Place
from reportgen.output.diff.side import Side

Values = Mapping[Symbol, Expr]
SAME = Answer()
#: Where a difference counts. It is worked out only if the texts differ.
Within = Callable[[], Formula]


@dataclass(frozen=True)
class Change:
    """None stands for something absent. The two differ `at` those parameter values."""

    where: str
    old: str | None
    new: str | None
    at: Values | None = None
    note: str | None = None


@dataclass(frozen=True)
class Doubt:
    where: str
    reason: str


def anywhere() -> Formula:
    return TRUE


@dataclass(frozen=True)
class Comparer:
    """Compares at the parameter values that both sides admit."""

    old: Side
    new: Side
    changes: list[Change] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    #: Whether the equations or the ranges differ.
    other_system: bool = False

    def using(self, old: Mapping[str, str], new: Mapping[str, str]) -> Comparer:
        """With these abbreviations, and the same records."""
        return replace(self, old=self.old.using(old), new=self.new.using(new))

    @cached_property
    def domain(self) -> Region:
        return Region().where(self.old.admissible & self.new.admissible)

    @cached_property
    def parameters(self) -> list[Symbol]:
        return list(
            map(Symbol, dict.fromkeys([*self.old.document.parameters, *self.new.document.parameters]))
        )

    @cached_property
    def _redefined(self) -> set[str]:
        old, new = self.old.thresholds, self.new.thresholds
        constants = {*self.old.document.constants} ^ {*self.new.document.constants}
        return {name for name in {*old, *new} if old.get(name) != new.get(name)} | constants

    def identical(self, old: str | None, new: str | None) -> bool:
        """The same text, in names that mean the same."""
        return old == new and self._redefined.isdisjoint(re.findall(r"\w+", old or ""))

    def apart(self, old: Value, new: Value, within: Within = anywhere) -> Answer:
        """A point at which the values differ; or the proof that there is none; or the reason for neither."""
        if not (gap := old.expr - new.expr):
            return SAME
        return find(self.domain.where(within() & old.defined & new.defined & has_sign(gap, NON_ZERO)))

    def unlike(self, old: Formula, new: Formula, within: Within = anywhere) -> Answer:
        """The same for conditions."""
        if old == new:
            return SAME
        return disagreement(self.domain.where(within()), old, new)

    def values(self, where: str, old: str | None, new: str | None, within: Within = anywhere) -> bool:
        """Record a change, and say whether there is one."""
        if self.identical(old, new):
            return False
        if old is None or new is None:
            return self.plain(where, old, new)
        return self.record(
            where,
            old,
            new,
            lambda: self.apart(self.old.value(old, where), self.new.value(new, where), within),
        )

    def conditions(self, where: str, old: str, new: str, within: Within = anywhere) -> Answer:
        """A point at which one holds and the other does not."""
        if self.identical(old, new):
            return SAME
        return self.unlike(self.old.condition(old, where), self.new.condition(new, where), within)

    def record(
        self, where: str, old: str | None, new: str | None, ask: Callable[[], Answer], located: bool = False
    ) -> bool:
        """Record the answer to a question about two formulas; if `located`, with the point that it finds."""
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
        """With the abbreviations written out that mean something else on the other side."""
        both = self._redefined & self.old.thresholds.keys() & self.new.thresholds.keys()
        if text is None or both.isdisjoint(re.findall(r"\w+", text)):
            return text
        place = Place(side.file)
        return plain(inline(place.parse(text), {name: place.parse(side.thresholds[name]) for name in both}))

    def plain(self, where: str, old: str | None, new: str | None) -> bool:
        if old != new:
            self.changes.append(Change(where, old, new))
        return old != new

    @cached_property
    def reach_counts(self) -> bool:
        """Whether it is a change that one side decides more than the other.

        It is not if the clock stopped one, or if they are one system in two notations.
        """
        old, new = self.old.document, self.new.document
        same_input = (old.states, old.equations, {*old.thresholds}) == (
            new.states,
            new.equations,
            {*new.thresholds},
        )
        return not (old.cut_short or new.cut_short) and (self.other_system or same_input)

    def reach(self, where: str, old: str | None, new: str | None) -> None:
        """Record that one side says more than the other."""
        if self.reach_counts:
            self.plain(where, old, new)
        elif old != new:
            cut_short = self.old.document.cut_short or self.new.document.cut_short
            cause = "the clock cut one derivation short" if cut_short else "one derivation decides more"
            self.doubts.append(Doubt(where, cause))


def union(conditions: Iterable[str]) -> str:
    distinct = sorted({*conditions})
    return (
        " or ".join(f"({each})" for each in distinct) if len(distinct) > 1 else "".join(distinct) or "false"
    )


def disagreement(region: Region, old: Formula, new: Formula) -> Answer:
    answers = []
    for one_only in (old & ~new, new & ~old):
        answers.append(answer := find(region.where(one_only), Depth.QUICK))
        if answer.point is not None:
            return answer
    return next((each for each in answers if each.reason), SAME)
