"""A seeded search for tidy rational points. It can show that a formula holds somewhere, and no more."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from random import Random

from flint import arb, fmpq

from reportgen.algebra.expression import Expr, Symbol, by_name, constant
from reportgen.algebra.formula import Formula, Junction, Sign, all_of, conjuncts, symbols_of
from reportgen.algebra.irrational import numerical_sign
from reportgen.algebra.limits import clock, remembered
from reportgen.algebra.signs.question import Depth, Question
from reportgen.algebra.smt import Answer

_MAGNITUDES = (
    "1 2 1/2 3 1/4 4 3/2 1/3 5 3/4 1/5 6 2/3 8 1/8 10 1/10 5/4 5/2 20 1/20 9/10 50 1/50 100 1/100 1000 1/1000"
)
_POSITIVE = [fmpq(*Fraction(each).as_integer_ratio()) for each in _MAGNITUDES.split()]
_TIDY = [value for size in _POSITIVE for value in (size, -size)]
_TIDY.insert(6, fmpq(0))
#: Points are tried in batches, and a set of points in a batch is the bits of an integer.
_BATCH = 32
_ALL = -1
#: The values that a symbol takes at the points of a batch.
Column = tuple[fmpq, ...]


class _Stream:
    """A stream has one symbol's values, plainest first. No other symbol affects it, so signs are reused."""

    def __init__(self, symbol: Symbol, choices: Column) -> None:
        self._symbol = symbol
        self._choices = choices

    def batch(self, number: int) -> Column:
        """Batch -1 has each choice once."""
        if number < 0:
            return self._choices
        random, first = Random(f"{self._symbol} {number}"), number * _BATCH
        return tuple(random.choice(self._choices[: 1 + (i + 3) // 4]) for i in range(first, first + _BATCH))


_batch = remembered()(_Stream.batch)


@cache
def _stream(symbol: Symbol, bounds: Formula) -> _Stream:
    every = _Stream(symbol, tuple(_TIDY))
    allowed = _satisfying(bounds, {symbol: every}, -1) if symbols_of(bounds) else _ALL
    return _Stream(symbol, tuple(v for index, v in enumerate(_TIDY) if allowed >> index & 1) or tuple(_TIDY))


def _streams(formula: Formula) -> dict[Symbol, _Stream]:
    """Give each symbol the values that the formula's bounds on that symbol alone allow."""
    bounds: dict[Symbol, list[Formula]] = {}
    for part in conjuncts(formula):
        for symbol in (symbols := symbols_of(part)):
            bounds.setdefault(symbol, []).extend([part] if len(symbols) == 1 else ())
    return {symbol: _stream(symbol, all_of(bounds[symbol])) for symbol in by_name(bounds)}


def _exact(point: Mapping[Symbol, fmpq]) -> dict[Symbol, Expr]:
    return {symbol: _constant(int(value.p), int(value.q)) for symbol, value in point.items()}


@cache
def _constant(numerator: int, denominator: int) -> Expr:
    return constant(Fraction(numerator, denominator))


def _sign(polynomial: Expr, point: Mapping[Symbol, fmpq]) -> int | None:
    ball = polynomial.enclosure({symbol: arb(value) for symbol, value in point.items()})
    if ball > 0 or ball < 0:
        return 1 if ball > 0 else -1
    return numerical_sign(polynomial.subs(_exact(point))) if ball.is_finite() else None


class _Signs:
    """This sorts a batch's points by the sign of a polynomial. The streams are in its symbols' order."""

    def __init__(self, polynomial: Expr, streams: tuple[_Stream, ...], number: int) -> None:
        self._polynomial = polynomial
        self._rows = list(zip(*(_batch(each, number) for each in streams), strict=True))
        self._unseen = (1 << len(self._rows)) - 1
        self._found: dict[int | None, int] = {} if streams else {numerical_sign(polynomial): _ALL}

    def among(self, wanted: int) -> dict[int | None, int]:
        """Group the points by sign. Only the wanted ones are sure to be listed, and no other is evaluated."""
        polynomial, found = self._polynomial, self._found
        while due := wanted & self._unseen:
            clock.tick()
            row = self._rows[(bit := due & -due).bit_length() - 1]
            if polynomial.is_plain:
                value = polynomial.top(*row).p
                sign: int | None = 1 if value > 0 else -1 if value else 0
            else:
                sign = _sign(polynomial, dict(zip(polynomial.sorted_symbols, row, strict=True)))
            found[sign] = found.get(sign, 0) | bit
            self._unseen ^= bit
        return found


_signs = remembered()(_Signs)


def _satisfying(formula: Formula, streams: Mapping[Symbol, _Stream], number: int, wanted: int = _ALL) -> int:
    """Return those of the wanted points of a batch at which the formula certainly holds."""
    if isinstance(formula, Junction):
        left = wanted
        for part in formula.parts:
            found = _satisfying(part, streams, number, left)
            if not (left := found if formula.every else left & ~found):
                break
        return left if formula.every else wanted & ~left
    if not isinstance(formula, Sign):
        return 0
    positive, negative, zero = wanted, 0, 0
    for factor in formula.factors:
        own = _signs(factor, tuple([streams[each] for each in factor.sorted_symbols]), number).among(wanted)
        above, below, null = own.get(1, 0), own.get(-1, 0), own.get(0, 0)
        positive, negative, zero = (
            positive & above | negative & below,
            positive & below | negative & above,
            (positive | negative) & null | zero & (above | below | null),
        )
    signs = formula.signs
    return positive * (1 in signs) | negative * (-1 in signs) | zero * (0 in signs)


def _points(formula: Formula, count: int, only_solutions: bool) -> Iterator[dict[Symbol, Expr]]:
    streams = _streams(formula)
    for index in range(count if streams else min(count, 1)):
        number, place = divmod(index, _BATCH)
        if place == 0:
            wanted = _satisfying(formula, streams, number) if only_solutions else _ALL
        if wanted >> place & 1:
            yield _exact({symbol: _batch(stream, number)[place] for symbol, stream in streams.items()})


def tidy_points(formula: Formula, count: int) -> Iterator[dict[Symbol, Expr]]:
    """Yield points within the formula's bounds on single symbols. They need not satisfy the rest of it."""
    return _points(formula, count, only_solutions=False)


def tidy_solutions(formula: Formula, attempts: int) -> Iterator[dict[Symbol, Expr]]:
    return _points(formula, attempts, only_solutions=True)


def few_samples(question: Question) -> Iterator[Answer]:
    return map(Answer, tidy_solutions(question.formula, 120))


def many_samples(question: Question) -> Iterator[Answer]:
    if question.depth != Depth.GLANCE:
        attempts = (1500 if question.is_moderate else 300) // (5 if question.functions else 1)
        yield from map(Answer, tidy_solutions(question.formula, attempts))


def spread_solutions(formula: Formula, count: int, attempts: int) -> list[dict[Symbol, Expr]]:
    """Return about `count` distinct solutions, taken evenly from all that the attempts find."""
    found = {tuple(point.items()): point for point in tidy_solutions(formula, attempts)}
    return list(found.values())[:: max(1, len(found) // count)]
