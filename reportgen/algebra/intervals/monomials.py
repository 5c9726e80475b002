"""The terms of a polynomial as products of real powers, so that one can be divided by another.

To `Expr`, the generators x, x^(5/2) and exp(x) are unrelated. Here the size of a term is a product of powers
of absolute values, in which x^(5/2)/x is |x|^(3/2), and exp(x)/exp(2 x) is e^(-x).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reportgen.algebra.evaluate import CONSTANTS
from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, constant
from reportgen.algebra.irrational import Function, Radical, is_power
from reportgen.algebra.limits import remembered

#: This stands for the product of |base|^exponent over its pairs.
Powers = tuple[tuple[Expr, Expr], ...]


class Monomial(NamedTuple):
    """A monomial is the `coefficient`, times the signs of the `odd` factors, times the `powers`."""

    coefficient: Expr
    odd: tuple[Expr, ...]
    powers: Powers


def as_power(generator: Generator) -> tuple[Expr, Expr] | None:
    """Return the base and the exponent of a root, a power or an exponential."""
    if isinstance(generator, Radical):
        return generator.radicand, ONE / 2
    if isinstance(generator, Function) and generator.name == "exp":
        return CONSTANTS["e"], generator.arguments[0]
    return (generator.arguments[0], generator.arguments[1]) if is_power(generator) else None


@remembered()
def monomials(polynomial: Expr, divisor: Powers = ()) -> list[Monomial]:
    """List the terms of the polynomial, each divided by the divisor."""
    found = []
    for coefficient, degrees in polynomial.terms:
        odd = tuple(g.expr for g, n in degrees.items() if n % 2 and not as_power(g))
        own = [pair for g, n in degrees.items() for pair in _split(g.expr, constant(n))]
        powers = _merged([*own, *((base, -exponent) for base, exponent in divisor)])
        found.append(Monomial(constant(coefficient), odd, powers))
    return found


def _split(base: Expr, exponent: Expr) -> Iterator[tuple[Expr, Expr]]:
    if not base.symbols:
        yield base, exponent
        return
    number, factors = base.factors
    if abs(number) != 1:
        yield constant(abs(number)), exponent
    for factor, n in factors.items():
        if factor == factor.generators[0].expr and (inner := as_power(factor.generators[0])):
            yield from _split(inner[0], inner[1] * exponent * n)
        else:
            yield factor, exponent * n


def _merged(pairs: Iterable[tuple[Expr, Expr]]) -> Powers:
    exponents: dict[Expr, Expr] = defaultdict(lambda: ZERO)
    for base, exponent in pairs:
        exponents[base] += exponent
    return tuple((base, exponent) for base, exponent in exponents.items() if exponent)
