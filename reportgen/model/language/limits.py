"""A formula and its tree are bounded, so that code which recurses on it or expands it can trust its size."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import log10

from reportgen.model.language.literal import ARITHMETIC_NODES, rational_value
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Call, Name, Node, Number, Power, Product, Quotient, Sum

MAX_DEPTH = 100
MAX_EXPONENT = 1000
MAX_LENGTH = 1_000_000
MAX_NAME_LENGTH = 1000
#: Brackets that group nothing add no level, so more may be open than there are levels.
MAX_BRACKETS = 1000
_ONE = Fraction(1)


def check_text(text: str) -> None:
    """Refuse what can be refused before any work is spent on it."""
    if len(text) > MAX_LENGTH:
        raise ParseError(f"this formula has more than {MAX_LENGTH:,} characters", 0)
    if name := re.search(rf"(?<!\w)[^\W\d]\w{{{MAX_NAME_LENGTH}}}", text):
        raise ParseError(f"this name has more than {MAX_NAME_LENGTH:,} characters", name.start())
    unclosed = 0
    for bracket in re.finditer(r"([(\[{])|[)\]}]", text):
        unclosed = unclosed + 1 if bracket[1] else max(unclosed - 1, 0)
        if unclosed > MAX_BRACKETS:
            raise ParseError(f"brackets are nested more than {MAX_BRACKETS:,} deep here", bracket.start())


def depth(node: Node, depth_of_name: Mapping[str, int]) -> int:
    """Count the levels, without recursion. The given names stand for trees of those depths."""
    deepest, pending = 0, [(node, 1)]
    while pending:
        node, level = pending.pop()
        deepest = max(deepest, level + (depth_of_name.get(node.name, 0) if isinstance(node, Name) else 0))
        pending.extend((child, level + 1) for child in node.children)
    return deepest


def check_limits(tree: Node) -> None:
    if depth(tree, {}) > MAX_DEPTH:
        raise ParseError(f"this formula is nested more than {MAX_DEPTH} levels deep", 0)
    try:
        _highest_power(tree)
    except OverflowError:
        raise ParseError("this formula works out to a number with thousands of digits", 0) from None


def _highest_power(node: Node, evaluated: bool = False) -> Fraction:
    """Return the largest product of exponents along a branch: (x^100)^100 is as costly as x^10000.

    Literal arithmetic is worked out too, unless it is `evaluated` as part of the node above.
    """
    arithmetic = isinstance(node, ARITHMETIC_NODES)
    highest = max((_highest_power(child, arithmetic) for child in node.children), default=_ONE)
    if isinstance(node, Power):
        highest *= max(_ONE, abs(rational_value(node.exponent) or _ONE))
        if highest > MAX_EXPONENT:
            raise ParseError(
                f"this formula has a power above {MAX_EXPONENT}, the largest that is supported", 0
            )
    if arithmetic and not evaluated:
        rational_value(node)
    return highest


MAX_SIZE = 1_000_000
MAX_DEGREE = 10_000
MAX_WORKED_DIGITS = 60_000


@dataclass(frozen=True)
class TreeExtent:
    """`size` counts numbers, names and operations. `degree` and `digits` suppose that nothing cancels."""

    size: float = 1.0
    degree: float = 1.0
    digits: float = 0.0

    @property
    def excess(self) -> str | None:
        """This is the limit that is passed, in words."""
        if self.size > MAX_SIZE:
            return f"written out, this has more than {MAX_SIZE:,} numbers, names and operations"
        if self.degree > MAX_DEGREE:
            return f"written out, this has a degree above {MAX_DEGREE:,}"
        if self.digits > MAX_WORKED_DIGITS:
            return f"written out, this holds a number of more than {MAX_WORKED_DIGITS:,} digits"
        return None


def extent(node: Node, of_names: Mapping[str, TreeExtent]) -> TreeExtent:
    """Measure a formula with its abbreviations written out, without writing them out."""
    if isinstance(node, Name):
        return of_names.get(node.name, TreeExtent())
    if isinstance(node, Number):
        return TreeExtent(1.0, 0.0, log10(max(node.value.as_integer_ratio())))
    parts = [extent(child, of_names) for child in node.children]
    size = 1 + sum(each.size for each in parts)
    joined = sum if isinstance(node, Product | Quotient) else lambda values: max(values, default=0)
    degree, digits = joined(each.degree for each in parts), joined(each.digits for each in parts)
    match node:
        case Sum():
            digits += log10(len(parts))
        case Power(_, exponent) if (value := rational_value(exponent)) is not None:
            times = max(float(abs(value)), 1.0)
            degree, digits = parts[0].degree * times, parts[0].digits * times
        case Call("min" | "max", _):
            size = _size_by_absolute_values(parts)
    return TreeExtent(size, degree, digits)


def extents(trees: Mapping[str, Node]) -> dict[str, TreeExtent]:
    """Measure named trees, each of which comes after those that it uses."""
    found: dict[str, TreeExtent] = {}
    for name, tree in trees.items():
        found[name] = extent(tree, found)
    return found


def _size_by_absolute_values(parts: list[TreeExtent]) -> float:
    """max(a, b) stands for (a + b + |a - b|)/2, which names each twice unless both are numbers."""
    size, varies = 0.0, False
    for each in parts:
        varies = varies or each.degree > 0
        size = (size + each.size) * (2 if varies and size else 1)
    return size
