"""A syntax tree becomes text in the plain language."""

from collections.abc import Iterable
from enum import IntEnum, auto
from fractions import Fraction

from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Not,
    Number,
    Or,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    number,
)


class _Binding(IntEnum):
    """This says how tightly a text holds together, loosest first."""

    CONNECTIVE = auto()
    NOT = auto()
    COMPARISON = auto()
    SUM = auto()
    SIGNED = auto()
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


def plain(node: Node) -> str:
    """Write text that `parse` reads back to the same value, with only the brackets that a reader needs."""
    return _write(node)[0]


def _write(node: Node) -> tuple[str, _Binding]:
    match node:
        case Number(value, digits):
            if value >= 0 and (digits or value.denominator == 1):
                return digits or str(value), _Binding.ATOM
            return _write(number(value))
        case Name(name):
            return name, _Binding.ATOM
        case Truth(truth):
            return str(truth).lower(), _Binding.ATOM
        case Sum((only,)) | Product((only,)) | And((only,)) | Or((only,)):
            return _write(only)
        case Sum(()) | Product(()):
            return _write(Number(Fraction(isinstance(node, Product))))
        case And(()) | Or(()):
            return _write(Truth(isinstance(node, And)))
        case Negation(operand):
            return "-" + _operand(operand, _Binding.PRODUCT), _Binding.SIGNED
        case Sum(terms):
            first, *rest = (_operand(term, _Binding.SUM) for term in terms)
            tail = (f" - {text[1:]}" if text.startswith("-") else f" + {text}" for text in rest)
            return first + "".join(tail), _Binding.SUM
        case Product(factors):
            others = (_operand(factor, _Binding.PRODUCT) for factor in factors[1:])
            return _led_by(factors[0], "*" + "*".join(others))
        case Quotient(numerator, denominator):
            return _led_by(numerator, "/" + _operand(denominator, _Binding.POWER))
        case Power(base, exponent):
            return f"{_operand(base, _Binding.ATOM)}^{_operand(exponent, _Binding.POWER)}", _Binding.POWER
        case Call(function, arguments):
            return f"{function}({_listed(arguments)})", _Binding.ATOM
        case Point(coordinates):
            return f"({_listed(coordinates)}{',' * (len(coordinates) == 1)})", _Binding.ATOM
        case Comparison(operands, relations):
            first, *rest = (_operand(operand, _Binding.SUM) for operand in operands)
            tail = (f" {relation} {text}" for relation, text in zip(relations, rest, strict=True))
            return first + "".join(tail), _Binding.COMPARISON
        case Not(operand):
            return "not " + _operand(operand, _Binding.NOT), _Binding.NOT
        case And(operands) | Or(operands):
            texts = (
                plain(each) if _continues(each, node) else _operand(each, _Binding.NOT) for each in operands
            )
            return (" and " if isinstance(node, And) else " or ").join(texts), _Binding.CONNECTIVE
    raise TypeError(f"not a syntax tree: {node!r}")


def _operand(node: Node, needed: _Binding) -> str:
    text, binding = _write(node)
    return text if binding >= needed else f"({text})"


def _led_by(first: Node, rest: str) -> tuple[str, _Binding]:
    """Write a product or quotient. A sign on its first factor needs no brackets, and becomes its own."""
    text = _operand(first, _Binding.SIGNED) + rest
    return text, _Binding.SIGNED if text.startswith("-") else _Binding.PRODUCT


def _continues(operand: Node, connective: Node) -> bool:
    return isinstance(operand, And | Or) and type(operand) is type(connective) and len(operand.operands) > 1


def _listed(nodes: Iterable[Node]) -> str:
    return ", ".join(map(plain, nodes))
