"""FLINT's rings, and the moving of a polynomial from one tuple of generators to another."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from reportgen.algebra.limits import remembered

if TYPE_CHECKING:
    from reportgen.algebra.expression import Generator

Generators = tuple["Generator", ...]
#: A numerator and a denominator, with the generators for which their variables stand.
Quotient = tuple[Generators, fmpq_mpoly, fmpq_mpoly]
#: With no more terms than this, composing is twice as quick as projecting.
_FEW_TERMS = 8


@cache
def ring_of(count: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("g", count), "lex")


@cache
def one_of(count: int) -> fmpq_mpoly:
    return ring_of(count).constant(1)


@remembered()
def union(*groups: Generators) -> Generators:
    # Outer generators come first, so that each leads its own relation in the lexicographic order.
    return tuple(sorted({each for group in groups for each in group}, key=lambda g: (-g.depth, g.text)))


@remembered()
def _places(old: Generators, new: Generators) -> dict[str | int, str | int]:
    return {index: new.index(each) for index, each in enumerate(old) if each in new}


@remembered()
def _images(old: Generators, new: Generators) -> list[fmpq_mpoly]:
    """A generator that is dropped does not occur, so any image will do for it."""
    variables = _variables(len(new))
    return [variables[new.index(each) if each in new else 0] for each in old]


@cache
def _variables(count: int) -> tuple[fmpq_mpoly, ...]:
    return ring_of(count).gens()


def moved_to(polynomial: fmpq_mpoly, old: Generators, new: Generators) -> fmpq_mpoly:
    """Write the polynomial in other generators. One of the two tuples must be part of the other."""
    if len(old) == len(new):
        return polynomial
    if polynomial.is_one():
        return one_of(len(new))
    if polynomial.is_constant():
        return one_of(len(new)) * polynomial.leading_coefficient()
    if len(polynomial) <= _FEW_TERMS:
        return polynomial.compose(*_images(old, new))
    return polynomial.project_to_context(ring_of(len(new)), mapping=_places(old, new))
