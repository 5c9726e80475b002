"""Recognising that (x/K)^n is x^n/K^n where K is positive, which the decision procedure cannot."""

from collections.abc import Collection
from math import lcm

from reportgen.algebra.expression import ONE, Expr, Generator, Symbol, product, total
from reportgen.algebra.irrational import Function, Radical, power
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import POSITIVE


def _as_power(generator: Generator) -> tuple[Expr, Expr] | None:
    if isinstance(generator, Radical):
        return generator.radicand, ONE / 2
    if isinstance(generator, Function) and generator.name == "pow":
        return generator.arguments[0], generator.arguments[1]
    return None


def vanishes(value: Expr, domain: Region, positive: Collection[Symbol]) -> bool:
    """Return True only if the value is zero wherever it is defined. The `positive` symbols must be so.

    Positive factors are taken out of every power. So that none keeps a fractional exponent, each symbol s is
    replaced by s^m, and the m-th root of a longer factor gets a symbol of its own.
    """
    powers = list(filter(None, map(_as_power, value.nested())))
    if not powers:
        return not value
    multiple = lcm(*(exponent.rational.denominator for _, exponent in powers if exponent.rational))
    roots: dict[Expr, Symbol] = {}

    def expanded(part: Expr) -> Expr:
        return part.composed([image(each) for each in part.generators]) if part.generators else part

    def image(generator: Generator) -> Expr:
        if isinstance(generator, Symbol):
            return generator.expr ** (multiple if generator in positive else 1)
        if parts := _as_power(generator):
            return split(*parts)
        return (
            generator.at(tuple(map(expanded, generator.arguments))) if generator.symbols else generator.expr
        )

    def split(base: Expr, exponent: Expr) -> Expr:
        longer = {f: n for f, n in base.factors[1].items() if f.size > 1 and domain.evident(f) == POSITIVE}
        base, exponent = expanded(base / product(f**n for f, n in longer.items())), expanded(exponent)
        outside = {each.expr: n for each in positive if (n := base.factors[1].get(each.expr))}
        rest = base / product(symbol**n for symbol, n in outside.items())
        for factor, n in longer.items():
            outside[roots.setdefault(factor, Symbol(f"#root {len(roots)}")).expr] = n * multiple
        whole = (
            power(symbol, exponent * n) if exponent.rational else power(symbol, exponent) ** n
            for symbol, n in outside.items()
        )
        return product(whole) * power(rest, exponent)

    try:
        top = expanded(value).numerator
        for factor, root in list(roots.items()):
            terms = enumerate(top.coefficients(root))
            top = total(
                c * root.expr ** (n % multiple) * expanded(factor) ** (n // multiple) for n, c in terms
            )
            top = top.numerator
    except ZeroDivisionError:
        return False
    return not top
