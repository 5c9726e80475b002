"""Small trees that the templates assemble from parts of the derivation. None of them computes anything."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import RELATION_OF
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer, length
from reportgen.dynamics.derivation import SignFact
from reportgen.language.syntax import Call, Comparison, Name, Negation, Node, Number, Point, number
from reportgen.model.model import Interval, System
from reportgen.report.layout import Row
from reportgen.report.symbols import Box

_TRACE_AND_SO_ON = ("det", "tr", "disc")


def as_node(each: object) -> Node:
    """A tree, a name or symbol, or the coordinates of a point."""
    if isinstance(each, Node):
        return each
    return Point(tuple(map(as_node, each))) if isinstance(each, tuple | list) else Name(str(each))


def equation(*members: object) -> Node:
    return Comparison(tuple(map(as_node, members)), ("==",) * (len(members) - 1))


def equations(pairs: Mapping[str, object] | Iterable[tuple[object, object]]) -> list[Node]:
    return [equation(*pair) for pair in (pairs.items() if isinstance(pairs, Mapping) else pairs)]


def call(function: str, *arguments: object) -> Node:
    return Call(
        function, tuple(number(each) if isinstance(each, int) else as_node(each) for each in arguments)
    )


def remainder(order: int) -> Box:
    return Box(f" + O_{{{order + 1}}}", 27)


def flow(variables: Iterable[object], velocities: Iterable[Node], order: int | None = None) -> list[Row]:
    """The rows x' = ..., each with its remainder if they are series to some order."""
    pairs = zip(variables, velocities, strict=True)
    return [series(call("rhs", name), node, order) for name, node in pairs]


def series(head: object, node: Node, order: int | None) -> Row:
    if order is None:
        return Row([as_node(head), node])
    if node == number(0):
        return Row([as_node(head), Name(f"O_{order + 1}")])
    return Row([as_node(head), node], tail=remainder(order))


def quantity(name: str, point: object, taken: Iterable[str] = ()) -> Node:
    """det J(P) and the like, or a coefficient's name, with a tilde if the model uses such names itself."""
    if name in _TRACE_AND_SO_ON:
        return call(name, point)
    stem = name.split("_")[0]
    clash = any(each.startswith(f"{stem}_") and each[len(stem) + 1 :] in "0123456789" for each in taken)
    return Name(f"{name}_tilde" if clash else name)


def fact_statement(fact: SignFact, head: Node) -> Node:
    relation = RELATION_OF[fact.signs]
    if fact.value is None or fact.value == number(0):
        return Comparison((head, number(0)), (relation,))
    return Comparison((head, fact.value, number(0)), ("==", relation))


def range_statements(system: System, names: Sequence[str]) -> list[tuple[list[str], Interval]]:
    """The names, grouped by their ranges."""
    groups: dict[Interval, list[str]] = {}
    for name in names:
        groups.setdefault(system.ranges[name], []).append(name)
    return [(group, interval) for interval, group in groups.items()]


def rounded(value: Expr) -> Node:
    """The exact value if it is short, and otherwise four significant digits."""
    exact = Writer().write(value)
    if value.rational is not None and max(abs(value.rational.numerator), value.rational.denominator) < 1000:
        return exact
    if value.rational is None and length(exact) <= 2:
        return exact
    digits = f"{abs(approximate(value)):#.4g}".rstrip(".")
    node = Number(Fraction(digits), digits)
    return Negation(node) if approximate(value) < 0 else node
