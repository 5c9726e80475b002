"""Reducing the equilibrium equations of one support to an equation g(u) = 0 on an interval.

Every other state is solved from an equation that is linear in it. The ranges of those states then bound u.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Sign,
    all_of,
    conjuncts,
    has_sign,
    substituted,
    symbols_of,
)
from reportgen.algebra.irrational import of_same_sign
from reportgen.algebra.region import Region
from reportgen.algebra.series import shape_of
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, times
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.field import Point, VectorField


@dataclass(frozen=True)
class Balance:
    """A balance is a sum of right-hand sides with these `weights`, and so vanishes at an equilibrium."""

    weights: Mapping[Symbol, Expr]
    terms: Terms

    def subs(self, values: Mapping[Symbol, Expr]) -> Balance:
        return Balance(self.weights, [each.subs(values) for each in self.terms])


@dataclass(frozen=True)
class SolvedState:
    """The balance is a multiple of state - value, and the multiplier is not zero where the balance is."""

    balance: Balance
    state: Symbol
    value: Expr


@dataclass(frozen=True)
class IntervalEnd:
    """The `place` of an end of an interval is None if it is infinite."""

    place: Expr | None = None
    closed: bool = False


@dataclass(frozen=True)
class ScalarEquation:
    """The equilibria are the values of `point` at the zeros of g between the `ends`, where `required` holds.

    The function g is the `balance` over the `divisor`, and is analytic there. A state whose range has both
    signs may vanish at such a point, and none does just where `exact` holds.
    """

    unknown: Symbol
    pivots: tuple[SolvedState, ...]
    point: Point
    balance: Balance
    ends: tuple[IntervalEnd, IntervalEnd]
    required: Formula
    divisor: Expr = ONE
    #: The values of the unknown at which some coordinate vanishes.
    crossings: tuple[Expr, ...] = ()

    @property
    def terms(self) -> Terms:
        return gathered([each / self.divisor for each in self.balance.terms], self.unknown)

    @property
    def between(self) -> Formula:
        return _between(self.unknown, self.ends)

    @property
    def exact(self) -> Formula:
        return all_of(has_sign(total(self.terms).subs({self.unknown: u}), NON_ZERO) for u in self.crossings)


def gathered(terms: Terms, unknown: Symbol) -> Terms:
    """Multiply out the terms that have no sum in their denominators, and add up those of one shape."""
    groups: dict[Expr, Expr] = {}
    for term in filter(None, terms):
        whole = shape_of(term.denominator, [unknown]).size > 1
        for part in [term] if whole else (each / term.denominator for each in term.monomials):
            shape = shape_of(part, [unknown])
            groups[shape] = part + groups.get(shape, 0)
    return [each for each in groups.values() if each]


def _between(unknown: Symbol, ends: Sequence[IntervalEnd]) -> Formula:
    return all_of(
        has_sign((unknown.expr - end.place) * side, NON_NEGATIVE if end.closed else POSITIVE)
        for end, side in zip(ends, (1, -1), strict=True)
        if end.place is not None
    )


class SupportSystem:
    """These are the points of the state space at which the given `states` alone are not zero."""

    def __init__(self, field: VectorField, states: Sequence[Symbol], terms: list[Terms]) -> None:
        self.field, self.states = field, states
        self.zeros = {each: ZERO for each in field.states if each not in states}
        self.point = tuple(self.zeros.get(each, each.expr) for each in field.states)
        space = field.domain.where(field.within_ranges & field.defined)
        #: The states that have one sign. The others are not assumed to avoid zero.
        self.signed = [each for each in states if not space.evident(each.expr) >= NON_ZERO]
        avoiding = all_of(has_sign(each.expr, space.evident(each.expr) - NULL) for each in self.signed)
        self.admissible = substituted(field.within_ranges & field.defined, self.zeros) & avoiding
        self.region = field.domain.where(self.admissible)
        rows = zip(field.states, terms, strict=True)
        balances = (Balance({state: ONE}, row).subs(self.zeros) for state, row in rows)
        self.balances = [each for each in balances if total(each.terms)]

    def equations(self) -> list[ScalarEquation]:
        """List the ways to leave one equation in one unknown, the shortest first."""
        found: dict[tuple[Expr, IntervalEnd, IntervalEnd], ScalarEquation] = {}
        for balances in self._systems() if len(self.balances) == len(self.states) else ():
            for unknown in self.states:
                for kept in balances:
                    with suppress(ZeroDivisionError):
                        for each in self._scaled(self._eliminated(balances, unknown, kept)):
                            found.setdefault((total(each.terms), *each.ends), each)
        return sorted(found.values(), key=lambda each: sum(map(_weight, each.terms)))

    def _systems(self) -> Iterator[list[Balance]]:
        """Yield the equations, and then with one replaced by a sum of two that is rational in the states."""
        yield self.balances
        states = {*self.states}
        for first, second in permutations(self.balances, 2):
            ratios = (-a / b for a in first.terms for b in second.terms if b and is_irrational(a, states))
            weight = next((each for each in ratios if self.field.domain.evident(each) == POSITIVE), None)
            if weight and weight.symbols.isdisjoint(states):
                terms = [*first.terms, *(each * weight for each in second.terms)]
                if not is_irrational(total(terms), states):
                    combined = Balance({**first.weights, **dict.fromkeys(second.weights, weight)}, terms)
                    yield [combined if each is first else each for each in self.balances]

    def _eliminated(self, balances: list[Balance], unknown: Symbol, kept: Balance) -> ScalarEquation | None:
        # Factors are dropped first, since a state shows its sign and its formula may not.
        left = [(each, self.region.essential(total(each.terms))) for each in balances if each is not kept]
        pivots, point, needs = list[SolvedState](), self.point, self.admissible
        while left:
            choices = [
                (index, state)
                for index, (_, equation) in enumerate(left)
                for state in self.states
                if state != unknown and equation.is_linear_in(state)
                if any(map(self.region.has_evident_sign, equation.coefficients(state)))
            ]
            if not choices:
                return None
            index, state = min(choices, key=lambda c: len(left[c[0]][1].symbols & {*self.states} - {unknown}))
            balance, equation = left.pop(index)
            offset, slope = equation.coefficients(state)
            step = {state: -offset / slope}
            pivots.append(SolvedState(balance, state, step[state]))
            left = [(each.subs(step), equation.subs(step).numerator) for each, equation in left]
            point, kept = tuple(each.subs(step) for each in point), kept.subs(step)
            needs = substituted(needs, step) & has_sign(slope, NON_ZERO)
        scalar = ScalarEquation(unknown, tuple(pivots), point, kept, (IntervalEnd(), IntervalEnd()), TRUE)
        return self._bounded(scalar, needs) if total(kept.terms) else None

    def _bounded(self, equation: ScalarEquation, needs: Formula) -> ScalarEquation | None:
        """Read the ends off what the point needs. Whatever gives no end must hold between the ends."""
        unknown, domain = equation.unknown, self.field.domain
        ends, required, region = [IntervalEnd(), IntervalEnd()], TRUE, domain
        for _ in range(3):  # One bound may settle the sign of a factor in another.
            for part in conjuncts(region.simplified(needs)):
                if unknown not in symbols_of(part):
                    required &= part
                elif bound := _bound(part, unknown, domain.where(required)):
                    upper, end = bound
                    if _is_tighter(end, ends[upper], 1 - 2 * upper, domain.where(required)):
                        ends[upper] = end
                region = domain.where(required & _between(unknown, ends))
        low, high = ends
        if low.place is not None and high.place is not None:
            wide = has_sign(high.place - low.place, POSITIVE)
            if low.closed and high.closed and not implies(domain.where(required), wide):
                return None
            required &= wide
        region = domain.where(required & _between(unknown, ends))
        smooth = replace(self.field, rhs=(*equation.balance.terms,), defined=TRUE).analytic
        if region.formula == FALSE or not implies(region, needs & smooth):
            return None
        crossings = self._crossings(equation, region)
        if crossings is None:
            return None
        return replace(equation, ends=(low, high), required=domain.simplified(required), crossings=crossings)

    def _crossings(self, equation: ScalarEquation, region: Region) -> tuple[Expr, ...] | None:
        unknown, found = equation.unknown, []
        for state, value in self.field.place(equation.point).items():
            if state in self.states and state not in self.signed:
                for factor in region.open_factors(value) if value else [ZERO]:
                    root = region.root_in(of_same_sign(factor).numerator, unknown)
                    if root is None or not implies(region, substituted(region.formula, {unknown: root})):
                        return None
                    found.append(root)
        return tuple(dict.fromkeys(found))

    def _scaled(self, equation: ScalarEquation | None) -> Iterator[ScalarEquation]:
        """Yield the equation divided by each part that might make it monotone, if that is positive."""
        if not equation:
            return
        unknown, place = equation.unknown, self.field.place(equation.point)
        region = self.field.domain.where(equation.required & equation.between)
        for first in (ONE, *(shape_of(place[state], [unknown]) for state in equation.balance.weights)):
            terms = replace(equation, divisor=first).terms
            shapes = (shape_of(each, [unknown]) for each in (ONE, *terms, ONE / total(terms).denominator))
            for divisor in dict.fromkeys(first * each for each in shapes):
                if region.evident(divisor) == region.evident(ONE / divisor) == POSITIVE:
                    yield replace(equation, divisor=divisor)


def _weight(term: Expr) -> int:
    """Count the symbols of a term, and twice those of its denominator."""
    inner = sum(_weight(argument) for each in term.generators for argument in each.arguments)
    return inner + term.size + len(term.generators) + len(term.denominator.generators)


def is_irrational(value: Expr, states: Collection[Symbol]) -> bool:
    """Say whether some state stands inside a root or a function."""
    return any(each.depth and not each.symbols.isdisjoint(states) for each in value.generators)


def _bound(condition: Formula, unknown: Symbol, region: Region) -> tuple[bool, IntervalEnd] | None:
    """If the condition bounds the unknown, say whether from above, and where."""
    if not isinstance(condition, Sign) or len(condition.factors) > 1 or condition.signs in (NULL, NON_ZERO):
        return None
    (factor,) = condition.factors
    if (root := region.root_in(factor, unknown)) is None:
        return None
    side = times(condition.signs, region.evident(factor.coefficients(unknown)[1]))
    return None if side >= NON_ZERO else (-1 in side, IntervalEnd(root, 0 in side))


def _is_tighter(new: IntervalEnd, old: IntervalEnd, side: int, region: Region) -> bool:
    if old.place is None or new.place is None:
        return old.place is None
    gap = (new.place - old.place) * side
    return implies(region, has_sign(gap, POSITIVE if new.closed else NON_NEGATIVE))
