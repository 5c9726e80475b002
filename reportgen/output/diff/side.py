"""A side is one of the two derivations. Its formulas are parsed only when they are needed."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from reportgen.algebra.evaluate import CONSTANTS, Scope, Value
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign
from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE
from reportgen.model.functions import ELEMENTARY
from reportgen.model.language import syntax
from reportgen.model.language.literal import integer_value
from reportgen.model.language.syntax import Call, Name, Node, calls
from reportgen.model.place import Place
from reportgen.model.tables.ranges import read_range
from reportgen.output.diff.schema import DerivationRecord, VerdictsRecord

_CONNECTIVES = syntax.And | syntax.Or | syntax.Not
#: How many arguments each function may have.
_ARGUMENTS: dict[str, Container[int]] = {
    **dict.fromkeys(ELEMENTARY, (1,)),
    **dict.fromkeys(("min", "max"), range(2, 1000)),
    **{"root": (2,), "diff": (2,), "subs": (3,)},
}


@dataclass(frozen=True)
class Side:
    """Messages call a side by its `file`. Its formulas are read with the `thresholds` written out.

    A method that reads a text is told `where` in the document it stands, so that an error can say so.
    """

    file: str
    document: DerivationRecord
    verdicts: VerdictsRecord | None
    thresholds: Mapping[str, str] = field(default_factory=dict)

    def using(self, thresholds: Mapping[str, str]) -> Side:
        return replace(self, thresholds=thresholds)

    @cached_property
    def _scope(self) -> Scope:
        names: dict[str, Value] = {name: Value(CONSTANTS[name]) for name in self.document.constants}
        if "pi" not in self.document.ranges:
            names["pi"] = Value(CONSTANTS["pi"])
        bare = Scope(names)
        trees = {name: self.tree(text, f"thresholds.{name}") for name, text in self.thresholds.items()}
        return Scope(names | {name: bare.value(tree) for name, tree in trees.items()})

    def tree(self, text: str, where: str, statement: bool = False) -> Node:
        place = Place(self.file) / where
        return _well_formed(place.parse(text), place, statement)

    def value(self, text: str, where: str) -> Value:
        return self._scope.value(self.tree(text, where))

    def condition(self, text: str, where: str) -> Formula:
        return self._scope.statement(self.tree(text, where, statement=True))

    def within_range(self, name: str) -> Formula:
        if name not in self.document.ranges:
            return TRUE
        place = Place(self.file) / "ranges" / name
        interval = read_range(self.document.ranges[name], place)
        ends = (interval.low, interval.low_closed, 1), (interval.high, interval.high_closed, -1)
        return all_of(
            has_sign(
                (Symbol(name).expr - self._scope.value(_well_formed(end, place)).expr) * side,
                NON_NEGATIVE if closed else POSITIVE,
            )
            for end, closed, side in ends
            if end is not None
        )

    @cached_property
    def assumed(self) -> Formula:
        trees = (self.tree(text, "assume", statement=True) for text in self.document.assume)
        return all_of(map(self._scope.condition, trees))

    @cached_property
    def admissible(self) -> Formula:
        return all_of(map(self.within_range, self.document.parameters)) & self.assumed


def _well_formed(tree: Node, place: Place, statement: bool = False) -> Node:
    if not (is_statement if statement else _is_expression)(tree):
        wanted = "a condition" if statement else "an expression"
        raise place.error(f"this is not {wanted} that a build writes")
    return tree


def is_statement(node: Node) -> bool:
    if isinstance(node, syntax.Comparison):
        return all(map(_is_expression, node.operands))
    if calls(node, "exists") and len(node.arguments) == 2:
        return isinstance(node.arguments[0], Name) and is_statement(node.arguments[1])
    return isinstance(node, _CONNECTIVES | syntax.Truth) and all(map(is_statement, node.children))


def _is_expression(node: Node) -> bool:
    if isinstance(node, Call) and len(node.arguments) not in _ARGUMENTS.get(node.function, ()):
        return False
    match node:
        case Call("diff" | "subs", (_, variable, *_)) if not isinstance(variable, Name):
            return False
        case Call("root", (_, rank)) if (integer_value(rank) or 0) < 1:
            return False
    excluded = _CONNECTIVES | syntax.Truth | syntax.Comparison | syntax.Point
    return not isinstance(node, excluded) and all(map(_is_expression, node.children))
