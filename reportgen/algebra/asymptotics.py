"""Limits of formulas in one variable, with the parameters left as symbols.

The variable is written in t, which tends to infinity. Each part of the formula is then (c + o(1)) times a
scale exp(a t) t^b log(t)^l. The coefficient c may be zero, except where a part is divided by, or is the
argument of a power or a logarithm. Whatever does not fit this form is out of reach.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol, constant, total
from reportgen.algebra.irrational import Function, Pi, Radical, elementary, is_power, power
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in

_T = Symbol("#t")
_Scale = tuple[Expr, ...]
_CONSTANT, _LOGARITHMIC, _LINEAR = (ZERO, ZERO, ZERO), (ZERO, ZERO, ONE), (ZERO, ONE, ZERO)
_UNKNOWN = "a limit was not found"
#: How often l'Hopital's rule may be applied to one part.
_MOST_DERIVATIVES = 3


class DependsOnSign(Exception):
    """The limit has another form for each sign of this formula in the parameters."""

    def __init__(self, value: Expr) -> None:
        self.value = value


@dataclass(frozen=True)
class Limit:
    """An `infinite` limit has the value 1 or -1."""

    value: Expr
    infinite: bool = False


@dataclass(frozen=True)
class _Leading:
    coefficient: Expr
    scale: _Scale = _CONSTANT

    def times(self, other: _Leading, n: int = 1) -> _Leading:
        """Multiply by a whole power of the other."""
        scale = tuple(a + b * n for a, b in zip(self.scale, other.scale, strict=True))
        return _Leading(self.coefficient * other.coefficient**n, scale)


def limit(terms: Sequence[Expr], variable: Symbol, end: Expr | None, side: int, region: Region) -> Limit:
    """Return the limit of a sum at the lower (`side` -1) or upper end of an interval on which it is defined.

    An `end` of None is infinite. The limit holds for all the parameters in the region.

    >>> from reportgen.algebra.formula import has_sign
    >>> from reportgen.algebra.signs.sets import POSITIVE
    >>> x, a = Symbol("x"), Symbol("a").expr
    >>> region = Region().where(has_sign(a, POSITIVE))
    >>> uptake = (1 - elementary("exp", -a * x.expr)) / x.expr
    >>> limit([uptake], x, ZERO, -1, region) == Limit(a), limit([uptake], x, None, 1, region) == Limit(ZERO)
    (True, True)
    """
    path = {variable: _T.expr * side if end is None else end - constant(side) / _T.expr}
    expansion, moving = _Expansion(region), [term.subs(path) for term in terms]
    parts = [expansion.limit(each) for each in moving]
    infinite = {each for each in parts if each.infinite}
    if len(infinite) > 1:
        return expansion.limit(total(moving))
    return infinite.pop() if infinite else Limit(total(each.value for each in parts))


class _Expansion:
    def __init__(self, region: Region) -> None:
        self._region = region

    def limit(self, value: Expr) -> Limit:
        return self._limit(self._leading(value))

    def _limit(self, leading: _Leading) -> Limit:
        growth = self._order(leading.scale, _CONSTANT)
        if growth <= 0:
            return Limit(ZERO if growth else leading.coefficient)
        return Limit(constant(self._strict_sign(leading.coefficient)), infinite=True)

    def _sign(self, value: Expr) -> int:
        signs = signs_in(self._region, value)
        if len(signs) != 1:
            raise DependsOnSign(value)
        return next(iter(signs))

    def _strict_sign(self, value: Expr) -> int:
        if not (sign := self._sign(value)):
            raise OutOfReach(_UNKNOWN)
        return sign

    def _order(self, first: _Scale, second: _Scale) -> int:
        """Return 1 if the first scale outgrows the second, -1 in the opposite case, and 0 if they agree."""
        return next(filter(None, (self._sign(a - b) for a, b in zip(first, second, strict=True))), 0)

    def _leading(self, value: Expr) -> _Leading:
        if _T not in value.symbols:
            return _Leading(value)
        number, factors = value.factors
        found = _Leading(constant(number))
        for factor, n in factors.items():
            part = self._of_polynomial(factor)
            if n < 0 and _T in factor.symbols:
                self._strict_sign(part.coefficient)
            found = found.times(part, n)
        return found

    def _of_polynomial(self, polynomial: Expr, derivatives: int = _MOST_DERIVATIVES) -> _Leading:
        of = {each: self._of_generator(each) for each in polynomial.generators}
        terms = [
            reduce(lambda part, pair: part.times(of[pair[0]], pair[1]), powers.items(), _Leading(constant(c)))
            for c, powers in polynomial.terms
        ]
        found = self._largest(terms)
        degree = found.scale[1].rational
        if found.coefficient or not derivatives or found.scale != (ZERO, constant(int(degree or 0)), ZERO):
            return found
        # The leading terms cancel, so the quotient by their scale tends to zero. By l'Hopital's rule, it is
        # c t^(b + 1)/(b + 1) if its derivative is c t^b.
        slope = (polynomial / _T.expr ** int(degree or 0)).diff(_T)
        top, bottom = (self._of_polynomial(p, derivatives - 1) for p in (slope.numerator, slope.denominator))
        if not (top.coefficient and bottom.coefficient):
            return found
        self._strict_sign(bottom.coefficient)
        rate, b, logarithms = (derivative := top.times(bottom, -1)).scale
        if rate or logarithms or self._sign(b + 1) >= 0:
            return found
        return _Leading(derivative.coefficient / (b + 1), (ZERO, found.scale[1] + b + 1, ZERO))

    def _largest(self, terms: list[_Leading]) -> _Leading:
        """Two terms whose order depends on the parameters need none if a third outgrows them."""
        doubt: DependsOnSign | None = None
        for candidate in terms:
            try:
                orders = [self._order(candidate.scale, each.scale) for each in terms]
            except DependsOnSign as raised:
                doubt = doubt or raised
                continue
            if min(orders) >= 0:
                equal = (each for each, order in zip(terms, orders, strict=True) if not order)
                return _Leading(total(each.coefficient for each in equal), candidate.scale)
        raise doubt or OutOfReach(_UNKNOWN)

    def _of_generator(self, generator: Generator) -> _Leading:
        if _T not in generator.symbols:
            return _Leading(generator.expr)
        if generator is _T:
            return _Leading(ONE, _LINEAR)
        argument = generator.arguments[0]
        if isinstance(generator, Radical) or is_power(generator):
            exponent = generator.arguments[1] if is_power(generator) else ONE / 2
            if _T in exponent.symbols:
                return self._exponential(exponent * elementary("log", argument))
            base = self._positive(argument)
            return _Leading(power(base.coefficient, exponent), tuple(each * exponent for each in base.scale))
        assert isinstance(generator, Function)
        if generator.name == "exp":
            return self._exponential(argument)
        if generator.name == "log":
            return self._logarithm(self._positive(argument))
        inner = self.limit(argument)
        if not inner.infinite and generator.name != "tan":
            return _Leading(generator.at((inner.value,)))
        if generator.name in ("tanh", "atan"):
            return _Leading(inner.value * (ONE if generator.name == "tanh" else Pi().expr / 2))
        if generator.name in ("sin", "cos"):  # What is bounded is o(log t).
            return _Leading(ZERO, _LOGARITHMIC)
        raise OutOfReach(_UNKNOWN)

    def _positive(self, value: Expr) -> _Leading:
        found = self._leading(value)
        if self._sign(found.coefficient) <= 0:
            raise OutOfReach(_UNKNOWN)
        return found

    def _exponential(self, argument: Expr) -> _Leading:
        leading = self._leading(argument)
        rate = leading.coefficient if leading.scale == _LINEAR else ZERO
        rest = self.limit(argument - rate * _T.expr)
        if not rest.infinite:
            return _Leading(elementary("exp", rest.value), (rate, ZERO, ZERO))
        if rest.value == -ONE:
            return _Leading(ZERO, (rate, ZERO, ZERO))
        raise OutOfReach(_UNKNOWN)

    def _logarithm(self, argument: _Leading) -> _Leading:
        rate, degree, logarithms = argument.scale
        if self._sign(rate):
            return _Leading(rate, _LINEAR)
        if self._sign(degree):
            return _Leading(degree, _LOGARITHMIC)
        if logarithms:
            raise OutOfReach(_UNKNOWN)
        return _Leading(elementary("log", argument.coefficient))
