"""How many equilibria have a given support, which is the set of the states that are not zero there.

Each branch of equilibria yields two conditions on the parameters: one under which it surely has a point with
that support, and one without which it cannot. The branches are disjoint, so their counts add.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import conjunction, describe
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, conjuncts, has_sign, symbols_of
from reportgen.algebra.limits import Attempt, Budget, patience
from reportgen.algebra.signs.decide import implies, signs_in
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.algebra.solve import Branch
from reportgen.analyses.equilibria.counts import RootCount
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.vocabulary import notation_of
from reportgen.analyses.wording import listing
from reportgen.model.language.syntax import Node, Truth, names_in, number, related
from reportgen.model.statuses import Strength

EXISTS = Kind("exists", "the equilibria", has_working=True)
UNIQUE = Kind("unique", "the equilibria", has_working=True)
ABSENT = Kind("absent", "the equilibria", has_working=True)
HOW_MANY = {EXISTS: "at least one", UNIQUE: "exactly one", ABSENT: "no"}
#: The work allowed for all the supports, and for one question or condition. What runs out is left unsaid.
_WORK, _WORK_OF_EACH = 3_000_000, 300_000
_PATIENCE = 1


@dataclass(frozen=True)
class _Source:
    """A branch has a point where `surely` holds, and none unless `possibly` does.

    Its `doubtful` coordinates are not identically zero, but may vanish. It has at most one point where
    `single` holds, and is `explicit` if that has a formula in the parameters.
    """

    name: str
    support: tuple[str, ...]
    doubtful: Mapping[str, Expr]
    surely: Formula
    possibly: Formula
    single: Formula
    explicit: bool

    def may_have(self, support: tuple[str, ...]) -> bool:
        return {*self.support} - {*self.doubtful} <= {*support} <= {*self.support}

    def having(self, support: tuple[str, ...]) -> _Source:
        """Return the part of the branch that has exactly this support."""
        if not self.explicit:
            return replace(self, surely=FALSE) if self.doubtful else self
        signs = all_of(has_sign(c, NON_ZERO if s in support else NULL) for s, c in self.doubtful.items())
        return replace(self, surely=self.surely & signs, possibly=self.possibly & signs)


class Census:
    """It counts the equilibria of each support. Each is on an analysed branch or in an implicit group."""

    def __init__(self, derivation: Derivation) -> None:
        self._derivation, self._field = derivation, derivation.field
        self._budget, self._scope = Budget(_WORK), derivation.scope
        #: The statements that the derivation already has for some conditions.
        self._stated: dict[Formula, Node] = {}
        self._sources = [*map(self._analysed, derivation.equilibria), *map(self._group, derivation.implicit)]

    def names_with(self, support: tuple[str, ...]) -> set[str]:
        """Return the names of the branches that may have a point with exactly this support."""
        return {each.name for each in self._sources if each.may_have(support)}

    def exact_support(self, theorem: Theorem) -> Node:
        """Say that those coordinates of a theorem's point are not zero that might be for some parameters."""
        own = (each.doubtful for each in self._sources if each.name == theorem.equilibrium)
        doubtful = next(own, theorem.support or ())
        place = dict(zip(map(str, self._field.states), theorem.point, strict=True))
        values = (place[state] for state in doubtful if names_in(place[state]))
        # A state that the hypothesis leaves free runs through a continuum, and so takes other values too.
        free = place.keys() - {*names_in(theorem.when)}
        return conjunction(
            [related(each, "!=", number(0)) for each in values if free.isdisjoint(names_in(each))]
        )

    def is_always_an_equilibrium(self, each: Equilibrium) -> bool:
        """Say whether its formula is proved always to give an equilibrium, if at times another branch's."""

        def proved() -> bool:
            values = [self._scope.value(coordinate) for coordinate in each.point]
            rests = self._field.equilibrium(tuple(value.expr for value in values))
            return implies(self._field.domain, all_of(value.defined for value in values) & rests)

        with patience(_PATIENCE):
            return not each.branch.unknowns and bool(Attempt(self._budget, _WORK_OF_EACH).run(proved))

    def _meaning(self, statement: Node) -> Formula:
        formula = self._field.domain.simplified(self._scope.statement(statement))
        self._stated.setdefault(formula, statement)
        return formula

    def _source(self, name: str, branch: Branch, exists: Node | None, known: Formula = TRUE) -> _Source:
        place = {state: value for state, value in self._field.place(branch.point).items() if value}

        def avoids_zero(value: Expr) -> bool:
            return 0 not in signs_in(self._field.domain.where(branch.condition & known), value)

        with patience(_PATIENCE):
            doubtful = {
                state.text: value
                for state, value in place.items()
                if (state.expr, NON_ZERO) not in branch.history
                if not Attempt(self._budget, _WORK_OF_EACH).run(partial(avoids_zero, value))
            }
        support = tuple(map(str, place))
        if exists:
            exact = self._meaning(exists)
            return _Source(name, support, doubtful, surely=exact, possibly=exact, single=TRUE, explicit=True)
        demanded = (
            part for part in conjuncts(branch.condition) if symbols_of(part) <= {*self._field.parameters}
        )
        return _Source(name, support, doubtful, FALSE, all_of(demanded), single=FALSE, explicit=False)

    def _analysed(self, each: Equilibrium) -> _Source:
        source = self._source(each.name, each.branch, None if each.branch.unknowns else each.exists.statement)
        return self._counted(source, each.count)

    def _counted(self, source: _Source, count: RootCount | None) -> _Source:
        if not count:
            return source
        criteria = [(c, self._meaning(c.condition)) for c in count.stated]
        sufficient = [formula for c, formula in criteria if c.strength != Strength.NECESSARY]
        necessary = [(c.least, formula) for c, formula in criteria if c.strength != Strength.SUFFICIENT]
        possibly = all_of([formula for least, formula in necessary if least == 1] or [source.possibly])
        single = TRUE if count.most <= 1 else any_of(~formula for least, formula in necessary if least == 2)
        return replace(source, surely=any_of(sufficient), possibly=possibly, single=single)

    def _group(self, group: Implicit) -> _Source:
        signs = all_of(map(self._scope.statement, group.signs))
        return self._counted(self._source(group.name, group.branch, group.exists, signs), group.count)

    def theorems(self) -> Iterator[Theorem]:
        """Yield the theorems on the support of each branch, and on the one that has every state."""
        notation = Attempt(self._budget).run(lambda: notation_of(self._derivation))
        supports = [*(each.support for each in self._sources), tuple(map(str, self._field.states))]
        for support in dict.fromkeys(supports):
            for kind, formula, converse in self._conditions(support):
                when = self._stated.get(formula) if formula not in (TRUE, FALSE) else Truth(formula == TRUE)
                if when is None and notation:
                    with patience(_PATIENCE), Attempt(self._budget, _WORK_OF_EACH):
                        condition = describe(formula, self._field.domain, notation)
                        when = self._stated[formula] = condition.statement
                if when not in (None, Truth(False)):
                    yield support_theorem(support, kind, when, converse)

    def _conditions(self, support: tuple[str, ...]) -> Iterator[tuple[Kind, Formula, bool]]:
        """Yield each kind with a sufficient condition, and with whether that is necessary too."""
        parts = [each.having(support) for each in self._sources if each.may_have(support)]
        exact = all(each.surely == each.possibly for each in parts)
        yield EXISTS, any_of(each.surely for each in parts), exact
        alone = (
            all_of([each.surely, each.single, *(~other.possibly for other in parts if other is not each)])
            for each in parts
        )
        yield UNIQUE, any_of(alone), exact and all(each.single == TRUE for each in parts)
        yield ABSENT, ~any_of(each.possibly for each in parts), exact


def support_theorem(support: tuple[str, ...], kind: Kind, when: Node, converse: bool) -> Theorem:
    key = ".".join(["support", *(sorted(support) or ["none"]), kind.name])
    where = f"has just {listing(support)} non-zero" if support else "is the origin"
    conclusion = (f"{HOW_MANY[kind]} equilibrium {where}",)
    return Theorem(
        key,
        kind,
        when,
        conclusion,
        "elimination",
        "equilibria",
        support=support,
        converse=converse,
        headline=False,
    )
