"""The first Lyapunov coefficient in floating point, for a Hopf point whose coordinates have no formula.

With A q = i omega q, p A = i omega p, p q = 1 and |q| = 1, and with B and C the second and third
derivatives of the field, 2 omega l_1 is the real part of

    p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i omega - A)^-1 B(q, q))]

(Kuznetsov, Elements of Applied Bifurcation Theory, (5.62)). It has the sign of the exact L_1.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from reportgen.model.language.syntax import Node
from reportgen.numerics.arrays import ON_ARRAYS, Meanings
from reportgen.numerics.evaluation import Tape

#: A sum that is smaller than this, relative to its terms, may be rounding error.
_CANCELLED = 1e-8


@np.errstate(all="ignore")
def lyapunov_estimate(
    equations: Mapping[str, Node], values: Meanings, point: Sequence[float]
) -> float | None:
    """Return l_1, or None unless exactly one pair of eigenvalues is critical and l_1 is not zero."""
    n = len(point)
    # After the states come the coordinates of three directions, in which the field is differentiated in turn.
    tape = Tape([*equations, *[""] * 3 * n], values)
    forms = [[tape.record(tree) for tree in equations.values()]]
    for order in (1, 2, 3):
        forms.append(tape.derivatives(forms[-1], {k: order * n + k for k in range(n)}))

    def form(*directions: Any) -> Any:
        variables = [*np.array(point, dtype=float), *np.resize(directions, 3 * n)]
        return np.array(tape.function(forms[len(directions)], ON_ARRAYS)(variables))

    if not np.isfinite(a := np.column_stack([form(each) for each in np.eye(n)])).all():
        return None
    rates, vectors = np.linalg.eig(a)
    critical = np.flatnonzero(abs(rates.real) <= _CANCELLED * abs(rates).max())
    if len(critical) != 2 or not rates[critical].imag.all():
        return None
    index = critical[rates[critical].imag.argmax()]
    omega, q = rates[index].imag, vectors[:, index]
    p = np.linalg.svd(a - rates[index] * np.eye(n)).U[:, -1].conj()
    terms = [
        form(q, q, q.conj()),
        -2 * form(q, np.linalg.solve(a, form(q, q.conj()))),
        form(q.conj(), np.linalg.solve(2j * omega * np.eye(n) - a, form(q, q))),
    ]
    parts = np.array(terms) @ p / (p @ q) / (2 * omega)
    return float(parts.sum().real) if abs(parts.sum().real) > _CANCELLED * abs(parts).sum() else None
