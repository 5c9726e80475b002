"""The theorems on the equilibria of each face: their number, their stability and their bifurcations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.analyses.equilibria.supports import ABSENT, EXISTS, UNIQUE
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE
from reportgen.analyses.interior.results import Counted, HurwitzQuantity, Interior, OnFace, Standing
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.wording import in_words, listing
from reportgen.model.language.syntax import Name, Node, number, related
from reportgen.model.model import Prose

_HOW_MANY = {1: UNIQUE, 2: Kind("two", UNIQUE.topic), 3: Kind("three", UNIQUE.topic)}
FOLD, SADDLE_NODE = Kind("fold", "a fold"), Kind("saddle_node", "a saddle-node bifurcation")
HOPF = Kind("hopf", "a Hopf bifurcation")
KINDS = (EXISTS, ABSENT, *_HOW_MANY.values(), STABLE, UNSTABLE, FOLD, SADDLE_NODE, HOPF)


def interior_theorems(result: Interior) -> Iterator[Theorem]:
    for index, each in enumerate(result.faces, start=1):
        yield from _Stating(each, index).theorems()


def _positive(quantities: Sequence[HurwitzQuantity]) -> list[Node]:
    return [related(each.value, ">", number(0)) for each in quantities]


@dataclass(frozen=True)
class _Stating:
    face: OnFace
    index: int

    def theorems(self) -> Iterator[Theorem]:
        face = self.face
        if face.count:
            yield from self._of_count(face.count)
        if face.linearised and not face.has_decided:
            yield from self._of_stability()
        if fold := face.fold:
            yield self._theorem(FOLD, fold.when, "meet in a fold", "descartes", "fold", plural=True)
            if fold.is_saddle_node:
                says = "meet in a saddle-node bifurcation"
                yield self._theorem(SADDLE_NODE, fold.when, says, "hurwitz", "fold", plural=True)
        if face.hopf:
            yield from self._of_hopf()

    def _named(
        self, key: str, kind: Kind, when: Node, says: Prose, method: str, part: str, **more: bool
    ) -> Theorem:
        whole = ".".join(["face", *sorted(self.face.support), key])
        return Theorem(
            whole, kind, when, says, method, f"{part}-{self.index}", support=self.face.support, **more
        )  # type: ignore[arg-type]

    def _theorem(
        self,
        kind: Kind,
        when: Node,
        says: str,
        method: str,
        part: str,
        key: str = "",
        plural: bool = False,
        **more: bool,
    ) -> Theorem:
        said = self._about("two equilibria" if plural else "an equilibrium", says)
        return self._named(key or kind.name, kind, when, said, method, part, **{"headline": False, **more})

    def _about(self, subject: str, says: str = "") -> Prose:
        support, names = self.face.support, self.face.names
        where = (
            "in the interior"
            if len(support) == len(self.face.point)
            else f"with just {listing(support)} positive"
        )
        rest = f"{where} {says}".strip()
        return (f"{subject} ", Name(names[0]), f" {rest}") if len(names) == 1 else (f"{subject} {rest}",)

    def _of_count(self, count: Counted) -> Iterator[Theorem]:
        tallies = [each for case in count.cases for each in case.tallies]
        known = count.exhaustive and all(each.least or not each.most for each in tallies)
        rows = [(EXISTS, "is at least one equilibrium", count.where(lambda _, t: t.least > 0), known)]
        for n, kind in _HOW_MANY.items():
            exact = count.exhaustive and not any(t.least <= n <= t.most != t.least for t in tallies)
            words = "is exactly one equilibrium" if n == 1 else f"are exactly {in_words(n)} equilibria"
            rows.append((kind, words, count.where(lambda _, t, n=n: t.least == n == t.most), exact))  # type: ignore[misc]
        rows.append((ABSENT, "is no equilibrium", count.where(lambda _, t: not t.most), known))
        for kind, words, conditions, converse in rows:
            if conditions:
                says = self._about(f"there {words}")
                yield self._named(
                    kind.name,
                    kind,
                    disjunction(conditions),
                    says,
                    "descartes",
                    "count",
                    converse=converse,
                    headline=kind not in (EXISTS, ABSENT),
                )
        for each in self.face.sufficient:
            if each.alone and self.face.linearised and (some := count.where(lambda _, t: t.least > 0)):
                says, when = (
                    self._about("there is exactly one equilibrium"),
                    conjunction([disjunction(some), each.condition]),
                )
                yield self._named(
                    "unique_by_signs", UNIQUE, when, says, "hurwitz", "sufficient", headline=False
                )

    def _of_stability(self) -> Iterator[Theorem]:
        face, linear = self.face, self.face.linearised
        assert linear
        stable, unstable = "is asymptotically stable", "is unstable"
        method = "lyapunov" if linear.energies else "hurwitz"
        for when in face.stable_if:
            yield self._theorem(
                STABLE, when, stable, method, "classified", converse=face.is_always_stable, headline=True
            )
        for when in face.unstable_if:
            yield self._theorem(UNSTABLE, when, unstable, method, "classified")
        doubtful = linear.having(Standing.BY_SLOPE, Standing.CHANGES, Standing.UNDECIDED)
        if linear.having(Standing.NEVER):
            yield self._theorem(UNSTABLE, face.at_rest, unstable, method, "classified", "unstable_at_rest")
            return
        if not linear.large:
            when = conjunction([face.at_rest, *_positive(doubtful)])
            yield self._theorem(STABLE, when, stable, method, "classified", "stable_at_rest")
        if doubtful:
            fails = disjunction([related(each.value, "<", number(0)) for each in doubtful])
            yield self._theorem(
                UNSTABLE,
                conjunction([face.at_rest, fails]),
                unstable,
                method,
                "classified",
                "unstable_at_rest",
            )

    def _of_hopf(self) -> Iterator[Theorem]:
        face, hopf = self.face, self.face.hopf
        assert hopf
        direction = hopf.direction and hopf.direction.criticality
        says = " ".join(filter(None, ["undergoes a", direction, "Hopf bifurcation"]))
        if (explicit := face.hopf_condition) is not None:
            yield self._theorem(HOPF, explicit, says, "liu", "hopf", headline=True)
            return
        vanishes = related(hopf.quantity.value, "==", number(0))
        moves = [] if hopf.crossing else [hopf.moves]
        yield self._theorem(
            HOPF, conjunction([face.at_rest, vanishes, *_positive(hopf.others), *moves]), says, "liu", "hopf"
        )
