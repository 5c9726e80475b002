"""A seeded search for tidy rational points. It can show that a formula holds somewhere, and no more."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from random import Random

from flint import fmpq

from reportgen.algebra.expression import Expr, Symbol, by_name, constant
from reportgen.algebra.formula import (
    TRUE,
    Formula,
    Junction,
    Sign,
    all_of,
    conjuncts,
    substituted,
    symbols_of,
)

_MAGNITUDES = (
    "1 2 1/2 3 1/4 4 3/2 1/3 5 3/4 1/5 6 2/3 8 1/8 10 1/10 5/4 5/2 20 1/20 9/10 50 1/50 100 1/100 1000 1/1000"
)
_POSITIVE = [fmpq(*Fraction(each).as_integer_ratio()) for each in _MAGNITUDES.split()]
_TIDY = [value for size in _POSITIVE for value in (size, -size)]
_TIDY.insert(6, fmpq(0))


def _exact(point: Mapping[Symbol, fmpq]) -> dict[Symbol, Expr]:
    return {symbol: constant(Fraction(int(value.p), int(value.q))) for symbol, value in point.items()}


def _holds(formula: Formula, point: Mapping[Symbol, fmpq]) -> bool:
    """True only if the formula certainly holds at the point."""
    if isinstance(formula, Junction):
        return (all if formula.every else any)(_holds(part, point) for part in formula.parts)
    if not isinstance(formula, Sign):
        return False
    value = fmpq(1)
    for factor in formula.factors:
        arguments = [point[each] for each in factor.generators if isinstance(each, Symbol)]
        if len(arguments) < len(factor.generators):
            return substituted(formula, _exact(point)) == TRUE
        value *= factor.top(*arguments)
    return (value > 0) - (value < 0) in formula.signs


def _points(formula: Formula, count: int) -> Iterator[dict[Symbol, fmpq]]:
    """Points within the formula's bounds on single symbols, the plainest first."""
    choices = {}
    for symbol in by_name(symbols_of(formula)):
        bounds = all_of(part for part in conjuncts(formula) if symbols_of(part) == {symbol})
        choices[symbol] = [value for value in _TIDY if _holds(bounds, {symbol: value})] or _TIDY
    random = Random(0)
    for index in range(count if choices else 1):
        reach = 1 + (index + 3) // 4
        yield {symbol: random.choice(values[:reach]) for symbol, values in choices.items()}


def tidy_points(formula: Formula, count: int) -> Iterator[dict[Symbol, Expr]]:
    """Candidates, which need not satisfy the formula."""
    return (_exact(point) for point in _points(formula, count))


def tidy_solutions(formula: Formula, attempts: int) -> Iterator[dict[Symbol, Expr]]:
    return (_exact(point) for point in _points(formula, attempts) if _holds(formula, point))
