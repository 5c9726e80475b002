"""Bounds on a formula and its tree, so that code which recurses on it or expands it can trust its size."""

import re
from collections.abc import Mapping
from fractions import Fraction

from reportgen.model.language.literal import rational_value
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.shapes import children
from reportgen.model.language.syntax import Name, Negation, Node, Power, Product, Quotient, Sum

MAX_DEPTH = 100
MAX_EXPONENT = 1000
MAX_LENGTH = 1_000_000
MAX_NAME_LENGTH = 1000
#: Brackets that group nothing add no level, so more may be open than there are levels.
MAX_BRACKETS = 1000
_ONE = Fraction(1)


def check_text(text: str) -> None:
    """What can be refused before any work is spent on it."""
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
    """The number of levels, found without recursion. The given names stand for trees of those depths."""
    deepest, pending = 0, [(node, 1)]
    while pending:
        node, level = pending.pop()
        deepest = max(deepest, level + (depth_of_name.get(node.name, 0) if isinstance(node, Name) else 0))
        pending.extend((child, level + 1) for child in children(node))
    return deepest


def check_limits(tree: Node) -> None:
    if depth(tree, {}) > MAX_DEPTH:
        raise ParseError(f"this formula is nested more than {MAX_DEPTH} levels deep", 0)
    try:
        _highest_power(tree)
    except OverflowError:
        raise ParseError("this formula works out to a number with thousands of digits", 0) from None


def _highest_power(node: Node, evaluated: bool = False) -> Fraction:
    """The largest product of literal exponents along a branch: (x^100)^100 is as costly as x^10000.

    Literal arithmetic is worked out too, unless it is `evaluated` as part of the node above.
    """
    arithmetic = isinstance(node, Negation | Sum | Product | Quotient | Power)
    highest = max((_highest_power(child, arithmetic) for child in children(node)), default=_ONE)
    if isinstance(node, Power):
        highest *= max(_ONE, abs(rational_value(node.exponent) or _ONE))
        if highest > MAX_EXPONENT:
            raise ParseError(
                f"this formula has a power above {MAX_EXPONENT}, the largest that is supported", 0
            )
    if arithmetic and not evaluated:
        rational_value(node)
    return highest
