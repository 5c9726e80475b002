"""The statements of the claim language on which the derived theorems bear."""

from collections.abc import Iterator
from functools import partial

from reportgen.algebra.conditions import apart, conjunction
from reportgen.algebra.evaluate import Value
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Undecided,
    all_of,
    any_of,
    has_sign,
    substituted,
    truth,
)
from reportgen.algebra.indicators import resolved
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.three_valued import as_far_as_shown, doubt_in, possibly, surely
from reportgen.analyses.budgets import ASKED
from reportgen.analyses.field import Point
from reportgen.analyses.theorem import Theorem
from reportgen.claims.statements import ClaimScope
from reportgen.model.functions import GLOBAL, PREDICATES
from reportgen.model.language import syntax
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Call, Name, Node, Not, number, related

_INADMISSIBLE = "a theorem says nothing of parameters that are not admissible"


class InformedScope(ClaimScope):
    """Where the equations leave a statement undecided, it takes the answer of a theorem in `frame.proved`."""

    def statement(self, node: Node, holds: bool = True) -> Formula:
        match node:
            case Call("theorem", words):
                found = self.frame.proved.conclusion(".".join(map(plain, words)), holds)
                admissible = self._admissibly(TRUE)
                return admissible & substituted(found, self.fixed) | ~admissible & Undecided(_INADMISSIBLE)
            case Call("no_cycles", ()):
                acyclic = truth(len(self.field.states) == 1) | self._shown("no_cycles", (), True)
                return as_far_as_shown(acyclic, FALSE, holds, "no theorem excludes periodic orbits there")
            case Call("globally_stable", (point, *among)):
                return self._globally_stable(point, among[0] if among else None, holds)
            case Call(name, arguments) if name in (*GLOBAL, *PREDICATES) and self.frame.proved.theorems:
                if not (arguments and self._direction(arguments[0])):
                    return self._informed(node, holds)
        return super().statement(node, holds)

    def _here(self, formula: Formula) -> Formula:
        """Return where, with the fixed values put in, the formula surely holds."""
        return self.region.simplified(surely(resolved(substituted(formula, self.fixed))))

    def _admissibly(self, formula: Formula) -> Formula:
        """Keep to the model's own ranges, which the theorems presume and a count under `subs` drops."""
        return self._here(formula & self.frame.field.domain.formula)

    def _shown(self, function: str, point: Point, holds: bool) -> Formula:
        return self._admissibly(self.frame.proved.where(function, point, holds))

    def _informed(self, node: Call, holds: bool) -> Formula:
        point, defined = self.point(node.arguments[0]) if node.arguments else ((), TRUE)
        agrees, denies = (
            self._here(defined) & self._shown(node.function, point, h) for h in (holds, not holds)
        )
        for shown, answer in ((agrees, TRUE), (denies, FALSE)):
            if shown != FALSE and implies(self.region, shown):
                return answer
        found = super().statement(node, holds)
        return found & ~denies | agrees if doubt_in(found) else found

    def _globally_stable(self, written: Node, among: Node | None, holds: bool) -> Formula:
        point, defined = self.point(written)

        def covers(theorem: Theorem) -> bool:
            """The basin of every such theorem includes the interior."""
            if among is None:
                return True
            proved, starts = self.frame.proved, possibly(InformedScope(self.frame).condition(among))
            region = self.field.domain.where(
                proved.scope.condition(theorem.when) & self.field.within_ranges & starts
            )
            return implies(region, proved.scope.condition(theorem.terms["basin"]))

        attracts = self.frame.proved.where("globally_stable", point, True, covers)
        attracts = self._admissibly(attracts & defined)
        if attracts != FALSE and implies(self.region, attracts):
            return truth(holds)
        fails = any_of(formula for _, formula in self.obstacles(written, among))
        return as_far_as_shown(attracts, fails, holds, "no theorem gives global stability there")

    def obstacles(self, written: Node, among: Node | None) -> Iterator[tuple[Node, Formula]]:
        """Yield each statement that refutes global stability, with where it is shown to do so.

        A point at which the field is undefined is no equilibrium, and may attract all the same.
        """
        field, (point, defined) = self.field, self.point(written)
        place = field.place(point)
        rates = [Value(each, field.defined).subs(place) for each in field.rhs]
        gaps = field.gaps_to_walls(point)
        regular = all_of(each.defined for each in rates)
        moves = regular & any_of(has_sign(each.expr, NON_ZERO) for each in rates)
        outside = any_of(has_sign(each, NEGATIVE) for each in gaps)
        yield Not(Call("equilibrium", (written,))), self._here(defined & (moves | outside))
        inside = all_of(has_sign(each, POSITIVE) for each in gaps)
        candidates: list[tuple[Node, Formula]] = [(Call("unstable", (written,)), inside)]
        if among is None:  # The starts then include a neighbourhood, which a centre does not attract.
            rests, attracts = (Call(name, (written,)) for name in ("equilibrium", "stable"))
            candidates.append((conjunction([rests, Not(attracts)]), inside))
        if all(each.symbols.isdisjoint(field.states) for each in point):  # A count would bind those states.
            # A stable equilibrium attracts some of the interior even if it lies on the boundary.
            stable = Call("stable", (syntax.Point(tuple(map(Name, self.frame.system.states))),))
            for rival in [among] if among else [self._interior(), stable]:
                others = Call("count", (conjunction([rival, self._apart_from(written)]),))
                candidates.append((related(others, ">", number(0)), TRUE))
        for statement, guard in candidates:
            guard = self._here(defined & guard)
            if guard != FALSE and (found := Attempt(ASKED).run(partial(self.condition, statement))):
                yield statement, guard & surely(found)

    def _interior(self) -> Node:
        system = self.frame.system
        ends = ((Name(state), system.ranges[state]) for state in system.states)
        return conjunction(
            related(state, relation, end)
            for state, interval in ends
            for end, relation in ((interval.low, ">"), (interval.high, "<"))
            if end is not None
        )

    def _apart_from(self, written: Node) -> Node:
        system = self.frame.system
        point = written.coordinates if isinstance(written, syntax.Point) else system.points[plain(written)]
        return apart(map(Name, system.states), point)
