"""The test of an identity, and the sign of a number. This is all the algebra of the checker."""

from collections import Counter
from contextlib import suppress
from functools import cache, reduce
from math import prod
from operator import or_
from typing import Any

import sympy
from sympy import QQ, Expr, Pow, Symbol
from sympy.core.evalf import PrecisionExhausted

_MOST_ROUNDS = 6
#: SymPy may take minutes to factor a radicand of more terms.
_MOST_FACTORED = 12


def is_zero(value: Expr) -> bool:
    """Say whether the value vanishes wherever it is defined. It must be defined somewhere."""
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise ZeroDivisionError("a formula divides by zero")
    value = value.replace(is_irrational, _respelled)
    # Since (a + |a|) (a - |a|) = 0, a numerator may vanish only because such a denominator does not.
    if poles := [each.base for each in value.atoms(Pow) if each.exp.is_negative and _has_modulus(each.base)]:
        value = _numerator(value) * sympy.Mul(*poles)
    # SymPy removes the square of a root from a numerator, which must then be multiplied out again.
    for _ in range(_MOST_ROUNDS):
        is_rational, before, value = not value.find(is_irrational), value, _numerator(value)
        if value == 0 or is_rational or value == before:
            break
    if value.is_Rational:
        return bool(value == 0)
    # SymPy 1.13 does not know that the root of a polynomial is algebraic.
    stand_ins = {each: sympy.Dummy(algebraic=True, nonzero=True) for each in value.atoms(sympy.CRootOf)}
    if value.is_number and value.xreplace(stand_ins).is_algebraic:
        return bool(sympy.minimal_polynomial(value, Symbol("t")) == Symbol("t"))
    return bool(value.has(sympy.Function) and sympy.expand(value) == 0)


def _has_modulus(value: Expr) -> bool:
    return any(each.exp == sympy.S.Half and each.base.is_Pow for each in value.atoms(Pow))


def is_irrational(value: Expr) -> bool:
    """Say whether the outermost operation is a function, or a power that is not whole."""
    return isinstance(value, sympy.Function) or (value.is_Pow and not value.exp.is_Integer)


def _is_nested(value: Expr) -> bool:
    return bool(value.is_Pow and value.base.is_Pow and not value.base.exp.is_Integer)


