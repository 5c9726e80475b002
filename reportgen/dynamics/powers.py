"""Recognising that (x/K)^n is x^n/K^n where K is positive, which the decision procedure cannot."""

from __future__ import annotations

from collections.abc import Collection
from math import lcm

from reportgen.algebra.expression import ONE, Expr, Generator, Symbol, product
from reportgen.algebra.irrational import Function, Radical, power


def _as_power(generator: Generator) -> tuple[Expr, Expr] | None:
    if isinstance(generator, Radical):
        return generator.radicand, ONE / 2
    if isinstance(generator, Function) and generator.name == "pow":
        return generator.arguments[0], generator.arguments[1]
    return None


def vanishes(value: Expr, positive: Collection[Symbol]) -> bool:
    """True only if the value is zero wherever it is defined and these symbols are positive.

    Each symbol s is replaced by s^m, which leaves it no fractional exponent, and is taken out of every power.
    """
    powers = list(filter(None, map(_as_power, value.nested())))
    if not powers:
        return not value
    multiple = lcm(*(exponent.rational.denominator for _, exponent in powers if exponent.rational))

    def expanded(part: Expr) -> Expr:
        return part.composed([image(each) for each in part.generators]) if part.generators else part

    def image(generator: Generator) -> Expr:
        if isinstance(generator, Symbol):
            return generator.expr ** (multiple if generator in positive else 1)
        if not (parts := _as_power(generator)):
            return (
                generator.at(tuple(map(expanded, generator.arguments)))
                if generator.symbols
                else generator.expr
            )
        base, exponent = map(expanded, parts)
        outside = {each.expr: n for each in positive if (n := base.factors[1].get(each.expr))}
        rest = base / product(symbol**n for symbol, n in outside.items())
        whole = (
            power(symbol, exponent * n) if exponent.rational else power(symbol, exponent) ** n
            for symbol, n in outside.items()
        )
        return product(whole) * power(rest, exponent)

    try:
        return not expanded(value)
    except ZeroDivisionError:
        return False
