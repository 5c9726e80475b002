"""The file's values suggest signs for the parameters, and the field may keep those of the states.

This proves nothing, and so is no part of `algebra/signs`. It guesses the ranges of a new model file, in
floating point and on the trees as they were imported, before there is a model to compute with.
"""

import math
from collections.abc import Callable, Mapping
from functools import reduce

from reportgen.model.importers.imported import PI, Imported
from reportgen.model.importers.trees import float_value
from reportgen.model.language.literal import rational_value
from reportgen.model.language.syntax import Call, Name, Negation, Node, Power, Product, Quotient, Sum

#: A closed interval that holds every value of a formula, where that is defined.
Bounds = tuple[float, float]
_ANY, _UP, _DOWN, _ZERO = (-math.inf, math.inf), (0.0, math.inf), (-math.inf, 0.0), (0.0, 0.0)
_BOUNDS = {"(0, inf)": _UP, "[0, inf)": _UP, "(-inf, 0)": _DOWN, "(-inf, 0]": _DOWN, "real": _ANY}
_INCREASING: dict[str, Callable[[float], float]] = {
    "tanh": math.tanh,
    "atan": math.atan,
    "exp": lambda value: math.exp(value) if value < 700 else math.inf,
    "sinh": lambda value: math.sinh(value) if abs(value) < 700 else math.copysign(math.inf, value),
    "sqrt": lambda value: math.sqrt(max(value, 0)),
    "log": lambda value: math.log(value) if value > 0 else -math.inf,
}


def _values(name: str, model: Imported) -> list[float]:
    found = (float_value(each.values[name]) for each in model.settings if name in each.values)
    return [each for each in found if each is not None]


def parameter_range(name: str, model: Imported) -> str:
    """Return the half-line that holds all its values. One with no value has the model file's default."""
    signs = {(value > 0) - (value < 0) for value in _values(name, model)}
    if {-1, 1} <= signs or (signs == {0} and not model.chemical):
        return "real"
    if -1 in signs:
        return "(-inf, 0]" if 0 in signs else "(-inf, 0)"
    return "[0, inf)" if 0 in signs else "(0, inf)"


def non_negative_states(model: Imported) -> set[str]:
    """Find the largest set of states that start at 0 or above, of which none is seen to decrease at 0."""
    fixed = {name: _BOUNDS[parameter_range(name, model)] for name in model.parameters}
    if model.chemical:
        # A rate such as k_max - k_min is meant to be positive, though no range can say so.
        fixed |= {name: (value, value) for name in fixed for value in _values(name, model) if value}
    fixed[PI] = (3.0, 4.0)
    kept = {state for state in model.equations if min(_values(state, model), default=0) >= 0}
    while True:
        known = fixed | {state: _UP if state in kept else _ANY for state in model.equations}
        leaving = {
            state
            for state in kept - model.non_negative
            if not _bounds(model.equations[state], known | {state: _ZERO}, model.definitions)[0] >= 0
        }
        if not leaving:
            return kept
        kept -= leaving


def _bounds(node: Node, known: dict[str, Bounds], definitions: Mapping[str, Node]) -> Bounds:
    """Rounding is ignored: these choose a range, and the derivation proves or refutes its invariance."""
    if isinstance(node, Name):
        if node.name not in known:
            known[node.name] = _bounds(definitions[node.name], known, definitions)
        return known[node.name]
    parts = [_bounds(child, known, definitions) for child in node.children]
    match node:
        case Negation():
            return -parts[0][1], -parts[0][0]
        case Sum():
            return sum(low for low, _ in parts), sum(high for _, high in parts)
        case Product():
            return reduce(_times, parts)
        case Quotient():
            return _times(parts[0], _inverse(parts[1]))
        case Power(_, exponent):
            return _power(parts[0], parts[1], exponent)
        case Call(function) if function in _INCREASING:
            return _INCREASING[function](parts[0][0]), _INCREASING[function](parts[0][1])
        case Call("sin" | "tan") if parts[0] == _ZERO:
            return _ZERO
        case Call(function):
            return {"sin": (-1, 1), "cos": (-1, 1), "cosh": (1, math.inf), "abs": _UP}.get(function, _ANY)
    value = float_value(node)
    return _ANY if value is None else (value, value)


def _times(first: Bounds, second: Bounds) -> Bounds:
    corners = [a * b if a and b else 0.0 for a in first for b in second]
    return min(corners), max(corners)


def _inverse(bounds: Bounds) -> Bounds:
    low, high = bounds
    if low < 0 < high or bounds == _ZERO:
        return _ANY
    return 1 / high if high else -math.inf, 1 / low if low else math.inf


def _power(base: Bounds, exponent: Bounds, written: Node) -> Bounds:
    if base == _ZERO and exponent[0] >= 0 and exponent != _ZERO:
        return _ZERO
    value = rational_value(written)
    if value is not None and value.denominator == 1 and 0 < value <= 16:
        low, high = reduce(_times, [base] * int(value))
        return (low, high) if value % 2 else (max(low, 0), high)
    return _UP if base[0] >= 0 or (value is not None and value % 2 == 0) else _ANY
