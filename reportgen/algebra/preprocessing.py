"""Restating a question so that the decision procedure has less to do. No answer changes by it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, permutations
from math import inf

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import ONE, Expr, OutOfReach, Symbol, by_name
from reportgen.algebra.formula import (
    FALSE,
    NULL,
    TRUE,
    Formula,
    all_of,
    conjuncts,
    factors_of,
    interior,
    rewritten,
    substituted,
    symbols_of,
    without_radicals,
)
from reportgen.algebra.limits import remembered
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, is_empty
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.algebra.smt import Answer

#: Below this degree a question is quick as it stands.
_HIGH_DEGREE = 5
#: A polynomial with more terms seldom helps a proof.
_LONG = 60
#: How many points are sampled, and at how many of them an equality is solved.
_ATTEMPTS = 1500
_SOLVED = 40
#: How many points are sampled to move a counterexample off the end of a range.
_INNER_ATTEMPTS = 400
#: The new point may have numerators and denominators this large, or as large as the old one had.
_TIDY = 100


def with_squared_bounds(region: Region, condition: Formula) -> Region:
    """The part of the region where a condition holds, which must keep its own radicands non-negative.

    Inequalities have their square roots squared away. An equality is left, to be solved for a symbol.
    """
    squared = rewritten(
        region.simplified(condition),
        lambda leaf: leaf if leaf.signs == NULL else without_radicals(leaf, squares_small),
    )
    return region.where(squared)


def find_rescaled(region: Region, depth: Depth = Depth.QUICK) -> Answer:
    """`find`, with one symbol measured in units of another if that lowers the degrees.

    Where q is not zero, p -> p q is one-to-one. It suits polynomials that came from the ratio p/q.
    """
    formula = region.formula
    factors = [each for each in factors_of(formula) if all(isinstance(g, Symbol) for g in each.generators)]
    hopeless = any(each.size > 4 * _LONG for each in factors)
    if region.solved or hopeless or not any(_degree(each) >= _HIGH_DEGREE for each in factors):
        return find(region, depth)
    pairs = [
        (p, q) for p, q in permutations(by_name(symbols_of(formula)), 2) if region.has_evident_sign(q.expr)
    ]
    best = min(pairs, key=lambda pair: _weight(factors, pair), default=None)
    if best is None or 4 * _weight(factors, best) > 3 * _weight(factors):
        return find(region, depth)
    scaled, unit = best
    answer = find(Region().where(substituted(formula, {scaled: scaled.expr * unit.expr})), depth)
    if answer.point is None:
        return answer
    if scaled not in answer.point or unit not in answer.point:
        return find(region, depth)
    return Answer({**answer.point, scaled: answer.point[scaled] * answer.point[unit]})


def _weight(factors: Sequence[Expr], scaling: tuple[Symbol, Symbol] | None = None) -> int:
    return sum(each.size * _degree(each, scaling) for each in factors)


@remembered()
def _degree(polynomial: Expr, scaling: tuple[Symbol, Symbol] | None = None) -> int:
    """The total degree; with a scaling (p, q), that after p -> p q and the removal of a power of q."""
    if scaling is None or polynomial.symbols.isdisjoint(scaling):
        return int(polynomial.top.total_degree())
    terms, (p, q) = [powers for _, powers in polynomial.terms], scaling
    common = min(powers.get(p, 0) + powers.get(q, 0) for powers in terms)
    return max(sum(powers.values()) + powers.get(p, 0) for powers in terms) - common


def is_empty_by_short_conditions(region: Region) -> bool:
    """Whether the conditions on short polynomials already clash. Leaving one out only adds points."""
    relaxed = rewritten(
        region.formula, lambda leaf: TRUE if any(f.size > _LONG for f in leaf.factors) else leaf
    )
    return relaxed != region.formula and is_empty(Region().where(relaxed))


def off_the_ends(region: Region, domain: Region, point: Mapping[Symbol, Expr]) -> dict[Symbol, Expr] | None:
    """A tidy point of the region on fewer ends of the domain than this one. An end may switch a term off."""
    limits = [interior(limit, by_name(symbols_of(limit))) for limit in conjuncts(domain.formula)]
    ends = [strict for strict in limits if substituted(strict, point) == FALSE]
    if not ends:
        return None
    found, region = None, region.where(all_of(strict for strict in limits if strict not in ends))
    for strict in ends:
        with suppress(ZeroDivisionError, OutOfReach):
            inner = region.where(strict).eliminated()
            if (sample := next(tidy_solutions(inner.formula, _INNER_ATTEMPTS), None)) is not None:
                values = {**point, **sample}
                values |= {symbol: value.subs(values) for symbol, value in inner.solved.items()}
                if _height(values) <= max(_TIDY, _height(point)):
                    found, region = {symbol: values[symbol] for symbol in point}, region.where(strict)
    return found


def _height(point: Mapping[Symbol, Expr]) -> float:
    numbers = (value.rational for value in point.values())
    return max(
        (inf if each is None else max(abs(each.numerator), each.denominator) for each in numbers), default=0
    )


def solutions_by_a_linear_symbol(region: Region) -> Iterator[dict[Symbol, Expr]]:
    """Points of a region with one equality left: sample all symbols but one in which it is linear."""
    region = region.eliminated()
    if len(region.equalities) != 1:
        return
    (equality,) = region.equalities
    others = all_of(part for part in conjuncts(region.formula) if equality not in factors_of(part))
    linear = [s for s in by_name(equality.symbols) if equality.is_linear_in(s)]
    for sample in islice(tidy_solutions(others, _ATTEMPTS), _SOLVED):
        for symbol in linear:
            offset, slope = equality.coefficients(symbol)
            point = dict.fromkeys(by_name(equality.symbols), ONE) | sample
            with suppress(ZeroDivisionError):
                point[symbol] = -offset.subs(point) / slope.subs(point)
                if substituted(others, point) == TRUE:
                    yield point | {solved: value.subs(point) for solved, value in region.solved.items()}
