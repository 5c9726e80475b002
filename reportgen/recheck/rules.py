"""The rules of a proof. Signs are read off the shape of a formula; all else is an identity or a split."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import reduce
from itertools import pairwise
from typing import Any

from sympy import Expr, Symbol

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
    names_in,
    number,
)
from reportgen.recheck.formulas import CALCULUS, Reader, is_zero, sign_of

#: What is known of a sign is the set of those that are still possible.
Signs = frozenset[int]
_ANY, _ZERO, _POSITIVE = frozenset({-1, 0, 1}), frozenset({0}), frozenset({1})
_RELATIONS = {"==": _ZERO, ">": _POSITIVE, ">=": _ZERO | _POSITIVE}
_RELATIONS |= {"!=": _ANY - _ZERO, "<=": _ANY - _POSITIVE, "<": _ANY - _RELATIONS[">="]}
_LITERAL = Reader({}, None)


class Flaw(Exception):
    """A line of a proof does not follow. The message says why."""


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


def _require(holds: object, flaw: str) -> None:
    if not holds:
        raise Flaw(flaw)


class Knowledge:
    """This is what is known at one point of a proof: signs, statements and substitutions."""

    def __init__(self, equations: Mapping[str, Node], definitions: Mapping[str, Node]) -> None:
        self.definitions = definitions
        self.reader = Reader({Name(name): node for name, node in definitions.items()}, equations)
        self.substitutions: list[dict[Symbol, Expr]] = []
        #: The signs of the quantities that are known to be defined.
        self.quantities: dict[Node, Signs] = {}
        self.statements: dict[Node, bool] = {}
        self._signs: dict[Node, Signs | None] = {}

    def branch(self) -> Knowledge:
        other = copy(self)
        other.quantities, other.statements, other._signs = {**self.quantities}, {**self.statements}, {}
        return other

    def _value(self, node: Node) -> Expr:
        return reduce(lambda value, pair: value.xreplace(pair), self.substitutions, self.reader.value(node))

    def equal(self, left: Node, right: Node) -> bool:
        return is_zero(self._value(_gap(left, right)))

    def _parts(self, node: Node) -> Iterator[Node]:
        """Yield the parts of a formula and of the definitions in it, innermost first."""
        if isinstance(node, Name) and node.name in self.definitions:
            yield from self._parts(self.definitions[node.name])
        elif not (isinstance(node, Call) and node.function in (*CALCULUS, "root")):
            for each in node.children:
                yield from self._parts(each)
        yield node

    def signs(self, node: Node) -> Signs | None:
        """Return the signs that are evident, or None unless the formula is evidently defined."""
        if node not in self._signs:
            found = self._by_shape(node)
            if (found is None or len(found) > 1) and self._is_constant(node):
                sign = sign_of(self.reader.value(node))
                found = None if sign is None else frozenset({sign})
            for other, known in self.quantities.items():
                if factor := _matches(node, other):
                    found = (_ANY if found is None else found) & (known if factor > 0 else _minus(known))
            self._signs[node] = found
        return self._signs[node]

    def _is_constant(self, node: Node) -> bool:
        free = (
            each for each in self._parts(node) if isinstance(each, Name) and each.name not in self.definitions
        )
        return not any(free) and self.reader.value(node).is_number

    def _by_shape(self, node: Node) -> Signs | None:
        if isinstance(node, Number):
            return _POSITIVE if node.value else _ZERO
        if isinstance(node, Name):
            return self.signs(self.definitions[node.name]) if node.name in self.definitions else _ANY
        if isinstance(node, Call) and node.function in (*CALCULUS, "root"):
            return None
        parts = [signs for each in node.children if (signs := self.signs(each)) is not None]
        match node if len(parts) == len(node.children) else None:
            case Negation():
                return _minus(parts[0])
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
            case Call("sqrt", _) if -1 not in parts[0]:
                return parts[0]
            case Call("abs", _):
                return frozenset(map(abs, parts[0]))
            case Call("exp" | "cosh", _):
                return _POSITIVE
            case Call("log", (argument,)) if parts[0] <= _POSITIVE:
                return self.signs(_gap(argument, number(1)))
            case Call("sinh" | "tanh" | "atan", _):
                return parts[0]
            case Call("sin" | "cos" | "min" | "max", _):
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
        """Take the two sides of a single comparison to be defined, and with them all their parts."""
        single = isinstance(statement, Comparison) and len(statement.relations) == 1
        for part in self._parts(_gap(*statement.children)) if single else ():
            match part:
                case Quotient(_, denominator) if 0 in (self.signs(denominator) or _ZERO):
                    self._learn(denominator, _ANY - _ZERO)
                case Call("sqrt" | "log" as function, (argument,)):
                    self._learn(argument, _RELATIONS[">" if function == "log" else ">="])
            if self.signs(part) is None:
                _require(not self._is_constant(part), "a number in it is not real")
                self._learn(part, _ANY)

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

    def _deduce(self, quantity: Node, rewriting: Node, vanishing: Node, relation: str | None) -> None:
        """Two quantities that differ by an evident zero have the same signs."""
        first, second = self.signs(quantity), self.signs(rewriting)
        if first is None or second is None:
            raise Flaw("a rewriting is not evidently defined")
        _require(
            (signs := self.signs(vanishing)) is not None and signs <= _ZERO,
            "a term that is left out is not zero",
        )
        _require(self.equal(quantity, Sum((rewriting, vanishing))), "a rewriting is not an identity")
        _require(not relation or second <= _RELATIONS[relation], "a rewriting does not show its sign")
        self._learn(quantity, first & second)
        self._learn(rewriting, first & second)

    def _substitute(self, old: Node, value: Node) -> None:
        """A symbol gives way to what it equals, and a root to what has its square and is not negative."""
        if isinstance(old, Name) and old.name not in self.definitions:
            _require((self.signs(_gap(old, value)) or _ANY) <= _ZERO, "a substitution does not follow")
            self.substitutions = [*self.substitutions, {Symbol(old.name): self._value(value)}]
            return
        _require(all(-1 not in (self.signs(each) or _ANY) for each in (old, value)), "a root may be negative")
        _require(self.equal(Power(old, number(2)), Power(value, number(2))), "a root has another square")
        self.reader = Reader({**self.reader.meanings, old: value}, self.reader.equations)

    def _split(self, conclusion: Node, cases: Sequence[Mapping[str, Any]]) -> None:
        rest = self.branch()
        for case in cases:
            inside, condition = self.branch(), parse(case["condition"])
            inside.assume(condition)
            inside.follow(case["lines"])
            _require(inside.shows(conclusion), "a case does not reach the conclusion")
            rest.assume(condition, False)
        _require(rest.is_absurd, "the cases leave something out")
        self.assume(conclusion)


_MATCHES: dict[tuple[Node, Node], int] = {}


def _matches(first: Node, second: Node) -> int:
    """Return 1 if two trees spell one formula, -1 if they spell opposites, and otherwise 0."""
    if (first, second) not in _MATCHES:
        alike = not isinstance(first, Number) and {*names_in(first)} == {*names_in(second)}
        signs = (s for s in (1, -1) if alike and is_zero(_LITERAL.value(first) - s * _LITERAL.value(second)))
        _MATCHES[first, second] = next(signs, 0)
    return _MATCHES[first, second]
