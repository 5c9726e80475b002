"""A seeded search for tidy rational points. It can show that a formula holds somewhere, and no more."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from random import Random

from flint import arb, fmpq

from reportgen.algebra.expression import Expr, Symbol, by_name, constant
from reportgen.algebra.formula import (
    Formula,
    Junction,
    Sign,
    all_of,
    conjuncts,
    symbols_of,
)
from reportgen.algebra.irrational import numerical_sign

_MAGNITUDES = (
    "1 2 1/2 3 1/4 4 3/2 1/3 5 3/4 1/5 6 2/3 8 1/8 10 1/10 5/4 5/2 20 1/20 9/10 50 1/50 100 1/100 1000 1/1000"
)
_POSITIVE = [fmpq(*Fraction(each).as_integer_ratio()) for each in _MAGNITUDES.split()]
_TIDY = [value for size in _POSITIVE for value in (size, -size)]
_TIDY.insert(6, fmpq(0))


def _exact(point: Mapping[Symbol, fmpq]) -> dict[Symbol, Expr]:
    return {symbol: constant(Fraction(int(value.p), int(value.q))) for symbol, value in point.items()}


def _holds(formula: Formula, point: Mapping[Symbol, fmpq], signs: dict[Expr, int | None]) -> bool:
    """True only if the formula certainly holds at the point. `signs` remembers those of its factors."""
    if isinstance(formula, Junction):
        for part in formula.parts:
            if _holds(part, point, signs) != formula.every:
                return not formula.every
        return formula.every
    if not isinstance(formula, Sign):
        return False
    product = 1
    for factor in formula.factors:
        if factor not in signs:
            signs[factor] = _sign(factor, point)
        if (sign := signs[factor]) is None:
            return False
        product *= sign
    return product in formula.signs


def _sign(polynomial: Expr, point: Mapping[Symbol, fmpq]) -> int | None:
    if polynomial.generators[0].depth == 0:
        value = polynomial.top(*(point[each] for each in polynomial.generators if isinstance(each, Symbol)))
        return (value > 0) - (value < 0)
    ball = polynomial.enclosure({symbol: arb(point[symbol]) for symbol in polynomial.symbols})
    if ball > 0 or ball < 0:
        return 1 if ball > 0 else -1
    return numerical_sign(polynomial.subs(_exact(point))) if ball.is_finite() else None


def _points(formula: Formula, count: int) -> Iterator[dict[Symbol, fmpq]]:
    """Points within the formula's bounds on single symbols, the plainest first."""
    choices = {}
    for symbol in by_name(symbols_of(formula)):
        bounds = all_of(part for part in conjuncts(formula) if symbols_of(part) == {symbol})
        choices[symbol] = [value for value in _TIDY if _holds(bounds, {symbol: value}, {})] or _TIDY
    random = Random(0)
    for index in range(count if choices else 1):
        reach = 1 + (index + 3) // 4
        yield {symbol: random.choice(values[:reach]) for symbol, values in choices.items()}


def tidy_points(formula: Formula, count: int) -> Iterator[dict[Symbol, Expr]]:
    """Candidates, which need not satisfy the formula."""
    return (_exact(point) for point in _points(formula, count))


def tidy_solutions(formula: Formula, attempts: int) -> Iterator[dict[Symbol, Expr]]:
    return (_exact(point) for point in _points(formula, attempts) if _holds(formula, point, {}))
