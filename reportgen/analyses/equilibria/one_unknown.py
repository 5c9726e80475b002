"""The equilibria on a face, as the positive roots of one polynomial.

One unknown is kept and the states are solved for in turn. It is a state, or else a rate of loss per head,
such as the force of infection. The coordinates are positive just while it lies in some interval, and a
fractional linear change then makes that interval the positive axis, where Descartes' rule of signs
applies.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, groupby

from reportgen.algebra.elimination import Elimination, eliminations
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.formula import TRUE, Formula, all_of, factors_of, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE, Signs
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.model.language.names import unused_names

#: So many of the most promising eliminations are tried for an interval, each with this much work.
_TRIED, _WORK_OF_EACH = 5, 600_000


@dataclass(frozen=True)
class Eliminated:
    """At an equilibrium the states are rational in the `unknown`, which is a root of the `polynomial`.

    If the unknown is no state, it stands for the `rate`, and the last of the `equations` says so.
    """

    unknown: Symbol
    rate: Expr | None
    equations: tuple[Expr, ...]
    elimination: Elimination
    polynomial: Expr

    @property
    def cost(self) -> tuple[int, int, int, int]:
        demands, unknown = factors_of(self.elimination.demands), self.unknown
        size = self.polynomial.size + self.elimination.size // 2 + 4 * sum(each.size for each in demands)
        return (
            sum(each.degree(unknown) for each in demands),
            self.polynomial.degree(unknown),
            len(demands),
            size,
        )

    def coordinates(self, face: PositiveFace) -> dict[Symbol, Expr]:
        return {state: self.elimination.region.solved.get(state, state.expr) for state in face.support}


@dataclass(frozen=True)
class OneUnknown:
    """Where the `proviso` fails, the face has no equilibrium. Elsewhere it has one for each positive root.

    The first unknown lies between `low` and `high`, and equals `change`, which increases with this `unknown`.
    The `coefficients` start with the constant term.
    """

    face: PositiveFace
    first: Eliminated
    proviso: Formula
    low: Expr
    high: Expr | None
    unknown: Symbol
    change: Expr
    coefficients: tuple[Expr, ...]

    @property
    def polynomial(self) -> Expr:
        return total(each * self.unknown.expr**power for power, each in enumerate(self.coefficients))

    @property
    def coordinates(self) -> dict[Symbol, Expr]:
        change = {self.first.unknown: self.change}
        return {state: each.subs(change) for state, each in self.first.coordinates(self.face).items()}

    @property
    def in_states(self) -> Expr:
        """This is the unknown as a function of the states."""
        first = self.first.rate or self.first.unknown.expr
        return (first - self.low) / ((self.low or ONE) if self.high is None else self.high - first)

    @property
    def parameters(self) -> Region:
        return self.face.field.domain.where(self.proviso)

    @property
    def roots(self) -> Region:
        """This is the set of the parameters together with a positive root."""
        return self.parameters.where(has_sign(self.unknown.expr, POSITIVE) & has_sign(self.polynomial, NULL))


def eliminated(face: PositiveFace, terms: Sequence[Terms]) -> list[Eliminated]:
    """Try each unknown, given the `terms` of each right-hand side. The first leaves the least to check."""
    found = (Attempt(_WORK_OF_EACH).run(partial(_eliminated, face, *each)) for each in _unknowns(face, terms))
    return sorted(chain(*filter(None, found)), key=lambda each: each.cost)[:_TRIED]


def in_one_unknown(face: PositiveFace, candidates: Sequence[Eliminated]) -> OneUnknown | None:
    """Of the most promising unknowns that range over an interval, take that with the shortest result."""
    for _, alike in groupby(candidates, lambda each: each.cost[:3]):
        found = (Attempt(_WORK_OF_EACH).run(partial(_on_an_interval, face, each)) for each in alike)
        if best := min(filter(None, found), key=_length, default=None):
            return best
    return None


def _length(found: OneUnknown) -> int:
    return sum(f.size for each in (*found.coefficients, *found.coordinates.values()) for f in each.factors[1])


def _unknowns(
    face: PositiveFace, terms: Sequence[Terms]
) -> Iterator[tuple[Symbol, Expr | None, Sequence[Expr]]]:
    """Yield each unknown with the rate that it stands for, if any, and the equations written in it."""
    place = face.field.place(face.point)
    rows = [
        [t for term in row if (t := term.subs(place))]
        for s, row in zip(place, terms, strict=True)
        if place[s]
    ]
    unknown = Symbol(next(unused_names(face.field.names, "phi", "psi", "xi", "zeta")))
    for state, row in zip(face.support, rows, strict=True):
        losses = [each for term in row if _is_a_rate(each := -term / state.expr, state, face)]
        if losses and (rate := total(losses)).size > 1:
            gap = unknown.expr - rate
            equations = [
                f + gap * _multiple(losses[0], each, face) for f, each in zip(face.rates, rows, strict=True)
            ]
            yield unknown, rate, [*equations, gap]
    yield from ((state, None, face.rates) for state in face.support)


def _is_a_rate(loss: Expr, state: Symbol, face: PositiveFace) -> bool:
    """Say whether a loss per head is positive and finite, and depends on some other state."""
    others = loss.symbols.intersection(face.support) - {state}
    return bool(others) and face.region.evident(loss) == POSITIVE and state.expr not in loss.factors[1]


def _multiple(loss: Expr, row: Terms, face: PositiveFace) -> Expr:
    """Add up the terms that are the loss times a multiple of one state, each divided by the loss."""
    ratios = (term / loss for term in row)
    return total(
        r for r in ratios if any((r / s.expr).symbols.isdisjoint(face.support) for s in face.support)
    )


def _eliminated(
    face: PositiveFace, unknown: Symbol, rate: Expr | None, equations: Sequence[Expr]
) -> list[Eliminated]:
    """The last equation must have one factor that can vanish, and that must be a simple one."""
    support, region = face.support, face.region.where(has_sign(unknown.expr, POSITIVE))
    others = [each for each in support if each != unknown]
    found: list[Eliminated] = []
    for each in eliminations(equations[: len(support)], others, len(others), region):
        if found and not factors_of(found[0].elimination.demands):
            break
        if rate:
            each = replace(each, left={len(support): equations[-1].subs(each.region.solved)})
        (last,) = each.left.values()
        factors = each.region.open_factors(last) if last else []
        if len(factors) == 1 and unknown in factors[0].symbols and last.factors[1][factors[0]] == 1:
            found.append(Eliminated(unknown, rate, tuple(equations), each, factors[0]))
    return found


def _on_an_interval(face: PositiveFace, first: Eliminated) -> OneUnknown | None:
    field, unknown = face.field, first.unknown
    positive = field.domain.where(has_sign(unknown.expr, POSITIVE))
    demands = first.elimination.demands & field.ranges.get(unknown, TRUE)
    if (signs := _essential(positive.simplified(demands), positive, first.polynomial)) is None:
        return None
    inside = positive.where(_formula(signs))
    provisos = [has_sign(factor, each) for factor, each in signs.items() if unknown not in factor.symbols]
    ends: dict[bool, list[Expr]] = {True: [], False: []}
    for factor in (each for each in signs if unknown in each.symbols):
        offset, slope, *higher = factor.coefficients(unknown)
        if higher or (sign := signs_in(inside, slope)) not in (POSITIVE, NEGATIVE):
            return None
        provisos.append(has_sign(slope, sign))
        ends[sign == signs[factor]].append(-offset / slope)
    if len(ends[True]) > 1 or len(ends[False]) > 1:
        return None
    low, high = next(iter(ends[True]), ZERO), next(iter(ends[False]), None)
    if low and not implies(inside, has_sign(low, POSITIVE)):
        return None
    provisos += [has_sign(low, POSITIVE)] if low else []
    provisos += [] if high is None else [has_sign(high - low, POSITIVE)]
    new = (
        Symbol(next(unused_names({*field.names, unknown.text}, "s", "z", "w", "xi")))
        if low or high
        else unknown
    )
    change = (low * (1 + new.expr) or new.expr) if high is None else (low + high * new.expr) / (1 + new.expr)
    region = field.domain.where(all_of(provisos))
    polynomial = first.polynomial.subs({unknown: change}).numerator
    within = region.where(has_sign(new.expr, POSITIVE))
    coefficients = within.essential(polynomial).coefficients(new)
    if len(coefficients) != len(first.polynomial.coefficients(unknown)):
        return None
    if region.evident(coefficients[-1]) == NEGATIVE or (
        not region.has_evident_sign(coefficients[-1]) and region.evident(coefficients[0]) == POSITIVE
    ):
        coefficients = [-each for each in coefficients]
    proviso = field.domain.simplified(region.formula)
    return OneUnknown(face, first, proviso, low, high, new, change, tuple(coefficients))


def _formula(signs: Mapping[Expr, Signs]) -> Formula:
    return all_of(has_sign(*each) for each in signs.items())


def _essential(demands: Formula, region: Region, polynomial: Expr) -> dict[Expr, Signs] | None:
    """Restate the demands on a root as strict signs of single factors, none of which the others imply."""
    at_roots = region.where(has_sign(polynomial, NULL))
    signs = {}
    for factor in sorted(factors_of(demands), key=lambda each: each.order):
        signs[factor] = signs_in(region.where(demands), factor)
        if len(signs[factor]) > 1:
            signs[factor] &= signs_in(at_roots.where(demands), factor)
    signs = {factor: each for factor, each in signs.items() if each in (POSITIVE, NEGATIVE)}
    if not implies(region.where(_formula(signs)), demands) and not implies(
        at_roots.where(_formula(signs)), demands
    ):
        return None
    for known in (region, at_roots):
        for factor in reversed([*signs]):
            others = {each: signs[each] for each in signs if each != factor}
            if is_empty(known.where(_formula(others) & ~has_sign(factor, signs[factor]))):
                signs = others
    return signs
