"""The first Lyapunov coefficient in floating point, for a Hopf point whose coordinates have no formula.

With A q = i omega q, p A = i omega p, p q = 1 and |q| = 1, and with B and C the second and third
derivatives of the field, 2 omega l_1 is the real part of

    p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i omega - A)^-1 B(q, q))]

(Kuznetsov, Elements of Applied Bifurcation Theory, (5.62)). It has the sign of the exact L_1.
"""

from __future__ import annotations

from itertools import combinations_with_replacement, permutations

import numpy as np
from numpy.typing import NDArray

from reportgen.algebra.expression import Balls
from reportgen.analyses.field import VectorField

#: A sum that is smaller than this, relative to its terms, may be rounding error.
_CANCELLED = 1e-8


def lyapunov_estimate(field: VectorField, place: Balls) -> float | None:
    """l_1 at the states and parameters in `place`; None unless one pair is critical and l_1 is not zero."""
    a, b, c = (_derivative(field, place, order) for order in (1, 2, 3))
    if not all(np.isfinite(each).all() for each in (a, b, c)):
        return None
    values, vectors = np.linalg.eig(a)
    critical = np.flatnonzero(abs(values.real) <= _CANCELLED * abs(values).max())
    if len(critical) != 2 or not values[critical].imag.all():
        return None
    index = critical[values[critical].imag.argmax()]
    omega, q = values[index].imag, vectors[:, index]
    p = np.linalg.svd(a - values[index] * np.eye(len(a)))[0][:, -1].conj()
    terms = [
        c @ q @ q @ q.conj(),
        -2 * b @ q @ np.linalg.solve(a, b @ q @ q.conj()),
        b @ q.conj() @ np.linalg.solve(2j * omega * np.eye(len(a)) - a, b @ q @ q),
    ]
    parts = np.array(terms) @ p / (p @ q) / (2 * omega)
    return float(parts.sum().real) if abs(parts.sum().real) > _CANCELLED * abs(parts).sum() else None


def _derivative(field: VectorField, place: Balls, order: int) -> NDArray[np.float64]:
    size = len(field.states)
    tensor = np.zeros((size,) * (order + 1))
    for row, component in enumerate(field.rhs):
        for indices in combinations_with_replacement(range(size), order):
            value = component
            for index in indices:
                value = value.diff(field.states[index])
            for each in permutations(indices):
                tensor[row, *each] = float(value.enclosure(place).mid())
    return tensor
