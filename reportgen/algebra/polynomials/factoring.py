"""Factoring over the rationals, with the common cases kept from FLINT's general method."""

from math import gcd, lcm

from flint import fmpq, fmpq_mpoly

Factors = list[tuple[fmpq_mpoly, int]]


def factored(polynomial: fmpq_mpoly) -> tuple[fmpq, Factors]:
    """Factor as FLINT does, up to order: each factor is primitive, with a positive leading coefficient."""
    if polynomial.is_zero():
        return fmpq(0), []
    number, factors = polynomial.leading_coefficient(), _irreducible(polynomial)
    for factor, exponent in factors:
        number /= factor.leading_coefficient() ** exponent
    return number, factors


def _irreducible(polynomial: fmpq_mpoly) -> Factors:
    """Use that a x + b, with a and b free of x, is gcd(a, b) times an irreducible polynomial."""
    if polynomial.is_constant():
        return []
    found: Factors = []
    if not (monomial := polynomial.term_content()).is_one():
        ring = polynomial.context()
        found += [(ring.gen(index), int(n)) for index, n in enumerate(monomial.degrees()) if n]
        polynomial = polynomial / monomial
    while not polynomial.is_constant():
        degrees = polynomial.degrees()
        if 1 not in degrees:
            return found + [(factor, int(n)) for factor, n in polynomial.factor()[1]]
        common = polynomial.derivative(degrees.index(1)).gcd(polynomial)
        found.append((_primitive(polynomial if common.is_one() else polynomial / common), 1))
        polynomial = common
    return found


def _primitive(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    coefficients = polynomial.coeffs()
    content = fmpq(gcd(*[int(c.p) for c in coefficients]), lcm(*[int(c.q) for c in coefficients]))
    return polynomial / (content if coefficients[0] > 0 else -content)