@cache
def _respelled(value: Expr) -> Expr:
    """Factor the arguments, and write sqrt(c f^2 g) as sqrt(c) |f| sqrt(g), so that two spellings agree."""
    if isinstance(value, sympy.tanh) and value.has(sympy.log):
        return value.rewrite(sympy.exp)
    # A power that is not whole needs a positive base, or else zero under a positive exponent.
    if value.is_Pow and value.base == 0:
        return sympy.S.Zero
    if _is_nested(value):
        return value.base.base ** sympy.factor(value.base.exp * value.exp)
    if not (value.is_Pow and value.exp.is_Rational and value.exp.q == 2):
        factored = value.func(*map(sympy.factor, value.args))
        # Factoring may be what shows a base to be a power.
        return _respelled(factored) if _is_nested(factored) else factored
    top, bottom = value.base.as_numer_denom()
    scale, top = (sympy.expand(top) if top.find(is_irrational) else _numerator(top)).as_content_primitive()
    top = sympy.factor(top) if len(sympy.Add.make_args(top)) <= _MOST_FACTORED else top
    below = [1 / each for each in sympy.Mul.make_args(sympy.factor(bottom))]
    outside = inside = sympy.S.One
    for part in (scale, *sympy.Mul.make_args(top), *below):
        if part.is_Rational:
            outside, inside = outside * sympy.sqrt(abs(part)), inside * sympy.sign(part)
            continue
        f, n = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
        sign = _sign_in_digits(f, 100) if f.is_number and n != 1 else None
        outside *= (sign * f if sign else sympy.sqrt(f**2)) ** (n // 2)
        inside *= f ** (n % 2)
    return (outside * sympy.sqrt(sympy.expand(inside))) ** value.exp.p


@cache
def _unfolded(value: Expr) -> Expr:
    """Write u^(3/2) as u sqrt(u), and log(a b^n) as log|a| + n log|b|, so that two spellings agree."""
    if value.is_Pow and value.exp.is_Rational and value.exp.p > value.exp.q > 1:
        return sympy.Mul(value.base ** (value.exp // 1), value.base ** (value.exp % 1), evaluate=False)
    if not isinstance(value, sympy.log):
        return value
    number, rest = value.args[0].as_coeff_Mul()
    powers = [*sympy.factorrat(abs(number), limit=10**6).items(), *rest.as_powers_dict().items()]
    size = sympy.Function("log_of_size")
    return sympy.Add(*(n if base == sympy.E else n * size(base) for base, n in powers if base != 1))


def _numerator(value: Expr) -> Expr:
    """Multiply the value out over a common denominator, with a variable for each root and each function."""
    leaves: dict[Expr, Any] = {}

    @cache
    def parts(part: Expr) -> tuple[Expr, ...]:
        """Return the operands of a sum, a product or a whole power. Anything else is a leaf."""
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return tuple(map(_unfolded, part.args))
        if not part.is_Rational:
            leaves.setdefault(_root_of(part)[0])
        return ()

    pending, seen = [value := _unfolded(value)], set()
    while pending:
        if (part := pending.pop()) not in seen:
            seen.add(part)
            pending += parts(part)
    ring, *variables = sympy.ring([Symbol(f"g{index}") for index in range(len(leaves) + 1)], QQ)
    leaves = dict(zip(leaves, variables, strict=False))

    def expanded(powers: Counter[Any]) -> Any:
        return prod((factor**n for factor, n in powers.items()), start=ring.one)

    @cache
    def fraction(part: Expr) -> tuple[Any, Counter[Any]]:
        """Return the numerator, and the factors of the denominator. Nothing is cancelled, which is slow."""
        if part.is_Rational:
            return ring(part), Counter()
        if part.is_Add:
            terms = list(map(fraction, parts(part)))
            common = reduce(or_, (bottom for _, bottom in terms))
            return sum(top * expanded(common - bottom) for top, bottom in terms), common
        if part.is_Mul:
            tops, bottoms = zip(*map(fraction, parts(part)), strict=True)
            return prod(tops), sum(bottoms, Counter())
        leaf, n = parts(part) or _root_of(part)
        top, bottom = fraction(leaf) if parts(part) else (leaves[leaf], Counter())
        if n < 0:
            if not top:
                raise ZeroDivisionError("a formula divides by zero")
            top, bottom = expanded(bottom).quo_ground(top.LC), Counter({top.monic(): 1})
        return top ** abs(int(n)), Counter({factor: k * abs(int(n)) for factor, k in bottom.items()})

    return fraction(value)[0].as_expr(*leaves, 1)


def _root_of(leaf: Expr) -> tuple[Expr, int]:
    """Write u^(2/3) as the square of a cube root, and exp(-2 u) as exp(u) to the power -2."""
    base, exponent = leaf.as_base_exp()
    number, rest = exponent.as_coeff_Mul(rational=True)
    return base ** (rest / number.q), number.p


@cache
def sign_of(constant: Expr) -> int | None:
    """Return the sign of a real number, or None if it is infinite or too near zero to tell."""
    if constant.has(sympy.nan, sympy.zoo):
        return None
    if sign := _sign_in_digits(constant, 100):
        return sign
    # No number of digits shows that a sum is zero, and such a sum spoils the digits of all that holds it.
    constant = constant.replace(
        lambda part: part.is_Add and not _sign_in_digits(part, 100) and is_zero(part), lambda _: sympy.S.Zero
    )
    return 0 if constant == 0 else _sign_in_digits(constant, 2000)


def _sign_in_digits(constant: Expr, most_digits: int) -> int | None:
    """SymPy vouches for the digits of most functions. For the others, two precisions must agree."""
    if constant.is_Rational:
        return int(sympy.sign(constant))
    with suppress(PrecisionExhausted):
        rough, fine = (constant.evalf(digits, maxn=most_digits, strict=True) for digits in (15, 40))
        if rough.is_Float and fine.is_Float and abs(rough - fine) < abs(fine) / 10**10:
            return int(sympy.sign(fine))
    return None
