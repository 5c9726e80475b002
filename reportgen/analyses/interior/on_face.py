"""All that is proved about the equilibria of each face, and the conditions that its parts give together."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.notation import Abbreviation
from reportgen.analyses.interior.results import (
    Counted,
    ExplicitSign,
    Fold,
    Hopf,
    Linearised,
    Reduced,
    Route,
    Standing,
    Sufficient,
)
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Node, Truth


@dataclass(frozen=True)
class OnFace:
    """These are the results on the equilibria with one `support`, which the derivation calls by the `names`.

    With a formula, the point `exists` under that condition. If the derivation `has_decided` its stability,
    only its bifurcations are new.
    """

    names: tuple[str, ...]
    support: tuple[str, ...]
    point: tuple[Node, ...]
    #: This says, in the states and the parameters, that the point is such an equilibrium.
    at_rest: Node
    has_decided: bool
    #: Whether the face has further branches, at special values of the parameters.
    has_special: bool
    exists: Node | None = None
    reduction: Reduced | None = None
    count: Counted | None = None
    linearised: Linearised | None = None
    resolutions: tuple[ExplicitSign, ...] = ()
    sufficient: tuple[Sufficient, ...] = ()
    fold: Fold | None = None
    hopf: Hopf | None = None

    @property
    def name(self) -> str:
        """The points of several branches go by a letter with no index."""
        return self.names[0] if len(self.names) == 1 else "E"

    @property
    def worked_out(self) -> list[ExplicitSign]:
        return [each for each in self.resolutions if each.route != Route.SUBSTITUTION]

    @property
    def is_explicit(self) -> bool:
        """Say whether the number or the stability has some condition in the parameters alone."""
        exact = self.count and self.count.where(lambda _, each: 0 < each.least == each.most)
        return bool(exact or self.stable_if or self.unstable_if)

    @property
    def is_new(self) -> bool:
        return bool(self.hopf if self.has_decided else self.count or self.linearised)

    def crossing(self, slope: int) -> Node | None:
        """Say where the face has a root at which the derivative has this sign, or any root if it is 0."""
        found = self.count.crossing(slope) if self.count else []
        return disjunction(found) if found else None if slope else self.exists

    def _starts(self) -> set[tuple[int, int]]:
        cases = self.count.cases if self.count else ()
        return {(t.most, c.start) for c in cases for t in c.tallies if t.simple and t.least == t.most > 0}

    @property
    def single_slope(self) -> int:
        """This is the sign of the derivative at a simple root that is the only one, or 0 if that varies."""
        return sum({-start for most, start in self._starts() if most == 1})

    @property
    def several_slopes(self) -> list[tuple[int, int]]:
        """For each number of simple roots above one, this has the sign that the polynomial starts with."""
        starts = self._starts()
        return sorted(each for each in starts if each[0] > 1 and (each[0], -each[1]) not in starts)

    @property
    def is_always_stable(self) -> bool:
        """Say whether every such equilibrium is stable, and it is known exactly where there is one."""
        linear, count = self.linearised, self.count
        # On a boundary face, the formula of another point may give one too.
        is_alone = not self.has_special and len(self.support) == len(self.point)
        is_known = count.knows_existence if count else is_alone and bool(self.exists)
        if not (linear and is_known) or linear.large or linear.open or linear.having(Standing.NEVER):
            return False
        return not (count and linear.slope) or all(
            not t.most or (t.most == 1 and t.simple and c.start == -linear.slope)
            for c in count.cases
            for t in c.tallies
        )

    @property
    def stable_if(self) -> list[tuple[Node, str]]:
        """These conditions on the parameters each give a stable equilibrium, by that part of the section."""
        linear = self.linearised
        if not linear or linear.large or linear.having(Standing.NEVER):
            return []
        found = []
        for extra in (None, *self.sufficient):
            shown = [quantity for quantity, _ in extra.signs] if extra else []
            used = [each for each in self.resolutions if each.quantity not in shown]
            somewhere = self.crossing(0 if extra and extra.alone else linear.slope)
            if somewhere and all(each in (*shown, *(r.quantity for r in used)) for each in linear.open):
                scopes = [each.scope for each in used] or [somewhere]
                when = conjunction(
                    [*scopes, *(each.positive for each in used), *([extra.condition] if extra else [])]
                )
                found.append(
                    (when, "sufficient" if extra else "explicit" if self.worked_out else "classified")
                )
        return [each for each in found if Truth(False) not in clauses_of(each[0])]

    @property
    def unstable_if(self) -> list[Node]:
        """These conditions on the parameters each give an unstable equilibrium."""
        if not (linear := self.linearised):
            return []
        if linear.having(Standing.NEVER):
            return [*filter(None, [self.crossing(0)])]
        by_slope = self.crossing(-linear.slope) if linear.slope else None
        resolved = (
            conjunction([each.scope, each.negative])
            for each in self.resolutions
            if each.negative != Truth(False) and each.quantity.standing == Standing.CHANGES
        )
        return [*filter(None, [by_slope]), *resolved]

    @property
    def hopf_condition(self) -> Node | None:
        """This is the condition for the Hopf bifurcation in the parameters alone, if there is one."""
        hopf, resolved = self.hopf, {each.quantity: each for each in self.worked_out}
        if not (hopf and self.linearised and hopf.quantity in resolved and (hopf.crossing or self.exists)):
            return None
        others = [each for each in hopf.others if each.standing != Standing.BY_SLOPE]
        if not all(each in resolved for each in others):
            return None
        own = resolved[hopf.quantity]
        moves = [] if hopf.crossing else [hopf.moves]
        further = (part for each in others for part in (resolved[each].scope, resolved[each].positive))
        return conjunction([own.scope, own.zero, *further, *moves])


@dataclass(frozen=True)
class Interior:
    """The `sums` are those of the `thresholds` that stand in the formulas as parameters."""

    faces: tuple[OnFace, ...]
    thresholds: Mapping[str, Abbreviation]
    sums: tuple[str, ...] = ()
    #: Every result takes this for granted, which keeps some parameters from the ends of their ranges.
    assumed: Node | None = None
