"""The type and the stability of an equilibrium that is known only in floating point."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import matrix_balance

from reportgen.model.statuses import Nature, PointType, Stability
from reportgen.numerics.arrays import VectorFunction
from reportgen.numerics.flow import Flow

#: The relative error allowed for in the coordinates.
_DOUBT = 1e-9


@np.errstate(all="ignore")
def nature_at(flow: Flow, point: Sequence[float]) -> Nature:
    """Trust the eigenvalues if they are further from the axis than an error in the point could move them.

    >>> from reportgen.model.language.parse import parse
    >>> nature_at(Flow({"x": parse("y"), "y": parse("-sin(x) - y")}, {}, ((-4, 4),) * 2), (0, 0))
    Nature(type='stable_focus', stability='stable', hyperbolic=True, detail=None)
    """
    field = VectorFunction(flow.equations.values(), flow.states, flow.values)
    unknown = PointType.UNDECIDED if len(point) == 2 else None
    shifted_points = (point * (1 + _DOUBT * np.eye(len(point)))).tolist()
    matrix, *nearby = (field.precisely(each)[1] for each in (point, *shifted_points))
    if not np.isfinite([matrix, *nearby]).all():
        return Nature(unknown, Stability.UNDECIDED, None, "the field is not smooth at the point")
    balanced, (scale, _) = matrix_balance(matrix, permute=False, separate=True)
    moved = max(np.linalg.norm((each - matrix) / scale[:, None] * scale) for each in nearby)
    size, values = np.linalg.norm(balanced), np.linalg.eigvals(balanced)
    margin = moved + 1e-3 * _DOUBT * size
    # A multiple eigenvalue moves further than the matrix does, so the distance to singularity is measured.
    shifted = (balanced - 1j * each.imag * np.eye(len(values)) for each in values)
    if min(np.linalg.svd(each, compute_uv=False)[-1] for each in shifted) <= margin:
        stability = Stability.UNSTABLE if values.real.max() > 1e-2 * size + margin else Stability.UNDECIDED
        return Nature(unknown, stability, None, "an eigenvalue is too near the imaginary axis to tell")
    stability = Stability.STABLE if values.real.max() < 0 else Stability.UNSTABLE
    if len(point) != 2:
        return Nature(None, stability, True)
    if values.real.min() < 0 < values.real.max():
        return Nature(PointType.SADDLE, stability, True)
    (a, b), (c, d) = balanced
    disc = (a - d) ** 2 + 4 * b * c
    if b * c < 0 and abs(disc) <= 8 * margin * size:
        return Nature(unknown, stability, True, "the eigenvalues are too close to tell a node from a focus")
    return Nature((PointType.node if disc >= 0 else PointType.focus)(stability), stability, True)
