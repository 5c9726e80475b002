"""The derivative of a function whose formula has kinks.

A kink is a zero of the base g of a root or a power p = g^e; `abs`, `min` and `max` are roots of squares.
The rules of differentiation fail there, though the function may be differentiable, as x |x| is at 0.
Write the function as F(x, p), which is smooth if no other base vanishes. At a zero of order m of the base,
p is of the order h^(m e) in the step h. So either p adds nothing to the slope, which is that of F(x, 0), or
it makes a corner or a vertical tangent. Where neither is proved, it is undecided whether there is a slope.
At an end of the function's domain, the derivative is the one-sided one.
"""

from itertools import combinations

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol, product
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Undecided,
    all_of,
    all_vanish,
    any_of,
    has_sign,
    truth,
)
from reportgen.algebra.indicators import Vanishes, replaced, vanishes
from reportgen.algebra.irrational import Radical, is_power
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE, Signs

UNKNOWN_SLOPE = Undecided("it is not decided whether a function is differentiable at a kink of its formula")
_POWER = Symbol("#power")


def derivative(function: Expr, symbol: Symbol) -> tuple[Expr, Formula]:
    """Return the derivative, and where it exists among the points at which the function is defined.

    >>> from reportgen.algebra.formula import substituted
    >>> from reportgen.algebra.irrational import absolute
    >>> x = Symbol("x")
    >>> slope, exists = derivative(x.expr * absolute(x.expr) + 3 * x.expr, x)
    >>> int(slope.subs({x: ZERO}).rational), substituted(exists, {x: ZERO}) == TRUE
    (3, True)
    >>> substituted(derivative(absolute(x.expr), x)[1], {x: ZERO}) == FALSE
    True
    """
    slope = function.diff(symbol)
    moving = (each for each in dict.fromkeys(function.nested()) if symbol in each.symbols)
    kinks = [each for each in moving if isinstance(each, Radical | Vanishes) or is_power(each)]
    at = {kink: has_sign(kink.arguments[0], NULL) for kink in kinks}
    parts = [all_of(~each for each in at.values()) & has_sign(slope.denominator, NON_ZERO)]
    parts += [first & second & UNKNOWN_SLOPE for first, second in combinations(at.values(), 2)]
    top, bottom = slope.numerator, slope.denominator
    for kink in kinks:
        others = [each for each in kinks if each is not kink]
        alone = at[kink] & all_of(~at[each] for each in others)
        only = vanishes(kink.arguments[0]) * product(1 - vanishes(each.arguments[0]) for each in others)
        cases, sharp = _slopes_at(kink, function, symbol)
        for where, weight, value in cases:
            if Region().where(alone & where).formula != FALSE:
                parts.append(alone & where)
                top += only * weight * (value.numerator - slope.numerator)
                bottom += only * weight * (value.denominator - slope.denominator)
        if Region().where(doubt := alone & ~sharp & all_of(~where for where, _, _ in cases)).formula != FALSE:
            parts.append(doubt & UNKNOWN_SLOPE)
    # A power of a negative base has no values at the exponents nearby.
    bases = (each.arguments[0] for each in kinks if is_power(each) and symbol in each.arguments[1].symbols)
    return top / bottom, any_of(parts) & all_of(has_sign(base, NON_NEGATIVE) for base in bases)


def _slopes_at(
    kink: Generator, function: Expr, symbol: Symbol
) -> tuple[list[tuple[Formula, Expr, Expr]], Formula]:
    """Return each slope with its condition and an indicator that picks it; and where there is no slope."""
    if isinstance(kink, Vanishes):
        return [], FALSE
    base, exponent = kink.arguments if is_power(kink) else (kink.arguments[0], ONE / 2)
    try:
        outer = replaced(function, kink, _POWER.expr)
        response, flat = outer.diff(_POWER), outer.subs({_POWER: ZERO}).diff(symbol)
        deaf = has_sign(response.subs({_POWER: ZERO}), NULL)
    except ZeroDivisionError:  # The function itself has no value there.
        return [], TRUE
    rise = base.diff(symbol).numerator
    double, triple = has_sign(rise, NULL), has_sign(rise.diff(symbol), NULL)

    def order(m: int, signs: Signs) -> Formula:
        """Compare the order of the power with that of the step, at a zero of order m."""
        return has_sign(m * exponent - 1, signs)

    small = order(1, POSITIVE) | double & (order(2, POSITIVE) | triple & order(3, POSITIVE))
    lipschitz = order(1, NON_NEGATIVE) | double & order(2, NON_NEGATIVE)
    absent = truth(symbol not in base.symbols)
    if response.numerator.is_polynomial_in(_POWER):
        absent |= all_vanish(response.numerator.coefficients(_POWER))
    continuous = has_sign(exponent, POSITIVE)
    steep = ~double & order(1, NEGATIVE) | double & ~triple & order(2, NON_POSITIVE)
    sharp, negligible = continuous & ~deaf & steep, small | deaf & lipschitz | continuous & absent
    if not exponent.symbols or symbol in exponent.symbols:
        return [(negligible, ONE, flat)], sharp
    linear, whole = vanishes(exponent - 1), outer.subs({_POWER: base}).diff(symbol)
    return [(negligible, 1 - linear, flat), (order(1, NULL), linear, whole)], sharp
