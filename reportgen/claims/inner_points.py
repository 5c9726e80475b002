"""Moving a counterexample off the ends of the ranges, where a term of the model may be switched off."""

from collections.abc import Mapping
from contextlib import suppress
from math import inf

from reportgen.algebra.expression import Expr, Symbol, by_name
from reportgen.algebra.formula import FALSE, Formula, all_of, conjuncts, interior, substituted, symbols_of
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sampling import tidy_solutions

_INNER_ATTEMPTS = 400
#: The new point may have numerators and denominators this large, or as large as the old one had.
_TIDY = 100


def off_the_ends(region: Region, domain: Region, point: Mapping[Symbol, Expr]) -> dict[Symbol, Expr] | None:
    """Look for a tidy point of the region that lies on fewer ends of the domain than this one."""
    ends = [strict for strict in _strict_limits(domain) if substituted(strict, point) == FALSE]
    if not ends:
        return None
    found, region = None, as_far_inside(region, domain, point)
    for strict in ends:
        with suppress(ZeroDivisionError, OutOfReach):
            inner = region.where(strict).eliminated()
            if (sample := next(tidy_solutions(inner.formula, _INNER_ATTEMPTS), None)) is not None:
                values = {**point, **sample}
                values |= {symbol: value.subs(values) for symbol, value in inner.solved.items()}
                if _height(values) <= max(_TIDY, _height(point)):
                    found, region = {symbol: values[symbol] for symbol in point}, region.where(strict)
    return found


def as_far_inside(region: Region, domain: Region, point: Mapping[Symbol, Expr]) -> Region:
    """Return the part of the region that avoids each end of the domain which this point avoids."""
    return region.where(all_of(each for each in _strict_limits(domain) if substituted(each, point) != FALSE))


def _strict_limits(domain: Region) -> list[Formula]:
    return [interior(limit, by_name(symbols_of(limit))) for limit in conjuncts(domain.formula)]


def _height(point: Mapping[Symbol, Expr]) -> float:
    numbers = (value.rational for value in point.values())
    return max(
        (inf if each is None else max(abs(each.numerator), each.denominator) for each in numbers), default=0
    )
