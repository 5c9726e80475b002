"""Conditions on the parameters that give a function of the states one sign, term by term."""

from __future__ import annotations

from reportgen.algebra.expression import Expr, product
from reportgen.algebra.formula import (
    FALSE,
    NON_NEGATIVE,
    NON_POSITIVE,
    NON_ZERO,
    POSITIVE,
    Formula,
    all_of,
    any_of,
    has_sign,
    interior,
    truth,
)
from reportgen.algebra.region import Region
from reportgen.algebra.series import monomial, terms_in
from reportgen.analyses.boundedness.flow import Flow


def weak_sign(value: Expr, region: Region) -> int | None:
    signs = region.evident(value)
    return 1 if signs <= NON_NEGATIVE else -1 if signs <= NON_POSITIVE else None


def non_negative(value: Expr, flow: Flow, region: Region) -> Formula:
    """Enough for the value to be non-negative in the region of parameters and states, and not identically 0.

    Factors of evident sign are set aside, and no term of the rest may be negative.
    """
    powers = {f: f**n for f, n in value.factors[1].items() if flow.states_in(f)}
    signed = {f: each * sign for f, each in powers.items() if (sign := weak_sign(each, region))}
    rest = value / product(signed.values())
    if flow.states_in(rest.denominator):
        return FALSE
    coefficients = {}
    for shape, term in flow.by_monomial(rest).items():
        if not (sign := weak_sign(shape, region)):
            return FALSE
        coefficients[shape] = term / shape * sign
    return all_of(
        [
            has_sign(rest.denominator, NON_ZERO),
            *(has_sign(each, NON_NEGATIVE) for each in coefficients.values()),
            any_of(
                has_sign(c, POSITIVE) & not_identically_zero(m, flow, region) for m, c in coefficients.items()
            ),
            *(not_identically_zero(each, flow, region) for each in signed),
        ]
    )


def not_identically_zero(value: Expr, flow: Flow, region: Region) -> Formula:
    """Enough for that. Only powers of the states are known to be independent."""
    top = value.numerator
    if all(map(top.is_polynomial_in, flow.field.states)):
        return any_of(has_sign(term / each, NON_ZERO) for each, term in flow.by_monomial(top).items())
    opened = region.where(interior(flow.closure, flow.field.states))
    return truth(opened.has_evident_sign(top))


def laurent_coefficients(value: Expr, flow: Flow) -> dict[Expr, Expr] | None:
    """By their monomials, if the value is a polynomial in the states and their reciprocals."""
    states, poles = flow.field.states, flow.shape(value.denominator)
    if poles.size > 1 or any(each.depth and flow.states_in(each.expr) for each in value.generators):
        return None
    terms = terms_in(value * poles, states).items()
    return {monomial(states, powers) / poles: coefficient for powers, coefficient in terms}
