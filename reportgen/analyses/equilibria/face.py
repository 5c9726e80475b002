"""A face of the state space is the set on which some states are positive and the others are zero."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, all_of, factors_of, has_sign, substituted
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, signs_in
from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE
from reportgen.analyses.field import Point, VectorField


@dataclass(frozen=True)
class PositiveFace:
    """The equilibria with this `support` are the points of the `region` at which the `rates` vanish.

    The field is rational, and is defined throughout the region. The other states stay zero there.
    """

    field: VectorField
    support: tuple[Symbol, ...]
    point: Point
    rates: tuple[Expr, ...]
    region: Region

    @staticmethod
    def of(field: VectorField, support: tuple[Symbol, ...]) -> PositiveFace | None:
        """Return None unless the face is as described, and no range allows a negative state on it."""
        ranges = field.domain.where(field.within_ranges)
        if not support or not all(each.is_plain for each in field.rhs):
            return None
        if not all(ranges.evident(each.expr) <= NON_NEGATIVE for each in support):
            return None
        zeros = {state: ZERO for state in field.states if state not in support}
        if not implies(field.domain, substituted(all_of(field.ranges[each] for each in zeros), zeros)):
            return None
        positive = all_of(has_sign(each.expr, POSITIVE) for each in support)
        region = field.domain.where(positive).where(substituted(field.within_ranges, zeros))
        defined = region.simplified(substituted(field.defined, zeros))
        poles = {each: signs_in(region, each) for each in factors_of(defined)}
        if region.formula == FALSE or region.equalities or not implies(region, defined):
            return None
        region = region.where(all_of(has_sign(*each) for each in poles.items()))
        rates = {state: rate.subs(zeros) for state, rate in field.rates.items()}
        if any(rates[state] for state in zeros):
            return None
        point = tuple(state.expr.subs(zeros) for state in field.states)
        return PositiveFace(field, support, point, tuple(rates[each] for each in support), region)
