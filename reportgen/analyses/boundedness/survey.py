"""For which parameters the state space is invariant and the solutions bounded, and for which not."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, all_vanish, any_of
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.signs.decide import find, implies, is_empty
from reportgen.algebra.signs.sampling import spread_solutions
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.escape import CandidateRegion, found_escape
from reportgen.analyses.boundedness.finite_time import found_explosion
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.invariance import ExaminedWall, examined_walls
from reportgen.analyses.boundedness.results import Boundedness, Bounds, Escape, Invariance, Trapping
from reportgen.analyses.boundedness.trapping import found_trapping, supplied_trapping
from reportgen.analyses.boundedness.working import working_of
from reportgen.analyses.field import VectorField
from reportgen.model.dependence import definitions_used
from reportgen.model.language.syntax import Name, Node, Point, related
from reportgen.model.model import Model
from reportgen.model.statuses import Status

#: At how many parameter values an escape is looked for, when none is found for all of them.
_SAMPLES = 4
_WORK = 8_000_000


@dataclass(frozen=True)
class Extent:
    """Within the flow's parameters, a property `holds` in one set and `fails` in another.

    `doubt` says why the two may not be all.
    """

    holds: Formula
    fails: Formula
    doubt: str | None = None


class Survey:
    """A survey works out each fact on invariance and boundedness when it is first asked for."""

    def __init__(self, flow: RestrictedFlow) -> None:
        self._flow = flow
        self._rejected: list[str] = []
        self._doubt = "the state space was not shown to be invariant"

    @cached_property
    def _walls(self) -> list[ExaminedWall]:
        if self._flow.field.unread != FALSE:
            raise OutOfReach("the field may be defined at states where its formulas are not followed")
        return examined_walls(self._flow)

    @cached_property
    def invariant(self) -> Extent:
        inexact = (
            w.wall.reason or "the condition for invariance was not found" for w in self._walls if not w.exact
        )
        sealed, leaking = all_of(w.sealed for w in self._walls), any_of(w.leaking for w in self._walls)
        return Extent(sealed, leaking, next(inexact, None))

    @cached_property
    def bounded(self) -> Extent:
        (holds, _), (fails, _) = self._trapped, self._escaping
        return Extent(holds, fails, "; ".join([*self._rejected, self._doubt]))

    @cached_property
    def invariance(self) -> Invariance:
        walls = tuple(each.wall for each in self._walls)
        if any(wall.status == Status.REFUTED for wall in walls):
            return Invariance(Status.REFUTED, walls, self._condition())
        reason = next((wall.reason for wall in walls if wall.reason), None)
        return Invariance(Status.UNDECIDED if reason else Status.PROVED, walls, reason=reason)

    def _condition(self) -> Node | None:
        return None if self.invariant.doubt else self._flow.described(self.invariant.holds)

    @cached_property
    def _trapped(self) -> tuple[Formula, Trapping | None]:
        if supplied := self._flow.system.bounding_function:
            try:
                if part := self._assuming(supplied.given):
                    if not implies(self._flow.region.where(part[0]), self.invariant.holds):
                        raise OutOfReach("the state space was not shown to be invariant")
                    return part[0], replace(supplied_trapping(part[1], supplied), given=supplied.given)
            except OutOfReach as flaw:
                self._rejected.append(f"[bounded] is not accepted: {flaw}")
        sealed = FALSE if self._supplied_escape[0] == TRUE else self.invariant.holds
        if sealed != TRUE and (self.invariant.doubt or is_empty(self._flow.region.where(sealed))):
            return FALSE, None
        try:
            trapping = found_trapping(self._flow.where(sealed))
            # The walls may give an exact condition although no witness refuted invariance.
            given = None if sealed == TRUE else self.invariance.condition or self._condition()
            return sealed, replace(trapping, given=given)
        except OutOfReach as limit:
            self._doubt = f"{limit}, and no region of escape was found"
            return FALSE, None

    def _assuming(self, given: Node | None) -> tuple[Formula, RestrictedFlow] | None:
        """Return the condition of a table in the file and the flow there, or None if it never holds."""
        condition = self._flow.condition(given)
        answer = find(self._flow.region.where(condition))
        if answer.reason:
            raise OutOfReach("no parameter values were found that satisfy its given")
        return None if answer.impossible else (condition, self._flow.where(condition))

    @cached_property
    def _supplied_escape(self) -> tuple[Formula, Escape | None]:
        if supplied := self._flow.system.escape_region:
            try:
                if part := self._assuming(supplied.given):
                    escape = CandidateRegion(part[1], supplied.region, thorough=True).escape(
                        supplied.function
                    )
                    return part[0], replace(escape, given=supplied.given)
            except OutOfReach as flaw:
                self._rejected.append(f"[unbounded] is not accepted: {flaw}")
        return FALSE, None

    @cached_property
    def _escaping(self) -> tuple[Formula, Escape | None]:
        if self._supplied_escape[1]:
            return self._supplied_escape
        found = None if self._trapped[0] == TRUE else found_escape(self._flow)
        return (TRUE if found else FALSE), found

    def _sampled_escapes(self) -> Iterator[Escape]:
        flow = self._flow
        untrapped = flow.region.where(~self._trapped[0]).formula
        for point in filter(None, spread_solutions(untrapped, _SAMPLES, 10 * _SAMPLES)):
            there = flow.where(all_vanish(symbol.expr - value for symbol, value in point.items()))
            if escape := found_escape(there):
                values = [related(Name(s.text), "==", Writer().write(v)) for s, v in point.items()]
                yield replace(escape, given=conjunction(values))

    @cached_property
    def boundedness(self) -> Boundedness:
        (trapped, trapping), (_, escape) = self._trapped, self._escaping
        rejected = tuple(self._rejected)
        if implies(self._flow.region, trapped):
            return Boundedness(Status.PROVED, trapping, rejected=rejected)
        if escape := escape or next(self._sampled_escapes(), None):
            with suppress(OutOfReach):
                there = self._flow.where(self._flow.condition(escape.given))
                escape = replace(escape, explosion=found_explosion(there, escape))
            return Boundedness(Status.REFUTED, trapping, escape, rejected=rejected)
        reason, inside = "it is proved for some of the parameters only" if trapping else self._doubt, None
        if self._flow.walls and self.invariance.status == Status.REFUTED:
            with suppress(OutOfReach):
                inside = found_trapping(self._flow)
                reason = "solutions are not followed outside the state space"
        return Boundedness(Status.UNDECIDED, trapping, reason=reason, rejected=rejected, inside=inside)

    def witness(self, fact: str) -> Node | None:
        """With all parameters fixed, return a state where the field points out, or an escape starts."""
        flow = self._flow
        if fact == "invariant":
            found = next((each.wall.witness for each in self._walls if each.wall.witness), None)
            return Point(tuple(found[state.text] for state in flow.field.states)) if found else None
        escape = self._escaping[1]
        if escape is None or not isinstance(escape.start, Point):
            return None
        return Point(tuple(Writer().write(flow.value(each).expr) for each in escape.start.coordinates))


def bounds_of(model: Model, field: VectorField) -> Bounds:
    """Decide invariance and boundedness for all admissible parameters."""
    system = model.system
    flow = RestrictedFlow(system, field, field.domain, {})
    supplied = system.bounding_function, system.escape_region
    if not flow.walls and not any(supplied):
        return Bounds()
    survey, invariance = Survey(flow), None
    with Attempt(_WORK) as attempt:
        invariance = survey.invariance if flow.walls else None
        boundedness = survey.boundedness
    if attempt.stop:
        boundedness = Boundedness(Status.UNDECIDED, reason=attempt.reason)
        if flow.walls and not invariance:
            invariance = Invariance(Status.UNDECIDED, (), reason=attempt.reason)
    found = Bounds(invariance, boundedness, definitions_used(system, *supplied))
    return replace(found, working=working_of(flow, found))
