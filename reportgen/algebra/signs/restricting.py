"""Simplifying expressions and regions by means of the signs that hold in them."""

from collections.abc import Sequence

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import Expr, Symbol, product
from reportgen.algebra.formula import Formula, has_sign, rewritten, without_radicals
from reportgen.algebra.irrational import Radical, sqrt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NULL, POSITIVE


def with_squared_bounds(region: Region, condition: Formula) -> Region:
    """Narrow the region by a condition, which must keep its own radicands non-negative.

    Inequalities have their square roots squared away. An equality is left, to be solved for a symbol.
    """
    squared = rewritten(
        region.simplified(condition),
        lambda leaf: leaf if leaf.signs == NULL else without_radicals(leaf, squares_small),
    )
    return region.where(squared)


def with_slopes_signed(region: Region, symbols: Sequence[Symbol]) -> Region:
    """Return the same set, with the signs made known that let its equalities be solved for these symbols."""
    slopes = [e.coefficients(s)[1] for e in region.equalities for s in symbols if e.degree(s) == 1]
    for factor in dict.fromkeys(f for slope in slopes for f in region.open_factors(slope) if f.size <= 3):
        if (found := signs_in(region, factor)) in (POSITIVE, NEGATIVE):
            region = region.where(has_sign(factor, found))
    return region


def restricted(region: Region, value: Expr) -> Expr:
    """Write the value in the region's remaining symbols, and take squares of known sign out of radicals."""
    value = value.subs(region.solved)
    if not any(isinstance(each, Radical) for each in value.generators):
        return value
    return value.composed(
        [_simpler_root(region, g) if isinstance(g, Radical) else g.expr for g in value.generators]
    )


def _simpler_root(region: Region, radical: Radical) -> Expr:
    radicand = restricted(region, radical.radicand)
    factors = radicand.factors[1]
    perfect = all(exponent % 2 == 0 for exponent in factors.values())
    allowed = (NON_NEGATIVE, NON_POSITIVE) if perfect else (POSITIVE, NEGATIVE)
    outside = product(
        (factor * sign) ** (exponent // 2)
        for factor, exponent in factors.items()
        if abs(exponent) > 1
        for sign in [
            s for s, signs in zip((1, -1), allowed, strict=True) if signs_in(region, factor) <= signs
        ][:1]
    )
    return outside * sqrt(radicand / outside**2)
