"""Finds the curves on which one component of the field vanishes, or both do."""

from collections.abc import Iterator

import numpy as np
from contourpy import contour_generator

from reportgen.model.language.syntax import Call, Negation, Node, Power, Product, Quotient
from reportgen.numerics.arrays import Array, Mask, VectorFunction, stretches
from reportgen.numerics.newton import newton
from reportgen.output.figures.field import Curve, Field

_GRID = 200
_NEIGHBOURS = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])[:, None, :] / _GRID


def nullclines(field: Field, component: Node) -> list[Curve]:
    """Trace the zeros of a right-hand side in the visible part of the plane."""
    # The grid keeps off the edges, where a factor that vanishes would hide the sign of the rest.
    lowest, highest = field.visible + np.array([[1e-6], [-2e-6]])
    if np.any(lowest >= highest):
        return []
    u, v = np.meshgrid(*np.linspace(lowest, highest, _GRID).T)
    (left, bottom), (right, top) = field.visible
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    curves = [np.linspace(corners[index - 1], corners[index], _GRID) for index in range(4)]
    for factor in dict.fromkeys(_factors(component)):
        values = np.ma.masked_invalid(field.sample(factor, np.stack([u, v], axis=-1)))
        for line in contour_generator(u, v, values, line_type="Separate").lines(0):
            curves.append(_polish(field, factor, np.asarray(line, dtype=float)))
    # A sign also changes across a pole or a jump.
    return [run for curve in curves for run in _runs(curve, _vanishes(field, component, curve))]


def continuum(field: Field, first: list[Curve], second: list[Curve]) -> list[Curve]:
    """Find the curves of equilibria, given the nullclines of the two components."""
    f, g = field.portrait.flow.equations.values()
    return [
        run
        for curves, other in ((first, g), (second, f))
        for curve in curves
        for run in _runs(curve, _vanishes(field, other, curve) | (field.sample(other, curve) == 0))
    ]


def _factors(tree: Node) -> Iterator[Node]:
    """The zeros of single factors cross cleanly, and are found even where the product keeps its sign."""
    match tree:
        case Product(factors):
            for factor in factors:
                yield from _factors(factor)
        case Negation(inner) | Quotient(inner, _) | Power(inner, _) | Call("abs" | "sqrt", (inner,)):
            yield from _factors(inner)
        case _:
            yield tree


def _polish(field: Field, tree: Node, points: Array) -> Array:
    """Move the points across onto the curve, none by much more than a cell of the grid."""
    function = VectorFunction([tree], field.portrait.flow.states, field.portrait.flow.values)

    def step(at: Array) -> Array:
        gradient = function.jacobian(states := field.states(at))[:, 0] * field.ode.scale
        return np.asarray(-gradient * function(states) / np.sum(gradient**2, axis=1, keepdims=True))

    def move(at: Array, steps: Array) -> Array:
        return np.asarray(np.clip(at + np.clip(steps, -0.5 / _GRID, 0.5 / _GRID), *field.visible))

    return newton(step, points, np.ones_like, 1e-14, 4, move).points


def _vanishes(field: Field, tree: Node, points: Array) -> Mask:
    nearby = np.nan_to_num(np.abs(field.sample(tree, points + _NEIGHBOURS)))
    # The second largest, since one neighbour may sit on a pole; on a bound only one is off the curve.
    second, largest = np.sort(nearby, axis=0)[-2:]
    size = np.abs(field.sample(tree, points))
    return np.asarray((size < 1e-4 * largest) & (size <= 1e-2 * second))


def _runs(curve: Curve, keep: Mask) -> list[Curve]:
    """List the stretches of kept points, less those so short that they are mere crossings."""
    return [curve[part] for part in stretches(keep, 6)]
