"""The signs that a reader sees at once, in the factors of a value and in their terms."""

from collections.abc import Mapping
from itertools import repeat

from reportgen.algebra.expression import Expr, Generator, Symbol
from reportgen.algebra.irrational import Function, Radical, is_bracket, numerical_sign, of_same_sign
from reportgen.algebra.limits import remembered
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_NEGATIVE,
    NULL,
    POSITIVE,
    Signs,
    plus,
    raised,
    times,
)
from reportgen.model.functions import ODD_AND_INCREASING

_MOST_REFLECTED = 24
_ANY = repeat(ANY_SIGN)


@remembered()
def termwise(polynomial: Expr, of_generators: tuple[Signs, ...]) -> Signs:
    """Return the signs that a polynomial can have, given those of its generators in their order."""
    known, signs = dict(zip(polynomial.generators, of_generators, strict=True)), NULL
    for coefficient, powers in polynomial.terms:
        term = POSITIVE if coefficient.numerator > 0 else NEGATIVE
        for generator, exponent in powers.items():
            term = times(term, raised(known[generator], exponent))
        if (signs := plus(signs, term)) == ANY_SIGN:
            break
    return signs


class _Box:
    """This holds what numerical bounds on single generators say. Regions with the same bounds share it."""

    def __init__(self, bounds: tuple[tuple[Expr, Signs], ...]) -> None:
        #: The signs that they give to symbols: x = (a x + b)/a - b/a, with a > 0.
        self.signs: dict[Generator, Signs] = {}
        #: Each positive number that bounds a symbol from above, with the signs of the gap.
        self.ceilings: dict[Symbol, tuple[Expr, Signs]] = {}
        #: The signs that polynomials have been seen to have, term by term.
        self.by_terms: dict[Expr, Signs] = {}
        for factor, signs in bounds:
            if factor.degree(symbol := factor.generators[0]) == 1:
                offset, slope = factor.coefficients(symbol)
                shift = frozenset({-(numerical_sign(offset) or 0)})
                self.signs[symbol] = self.signs.get(symbol, ANY_SIGN) & plus(signs, shift)
                if 1 not in signs and isinstance(symbol, Symbol) and ((-offset / slope).rational or 0) > 0:
                    self.ceilings[symbol] = -offset / slope, times(NEGATIVE, signs)


_box_of = remembered()(_Box)


class Evidence:
    """This reads signs off, given the `known` signs of some irreducible polynomials."""

    def __init__(self, known: Mapping[Expr, Signs], box: _Box | None = None) -> None:
        self.known = known
        self.box = box or _box_of(tuple([pair for pair in known.items() if len(pair[0].generators) == 1]))

    def of(self, value: Expr) -> Signs:
        """Return signs that include all that the value takes."""
        if (sign := numerical_sign(value)) is not None:
            return frozenset({sign})
        number, factors = value.factors
        signs = POSITIVE if number.numerator > 0 else NEGATIVE
        for factor, exponent in factors.items():
            signs = times(signs, raised(self.of_irreducible(factor), exponent))
        return signs

    def of_irreducible(self, polynomial: Expr) -> Signs:
        signs = self.box.by_terms.get(polynomial)
        if signs is None:
            signs = self._of_terms(polynomial)
            if not polynomial.generators[0].depth:
                for symbol in self.box.ceilings if 0 in signs and polynomial.size <= _MOST_REFLECTED else ():
                    if symbol in polynomial.symbols:
                        signs &= self._from_above(polynomial, symbol)
                self.box.by_terms[polynomial] = signs
            elif polynomial.size > 1 and (simpler := of_same_sign(polynomial)) is not polynomial:
                signs = self.of(simpler) or signs
        return signs & self.known.get(polynomial, ANY_SIGN)

    def _of_terms(self, polynomial: Expr) -> Signs:
        if polynomial.is_plain:
            return termwise(polynomial, tuple(map(self.box.signs.get, polynomial.generators, _ANY)))
        return termwise(polynomial, tuple(map(self._of_generator, polynomial.generators)))

    def _from_above(self, polynomial: Expr, symbol: Symbol) -> Signs:
        """Read the terms with the symbol standing for its gap below the ceiling, as p for 1 - p."""
        bound, gap = self.box.ceilings[symbol]
        reflected = polynomial.subs({symbol: bound - symbol.expr})
        return termwise(
            reflected, tuple(gap if g == symbol else self._of_generator(g) for g in reflected.generators)
        )

    def _of_generator(self, generator: Generator) -> Signs:
        if isinstance(generator, Symbol):
            return self.box.signs.get(generator, ANY_SIGN)
        if isinstance(generator, Radical):
            return POSITIVE if self.of(generator.radicand) == POSITIVE else NON_NEGATIVE
        if isinstance(generator, Function):
            if is_bracket(generator):
                return self.of(*generator.arguments) or ANY_SIGN
            if generator.name in ("exp", "cosh"):
                return POSITIVE
            if generator.name == "pow":
                return POSITIVE if self.of(generator.arguments[0]) == POSITIVE else NON_NEGATIVE
            if generator.symbols and generator.name in ("log", *ODD_AND_INCREASING):
                signs = self.of(of_same_sign(generator.expr))
                # Where a function may be undefined, nothing is claimed of it.
                doubtful = generator.name == "log" and -1 in signs
                undefined = doubtful and self.of(*generator.arguments) != POSITIVE
                return signs if signs and not undefined else ANY_SIGN
        sign = numerical_sign(generator.expr)
        return ANY_SIGN if sign is None else frozenset({sign})
