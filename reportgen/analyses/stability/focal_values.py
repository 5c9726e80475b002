"""Planar equilibria with imaginary eigenvalues: Lyapunov coefficients.

In coordinates with linear part u' = v, v' = -w u, where w = det > 0, put H = w u^2 + v^2. There is a
polynomial V = H + O(3) with V' = L_k H^(k+1) + O(2k+3), where L_k is the first coefficient that is not
zero. So the point is a weak focus of order k, stable if L_k < 0 and unstable if L_k > 0. Only the sign of
L_k is independent of the coordinates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.series import from_terms, terms_in
from reportgen.algebra.signs.sets import NULL
from reportgen.analyses.stability.centres import centres
from reportgen.analyses.stability.findings import Finding, LocalMethod, Rotation, Stratum, stability_of
from reportgen.analyses.stability.germ import Germ
from reportgen.analyses.stability.local_field import MAX_ORDER
from reportgen.model.statuses import PointType

#: The types of a point round which the orbits turn.
MONODROMIC = (PointType.STABLE_FOCUS, PointType.UNSTABLE_FOCUS, PointType.CENTER)


def weak_focus(germ: Germ, stratum: Stratum, k: int = 1) -> Iterator[Finding]:
    """Classify where tr = 0 < det, given that the coefficients before L_k vanish."""
    if 2 * k + 1 > MAX_ORDER or (k > 1 and stratum.region.equalities and germ.det.symbols):
        reason = f"a centre, or a weak focus of order above {k - 1}"
        yield Finding(stratum, detail=reason, candidates=MONODROMIC)
        return
    # The second entry of the row is not zero, for otherwise det = -a^2.
    rows = [[ONE, ZERO], germ.jacobian[0]]
    form = germ.normal_form(stratum, rows, [germ.v.expr, -germ.det * germ.u.expr], 2 * k + 1)
    value, rotation = lyapunov_coefficient(form.system, (germ.u, germ.v), form.order, stratum.on(germ.det))
    for signs, part in stratum.split(f"L_{k}", value):
        if signs == NULL:
            for each in centres(germ, part):
                yield from [each] if isinstance(each, Finding) else weak_focus(germ, each, k + 1)
        else:
            finding = Finding(
                part, LocalMethod.LYAPUNOV, None, stability_of(signs), form=form, rotation=rotation
            )
            yield replace(finding, type=PointType.focus(finding.stability), detail=f"weak, of order {k}")


def lyapunov_coefficient(
    system: Sequence[Expr], variables: Sequence[Symbol], order: int, w: Expr
) -> tuple[Expr, Rotation]:
    """Build V degree by degree. Return what cannot be removed from V' at the last one, and V itself."""
    u, v = variables
    expansions = [terms_in(each, variables) for each in system]

    def homogeneous(degree: int) -> list[Expr]:
        return [
            from_terms({p: c for p, c in each.items() if sum(p) == degree}, variables) for each in expansions
        ]

    parts = {2: w * u.expr**2 + v.expr**2}
    residue = ZERO
    for degree in range(3, order + 2):
        forcing = total(
            part.diff(variable) * component
            for low, part in parts.items()
            for variable, component in zip(variables, homogeneous(degree + 1 - low), strict=True)
        )
        if degree % 2 == 0:
            level = parts[2] ** (degree // 2)
            residue = _mean(_row(variables, forcing, degree), w) / _mean(_row(variables, level, degree), w)
            forcing -= residue * level
        solution = _solve_rotation(_row(variables, -forcing, degree), w)
        parts[degree] = from_terms({(degree - j, j): c for j, c in enumerate(solution)}, variables)
    return residue, Rotation(tuple(variables), tuple(system), tuple(parts.values()))


def _row(variables: Sequence[Symbol], form: Expr, degree: int) -> list[Expr]:
    """Return the coefficients of u^(degree - j) v^j."""
    terms = terms_in(form, variables)
    return [terms.get((degree - j, j), ZERO) for j in range(degree + 1)]


def _mean(row: list[Expr], w: Expr) -> Expr:
    """Average a form over an orbit of the linear part, up to a factor that only its degree sets."""
    degree = len(row) - 1
    return total(
        row[j] * w ** (j // 2) * prod(range(degree - j - 1, 0, -2)) * prod(range(j - 1, 0, -2))
        for j in range(0, degree + 1, 2)
    )


def _solve_rotation(target: list[Expr], w: Expr) -> list[Expr]:
    """Solve v V_u - w u V_v = t for a form V, where t has mean 0: (n-j+1) V_(j-1) - w (j+1) V_(j+1) = t_j."""
    n = len(target) - 1
    found: dict[int, Expr] = {}
    for j in range(0, n, 2):
        found[j + 1] = (found.get(j - 1, ZERO) * (n - j + 1) - target[j]) / (w * (j + 1))
    for j in reversed(range(1, n + 1, 2)):
        found[j - 1] = (target[j] + found.get(j + 1, ZERO) * w * (j + 1)) / (n - j + 1)
    return [found.get(j, ZERO) for j in range(n + 1)]
