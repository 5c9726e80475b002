"""Other programs have functions that a model file lacks. They are rewritten here, and formulas evaluated."""

import math
from collections.abc import Callable

from reportgen.model.importers.imported import PI
from reportgen.model.language.literal import float_operation
from reportgen.model.language.shapes import ONE
from reportgen.model.language.syntax import Name, Negation, Node, Power, Product, Quotient, Sum, call, number

#: Functions that have corners, and so are accepted only of constants.
CORNERED = ("abs", "min", "max")


def _root(node: Node, shift: int, sign: Callable[[Node], Node] = lambda square: square) -> Node:
    return call("sqrt", Sum((sign(Power(node, number(2))), number(shift))))


def _asin(node: Node) -> Node:
    """Write the arcsine by the half angle, which holds at both ends of [-1, 1]."""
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


def float_value(node: Node) -> float | None:
    """Evaluate a formula that has no name but `PI`. The result is None where it is undefined or not real."""

    def evaluated(each: Node) -> float:
        return math.pi if each == Name(PI) else float_operation(each, evaluated)

    try:
        value = evaluated(node)
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None
