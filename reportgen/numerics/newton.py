"""Newton's method, from many starts at once. The caller says how its linear equations are solved."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from reportgen.numerics.arrays import Array


class Iterates(NamedTuple):
    """Each start ended at a point, with a last step of this size, which is infinite if it broke down."""

    points: Array
    errors: Array


@np.errstate(all="ignore")
def newton(
    step: Callable[[Array], Array],
    starts: Array,
    units: Callable[[Array], Array],
    tolerance: float,
    most_steps: int,
    move: Callable[[Array, Array], Array] = np.add,
    growth: float = inf,
) -> Iterates:
    """Iterate each row of `starts` until its step, measured in the `units` at the point, is within tolerance.

    `step` gives the Newton step at each of some points, with nan where there is none. `move` takes
    the steps, and may damp them. A start is given up once a step is `growth` times the one before.

    >>> found = newton(lambda x: (2 - x**2) / (2 * x), np.array([[1.0], [0.0]]), np.abs, 1e-12, 20)
    >>> found.points[found.errors < 1e-12].round(9).tolist()
    [[1.414213562]]
    """
    points, errors, active = starts.copy(), np.ones(len(starts)), np.arange(len(starts))
    for _ in range(most_steps):
        steps = step(points[active])
        sizes = np.abs(steps / units(points[active])).max(axis=1)
        sound = sizes < growth * errors[active]
        errors[active] = np.where(sound, sizes, inf)
        points[active[sound]] = move(points[active[sound]], steps[sound])
        if not len(active := active[sound & (sizes > tolerance)]):
            break
    return Iterates(points, errors)


def least_squares_steps(matrices: Array, residuals: Array) -> Array:
    """Solve matrix @ step = -residual at each point, with rows and columns scaled to be free of units.

    The matrices need be neither square nor regular. Where an entry is not finite, the step is nan.
    """
    usable = np.isfinite(residuals).all(axis=1) & np.isfinite(matrices).all(axis=(1, 2))
    steps = np.full((len(matrices), matrices.shape[2]), np.nan)
    matrices, residuals = matrices[usable], residuals[usable]
    rows = np.abs(matrices).max(axis=2, keepdims=True, initial=1e-150)
    columns = np.abs(matrices / rows).max(axis=1, keepdims=True, initial=1e-150)
    scaled = np.linalg.pinv(matrices / rows / columns) @ (residuals[..., None] / rows)
    steps[usable] = -scaled[..., 0] / columns[:, 0]
    return steps
