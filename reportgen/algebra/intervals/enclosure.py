"""Closed intervals of real numbers, whose ends may be infinite.

A ball of FLINT cannot be a half-line, and a wide one soon takes in zero. So balls serve here only to compute
each end, which is then rounded outwards. A function's enclosure holds its values at those points of the
operand where it is defined, and so says nothing about whether it is.

>>> with working_precision():
...     decay = elementary("exp", -Enclosure(arb(0), INFINITY))
...     float(decay.low), float(decay.high), float(decay.reciprocal().high)
(0.0, 1.0, inf)
"""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass

from flint import arb, ctx

from reportgen.algebra.signs.sets import Signs

INFINITY, _ZERO, _ONE = arb.pos_inf(), arb(0), arb(1)


def working_precision() -> AbstractContextManager[object]:
    manager: AbstractContextManager[object] = ctx.workprec(192)
    return manager


def _down(ball: arb) -> arb:
    end = ball.lower()
    return -INFINITY if end.is_nan() else end


def _up(ball: arb) -> arb:
    end = ball.upper()
    return INFINITY if end.is_nan() else end


def _times(first: arb, second: arb) -> arb:
    """An infinite end stands for large numbers, so zero times it is zero."""
    return _ZERO if first.is_zero() or second.is_zero() else first * second


@dataclass(slots=True)
class Enclosure:
    """This is the set of real numbers from `low` to `high`, which are balls of radius zero."""

    low: arb
    high: arb

    @staticmethod
    def around(ball: arb) -> Enclosure:
        return Enclosure(_down(ball), _up(ball))

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    @property
    def width(self) -> arb:
        return _up(self.high - self.low)

    @property
    def is_bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    @property
    def signs(self) -> Signs:
        least = 1 if self.low > _ZERO else -1 if self.low < _ZERO else 0
        greatest = 1 if self.high > _ZERO else -1 if self.high < _ZERO else 0
        return frozenset(range(least, greatest + 1))

    def meets(self, other: Enclosure) -> bool:
        return self.low <= other.high and other.low <= self.high

    def is_within(self, other: Enclosure) -> bool:
        return other.low <= self.low and self.high <= other.high

    def __and__(self, other: Enclosure) -> Enclosure:
        """Return the intersection, which needs the two to meet."""
        return Enclosure(max(self.low, other.low), min(self.high, other.high))

    def __or__(self, other: Enclosure) -> Enclosure:
        return Enclosure(min(self.low, other.low), max(self.high, other.high))

    def __neg__(self) -> Enclosure:
        return Enclosure(_down(-self.high), _up(-self.low))

    def __abs__(self) -> Enclosure:
        if self.low >= _ZERO:
            return self
        return -self if self.high <= _ZERO else Enclosure(_ZERO, max(_up(-self.low), self.high))

    def __add__(self, other: Enclosure) -> Enclosure:
        return Enclosure(_down(self.low + other.low), _up(self.high + other.high))

    def __mul__(self, other: Enclosure) -> Enclosure:
        if other.low >= _ZERO:
            low = _times(self.low, other.low if self.low >= _ZERO else other.high)
            high = _times(self.high, other.high if self.high >= _ZERO else other.low)
            return Enclosure(_down(low), _up(high))
        corners = [_times(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Enclosure(min(map(_down, corners)), max(map(_up, corners)))

    def reciprocal(self) -> Enclosure:
        if len(self.signs - {0}) != 1:
            return REALS
        low = -INFINITY if self.high.is_zero() else _down(_ONE / self.high)
        return Enclosure(low, INFINITY if self.low.is_zero() else _up(_ONE / self.low))

    def __pow__(self, exponent: int) -> Enclosure:
        if exponent <= 1:
            return self if exponent == 1 else (self**-exponent).reciprocal() if exponent else UNIT
        rising = self if exponent % 2 else abs(self)
        low, high = (end**exponent if end.is_finite() else end for end in (rising.low, rising.high))
        return Enclosure(_down(low), _up(high))


REALS, HALF_LINE = Enclosure(-INFINITY, INFINITY), Enclosure(_ZERO, INFINITY)
NOUGHT, UNIT = Enclosure(_ZERO, _ZERO), Enclosure(_ONE, _ONE)
_WAVE = Enclosure(-_ONE, _ONE)
#: These functions increase (cosh does with the size of its argument), and have their values in these ranges.
_INCREASING = {
    "exp": HALF_LINE,
    "log": REALS,
    "sinh": REALS,
    "cosh": Enclosure(_ONE, INFINITY),
    "tanh": _WAVE,
    "atan": Enclosure(-_up(arb.pi() / 2), _up(arb.pi() / 2)),
}


def elementary(name: str, argument: Enclosure) -> Enclosure:
    """Enclose a function's values. One that is not known here may have any."""
    if values := _INCREASING.get(name):
        argument = abs(argument) if name == "cosh" else argument
        low = _down(getattr(argument.low, name)()) if argument.low.is_finite() else values.low
        high = _up(getattr(argument.high, name)()) if argument.high.is_finite() else values.high
        return Enclosure(low, high) & values
    if name not in ("sin", "cos", "tan"):
        return REALS
    found = Enclosure.around(getattr(argument.ball, name)()) if argument.is_bounded else REALS
    return found if name == "tan" else found & _WAVE


def power(base: Enclosure, exponent: Enclosure) -> Enclosure:
    """Enclose a real power of a base that is not negative."""
    if base.high <= _ZERO:
        return NOUGHT if exponent.low > _ZERO else HALF_LINE
    return elementary("exp", exponent * elementary("log", base))
