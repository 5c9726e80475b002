"""Taking a tree apart and putting one together, one level at a time."""

from reportgen.language.syntax import Node, Product


def children(node: Node) -> list[Node]:
    """The nodes directly below one, in reading order."""
    members = (value if isinstance(value, tuple) else (value,) for value in vars(node).values())
    return [each for member in members for each in member if isinstance(each, Node)]


def product_of(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]
