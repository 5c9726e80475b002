"""Syntax trees: a formula as it is written, with nothing cancelled or reordered."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction

_ALPHABET = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega"
)
#: The names that are Greek letters, in alphabetical order.
GREEK = tuple(_ALPHABET.split())
CAPITAL_GREEK = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")


@dataclass(frozen=True)
class Node:
    """An expression, a point or a statement."""


@dataclass(frozen=True)
class Number(Node):
    """A non-negative literal. `digits` keeps the spelling of a decimal, such as "0.25"."""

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
    """Two or more terms; a subtracted term is a `Negation`."""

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
    """A chain such as `0 < a <= 1`; each relation is one of == != < <= > >=."""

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
    """The tree of any rational number."""
    if value < 0:
        return Negation(number(-value))
    if value.denominator == 1:
        return Number(Fraction(value))
    return Quotient(number(value.numerator), number(value.denominator))


def _branches(node: Node) -> Iterator[tuple[str, Node | tuple[Node, ...]]]:
    for member in fields(node):
        value = getattr(node, member.name)
        if isinstance(value, Node) or (isinstance(value, tuple) and member.name != "relations"):
            yield member.name, value


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in reading order."""
    yield node
    for _, branch in _branches(node):
        for child in branch if isinstance(branch, tuple) else (branch,):
            yield from walk(child)


def names_in(node: Node) -> list[str]:
    """The names in a tree, bound ones included, once each in reading order."""
    return list(dict.fromkeys(each.name for each in walk(node) if isinstance(each, Name)))


def inline(node: Node, trees: Mapping[str, Node]) -> Node:
    """The tree with the given names replaced, all at once."""
    if isinstance(node, Name):
        return trees.get(node.name, node)
    changes = {
        key: tuple(inline(child, trees) for child in branch)
        if isinstance(branch, tuple)
        else inline(branch, trees)
        for key, branch in _branches(node)
    }
    return replace(node, **changes)
