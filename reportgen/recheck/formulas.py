"""Formulas as SymPy expressions, and the test of an identity. This is all the algebra of the checker."""

from collections import Counter
from collections.abc import Mapping
from functools import cache, reduce
from math import prod
from operator import or_
from typing import Any

import sympy
from sympy import QQ, Expr, Rational, Symbol

from reportgen.model.language.syntax import Call, Name, Negation, Node, Number, Power, Product, Quotient, Sum

#: These functions refer to the equations, or bind a name.
CALCULUS = ("rhs", "diff", "subs", "at", "det")
_MOST_ROUNDS = 6
_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")


class Reader:
    """A reader gives trees their values. A name that is not in `meanings` is a symbol.

    Derivatives are taken here, from the `equations`. With no equations, each use of the calculus is a symbol.
    """

    def __init__(self, meanings: Mapping[Node, Node], equations: Mapping[str, Node] | None) -> None:
        self.meanings, self.equations = meanings, equations
        self.value = cache(self._value)

    def _value(self, node: Node) -> Expr:
        if node in self.meanings:
            return self.value(self.meanings[node])
        match node:
            case Number(number):
                return Rational(number.numerator, number.denominator)
            case Name(name):
                return Symbol(name)
            case Negation(operand):
                return -self.value(operand)
            case Sum(terms):
                return sympy.Add(*map(self.value, terms))
            case Product(factors):
                return sympy.Mul(*map(self.value, factors))
            case Quotient(numerator, denominator):
                return self.value(numerator) / self.value(denominator)
            case Power(base, exponent):
                return self.value(base) ** self.value(exponent)
            case Call(function, arguments) if function in CALCULUS:
                return Symbol(repr(node)) if self.equations is None else self._derived(node, self.equations)
            case Call(function, (argument,)) if function in _ELEMENTARY:
                return getattr(sympy, function)(self.value(argument))
            case Call("abs", (argument,)):
                return sympy.sqrt(self.value(argument) ** 2)
            case Call("min" | "max" as function, arguments):
                sign = 1 if function == "max" else -1
                return reduce(
                    lambda a, b: (a + b + sign * sympy.sqrt((a - b) ** 2)) / 2, map(self.value, arguments)
                )
            case Call("root", (polynomial, Number(index))):
                roots = sympy.Poly(Reader({}, None).value(polynomial), Symbol("t")).sqf_part().real_roots()
                return roots[int(index) - 1]
            case Call("pi", ()):
                return sympy.pi
        raise ValueError("a formula has a part that means nothing here")

    def _derived(self, node: Node, equations: Mapping[str, Node]) -> Expr:
        match node:
            case Call("rhs", (Name(state),)):
                return self.value(equations[state])
            case Call("diff", (function, Name(name))):
                return self.value(function).diff(Symbol(name))
            case Call("subs", (function, Name(name), value)):
                return self.value(function).xreplace({Symbol(name): self.value(value)})
            case Call("at", (function, point)):
                place = zip(map(Symbol, equations), map(self.value, point.children), strict=True)
                return self.value(function).xreplace(dict(place))
            case Call("det", rows):
                return sympy.Matrix([list(map(self.value, row.children)) for row in rows]).det(
                    method="laplace"
                )
        raise ValueError("a formula has a part that means nothing here")


def is_zero(value: Expr) -> bool:
    """Say whether the value vanishes wherever it is defined. It must be defined somewhere."""
    if value.has(sympy.nan, sympy.zoo):
        raise ZeroDivisionError("a formula divides by zero")
    value = value.replace(_is_irrational, lambda each: each.func(*map(sympy.factor, each.args)))
    # SymPy removes the square of a root from a numerator, which must then be multiplied out again.
    for _ in range(_MOST_ROUNDS):
        is_rational, before, value = not value.find(_is_irrational), value, _numerator(value)
        if value == 0 or is_rational or value == before:
            break
    if value.is_Rational:
        return bool(value == 0)
    if value.is_number and value.is_algebraic:
        return bool(sympy.minimal_polynomial(value, Symbol("t")) == Symbol("t"))
    return bool(value.has(sympy.Function) and sympy.expand(value) == 0)


def _is_irrational(value: Expr) -> bool:
    return isinstance(value, sympy.Function) or (value.is_Pow and not value.exp.is_Integer)


@cache
def _unfolded(value: Expr) -> Expr:
    """Write log(a b^n) as log|a| + n log|b|, so that two spellings of a logarithm agree."""
    if not isinstance(value, sympy.log):
        return value
    number, rest = value.args[0].as_coeff_Mul()
    powers = {**sympy.factorrat(abs(number)), **rest.as_powers_dict()}
    size = sympy.Function("log_of_size")
    return sum(n if base == sympy.E else n * size(base) for base, n in powers.items() if base != 1)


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
    """Write u^(3/2) as the cube of sqrt(u), and exp(-2 u) as exp(u) to the power -2."""
    base, exponent = leaf.as_base_exp()
    number, rest = exponent.as_coeff_Mul(rational=True)
    return base ** (rest / number.q), number.p


def sign_of(constant: Expr) -> int | None:
    """Return the sign of a real number, or None if it is not real. SymPy vouches for the digits."""
    if constant.is_Rational or is_zero(constant):
        return int(sympy.sign(constant)) if constant.is_Rational else 0
    rounded = constant.evalf(20, maxn=2000, strict=True)
    return int(sympy.sign(rounded)) if rounded.is_real else None
