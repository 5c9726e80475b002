"""Sets of parameter values, and the signs that can be read off in them without a solver."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import repeat

from reportgen.algebra.expression import Expr, Generator, Symbol, by_name, constant, product
from reportgen.algebra.formula import (
    ANY_SIGN,
    FALSE,
    NEGATIVE,
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    TRUE,
    Formula,
    Sign,
    Signs,
    all_of,
    conjuncts,
    factors_of,
    has_sign,
    product_sign,
    rewritten,
    substituted,
    times,
    truth,
)
from reportgen.algebra.irrational import Function, Radical, numerical_sign, of_same_sign
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import remembered, spend

_MOST_REFLECTED = 24
_ANY = repeat(ANY_SIGN)


@cache
def _plus(first: Signs, second: Signs) -> Signs:
    if -1 in times(first, second):
        return ANY_SIGN
    return frozenset(a or b for a in first for b in second)


@cache
def _power(signs: Signs, exponent: int) -> Signs:
    return frozenset(sign ** abs(exponent) for sign in signs if sign or exponent > 0)


@remembered()
def _termwise(polynomial: Expr, of_generators: tuple[Signs, ...]) -> Signs:
    known, signs = dict(zip(polynomial.generators, of_generators, strict=True)), NULL
    for coefficient, powers in polynomial.terms:
        term = POSITIVE if coefficient.numerator > 0 else NEGATIVE
        for generator, exponent in powers.items():
            term = times(term, _power(known[generator], exponent))
        if (signs := _plus(signs, term)) == ANY_SIGN:
            break
    return signs


class _Box:
    """What numerical bounds on single generators say. All the regions with the same bounds share one."""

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
                self.signs[symbol] = self.signs.get(symbol, ANY_SIGN) & _plus(signs, shift)
                if 1 not in signs and isinstance(symbol, Symbol) and ((-offset / slope).rational or 0) > 0:
                    self.ceilings[symbol] = -offset / slope, times(NEGATIVE, signs)


_box_of = remembered()(_Box)


@dataclass(frozen=True, eq=False)
class Region:
    """The points at which each polynomial in `known` has one of its signs and `rest` holds.

    The symbols in `solved` have been eliminated from both, and take the values given there.
    """

    known: Mapping[Expr, Signs] = field(default_factory=dict)
    rest: Formula = TRUE
    solved: Mapping[Symbol, Expr] = field(default_factory=dict)

    @lazy
    def formula(self) -> Formula:
        """The conditions on the symbols that are left."""
        return all_of([*(Sign((factor,), signs) for factor, signs in self.known.items()), self.rest])

    def where(self, condition: Formula) -> Region:
        region, pending = self, self.rest & substituted(condition, self.solved)
        while (pending := region.simplified(pending)) != FALSE:
            single, others = list[Sign](), []
            for each in conjuncts(pending):
                if isinstance(each, Sign) and len(each.factors) == 1:
                    single.append(each)
                else:
                    others.append(each)
            if not single:
                return region._with(region.known, pending, self.solved)
            narrowed: dict[Expr, Signs] = {}
            for part in single:
                factor = part.factors[0]
                narrowed[factor] = narrowed.get(factor, region.known.get(factor, ANY_SIGN)) & part.signs
            region = region._with({**region.known, **narrowed}, TRUE, {}, narrowed)
            if not all(map(region._of_irreducible, region.known)):
                break
            pending = all_of(others)
        return Region({}, FALSE, self.solved)

    def _with(
        self,
        known: Mapping[Expr, Signs],
        rest: Formula,
        solved: Mapping[Symbol, Expr],
        changed: Collection[Expr] = (),
    ) -> Region:
        """Unless a bound on a single symbol has changed, what was seen term by term still stands."""
        region = Region(known, rest, solved)
        if all(len(factor.generators) > 1 for factor in changed):
            vars(region)["_box"] = self._box
        return region

    def assigned(self, symbol: Symbol, value: Expr) -> Region:
        """The part of the region where the symbol has a value, which is in the other symbols left."""
        step = {symbol: value}
        spend((20 + value.size) * sum(each.size for each in self.known if symbol in each.symbols))
        try:
            solved = {name: each.subs(step) for name, each in self.solved.items()} | step
        except ZeroDivisionError:
            return Region({}, FALSE, self.solved)
        return Region(solved=solved).where(self.formula & has_sign(value.denominator, NON_ZERO))

    def eliminated(self, preferred: Sequence[Symbol] | None = None) -> Region:
        """The same set, with each equality that is safely linear solved for a symbol.

        With `preferred`, only equalities among those symbols are solved, for the first that will do.
        """
        equalities = [f for f in self.equalities if preferred is None or f.symbols <= set(preferred)]
        for symbol in self._rarest(equalities) if preferred is None else preferred:
            for factor in equalities:
                if (value := self.root_in(factor, symbol)) is not None:
                    return self.assigned(symbol, value).eliminated(preferred)
        return self

    @property
    def equalities(self) -> list[Expr]:
        """The polynomials that are known to vanish, simplest first."""
        return sorted((f for f, signs in self.known.items() if signs == NULL), key=lambda f: f.order)

    def _rarest(self, equalities: Sequence[Expr]) -> list[Symbol]:
        """Their symbols, starting with the one whose elimination disturbs the least."""
        symbols = by_name({symbol for each in equalities for symbol in each.symbols})
        factors = factors_of(self.formula) if symbols else []
        return sorted(symbols, key=lambda s: sum(f.size * f.degree(s) for f in factors))

    def root_in(self, polynomial: Expr, symbol: Symbol) -> Expr | None:
        """The root of a polynomial that is linear in the symbol, with a slope evidently not zero."""
        if polynomial.degree(symbol) != 1 or not polynomial.is_polynomial_in(symbol):
            return None
        offset, slope = polynomial.coefficients(symbol)
        return None if 0 in self.evident(slope) else -offset / slope

    def simplified(self, formula: Formula) -> Formula:
        """A formula that is equivalent in the region, with factors of evident sign left out."""

        def shortened(leaf: Sign) -> Formula:
            signs, possible, kept = leaf.signs, POSITIVE, []
            for factor in leaf.factors:
                evident = self._of_irreducible(factor)
                if evident in (POSITIVE, NEGATIVE):
                    signs = times(signs, evident)
                else:
                    kept.append(factor)
                    possible = times(possible, evident)
            if possible == ANY_SIGN and len(kept) == 1 == len(leaf.factors) and 0 < len(signs) < 3:
                return leaf
            if possible <= signs or possible.isdisjoint(signs):
                return truth(possible <= signs)
            if possible & signs == NULL or possible - signs == NULL:
                return product_sign(kept, NULL if 0 in signs else NON_ZERO)
            return product_sign(kept, signs)

        return rewritten(formula, shortened)

    def evident(self, value: Expr) -> Signs:
        """Signs that include all that the value takes, from those of its factors and their terms."""
        if (sign := numerical_sign(value)) is not None:
            return frozenset({sign})
        number, factors = value.factors
        signs = POSITIVE if number.numerator > 0 else NEGATIVE
        for factor, exponent in factors.items():
            signs = times(signs, _power(self._of_irreducible(factor), exponent))
        return signs

    def has_evident_sign(self, value: Expr) -> bool:
        return self.evident(value) in (POSITIVE, NEGATIVE)

    @lazy
    def _box(self) -> _Box:
        return _box_of(tuple([pair for pair in self.known.items() if len(pair[0].generators) == 1]))

    def _of_irreducible(self, polynomial: Expr) -> Signs:
        signs = self._box.by_terms.get(polynomial)
        if signs is None:
            signs = self._of_terms(polynomial)
            if not polynomial.generators[0].depth:
                for symbol in self.ceilings if 0 in signs and polynomial.size <= _MOST_REFLECTED else ():
                    if symbol in polynomial.symbols:
                        signs &= self._from_above(polynomial, symbol)
                self._box.by_terms[polynomial] = signs
            elif polynomial.size > 1 and (simpler := of_same_sign(polynomial)) is not polynomial:
                signs = self.evident(simpler) or signs
        return signs & self.known.get(polynomial, ANY_SIGN)

    def _of_terms(self, polynomial: Expr) -> Signs:
        if polynomial.is_plain:
            return _termwise(polynomial, tuple(map(self._box.signs.get, polynomial.generators, _ANY)))
        return _termwise(polynomial, tuple(map(self._of_generator, polynomial.generators)))

    @property
    def ceilings(self) -> dict[Symbol, tuple[Expr, Signs]]:
        return self._box.ceilings

    def _from_above(self, polynomial: Expr, symbol: Symbol) -> Signs:
        """Term by term, with the symbol standing for its gap below the ceiling: p for 1 - p."""
        bound, gap = self.ceilings[symbol]
        reflected = polynomial.subs({symbol: bound - symbol.expr})
        return _termwise(
            reflected, tuple(gap if g == symbol else self._of_generator(g) for g in reflected.generators)
        )

    def _of_generator(self, generator: Generator) -> Signs:
        if isinstance(generator, Symbol):
            return self._box.signs.get(generator, ANY_SIGN)
        if isinstance(generator, Radical):
            return POSITIVE if self.evident(generator.radicand) == POSITIVE else NON_NEGATIVE
        if isinstance(generator, Function):
            if generator.name in ("exp", "cosh"):
                return POSITIVE
            if generator.name == "pow":
                return POSITIVE if self.evident(generator.arguments[0]) == POSITIVE else NON_NEGATIVE
            if generator.symbols and generator.name in ("log", "tanh", "sinh", "atan"):
                signs = self.evident(of_same_sign(generator.expr))
                # Where a function may be undefined, nothing is claimed of it.
                doubtful = generator.name == "log" and -1 in signs
                return (
                    ANY_SIGN
                    if not signs or (doubtful and self.evident(*generator.arguments) != POSITIVE)
                    else signs
                )
        sign = numerical_sign(generator.expr)
        return ANY_SIGN if sign is None else frozenset({sign})

    def open_factors(self, value: Expr) -> list[Expr]:
        """The factors of the numerator that are not evidently non-zero."""
        return [each for each, n in value.factors[1].items() if n > 0 and 0 in self._of_irreducible(each)]

    def essential(self, value: Expr) -> Expr:
        """The product of the open factors: it has the same zeros in the region."""
        return product(self.open_factors(value)) if value else constant(0)
