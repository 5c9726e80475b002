"""Generators that are 0 or 1, for values whose formula changes on a thin set.

Each becomes a number as soon as a substitution settles it. Those that are left must not reach the decision
procedure, so `resolved` takes them out of a formula.
"""

from flint import arb

from reportgen.algebra.expression import ONE, ZERO, Balls, Expr, Generator, product
from reportgen.algebra.formula import Formula, Sign, Undecided, has_sign, mapped, rewritten
from reportgen.algebra.irrational import Function, numerical_sign
from reportgen.algebra.signs.sets import NULL

UNKNOWN_EXPONENT = Undecided("a power with a symbolic exponent may have a negative base")


class Vanishes(Function):
    """It is 1 where its argument is zero, and 0 elsewhere."""

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        return vanishes(*arguments)

    def derivative(self, symbol: Generator) -> Expr:
        return ZERO

    def enclosure(self, point: Balls) -> arb:
        return arb.nan()


class IntegerPower(Vanishes):
    """It is 1 where the exponent is an integer, which admits a negative base, and 0 elsewhere."""

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        return integer_power(*arguments)


def vanishes(value: Expr) -> Expr:
    if (sign := numerical_sign(value)) is not None:
        return ZERO if sign else ONE
    return Vanishes("vanishes", (product(f for f, n in value.factors[1].items() if n > 0),)).expr


def integer_power(base: Expr, exponent: Expr) -> Expr:
    if not exponent.symbols:
        return ONE if exponent.rational is not None and exponent.rational.denominator == 1 else ZERO
    # 0^n has been simplified to 0, which is wrong at n = 0, so no later substitution may settle it.
    return IntegerPower("integer_power", (base, exponent) if base else ()).expr


def indicator_in(value: Expr) -> Vanishes | None:
    return None if value.is_plain else next((g for g in value.nested() if isinstance(g, Vanishes)), None)


def replaced(value: Expr, generator: Generator, image: Expr) -> Expr:
    """Put an image in place of a generator, inside roots and functions too."""

    def changed(each: Generator) -> Expr:
        if each is generator:
            return image
        arguments = tuple(replaced(argument, generator, image) for argument in each.arguments)
        return each.expr if arguments == each.arguments else each.at(arguments)

    return value.composed(list(map(changed, value.generators))) if generator in value.nested() else value


def resolved(formula: Formula) -> Formula:
    """Split the formula into cases on what vanishes. Whether an exponent is an integer stays undecided."""

    def in_cases(leaf: Sign) -> Formula:
        indicator = next(filter(None, map(indicator_in, leaf.factors)), None)
        if indicator is None:
            return leaf
        if isinstance(indicator, IntegerPower):
            return UNKNOWN_EXPONENT
        zero = has_sign(indicator.arguments[0], NULL)
        on, off = (mapped(leaf, lambda f, n=n: replaced(f, indicator, n)) for n in (ONE, ZERO))  # type: ignore[misc]
        return resolved(zero & on | ~zero & off)

    return rewritten(formula, in_cases)
