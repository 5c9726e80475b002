"""What a formula says for all small enough positive values of a symbol."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import (
    FALSE,
    NEGATIVE,
    NULL,
    POSITIVE,
    Formula,
    Junction,
    Quantified,
    Sign,
    Signs,
    Undecided,
    all_of,
    any_of,
    exists,
    has_sign,
    product_sign,
    substituted,
    symbols_of,
    times,
    without_radicals,
)


def just_above_zero(formula: Formula, symbol: Symbol, fresh: Callable[[str], Symbol]) -> Formula:
    """A formula without the symbol that says: the given one holds throughout some interval (0, eps).

    A semialgebraic condition is true on such an interval or false on one, so the limit passes through
    `and` and `or`. It does not pass through a quantifier, and there the interval is written out.
    """

    def limit(part: Formula) -> Formula:
        if symbol not in symbols_of(part):
            return part
        if isinstance(part, Junction):
            return (all_of if part.every else any_of)(map(limit, part.parts))
        if isinstance(part, Sign):
            return _sign_of_product(part.factors, part.signs, symbol)
        bound, small = fresh("eps"), fresh(symbol.text)
        inside = has_sign(small.expr, POSITIVE) & has_sign(bound.expr - small.expr, POSITIVE)
        throughout = Quantified(True, (small,), ~inside | substituted(part, {symbol: small.expr}))
        return exists([bound], has_sign(bound.expr, POSITIVE) & throughout)

    return limit(without_radicals(formula, lambda factor: not factor.is_polynomial_in(symbol)))


def _sign_of_product(factors: Sequence[Expr], signs: Signs, symbol: Symbol) -> Formula:
    moving = next((factor for factor in factors if symbol in factor.symbols), None)
    if moving is None:
        return product_sign(factors, signs)
    if not moving.is_polynomial_in(symbol):
        return Undecided(f"the sign of a transcendental function for small {symbol.text} is not decided")
    coefficients, others = moving.coefficients(symbol), [each for each in factors if each != moving]
    vanishes = all_of(has_sign(each, NULL) for each in coefficients) if 0 in signs else FALSE
    return vanishes | any_of(
        _lowest_has(coefficients, sign) & _sign_of_product(others, times(signs, sign), symbol)
        for sign in (POSITIVE, NEGATIVE)
    )


def _lowest_has(coefficients: Sequence[Expr], sign: Signs) -> Formula:
    """The first coefficient that is not zero has this sign."""
    formula = FALSE
    for each in reversed(coefficients):
        formula = has_sign(each, sign) | has_sign(each, NULL) & formula
    return formula
