"""The statements of the claim language on which the derived theorems bear."""

from collections.abc import Iterator
from copy import copy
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
    conjuncts,
    has_sign,
    substituted,
    symbols_of,
    truth,
)
from reportgen.algebra.indicators import resolved
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.three_valued import as_far_as_shown, doubt_in, possibly, surely
from reportgen.analyses.budgets import ASKED, UNASKED
from reportgen.analyses.field import Point
from reportgen.analyses.theorem import Theorem
from reportgen.claims.counting import Event, Tally
from reportgen.claims.faces import OpenFace, faces
from reportgen.claims.statements import ClaimScope
from reportgen.model.functions import GLOBAL, PREDICATES
from reportgen.model.language import syntax
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Call, Comparison, Name, Node, Not, calls_in, number, related

_INADMISSIBLE = "a theorem says nothing of parameters that are not admissible"
_NOT_COUNTED = "no theorem counts the equilibria of one support"
_WORK_OF_EQUATIONS = 30_000_000
#: These kinds of theorem say that a support has exactly 0, 1, 2 or 3 equilibria.
_EXACTLY = ("absent", "unique", "two", "three")


def _event(true: Formula, false: Formula) -> Event:
    return as_far_as_shown(true, false, True, _NOT_COUNTED), as_far_as_shown(true, false, False, _NOT_COUNTED)


class InformedScope(ClaimScope):
    """Where the equations leave a statement undecided, it takes the answer of a theorem in `frame.proved`."""

    _counts_by_faces = False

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
            case Comparison(operands, _) if self.frame.proved.theorems and calls_in(operands, "count"):
                return self._counted(node, holds)
        return super().statement(node, holds)

    def _counted(self, node: Comparison, holds: bool) -> Formula:
        """Decide a comparison with a count in it."""
        if self.field.unread != FALSE:
            return super().statement(node, holds)
        # At given values the equations come first, so that a counterexample is confirmed independently.
        is_fixed = self.fixed.keys() >= {*self.field.parameters}
        if is_fixed and not doubt_in(found := self._from_equations(node, holds)):
            return found
        by_faces = copy(self)
        by_faces._counts_by_faces = True

        def shown(holds: bool) -> Formula:
            """A count that is not known exactly may still be known not to have the values that would fail."""
            fails = Attempt(ASKED).run(lambda: ClaimScope.statement(by_faces, node, not holds))
            return self.region.simplified(~possibly(fails or TRUE))

        if is_fixed or self.frame.proved.counts_alone:
            return as_far_as_shown(shown(True), shown(False), holds, _NOT_COUNTED)
        return self._joined(node, holds, shown(holds), shown(not holds))

    def _tally_in(self, scope: ClaimScope, selection: Node | None) -> Tally:
        """Add up what the theorems say of each face. One of which they say nothing may hold any number."""
        if selection is None or not self._counts_by_faces:
            return super()._tally_in(scope, selection)
        point = tuple(self.fresh(each.text).expr for each in self.field.states)
        units: list[Event] = []
        continua: list[Event] = []
        for face in faces(self.field):
            region = self.region.where(substituted(face.rests(point), self.fixed))
            if region.formula == FALSE:
                continue
            inner = scope.within(region, self.field.place(face.flattened(point)))
            defined = inner.defined(selection)
            if region.where(possibly(defined & inner.statement(selection))).formula == FALSE:
                continue
            missed = possibly(~defined | inner.statement(selection, holds=False))
            is_whole = region.where(missed).formula == FALSE
            stated = [n for n, kind in enumerate(_EXACTLY) if self._is_stated(face, kind)]
            exactly = [self._none_on(face, region), *(self._on_face(face, kind) for kind in _EXACTLY[1:])]
            for n in range(1, max([1, *stated]) + 1):
                enough = any_of(exactly[n:]) | (self._on_face(face, "exists") if n == 1 else FALSE)
                units.append(_event(enough if is_whole else FALSE, any_of(exactly[:n])))
            continua.append(_event(FALSE, any_of(exactly)))
        return Tally(units, continua)

    def _is_stated(self, face: OpenFace, *kinds: str) -> bool:
        return self.frame.proved.on_support(face.support, *kinds) != FALSE

    def _on_face(self, face: OpenFace, *kinds: str) -> Formula:
        """Return where a theorem of one of the kinds applies to the face."""
        found = self._admissibly(self.frame.proved.on_support(face.support, *kinds))
        if not symbols_of(found) <= {*self.field.parameters}:
            return FALSE
        return TRUE if found != FALSE and implies(self._of_parameters(), found) else found

    def _none_on(self, face: OpenFace, equilibria: Region) -> Formula:
        """Return where the face has none of the `equilibria`. Without a theorem, ask the equations."""
        if self._is_stated(face, "exists", *_EXACTLY):
            return self._on_face(face, "absent")
        return truth(bool(Attempt(UNASKED).run(partial(is_empty, equilibria))))

    def _by_its_face(self, function: str, point: Point, holds: bool) -> Formula:
        """Return where the point is the only equilibrium on its face, and some equilibrium there is so."""
        kinds = self.frame.proved.kinds_bearing_on(function, holds)
        if not kinds or self.field.unread != FALSE:
            return FALSE
        parts = [self._here(self.field.equilibrium(point))]
        for face in faces(self.field):
            on_it = self.region.simplified(substituted(face.holds(point), self.fixed))
            region = self.region.where(on_it & substituted(face.rests(point), self.fixed))
            if region.formula != FALSE:
                alone = self._on_face(face, "unique") & self._on_face(face, *kinds)
                known = alone | self._none_on(face, region) if alone != TRUE else TRUE
                parts += [] if implies(self._of_parameters(), known) else [~on_it | known]
        return all_of(parts)

    def _of_parameters(self) -> Region:
        """Drop what the region says of other symbols, since equations in the states make questions hard."""
        parts = conjuncts(self.region.formula)
        return Region().where(all_of(each for each in parts if symbols_of(each) <= {*self.field.parameters}))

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

        def shown(holds: bool) -> Formula:
            by_face = Attempt(ASKED).run(partial(self._by_its_face, node.function, point, holds))
            return self._here(defined) & ((by_face or FALSE) | self._shown(node.function, point, holds))

        return self._joined(node, holds, shown(holds), shown(not holds))

    def _joined(self, node: Node, holds: bool, agrees: Formula, denies: Formula) -> Formula:
        """Join what the theorems show with what the equations do, unless the theorems settle all."""
        for shown, answer in ((agrees, TRUE), (denies, FALSE)):
            if shown != FALSE and implies(self.region, shown):
                return answer
        found = self._from_equations(node, holds)
        return found & ~denies | agrees if doubt_in(found) else found

    def _from_equations(self, node: Node, holds: bool) -> Formula:
        """The equations may be too hard, and must then leave some work for what the theorems show."""
        with Attempt(_WORK_OF_EQUATIONS) as attempt:
            return super().statement(node, holds)
        return Undecided(str(attempt.stop))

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
