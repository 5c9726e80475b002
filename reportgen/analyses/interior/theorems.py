"""The theorems on the equilibria of each face: their number, their stability and their bifurcations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.supports import ABSENT, EXISTS, UNIQUE
from reportgen.analyses.equilibria.theorems import OF_BIFURCATION, STABLE, UNSTABLE
from reportgen.analyses.interior.on_face import Interior, OnFace
from reportgen.analyses.interior.results import (
    CountCase,
    Counted,
    Fold,
    Hopf,
    HurwitzQuantity,
    Linearised,
    RootTally,
    Standing,
)
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.wording import in_words, listing
from reportgen.model.language.syntax import Name, Node, names_in, number, related

_EXACTLY = {1: UNIQUE, 2: Kind("two", UNIQUE.topic), 3: Kind("three", UNIQUE.topic)}
FOLD, SADDLE_NODE, HOPF = Kind("fold", "a fold"), OF_BIFURCATION["saddle_node"], OF_BIFURCATION["hopf"]
KINDS = (EXISTS, ABSENT, *_EXACTLY.values(), STABLE, UNSTABLE, FOLD, SADDLE_NODE, HOPF)
_PLAIN = 24
_STABILITY = {STABLE: "is asymptotically stable", UNSTABLE: "is unstable"}


def interior_theorems(result: Interior) -> Iterator[Theorem]:
    for each in _of_faces(result):
        yield (
            replace(each, when=conjunction([result.assumed, each.when]), converse=False)
            if result.assumed
            else each
        )


def _of_faces(result: Interior) -> Iterator[Theorem]:
    for index, face in enumerate(result.faces, start=1):
        stating = _Stating(face, index)
        yield from stating.of_count(face.count) if face.count else ()
        yield from stating.of_stability(face.linearised) if face.linearised and not face.has_decided else ()
        yield from stating.of_fold(face.fold) if face.fold else ()
        yield from [stating.of_hopf(face.hopf)] if face.hopf else ()


def _compared(quantities: Sequence[HurwitzQuantity], relation: str) -> list[Node]:
    return [related(each.value, relation, number(0)) for each in quantities]


def _is_exactly(n: int, case: CountCase, tally: RootTally) -> bool:
    return tally.least == n == tally.most


@dataclass(frozen=True)
class _Stating:
    face: OnFace
    index: int

    def theorem(self, kind: Kind, when: Node, subject: str, says: str, part: str) -> Theorem:
        """The report proves it in this `part` of the face's section."""
        support, names = self.face.support, self.face.names
        where = (
            "in the interior"
            if len(support) == len(self.face.point)
            else f"with just {listing(support)} positive"
        )
        rest = f" {where} {says}".rstrip()
        said = (f"{subject} ", Name(names[0]), rest) if len(names) == 1 else (subject + rest,)
        key = ".".join(["face", *sorted(support), kind.name])
        method = {"count": "descartes", "fold": "descartes", "hopf": "liu"}.get(part, "hurwitz")
        label = "interior" if kind.cites_chapter else f"{part}-{self.index}"
        return Theorem(key, kind, when, said, method, label, support=support, headline=False)

    def _is_plain(self, when: Node) -> bool:
        """A summary states a condition that is short and needs no coefficient of the polynomial."""
        reduction, count = self.face.reduction, self.face.count
        own = [
            *(reduction.coefficients if reduction else ()),
            *filter(None, [count.discriminant if count else None]),
        ]
        return length(when) <= _PLAIN and {*names_in(*own)}.isdisjoint(names_in(when))

    def of_count(self, count: Counted) -> Iterator[Theorem]:
        tallies = [each for case in count.cases for each in case.tallies]
        known, some = count.knows_existence, count.where(lambda _, each: each.least > 0)
        rows = [(EXISTS, "is at least one equilibrium", some, known)]
        for n, kind in _EXACTLY.items():
            exact = count.exhaustive and not any(t.least <= n <= t.most != t.least for t in tallies)
            words = "is exactly one equilibrium" if n == 1 else f"are exactly {in_words(n)} equilibria"
            rows.append((kind, words, count.where(partial(_is_exactly, n)), exact))
        rows.append((ABSENT, "is no equilibrium", count.where(partial(_is_exactly, 0)), known))
        said = False
        for kind, words, conditions, converse in (*rows[1:], rows[0]):
            theorem = self.theorem(kind, disjunction(conditions), f"there {words}", "", "count")
            is_wanted = bool(conditions) and kind in (UNIQUE, EXISTS) and not said
            if conditions:
                yield replace(theorem, converse=converse, headline=is_wanted and self._is_plain(theorem.when))
            if is_wanted and not self._is_plain(theorem.when) and self._is_plain(conditions[0]):
                yield replace(theorem, when=conditions[0], headline=True)
            said |= is_wanted and self._is_plain(conditions[0])
        for each in self.face.sufficient:
            if each.alone and some:
                when = conjunction([disjunction(some), each.condition])
                yield self.theorem(UNIQUE, when, "there is exactly one equilibrium", "", "sufficient")

    def of_stability(self, linear: Linearised) -> Iterator[Theorem]:
        """The conditions in the parameters come first, and then those in the coordinates."""
        face = self.face

        def theorem(kind: Kind, when: Node, part: str = "classified") -> Theorem:
            found = self.theorem(kind, when, "an equilibrium", _STABILITY[kind], part)
            return replace(found, method="lyapunov") if linear.energies else found

        for when, part in face.stable_if:
            yield replace(
                theorem(STABLE, when, part), converse=face.is_always_stable, headline=self._is_plain(when)
            )
        # The summary can state the first case, if not the whole condition.
        if face.stable_if and not linear.open and not self._is_plain(face.stable_if[0][0]) and face.count:
            first = face.count.crossing(linear.slope)[0]
            yield from [replace(theorem(STABLE, first), headline=True)] if self._is_plain(first) else ()
        yield from (theorem(UNSTABLE, when) for when in face.unstable_if)
        doubtful, at_rest = linear.having(Standing.BY_SLOPE, Standing.CHANGES, Standing.UNDECIDED), {}
        if linear.having(Standing.NEVER):
            at_rest[UNSTABLE] = [face.at_rest]
        else:
            at_rest |= {} if linear.large else {STABLE: [face.at_rest, *_compared(doubtful, ">")]}
            at_rest |= {UNSTABLE: [face.at_rest, disjunction(_compared(doubtful, "<"))]} if doubtful else {}
        for kind, parts in at_rest.items():
            found = theorem(kind, conjunction(parts))
            yield replace(found, key=f"{found.key}_in_coordinates")

    def of_fold(self, fold: Fold) -> Iterator[Theorem]:
        yield self.theorem(FOLD, fold.when, "two equilibria", "meet in a fold", "fold")
        if fold.is_saddle_node:
            yield self.theorem(
                SADDLE_NODE, fold.when, "two equilibria", "meet in a saddle-node bifurcation", "fold"
            )

    def of_hopf(self, hopf: Hopf) -> Theorem:
        face, direction = self.face, hopf.direction.criticality if hopf.direction else None
        says = " ".join(filter(None, ["undergoes a", direction, "Hopf bifurcation"]))
        signs = *_compared([hopf.quantity], "=="), *_compared(hopf.others, ">")
        when = face.hopf_condition or conjunction(
            [face.at_rest, *signs, *([] if hopf.crossing else [hopf.moves])]
        )
        return replace(self.theorem(HOPF, when, "an equilibrium", says, "hopf"), headline=True)
