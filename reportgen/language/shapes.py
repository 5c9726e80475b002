"""Taking a tree apart and putting one together, one level at a time."""

from reportgen.language.syntax import Node, Product


def children(node: Node) -> list[Node]:
    """The nodes directly below one, in reading order."""
    found: list[Node] = []
    for value in vars(node).values():
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Node):
            found += value
    return found


def product_of(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]
