"""Turn syntax trees into numerical functions, for floats or for arrays."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.model.language import syntax
from reportgen.model.language.syntax import Call, Name, Negation, Node, Number, Power, Product, Quotient, Sum

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Function = Callable[[Any], Any]  # of a sequence with one entry for each variable
Library = Mapping[str, Callable[..., Any]]

_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "pow")
# The first is several times faster on single points, and raises where the second gives nan.
ON_FLOATS: Library = {name: getattr(math, name) for name in _ELEMENTARY} | {
    "abs": abs,
    "min": min,
    "max": max,
    "divide": operator.truediv,
}
ON_ARRAYS: Library = {name: getattr(np, name) for name in (*_ELEMENTARY, "divide")} | {
    "abs": lambda z: z * np.sign(np.real(z)),  # analytic, as a derivative by a complex step needs
    "min": np.minimum,
    "max": np.maximum,
}
_ARITHMETIC: Library = {"add": operator.add, "multiply": operator.mul, "negate": operator.neg}
_RELATIONS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


def function_of(
    tree: Node, variables: Sequence[str], values: Mapping[str, float], library: Library
) -> Function:
    """A closure that evaluates the tree. Whatever holds no variable is computed only once."""

    def operate(name: str, *operands: Function | float) -> Function | float:
        if not any(map(callable, operands)):
            return float((_ARITHMETIC.get(name) or ON_ARRAYS[name])(*operands))
        return _closure(_ARITHMETIC.get(name) or library[name], *operands)

    def fold(name: str, operands: Sequence[Node]) -> Function | float:
        constants_first = sorted(map(build, operands), key=callable)
        return reduce(lambda left, right: operate(name, left, right), constants_first)

    def build(node: Node) -> Function | float:
        match node:
            case Name(name):
                return (
                    operator.itemgetter(variables.index(name)) if name in variables else float(values[name])
                )
            case Number(value):
                return float(value) if value < 1e308 else math.inf
            case Negation(operand):
                return operate("negate", build(operand))
            case Sum(terms):
                return fold("add", terms)
            case Product(factors):
                return fold("multiply", factors)
            case Quotient(numerator, denominator):
                return operate("divide", build(numerator), build(denominator))
            case Power(base, exponent):
                return operate("pow", build(base), build(exponent))
            case Call("min" | "max" as name, arguments):
                return fold(name, arguments)
            case Call(name, (argument,)):
                return operate(name, build(argument))
        raise TypeError(f"not an expression: {node}")

    with np.errstate(all="ignore"):
        result = build(tree)
    return result if callable(result) else lambda _: result


def _closure(operation: Callable[..., Any], left: Any, right: Any = None) -> Function:
    """Integration spends its time here, so the commonest operations are spared a call."""
    if operation is operator.mul:
        return (lambda at: left(at) * right(at)) if callable(left) else lambda at: left * right(at)
    if operation is operator.add:
        return (lambda at: left(at) + right(at)) if callable(left) else lambda at: left + right(at)
    if right is None:
        return lambda at: operation(left(at))
    if not callable(left):
        return lambda at: operation(left, right(at))
    if not callable(right):
        return lambda at: operation(left(at), right)
    return lambda at: operation(left(at), right(at))


def sample(tree: Node, variables: Mapping[str, Array], values: Mapping[str, float]) -> Array:
    """An expression on arrays of its variables, with nan where it is undefined."""
    arrays = list(variables.values())
    with np.errstate(all="ignore"):
        result = function_of(tree, list(variables), values, ON_ARRAYS)(arrays)
    return np.broadcast_arrays(np.where(np.isfinite(result), result, np.nan), *arrays)[0]


def holds(statement: Node, variables: Mapping[str, Array], values: Mapping[str, float]) -> Mask:
    """Where a statement is true. Sides that differ by rounding are equal; an undefined one compares false."""
    result = np.ones(np.broadcast_shapes(*(each.shape for each in variables.values())), dtype=bool)
    match statement:
        case syntax.Truth(value):
            result &= value
        case syntax.Not(operand):
            result &= ~holds(operand, variables, values)
        case syntax.And(operands):
            for operand in operands:
                if result.any():
                    result &= holds(operand, variables, values)
        case syntax.Or(operands):
            result &= np.any([holds(operand, variables, values) for operand in operands], axis=0)
        case syntax.Comparison(operands, relations):
            sides = [sample(operand, variables, values) for operand in operands]
            for (left, right), relation in zip(pairwise(sides), relations, strict=True):
                sign = np.sign(left - right) * (np.abs(left - right) > 1e-13 * np.abs(left))
                result &= np.any([sign == allowed for allowed in _RELATIONS[relation]], axis=0)
        case _:
            raise TypeError(f"not a statement: {statement}")
    return result


def stretches(keep: Mask) -> list[slice]:
    """The runs of consecutive true entries."""
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False))
    return [slice(start, end) for start, end in edges.reshape(-1, 2).tolist()]
