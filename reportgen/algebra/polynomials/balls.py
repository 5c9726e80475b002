"""The value of a polynomial in ball arithmetic."""

from collections.abc import Mapping, Sequence

from flint import arb, fmpq, fmpq_mpoly

#: Each term is a coefficient, with the place and the power of each generator in it.
Sparse = list[tuple[fmpq, list[tuple[int, int]]]]


def sparse(polynomial: fmpq_mpoly) -> Sparse:
    return [(value, [(i, int(n)) for i, n in enumerate(powers) if n]) for powers, value in polynomial.terms()]


def ball(terms: Sparse, values: Sequence[arb] | Mapping[int, arb]) -> arb:
    total = arb(0)
    for coefficient, powers in terms:
        term = arb(coefficient)
        for index, power in powers:
            term *= values[index] if power == 1 else values[index] ** power
        total += term
    return total
