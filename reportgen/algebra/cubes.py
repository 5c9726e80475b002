"""Short normal forms of conditions: unions of cubes, each of which fixes the signs of a few polynomials."""

from collections.abc import Container, Iterable, Mapping
from itertools import product

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
    factors_of,
    product_sign,
    without_radicals,
)
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs

Cube = Mapping[Expr, Signs]
EACH_SIGN = (POSITIVE, NEGATIVE, NULL)


def formula_of(cube: Cube) -> Formula:
    return all_of(product_sign([factor], signs) for factor, signs in cube.items())


def union_of(cubes: Iterable[Cube]) -> Formula:
    return any_of(formula_of(cube) for cube in cubes)


def squares_small(factor: Expr) -> bool:
    """Say whether squaring the radicals away leaves polynomials that are short enough to read."""
    try:
        return factor.size <= 2 * LARGE and all(each.size <= LARGE for each in factor.norm().factors[1])
    except OutOfReach:
        return False


def cubes_of(formula: Formula, region: Region, named: Container[Expr] = ()) -> list[Cube]:
    """Find cubes whose union is equivalent to the formula within the region.

    Each starts as a sign for every factor, which settles the formula, and is widened only as far as it
    is proved still to imply it. A query that is not decided costs brevity, never truth. Radicals are
    squared away, except in factors that are long or `named`.
    """
    squared = without_radicals(region.simplified(formula), lambda f: f not in named and squares_small(f))
    formula = region.simplified(squared)
    factors = sorted(factors_of(formula), key=lambda factor: factor.order)
    cubes: list[Cube] = []

    def visit(cube: Cube) -> None:
        settled = Region(cube).simplified(formula)
        if is_empty(region.where(formula_of(cube) & settled & ~union_of(cubes))):
            return
        if settled == TRUE:
            cubes.append(_widened(cube, formula, region))
            return
        factor = next(each for each in factors if each not in cube and each in factors_of(settled))
        for signs in EACH_SIGN:
            visit({**cube, factor: signs})

    visit({})
    for cube in sorted(cubes, key=len, reverse=True):
        others = [each for each in cubes if each is not cube]
        if others and implies(region.where(formula_of(cube)), union_of(others)):
            cubes = others
    return sorted(cubes, key=len)


def _widened(cube: Cube, formula: Formula, region: Region) -> Cube:
    """Drop what can be dropped, the longest factors first; then admit further signs."""
    for factor in sorted(cube, key=lambda each: each.order, reverse=True):
        others = {each: signs for each, signs in cube.items() if each != factor}
        if implies(region.where(formula_of(others)), formula):
            cube = others
        elif cube[factor] != NULL and len(cube) > 2:
            cube = _admitting(cube, factor, NON_ZERO - cube[factor], formula, region)
    for factor, signs in product(list(cube), EACH_SIGN):
        if signs.isdisjoint(cube[factor]):
            cube = _admitting(cube, factor, signs, formula, region)
    return {factor: signs for factor, signs in cube.items() if signs != ANY_SIGN}


def _admitting(cube: Cube, factor: Expr, signs: Signs, formula: Formula, region: Region) -> Cube:
    if Region({**cube, factor: signs}).simplified(formula) == FALSE:
        return cube
    added = region.where(formula_of({**cube, factor: signs}))
    harmless = implies(added, formula) and not is_empty(added)
    return {**cube, factor: cube[factor] | signs} if harmless else cube
