"""Exact expressions: quotients of FLINT polynomials in symbols and in irrational generators.

An operation may cancel a factor, so its result agrees with the operands wherever they are defined and
may be defined elsewhere too. Where a formula is defined is tracked apart, in `evaluate`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import compress
from math import comb, factorial, prod
from operator import add, attrgetter, mul
from typing import Any, ClassVar, TypeVar

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from reportgen.algebra.composing import by_horner, homogenised
from reportgen.algebra.factoring import factored
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import clock, remembered, spend
from reportgen.algebra.limits.stops import OutOfReach as OutOfReach

MAX_TERMS = 50_000
MAX_DEGREE = 2_000
MAX_BITS = 200_000
Result = TypeVar("Result")
#: A substitution of higher degree is refused beforehand if its result would be too large to hold.
_SMALL_DEGREE = 6
_BITS_PER_TERM = 200
#: Shorter results are free of charge, so that what is remembered has little bearing on a budget.
_CHARGED_FROM = 100
_SURELY_QUICK = 1_000
#: Expressions with no more terms than this recur often.
_SHORT = 4
_HASHED_WHOLE = 12
_TEXT = attrgetter("text")


def _limit(size: int, most: int) -> None:
    if size > most:
        raise OutOfReach("an expression grew beyond the size limit")


def _interruptibly(call: Callable[[], Result], *operands: fmpq_mpoly, power: int = 1) -> Result:
    """FLINT cannot be interrupted, so under a time limit a call that may take long is rehearsed."""
    if clock.is_running() and power * sum(map(_bulk, operands)) > _SURELY_QUICK:
        return clock.rehearsed(call)
    return call()


def _bulk(polynomial: fmpq_mpoly) -> int:
    bits = max((each.height_bits() for each in polynomial.coeffs()), default=0)
    return len(polynomial) * (1 + bits // 64) * (1 + int(polynomial.total_degree()) ** 2 // 100)


class _Interned(type):
    """One object for each text, so that comparing and hashing them, which is done most of all, is free."""

    _known: ClassVar[dict[str, Any]] = {}

    def __call__(cls, *arguments: Any) -> Any:
        if cls is Symbol and (known := cls._known.get(arguments[0])):
            return known
        made = super().__call__(*arguments)
        return cls._known.setdefault(made.text, made)


class Generator(metaclass=_Interned):
    """An indeterminate of the polynomials. Two are the same if their texts are."""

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
        ring = _ring(1)
        return Expr((self,), ring.gen(0), ring.constant(1))

    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(symbol for argument in self.arguments for symbol in argument.symbols)

    def relation(self) -> Sequence[Expr]:
        """The coefficients, lowest first, of a polynomial of which an algebraic generator is a root."""
        raise NotImplementedError

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        """The same function of other arguments."""
        raise NotImplementedError

    def derivative(self, symbol: Symbol) -> Expr:
        raise NotImplementedError

    def enclosure(self, point: Balls) -> arb:
        """A ball around the value at a point, at FLINT's current precision."""
        raise NotImplementedError


class Symbol(Generator):
    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset({self})

    def derivative(self, symbol: Symbol) -> Expr:
        return constant(int(self == symbol))

    def enclosure(self, point: Balls) -> arb:
        return point[self]


Generators = tuple[Generator, ...]
Balls = Mapping[Symbol, arb]


@cache
def _ring(count: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("g", count), "lex")


@cache
def _one(count: int) -> fmpq_mpoly:
    return _ring(count).constant(1)


@remembered()
def _union(*groups: Generators) -> Generators:
    # Outer generators come first, so that each leads its own relation in the lexicographic order.
    return tuple(sorted({each for group in groups for each in group}, key=lambda g: (-g.depth, g.text)))


@remembered()
def _places(old: Generators, new: Generators) -> dict[str | int, str | int]:
    return {index: new.index(each) for index, each in enumerate(old) if each in new}


