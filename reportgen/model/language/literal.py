"""Numbers are read and written as people spell them, and arithmetic on them is worked out."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from operator import add, mul

from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import (
    Call,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    number,
)

MAX_DIGITS = 300
ARITHMETIC_NODES = (Negation, Sum, Product, Quotient, Power)
#: The pattern of an unsigned literal, in every language but LaTeX.
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_MAX_BITS = 10_000
_BUILT_IN: dict[str, Callable[..., float]] = {"abs": abs, "min": min, "max": max}


def read_number(text: str, position: int) -> Number:
    """Return the exact value of an unsigned literal such as 12, 0.25 or 1e-3."""
    if len(text) > MAX_DIGITS or abs(int(text.lower().partition("e")[2] or 0)) > MAX_DIGITS:
        raise ParseError(f"this number has more than {MAX_DIGITS} digits when written out", position)
    return Number(Fraction(text), None if text.isdigit() else text)


def rational_value(node: Node) -> Fraction | None:
    """Work out rational arithmetic on literals. Any other tree, or an undefined one, gives None.

    Raises OverflowError for a value too long to work with, which `parse` never returns.
    """
    if isinstance(node, Number):
        return node.value
    if not isinstance(node, ARITHMETIC_NODES):
        return None
    parts = node.children
    values = [each for each in map(rational_value, parts) if each is not None]
    result = _combine(node, values) if len(values) == len(parts) else None
    if result is not None and _bits(result) > _MAX_BITS:
        raise OverflowError
    return result


def integer_value(node: Node) -> int | None:
    """Return the value of an integer written out in digits, with or without a minus sign."""
    match node:
        case Number(value) if value.denominator == 1:
            return value.numerator
        case Negation(Number(value)) if value.denominator == 1:
            return -value.numerator
    return None


def _combine(node: Node, values: list[Fraction]) -> Fraction | None:
    if isinstance(node, Negation):
        return -values[0]
    if isinstance(node, Sum | Product):
        operation, result = (add, Fraction(0)) if isinstance(node, Sum) else (mul, Fraction(1))
        for value in values:
            # What is too long midway may yet cancel, but not without limit.
            if _bits(result := operation(result, value)) > 10 * _MAX_BITS:
                raise OverflowError
        return result
    left, right = values
    if isinstance(node, Quotient):
        return left / right if right else None
    if right.denominator != 1 or (left == 0 and right <= 0):
        return None
    if (_bits(left) - 1) * abs(right) > _MAX_BITS:
        raise OverflowError
    return left**right.numerator


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def decimal(value: Fraction) -> Node:
    """Return a number, spelt as a decimal if it is one of at most 17 digits."""
    if value < 0:
        return Negation(decimal(-value))
    if value.denominator == 1 and value < 10**9:
        return number(value)
    digits = repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
    return Number(value, digits) if Fraction(digits) == value else number(value)


def from_float(value: float, digits: int | None = None) -> Node:
    """Return the shortest decimal that gives this float, or the float rounded to so many digits."""
    return decimal(Fraction(Decimal(f"{value:.{digits}g}" if digits else repr(value))))


def folded(node: Node) -> Node:
    """Work the tree out if it is rational arithmetic on numbers."""
    value = rational_value(node)
    return node if value is None else decimal(value)


def float_operation(node: Node, value_of: Callable[[Node], float]) -> float:
    """Carry out the operation at the top of a tree in floating point. A name raises ValueError."""
    parts = map(value_of, node.children)
    match node:
        case Number(value):
            return float(value)
        case Negation():
            return -next(parts)
        case Sum():
            return math.fsum(parts)
        case Product():
            return math.prod(parts)
        case Quotient():
            return next(parts) / next(parts)
        case Power():
            return math.pow(*parts)
        case Call(function):
            return float((_BUILT_IN.get(function) or getattr(math, function))(*parts))
    raise ValueError(node)
