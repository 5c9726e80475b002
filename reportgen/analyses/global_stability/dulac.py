"""Dulac's criterion: no periodic orbit lies in a convex set on which div(B f) has one sign and is not 0."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import describe
from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, product, total
from reportgen.algebra.formula import TRUE, Formula, all_of, factors_of, has_sign, interior
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.signs.termwise import non_negative, not_identically_zero
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.field import RangeEnd
from reportgen.analyses.global_stability.results import Dulac
from reportgen.model.language.syntax import Name, Node, Truth, related
from reportgen.model.model import Candidate


@dataclass(frozen=True)
class _Trial:
    """A candidate B for Dulac's function is tried on the state space less the `avoided` walls."""

    flow: RestrictedFlow
    function: Value
    avoided: list[RangeEnd]

    @property
    def region(self) -> Region:
        gaps = (has_sign((state.expr - end) * side, POSITIVE) for state, end, side in self.avoided)
        return self.flow.region.where(self.flow.field.within_ranges & all_of(gaps))

    @property
    def terms(self) -> list[Expr]:
        return [(self.function.expr * rate).diff(state) for state, rate in self.flow.field.rates.items()]

    def written(self, sign: int, given: Node, notation: Notation, function: Node | None = None) -> Dulac:
        return Dulac(
            function or notation.plainly(self.function.expr),
            self.flow.written(*self.terms),
            sign,
            given,
            tuple(related(Name(s.text), "==", notation.plainly(end)) for s, end, _ in self.avoided),
        )


def _trial(flow: RestrictedFlow, function: Value) -> _Trial | None:
    """Take the whole state space if all is analytic there, or else leave out walls that no cycle meets."""
    for avoided in ([], list(_impassable_walls(flow))):
        trial = _Trial(flow, function, avoided)
        if implies(trial.region, flow.field.analytic & flow.smooth(function)):
            return trial
    return None


def _impassable_walls(flow: RestrictedFlow) -> Iterator[RangeEnd]:
    """Yield the walls that are invariant, or are crossed at every point where the field is defined."""
    field = flow.field
    if implies(flow.space.where(field.defined), field.analytic):
        for state, end, side in field.walls:
            rate = Value(field.rates[state], field.defined).subs({state: end}).expr
            if not rate or not any(map(flow.states_in, flow.space.open_factors(rate))):
                yield state, end, side


def _standard_functions(flow: RestrictedFlow) -> list[Expr]:
    """List 1, 1/(x y), 1/y and 1/x, and then each of those times the field's denominators."""
    x, y = (each.expr for each in flow.field.states)
    divisors = dict.fromkeys(f for rate in flow.field.rhs for f in rate.denominator.factors[1])
    scales = [ONE, product(each for each in divisors if flow.states_in(each) and each.size > 1)]
    return list(dict.fromkeys(scale / each for scale in scales for each in (ONE, x * y, y, x)))


def found_dulac(flow: RestrictedFlow, possible: Formula, notation: Notation) -> tuple[Dulac, Formula] | None:
    """Of the standard functions that no other outdoes, return the one with the shortest condition.

    A condition is of no use unless it leaves an open set on which cycles would otherwise be `possible`.
    """
    found: dict[Formula, tuple[_Trial, int]] = {}
    for function in _standard_functions(flow):
        trial = _trial(flow, Value(function, has_sign(function.denominator, NON_ZERO)))
        if trial and (divergence := total(trial.terms)):
            for sign in (-1, 1):
                condition = flow.region.simplified(
                    non_negative(divergence * sign, flow.field.states, flow.closure, trial.region)
                )
                useful = interior(condition & possible, flow.field.parameters)
                if condition == TRUE or find(flow.region.where(useful)).point is not None:
                    found.setdefault(condition, (trial, sign))

    def covers(first: Formula, second: Formula) -> bool:
        return implies(flow.region.where(second), first)

    for condition in sorted(found, key=lambda each: sum(factor.size for factor in factors_of(each))):
        if not any(covers(other, condition) and not covers(condition, other) for other in found):
            trial, sign = found[condition]
            given = describe(condition, flow.region, notation).statement
            return trial.written(sign, given, notation), condition
    return None


def supplied_dulac(flow: RestrictedFlow, supplied: Candidate, notation: Notation) -> tuple[Dulac, Formula]:
    condition = flow.condition(supplied.given)
    flow = RestrictedFlow(flow.system, flow.field, flow.region.where(condition), {})
    if find(flow.region, Depth.FULL).point is None:
        raise OutOfReach("no parameter values were found that satisfy its given")
    trial = _trial(flow, flow.value(supplied.function))
    if trial is None:
        raise OutOfReach("the function and the field were not shown to be analytic within the state space")
    divergence, region = total(trial.terms), trial.region
    if not divergence:
        raise OutOfReach("the divergence is identically zero")
    for by_procedure in (False, True):
        for sign in (-1, 1):
            signed = divergence * sign
            holds = (
                has_sign(signed, NON_NEGATIVE)
                & not_identically_zero(signed, flow.field.states, flow.closure, region)
                if by_procedure
                else non_negative(signed, flow.field.states, flow.closure, region)
            )
            if implies(region, holds, Depth.FULL):
                found = trial.written(sign, supplied.given or Truth(True), notation, supplied.function)
                return replace(found, by_procedure=by_procedure), condition
    raise OutOfReach("the divergence was not shown to have one sign")
