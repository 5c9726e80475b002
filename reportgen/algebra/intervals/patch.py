"""The values and the signs of expressions on a box, which may be unbounded.

Putting intervals in for the symbols settles a sign on a small box, but seldom towards zero or infinity,
where it meets 0/0 or infinity minus infinity. There a polynomial is divided by one of its largest terms. If
that leaves its sign open, the mean value theorem carries the sign along from one end of the box.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice, pairwise
from operator import add, mul

from flint import arb, fmpq

from reportgen.algebra.expression import ZERO, Expr, Generator, Symbol
from reportgen.algebra.formula import Formula, Junction, Sign
from reportgen.algebra.intervals.enclosure import REALS, UNIT, Enclosure, elementary, power
from reportgen.algebra.intervals.monomials import Monomial, Powers, as_power, monomials
from reportgen.algebra.irrational import Function, is_bracket, of_same_sign
from reportgen.algebra.limits import remembered, spend
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    Signs,
    plus,
    raised,
    times,
)
from reportgen.model.functions import TRANSCENDENTAL

Sides = Mapping[Symbol, Enclosure]
#: A polynomial in Horner's form is a number, or a generator with its exponents and their coefficients.
_Horner = Enclosure | tuple[Generator, list[tuple[int, "_Horner"]]]
#: How many of the largest terms are tried as divisors, and how many derivatives are taken.
_DIVISORS, _DERIVATIVES = 3, 3
#: A polynomial with more terms is not differentiated for its sign.
_MOST_TERMS = 40
_WORK_PER_TERM = 15


class Patch:
    """A patch is a box, without the walls on which one of the `nonzero` symbols is zero. So it is convex.

    What is said of an expression holds at those points of the patch where the expression is defined.

    >>> from reportgen.algebra.intervals.enclosure import HALF_LINE, working_precision
    >>> from reportgen.algebra.irrational import elementary
    >>> x = Symbol("x")
    >>> with working_precision():
    ...     Patch({x: HALF_LINE}, [x]).signs(elementary("tanh", x.expr) - x.expr, _DERIVATIVES) == NEGATIVE
    True
    """

    def __init__(self, sides: Sides, nonzero: Collection[Symbol] = ()) -> None:
        self._sides = sides
        self._nonzero = {each for each in nonzero if len(sides[each].signs) == 2}
        #: These symbols keep to one side of zero, and tend to it or to infinity.
        self._extreme = [
            symbol
            for symbol, side in sides.items()
            if symbol in self._nonzero or not (side.is_bounded or side.signs == ANY_SIGN)
        ]
        self._values: dict[Expr, Enclosure] = {symbol.expr: side for symbol, side in sides.items()}
        self._powers: dict[tuple[Expr, Expr], Enclosure] = {}
        self._signs: dict[tuple[Expr, int], Signs] = {}

    def enclosure(self, value: Expr) -> Enclosure:
        if (found := self._values.get(value)) is None:
            spend(_WORK_PER_TERM * value.size)
            found = self._values[value] = self._enclosed(value)
        return found

    def truth(self, formula: Formula) -> bool | None:
        """Say whether the formula holds throughout the patch or nowhere. None leaves that open."""
        if isinstance(formula, Sign):
            order = _DERIVATIVES if formula.signs == NULL else 0
            possible = reduce(times, (self.signs(each, order) for each in formula.factors))
            return False if possible.isdisjoint(formula.signs) else possible <= formula.signs or None
        if not isinstance(formula, Junction):
            return None
        outcome: bool | None = formula.every
        for found in map(self.truth, formula.parts):
            if found is None:
                outcome = None
            elif found != formula.every:
                return found
        return outcome

    def signs(self, value: Expr, order: int = 0) -> Signs:
        """Return signs that include all that the value takes, from its derivatives up to this order."""
        if (value, order) not in self._signs:
            number, factors = value.factors if value else (0, {})
            found = POSITIVE if number > 0 else NEGATIVE if number else NULL
            for factor, n in factors.items():
                own = self._signs_of_factor(factor, order) if factor == value else self.signs(factor, order)
                found = times(found, raised(own, n))
            self._signs[value, order] = found or ANY_SIGN
        return self._signs[value, order]

    def is_smooth(self, value: Expr, bases: Signs = POSITIVE) -> bool:
        """Return True only if it is analytic throughout or, if `bases` may be zero, continuous."""
        if not value.bottom.is_one() and 0 in self.signs(value.denominator):
            return False
        for each in (g for g in value.generators if g.symbols and not isinstance(g, Symbol)):
            if not all(self.is_smooth(argument, bases) for argument in each.arguments):
                return False
            if parts := as_power(each):
                smooth = self.signs(parts[0]) <= (bases if self.signs(parts[1]) == POSITIVE else POSITIVE)
            elif isinstance(each, Function) and each.name == "log":
                smooth = self.signs(each.arguments[0]) == POSITIVE
            elif isinstance(each, Function) and each.name == "tan":
                smooth = self.enclosure(each.expr).is_bounded
            else:
                smooth = isinstance(each, Function) and (each.name in TRANSCENDENTAL or is_bracket(each))
            if not smooth:
                return False
        return True

    def _enclosed(self, value: Expr) -> Enclosure:
        if not value.symbols:
            return Enclosure.around(value.enclosure({}))
        if value == value.generators[0].expr:
            return self._of_generator(value.generators[0])
        number, factors = value.factors
        if value in factors:
            return self._evaluated(_horner(value))
        found = reduce(mul, (self.enclosure(f) ** n for f, n in factors.items()), _number(number))
        if self._extreme and value.denominator.symbols:
            for divisor in islice(self._divisors(value.denominator), 1):
                top, bottom = (self._divided(each, divisor) for each in (value.numerator, value.denominator))
                quotient = top * bottom.reciprocal()
                found = found & quotient if found.meets(quotient) else found
        return found

    def _of_generator(self, generator: Generator) -> Enclosure:
        if not isinstance(generator, Function) or generator.name == "pow":
            return self._power(*parts) if (parts := as_power(generator)) else REALS
        argument = self.enclosure(generator.arguments[0])
        return argument if is_bracket(generator) else elementary(generator.name, argument)

    def _evaluated(self, form: _Horner) -> Enclosure:
        if isinstance(form, Enclosure):
            return form
        variable, terms = self.enclosure(form[0].expr), form[1]
        found = self._evaluated(terms[0][1])
        for (higher, _), (lower, coefficient) in pairwise(terms):
            found = found * variable ** (higher - lower) + self._evaluated(coefficient)
        return found * variable ** terms[-1][0] if terms[-1][0] else found

    def _power(self, base: Expr, exponent: Expr) -> Enclosure:
        if (found := self._powers.get((base, exponent))) is None:
            size, number = abs(self.enclosure(base)), exponent.rational
            whole = number is not None and number.denominator == 1
            found = size ** int(number or 0) if whole else power(size, self.enclosure(exponent))
            self._powers[base, exponent] = found
        return found

    def _term(self, term: Monomial) -> Enclosure:
        spend(_WORK_PER_TERM * (1 + len(term.powers)))
        found = reduce(mul, (self._power(*each) for each in term.powers), self.enclosure(term.coefficient))
        signs = reduce(times, map(self.signs, term.odd), POSITIVE)
        return found | -found if signs >= NON_ZERO else -found if -1 in signs else found

    def _divisors(self, polynomial: Expr) -> Iterator[Powers]:
        """Yield the sizes of the terms that vanish nowhere, the largest first."""
        terms = [t for t in monomials(polynomial) if all(0 not in self.signs(base) for base, _ in t.powers)]
        sizes = [abs(self._term(each)) for each in terms]
        for index in sorted(range(len(terms)), key=lambda i: (sizes[i].low, sizes[i].high), reverse=True):
            yield terms[index].powers

    def _divided(self, polynomial: Expr, divisor: Powers) -> Enclosure:
        return reduce(add, map(self._term, monomials(polynomial, divisor)))

    def _signs_of_factor(self, factor: Expr, order: int) -> Signs:
        signs = self.enclosure(factor).signs
        if len(signs) == 1 or not factor.symbols:
            return signs
        if (alike := of_same_sign(factor)) is not factor:
            return signs & self.signs(alike, order)
        if factor == (generator := factor.generators[0]).expr:
            parts = as_power(generator)
            vanishes = 0 in self.signs(parts[0]) if parts else generator not in self._nonzero
            return signs if vanishes else signs - NULL
        if extreme := [each for each in self._extreme if each in factor.symbols]:
            for divisor in islice(self._divisors(factor), _DIVISORS):
                if len(signs := signs & self._divided(factor, divisor).signs) <= 1:
                    return signs
        for symbol in extreme if order and factor.size <= _MOST_TERMS and self.is_smooth(factor) else ():
            for start, direction in self._starts(factor, symbol):
                if len(signs) > 1 and not start >= NON_ZERO:
                    signs &= plus(start, times(direction, self.signs(slope(factor, symbol), order - 1)))
        return signs

    def _starts(self, value: Expr, symbol: Symbol) -> Iterator[tuple[Signs, Signs]]:
        """Yield the value's signs at each finite end of a side, and those of a step inwards."""
        side = self._sides[symbol]
        for end, inwards in ((side.low, POSITIVE), (side.high, NEGATIVE)):
            if end.is_finite():
                wall = Patch({**self._sides, symbol: Enclosure(end, end)}, self._nonzero)
                if not end.is_zero():
                    yield wall.signs(value), inwards | NULL
                elif wall.is_smooth(value, NON_NEGATIVE):  # Only exact arithmetic shows a value to be zero.
                    yield wall.signs(value.subs({symbol: ZERO})), self.signs(symbol.expr)


@remembered()
def slope(value: Expr, symbol: Symbol) -> Expr:
    return value.diff(symbol)


def _number(value: Fraction) -> Enclosure:
    return UNIT if value == 1 else Enclosure.around(arb(fmpq(value.numerator, value.denominator)))


@remembered()
def _horner(polynomial: Expr) -> _Horner:
    """Symbols are taken out first, since it is they that grow without bound."""

    def nested(terms: Sequence[tuple[Fraction, Mapping[Generator, int]]]) -> _Horner:
        counts = Counter(generator for _, powers in terms for generator in powers)
        if not counts:
            return _number(terms[0][0])
        outer = max(counts, key=lambda each: (isinstance(each, Symbol), counts[each]))
        groups: dict[int, list[tuple[Fraction, dict[Generator, int]]]] = {}
        for number, powers in terms:
            rest = {generator: n for generator, n in powers.items() if generator is not outer}
            groups.setdefault(powers.get(outer, 0), []).append((number, rest))
        return outer, [(n, nested(groups[n])) for n in sorted(groups, reverse=True)]

    return nested(polynomial.terms)
