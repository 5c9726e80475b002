"""A syntax tree holds a formula as it is written, with nothing cancelled or reordered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Self, TypeGuard

_ALPHABET = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega"
)
#: The names that are Greek letters, in alphabetical order.
GREEK = tuple(_ALPHABET.split())
CAPITAL_GREEK = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
GREEK_LETTERS = (*GREEK, *CAPITAL_GREEK)


@dataclass(frozen=True)
class Node:
    """A node is an expression, a point or a statement. It is a value: equal trees hash alike.

    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.model.language.plain import plain
    >>> growth = parse("r*x - d")
    >>> growth.children[1]
    Negation(operand=Name(name='d'))
    >>> names_in(growth)
    ['r', 'x', 'd']
    >>> plain(inline(growth, {"x": parse("K - y")}))
    'r*(K - y) - d'
    """

    def __init_subclass__(cls) -> None:
        cls.__hash__ = Node._remembered_hash  # type: ignore[assignment,method-assign]

    def _remembered_hash(self) -> int:
        """A tree is looked up far more often than it is made, and hashing it anew would visit every node."""
        if (found := vars(self).get("_hash")) is None:
            found = vars(self)["_hash"] = hash(
                tuple(getattr(self, f.name) for f in fields(self) if f.compare)
            )
        return int(found)

    def __getstate__(self) -> dict[str, object]:
        """Another process hashes texts differently."""
        return {key: value for key, value in vars(self).items() if key != "_hash"}

    @property
    def children(self) -> list[Node]:
        """These are the nodes directly below this one, in reading order."""
        found: list[Node] = []
        for value in vars(self).values():
            if isinstance(value, Node):
                found.append(value)
            elif isinstance(value, tuple) and value and isinstance(value[0], Node):
                found += value
        return found

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        """Return this node with the change made to each of its children, in reading order."""
        changes: dict[str, object] = {}
        for key, value in vars(self).items():
            if isinstance(value, Node):
                changes[key] = change(value)
            elif isinstance(value, tuple) and value and isinstance(value[0], Node):
                changes[key] = tuple(map(change, value))
        return replace(self, **changes) if changes else self


@dataclass(frozen=True)
class Number(Node):
    """This is a non-negative literal. `digits` keeps the spelling of a decimal, such as "0.25"."""

    value: Fraction
    digits: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Negation(Node):
    operand: Node


@dataclass(frozen=True)
class Sum(Node):
    """A sum has two or more terms, and a subtracted term is a `Negation`."""

    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Quotient(Node):
    numerator: Node
    denominator: Node


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Point(Node):
    coordinates: tuple[Node, ...]


@dataclass(frozen=True)
class Comparison(Node):
    """This is a chain such as `0 < a <= 1`; each relation is one of == != < <= > >=."""

    operands: tuple[Node, ...]
    relations: tuple[str, ...]


@dataclass(frozen=True)
class Truth(Node):
    value: bool


@dataclass(frozen=True)
class Not(Node):
    operand: Node


@dataclass(frozen=True)
class And(Node):
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Or(Node):
    operands: tuple[Node, ...]


def number(value: Fraction | int) -> Node:
    """Return the tree of any rational number."""
    if value < 0:
        return Negation(number(-value))
    if value.denominator == 1:
        return Number(Fraction(value))
    return Quotient(number(value.numerator), number(value.denominator))


def walk(*trees: Node) -> Iterator[Node]:
    """Yield every node of the trees, in reading order."""
    pending = list(reversed(trees))
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children)


def names_in(*trees: Node) -> list[str]:
    """List the names in the trees, bound ones included, once each in reading order."""
    return list(dict.fromkeys(each.name for each in walk(*trees) if isinstance(each, Name)))


def calls_in(trees: Iterable[Node], *functions: str) -> list[Call]:
    """List the calls of these functions that the trees hold at any depth."""
    return [node for node in walk(*trees) if calls(node, *functions)]


def inline(node: Node, trees: Mapping[str, Node]) -> Node:
    """Replace the given names by their trees, all at once."""
    return trees.get(node.name, node) if isinstance(node, Name) else node.mapped(lambda n: inline(n, trees))


def call(function: str, *arguments: Node) -> Node:
    return Call(function, arguments)


def related(left: Node, relation: str, right: Node) -> Comparison:
    return Comparison((left, right), (relation,))


def calls(node: object, *functions: str) -> TypeGuard[Call]:
    """Tell whether the node is a call of one of these functions."""
    return isinstance(node, Call) and node.function in functions
