"""The canonical form of a quotient of polynomials."""

from __future__ import annotations

from itertools import compress
from operator import add
from typing import TYPE_CHECKING

from flint import fmpq_mpoly, fmpq_poly

from reportgen.algebra.limits import spend
from reportgen.algebra.polynomials.balls import ball, sparse
from reportgen.algebra.polynomials.rings import Generators, Quotient, moved_to, ring_of, union
from reportgen.algebra.polynomials.sizes import CHARGED_FROM, MAX_TERMS, interruptibly, require_at_most

if TYPE_CHECKING:
    from reportgen.algebra.expression import Generator


def normal_form(generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    """Reduce by the relations of the algebraic generators, cancel, and drop the unused generators."""
    require_at_most(terms := len(top) + len(bottom), MAX_TERMS)
    if terms > CHARGED_FROM:
        spend(terms * (10 + top.leading_coefficient().height_bits() // 20))
    for index, generator in enumerate(generators):
        if not generator.depth:
            break
        if generator.degree and max(top.degrees()[index], bottom.degrees()[index]) >= generator.degree:
            wider, relation = relation_of(generator, generators)
            top, bottom = (moved_to(part, generators, wider) % relation for part in (top, bottom))
            return normal_form(wider, top, bottom)
    if bottom.is_zero():
        raise ZeroDivisionError
    irrational = generators and generators[0].depth and not bottom.is_constant()
    if irrational and (conjugate := _rationaliser(generators, bottom)) is not None:
        return normal_form(generators, top * conjugate, bottom * conjugate)
    if not bottom.is_one():
        common = interruptibly(lambda: top.gcd(bottom), top, bottom) * bottom.leading_coefficient()
        if not common.is_one():
            top, bottom = top / common, bottom / common
    above = top.degrees()
    if not above or (len(top) and all(above)):
        return generators, top, bottom
    degrees = above if bottom.is_one() else map(add, above, bottom.degrees())
    used = tuple(compress(generators, degrees)) if len(top) else ()
    return used, moved_to(top, generators, used), moved_to(bottom, generators, used)


def _rationaliser(generators: Generators, number: fmpq_mpoly) -> fmpq_mpoly | None:
    """Find a multiplier that clears an algebraic number of its outermost generator, which would swell."""
    present = [index for index, degree in enumerate(number.degrees()) if degree > 0]
    if any(generators[index].symbols or not generators[index].degree for index in present):
        return None
    index, ring = present[0], number.context()
    generator = generators[index]
    if generator.arguments:
        conjugate = 2 * number.subs({index: 0}) - number
        value = ball(sparse(conjugate), {each: generators[each].enclosure({}) for each in present})
        return conjugate if value > 0 or value < 0 else None
    if len(present) > 1:
        return None
    by_power = {int(powers[index]): value for powers, value in number.terms()}
    element = fmpq_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
    _, inverse, _ = element.xgcd(fmpq_poly([each.top.leading_coefficient() for each in generator.relation()]))
    return sum((ring.gen(index) ** n * value for n, value in enumerate(inverse.coeffs())), ring.constant(0))


def relation_of(generator: Generator, others: Generators) -> tuple[Generators, fmpq_mpoly]:
    """Return the polynomial of which an algebraic generator is a root, with the generators it needs."""
    coefficients = generator.relation()
    wider = union(others, *(each.generators for each in coefficients))
    variable = ring_of(len(wider)).gen(wider.index(generator))
    terms = (each.parts(wider)[0] * variable**power for power, each in enumerate(coefficients))
    return wider, sum(terms, ring_of(len(wider)).constant(0))
