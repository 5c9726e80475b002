"""Building formulas that read well, and finding their values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction

from reportgen.model.importers.imported import PI
from reportgen.model.language.literal import rational_value
from reportgen.model.language.shapes import children, negated, product_of, sum_of
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    number,
)

ZERO, ONE = number(0), number(1)
#: Functions that have corners, and so are accepted only of constants.
CORNERED = ("abs", "min", "max")
_BY_NAME: dict[str, Callable[..., float]] = {"abs": abs, "min": min, "max": max}


def decimal(value: Fraction) -> Node:
    """A number, spelt as a decimal if it is one of at most 17 digits."""
    if value < 0:
        return Negation(decimal(-value))
    if value.denominator == 1 and value < 10**9:
        return number(value)
    digits = repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
    return Number(value, digits) if Fraction(digits) == value else number(value)


def from_float(value: float, digits: int | None = None) -> Node:
    """The shortest decimal that gives this float, or the float rounded to so many digits."""
    return decimal(Fraction(Decimal(f"{value:.{digits}g}" if digits else repr(value))))


def folded(node: Node) -> Node:
    """Rational arithmetic on numbers, worked out."""
    value = rational_value(node)
    return node if value is None else decimal(value)


def added(terms: Iterable[Node]) -> Node:
    """The sum, with no term 0."""
    whole = sum_of(terms)
    parts = whole.terms if isinstance(whole, Sum) else (whole,)
    return sum_of(each for each in parts if each not in (ZERO, Negation(ZERO)))


def multiplied(*nodes: Node) -> Node:
    """The product, with its sign in front and no factor 1."""
    factors: list[Node] = []
    pending, negative = list(reversed(nodes)), False
    while pending:
        match pending.pop():
            case Negation(operand):
                pending.append(operand)
                negative = not negative
            case Product(parts):
                pending += reversed(parts)
            case node if node != ONE:
                factors.append(node)
    product = product_of(factors or [ONE])
    return Negation(product) if negative else product


def divided(node: Node, divisor: Node) -> Node:
    """The quotient, with the divisor cancelled where it is a factor."""
    if divisor == ONE:
        return node
    return _cancelled(node, divisor) or Quotient(node, divisor)


def _cancelled(node: Node, factor: Node) -> Node | None:
    match node:
        case _ if node == factor:
            return ONE
        case Negation(operand) if rest := _cancelled(operand, factor):
            return negated(rest)
        case Quotient(numerator, denominator) if rest := _cancelled(numerator, factor):
            return Quotient(rest, denominator)
        case Product(factors):
            for index, each in enumerate(factors):
                if rest := _cancelled(each, factor):
                    return multiplied(*factors[:index], rest, *factors[index + 1 :])
        case Sum(terms):
            rests = [rest for each in terms if (rest := _cancelled(each, factor))]
            return added(rests) if len(rests) == len(terms) else None
    return None


def call(function: str, *arguments: Node) -> Node:
    return Call(function, arguments)


def _root(node: Node, shift: int, sign: Callable[[Node], Node] = lambda square: square) -> Node:
    return call("sqrt", Sum((sign(Power(node, number(2))), number(shift))))


def _asin(node: Node) -> Node:
    """By the half angle, which holds at both ends of [-1, 1]."""
    return Product((number(2), call("atan", Quotient(node, Sum((ONE, _root(node, 1, Negation)))))))


def _over(above: str | None, below: str) -> Callable[[Node], Node]:
    return lambda node: Quotient(call(above, node) if above else ONE, call(below, node))


#: Functions of one argument that the model file lacks, in terms of those that it has.
REWRITTEN: dict[str, Callable[[Node], Node]] = {
    "ln": lambda node: call("log", node),
    "log10": lambda node: Quotient(call("log", node), call("log", number(10))),
    "asin": _asin,
    "acos": lambda node: Sum((Quotient(Name(PI), number(2)), Negation(_asin(node)))),
    "asinh": lambda node: call("log", Sum((node, _root(node, 1)))),
    "acosh": lambda node: call("log", Sum((node, _root(node, -1)))),
    "atanh": lambda node: Quotient(
        call("log", Quotient(Sum((ONE, node)), Sum((ONE, Negation(node))))), number(2)
    ),
    "sec": _over(None, "cos"),
    "csc": _over(None, "sin"),
    "cot": _over("cos", "sin"),
    "sech": _over(None, "cosh"),
    "csch": _over(None, "sinh"),
    "coth": _over("cosh", "sinh"),
}


def float_value(node: Node, values: Mapping[str, float] | None = None) -> float | None:
    """None where the formula is undefined or not real."""
    try:
        value = _evaluated(node, {PI: math.pi, **(values or {})})
    except (ArithmeticError, ValueError, KeyError):
        return None
    return value if math.isfinite(value) else None


def _evaluated(node: Node, values: Mapping[str, float]) -> float:
    parts = [_evaluated(child, values) for child in children(node)]
    match node:
        case Number(value):
            return float(value)
        case Name(name):
            return values[name]
        case Negation():
            return -parts[0]
        case Sum():
            return math.fsum(parts)
        case Product():
            return math.prod(parts)
        case Quotient():
            return parts[0] / parts[1]
        case Call(function):
            return float((_BY_NAME.get(function) or getattr(math, function))(*parts))
    return math.pow(*parts)
