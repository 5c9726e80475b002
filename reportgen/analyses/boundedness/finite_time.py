"""Blow-up in finite time, from V' >= k V^2 with k > 0 in a region of escape on which V is positive.

Then (1/V)' <= -k, so no solution in the region lasts until the time 1/(k V(0)).
"""

from collections.abc import Iterator
from itertools import combinations

from reportgen.algebra.expression import Expr, total
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE
from reportgen.analyses.boundedness.escape import CandidateRegion
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.results import Escape, FiniteTimeBlowUp
from reportgen.model.language.syntax import Node, Number, Quotient, number


def found_explosion(flow: RestrictedFlow, escape: Escape) -> FiniteTimeBlowUp | None:
    """Try a share of the gains of highest degree in V' as its lower bound."""
    region, function = CandidateRegion(flow, escape.region, thorough=False), flow.value(escape.function).expr
    if not flow.is_polynomial(function) or not region.shown(function, POSITIVE):
        return None
    terms = flow.rate_terms(function)
    rate, name = total(terms), next(flow.unused_names("k", "kappa", "nu"))
    polynomial = total(filter(flow.is_polynomial, terms))
    for least, growth, by_means in _lower_bounds(flow, polynomial, function):
        for divisor in dict.fromkeys([number(1), number(2), *region.thresholds]):
            value = flow.value(divisor).expr
            if flow.region.evident(value) != POSITIVE:
                continue
            if method := region.shown(rate - least / value, NON_NEGATIVE):
                minorant = _divided(flow, least, divisor) if by_means else None
                return FiniteTimeBlowUp(name, _divided(flow, growth, divisor), minorant, method)
    return None


def _divided(flow: RestrictedFlow, value: Expr, divisor: Node) -> Node:
    if isinstance(divisor, Number):
        return flow.written(value / flow.value(divisor).expr)
    return Quotient(flow.written(value), divisor)


def _lower_bounds(
    flow: RestrictedFlow, polynomial: Expr, function: Expr
) -> Iterator[tuple[Expr, Expr, bool]]:
    """Yield polynomials of at least k V^2, with k and whether that rests on a + b >= 2 sqrt(a b)."""

    gains = {
        monomial: term
        for monomial, term in flow.by_monomial(polynomial).items()
        if flow.degree(monomial) >= 2 * max(map(flow.degree, flow.by_monomial(function)))
        and flow.region.evident(term / monomial) == POSITIVE
    }
    for first, second in combinations(gains.values(), 2):
        square = first * second / function**4
        signed = all(flow.space.evident(each) <= NON_NEGATIVE for each in (first, second))
        if signed and not flow.states_in(square) and flow.region.evident(square) == POSITIVE:
            yield first + second, 2 * sqrt(square), True
    for growth in dict.fromkeys(term / monomial for monomial, term in gains.items()):
        yield growth * function**2, growth, False
