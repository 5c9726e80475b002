"""The search for equilibria as trees, with what each of its cases supposes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import conjunction, spelled
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.notation import SHORT, Notation
from reportgen.algebra.signs.sets import NULL, RELATION_OF, Signs
from reportgen.algebra.solve import Branch, Search
from reportgen.analyses.equilibria.derivation import Implicit, SearchStep
from reportgen.model.language.syntax import Comparison, Name, Node, number, related

#: No report prints a formula with more terms than this, so no effort goes into its form.
_UNPRINTABLE = 100


@dataclass(frozen=True)
class SearchWriter:
    """The `branches` have formulas, and each `implicit` group stands for the branches that come with it."""

    branches: Mapping[str, Branch]
    implicit: Sequence[tuple[Implicit, list[Branch]]]
    notation: Notation
    budget: Budget

    def written(self, search: Search, supposed: tuple[Node, ...] = (), inverted: bool = False) -> SearchStep:
        """A case that leads to no formula is not followed. A function just `inverted` is written out."""

        def written(value: Expr) -> Node:
            return self._value(value, plainly=inverted and value in search.equations)

        literals = tuple(self._literal(*each) for each in search.assumed)
        assumed = conjunction(literals) if literals else None
        ends = {id(each) for each in search.branches()}
        names = {id(case): name for name, branch in self.branches.items() for case in branch.cases}
        if ends and ends.isdisjoint(names):
            among = (
                e.name for e, group in self.implicit if any(id(c) in ends for m in group for c in m.cases)
            )
            return SearchStep(assumed, None, (), (), unsolved=tuple(among))
        solved = search.solved and (search.solved[0].text, written(search.solved[1]))
        equations = tuple(map(written, search.equations))
        supposed += (*literals, *([related(Name(solved[0]), "==", solved[1])] if solved else ()))
        with_equations = (*supposed, *(related(each, "==", number(0)) for each in equations))
        factored = len(search.next) > 1 and all(e.assumed and e.assumed[-1][1] == NULL for e in search.next)
        # Any other step may turn an equation into a condition, which no later case repeats.
        following = [
            self.written(each, supposed if factored or each.solved else with_equations, search.inverts)
            for each in search.next
        ]
        if factored and not search.next[-1].assumed[-1][0].symbols.isdisjoint(self.notation.variables):
            following[-1] = replace(following[-1], forced=True)
        return SearchStep(
            assumed,
            solved,
            equations,
            tuple(following),
            names.get(id(search.branch)),
            inverts=search.inverts or any(each.inverts for each in following),
            factored=factored,
            needs=self._needs(search),
            absurd=None if search.next or search.branch else with_equations,
        )

    def _needs(self, search: Search) -> Node | None:
        if len(search.next) != 1 or search.next[0].solved or search.next[0].assumed:
            return None
        special = [each for each in search.equations if each.symbols.isdisjoint(self.notation.variables)]
        return self._literal(min(special, key=lambda each: each.size), NULL) if special else None

    def _value(self, value: Expr, plainly: bool) -> Node:
        write = partial(self.notation.plainly if plainly else self.notation.briefly, value)
        found = Attempt(self.budget).run(write) if value.size <= _UNPRINTABLE else None
        return found or self.notation.plain.flat(value)

    def _is_named(self, value: Expr) -> bool:
        on_parameters = value.symbols.isdisjoint(self.notation.variables) and value.size <= _UNPRINTABLE
        return on_parameters and not self.notation.named.isdisjoint(value.factors[1])

    def _literal(self, value: Expr, signs: Signs) -> Node:
        """Write a short condition as a person would, as p = 1 and not p - 1 = 0."""
        with Attempt(self.budget):
            if value.is_plain and (value.size <= SHORT or self._is_named(value)):
                tidy = spelled(has_sign(value, signs), self.notation.domain, self.notation).statement
                if isinstance(tidy, Comparison):
                    return tidy
        return related(self._value(value, plainly=True), RELATION_OF[signs], number(0))
