"""Numbers as they are written, and the exact value of arithmetic on them."""

from fractions import Fraction
from operator import add, mul

from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Negation, Node, Number, Power, Product, Quotient, Sum

MAX_DIGITS = 300
_MAX_BITS = 10_000


def read_number(text: str, position: int) -> Number:
    """The exact value of an unsigned literal such as 12, 0.25 or 1e-3."""
    if len(text) > MAX_DIGITS or abs(int(text.lower().partition("e")[2] or 0)) > MAX_DIGITS:
        raise ParseError(f"this number has more than {MAX_DIGITS} digits when written out", position)
    return Number(Fraction(text), None if text.isdigit() else text)


def rational_value(node: Node) -> Fraction | None:
    """The value of rational arithmetic on literals; None for any other tree, or if it is undefined.

    Raises OverflowError for a value too long to work with, which `parse` never returns.
    """
    match node:
        case Number(value):
            return value
        case Negation(operand):
            parts: tuple[Node, ...] = (operand,)
        case Sum(parts) | Product(parts):
            pass
        case Quotient(left, right) | Power(left, right):
            parts = (left, right)
        case _:
            return None
    values = [each for each in map(rational_value, parts) if each is not None]
    result = _combine(node, values) if len(values) == len(parts) else None
    if result is not None and _bits(result) > _MAX_BITS:
        raise OverflowError
    return result


def integer_value(node: Node) -> int | None:
    """The value of an integer written out in digits, with or without a minus sign."""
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
