"""The rules of a proof. Signs are read off the shape of a formula; all else is an identity or a split."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cache, reduce
from itertools import pairwise
from typing import Any
from zlib import crc32

from sympy import Expr, Integer, Symbol

from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Not,
    Number,
    Or,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    calls,
    names_in,
    number,
)
from reportgen.recheck.formulas import CALCULUS, Flaw, Reader
from reportgen.recheck.identities import is_zero, sign_of

#: What is known of a sign is the set of those that are still possible.
Signs = frozenset[int]
_ANY, _ZERO, _POSITIVE = frozenset({-1, 0, 1}), frozenset({0}), frozenset({1})
_RELATIONS = {"==": _ZERO, ">": _POSITIVE, ">=": _ZERO | _POSITIVE}
_RELATIONS |= {"!=": _ANY - _ZERO, "<=": _ANY - _POSITIVE, "<": _ANY - _RELATIONS[">="]}
_LITERAL = Reader({}, None)


def _times(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def _plus(first: Signs, second: Signs) -> Signs:
    return _ANY if -1 in _times(first, second) else frozenset(a or b for a in first for b in second)


def _minus(signs: Signs) -> Signs:
    return frozenset(-each for each in signs)


def _gap(left: Node, right: Node) -> Node:
    return (
        left if right == number(0) else Negation(right) if left == number(0) else Sum((left, Negation(right)))
    )


def _clauses(statement: Node) -> list[Node]:
    if isinstance(statement, Comparison):
        pairs = zip(pairwise(statement.operands), statement.relations, strict=True)
        return [Comparison(sides, (relation,)) for sides, relation in pairs]
    if isinstance(statement, And | Or):
        return statement.children
    raise Flaw("a number stands where a statement should")


def require(holds: object, flaw: str) -> None:
    if not holds:
        raise Flaw(flaw)


class Situation:
    """This is what is known at one point of a proof: signs, statements and substitutions."""

    def __init__(self, equations: Mapping[str, Node], definitions: Mapping[str, Node]) -> None:
        self.definitions = definitions
        self.reader = Reader({Name(name): node for name, node in definitions.items()}, equations)
        try:
            for name in definitions:
                self.reader.free(Name(name))
        except RecursionError:
            raise Flaw("a definition is circular") from None
        self.substitutions: list[dict[Symbol, Expr]] = []
        #: The signs of the quantities that are known to be defined.
        self.quantities: dict[Node, Signs] = {}
        self.statements: dict[Node, bool] = {}
        self._signs: dict[Node, Signs | None] = {}

    def branch(self) -> Situation:
        other = copy(self)
        other.quantities, other.statements, other._signs = {**self.quantities}, {**self.statements}, {}
        return other

    def _value(self, node: Node) -> Expr:
        return reduce(lambda value, pair: value.xreplace(pair), self.substitutions, self.reader.value(node))

    def equal(self, left: Node, right: Node) -> bool:
        return is_zero(self._value(_gap(left, right)))

    def signs(self, node: Node) -> Signs | None:
        """Return the signs that are evident, or None unless the formula is evidently defined."""
        if node not in self._signs:
            found, reader = self._by_shape(node), self.reader.original
            if (found is None or len(found) > 1) and not reader.free(node) and self._may_be_real(node):
                found = found if (sign := sign_of(reader.value(node))) is None else frozenset({sign})
            # Another spelling lends its signs, but not its domain: x^2/x is not defined wherever x is.
            if found is not None or node in self.quantities:
                found = _ANY if found is None else found
                for other, known in self.quantities.items():
                    for factor in _matches(node, other) if _names(node) == _names(other) else ():
                        found &= known if factor > 0 else _minus(known)
            self._signs[node] = found
        return self._signs[node]

    def _may_be_real(self, node: Node) -> bool:
        """Test those of a formula's needs that are about numbers. For a constant, these are all."""
        needs = self.reader.original.needs(node)
        return all(
            sign_of(value) in _RELATIONS[relation] for value, relation in needs if not value.free_symbols
        )

    def _by_shape(self, node: Node) -> Signs | None:
        if isinstance(node, Number):
            return _POSITIVE if node.value else _ZERO
        if isinstance(node, Name):
            return self.signs(self.definitions[node.name]) if node.name in self.definitions else _ANY
        if calls(node, *CALCULUS, "root"):
            return None
        parts = [signs for each in node.children if (signs := self.signs(each)) is not None]
        match node if len(parts) == len(node.children) else None:
            case Negation():
                return _minus(parts[0])
            case Sum((u, Negation(Number(1)), Negation(Call("log", (same,))))) if u == same:
                return frozenset(map(abs, self.signs(_gap(u, number(1))) or _ANY))
            case Sum((Call("exp", (same,)), Negation(Number(1)), Negation(u))) if u == same:
                return frozenset(map(abs, parts[2]))
            case Sum():
                return reduce(_plus, parts)
            case Product():
                return reduce(_times, parts)
            case Quotient() if 0 not in parts[1]:
                return _times(*parts)
            case Power(_, exponent) if (n := _LITERAL.value(exponent)).is_Integer:
                return frozenset(s ** abs(int(n)) for s in parts[0]) if n > 0 or 0 not in parts[0] else None
            case Power() if -1 not in parts[0] and (0 not in parts[0] or parts[1] <= _POSITIVE):
                return parts[0]
            case Call("sqrt", (_,)) if -1 not in parts[0]:
                return parts[0]
            case Call("abs", (_,)):
                return frozenset(map(abs, parts[0]))
            case Call("exp" | "cosh", (_,)):
                return _POSITIVE
            case Call("log", (argument,)) if parts[0] <= _POSITIVE:
                return self.signs(_gap(argument, number(1)))
            case Call("sinh" | "tanh" | "atan", (_,)):
                return parts[0]
            case Call("sin" | "cos", (_,)) | Call("min" | "max", (_, *_)):
                return _ANY
        return None

    def _learn(self, node: Node, signs: Signs) -> None:
        """Record the signs of a quantity. If it is not zero, then neither is any of its factors."""
        if isinstance(node, Negation):
            return self._learn(node.operand, _minus(signs))
        self.quantities[node], self._signs = self.quantities.get(node, _ANY) & signs, {}
        if 0 not in signs:
            whole = isinstance(node, Power) and (n := _LITERAL.value(node.exponent)).is_Integer and n != 0
            for each in (
                node.children if isinstance(node, Product | Quotient) else node.children[: bool(whole)]
            ):
                self._learn(each, _ANY - _ZERO)

    def presume(self, statement: Node) -> None:
        """Take the two sides of a single comparison to be defined, unless they evidently are so nowhere."""
        if isinstance(statement, Comparison) and len(statement.relations) == 1:
            self._presume(_gap(*statement.operands))

    def _presume(self, node: Node) -> None:
        if self.signs(node) is not None:
            return
        if isinstance(node, Name):
            self._presume(self.definitions[node.name])
        for each in () if calls(node, *CALCULUS, "root") else node.children:
            self._presume(each)
        match node:
            case Quotient(_, denominator):
                self._learn(denominator, _ANY - _ZERO)
            case Call("sqrt" | "log" as function, (argument,)):
                self._learn(argument, _RELATIONS[">" if function == "log" else ">="])
        require(self._may_be_real(node), "a formula has no real value")
        if self.signs(node) is None:
            self._learn(node, _ANY)

    def assume(self, statement: Node, value: bool = True) -> None:
        self.statements[statement] = value
        match statement:
            case Not(operand):
                self.assume(operand, not value)
            case Comparison((left, right), (relation,)):
                if value:
                    self.presume(statement)
                if self.signs(_gap(left, right)) is not None:  # It may be false for want of a value.
                    self._learn(
                        _gap(left, right), _RELATIONS[relation] if value else _ANY - _RELATIONS[relation]
                    )
            case And() | Or() | Comparison() if value != isinstance(statement, Or):
                for each in _clauses(statement):
                    self.assume(each, value)

    def truth(self, statement: Node) -> bool | None:
        """Say whether the statement is evidently true or evidently false, or else return None."""
        return self.statements[statement] if statement in self.statements else self._evaluated(statement)

    def _evaluated(self, statement: Node) -> bool | None:
        match statement:
            case Truth(value):
                return value
            case Not(operand):
                return None if (inner := self.truth(operand)) is None else not inner
            case Comparison((left, right), (relation,)):
                signs, wanted = self.signs(_gap(left, right)), _RELATIONS[relation]
                return (
                    None if signs is None else True if signs <= wanted else None if signs & wanted else False
                )
        parts, decisive = list(map(self.truth, _clauses(statement))), isinstance(statement, Or)
        return decisive if decisive in parts else None if None in parts else not decisive

    @property
    def is_absurd(self) -> bool:
        return frozenset() in map(self.signs, self.quantities) or any(
            self._evaluated(each) is (not value) for each, value in self.statements.items()
        )

    def shows(self, statement: Node) -> bool:
        """Say whether the statement is evident, or is an identity, or the hypotheses are contradictory."""
        if self.truth(statement):
            return True
        match statement:
            case Comparison((left, right), ("==",)) if self.signs(_gap(left, right)) is not None:
                return self.equal(left, right) or self.is_absurd
        return self.is_absurd

    def follow(self, lines: Sequence[Mapping[str, Any]]) -> None:
        """Accept each line, or raise a `Flaw`."""
        for line in lines:
            if "rewriting" in line:
                quantity, rewriting = parse(line["quantity"]), parse(line["rewriting"])
                self._deduce(quantity, rewriting, parse(line.get("vanishing", "0")), line.get("relation"))
            elif "substitute" in line:
                self._substitute(parse(line["substitute"]), parse(line["value"]))
            else:
                self._split(parse(line["conclusion"]), line["cases"])

    def _is(self, node: Node, relation: str) -> bool:
        return (signs := self.signs(node)) is not None and signs <= _RELATIONS[relation]

    def _deduce(self, quantity: Node, rewriting: Node, vanishing: Node, relation: str | None) -> None:
        """Two quantities that differ by an evident zero have the same signs."""
        first, second = self.signs(quantity), self.signs(rewriting)
        if first is None or second is None:
            raise Flaw("a rewriting is not evidently defined")
        require(self._is(vanishing, "=="), "a term that is left out is not zero")
        require(self.equal(quantity, Sum((rewriting, vanishing))), "a rewriting is not an identity")
        require(not relation or second <= _RELATIONS[relation], "a rewriting does not show its sign")
        self._learn(quantity, first & second)
        self._learn(rewriting, first & second)

    def _substitute(self, old: Node, value: Node) -> None:
        """A symbol gives way to what it equals, and a root to what has its square and is not negative."""
        if isinstance(old, Name) and old.name not in self.definitions:
            require(self._is(_gap(old, value), "=="), "a substitution does not follow")
            self.substitutions = [*self.substitutions, {Symbol(old.name): self._value(value)}]
            return
        require(self._is(old, ">=") and self._is(value, ">="), "a root may be negative")
        require(self.equal(Power(old, number(2)), Power(value, number(2))), "a root has another square")
        self.reader = Reader(
            {**self.reader.meanings, old: value}, self.reader.equations, self.reader.original
        )

    def _split(self, conclusion: Node, cases: Sequence[Mapping[str, Any]]) -> None:
        rest = self.branch()
        for case in cases:
            inside, condition = self.branch(), parse(case["condition"])
            inside.assume(condition)
            inside.follow(case["lines"])
            require(inside.shows(conclusion), "a case does not reach the conclusion")
            rest.assume(condition, False)
        require(rest.is_absurd, "the cases leave something out")
        self.assume(conclusion)


@cache
def _names(node: Node) -> frozenset[str]:
    return frozenset(names_in(node))


@cache
def _matches(first: Node, second: Node) -> list[int]:
    """List 1 if two trees spell one formula, and -1 if they spell opposites."""
    one, other = _sample(first), _sample(second)
    possible = (s for s in (1, -1) if not (one.is_Rational and other.is_Rational) or one == s * other)
    return [s for s in possible if is_zero(_LITERAL.value(first) - s * _LITERAL.value(second))]


@cache
def _sample(node: Node) -> Expr:
    """Return the value at one arbitrary point. That tells most formulas apart, and never shows two equal."""
    value = _LITERAL.value(node)
    return value.xreplace({each: Integer(2 + crc32(each.name.encode()) % 89) for each in value.free_symbols})
