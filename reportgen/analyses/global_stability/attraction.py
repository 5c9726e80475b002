"""The global results: each method is tried in turn, and what none proves is left unsaid."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property

from reportgen.algebra.conditions import disjunction
from reportgen.algebra.formula import FALSE, TRUE, Formula, any_of, interior
from reportgen.algebra.limits import Attempt, OutOfReach, OverBudget, patience
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.writing import length
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.budgets import ASKED, UNASKED
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.global_stability.bendixson import attractors_by_bendixson, walls_through
from reportgen.analyses.global_stability.dulac import DulacSearch, supplied_dulac
from reportgen.analyses.global_stability.lyapunov import attractors_by_volterra, supplied_attractor
from reportgen.analyses.global_stability.results import Attractor, Dulac, GlobalStability
from reportgen.analyses.settings import setting_of
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.dependence import definitions_used
from reportgen.model.language.syntax import Truth
from reportgen.model.model import System
from reportgen.model.statuses import Status

#: How many questions of one attempt may go undecided.
_PATIENCE = 2
#: A point with more names than this in a coordinate gives a function that nobody would read.
_LONGEST = 30
#: The work allowed for Dulac functions beyond the standard ones.
_PRODUCTS = 1_000_000


class Attraction:
    """This seeks the global results for one derivation, and notes which of the file's were `rejected`."""

    def __init__(self, system: System, derivation: Derivation, bounds: Bounds) -> None:
        self.rejected: list[str] = []
        #: Why a search was given up, if one ran out.
        self.shortfall: str | None = None
        self._flow = RestrictedFlow(system, derivation.field, derivation.field.domain, {})
        self._derivation, self._bounds = derivation, bounds
        self._notation = notation_of(derivation)
        supplied = {**bounds.definitions, **definitions_used(system, system.dulac, system.lyapunov)}
        self._setting = setting_of(
            system, supplied | {k: v.form for k, v in derivation.abbreviations.items()}
        )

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
    def dulacs(self) -> list[tuple[Dulac, Formula]]:
        """These are the file's function or else the best ones found, each with the condition for it."""
        flow, found = self._flow, list[tuple[Dulac, Formula]]()
        if flow.system.dulac:
            with self._checking("dulac"):
                return [supplied_dulac(flow, flow.system.dulac, self._notation, self._setting)]
        if flow.field.planar:
            search = DulacSearch(flow, self._inner_equilibrium())
            with self._searching():
                search.try_standard()
            with patience(_PATIENCE), suppress(ZeroDivisionError), Attempt(_PRODUCTS):
                search.try_products()
            with self._searching():
                found.extend(search.best(self._notation, self._setting))
        return found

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
                    supplied_attractor(
                        self._flow, supplied, target, self._invariant, self._notation, self._setting
                    )
                )
        for target in self._derivation.equilibria:
            if target.may_attract and not target.branch.unknowns and self._invariant != FALSE:
                for method in (self._by_volterra, self._by_bendixson):
                    with self._searching():
                        for each in method(target):
                            found = self._best_of(found, *each)
        order = [each.name for each in self._derivation.equilibria]
        results = (self._with_premises(each) for each, _ in found)
        return tuple(sorted(results, key=lambda each: order.index(each.equilibrium)))

    def _with_premises(self, found: GlobalStability) -> GlobalStability:
        invariance, boundedness = self._bounds.invariance, self._bounds.boundedness
        needed = [invariance and invariance.condition]
        if found.bendixson and boundedness and boundedness.trapping:
            needed.append(boundedness.trapping.given)
            if found.bendixson.interior and all(each != TRUE for _, each in self.dulacs):
                needed.append(disjunction([each.given for each, _ in self.dulacs]))
        setting, place = self._setting.assuming(found.given), f"the hypothesis for {found.equilibrium}"
        premises = (Step(setting, each, place=place) for each in needed if each and each != Truth(True))
        return replace(found, premises=tuple(premises))

    def _by_volterra(self, target: Equilibrium) -> Iterator[Attractor]:
        flow, notation = self._flow, self._notation
        point = target.branch.point
        rational = not any(generator.depth for each in point for generator in each.generators)
        if rational and all(length(notation.factored(each, flow.region)) <= _LONGEST for each in point):
            yield from attractors_by_volterra(flow, target, self._invariant, notation, self._setting)

    def _by_bendixson(self, target: Equilibrium) -> Iterator[Attractor]:
        flow, notation, boundedness = self._flow, self._notation, self._bounds.boundedness
        if flow.field.planar and boundedness and boundedness.trapping:
            bounded = self._invariant & flow.condition(boundedness.trapping.given)
            yield from attractors_by_bendixson(
                flow,
                self._derivation,
                target,
                bounded,
                any_of(each for _, each in self.dulacs),
                notation,
                self._setting,
            )

    def _best_of(self, found: list[Attractor], new: GlobalStability, condition: Formula) -> list[Attractor]:
        """A result that adds at most a boundary to another's is left out, unless it is the file's.

        A Lyapunov function that does add the boundary, and loses nothing, takes the other's place.
        """

        def covers(first: Formula, second: Formula) -> bool:
            return implies(self._flow.region.where(interior(second, self._flow.field.parameters)), first)

        def sharpens(other: Formula) -> bool:
            region = self._flow.region
            return implies(region.where(other), condition) and not implies(region.where(condition), other)

        rivals = [pair for pair in found if pair[0].equilibrium == new.equilibrium]
        if any(covers(other, condition) and not (new.lyapunov and sharpens(other)) for _, other in rivals):
            return found
        own = [each for each, _ in rivals if each.lyapunov and each.lyapunov.supplied]
        weaker = [each for each, other in rivals if each not in own and covers(condition, other)]
        return [*(pair for pair in found if pair[0] not in weaker), (new, condition)]
