"""The global results: each method is tried in turn, and what none proves is left unsaid."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

from reportgen.algebra.formula import FALSE, TRUE, Formula, any_of, interior
from reportgen.algebra.limits import Attempt, OutOfReach, OverBudget, patience
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.writing import length
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.budgets import ASKED, UNASKED
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.global_stability.bendixson import attractors_by_bendixson, walls_through
from reportgen.analyses.global_stability.dulac import found_dulac, supplied_dulac
from reportgen.analyses.global_stability.lyapunov import attractors_by_volterra, supplied_attractor
from reportgen.analyses.global_stability.results import Attractor, Dulac, GlobalStability
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.model import System
from reportgen.model.statuses import Status

#: How many questions of one attempt may go undecided.
_PATIENCE = 2
#: A point with more names than this in a coordinate gives a function that nobody would read.
_LONGEST = 30


class Attraction:
    """This seeks the global results for one derivation, and notes which of the file's were `rejected`."""

    def __init__(self, system: System, derivation: Derivation, bounds: Bounds) -> None:
        self.rejected: list[str] = []
        #: Why a search was given up, if one ran out.
        self.shortfall: str | None = None
        self._flow = RestrictedFlow(system, derivation.field, derivation.field.domain, {})
        self._derivation, self._bounds = derivation, bounds
        self._notation = notation_of(derivation)

    @contextmanager
    def _searching(self) -> Iterator[None]:
        attempt = Attempt(UNASKED)
        with patience(_PATIENCE), suppress(ZeroDivisionError), attempt:
            yield
        if isinstance(attempt.stop, OverBudget):
            self.shortfall = attempt.reason

    @contextmanager
    def _checking(self, table: str) -> Iterator[None]:
        try:
            with Attempt(ASKED) as attempt:
                yield
            flaw = attempt.reason
        except ZeroDivisionError as failure:
            flaw = str(failure) or "it is undefined at the point"
        if flaw is not None:
            self.rejected.append(f"[{table}] is not accepted: {flaw}")

    @cached_property
    def dulac(self) -> tuple[Dulac | None, Formula]:
        """This is the file's function or else a standard one, with the condition under which it works."""
        flow, supplied, found = self._flow, None, None
        if flow.system.dulac:
            with self._checking("dulac"):
                supplied = supplied_dulac(flow, flow.system.dulac, self._notation)
        if flow.field.planar and not supplied:
            with self._searching():
                found = found_dulac(flow, self._inner_equilibrium(), self._notation)
        return supplied or found or (None, FALSE)

    def _inner_equilibrium(self) -> Formula:
        """Say where there may be an equilibrium off the walls, which a cycle would have to surround."""
        flow, derivation = self._flow, self._derivation
        inner = [each.branch for each in derivation.equilibria if not walls_through(flow, each)]
        if not derivation.complete or any(each.unknowns for each in inner):
            return TRUE
        return any_of(each.condition for each in inner)

    @cached_property
    def _invariant(self) -> Formula:
        invariance = self._bounds.invariance
        if not self._flow.walls or (invariance and invariance.status == Status.PROVED):
            return TRUE
        return self._flow.condition(invariance.condition) if invariance and invariance.condition else FALSE

    @cached_property
    def attractors(self) -> tuple[GlobalStability, ...]:
        found: list[Attractor] = []
        if supplied := self._flow.system.lyapunov:
            with self._checking("lyapunov"):
                target = next((e for e in self._derivation.equilibria if e.name == supplied.point), None)
                if target is None or target.branch.unknowns:
                    raise OutOfReach(f"{supplied.point} is not an isolated equilibrium with a closed form")
                found.append(
                    supplied_attractor(self._flow, supplied, target, self._invariant, self._notation)
                )
        for target in self._derivation.equilibria:
            if target.may_attract and not target.branch.unknowns and self._invariant != FALSE:
                for method in (self._by_volterra, self._by_bendixson):
                    with self._searching():
                        for each in method(target):
                            found = self._best_of(found, *each)
        order = [each.name for each in self._derivation.equilibria]
        return tuple(sorted((each for each, _ in found), key=lambda each: order.index(each.equilibrium)))

    def _by_volterra(self, target: Equilibrium) -> Iterator[Attractor]:
        flow, notation = self._flow, self._notation
        point = target.branch.point
        rational = not any(generator.depth for each in point for generator in each.generators)
        if rational and all(length(notation.factored(each, flow.region)) <= _LONGEST for each in point):
            yield from attractors_by_volterra(flow, target, self._invariant, notation)

    def _by_bendixson(self, target: Equilibrium) -> Iterator[Attractor]:
        flow, notation, boundedness = self._flow, self._notation, self._bounds.boundedness
        if flow.field.planar and boundedness and boundedness.trapping:
            bounded = self._invariant & flow.condition(boundedness.trapping.given)
            yield from attractors_by_bendixson(
                flow, self._derivation, target, bounded, self.dulac[1], notation
            )

    def _best_of(self, found: list[Attractor], new: GlobalStability, condition: Formula) -> list[Attractor]:
        """A result that adds at most a boundary to another's is left out, unless it is the file's."""

        def covers(first: Formula, second: Formula) -> bool:
            return implies(self._flow.region.where(interior(second, self._flow.field.parameters)), first)

        rivals = [pair for pair in found if pair[0].equilibrium == new.equilibrium]
        if any(covers(other, condition) for _, other in rivals):
            return found
        own = [each for each, _ in rivals if each.lyapunov and each.lyapunov.supplied]
        weaker = [each for each, other in rivals if each not in own and covers(condition, other)]
        return [*(pair for pair in found if pair[0] not in weaker), (new, condition)]
