"""What holds just beside a point, or far out. There, a polynomial has the sign of its dominant term."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import (
    FALSE,
    Formula,
    Junction,
    Quantified,
    Sign,
    Undecided,
    all_of,
    all_vanish,
    any_of,
    exists,
    has_sign,
    product_sign,
    substituted,
    symbols_of,
    without_radicals,
)
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE, Signs, times


@dataclass(frozen=True)
class Beside:
    """This is a place just to one `side` of a value, or at infinity on that side if the value is None."""

    value: Expr | None
    side: int

    def has(self, coefficients: Sequence[Expr], sign: Signs) -> Formula:
        """Say that a polynomial, lowest power first, has a strict sign here.

        The first term that is not zero decides, in the expansion about the value or about infinity.
        """
        terms = list(coefficients)
        if self.value:
            for done in range(len(terms)):
                for index in reversed(range(done, len(terms) - 1)):
                    terms[index] += terms[index + 1] * self.value
        signed = [term * self.side**power for power, term in enumerate(terms)]
        formula = FALSE
        for term in signed if self.value is None else reversed(signed):
            formula = has_sign(term, sign) | has_sign(term, NULL) & formula
        return formula


def just_above_zero(formula: Formula, symbol: Symbol, fresh: Callable[[str], Symbol]) -> Formula:
    """Say, without the symbol, that the formula holds for all its values in some interval (0, eps).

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
    vanishes = all_vanish(coefficients) if 0 in signs else FALSE
    return vanishes | any_of(
        Beside(ZERO, 1).has(coefficients, sign) & _sign_of_product(others, times(signs, sign), symbol)
        for sign in (POSITIVE, NEGATIVE)
    )
