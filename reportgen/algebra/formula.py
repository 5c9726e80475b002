"""First-order formulas about the signs of polynomials, in negation normal form."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from reportgen.algebra.expression import Expr, Symbol, product
from reportgen.algebra.irrational import Radical, numerical_sign, of_same_sign
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import clock, remembered, spend
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_POSITIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    Signs,
    times,
)


@dataclass(frozen=True)
class Formula:
    """A formula is a statement about signs. `has_sign` makes the simplest; `&`, `|` and `~` combine them.

    Each polynomial in it is irreducible, and a statement about numbers is evaluated at once.

    >>> from reportgen.algebra.expression import constant
    >>> x = Symbol("x")
    >>> outside = has_sign(x.expr**2 - 1, POSITIVE)
    >>> set(factors_of(outside)) == {x.expr - 1, x.expr + 1}
    True
    >>> substituted(~outside & has_sign(x.expr, NON_ZERO), {x: constant(1)}) == TRUE
    True
    """

    def __and__(self, other: Formula) -> Formula:
        return all_of([self, other])

    def __or__(self, other: Formula) -> Formula:
        return any_of([self, other])

    def __invert__(self) -> Formula:
        match self:
            case Sign(factors, signs):
                return Sign(factors, ANY_SIGN - signs)
            case Junction(every, parts):
                return Junction(not every, tuple(~part for part in parts))
            case Quantified(every, symbols, body):
                return Quantified(not every, symbols, ~body)
        return self


@dataclass(frozen=True)
class Sign(Formula):
    """The product of these distinct irreducible polynomials has one of these signs."""

    factors: tuple[Expr, ...]
    signs: Signs

    def __hash__(self) -> int:
        return self._hash

    @lazy
    def _hash(self) -> int:
        return hash((self.factors, self.signs))


@dataclass(frozen=True)
class Junction(Formula):
    """Every part holds, or some part does."""

    every: bool
    parts: tuple[Formula, ...]

    def __hash__(self) -> int:
        return self._hash

    @lazy
    def _hash(self) -> int:
        return hash((self.every, self.parts))


@dataclass(frozen=True)
class Quantified(Formula):
    """The body holds for all real values of the symbols, or for some."""

    every: bool
    symbols: tuple[Symbol, ...]
    body: Formula


@dataclass(frozen=True)
class Undecided(Formula):
    """This stands for something that the methods cannot express. Its negation is itself."""

    reason: str


TRUE: Formula = Junction(True, ())
FALSE: Formula = Junction(False, ())


def _junction(every: bool, formulas: Iterable[Formula]) -> Formula:
    clock.tick()
    parts: dict[Formula, None] = {}
    for formula in formulas:
        if not isinstance(formula, Junction):
            parts[formula] = None
        elif formula.every == every:
            parts.update(dict.fromkeys(formula.parts))
        elif formula.parts:
            parts[formula] = None
        else:
            return formula
    return next(iter(parts)) if len(parts) == 1 else Junction(every, tuple(parts))


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _junction(True, formulas)


def all_vanish(values: Iterable[Expr]) -> Formula:
    return all_of(has_sign(each, NULL) for each in values)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _junction(False, formulas)


def truth(value: bool) -> Formula:
    return TRUE if value else FALSE


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Junction) and formula.every else (formula,)


def exists(bound: Iterable[Symbol], body: Formula) -> Formula:
    free = symbols_of(body)
    used = tuple(symbol for symbol in bound if symbol in free)
    if not used:
        return body
    outside = [part for part in conjuncts(body) if symbols_of(part).isdisjoint(used)]
    inside = all_of(part for part in conjuncts(body) if part not in outside)
    return all_of([*outside, Quantified(False, used, inside)])


def product_sign(factors: Iterable[Expr], signs: Signs) -> Formula:
    factors = tuple(factors)
    if not factors or not signs or signs == ANY_SIGN:
        return truth(1 in signs)
    if len(factors) > 1 and signs in (NULL, NON_ZERO):
        return _junction(signs == NON_ZERO, (Sign((factor,), signs) for factor in factors))
    return Sign(factors, signs)


@remembered()
def has_sign(value: Expr, signs: Signs) -> Formula:
    """Say that the value has one of the signs. Where its denominator vanishes this means nothing."""
    if (sign := numerical_sign(value)) is not None:
        return truth(sign in signs)
    number, factors = value.factors
    signs = times(signs, POSITIVE if number > 0 else NEGATIVE)
    if any(of_same_sign(factor) is not factor for factor in factors):
        return has_sign(product(of_same_sign(factor) ** n for factor, n in factors.items()), signs)
    powers = {}
    for factor, exponent in factors.items():
        if sign := numerical_sign(factor):
            signs = times(signs, frozenset({sign ** abs(exponent)}))
        else:
            powers[factor] = exponent
    if signs in (NULL, NON_ZERO):
        return product_sign((factor for factor, n in powers.items() if n > 0), signs)
    odd = product_sign((factor for factor, n in powers.items() if n % 2), signs)
    vanishes = product_sign((factor for factor, n in powers.items() if n > 0 and n % 2 == 0), NULL)
    return odd | vanishes if 0 in signs else odd & ~vanishes


def leaves(formula: Formula) -> Iterator[Sign | Undecided]:
    match formula:
        case Junction(_, parts):
            for part in parts:
                yield from leaves(part)
        case Quantified(_, _, body):
            yield from leaves(body)
        case Sign() | Undecided():
            yield formula


def factors_of(formula: Formula) -> list[Expr]:
    found = (factor for leaf in leaves(formula) if isinstance(leaf, Sign) for factor in leaf.factors)
    return list(dict.fromkeys(found))


def symbols_of(formula: Formula) -> frozenset[Symbol]:
    """Return the symbols that no quantifier binds."""
    if isinstance(formula, Sign):
        return frozenset().union(*[factor.symbols for factor in formula.factors])
    if isinstance(formula, Junction):
        return frozenset().union(*map(symbols_of, formula.parts))
    if isinstance(formula, Quantified):
        return symbols_of(formula.body) - set(formula.symbols)
    return frozenset()


def rewritten(
    formula: Formula,
    sign: Callable[[Sign], Formula] = lambda leaf: leaf,
    undecided: Formula | None = None,
) -> Formula:
    """Rewrite each sign condition, and replace each undecided part if a replacement is given."""
    if isinstance(formula, Sign):
        return sign(formula)
    if isinstance(formula, Junction):
        return _junction(formula.every, (rewritten(part, sign, undecided) for part in formula.parts))
    if isinstance(formula, Quantified):
        body = rewritten(formula.body, sign, undecided)
        return body if symbols_of(body).isdisjoint(formula.symbols) else replace(formula, body=body)
    return undecided or formula


def mapped(formula: Formula, change: Callable[[Expr], Expr]) -> Formula:
    """Put `change(p)` in place of each polynomial p of the formula."""

    def leaf_image(leaf: Sign) -> Formula:
        try:
            images = tuple(change(factor) for factor in leaf.factors)
        except ZeroDivisionError:  # Only inside a function, whose own guard is then false.
            return FALSE
        return leaf if images == leaf.factors else has_sign(product(images), leaf.signs)

    return rewritten(formula, leaf_image)


def substituted(formula: Formula, values: Mapping[Symbol, Expr]) -> Formula:
    """Put values in for symbols. Bound symbols are always fresh, so no value is captured."""
    return mapped(formula, lambda factor: factor.subs(values)) if values else formula


def interior(formula: Formula, symbols: Collection[Symbol]) -> Formula:
    """Return a formula that implies this one on a whole neighbourhood in the given symbols."""

    def opened(leaf: Sign) -> Formula:
        moving = [factor for factor in leaf.factors if not factor.symbols.isdisjoint(symbols)]
        return leaf & product_sign(moving, NON_ZERO)

    match formula:
        case Junction(every, parts):
            return _junction(every, (interior(part, symbols) for part in parts))
        case Quantified(every=True) if not symbols_of(formula).isdisjoint(symbols):
            return FALSE
        case Quantified(_, _, body):
            return replace(formula, body=interior(body, symbols))
    return rewritten(formula, opened)


def radical_in(polynomial: Expr) -> Radical | None:
    """Return an outermost square root of the polynomial, if it has one."""
    if polynomial.is_plain:
        return None
    return next((each for each in polynomial.generators if isinstance(each, Radical)), None)


#: Each root that is squared away multiplies the conditions by five, so many of them must meet a budget.
_WORK_OF_SQUARING = 500


def without_radicals(formula: Formula, only: Callable[[Expr], bool] = lambda factor: True) -> Formula:
    """Square the square roots away. The result is equivalent wherever the radicands are non-negative."""

    def squared(leaf: Sign) -> Formula:
        for factor in leaf.factors:
            if (radical := radical_in(factor)) and only(factor):
                spend(_WORK_OF_SQUARING)
                rest = [each for each in leaf.factors if each != factor]
                vanishes = _radical_sign(factor, radical, 0) if 0 in leaf.signs else FALSE
                cases = (
                    _radical_sign(factor, radical, sign) & others
                    for sign in (1, -1)
                    if (others := product_sign(rest, times(leaf.signs, frozenset({sign})))) != FALSE
                )
                return without_radicals(any_of([*cases, vanishes]), only)
        return leaf

    return rewritten(formula, squared)


def _radical_sign(polynomial: Expr, radical: Radical, sign: int) -> Formula:
    """Say that a + b sqrt(d) has this sign. It has that of the larger term, which a^2 - b^2 d picks out."""
    a, b = polynomial.coefficients(radical)
    excess = a**2 - b**2 * radical.radicand
    if sign == 0:
        return has_sign(excess, NULL) & has_sign(a * b, NON_POSITIVE)
    wanted = frozenset({sign})
    first, second = has_sign(a, wanted), has_sign(b, wanted)
    return first & (second | has_sign(excess, POSITIVE)) | second & has_sign(excess, NEGATIVE)