@remembered()
def _images(old: Generators, new: Generators) -> list[fmpq_mpoly]:
    """A generator that is dropped does not occur, so any image will do for it."""
    variables = _variables(len(new))
    return [variables[new.index(each) if each in new else 0] for each in old]


@cache
def _variables(count: int) -> tuple[fmpq_mpoly, ...]:
    return _ring(count).gens()


@remembered()
def _listed(generators: Generators) -> str:
    return str(list(generators))


def _move(polynomial: fmpq_mpoly, old: Generators, new: Generators) -> fmpq_mpoly:
    """The polynomial in other generators; one list is part of the other."""
    if len(old) == len(new):
        return polynomial
    if polynomial.is_one():
        return _one(len(new))
    if polynomial.is_constant():
        return _one(len(new)) * polynomial.leading_coefficient()
    if len(polynomial) <= 2 * _SHORT:  # Then this is twice as quick.
        return polynomial.compose(*_images(old, new))
    return polynomial.project_to_context(_ring(len(new)), mapping=_places(old, new))


def _normalised(generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Expr:
    _limit(terms := len(top) + len(bottom), MAX_TERMS)
    if terms > _CHARGED_FROM:
        spend(terms * (10 + top.leading_coefficient().height_bits() // 20))
    for index, generator in enumerate(generators):
        if not generator.depth:
            break
        if generator.degree and max(top.degrees()[index], bottom.degrees()[index]) >= generator.degree:
            wider, relation = _relation(generator, generators)
            top, bottom = (_move(part, generators, wider) % relation for part in (top, bottom))
            return _normalised(wider, top, bottom)
    if bottom.is_zero():
        raise ZeroDivisionError
    irrational = generators and generators[0].depth and not bottom.is_constant()
    if irrational and (conjugate := _rationaliser(generators, bottom)) is not None:
        return _normalised(generators, top * conjugate, bottom * conjugate)
    if not bottom.is_one():
        common = _interruptibly(lambda: top.gcd(bottom), top, bottom) * bottom.leading_coefficient()
        if not common.is_one():
            top, bottom = top / common, bottom / common
    above = top.degrees()
    if not above or (len(top) and all(above)):
        return Expr(generators, top, bottom)
    degrees = above if bottom.is_one() else map(add, above, bottom.degrees())
    used = tuple(compress(generators, degrees)) if len(top) else ()
    return Expr(used, _move(top, generators, used), _move(bottom, generators, used))


def _rationaliser(generators: Generators, number: fmpq_mpoly) -> fmpq_mpoly | None:
    """What clears an algebraic number of its outermost generator. Left in denominators, these swell."""
    present = [index for index, degree in enumerate(number.degrees()) if degree > 0]
    if any(generators[index].symbols or not generators[index].degree for index in present):
        return None
    index, ring = present[0], number.context()
    generator = generators[index]
    if generator.arguments:
        conjugate = 2 * number.subs({index: 0}) - number
        ball = _normalised(generators, conjugate, _one(len(generators))).enclosure({})
        return conjugate if ball > 0 or ball < 0 else None
    if len(present) > 1:
        return None
    by_power = {int(powers[index]): value for powers, value in number.terms()}
    element = fmpq_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
    _, inverse, _ = element.xgcd(fmpq_poly([each.top.leading_coefficient() for each in generator.relation()]))
    return sum((ring.gen(index) ** n * value for n, value in enumerate(inverse.coeffs())), ring.constant(0))


def _relation(generator: Generator, others: Generators) -> tuple[Generators, fmpq_mpoly]:
    coefficients = generator.relation()
    wider = _union(others, *(each.generators for each in coefficients))
    variable = _ring(len(wider)).gen(wider.index(generator))
    terms = (each.parts(wider)[0] * variable**power for power, each in enumerate(coefficients))
    return wider, sum(terms, _ring(len(wider)).constant(0))


class Expr:
    """`top/bottom` in lowest terms, with `bottom` monic and algebraic generators reduced.

    Equal forms are equal functions. The converse holds for rational functions of the symbols; where
    irrational generators depend on each other it takes the decision procedure.
    """

    def __init__(self, generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.generators = generators
        self.top = top
        self.bottom = bottom
        #: The number of terms; a polynomial's denominator does not count.
        self.size = len(top) + len(bottom) - 1

    @lazy
    def text(self) -> str:
        """A canonical key, which also fixes an order that no hash seed changes."""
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
        own = self.generators
        if len(own) == len(generators):
            return self.top, self.bottom
        if self.size <= _SHORT:
            return _short_parts(self, generators)
        return _move(self.top, own, generators), _move(self.bottom, own, generators)

    def _polynomial(self, polynomial: fmpq_mpoly) -> Expr:
        made = _normalised(self.generators, polynomial, _one(len(self.generators)))
        return _shared(made) if made.size < _CHARGED_FROM else made

    def _with(self, other: Expr) -> tuple[Generators, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        _limit(self.size * other.size, 100 * MAX_TERMS)
        spend(self.size * other.size // _CHARGED_FROM**2 * 1_000)
        generators = _union(self.generators, other.generators)
        parts = a, b, c, d = *self.parts(generators), *other.parts(generators)
        if (
            clock.is_running()
            and self.size * other.size * (1 + max(self.bits, other.bits) // 64) > 20 * MAX_TERMS
        ):
            clock.rehearsed(lambda: (a + b) * (c + d))
        return generators, *parts

    def _combined(self, operation: Callable[[Expr, Expr], Expr], other: Operand) -> Expr:
        """What is too short to be charged is remembered, and so is all that was found out about it."""
        other = other if isinstance(other, Expr) else constant(other)
        if (self.size + 1) * (other.size + 1) <= _CHARGED_FROM and self.is_plain and other.is_plain:
            clock.tick()
            return _remembered(operation, self, other)
        return operation(self, other)

    @lazy
    def is_plain(self) -> bool:
        """Whether it is a rational function of the symbols."""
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
        generators, a, b, c, d = self._with(other)
        return _normalised(generators, a * c, b * d)

    def _over(self, other: Expr) -> Expr:
        generators, a, b, c, d = self._with(other)
        return _normalised(generators, a * d, b * c)

    def __neg__(self) -> Expr:
        return self._negative if self.size <= _CHARGED_FROM else Expr(self.generators, -self.top, self.bottom)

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
        _limit(self.bits * exponent, MAX_BITS)
        for part in (self.top, self.bottom):
            degree, count = max(int(part.total_degree()), 0) * exponent, len(self.generators)
            _limit(degree, MAX_DEGREE)
            _limit(min(comb(degree + count, count), comb(len(part) + exponent, exponent)), 20 * MAX_TERMS)
        top, bottom = self.top, self.bottom
        powers = _interruptibly(lambda: (top**exponent, bottom**exponent), top, bottom, power=exponent**3)
        return _normalised(self.generators, *powers)

    @lazy
    def symbols(self) -> frozenset[Symbol]:
        return frozenset().union(*[generator.symbols for generator in self.generators])

    @lazy
    def sorted_symbols(self) -> list[Symbol]:
        return by_name(self.symbols)

    def nested(self) -> Iterator[Generator]:
        """The generators, and those inside them."""
        for generator in self.generators:
            yield generator
            for argument in generator.arguments:
                yield from argument.nested()

    @lazy
    def bits(self) -> int:
        """The size of the largest coefficient."""
        return max(each.height_bits() for each in (*self.top.coeffs(), *self.bottom.coeffs()))

    @lazy
    def numerator(self) -> Expr:
        return self._polynomial(self.top)

    @lazy
    def denominator(self) -> Expr:
        return self._polynomial(self.bottom)

    @lazy
    def rational(self) -> Fraction | None:
        """The value, if this is a rational number."""
        if self.generators:
            return None
        return _fraction(self.top.leading_coefficient())

    @lazy
    def terms(self) -> tuple[tuple[Fraction, dict[Generator, int]], ...]:
        """The numerator's terms, as a coefficient and the powers in it."""
        return tuple(
            (_fraction(value), {g: int(n) for g, n in zip(self.generators, powers, strict=True) if n})
            for powers, value in zip(self.top.monoms(), self.top.coeffs(), strict=True)
        )

    @property
    def monomials(self) -> list[Expr]:
        """The numerator's terms."""
        return [_monomial(value, *powers.items()) for value, powers in self.terms]

    @lazy
    def factors(self) -> tuple[Fraction, dict[Expr, int]]:
        """A number and irreducible primitive polynomials, smallest first; a divisor has a negative power."""
        if self.size > _CHARGED_FROM:
            # FLINT cannot be interrupted, and its time grows steeply with the number of generators.
            spend(self.size * (10 + self.bits // 5) + self.size**2 * len(self.generators) ** 4 // 20_000_000)
        return _factors(self)

    @lazy
    def order(self) -> tuple[int, int, str, str]:
        """A sort key that puts simple expressions first."""
        return self.size, int(self.top.total_degree()), str(self.generators), self.text

    def degree(self, generator: Generator) -> int:
        """The numerator's degree; a symbol inside another generator does not count."""
        return self._degrees.get(generator, 0)

    @lazy
    def _degrees(self) -> dict[Generator, int]:
        return dict(zip(self.generators, map(int, self.top.degrees()), strict=True))

    def is_polynomial_in(self, symbol: Symbol) -> bool:
        inside = any(symbol in each.symbols for each in self.generators if each != symbol)
        return not inside and symbol not in self.denominator.symbols

    def coefficients(self, generator: Generator) -> list[Expr]:
        """The coefficients, lowest power first, of a generator that is absent from the denominator."""
        if generator not in self.generators:
            return [self]
        return list(_coefficients(self, generator))

    def diff(self, symbol: Symbol) -> Expr:
        total = ZERO
        for index, generator in enumerate(self.generators):
            if symbol in generator.symbols:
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
        generators = _union(*(image.generators for image in images))
        degrees = [int(max(pair)) for pair in zip(self.top.degrees(), self.bottom.degrees(), strict=True)]
        degree = sum(n * max(int(i.top.total_degree()), 0) for n, i in zip(degrees, images, strict=True))
        _limit(degree, MAX_DEGREE)
        if sum(degrees) > _SMALL_DEGREE:
            bits = sum(n * image.bits for n, image in zip(degrees, images, strict=True))
            _limit(bits * min(comb(degree + len(generators), degree), MAX_TERMS), MAX_TERMS * _BITS_PER_TERM)

        choices = prod(comb(i.size + n - 1, n) for n, i in zip(degrees, images, strict=True) if i.size > 1)
        if choices > _CHARGED_FROM:
            spend(min(choices, comb(degree + len(generators), degree)) * self.size // 20)

        own = self.generators
        changed = [index for index, each in enumerate(own) if images[index] != each.expr]

        def compose(part: fmpq_mpoly) -> fmpq_mpoly:
            """Both parts are made homogeneous to the same degrees, so the images' denominators cancel."""
            if not any(images[index].generators for index in changed):
                numbers: dict[str | int, Any] = {i: images[i].top.leading_coefficient() for i in changed}
                return _move(part.subs(numbers), own, generators)
            if len(changed) == 1:
                (index,), wider = changed, _union(own, generators)
                top, bottom = images[index].parts(wider)
                moved, place = _move(part, own, wider), wider.index(own[index])
                return _move(by_horner(moved, place, degrees[index], top, bottom), wider, generators)
            tops, bottoms = zip(*(image.parts(generators) for image in images), strict=True)
            return homogenised(part, degrees, tops, bottoms)

        top, bottom = self.top, self.bottom
        parts = _interruptibly(lambda: (compose(top), compose(bottom)), top, bottom, power=1 + choices // 100)
        return _normalised(generators, *parts)

    def resultant(self, other: Expr, generator: Generator) -> Expr:
        """Of the two numerators."""
        generators = _union(self.generators, other.generators, (generator,))
        first, second = self.parts(generators)[0], other.parts(generators)[0]
        spend(self.size * other.size * (self.degree(generator) * other.degree(generator)) ** 2 // 100)
        resultant = _resultant(first, second, generators.index(generator))
        return _normalised(generators, resultant, _one(len(generators)))

    def norm(self) -> Expr:
        """A polynomial free of algebraic generators that vanishes wherever this expression does."""
        polynomial = self.numerator
        while generator := next((each for each in polynomial.generators if each.degree), None):
            wider, relation = _relation(generator, polynomial.generators)
            resultant = _resultant(polynomial.parts(wider)[0], relation, wider.index(generator))
            polynomial = _normalised(wider, resultant, _one(len(wider)))
        return polynomial

    def enclosure(self, point: Balls) -> arb:
        """A ball around the value at a point, at FLINT's current precision; NaN if it is undefined."""
        values = [generator.enclosure(point) for generator in self.generators]

        def value(terms: _Sparse) -> arb:
            total = arb(0)
            for coefficient, powers in terms:
                term = arb(coefficient)
                for index, power in powers:
                    term *= values[index] if power == 1 else values[index] ** power
                total += term
            return total

        top, bottom = self._sparse
        return value(top) if self.bottom.is_one() else value(top) / value(bottom)

    @lazy
    def _sparse(self) -> list[_Sparse]:
        return [
            [(value, [(i, int(n)) for i, n in enumerate(powers) if n]) for powers, value in part.terms()]
            for part in (self.top, self.bottom)
        ]


#: Terms, each with the places and the powers of its generators.
_Sparse = list[tuple[fmpq, list[tuple[int, int]]]]
Operand = Expr | Fraction | int


@remembered()
def _shared(value: Expr) -> Expr:
    """One object for equal values, so that their properties are worked out once."""
    return value


@remembered(80_000)
def _remembered(operation: Callable[[Expr, Expr], Expr], first: Expr, second: Expr) -> Expr:
    return operation(first, second)


@remembered()
def _short_parts(value: Expr, generators: Generators) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    return _move(value.top, value.generators, generators), _move(value.bottom, value.generators, generators)


def _resultant(first: fmpq_mpoly, second: fmpq_mpoly, index: int) -> fmpq_mpoly:
    order = int(first.degrees()[index] + second.degrees()[index])
    return _interruptibly(lambda: first.resultant(second, index), first, second, power=order**3 // 4)


@remembered()
def _factors(value: Expr) -> tuple[Fraction, dict[Expr, int]]:
    top, bottom = value.top, value.bottom
    (above, upper), (below, lower) = _interruptibly(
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
    term = _ring(len(powers)).term(fmpq(*coefficient.as_integer_ratio()), tuple(n for _, n in powers))
    return _shared(Expr(tuple(generator for generator, _ in powers), term, _one(len(powers))))


_ratio = remembered()(Fraction)


def _fraction(value: fmpq) -> Fraction:
    return _ratio(int(value.p), int(value.q))


@remembered()
def constant(value: Fraction | int) -> Expr:
    ring = _ring(0)
    return Expr((), ring.constant(fmpq(value.numerator, value.denominator)), ring.constant(1))


ZERO = constant(0)
ONE = constant(1)


def total(terms: Iterable[Expr]) -> Expr:
    return reduce(add, list(terms) or [ZERO])


def product(factors: Iterable[Expr]) -> Expr:
    return reduce(mul, list(factors) or [ONE])


def by_name(symbols: Iterable[Symbol]) -> list[Symbol]:
    return sorted(symbols, key=_TEXT)
