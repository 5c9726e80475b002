"""Equilibria in any dimension with one pair of imaginary eigenvalues, and the others stable.

The flow on the centre manifold, to third order, is a planar field, whose first Lyapunov coefficient
decides the stability.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.algebra.expression import ONE, ZERO, Expr
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import (
    Matrix,
    Vector,
    apply,
    characteristic_coefficients,
    determinant,
    hurwitz_determinants,
    inverse,
    polynomial_at,
    times,
    trace,
)
from reportgen.algebra.series import terms_in, truncated
from reportgen.analyses.stability.findings import Finding, LocalMethod, Rotation, Stratum, stability_of
from reportgen.analyses.stability.focal_values import lyapunov_coefficient
from reportgen.analyses.stability.local_field import LocalField

#: With parameters, a Jacobian of more terms than this gives a coefficient too long to be of use.
_MOST_TERMS = 40
_WEAK_FOCUS = "a weak focus of order 1"


@dataclass(frozen=True)
class CentrePlane:
    """On X = basis (u, v), the linear flow is u' = v, v' = -w u; `dual` gives (u, v) for any X.

    The other eigenvalues are the roots of the polynomial with the coefficients `rest`, highest first.
    """

    w: Expr
    rest: Vector
    basis: Matrix
    dual: Matrix

    @property
    def projection(self) -> Matrix:
        return times(self.basis, self.dual)


def centre_plane(local: LocalField, stratum: Stratum, w: Expr | None = None) -> CentrePlane:
    """With det(lambda - J) = (lambda^2 + w) q(lambda), the plane is the image of q(J).

    Unless `w` is given, no two roots of q may add up to zero.
    """
    matrix = local.matrix(stratum)
    c = characteristic_coefficients(matrix)
    if w is None:
        *_, before_last, last, _ = [ONE, ONE, *hurwitz_determinants(c)]
        w = c[-1] * before_last / last
    q = list[Expr]()
    for index, each in enumerate(c[:-2]):
        q.append(each - w * q[index - 2] if index > 1 else each)
    image = polynomial_at(q, matrix)
    for row in image:
        for column in zip(*image, strict=True):
            basis = list(zip(apply(matrix, column), column, strict=True))
            rows = [row, *times([row], matrix)]
            pairing = times(rows, basis)
            if 0 not in stratum.signs(determinant(pairing)):
                return CentrePlane(w, q, basis, times(inverse(pairing), rows))
    raise OutOfReach("no basis of the centre plane was found that holds for all these parameters")


def imaginary_pair(local: LocalField, stratum: Stratum) -> Iterator[Finding]:
    matrix = local.matrix(stratum)
    entries = [entry for row in matrix for entry in row]
    if any(each.symbols for each in entries) and (
        stratum.region.equalities or sum(each.size for each in entries) > _MOST_TERMS
    ):
        raise OutOfReach("the Lyapunov coefficient is too long to derive, except at given parameter values")
    value, rotation = rotation_on(local, stratum, centre_plane(local, stratum))
    for signs, part in stratum.split("L_1", value):
        if 0 in signs:
            yield Finding(part, type=None, detail="the first Lyapunov coefficient vanishes")
        else:
            yield Finding(
                part, LocalMethod.LYAPUNOV, None, stability_of(signs), detail=_WEAK_FOCUS, rotation=rotation
            )


def rotation_on(local: LocalField, stratum: Stratum, plane: CentrePlane) -> tuple[Expr, Rotation]:
    """Return the first Lyapunov coefficient of the flow on the centre manifold, and its working."""
    manifold, system = _reduced(local, stratum, plane)
    value, rotation = lyapunov_coefficient(system, local.field.local_names[2:], 3, plane.w)
    return value, replace(rotation, manifold=tuple(manifold), dual=tuple(plane.dual))


def _reduced(local: LocalField, stratum: Stratum, plane: CentrePlane) -> tuple[Vector, Vector]:
    """Return the centre manifold, and the flow on it.

    The manifold is X = basis (u, v) + h, where v h_u - w u h_v - J h is the quadratic part off the plane.
    """
    names = local.field.local_names[2:]
    matrix, w, (u, v) = local.matrix(stratum), plane.w, (each.expr for each in names)
    flat = apply(plane.basis, [u, v])
    quadratic = local.nonlinear(stratum, 2, flat)
    off = [terms_in(a - b, names) for a, b in zip(quadratic, apply(plane.projection, quadratic), strict=True)]
    uu, uv, vv = ([each.get(powers, ZERO) for each in off] for powers in ((2, 0), (1, 1), (0, 2)))
    # The coefficients of h are (total + gap)/2, mixed and (total - gap)/(2 w).
    total = apply(inverse(matrix), [-a - w * b for a, b in zip(uu, vv, strict=True)])
    forcing = [2 * (w * b - a) - c for a, b, c in zip(uu, vv, apply(matrix, uv), strict=True)]
    mixed = apply(inverse(polynomial_at([ONE, ZERO, 4 * w], matrix)), forcing)
    gap = [(a + b) / 2 for a, b in zip(uv, apply(matrix, mixed), strict=True)]
    curved = [
        x + (t + g) / 2 * u**2 + m * u * v + (t - g) / (2 * w) * v**2
        for x, t, g, m in zip(flat, total, gap, mixed, strict=True)
    ]
    higher = [truncated(each, names, 3) for each in local.nonlinear(stratum, 3, curved)]
    return curved, [a + b for a, b in zip([v, -w * u], apply(plane.dual, higher), strict=True)]


def real_part_speed(local: LocalField, stratum: Stratum, change: Matrix) -> Expr:
    """Return the derivative of the pair's real part, when the Jacobian has the derivative `change`."""
    return trace(change if local.field.planar else times(centre_plane(local, stratum).projection, change)) / 2
