"""The nature of an equilibrium that is known to lie in a narrow box, from enclosures of its Jacobian."""

from collections.abc import Sequence

from flint import arb, arb_mat

from reportgen.algebra.intervals.patch import Patch, Sides, slope
from reportgen.algebra.matrix import diagonal_blocks, submatrix
from reportgen.analyses.field import VectorField
from reportgen.model.statuses import Nature, PointType, Stability


def enclosed_nature(field: VectorField, box: Sides) -> Nature | None:
    """Apply the Routh-Hurwitz criterion to balls. Return None unless the field is smooth on the box.

    A negative coefficient or determinant shows a root with Re > 0, since all are >= 0 in the stable limit.
    By Orlando's formula, a root on the imaginary axis makes the last of either kind vanish.
    """
    patch = Patch(box)
    if not patch.truth(field.analytic) or not all(map(patch.is_smooth, field.rhs)):
        return None
    exact = [[slope(f, state) for state in field.states] for f in field.rhs]

    def balls(indices: Sequence[int]) -> arb_mat:
        return arb_mat([[patch.enclosure(entry).ball for entry in row] for row in submatrix(exact, indices)])

    quantities: list[arb] = []
    hyperbolic = True
    for block in diagonal_blocks(exact):
        c = balls(block).charpoly().coeffs()[::-1]
        determinants = _hurwitz_determinants(c)
        quantities += [*c, *determinants]
        real_pair = len(block) in (2, 3) and c[2] < 0
        hyperbolic &= not c[-1].contains(0) and (
            real_pair or not any(h.contains(0) for h in determinants[-1:])
        )
    unknown = PointType.UNDECIDED if field.planar else None
    stable = all(each > 0 for each in quantities)
    if not stable and not any(each < 0 for each in quantities):
        return Nature(
            unknown, Stability.UNDECIDED, None, "an eigenvalue is too near the imaginary axis to tell"
        )
    stability = Stability.STABLE if stable else Stability.UNSTABLE
    if not field.planar or not hyperbolic:
        return Nature(unknown, stability, hyperbolic or None)
    a, b, c_, d = balls([0, 1]).entries()
    disc = (a - d) * (a - d) + 4 * b * c_
    if a * d - b * c_ < 0:
        return Nature(PointType.SADDLE, stability, True)
    if a * d - b * c_ > 0 and (disc > 0 or b * c_ >= 0 or disc < 0):
        return Nature((PointType.focus if disc < 0 else PointType.node)(stability), stability, True)
    return Nature(unknown, stability, True, "the eigenvalues are too close to tell a node from a focus")


def _hurwitz_determinants(c: Sequence[arb]) -> list[arb]:
    n = len(c) - 1
    rows = [[c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else arb(0) for j in range(n)] for i in range(n)]
    return [arb_mat([row[:size] for row in rows[:size]]).det() for size in range(1, n)]
