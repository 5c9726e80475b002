"""Writing a value in quantities of known sign, so that its own sign becomes evident.

The quantities are kept whole: `1 - p` and `R_0 - 1` appear as they do in the hypotheses. The methods come
cheapest first: factor; measure a symbol from a bound; multiply by a conjugate; collect; complete a
square; and solve a linear program.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from itertools import chain

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol, constant, product
from reportgen.algebra.formula import radical_in
from reportgen.algebra.irrational import numerical_sign
from reportgen.algebra.limits import remembered, spend
from reportgen.algebra.signs.combinations import Summand, combination
from reportgen.algebra.signs.evident import termwise
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_NEGATIVE,
    NON_POSITIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    Signs,
    opposite,
    plus,
    raised,
    times,
)
from reportgen.algebra.writing import Writer, alphabetical, length
from reportgen.model.language.shapes import negated, product_of
from reportgen.model.language.syntax import Name, Negation, Node, Power, Quotient, Sum, inline, number

_WORK_PER_QUANTITY, _WORK_PER_TERM = 150, 40
#: A longer polynomial is not worth measuring from its bounds.
_MOST_TERMS, _MOST_COLLECTED = 150, 14
_FEW_TERMS = 3
_LAST = (100, "")


@dataclass(frozen=True)
class Quantity:
    """The `signs` are evident in the `node`. It has the `value`, once any `vanishing` term is added."""

    node: Node
    value: Expr
    signs: Signs
    vanishing: Node | None = None
    #: Whether it took no more than factoring.
    is_plain: bool = False

    def __neg__(self) -> Quantity:
        node = self.node
        if isinstance(node, Sum) and len(node.terms) == 2 and isinstance(node.terms[1], Negation):
            node = Sum((node.terms[1].operand, negated(node.terms[0])))
        else:
            node = negated(node)
        return Quantity(node, -self.value, opposite(self.signs), self.vanishing and negated(self.vanishing))

    @property
    def is_settled(self) -> bool:
        return len(self.signs) <= 1

    @property
    def upright(self) -> Quantity:
        """This is the quantity or its negative, whichever is never negative, if either is."""
        return -self if self.signs <= NON_POSITIVE and self.signs != NULL else self


def _product(scale: Expr, powers: Iterable[tuple[Quantity, int]]) -> Quantity:
    """Multiply a rational number by powers of quantities, with each turned upright and the sign in front."""
    pieces = []
    for each, n in powers:
        if each.upright is not each or (
            isinstance(each.node, Negation) and each.signs not in (POSITIVE, NON_NEGATIVE)
        ):
            scale, each = scale * (-1) ** abs(n), -each
        pieces.append((each, n))
    pieces.sort(
        key=lambda piece: alphabetical(name.name) if isinstance(name := piece[0].node, Name) else _LAST
    )
    size = scale.rational or 0

    def side(count: int, sign: int) -> Node:
        nodes = (q.node if abs(n) == 1 else Power(q.node, number(abs(n))) for q, n in pieces if n * sign > 0)
        return product_of([number(count), *nodes])

    top, bottom = side(abs(size.numerator), 1), side(size.denominator, -1)
    node = top if bottom == number(1) else Quotient(top, bottom)
    signs = reduce(times, (raised(q.signs, n) for q, n in pieces), POSITIVE if size > 0 else NEGATIVE)
    return Quantity(
        node if size > 0 else Negation(node), product(q.value**n for q, n in pieces) * scale, signs
    )


def _sum(parts: Sequence[Quantity]) -> Quantity:
    """Add the quantities up. Each stays in its brackets."""
    if len(parts := [each for each in parts if each.value]) < 2:
        return parts[0] if parts else Quantity(number(0), ZERO, NULL)
    node, value = (
        Sum(tuple(each.node for each in parts)),
        reduce(Expr.__add__, (each.value for each in parts)),
    )
    return Quantity(node, value, reduce(plus, (each.signs for each in parts)))


class Rewriter:
    """A rewriter knows some quantities. One with a single factor of unknown sign tells that factor's sign.

    >>> from reportgen.algebra.evaluate import Scope
    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.model.language.plain import plain
    >>> def positive(text):
    ...     return Quantity(parse(text), Scope().value(parse(text)).expr, POSITIVE)
    >>> rewriter = Rewriter([positive("x"), positive("x - 1")])
    >>> plain(rewriter.rewriting(positive("3*x - 2").value, 1).node)
    '3*(x - 1) + 1'
    """

    def __init__(self, quantities: Sequence[Quantity]) -> None:
        spend(_WORK_PER_QUANTITY * len(quantities))
        self.quantities = sorted(
            quantities, key=lambda each: (len(each.signs), each.value.size, length(each.node))
        )
        #: The quantity that tells the sign of each irreducible polynomial. Its other factors come earlier.
        self.factors: dict[Expr, Quantity] = {}
        #: Polynomials whose signs would help, if they were known.
        self.wishes: dict[Expr, None] = {}
        self._told: dict[Expr, Signs] = {}
        self._gaps: dict[Symbol, tuple[Expr, Signs]] = {}
        self._polynomials: dict[Expr, Quantity] = {}
        self._found: dict[tuple[Expr, int], Quantity | None] = {}
        pending = [each for each in self.quantities if each.value.generators]
        while pending != (pending := [each for each in pending if not self._admits(each)]):
            pass

    def _admits(self, quantity: Quantity) -> bool:
        """Learn a factor's sign from the quantity. Return False if it must wait for other signs."""
        scale, powers = quantity.value.factors
        unknown = [each for each in powers if self.signs(each) not in (POSITIVE, NEGATIVE)]
        if len(unknown) != 1 or abs(powers[factor := unknown[0]]) != 1:
            return not unknown
        # A quantity of no known sign still serves as a way to write its factor.
        unwritten = factor not in self.factors and [f for f, n in powers.items() if f.size > 1 and n > 0] == [
            factor
        ]
        if len(quantity.signs) < len(self.signs(factor)) + unwritten:
            others = (raised(self.signs(each), n) for each, n in powers.items() if each != factor)
            self._told[factor] = reduce(
                times, others, quantity.signs if scale > 0 else opposite(quantity.signs)
            )
            self.factors.pop(factor, None)
            self.factors[factor] = quantity
            gap = quantity.upright
            for symbol in (
                factor.sorted_symbols if len(gap.value.generators) == 1 and gap.signs <= NON_NEGATIVE else ()
            ):
                if (gap.value + symbol.expr).rational and gap.signs != NULL:
                    self._gaps[symbol] = gap.value, gap.signs
        return True

    def _by_terms(self, factor: Expr) -> Signs:
        return self._reading(factor)[0]

    def _reading(self, factor: Expr) -> tuple[Signs, Symbol | None]:
        """Read the terms, if need be with one symbol standing for its gap below a number, as p for 1 - p."""
        if (sign := numerical_sign(factor)) is not None:
            return frozenset({sign}), None
        signs = {g: self._told.get(g.expr, ANY_SIGN) for g in factor.generators}
        readings: list[tuple[Signs, Symbol | None]] = [(termwise(factor, tuple(signs.values())), None)]
        for symbol, (gap, known) in self._gaps.items():
            if (
                symbol in signs
                and len(factor.generators) > 1
                and len(readings[0][0]) > 1
                and factor.size < _MOST_TERMS
            ):
                reflected = factor.subs({symbol: gap})
                if all(g in signs for g in reflected.generators):
                    of_each = (known if g == symbol else signs[g] for g in reflected.generators)
                    readings.append((termwise(reflected, tuple(of_each)), symbol))
        return min(readings, key=lambda each: len(each[0]))

    def signs(self, factor: Expr) -> Signs:
        """Return the signs that `factored` makes evident in an irreducible polynomial."""
        return min(self._told.get(factor, ANY_SIGN), self._by_terms(factor), key=len)

    def signs_of(self, value: Expr) -> Signs:
        """Return the signs that `factored` makes evident in any value."""
        scale, powers = value.factors if value else (0, {})
        start = frozenset({(scale > 0) - (scale < 0)})
        return reduce(times, (raised(self.signs(factor), n) for factor, n in powers.items()), start)

    def factored(self, value: Expr) -> Quantity:
        """Write the value as a product of known quantities and of polynomials."""
        if not value:
            return Quantity(number(0), value, NULL)
        powers = []
        for factor, known in reversed(self.factors.items()):
            if (n := value.factors[1].get(factor)) and self.signs(factor) == self._told[factor]:
                powers.append((known, n := n * known.value.factors[1][factor]))
                value /= known.value**n
        scale, factors = value.factors
        return _product(constant(scale), [*powers, *((self._polynomial(f), n) for f, n in factors.items())])

    def _polynomial(self, polynomial: Expr) -> Quantity:
        """Write an irreducible polynomial term by term, with the known quantities for its generators."""
        if polynomial not in self._polynomials:
            spend(_WORK_PER_TERM * polynomial.size)
            signs, reflected = self._reading(polynomial)
            image, values = polynomial, {}
            if reflected:
                values[reflected] = self._gaps[reflected][0]
                image = polynomial.subs(values)
            sign = -1 if signs <= NON_POSITIVE or (signs == ANY_SIGN and not Writer().leads(image)) else 1
            told = [g for g in image.generators if g.expr in self.factors and polynomial.size > 1]
            others = {g: g.expr for g in told if self.factors[g.expr].node != Name(g.text)}
            # The quantity for a generator may have this very polynomial as a factor.
            for replaced in (values, others | values) if others else (values,):
                holders = {g: Symbol(f"#{index}") for index, g in enumerate(replaced)}
                held = image.composed([holders.get(g, g).expr for g in image.generators])
                nodes = {holders[g].text: self.factored(value).node for g, value in replaced.items()}
                node = inline(_written(held * sign), nodes)
                self._polynomials[polynomial] = Quantity(
                    node if sign > 0 else Negation(node), polynomial, signs
                )
        return self._polynomials[polynomial]

    def open_factors(self, value: Expr) -> list[Expr]:
        return [each for each in value.factors[1] if len(self.signs(each)) > 1]

    def rewriting(self, value: Expr, effort: int) -> Quantity:
        """Return the rewriting that says most of the sign. Effort 1 tries what is quick, and 2 tries all."""
        best = replace(self.factored(value), is_plain=True)
        if best.is_settled or not effort or value.size > _MOST_TERMS * effort**2:
            return best
        if (value, effort) not in self._found:
            self._found[value, effort] = None  # A method may come back to the same value.
            for attempts in self._methods(value, effort):
                best = min([best, *attempts], key=lambda each: (len(each.signs), length(each.node)))
                if best.is_settled:
                    break
            self._found[value, effort] = best
        return self._found[value, effort] or best

    def _methods(self, value: Expr, effort: int) -> Iterator[Iterable[Quantity]]:
        yield chain(self._in_slacks(value, 1), self._modulo_equalities(value, 0))
        for factor in self.open_factors(value) if len(self.open_factors(value)) == 1 else ():
            rest = self.factored(value / factor)
            if value.factors[1][factor] == 1:
                for method in (self._by_conjugate, self._collected, self._completed_squares):
                    yield (_product(ONE, [(rest, 1), (each, 1)]) for each in method(factor))
                if effort > 1:
                    yield self._combined(factor, value / factor)
        if effort > 1 or value.size <= _FEW_TERMS:
            yield chain(self._in_slacks(value, 2), self._modulo_equalities(value, 1) if effort > 1 else ())

    def _solved(self, value: Expr, wanted: Sequence[Signs], slack: Expr) -> Iterator[dict[Symbol, Expr]]:
        """Solve each known quantity of these signs for each symbol of the value, given that it is `slack`."""
        symbols = {s for each in self.open_factors(value) for s in each.symbols}
        for factor, known in self.factors.items():
            linear = known.upright.value if slack else factor
            if factor.size > 1 and known.upright.signs in wanted:
                for symbol in (s for s in factor.sorted_symbols if s in symbols and linear.is_linear_in(s)):
                    offset, slope = linear.coefficients(symbol)
                    if self.signs_of(slope) in (POSITIVE, NEGATIVE):
                        yield {symbol: (slack - offset) / slope}

    def _in_slacks(self, value: Expr, depth: int) -> Iterator[Quantity]:
        """Measure a symbol from a known bound, and write the value in the slack instead."""
        kept = [each for each in self.factors.values() if each.signs != ANY_SIGN]
        for place in self._solved(value, (POSITIVE, NON_NEGATIVE), Symbol(f"#slack_{depth}").expr):
            with suppress(ZeroDivisionError):
                inner = Rewriter(
                    [replace(q, value=q.value.subs(place)) for q in kept if q.value.size <= _MOST_TERMS]
                )
                moved = value.subs(place)
                found = [inner.factored(moved)] if inner.signs_of(moved) != ANY_SIGN else []
                found += inner._in_slacks(moved, depth - 1) if depth > 1 else ()
                yield from (replace(each, value=value) for each in found)

    def _modulo_equalities(self, value: Expr, effort: int) -> Iterator[Quantity]:
        for place in self._solved(value, (NULL,), ZERO):
            with suppress(ZeroDivisionError):
                moved = value.subs(place)
                if not effort and self.signs_of(moved) == ANY_SIGN:
                    continue
                found = self.rewriting(moved, effort)
                if (dropped := self.factored(value - moved)).signs == NULL:
                    zeros = Sum((dropped.node, found.vanishing)) if found.vanishing else dropped.node
                    yield replace(found, value=value, vanishing=zeros)

    def _exactly(self, value: Expr) -> Quantity:
        """Return a quick rewriting that leaves no term out, and so can be a part of another."""
        return self.factored(value) if (found := self.rewriting(value, 1)).vanishing else found

    def _by_conjugate(self, factor: Expr) -> Iterator[Quantity]:
        """If a and b differ in sign, then a + b sqrt(d) is (a^2 - b^2 d)/(a - b sqrt(d))."""
        if not (radical := radical_in(factor)) or factor.size == 1:
            return
        a, b = factor.coefficients(radical)
        first, second = self._exactly(a), self._exactly(b)
        self.wishes |= dict.fromkeys(
            f for each in (first, second) for f in self.open_factors(each.value) if each.value
        )
        second = _product(ONE, [(second, 1), (self.factored(radical.expr), 1)])
        yield _sum([first, second])
        if (conjugate := _sum([first, _product(-ONE, [(second, 1)])])).signs in (POSITIVE, NEGATIVE):
            if conjugate.signs == NEGATIVE:
                conjugate = _sum([second.upright, first.upright])
            norm = self._exactly(factor * conjugate.value)
            self.wishes |= dict.fromkeys(self.open_factors(norm.value) if norm.value else ())
            yield _product(ONE, [(norm, 1), (conjugate, -1)])

    def _collected(self, factor: Expr) -> Iterator[Quantity]:
        """Write the polynomial by the powers of one symbol, with each coefficient factored."""
        for symbol in factor.sorted_symbols:
            if self.signs(symbol.expr) != ANY_SIGN and factor.is_polynomial_in(symbol):
                terms = [c * symbol.expr**n for n, c in enumerate(factor.coefficients(symbol)) if c]
                if all(self.signs_of(each) != ANY_SIGN for each in terms):
                    yield _sum([self.factored(each) for each in terms])

    def _completed_squares(self, factor: Expr) -> Iterator[Quantity]:
        for symbol in factor.sorted_symbols:
            if factor.degree(symbol) == 2 and factor.is_polynomial_in(symbol):
                c, b, a = factor.coefficients(symbol)
                if b and self.signs_of(a) in (POSITIVE, NEGATIVE):
                    square = a * (symbol.expr + b / (2 * a)) ** 2
                    yield _sum([self.factored(square), self._exactly(c - b**2 / (4 * a))])

    def _combined(self, factor: Expr, scale: Expr) -> Iterator[Quantity]:
        """Seek a combination for the factor or its negative, alone or times a positive hypothesis."""
        hypotheses = {
            (-f if self.signs(f) <= NON_POSITIVE else f): self.factored(f).upright.signs
            for f in self.factors
            if f != factor and self.signs(f) not in (ANY_SIGN, NON_ZERO)
            if f.size > 1 or not self.signs(f) <= NON_NEGATIVE
        }
        signs: dict[Generator, Signs] = {
            g: self.signs(g.expr) for f in (factor, *hypotheses) for g in f.generators
        }
        positive = [
            each for each in hypotheses if hypotheses[each] == POSITIVE and each.symbols & factor.symbols
        ]
        for strict in (True, False):
            for multiplier in (ONE, *sorted(positive, key=lambda each: each.order)[:3]):
                for target in (multiplier, -multiplier):
                    if summands := combination(factor * target, hypotheses, signs, strict):
                        yield self._gathered(summands, scale / target, hypotheses)
                        return

    def _gathered(self, summands: Sequence[Summand], scale: Expr, hypotheses: dict[Expr, Signs]) -> Quantity:
        """Write each summand as a product, and set those that are zero apart."""
        parts: dict[bool, list[Quantity]] = {False: [], True: []}
        for each in summands:
            coefficient = each.coefficient
            # A coefficient whose terms have one sign may have factors whose terms do not.
            whole = (
                [coefficient]
                if len(self.signs_of(coefficient)) < 3
                else [term / coefficient.denominator for term in coefficient.monomials]
            )
            vanishes = any(hypotheses.get(f) == NULL for f in each.factors)
            parts[vanishes] += [self.factored(c * scale * product(each.factors)) for c in whole]
        kept, dropped = _sum(parts[False]), _sum(parts[True])
        return replace(
            kept, value=kept.value + dropped.value, vanishing=dropped.node if parts[True] else None
        )


@remembered()
def _written(polynomial: Expr) -> Node:
    """Write a polynomial collected, unless it is long or that would hide that all its terms have one sign."""
    writer = Writer()
    collected = writer.polynomial(polynomial) if polynomial.size <= _MOST_COLLECTED else None
    is_one_sided = len({c > 0 for c, _ in polynomial.terms}) == 1 and polynomial.size > 1
    return writer.flat(polynomial) if not collected or (is_one_sided and _subtracts(collected)) else collected


def _subtracts(node: Node) -> bool:
    return isinstance(node, Negation) or any(map(_subtracts, node.children))
