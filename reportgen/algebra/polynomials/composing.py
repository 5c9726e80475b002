"""Putting quotients t/b into a polynomial, and multiplying by b^n to clear the denominators."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly

from reportgen.algebra.limits import spend
from reportgen.algebra.polynomials.rings import Quotient, moved_to, ring_of, union
from reportgen.algebra.polynomials.sizes import (
    CHARGED_FROM,
    MAX_DEGREE,
    MAX_TERMS,
    interruptibly,
    require_at_most,
)

if TYPE_CHECKING:
    from reportgen.algebra.expression import Expr

#: A substitution of higher degree is refused beforehand if its result would be too large to hold.
_SMALL_DEGREE = 6
_BITS_PER_TERM = 200


def composition(value: Expr, images: Sequence[Expr]) -> Quotient:
    """Replace each generator of the value by its image, and cancel nothing."""
    generators = union(*(image.generators for image in images))
    degrees = [int(max(pair)) for pair in zip(value.top.degrees(), value.bottom.degrees(), strict=True)]
    degree = sum(n * max(int(i.top.total_degree()), 0) for n, i in zip(degrees, images, strict=True))
    require_at_most(degree, MAX_DEGREE)
    choices = prod(comb(i.size + n - 1, n) for n, i in zip(degrees, images, strict=True) if i.size > 1)
    if sum(degrees) > _SMALL_DEGREE:
        bits = sum(n * image.bits for n, image in zip(degrees, images, strict=True))
        terms = min(comb(degree + len(generators), degree), choices * value.size, MAX_TERMS)
        require_at_most(bits * terms, MAX_TERMS * _BITS_PER_TERM)

    if choices > CHARGED_FROM:
        spend(min(choices, comb(degree + len(generators), degree)) * value.size // 20)

    own = value.generators
    changed = [index for index, each in enumerate(own) if images[index] != each.expr]

    def compose(part: fmpq_mpoly) -> fmpq_mpoly:
        """Both parts are made homogeneous to the same degrees, so the images' denominators cancel."""
        if not any(images[index].generators for index in changed):
            numbers: dict[str | int, Any] = {i: images[i].top.leading_coefficient() for i in changed}
            return moved_to(part.subs(numbers), own, generators)
        if len(changed) == 1:
            (index,), wider = changed, union(own, generators)
            top, bottom = images[index].parts(wider)
            moved, place = moved_to(part, own, wider), wider.index(own[index])
            return moved_to(_by_horner(moved, place, degrees[index], top, bottom), wider, generators)
        tops, bottoms = zip(*(image.parts(generators) for image in images), strict=True)
        return _homogenised(part, degrees, tops, bottoms)

    top, bottom = value.top, value.bottom
    parts = interruptibly(lambda: (compose(top), compose(bottom)), top, bottom, power=1 + choices // 100)
    return generators, *parts


def _by_horner(polynomial: fmpq_mpoly, index: int, n: int, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
    """Substitute for one generator, in which the degree is at most n. All three share a ring."""
    ring = polynomial.context()
    generator, coefficients = ring.gen(index), []
    for _ in range(n):
        polynomial, lowest = divmod(polynomial, generator)
        coefficients.append(lowest)
    scale = ring.constant(1)
    for coefficient in reversed(coefficients):
        scale *= bottom
        polynomial = polynomial * top + coefficient * scale
    return polynomial


def _homogenised(
    polynomial: fmpq_mpoly, degrees: Sequence[int], tops: Sequence[fmpq_mpoly], bottoms: Sequence[fmpq_mpoly]
) -> fmpq_mpoly:
    """Substitute for every generator at once, each with its own n."""
    if not (divided := [index for index, bottom in enumerate(bottoms) if not bottom.is_one()]):
        return polynomial.compose(*tops)
    terms = {
        (*powers, *[degrees[index] - powers[index] for index in divided]): value
        for powers, value in polynomial.terms()
    }
    ring = ring_of(len(tops) + len(divided))
    return ring.from_dict(terms).compose(*tops, *(bottoms[index] for index in divided))
