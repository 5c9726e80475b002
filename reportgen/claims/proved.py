"""What the derived theorems say about a claim that the equations alone leave undecided."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.formula import FALSE, TRUE, Formula, Undecided, all_of, any_of, substituted
from reportgen.analyses.equilibria.instance import Classified, Values
from reportgen.analyses.field import Point
from reportgen.analyses.registry import ANALYSES
from reportgen.analyses.theorem import Theorem
from reportgen.model.functions import BY_THEOREM
from reportgen.model.language.syntax import And, calls_in
from reportgen.model.model import Assertion, Claim
from reportgen.model.place import nearest
from reportgen.model.statuses import Stability

#: What else a theorem shows to be true of its point, and what it shows to be false.
_ENTAILS = {"stable": ("lyapunov_stable",)}
_EXCLUDES = {
    "stable": ("unstable",),
    "lyapunov_stable": ("unstable",),
    "unstable": ("stable", "lyapunov_stable"),
}


@dataclass(frozen=True)
class Proved:
    """This holds the theorems about a model, and the `scope` that gives the names in them a meaning."""

    theorems: Sequence[Theorem]
    scope: Scope
    #: Whether the equations have failed to give the counts already, and need not be asked again.
    counts_alone: bool = False

    def where(
        self, function: str, point: Point, holds: bool, applies: Callable[[Theorem], bool] = lambda _: True
    ) -> Formula:
        """Return where some theorem shows a function of the claims to be true at a point, or false."""
        found = (each for each in self._bearing_on(function, holds) if len(each.point) == len(point))
        return any_of(self._about(each, point) for each in found if applies(each))

    def on_support(self, support: Set[str], *kinds: str) -> Formula:
        """Return where a theorem of one of the kinds holds of the points with exactly this support."""
        hypotheses = (
            And((each.when, each.exact_support))
            for each in self.theorems
            if each.explicit
            and each.kind.name in kinds
            and each.support is not None
            and {*each.support} == support
        )
        return any_of(map(self.scope.condition, hypotheses))

    def kinds_bearing_on(self, function: str, holds: bool) -> list[str]:
        """List the kinds that say of some point of a support that the function is true there, or false."""
        kinds = {each.kind.name for each in self._bearing_on(function, holds)}
        return sorted(kinds & {"stable", "unstable"})

    def _bearing_on(self, function: str, holds: bool) -> Iterator[Theorem]:
        for each in self.theorems:
            claim = each.kind.claim or ""
            shown = (claim, *_ENTAILS.get(claim, ())) if holds else _EXCLUDES.get(claim, ())
            if each.explicit and function in shown:
                yield each

    def _about(self, theorem: Theorem, point: Point) -> Formula:
        values = [self.scope.value(each) for each in theorem.point]
        same = (value.equals(each) for value, each in zip(values, point, strict=True))
        return self.scope.condition(theorem.when) & all_of(same)

    def conclusion(self, key: str, holds: bool) -> Formula:
        """Return where the conclusion of the theorem with this key is true, or false."""
        theorem = next((each for each in self.theorems if each.key == key), None)
        if theorem is None:
            hint = nearest(key, [each.key for each in self.theorems])
            return Undecided(f"no theorem has the key {key}{hint}")
        if not theorem.explicit:
            return Undecided(f"the hypothesis of {key} is not in the parameters alone")
        when = self.scope.condition(theorem.when)
        if theorem.converse:
            is_open = ~self.scope.defined(theorem.when)
            return (when if holds else ~when & ~is_open) | is_open & Undecided(
                f"the hypothesis of {key} is not defined there"
            )
        return (when if holds else FALSE) | ~when & Undecided(f"the hypothesis of {key} is only sufficient")

    def classified(self, entry: Classified, values: Values) -> Classified:
        """Return an equilibrium at given values, with any stability that was open taken from a theorem."""
        if entry.stability == Stability.UNDECIDED and entry.point and not entry.numerical:
            for stability in (Stability.STABLE, Stability.UNSTABLE):
                if substituted(self.where(stability, entry.point, True), values) == TRUE:
                    return replace(entry, stability=stability, detail=entry.type and entry.detail)
        return entry


NOTHING_PROVED = Proved((), Scope())


def functions_borne_on(claim: Claim, assertion: Assertion) -> set[str]:
    """Return the functions of a claim about the model itself of which some kind of theorem speaks."""
    spoken_of = {kind.claim for each in ANALYSES for kind in each.kinds if kind.claim} | {
        *BY_THEOREM,
        "count",
    }
    trees = [tree for tree in (assertion.given, assertion.then, *assertion.chain) if tree]
    is_own = not (claim.system or claim.chart or claim.coordinates)
    return {each.function for each in calls_in(trees, *spoken_of)} if is_own else set()
