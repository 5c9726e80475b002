"""Exact expressions: quotients of FLINT polynomials in symbols and in irrational generators.

An operation may cancel a factor, so its result agrees with the operands wherever they are defined and
may be defined elsewhere too. Where a formula is defined is tracked apart, in `evaluate`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import comb, factorial
from operator import add, attrgetter, mul
from typing import Any, ClassVar

from flint import arb, fmpq, fmpq_mpoly

from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import clock, remembered, spend
from reportgen.algebra.polynomials.balls import Sparse, ball, sparse
from reportgen.algebra.polynomials.composing import composition
from reportgen.algebra.polynomials.factoring import factored
from reportgen.algebra.polynomials.normal_form import normal_form, relation_of
from reportgen.algebra.polynomials.rings import Generators, moved_to, one_of, ring_of, union
from reportgen.algebra.polynomials.sizes import (
    CHARGED_FROM,
    MAX_BITS,
    MAX_DEGREE,
    MAX_TERMS,
    interruptibly,
    require_at_most,
)

#: Expressions with no more terms than this recur often.
_SHORT = 4
_HASHED_WHOLE = 12
_TEXT = attrgetter("text")


class _Interned(type):
    """This keeps one generator for each text, so that comparing and hashing them costs nothing."""

    _known: ClassVar[dict[str, Any]] = {}

    def __call__(cls, *arguments: Any) -> Any:
        if cls is Symbol and (known := cls._known.get(arguments[0])):
            return known
        made = super().__call__(*arguments)
        return cls._known.setdefault(made.text, made)


class Generator(metaclass=_Interned):
    """A generator is an indeterminate of the polynomials. Two are the same if their texts are."""

    #: The degree of the polynomial `relation`, for an algebraic generator.
    degree: int | None = None

    def __init__(self, text: str, arguments: tuple[Expr, ...] | None = None) -> None:
        self.text = text
        self.arguments = arguments or ()
        inner = (each.depth for argument in self.arguments for each in argument.generators)
        self.depth: int = 0 if arguments is None else 1 + max(inner, default=0)

    def __repr__(self) -> str:
        return self.text

    @lazy
    def expr(self) -> Expr:
        ring = ring_of(1)
        return Expr((self,), ring.gen(0), ring.constant(1))

    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(symbol for argument in self.arguments for symbol in argument.symbols)

    def relation(self) -> Sequence[Expr]:
        """Return the coefficients, lowest first, of a polynomial of which this generator is a root."""
        raise NotImplementedError

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        """Return the same function of other arguments."""
        raise NotImplementedError

    def derivative(self, symbol: Symbol) -> Expr:
        raise NotImplementedError

    def enclosure(self, point: Balls) -> arb:
        """Return a ball around the value at a point, at FLINT's current precision."""
        raise NotImplementedError


class Symbol(Generator):
    """A symbol is a real variable, such as a state or a parameter."""

    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset({self})

    def derivative(self, symbol: Symbol) -> Expr:
        return constant(int(self == symbol))

    def enclosure(self, point: Balls) -> arb:
        return point[self]


Balls = Mapping[Symbol, arb]


@remembered()
def _listed(generators: Generators) -> str:
    return str(list(generators))


