"""From syntax trees to exact values, with the condition under which each is defined."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from functools import reduce
from itertools import count, pairwise
from typing import Self

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, constant, product, total
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
    conjuncts,
    exists,
    has_sign,
    substituted,
    symbols_of,
    truth,
)
from reportgen.algebra.irrational import Pi, absolute, candidate_roots, elementary, power, sqrt
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, RELATIONS
from reportgen.algebra.three_valued import doubt_in, surely
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.language import syntax
from reportgen.model.language.syntax import Call, Name, Node

CONSTANTS = {"e": elementary("exp", ONE), "pi": Pi().expr}


@dataclass(frozen=True)
class Value:
    """The expression is the value of a written formula wherever `defined` holds."""

    expr: Expr
    defined: Formula = TRUE

    def subs(self, values: Mapping[Symbol, Expr]) -> Value:
        try:
            return Value(self.expr.subs(values), substituted(self.defined, values))
        except ZeroDivisionError:
            if not doubt_in(self.defined):
                return UNDEFINED
            defined = substituted(self.defined, values)
            return Value(Symbol("#unknown").expr, defined & ~surely(defined))

    def equals(self, other: Expr) -> Formula:
        """Say where the value is defined and equal to the other."""
        return self.defined & has_sign(self.expr - other, NULL)


UNDEFINED = Value(ZERO, FALSE)


def name_of(node: Node) -> str:
    assert isinstance(node, Name)
    return node.name


def integer(node: Node) -> int:
    """Return the value of an integer literal."""
    return int(Scope().value(node).expr.rational or 0)


class Scope:
    """A scope gives each name a value, or a tree to evaluate on demand. Any other name is a symbol."""

    def __init__(self, names: Mapping[str, Value | Node] | None = None) -> None:
        self._names = dict(names or {})
        self._values: dict[Node, Value] = {}
        self._home = self
        self._serials = count()

    def binding(self, names: Mapping[str, Value]) -> Self:
        """Open an inner scope. Abbreviations keep the meaning that they have outside it."""
        inner = copy(self)
        inner._names, inner._values = {**self._names, **names}, {}
        return inner

    def fresh(self, name: str) -> Symbol:
        """Make a symbol that occurs nowhere else."""
        return Symbol(f"{name}#{next(self._serials)}")

    def bind(self, name: str) -> tuple[Self, Symbol]:
        symbol = self.fresh(name)
        return self.binding({name: Value(symbol.expr)}), symbol

    def value(self, node: Node) -> Value:
        if node not in self._values:
            try:
                self._values[node] = self._evaluate(node)
            except ZeroDivisionError:
                self._values[node] = UNDEFINED
        return self._values[node]

    def _evaluate(self, node: Node) -> Value:
        match node:
            case syntax.Number(number):
                return Value(constant(number))
            case Name(name):
                meaning = self._names.get(name, Value(Symbol(name).expr))
                return meaning if isinstance(meaning, Value) else self._home.value(meaning)
            case syntax.Negation(operand):
                (inner,), defined = self._operands(operand)
                return Value(-inner, defined)
            case syntax.Sum(terms):
                parts, defined = self._operands(*terms)
                return Value(total(parts), defined)
            case syntax.Product(factors):
                parts, defined = self._operands(*factors)
                return Value(product(parts), defined)
            case syntax.Quotient(numerator, denominator):
                (top, bottom), defined = self._operands(numerator, denominator)
                return Value(top / bottom, defined & has_sign(bottom, NON_ZERO))
            case syntax.Power(base, exponent):
                (low, high), defined = self._operands(base, exponent)
                if low == CONSTANTS["e"] and isinstance(base, Name):  # exp(1)^2 must read back as a square.
                    return Value(elementary("exp", high), defined)
                return Value(power(low, high), defined & power_defined(low, high))
        if not isinstance(node, Call):
            raise OutOfReach("a point or a statement has no number for its value")
        return self.call(node.function, node.arguments)

    def _operands(self, *nodes: Node) -> tuple[list[Expr], Formula]:
        values = [self.value(node) for node in nodes]
        return [each.expr for each in values], all_of(each.defined for each in values)

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        if function == "series":
            return self._geometric_series(arguments[0], name_of(arguments[1]), arguments[2])
        if function == "root":
            inner, variable = self.bind("t")
            roots = candidate_roots(inner.value(arguments[0]).expr, variable) or []
            if inner.value(arguments[0]).expr.generators != (variable,):
                raise OutOfReach("root takes a polynomial in t with rational coefficients")
            index = integer(arguments[1])
            return Value(roots[index - 1]) if index <= len(roots) else UNDEFINED
        if function not in {*TRANSCENDENTAL, "diff", "subs", "sqrt", "abs", "min", "max"}:
            raise OutOfReach(f"{function} has no meaning here")
        (first, *rest), defined = self._operands(*arguments)
        if function in ("diff", "subs"):
            variable = self.variable(arguments[1])
            if function == "subs":
                result = self.value(arguments[0]).subs({variable: rest[1]})
                return Value(result.expr, result.defined & self.value(arguments[2]).defined)
            slope = first.diff(variable)
            return Value(slope, defined & has_sign(slope.denominator, NON_ZERO))
        if function == "sqrt":
            return Value(sqrt(first), defined & has_sign(first, NON_NEGATIVE))
        if function == "abs":
            return Value(absolute(first), defined)
        if function in ("min", "max"):
            sign = 1 if function == "max" else -1
            return Value(reduce(lambda a, b: (a + b + absolute(a - b) * sign) / 2, rest, first), defined)
        if function == "log":
            defined &= has_sign(first, POSITIVE)
        if function == "tan":
            defined &= has_sign(elementary("cos", first), NON_ZERO)
        return Value(elementary(function, first), defined)

    def variable(self, node: Node) -> Symbol:
        value = self.value(node).expr
        symbol = next(iter(value.symbols), None)
        if symbol is None or value != symbol.expr:
            raise OutOfReach(f"{name_of(node)} is not a free variable here")
        return symbol

    def _geometric_series(self, term: Node, index: str, first: Node) -> Value:
        """Sum the series as its first term over 1 - ratio, which is defined where |ratio| < 1."""
        ratio = self._ratio(term, index)
        start = self.binding({index: self.value(first)}).value(term)
        converges = has_sign(1 - ratio.expr**2, POSITIVE)
        return Value(start.expr / (1 - ratio.expr), start.defined & ratio.defined & converges)

    def _ratio(self, term: Node, index: str) -> Value:
        if index not in syntax.names_in(term):
            return Value(ONE)
        match term:
            case syntax.Negation(operand):
                return self._ratio(operand, index)
            case syntax.Product(factors):
                ratios = [self._ratio(factor, index) for factor in factors]
                return Value(product(r.expr for r in ratios), all_of(r.defined for r in ratios))
            case syntax.Quotient(numerator, denominator):
                inverse = syntax.Power(denominator, syntax.number(-1))
                return self._ratio(syntax.Product((numerator, inverse)), index)
            case syntax.Power(base, exponent) if index not in syntax.names_in(exponent):
                inner = self.binding({"#": self._ratio(base, index)})
                return inner.value(syntax.Power(Name("#"), exponent))
            case syntax.Power(base, exponent) if index not in syntax.names_in(base):
                inner, symbol = self.bind(index)
                step = inner.value(exponent).expr.diff(symbol).rational
                if step is not None and step.denominator == 1:
                    return self.value(syntax.Power(base, syntax.number(step)))
        raise OutOfReach("only geometric series are summed")

    def statement(self, node: Node, holds: bool = True) -> Formula:
        """Say where the statement is true, or false, among the points at which it is `defined`."""
        match node:
            case syntax.Truth(value):
                return truth(value == holds)
            case syntax.Not(operand):
                return self.statement(operand, not holds)
            case syntax.And(operands) | syntax.Or(operands):
                every = isinstance(node, syntax.And) == holds
                return (all_of if every else any_of)(self.statement(each, holds) for each in operands)
            case syntax.Comparison(operands, relations):
                links = zip(pairwise(operands), relations, strict=True)
                parts = (self.comparison(left, relation, right, holds) for (left, right), relation in links)
                return (all_of if holds else any_of)(parts)
            case Call("exists", (variable, body)):
                inner, symbol = self.bind(name_of(variable))
                some = exists([symbol], inner.defined(body) & inner.statement(body))
                return some if holds else ~some
        assert isinstance(node, Call)
        return self.predicate(node.function, node.arguments[0], holds)

    def comparison(self, left: Node, relation: str, right: Node, holds: bool) -> Formula:
        formula = has_sign(self.value(left).expr - self.value(right).expr, RELATIONS[relation])
        return formula if holds else ~formula

    def predicate(self, name: str, point: Node, holds: bool) -> Formula:
        raise OutOfReach(f"{name} has no meaning here")

    def defined(self, node: Node) -> Formula:
        """Say where the expressions that a statement compares are defined."""
        match node:
            case syntax.Not(operand):
                return self.defined(operand)
            case syntax.And(operands) | syntax.Or(operands):
                return all_of(self.defined(each) for each in operands)
            case syntax.Comparison(operands, _):
                return all_of(self.value(each).defined for each in operands)
            case Call("exists", (variable, body)):
                inner, symbol = self.bind(name_of(variable))
                return all_of(p for p in conjuncts(inner.defined(body)) if symbol not in symbols_of(p))
        return TRUE

    def condition(self, node: Node) -> Formula:
        """Say where the statement is defined and true."""
        return self.defined(node) & self.statement(node)


def power_defined(base: Expr, exponent: Expr) -> Formula:
    """An exponent that is not known to be an integer is taken not to be one."""
    number = exponent.rational
    if number is not None and number.denominator == 1:
        return TRUE if number >= 0 else has_sign(base, NON_ZERO)
    return has_sign(base, POSITIVE) | has_sign(base, NON_NEGATIVE) & has_sign(exponent, POSITIVE)
