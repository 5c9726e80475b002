"""The shortcuts in factoring agree with FLINT's general method."""

from math import prod
from random import Random

from flint import fmpq, fmpq_mpoly_ctx

from reportgen.algebra.polynomials.factoring import factored


def test_random_products_are_factored_as_flint_factors_them():
    ring, random = fmpq_mpoly_ctx.get(("g", 4), "lex"), Random(0)

    def polynomial():
        powers = (
            tuple(random.choice([0, 0, 0, 1, 1, 2]) for _ in range(4)) for _ in range(random.randint(1, 4))
        )
        return ring.from_dict({each: fmpq(random.randint(-6, 6), random.randint(1, 4)) for each in powers})

    def listed(number, factors):
        return number, sorted((str(factor), int(exponent)) for factor, exponent in factors)

    for _ in range(500):
        whole = prod(polynomial() ** random.choice([1, 1, 1, 2]) for _ in range(random.randint(1, 3)))
        assert listed(*factored(whole)) == listed(*whole.factor())
