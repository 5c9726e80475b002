"""The order of a parameter's thresholds, and the types that a pair of eigenvalues passes through.

The thresholds are the ends of the parameter's interval, the zero of the trace, and the roots of a monic
polynomial q of degree one or two. No square root is needed to order them: a number lies between the roots of
a quadratic if q is negative there, and otherwise on the same side of them as of their midpoint.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations, pairwise, product

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find, signs_in
from reportgen.algebra.signs.sets import Signs


class Mark(Enum):
    """A mark is a threshold. `TURN` is the zero of the trace."""

    LOW = auto()
    FIRST_ROOT = auto()
    TURN = auto()
    SECOND_ROOT = auto()
    HIGH = auto()


class Topic(Enum):
    """Each topic is a quantity whose sign may be asked, the last three at a mark."""

    #: What is under the square root in the roots of q.
    RADICAND = auto()
    #: The trace, or its quotient by the distance of the parameter from `TURN` if there is that mark.
    TRACE = auto()
    #: `TURN` less the mark.
    GAP = auto()
    #: The value of q.
    VALUE = auto()
    #: The mark less the midpoint of the roots.
    SIDE = auto()


Question = tuple[Topic, Mark | None]
Answers = dict[Question, Signs]
#: The direction in which the interval lies from each of its ends.
INWARDS = {Mark.LOW: 1, Mark.HIGH: -1}


class _Unanswered(Exception):
    """The order depends on the question that is the argument."""


@dataclass(frozen=True)
class Stretch:
    """The type is the same from `start` to `end`. Each comes with whether it is included."""

    start: tuple[Mark, bool]
    end: tuple[Mark, bool]
    real: bool
    stable: bool


Stretches = tuple[Stretch, ...]
Arrangement = tuple[Answers, Stretches]


@dataclass(frozen=True)
class Layout:
    """The discriminant has `sign` times the sign of q. Each finite end has whether it is `closed`."""

    degree: int
    sign: int
    turns: bool
    closed: Mapping[Mark, bool]

    def stretches(self, answers: Mapping[Question, int]) -> Stretches:
        """List the types in the order of the parameter.

        The roots of q have the ranks 1 and 3, and the numbers around them have the ranks 0, 2 and 4.
        """

        def ask(topic: Topic, mark: Mark | None = None) -> int:
            if (topic, mark) not in answers:
                raise _Unanswered((topic, mark))
            return answers[topic, mark]

        def rank(mark: Mark) -> int:
            if self.degree == 1:
                return 1 + ask(Topic.VALUE, mark)
            value = ask(Topic.VALUE, mark)
            return 2 if value < 0 else 2 + (1 + value) * (1 if ask(Topic.SIDE, mark) > 0 else -1)

        def is_real(place: int) -> bool:
            return (self.sign > 0) == ((roots - place // 2) % 2 == 0)

        radicand = ask(Topic.RADICAND) if self.degree == 2 else 1
        if radicand == 0 and self.sign < 0:
            raise OutOfReach("a single node lies among foci")
        roots = self.degree if radicand > 0 else 0
        gaps = {end: ask(Topic.GAP, end) * INWARDS[end] for end in self.closed if self.turns}
        closed = {end: self.closed.get(end, False) and gaps.get(end) != 0 for end in INWARDS}
        places = {Mark.LOW: 0, Mark.HIGH: 2 * roots}
        for end in self.closed if roots else ():
            places[end] = rank(end)
            if places[end] % 2:  # A root at an end counts only if it is a node, and its neighbours are not.
                alone = closed[end] and not is_real(places[end] + INWARDS[end])
                places[end] += -INWARDS[end] if alone else INWARDS[end]
        ranks = {Mark.FIRST_ROOT: 1, Mark.SECOND_ROOT: 3}
        cuts = {mark: at for mark, at in ranks.items() if places[Mark.LOW] < at < places[Mark.HIGH]}
        if self.turns and all(each > 0 for each in gaps.values()):
            cuts[Mark.TURN] = rank(Mark.TURN) if roots else 0
            if cuts[Mark.TURN] % 2:
                raise OutOfReach("the trace vanishes at a root of the discriminant")
        below_the_turn = self.turns and gaps.get(Mark.LOW, 1) > 0
        place, stable, found = places[Mark.LOW], (ask(Topic.TRACE) < 0) != below_the_turn, []
        for pair in pairwise([Mark.LOW, *sorted(cuts, key=cuts.__getitem__), Mark.HIGH]):
            start, stop = ((mark, closed.get(mark, mark in ranks and is_real(place))) for mark in pair)
            found.append(Stretch(start, stop, is_real(place), stable))
            place, stable = (place, not stable) if pair[1] == Mark.TURN else (place + 2, stable)
        return tuple(found)


@dataclass(frozen=True)
class Division:
    """This divides a region of the parameters by the signs of the `values` that the layout asks about."""

    layout: Layout
    values: Mapping[Question, Expr]
    region: Region

    def where(self, answers: Answers) -> Region:
        return self.region.where(all_of(has_sign(self.values[key], each) for key, each in answers.items()))

    @lazy
    def finest(self) -> list[Arrangement]:
        """Each of these cases has one sign for each value that matters, and is known to have a point."""
        return list(self._split(self.region, {}))

    @lazy
    def cases(self) -> list[Arrangement]:
        """Here the cases that give the same types are joined, if one list of signs can describe them."""
        found = self.finest
        while True:
            for pair in combinations(found, 2):
                if joined := self._joined(*pair):
                    found = [e for e in found if e not in pair and not is_within(e[0], joined[0])] + [joined]
                    break
            else:
                return found

    def _split(self, region: Region, answers: Mapping[Question, int]) -> Iterator[Arrangement]:
        try:
            stretches = self.layout.stretches(answers)
        except _Unanswered as gap:
            question = gap.args[0]
        else:
            yield {question: frozenset({sign}) for question, sign in answers.items()}, stretches
            return
        for sign in sorted(region.evident(self.values[question])):
            part = region.where(has_sign(self.values[question], frozenset({sign})))
            if (answer := find(part)).point is not None:
                yield from self._split(part, {**answers, question: sign})
            elif not answer.impossible:
                raise OutOfReach("it is not known whether a case occurs")

    def _joined(self, first: Arrangement, second: Arrangement) -> Arrangement | None:
        """Make one case of two, if every choice among their signs gives the same types."""

        def signs(answers: Answers, key: Question) -> Signs:
            return answers.get(key) or signs_in(self.where(answers), self.values[key])

        if first[1] != second[1]:
            return None
        wide = {key: signs(first[0], key) | signs(second[0], key) for key in first[0] | second[0]}
        choices = (dict(zip(wide, each, strict=True)) for each in product(*wide.values()))
        with suppress(_Unanswered, OutOfReach):
            if all(self.layout.stretches(each) == first[1] for each in choices):
                return wide, first[1]
        return None


def is_within(narrow: Answers, wide: Answers) -> bool:
    return all(key in narrow and narrow[key] <= signs for key, signs in wide.items())
