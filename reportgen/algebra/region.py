"""Sets of points that are given by the signs of polynomials."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.algebra.expression import Expr, Symbol, by_name, constant, product
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Sign,
    all_of,
    conjuncts,
    factors_of,
    has_sign,
    product_sign,
    rewritten,
    substituted,
    truth,
)
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import spend
from reportgen.algebra.signs.evident import Evidence
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs, times

#: Each operation goes through all the known signs, which is charged for beyond a few of them.
_FEW_SIGNS, _WORK_PER_SIGN = 30, 30
#: To solve an equality with more terms would cost a step most of its budget.
_MOST_SOLVED = 500


@dataclass(frozen=True, eq=False)
class Region:
    """A region is the set where each polynomial in `known` has one of its signs and `rest` holds.

    The symbols in `solved` have been eliminated from both, and take the values given there. A region knows
    only what is evident; `signs/decide.py` proves the rest.

    >>> r, p = Symbol("r").expr, Symbol("p").expr
    >>> region = Region().where(has_sign(r, POSITIVE) & has_sign(p, POSITIVE) & has_sign(1 - p, POSITIVE))
    >>> region.evident(r * (1 - p) + 1) == POSITIVE
    True
    >>> region.where(has_sign(r + p, NEGATIVE)).formula == FALSE
    True
    >>> region.where(has_sign(r * p - 1, NULL)).eliminated().solved == {Symbol("r"): p**-1}
    True
    """

    known: Mapping[Expr, Signs] = field(default_factory=dict)
    rest: Formula = TRUE
    solved: Mapping[Symbol, Expr] = field(default_factory=dict)

    @lazy
    def formula(self) -> Formula:
        """This formula holds the conditions on the symbols that are left."""
        return all_of([*(Sign((factor,), signs) for factor, signs in self.known.items()), self.rest])

    def where(self, condition: Formula) -> Region:
        """Return the part of the region in which the condition holds."""
        spend(_WORK_PER_SIGN * max(len(self.known) - _FEW_SIGNS, 0))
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
            if not all(map(region._evidence.of_irreducible, region.known)):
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
            vars(region)["_evidence"] = Evidence(known, self._evidence.box)
        return region

    def assigned(self, symbol: Symbol, value: Expr) -> Region:
        """Return the part where the symbol has a value, which must be in the other symbols that are left."""
        step = {symbol: value}
        spend(_WORK_PER_SIGN * max(len(self.known) - _FEW_SIGNS, 0) * (3 + len(self.known) // _FEW_SIGNS))
        spend((20 + value.size) * sum(each.size for each in self.known if symbol in each.symbols))
        try:
            solved = {name: each.subs(step) for name, each in self.solved.items()} | step
        except ZeroDivisionError:
            return Region({}, FALSE, self.solved)
        return Region(solved=solved).where(self.formula & has_sign(value.denominator, NON_ZERO))

    def eliminated(self, preferred: Sequence[Symbol] | None = None) -> Region:
        """Return the same set, with each equality that is safely linear solved for a symbol.

        With `preferred`, only equalities among those symbols are solved, for the first that will do.
        """
        equalities = [f for f in self.equalities if preferred is None or f.symbols <= set(preferred)]
        equalities = [each for each in equalities if each.size <= _MOST_SOLVED]
        for symbol in self._rarest(equalities) if preferred is None else preferred:
            for factor in equalities:
                if (value := self.root_in(factor, symbol)) is not None:
                    return self.assigned(symbol, value).eliminated(preferred)
        return self

    @property
    def equalities(self) -> list[Expr]:
        """These polynomials are known to vanish. The simplest comes first."""
        return sorted((f for f, signs in self.known.items() if signs == NULL), key=lambda f: f.order)

    def _rarest(self, equalities: Sequence[Expr]) -> list[Symbol]:
        """List their symbols, starting with the one whose elimination disturbs the least."""
        symbols = by_name({symbol for each in equalities for symbol in each.symbols})
        factors = factors_of(self.formula) if symbols else []
        return sorted(symbols, key=lambda s: sum(f.size * f.degree(s) for f in factors))

    def root_in(self, polynomial: Expr, symbol: Symbol) -> Expr | None:
        """Return the root of a polynomial that is linear in the symbol, with a slope evidently not zero."""
        if not polynomial.is_linear_in(symbol):
            return None
        offset, slope = polynomial.coefficients(symbol)
        return None if 0 in self.evident(slope) else -offset / slope

    def simplified(self, formula: Formula) -> Formula:
        """Return a formula that is equivalent in the region, with factors of evident sign left out."""

        def shortened(leaf: Sign) -> Formula:
            signs, possible, kept = leaf.signs, POSITIVE, []
            for factor in leaf.factors:
                evident = self._evidence.of_irreducible(factor)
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
        """Return signs that include all that the value takes, as read off its factors and their terms."""
        return self._evidence.of(value)

    def has_evident_sign(self, value: Expr) -> bool:
        return self.evident(value) in (POSITIVE, NEGATIVE)

    @lazy
    def _evidence(self) -> Evidence:
        return Evidence(self.known)

    @property
    def ceilings(self) -> dict[Symbol, tuple[Expr, Signs]]:
        return self._evidence.box.ceilings

    def open_factors(self, value: Expr) -> list[Expr]:
        """List the factors of the numerator that are not evidently non-zero."""
        return [
            each for each, n in value.factors[1].items() if n > 0 and 0 in self._evidence.of_irreducible(each)
        ]

    def essential(self, value: Expr) -> Expr:
        """Return the product of the open factors, which has the same zeros in the region."""
        return product(self.open_factors(value)) if value else constant(0)
