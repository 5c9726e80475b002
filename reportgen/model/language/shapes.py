"""Taking a tree apart and putting one together, one level at a time."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from reportgen.model.language.syntax import Negation, Node, Product, Quotient, Sum, number


def children(node: Node) -> list[Node]:
    """The nodes directly below one, in reading order."""
    found: list[Node] = []
    for value in vars(node).values():
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Node):
            found += value
    return found


def with_children(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with each of those directly below it changed."""
    changes: dict[str, object] = {}
    for key, value in vars(node).items():
        if isinstance(value, Node):
            changes[key] = change(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Node):
            changes[key] = tuple(map(change, value))
    return replace(node, **changes) if changes else node


def product_of(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def term_of(first: Node, rest: Sequence[Any], multiply: Callable[[list[Node]], Node] = product_of) -> Node:
    """`rest` alternates * or / with an operand. They group from the left: a/b*c is (a/b)*c."""
    factors = [first]
    for operator, operand in zip(rest[::2], rest[1::2], strict=True):
        if operator == "*":
            factors.append(operand)
        else:
            factors = [Quotient(multiply(factors), operand)]
    return multiply(factors)


def negated(node: Node) -> Node:
    return node.operand if isinstance(node, Negation) else Negation(node)


def sum_of(terms: Iterable[Node], positive_first: bool = False) -> Node:
    """The terms of a sum among them become terms of the whole."""
    flat = [each for term in terms for each in (term.terms if isinstance(term, Sum) else [term])]
    if positive_first and flat:
        flat.insert(0, flat.pop(next((i for i, t in enumerate(flat) if not isinstance(t, Negation)), 0)))
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else number(0)
