"""What is known of the elementary functions: facts for the solver, inverses and periods."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice
from math import gcd, lcm

from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import Formula, Sign, all_of, all_vanish, any_of, has_sign, without_radicals
from reportgen.algebra.irrational import (
    Function,
    Pi,
    Radical,
    absolute,
    elementary,
    of_same_sign,
    power,
    rational_bounds,
)
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE, Signs

#: No more pairs of functions than this are compared, and no function of a longer argument is described.
_MOST_PAIRS = 15
_LONGEST_ARGUMENT = 12


def functions_in(values: Iterable[Expr]) -> list[Function]:
    return list(dict.fromkeys(g for value in values for g in value.nested() if isinstance(g, Function)))


def is_algebraic(values: Iterable[Expr]) -> bool:
    return not functions_in(values)


def facts_about(functions: Sequence[Function]) -> Formula:
    """State polynomial conditions that the functions meet. Where one is undefined, any value will do."""
    short = [f for f in functions if all(each.size <= _LONGEST_ARGUMENT for each in f.arguments)]
    facts = [_enclosed(each) for each in functions if not each.symbols]
    for group in (*((each,) for each in short), *islice(combinations(short, 2), _MOST_PAIRS)):
        with suppress(OutOfReach):
            known = all_of(_alone(*group) if len(group) == 1 else _together(*group))
            facts.append(without_radicals(any_of(map(_undefined, group)) | known))
    return all_of(facts)


def _enclosed(number: Function) -> Formula:
    """Bound a constant by fractions. This avoids `has_sign`, which would evaluate it at once."""
    bounds = zip(rational_bounds(number.expr) or (), (NON_NEGATIVE, NON_POSITIVE), strict=False)
    return all_of(Sign((number.expr - bound,), signs) for bound, signs in bounds)


def _undefined(function: Function) -> Formula:
    """Say where an argument has no value, or is outside the function's open domain."""
    parts = [has_sign(each.denominator, NULL) for each in function.arguments]
    inner = (g for each in function.arguments for g in each.nested() if isinstance(g, Radical))
    parts += [has_sign(each.radicand, NEGATIVE) for each in inner]
    if function.name in ("log", "pow"):
        parts.append(has_sign(function.arguments[0], NON_POSITIVE))
    return any_of(parts)


def _alike(first: Expr, second: Expr) -> Formula:
    """Say that the two have the same sign."""
    return any_of(_signed(first, signs) & has_sign(second, signs) for signs in (NEGATIVE, NULL, POSITIVE))


def _signed(value: Expr, signs: Signs) -> Formula:
    """Act as `has_sign` does, but make no use of the very facts that are to be stated."""
    return Sign((value,), signs) if of_same_sign(value) is not value else has_sign(value, signs)


def _above(gap: Expr, touching: Expr) -> Formula:
    """Say that the gap is positive, except that it vanishes with the other value."""
    return all_vanish([gap, touching]) | has_sign(gap, POSITIVE) & has_sign(touching, NON_ZERO)


def _alone(function: Function) -> Iterator[Formula]:
    """Yield facts about one function: its range, its sign and its tangents."""
    if not function.symbols:
        return
    value, u = function.expr, function.arguments[0]
    if function.name in ("exp", "pow"):
        yield has_sign(value, POSITIVE)
    match function.name:
        case "exp":
            yield from (_above(value - 1 - u, u), _above(1 - value * (1 - u), u))
        case "log":
            yield from (_above(u - 1 - value, u - 1), _above(u * value - u + 1, u - 1))
            yield _alike((u + 1) * value - 2 * (u - 1), u - 1)
        case "pow":
            v = function.arguments[1]
            yield _alike(value - 1, (u - 1) * v)
            if v.symbols:  # This is Bernoulli's inequality.
                yield has_sign(v, NEGATIVE) | has_sign(u * value - u - v * (u - 1), NON_NEGATIVE)
        case "tanh" | "atan":
            yield from (_alike(value, u), _alike(u - value, u))
            yield has_sign(value**2 - (1 if function.name == "tanh" else Fraction(5, 2)), NEGATIVE)
        case "sinh":
            yield _alike(value - u, u)
        case "cosh":
            yield _above(value - 1 - u**2 / 2, u)
        case "sin":
            yield from (has_sign(value**2 - 1, NON_POSITIVE), _alike(u - value, u), _alike(u + value, u))
        case "cos":
            yield from (has_sign(value**2 - 1, NON_POSITIVE), _above(value - 1 + u**2 / 2, u))


