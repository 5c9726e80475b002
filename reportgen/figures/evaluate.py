"""Turn syntax trees into functions of the two states, for floats or for arrays."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from reportgen.figures.portrait import Portrait
from reportgen.language.syntax import Call, Name, Negation, Node, Number, Power, Product, Quotient, Sum

Function = Callable[[Any, Any], Any]
Library = Mapping[str, Callable[..., Any]]

_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "pow")
# The first is several times faster on single points, and raises where the second gives nan.
ON_FLOATS: Library = {name: getattr(math, name) for name in _ELEMENTARY} | {
    "abs": abs,
    "min": min,
    "max": max,
    "divide": operator.truediv,
}
ON_ARRAYS: Library = {name: getattr(np, name) for name in (*_ELEMENTARY, "abs", "divide")} | {
    "min": np.minimum,
    "max": np.maximum,
}


def function_of(tree: Node, portrait: Portrait, library: Library) -> Function:
    """A closure that evaluates the tree at the portrait's parameter values."""

    def fold(operation: Callable[..., Any], *operands: Node) -> Function:
        def combine(left: Function, right: Function) -> Function:
            return lambda x, y: operation(left(x, y), right(x, y))

        return reduce(combine, (function_of(operand, portrait, library) for operand in operands))

    def apply(operation: Callable[..., Any], operand: Node) -> Function:
        inner = function_of(operand, portrait, library)
        return lambda x, y: operation(inner(x, y))

    first, second = portrait.equations
    match tree:
        case Name(name) if name == first:
            return lambda x, y: x
        case Name(name) if name == second:
            return lambda x, y: y
        case Name() | Number():
            constant = float(portrait.values[tree.name] if isinstance(tree, Name) else tree.value)
            return lambda x, y: constant
        case Negation(operand):
            return apply(operator.neg, operand)
        case Sum(terms):
            return fold(operator.add, *terms)
        case Product(factors):
            return fold(operator.mul, *factors)
        case Quotient(numerator, denominator):
            return fold(library["divide"], numerator, denominator)
        case Power(base, exponent):
            return fold(library["pow"], base, exponent)
        case Call("min" | "max" as name, arguments):
            return fold(library[name], *arguments)
        case Call(name, (argument,)):
            return apply(library[name], argument)
    raise TypeError(f"not an expression: {tree}")
