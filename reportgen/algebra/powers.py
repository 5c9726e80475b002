"""Recognising that (x/K)^n is x^n/K^n where K is positive, which the decision procedure cannot."""

from collections.abc import Collection
from math import lcm

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol, constant, product, total
from reportgen.algebra.irrational import Function, Radical, power
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import POSITIVE


def as_power(generator: Generator) -> tuple[Expr, Expr] | None:
    """Return the base and the exponent of a power or a square root."""
    if isinstance(generator, Radical):
        return generator.radicand, ONE / 2
    if isinstance(generator, Function) and generator.name == "pow":
        return generator.arguments[0], generator.arguments[1]
    return None


def by_powers(polynomial: Expr, symbol: Symbol, region: Region) -> dict[Expr, Expr] | None:
    """Write the polynomial as a sum of powers of a positive symbol, and return each exponent's coefficient.

    Return None if it is no such sum, or if the symbol is not evidently positive.
    """
    if region.evident(symbol.expr) != POSITIVE:
        return None
    found: dict[Expr, Expr] = {}
    for number, generators in polynomial.terms:
        coefficient, degree = constant(number), ZERO
        for generator, n in generators.items():
            if symbol not in generator.symbols:
                coefficient *= generator.expr**n
                continue
            base, exponent = as_power(generator) or (generator.expr, ONE)
            inner = base.factors[1].get(symbol.expr, 0)
            scale = base / symbol.expr**inner
            if symbol in scale.symbols | exponent.symbols or region.evident(scale) != POSITIVE:
                return None
            coefficient, degree = coefficient * power(scale, exponent) ** n, degree + exponent * inner * n
        found[degree] = coefficient + found.get(degree, 0)
    return found


def vanishes(value: Expr, domain: Region, positive: Collection[Symbol]) -> bool:
    """Return True only if the value is zero wherever it is defined. The `positive` symbols must be so.

    Positive factors are taken out of every power. So that none keeps a fractional exponent, each symbol s is
    replaced by s^m, and the m-th root of a longer factor gets a symbol of its own.
    """
    powers = list(filter(None, map(as_power, value.nested())))
    if not powers:
        return not value
    multiple = lcm(*(exponent.rational.denominator for _, exponent in powers if exponent.rational))
    roots: dict[Expr, Symbol] = {}

    def expanded(part: Expr) -> Expr:
        return part.composed([image(each) for each in part.generators]) if part.generators else part

    def image(generator: Generator) -> Expr:
        if isinstance(generator, Symbol):
            return generator.expr ** (multiple if generator in positive else 1)
        if parts := as_power(generator):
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