def _together(first: Function, second: Function) -> Iterator[Formula]:
    """Yield facts about two functions: strict monotonicity, and the identities between them."""
    first, second = sorted((first, second), key=lambda each: each.name)
    if isinstance(first, Pi) or isinstance(second, Pi):
        return
    f, g, u, v = first.expr, second.expr, first.arguments[0], second.arguments[0]
    match first.name, second.name:
        case "exp", "exp":
            yield from (_alike(f - g, u - v), _alike(f * g - 1, u + v))
            ratio = None if u.symbols else (u / v).rational
            if ratio and max(map(abs, ratio.as_integer_ratio())) <= 12:
                yield has_sign(f**ratio.denominator - g**ratio.numerator, NULL)
        case "log", "log":
            yield from (_alike(f - g, u - v), _alike(f + g, u * v - 1))
        case "exp", "log":
            yield from (_alike(f - v, u - g), _alike(f * v - 1, u + g))
        case ("tanh", "tanh") | ("atan", "atan") | ("sinh", "sinh"):
            yield from (_alike(f - g, u - v), _alike(f + g, u + v))
        case "pow", "pow" if first.arguments[1] == second.arguments[1]:
            yield _alike(f - g, (u - v) * first.arguments[1])
        case "cos", "sin" if u == v:
            yield has_sign(f**2 + g**2 - 1, NULL)
        case "cosh", "sinh" if u == v:
            yield has_sign(f**2 - g**2 - 1, NULL)


def inverse_of(
    function: Function, value: Expr, unknowns: set[Symbol], region: Region
) -> tuple[list[Expr], Expr] | None:
    """f = value holds just if the first are all positive and the last is zero; None if f has no inverse here.

    A power can also be zero, where its base is. That is left to the caller.
    """
    u = function.arguments[0]
    match function.name:
        case "exp":
            return [value], u - elementary("log", value)
        case "log" if u.numerator.symbols.isdisjoint(unknowns):
            return [], ONE / u - elementary("exp", -value)
        case "log":
            return [], u - elementary("exp", value)
        case "tanh" if (1 - value) and (1 + value):
            return [1 + value, 1 - value], 2 * u - elementary("log", (1 + value) / (1 - value))
        case "sinh" | "atan" if not value:
            return [], u
        case "pow":
            exponent = function.arguments[1]
            if exponent.symbols.isdisjoint(unknowns) and 0 not in region.evident(exponent):
                return [value], u - power(value, ONE / exponent)
            if u.symbols.isdisjoint(unknowns) and region.evident(u) == POSITIVE:
                return [value], exponent * elementary("log", u) - elementary("log", value)
    return None


def period_in(values: Sequence[Expr], symbol: Symbol) -> Expr | None:
    """Find a common period, if the symbol occurs only in sin, cos and tan of commensurable multiples."""
    slopes = []
    pending = [g for value in values for g in value.generators]
    for each in pending:
        if symbol not in each.symbols:
            continue
        if isinstance(each, Symbol):
            return None
        slope = each.arguments[0].diff(symbol)
        if isinstance(each, Function) and each.name in ("sin", "cos", "tan") and not slope.symbols:
            slopes.append(slope)
        else:
            pending += [g for argument in each.arguments for g in argument.generators]
    if not slopes or not all(slopes):
        return None
    ratios = [ratio for each in slopes if (ratio := (each / slopes[0]).rational) is not None]
    if len(ratios) < len(slopes):
        return None
    unit = Fraction(gcd(*(each.numerator for each in ratios)), lcm(*(each.denominator for each in ratios)))
    return absolute(2 * Pi().expr / (slopes[0] * unit))
