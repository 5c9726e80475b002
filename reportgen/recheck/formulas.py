"""Formulas as SymPy expressions, with what each needs in order to have a real value."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, reduce

import sympy
from sympy import Expr, Rational, Symbol

from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    calls,
)
from reportgen.recheck.identities import is_irrational

#: These functions refer to the equations, or bind a name.
CALCULUS = ("rhs", "diff", "subs", "at", "det")
_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")
_MOST_BITS = 10**6
#: A value, and the relation to zero that it must have.
Need = tuple[Expr, str]


class Flaw(Exception):
    """A step is not confirmed. The message says why."""


class Reader:
    """A reader gives trees their values. A name that is not in `meanings` is a symbol.

    Derivatives are taken here, from the `equations`. With no equations, each use of the calculus is a symbol.
    A proof may add meanings for roots, which hold at its own point only. So what is differentiated,
    or taken at another point, is read by the `original` reader, which has none of them.
    """

    def __init__(
        self,
        meanings: Mapping[Node, Node],
        equations: Mapping[str, Node] | None,
        original: Reader | None = None,
    ) -> None:
        self.meanings, self.equations, self.original = meanings, equations, original or self
        self.value, self.free, self.needs = cache(self._value), cache(self._free), cache(self._needs)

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
                return _raised(self.value(base), self.value(exponent))
            case Call(function, (argument,)) if function in _ELEMENTARY:
                return getattr(sympy, function)(self.value(argument))
            case Call("abs", (argument,)):
                return sympy.sqrt(self.value(argument) ** 2)
            case Call("min" | "max" as function, arguments):
                sign, values = 1 if function == "max" else -1, map(self.value, arguments)
                return reduce(lambda a, b: (a + b + sign * sympy.sqrt((a - b) ** 2)) / 2, values)
            case Call("root", (polynomial, Number(index))) if index.denominator == 1 and index > 0:
                exact = sympy.Poly(Reader({}, None).value(polynomial), Symbol("t"), domain=sympy.QQ)
                return exact.sqf_part().real_roots()[int(index) - 1]
            case Call("pi", ()):
                return sympy.pi
            case Call(function, _) if function in CALCULUS and self.equations is None:
                return Symbol(repr(node))
            case Call("rhs", (Name(state),)) if self.equations:
                return self.value(self.equations[state])
            case Call("diff", (function, variable)):
                return self.original.value(function).diff(self._variable(variable))
            case Call("subs" | "at", (function, *_)):
                return self.original.value(function).xreplace(self._place(node))
            case Call("det", rows) if all(
                isinstance(r, Point) and len(r.children) == len(rows) for r in rows
            ):
                return _determinant(tuple(tuple(map(self.value, row.children)) for row in rows))
        raise Flaw("a formula has a part that means nothing here")

    def _variable(self, node: Node) -> Symbol:
        if not isinstance(node, Name) or node in self.meanings:
            raise Flaw("only a symbol can vary, and a name with a definition is none")
        return Symbol(node.name)

    def _bound(self, node: Call) -> dict[Symbol, Node]:
        """Return the symbols that `subs` or `at` replaces, each with the formula that takes its place."""
        match node:
            case Call("subs", (_, variable, value)):
                return {self._variable(variable): value}
            case Call("at", (_, Point(coordinates))):
                states = (self._variable(Name(each)) for each in self.equations or ())
                return dict(zip(states, coordinates, strict=True))
        raise Flaw("a formula has a part that means nothing here")

    def _place(self, node: Call) -> dict[Symbol, Expr]:
        return {symbol: self.value(each) for symbol, each in self._bound(node).items()}

    def _parts(self, node: Node) -> list[Node]:
        """Return the formulas from which this one is directly made."""
        if node in self.meanings:
            return [self.meanings[node]]
        match node:
            case Call("rhs", (Name(state),)) if self.equations:
                return [self.equations[state]]
        return [] if calls(node, "root") else node.children[:1] if calls(node, "diff") else node.children

    def _free(self, node: Node) -> frozenset[Symbol]:
        """Return the symbols that are written in a formula and are not bound, even those that cancel."""
        if isinstance(node, Name) and node not in self.meanings:
            return frozenset({Symbol(node.name)})
        if calls(node, "subs", "at"):
            bound = self._bound(node)
            return self.free(node.arguments[0]).difference(bound).union(*map(self.free, bound.values()))
        return frozenset().union(*map(self.free, self._parts(node)))

    def _needs(self, node: Node) -> frozenset[Need]:
        """Return what makes each part real. The value does not tell, since SymPy makes -1 of sqrt(-1)^2."""
        parts, own = self._parts(node), list[Need]()
        match node:
            case Quotient(_, denominator):
                own = [(self.value(denominator), "!=")]
            case Power(base, exponent) if (n := self.value(exponent)).is_Integer:
                own = [(self.value(base), "!=")] if n <= 0 else []
            case Power(base, exponent):
                low, high = self.value(base), self.value(exponent)
                own = [(low, ">="), (low**high, ">="), (low**2 + high**2, "!=")]
            case Call("sqrt" | "log" as function, (argument,)):
                own = [(self.value(argument), ">" if function == "log" else ">=")]
            case Call("tan", (argument,)):
                own = [(sympy.cos(self.value(argument)), "!=")]
            case Call("diff", (function, variable)):  # A root has no derivative where it vanishes.
                roots = filter(is_irrational, self.value(function).atoms(sympy.Pow))
                own = [(each.base, "!=") for each in roots if each.base.has(self._variable(variable))]
            case Call("subs" | "at", (function, *_)):
                parts, place = [*self._bound(node).values()], self._place(node)
                own = [(value.xreplace(place), relation) for value, relation in self.needs(function)]
        return frozenset(own).union(*map(self.needs, parts))


@cache
def _determinant(rows: tuple[tuple[Expr, ...], ...]) -> Expr:
    """Expand along the first row. SymPy's own method multiplies out, which takes far longer."""
    if not rows:
        return sympy.S.One
    minors = (tuple(row[:j] + row[j + 1 :] for row in rows[1:]) for j in range(len(rows)))
    terms = enumerate(zip(rows[0], minors, strict=True))
    return sympy.Add(*((-1) ** j * entry * _determinant(minor) for j, (entry, minor) in terms if entry != 0))


def _raised(base: Expr, exponent: Expr) -> Expr:
    number = base.as_coeff_Mul(rational=True)[0]
    if exponent.is_Rational and abs(exponent) * max(abs(number.p), number.q).bit_length() > _MOST_BITS:
        raise Flaw("a power is too large to work out")
    return base**exponent
