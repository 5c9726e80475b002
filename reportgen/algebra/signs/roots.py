"""How many roots of a polynomial with parameters lie in an interval, as conditions without quantifiers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Sign,
    all_of,
    all_vanish,
    any_of,
    conjuncts,
    has_sign,
    symbols_of,
)
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, implies, is_empty
from reportgen.algebra.signs.nearby import Beside
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs
from reportgen.algebra.three_valued import doubt_in

#: A polynomial is given by its coefficients, lowest power first.
Polynomial = Sequence[Expr]
#: Past these, the conditions are too long for the decision procedure to use.
_HIGHEST_DEGREE = 4
_MOST_TERMS = 150
_MOST_BOUNDS = 4


def several(formulas: Sequence[Formula], number: int) -> Formula:
    """Say that at least this number of the formulas hold."""
    if number <= 0 or number > len(formulas):
        return TRUE if number <= 0 else FALSE
    return formulas[0] & several(formulas[1:], number - 1) | several(formulas[1:], number)


def most_changes(signs: Sequence[Signs]) -> int:
    """Bound the changes of sign in coefficients with these signs, and so by Descartes the positive roots."""
    best = {0: 0}
    for possible in signs:
        options = [
            (s or last, count + (s * last < 0)) for (last, count), s in product(best.items(), possible)
        ]
        best = {last: max(c for each, c in options if each == last) for last, _ in options}
    return max(best.values())


def in_order(low: Expr | None, high: Expr | None) -> Formula:
    """Say that the ends of an interval, of which None is infinite, leave room between them."""
    return TRUE if low is None or high is None else has_sign(high - low, POSITIVE)


def _differ(first: Formula, second: Formula) -> Formula:
    return first & ~second | ~first & second


@dataclass(frozen=True)
class Roots:
    """These are the distinct roots of a non-zero polynomial within linear bounds, where `condition` holds."""

    polynomial: Polynomial
    bounds: Sequence[Sign]
    symbol: Symbol
    condition: Formula
    region: Region

    @staticmethod
    def of(formula: Formula, symbol: Symbol, region: Region) -> Roots | None:
        """Describe the values of the symbol that satisfy the formula, if they are such roots."""
        parts = conjuncts(region.where(formula).formula)
        condition = region.simplified(all_of(part for part in parts if symbol not in symbols_of(part)))
        own = [part for part in parts if symbol in symbols_of(part)]
        simple = [
            part
            for part in own
            if isinstance(part, Sign) and len(part.factors) == 1 and part.factors[0].is_polynomial_in(symbol)
        ]
        equation = next((part for part in simple if part.signs == NULL), None)
        bounds = [p for p in simple if p.factors[0].degree(symbol) == 1 and len(p.signs & NON_ZERO) == 1]
        if equation is None or doubt_in(formula) or len(bounds) > _MOST_BOUNDS:
            return None
        region, polynomial = region.where(condition), equation.factors[0].coefficients(symbol)
        kept = region.where(all_of([equation, *bounds]))
        if not implies(kept, all_of(part for part in own if part != equation and part not in bounds)):
            return None
        if not is_empty(region.where(all_vanish(polynomial))):
            return None
        return Roots(polynomial, bounds, symbol, condition, region)

    def _intervals(self) -> Iterator[tuple[Formula, list[tuple[Beside, Beside]]]]:
        """For each sign of the slopes, yield intervals of which the bounds describe the shortest."""
        for slopes in product((1, -1, 0), repeat=len(self.bounds)):
            case, ends = TRUE, {1: list[Beside](), -1: list[Beside]()}
            for bound, sign in zip(self.bounds, slopes, strict=True):
                offset, slope = bound.factors[0].coefficients(self.symbol)
                case &= has_sign(slope, frozenset({sign}))
                if sign == 0:
                    case &= has_sign(offset, bound.signs)
                else:
                    inwards = sign if bound.signs.isdisjoint(NEGATIVE) else -sign
                    ends[inwards].append(Beside(-offset / slope, -inwards if 0 in bound.signs else inwards))
            if not is_empty(self.region.where(case), Depth.GLANCE):
                pairs = product(ends[1] or [Beside(None, -1)], ends[-1] or [Beside(None, 1)])
                yield self.region.simplified(case), list(pairs)

    def changes_sign(self) -> Formula:
        """Return a condition that is enough for there to be a root, by the intermediate value theorem."""

        def across(low: Beside, high: Beside) -> Formula:
            ordered = in_order(low.value, high.value)
            return ordered & _differ(low.has(self.polynomial, POSITIVE), high.has(self.polynomial, POSITIVE))

        cases = (case & all_of(across(*pair) for pair in pairs) for case, pairs in self._intervals())
        return self.condition & self.region.simplified(any_of(cases))

    def thresholds(self) -> list[Formula] | None:
        """Return the exact conditions for at least 1, 2, ... roots, or None if they are too long.

        By Sturm's theorem, their number is that of the changes of sign that the chain loses on the way.
        """
        degree = len(self.polynomial) - 1
        if degree > _HIGHEST_DEGREE:
            return None
        try:
            chains = list(_chains([], self.polynomial, self.region))
        except OutOfReach:
            return None
        found = [FALSE] * degree
        for (case, pairs), (shape, chain) in product(self._intervals(), chains):
            region = self.region.where(case & shape)
            changes = {end: _changes(chain, end, region) for pair in pairs for end in pair}
            for index in range(degree):
                enough = all_of(_loses(changes[low], changes[high], index + 1) for low, high in pairs)
                found[index] |= case & shape & enough
        return [self.condition & each for each in found]


def _changes(chain: Sequence[Polynomial], end: Beside, region: Region) -> list[Formula]:
    signs = [region.simplified(end.has(each, POSITIVE)) for each in chain]
    return [_differ(*pair) for pair in pairwise(signs)]


def _loses(before: Sequence[Formula], after: Sequence[Formula], number: int) -> Formula:
    return any_of(several(before, left + number) & ~several(after, left + 1) for left in range(len(before)))


def _chains(
    chain: list[Polynomial], following: Polynomial, region: Region
) -> Iterator[tuple[Formula, list[Polynomial]]]:
    """Continue Sturm's chain, in cases according to which leading coefficients vanish."""
    if not following:
        yield TRUE, chain
        return
    *lower, leading = following
    if leading.size > _MOST_TERMS:
        raise OutOfReach("the Sturm chain is too long")
    for signs in (NON_ZERO, NULL):
        case = region.simplified(has_sign(leading, signs))
        if is_empty(part := region.where(case), Depth.GLANCE):
            continue
        if signs == NULL:
            rest = _chains(chain, lower, part)
        elif chain:
            rest = _chains([*chain, following], [-each for each in _remainder(chain[-1], following)], part)
        else:
            rest = _chains([following], [each * power for power, each in enumerate(following)][1:], part)
        yield from ((case & shape, whole) for shape, whole in rest)


def _remainder(dividend: Polynomial, divisor: Polynomial) -> Polynomial:
    rest = list(dividend)
    while len(rest) >= len(divisor):
        quotient = rest.pop() / divisor[-1]
        padded = [ZERO] * (len(rest) - len(divisor) + 1) + list(divisor[:-1])
        rest = [each - quotient * other for each, other in zip(rest, padded, strict=True)]
    return rest