def _normalised(generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Expr:
    return Expr(*normal_form(generators, top, bottom))


class Expr:
    """This is a quotient `top/bottom` in lowest terms, with `bottom` monic and algebraic generators reduced.

    Equal forms are equal functions. The converse holds for rational functions of the symbols; where
    irrational generators depend on each other it takes the decision procedure.

    >>> x, k = Symbol("x"), Symbol("K")
    >>> growth = x.expr * (1 - x.expr / k.expr)
    >>> growth.diff(x).subs({x: k.expr}).rational
    Fraction(-1, 1)
    >>> growth.coefficients(x) == [ZERO, ONE, -ONE / k.expr]
    True
    >>> growth.factors == (1, {k.expr: -1, x.expr: 1, k.expr - x.expr: 1})
    True
    """

    def __init__(self, generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.generators = generators
        self.top = top
        self.bottom = bottom
        #: The number of terms; a polynomial's denominator does not count.
        self.size = len(top) + len(bottom) - 1

    @lazy
    def text(self) -> str:
        """This text is a canonical key, which also fixes an order that no hash seed changes."""
        return f"({self.top})/({self.bottom}){_listed(self.generators)}"

    def __repr__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Expr)
            and self.generators == other.generators
            and self.top == other.top
            and self.bottom == other.bottom
        )

    def __hash__(self) -> int:
        return self._hash

    @lazy
    def _hash(self) -> int:
        """Writing a long expression out costs more than the rare comparison that it would save."""
        if self.size <= _HASHED_WHOLE:
            return hash((self.generators, self.top.str(), self.bottom.str()))
        return hash((self.generators, self.size, self.top.leading_coefficient().str(), self.top.degrees()))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def parts(self, generators: Generators) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the numerator and the denominator as polynomials in a longer list of generators."""
        own = self.generators
        if len(own) == len(generators):
            return self.top, self.bottom
        if self.size <= _SHORT:
            return _short_parts(self, generators)
        if self.size > CHARGED_FROM:
            spend(self.size * len(own) * len(generators) // 25)  # FLINT multiplies by a matrix for each term.
        return moved_to(self.top, own, generators), moved_to(self.bottom, own, generators)

    def _polynomial(self, polynomial: fmpq_mpoly) -> Expr:
        made = _normalised(self.generators, polynomial, one_of(len(self.generators)))
        return _shared(made) if made.size < CHARGED_FROM else made

    def _with(self, other: Expr) -> tuple[Generators, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        _announce(products := self.size * other.size)
        generators = union(self.generators, other.generators)
        parts = a, b, c, d = *self.parts(generators), *other.parts(generators)
        if clock.is_running() and products * (1 + max(self.bits, other.bits) // 64) > 20 * MAX_TERMS:
            clock.rehearsed(lambda: (a + b) * (c + d))
        return generators, *parts

    def _combined(self, operation: Callable[[Expr, Expr], Expr], other: Operand) -> Expr:
        """Apply an operation. A short result is remembered, with all that was found out about it."""
        other = other if isinstance(other, Expr) else constant(other)
        if (self.size + 1) * (other.size + 1) <= CHARGED_FROM and self.is_plain and other.is_plain:
            clock.tick()
            return _remembered(operation, self, other)
        return operation(self, other)

    @lazy
    def is_plain(self) -> bool:
        """An expression is plain if it is a rational function of the symbols."""
        return not (self.generators and self.generators[0].depth)

    def __add__(self, other: Operand) -> Expr:
        return self._combined(Expr._plus, other)

    def __mul__(self, other: Operand) -> Expr:
        return self._combined(Expr._times, other)

    def __truediv__(self, other: Operand) -> Expr:
        return self._combined(Expr._over, other)

    def _plus(self, other: Expr) -> Expr:
        generators, a, b, c, d = self._with(other)
        return _normalised(generators, a + c, b) if b == d else _normalised(generators, a * d + c * b, b * d)

    def _times(self, other: Expr) -> Expr:
        if self._swells_with(other):
            return self._cancelled_crosswise(other)
        generators, a, b, c, d = self._with(other)
        return _normalised(generators, a * c, b * d)

    def _swells_with(self, other: Expr) -> bool:
        return self.size * other.size > MAX_TERMS and self.is_plain and other.is_plain

    def _cancelled_crosswise(self, other: Expr) -> Expr:
        """The product of two long quotients may be short, although that of their numerators is not."""
        generators = union(self.generators, other.generators)
        (a, b), (c, d) = self.parts(generators), other.parts(generators)
        first, second = (_normalised(generators, *each) for each in ((a, d), (c, b)))
        generators, a, b, c, d = first._with(second)
        return _normalised(generators, a * c, b * d)

    def _over(self, other: Expr) -> Expr:
        if self._swells_with(other):
            return self._cancelled_crosswise(ONE / other)
        generators, a, b, c, d = self._with(other)
        return _normalised(generators, a * d, b * c)

    def __neg__(self) -> Expr:
        return self._negative if self.size <= CHARGED_FROM else Expr(self.generators, -self.top, self.bottom)

    @lazy
    def _negative(self) -> Expr:
        return Expr(self.generators, -self.top, self.bottom)

    def __sub__(self, other: Operand) -> Expr:
        return self + -other

    def __rsub__(self, other: Operand) -> Expr:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Expr:
        if exponent < 0:
            return ONE / self**-exponent
        if exponent < 2:
            return self if exponent else ONE
        require_at_most(self.bits * exponent, MAX_BITS)
        for part in (self.top, self.bottom):
            degree, count = max(int(part.total_degree()), 0) * exponent, len(self.generators)
            require_at_most(degree, MAX_DEGREE)
            terms = min(comb(degree + count, count), comb(len(part) + exponent, exponent))
            require_at_most(terms, 20 * MAX_TERMS)
            _announce(terms)
        top, bottom = self.top, self.bottom
        powers = interruptibly(lambda: (top**exponent, bottom**exponent), top, bottom, power=exponent**3)
        return _normalised(self.generators, *powers)

    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset().union(*[generator.symbols for generator in self.generators])

    @lazy
    def sorted_symbols(self) -> list[Symbol]:
        return by_name(self.symbols)

    def nested(self) -> Iterator[Generator]:
        """Yield the generators, and those inside their arguments."""
        for generator in self.generators:
            yield generator
            for argument in generator.arguments:
                yield from argument.nested()

    @lazy
    def bits(self) -> int:
        """This is the number of bits in the largest coefficient."""
        return max(each.height_bits() for each in (*self.top.coeffs(), *self.bottom.coeffs()))

    @lazy
    def numerator(self) -> Expr:
        return self._polynomial(self.top)

    @lazy
    def denominator(self) -> Expr:
        return self._polynomial(self.bottom)

    @lazy
    def rational(self) -> Fraction | None:
        """This is the value if the expression is a rational number, and otherwise None."""
        if self.generators:
            return None
        return _fraction(self.top.leading_coefficient())

    @lazy
    def terms(self) -> tuple[tuple[Fraction, dict[Generator, int]], ...]:
        """These are the numerator's terms, each as a coefficient and the powers of its generators."""
        return tuple(
            (_fraction(value), {g: int(n) for g, n in zip(self.generators, powers, strict=True) if n})
            for powers, value in zip(self.top.monoms(), self.top.coeffs(), strict=True)
        )

    @property
    def monomials(self) -> list[Expr]:
        """These are the numerator's terms, each as an expression."""
        return [_monomial(value, *powers.items()) for value, powers in self.terms]

    @lazy
    def factors(self) -> tuple[Fraction, dict[Expr, int]]:
        """The expression is this number times these powers of irreducible polynomials, smallest first."""
        if self.size > CHARGED_FROM:
            # FLINT cannot be interrupted, and its time grows steeply with the number of generators.
            spend(self.size * (10 + self.bits // 5) + self.size**2 * len(self.generators) ** 4 // 20_000_000)
        return _factors(self)

    @lazy
    def order(self) -> tuple[int, int, str, str]:
        """This sort key puts simple expressions first."""
        return self.size, int(self.top.total_degree()), str(self.generators), self.text

    def degree(self, generator: Generator) -> int:
        """Return the numerator's degree. A symbol inside another generator does not count."""
        return self._degrees.get(generator, 0)

    @lazy
    def _degrees(self) -> dict[Generator, int]:
        return dict(zip(self.generators, map(int, self.top.degrees()), strict=True))

    def is_polynomial_in(self, symbol: Symbol) -> bool:
        inside = any(symbol in each.symbols for each in self.generators if each != symbol)
        return not inside and symbol not in self.denominator.symbols

    def is_linear_in(self, symbol: Symbol) -> bool:
        """Tell whether it is a + b symbol, with b not zero and both free of the symbol."""
        return self.degree(symbol) == 1 and self.is_polynomial_in(symbol)

    def coefficients(self, generator: Generator) -> list[Expr]:
        """Return the coefficients, lowest power first, of a generator that the denominator lacks."""
        if generator not in self.generators:
            return [self]
        return list(_coefficients(self, generator))

    def diff(self, symbol: Symbol) -> Expr:
        total = ZERO
        for index, generator in enumerate(self.generators):
            if symbol in generator.symbols:
                _announce(self.size * len(self.bottom))
                top = self.top.derivative(index) * self.bottom - self.top * self.bottom.derivative(index)
                total += _normalised(self.generators, top, self.bottom**2) * generator.derivative(symbol)
        return total

    def subs(self, values: Mapping[Symbol, Expr]) -> Expr:
        """Replace symbols, all at once. Raises ZeroDivisionError if the denominator becomes zero."""
        if self.symbols.isdisjoint(values):
            return self
        return _substituted(self, tuple([(s, values[s]) for s in self.sorted_symbols if s in values]))

    def composed(self, images: Sequence[Expr]) -> Expr:
        """Replace each generator by its image."""
        return _normalised(*composition(self, images))

    def resultant(self, other: Expr, generator: Generator) -> Expr:
        """Return the resultant of the two numerators with respect to a generator."""
        generators = union(self.generators, other.generators, (generator,))
        first, second = self.parts(generators)[0], other.parts(generators)[0]
        spend(self.size * other.size * (self.degree(generator) * other.degree(generator)) ** 2 // 100)
        resultant = _resultant(first, second, generators.index(generator))
        return _normalised(generators, resultant, one_of(len(generators)))

    def norm(self) -> Expr:
        """Return a polynomial free of algebraic generators that vanishes wherever this expression does."""
        polynomial = self.numerator
        while generator := next((each for each in polynomial.generators if each.degree), None):
            wider, relation = relation_of(generator, polynomial.generators)
            resultant = _resultant(polynomial.parts(wider)[0], relation, wider.index(generator))
            polynomial = _normalised(wider, resultant, one_of(len(wider)))
        return polynomial

    def enclosure(self, point: Balls) -> arb:
        """Return a ball around the value at a point, at FLINT's precision. It is NaN if undefined."""
        values = [generator.enclosure(point) for generator in self.generators]
        top, bottom = self._sparse
        return ball(top, values) if self.bottom.is_one() else ball(top, values) / ball(bottom, values)

    @lazy
    def _sparse(self) -> tuple[Sparse, Sparse]:
        return sparse(self.top), sparse(self.bottom)


Operand = Expr | Fraction | int


def _announce(products: int) -> None:
    """Refuse or charge a multiplication of this many pairs of terms, before FLINT starts on it."""
    require_at_most(products, 100 * MAX_TERMS)
    spend(products // CHARGED_FROM**2 * 1_000)


@remembered()
def _shared(value: Expr) -> Expr:
    """Return one object for all equal values, so that their properties are worked out once."""
    return value


@remembered(80_000)
def _remembered(operation: Callable[[Expr, Expr], Expr], first: Expr, second: Expr) -> Expr:
    return operation(first, second)


@remembered()
def _short_parts(value: Expr, generators: Generators) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    own = value.generators
    return moved_to(value.top, own, generators), moved_to(value.bottom, own, generators)


def _resultant(first: fmpq_mpoly, second: fmpq_mpoly, index: int) -> fmpq_mpoly:
    order = int(first.degrees()[index] + second.degrees()[index])
    return interruptibly(lambda: first.resultant(second, index), first, second, power=order**3 // 4)


@remembered()
def _factors(value: Expr) -> tuple[Fraction, dict[Expr, int]]:
    top, bottom = value.top, value.bottom
    (above, upper), (below, lower) = interruptibly(
        lambda: (factored(top), factored(bottom)), top, bottom, power=4
    )

    def factor(polynomial: fmpq_mpoly) -> Expr:
        if len(polynomial) == 1:
            return value.generators[polynomial.degrees().index(1)].expr
        return value._polynomial(polynomial)

    powers = [(factor(each), n) for each, n in upper] + [(factor(each), -n) for each, n in lower]
    if len(powers) > 1:
        powers.sort(key=lambda pair: pair[0].order)
    return _fraction(above / below), dict(powers)


@remembered()
def _substituted(value: Expr, pairs: tuple[tuple[Symbol, Expr], ...]) -> Expr:
    values = dict(pairs)

    def image(generator: Generator) -> Expr:
        if isinstance(generator, Symbol):
            return values.get(generator, generator.expr)
        if generator.symbols.isdisjoint(values):
            return generator.expr
        return generator.at(tuple(argument.subs(values) for argument in generator.arguments))

    return value.composed([image(generator) for generator in value.generators])


@remembered()
def _coefficients(value: Expr, generator: Generator) -> tuple[Expr, ...]:
    index = value.generators.index(generator)
    found, rest = [], value.top
    for power in range(value.degree(generator) + 1):
        found.append(_normalised(value.generators, rest.subs({index: 0}), value.bottom * factorial(power)))
        rest = rest.derivative(index)
    return tuple(found)


@remembered()
def _monomial(coefficient: Fraction, *powers: tuple[Generator, int]) -> Expr:
    term = ring_of(len(powers)).term(fmpq(*coefficient.as_integer_ratio()), tuple(n for _, n in powers))
    return _shared(Expr(tuple(generator for generator, _ in powers), term, one_of(len(powers))))


_ratio = remembered()(Fraction)


def _fraction(value: fmpq) -> Fraction:
    return _ratio(int(value.p), int(value.q))


@remembered()
def constant(value: Fraction | int) -> Expr:
    ring = ring_of(0)
    return Expr((), ring.constant(fmpq(value.numerator, value.denominator)), ring.constant(1))


ZERO = constant(0)
ONE = constant(1)


def total(terms: Iterable[Expr]) -> Expr:
    return reduce(add, list(terms) or [ZERO])


def product(factors: Iterable[Expr]) -> Expr:
    return reduce(mul, list(factors) or [ONE])


def by_name(symbols: Iterable[Symbol]) -> list[Symbol]:
    return sorted(symbols, key=_TEXT)
