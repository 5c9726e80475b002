"""From exact expressions to trees, in the form and order in which a person would write them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from reportgen.algebra.expression import ONE, Expr, Generator, Symbol, product, total
from reportgen.algebra.formula import Formula, Junction, Sign, radical_in
from reportgen.algebra.irrational import Function, Pi, Radical, Root, is_bracket, polynomial_from
from reportgen.algebra.limits import spend
from reportgen.algebra.region import Region
from reportgen.algebra.series import monomial, terms_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, POSITIVE, RELATION_OF
from reportgen.model.language.shapes import product_of, scaled, sum_of
from reportgen.model.language.syntax import (
    GREEK,
    And,
    Call,
    Name,
    Negation,
    Node,
    Number,
    Or,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    inline,
    number,
    related,
)

#: Above this many terms, only one way of collecting a polynomial is tried.
_SEARCHED = 24
_WORK_PER_TERM = 500

_LEAVES = (Name, Number)


@dataclass(frozen=True)
class Piece:
    """A piece is a power of one factor of a product. `opposite` is its negative, if that reads as well."""

    value: Expr
    node: Node
    opposite: Node | None = None
    exponent: int = 1

    def flipped(self) -> Piece:
        assert self.opposite
        return Piece(-self.value, self.opposite, self.node, self.exponent)


def length(node: Node) -> int:
    """Count the names and numbers in a tree."""
    count, left = 0, [node]
    while left:
        if isinstance(node := left.pop(), _LEAVES):
            count += 1
        else:
            left += node.factors if isinstance(node, Product) else node.children
    return count


def _all_subtracted(node: Node) -> bool:
    return isinstance(node, Sum) and all(isinstance(term, Negation) for term in node.terms)


def alphabetical(name: str) -> tuple[int, str]:
    """This sort key puts Greek letters first, in their own order."""
    stem = name.split("_")[0].lower()
    return GREEK.index(stem) if stem in GREEK else len(GREEK), name.lower()


def _root_taken_out(factor: Expr) -> list[Expr]:
    """Write a d + b sqrt(d) as sqrt(d) (a sqrt(d) + b)."""
    radical = radical_in(factor)
    if radical and factor.size > 1 and radical.radicand.symbols:
        rest, b = factor.coefficients(radical)
        if (a := rest / radical.radicand).denominator == ONE:
            return [radical.expr, a * radical.expr + b]
    return [factor]


class Writer:
    """A writer gives expressions factored. The `variables` stand last in a product, in their own order."""

    def __init__(self, variables: Sequence[Symbol] = (), domain: Region | None = None) -> None:
        self.variables = list(variables)
        self.domain = domain or Region()
        self._polynomials: dict[Expr, Node] = {}
        self._monomials: dict[Expr, Node] = {}
        self._gap_writers: dict[Symbol, Writer] = {}
        #: A writer that uses no abbreviations.
        self.plain = self

    def write(self, value: Expr, region: Region | None = None, term: bool = False) -> Node:
        """Write the value as a product, with each factor turned to be positive where the region shows how.

        A minus sign goes into a factor of unknown sign, unless the value is a `term` of a sum.
        """
        if not value:
            return number(0)
        if value.size == 1 and value.is_plain and self.plain is self:
            if value not in self._monomials:
                self._monomials[value] = self._product(value, self.domain, term)
            return self._monomials[value]
        return self._product(value, region or self.domain, term)

    def _product(self, value: Expr, region: Region, term: bool) -> Node:
        rest, named = self.named_pieces(value, region)
        for tanh in (g for g in rest.generators if isinstance(g, Function) and g.name == "tanh"):
            # Its derivative is known by sight as 1 - tanh^2, and not in factors.
            if (times := min(rest.factors[1].get(tanh.expr + sign, 0) for sign in (1, -1))) > 0:
                slope = Sum((number(1), Negation(Power(self._generator(tanh), number(2)))))
                named = [*named, Piece(1 - tanh.expr**2, slope, exponent=times)]
                rest /= (1 - tanh.expr**2) ** times
        scale, factors = rest.factors
        pieces = []
        for factor, exponent in factors.items():
            for part in _root_taken_out(factor):
                piece = self.piece(part)
                pieces.append(Piece(piece.value, piece.node, piece.opposite, exponent))
                if exponent % 2 and piece.value != part:
                    scale = -scale
        pieces += named
        for index, piece in enumerate(pieces):
            if piece.opposite and (
                region.evident(piece.value) in (NEGATIVE, NON_POSITIVE) or _all_subtracted(piece.node)
            ):
                pieces[index], scale = piece.flipped(), scale * (-1) ** abs(piece.exponent)
        if scale < 0 and not term:
            for index, piece in sorted(enumerate(pieces), key=lambda pair: pair[1].exponent < 0):
                turnable = piece.opposite and piece.exponent % 2 and not _all_subtracted(piece.opposite)
                if turnable and region.evident(piece.value) not in (POSITIVE, NON_NEGATIVE):
                    pieces[index], scale = piece.flipped(), -scale
                    break
        return self._assembled(scale, pieces)

    def named_pieces(self, value: Expr, region: Region) -> tuple[Expr, list[Piece]]:
        """Return the factors that are written by means of names, after the quotient that they leave."""
        return value, []

    def _assembled(self, scale: Fraction, pieces: list[Piece]) -> Node:
        def place(piece: Piece) -> tuple[int, int, str]:
            return (2, 0, "") if piece.value.size > 1 else self._place(piece.node)

        def side(count: int, sign: int) -> Node:
            chosen = sorted((piece for piece in pieces if piece.exponent * sign > 0), key=place)
            powers = (
                p.node if abs(p.exponent) == 1 else Power(p.node, number(abs(p.exponent))) for p in chosen
            )
            return product_of(powers if count == 1 else [number(count), *powers])

        top, bottom = side(abs(scale.numerator), 1), side(scale.denominator, -1)
        node = top if bottom == number(1) else Quotient(top, bottom)
        if scale < 0 and isinstance(node, Sum) and pieces[0].opposite:
            return pieces[0].opposite
        return Negation(node) if scale < 0 else node

    def _place(self, node: Node) -> tuple[int, int, str]:
        """Put parameters first, alphabetically, then variables, then brackets, then roots and functions."""
        if not isinstance(node, Name):
            return 3, 0, ""
        if (symbol := Symbol(node.name)) in self.variables:
            return 1, self.variables.index(symbol), ""
        return 0, *alphabetical(node.name)

    def piece(self, factor: Expr) -> Piece:
        if factor.size == 1:
            generator, opposite = factor.generators[0], None
            if isinstance(generator, Function) and generator.name == "log":
                (ratio,) = generator.arguments
                if ratio.size == 1 and ratio.denominator.generators:
                    opposite = Call("log", (self.write(ONE / ratio),))
            return Piece(factor, self._generator(generator), opposite)
        if len({coefficient > 0 for coefficient in factor.top.coeffs()}) == 1:
            return Piece(factor, self.polynomial(factor))
        piece = Piece(factor, self.polynomial(factor), self.polynomial(-factor))
        return piece if self.leads(factor) else piece.flipped()

    def leads(self, polynomial: Expr) -> bool:
        """Say whether the polynomial reads better than its negative, by having its plainest term positive."""
        coefficient, _ = min(polynomial.terms, key=lambda term: sum(term[1].values()) or 1.5)
        return coefficient > 0

    def _generator(self, generator: Generator) -> Node:
        if isinstance(generator, Radical):
            scale, factors = generator.radicand.factors
            if scale == 1 and factors and all(exponent % 2 == 0 for exponent in factors.values()):
                return Call("abs", (self.write(product(f ** (n // 2) for f, n in factors.items())),))
            return Call("sqrt", (self.write(generator.radicand),))
        if isinstance(generator, Root):
            t = Symbol("t")
            polynomial = polynomial_from(generator.relation(), t.expr)
            written = Writer([t]).series(polynomial, [t], descending=True)
            return Call("root", (written, number(generator.index)))
        if is_bracket(generator):
            return self.plain.write(generator.arguments[0])
        if isinstance(generator, Function) and not isinstance(generator, Pi):
            arguments = tuple(self.write(argument) for argument in generator.arguments)
            return Power(*arguments) if generator.name == "pow" else Call(generator.name, arguments)
        return Name("pi" if isinstance(generator, Pi) else generator.text)

    def polynomial(self, polynomial: Expr) -> Node:
        """Write a sum expanded, or collected in one generator if that is clearly shorter."""
        if polynomial not in self._polynomials and (in_gaps := self._in_gaps(polynomial)):
            self._polynomials[polynomial] = in_gaps
        if polynomial not in self._polynomials:
            spend(_WORK_PER_TERM * polynomial.size)
            terms = sorted(polynomial.monomials, key=lambda term: (term.terms[0][0] < 0, -self._weight(term)))
            best = sum_of(self.write(term) for term in terms)
            radicals: list[Generator] = [each for each in polynomial.generators if isinstance(each, Radical)]
            if polynomial.size > 3:
                candidates = radicals[:1] or self._worth_collecting(polynomial)
                writer = self if radicals else self.plain
                collected = min((writer._collected(polynomial, each) for each in candidates), key=length)
                best = collected if radicals or length(collected) < 0.9 * length(best) else best
            self._polynomials[polynomial] = best
        return self._polynomials[polynomial]

    def _worth_collecting(self, polynomial: Expr) -> list[Generator]:
        """List the variables, then what occurs most. The longer the polynomial, the fewer are tried."""
        counts = Counter(generator for _, powers in polynomial.terms for generator in powers)
        ranked = sorted(polynomial.generators, key=lambda g: (g not in self.variables, -counts[g]))
        return ranked[: 1 if polynomial.size > _SEARCHED else 3 if polynomial.size > _SEARCHED // 3 else None]

    def _in_gaps(self, polynomial: Expr) -> Node | None:
        """Write the polynomial in 1 - p, say, where p is at most 1 and that takes fewer terms."""
        for symbol, gap in self.gap_for(polynomial).items():
            others = Region({f: s for f, s in self.domain.known.items() if f.symbols != {symbol}})
            writer = self._gap_writers.setdefault(symbol, Writer(self.variables, others))
            reflected = polynomial.subs({symbol: gap})
            return inline(writer.polynomial(reflected), {symbol.text: writer.polynomial(gap)})
        return None

    def gap_for(self, polynomial: Expr) -> dict[Symbol, Expr]:
        """Return the substitution, such as 1 - p for p, that shortens the polynomial. It undoes itself."""
        for symbol, (bound, _) in self.domain.ceilings.items():
            gap = {symbol: bound - symbol.expr}
            if 1 < polynomial.subs(gap).size < polynomial.size and not radical_in(polynomial):
                return gap
        return {}

    def _weight(self, term: Expr) -> float:
        """Higher powers of the variables come first; a radical, and after it a bare number, come last."""
        if any(isinstance(each, Radical) for each in term.generators):
            return -2
        return sum(term.degree(variable) for variable in self.variables) if term.generators else -1

    def _collected(self, polynomial: Expr, generator: Generator) -> Node:
        terms = [c * generator.expr**n for n, c in enumerate(polynomial.coefficients(generator)) if c]
        if isinstance(generator, Radical):
            written = (self.write(term, term=generator in term.generators) for term in terms)
        else:
            written = (self.write(term, term=True) for term in reversed(terms))
        return sum_of(written, positive_first=True)

    def flat(self, value: Expr) -> Node:
        """Write the value multiplied out, which takes no search."""

        def written(polynomial: Expr) -> Node:
            terms = (
                scaled(number(c), product_of(Power(self._generator(g), number(n)) for g, n in powers.items()))
                for c, powers in polynomial.terms
            )
            return sum_of(terms)

        top = written(value.numerator)
        return top if value.denominator == ONE else Quotient(top, written(value.denominator))

    def statement(self, formula: Formula, flat: bool = False) -> Node:
        """Write a formula without quantifiers as it stands. If `flat`, no long factor is collected."""
        if isinstance(formula, Junction) and formula.parts:
            return (And if formula.every else Or)(tuple(self.statement(each, flat) for each in formula.parts))
        if isinstance(formula, Sign) and flat and any(each.size > _SEARCHED for each in formula.factors):
            return related(product_of(map(self.flat, formula.factors)), RELATION_OF[formula.signs], number(0))
        if isinstance(formula, Sign):
            return related(self.write(product(formula.factors)), RELATION_OF[formula.signs], number(0))
        return Truth(isinstance(formula, Junction) and formula.every)

    def shortest(self, value: Expr) -> Node:
        """Write one fraction, or the terms over their own denominators if that is shorter: 1/2 - a/b."""
        whole, groups = self.write(value), dict[Expr, Expr]()
        if value.denominator.size > 1 or value.size > _SEARCHED:
            return whole
        for term in (each / value.denominator for each in value.monomials):
            groups[term.denominator] = term + groups.get(term.denominator, 0)
        apart = sum_of((self.write(each) for each in groups.values()), positive_first=True)
        return min(whole, apart, key=length)

    def series(
        self, value: Expr, variables: Sequence[Symbol], region: Region | None = None, descending: bool = False
    ) -> Node:
        """Write a polynomial in the variables by degree, with factored coefficients."""
        inner = Writer(variables)
        terms = [
            scaled(self.write(coefficient, region, term=True), inner.write(monomial(variables, powers)))
            for powers, coefficient in terms_in(value, variables).items()
        ]
        return sum_of(reversed(terms) if descending else terms)

    def grouped(self, terms: Iterable[Expr]) -> Node:
        """Write one fraction for each denominator in the variables, unless a product is shorter."""
        groups: dict[Expr, Expr] = {}
        for term in terms:
            poles = product(
                f**-n for f, n in term.factors[1].items() if n < 0 and f.symbols & {*self.variables}
            )
            groups[poles] = term + groups.get(poles, 0)
        parts = []
        for group in filter(None, groups.values()):
            forms = [self.write(group)]
            if all(group.is_polynomial_in(variable) for variable in self.variables):
                forms.insert(0, self.series(group, self.variables, descending=True))
            parts.append(min(forms, key=length))
        apart, whole = sum_of(parts, positive_first=True), total(groups.values())
        if sum(factor.size for factor in whole.factors[1]) >= length(apart):
            return apart
        return min(apart, self.write(whole), key=length)
