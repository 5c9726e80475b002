"""Restating a question so that the decision procedure has less to do. No answer changes by it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.decide import Effort, find
from reportgen.algebra.expression import Expr, Symbol, by_name
from reportgen.algebra.formula import (
    NULL,
    Formula,
    factors_of,
    rewritten,
    substituted,
    symbols_of,
    without_radicals,
)
from reportgen.algebra.region import Region
from reportgen.algebra.smt import Answer

#: Below this degree a question is quick as it stands.
_HIGH_DEGREE = 5


def with_squared_bounds(region: Region, condition: Formula) -> Region:
    """The part of the region where a condition holds, which must keep its own radicands non-negative.

    Inequalities have their square roots squared away. An equality is left, to be solved for a symbol.
    """
    squared = rewritten(
        region.simplified(condition),
        lambda leaf: leaf if leaf.signs == NULL else without_radicals(leaf, squares_small),
    )
    return region.where(squared)


def find_rescaled(region: Region, effort: Effort = Effort.QUICK) -> Answer:
    """`find`, with one symbol measured in units of another if that lowers the degrees.

    Where q is not zero, p -> p q is one-to-one. It suits polynomials that came from the ratio p/q.
    """
    formula = region.formula
    factors = [each for each in factors_of(formula) if all(isinstance(g, Symbol) for g in each.generators)]
    if region.solved or not any(_degree(each) >= _HIGH_DEGREE for each in factors):
        return find(region, effort)
    pairs = [
        (p, q) for p, q in permutations(by_name(symbols_of(formula)), 2) if region.has_evident_sign(q.expr)
    ]
    best = min(pairs, key=lambda pair: _weight(factors, pair), default=None)
    if best is None or 4 * _weight(factors, best) > 3 * _weight(factors):
        return find(region, effort)
    scaled, unit = best
    answer = find(Region().where(substituted(formula, {scaled: scaled.expr * unit.expr})), effort)
    if answer.point is None:
        return answer
    if scaled not in answer.point or unit not in answer.point:
        return find(region, effort)
    return Answer({**answer.point, scaled: answer.point[scaled] * answer.point[unit]})


def _weight(factors: Sequence[Expr], scaling: tuple[Symbol, Symbol] | None = None) -> int:
    return sum(each.size * _degree(each, scaling) for each in factors)


def _degree(polynomial: Expr, scaling: tuple[Symbol, Symbol] | None = None) -> int:
    """The total degree; with a scaling (p, q), that after p -> p q and the removal of a power of q."""
    terms = [powers for _, powers in polynomial.terms]
    if scaling is None:
        return max(sum(powers.values()) for powers in terms)
    p, q = scaling
    common = min(powers.get(p, 0) + powers.get(q, 0) for powers in terms)
    return max(sum(powers.values()) + powers.get(p, 0) for powers in terms) - common
