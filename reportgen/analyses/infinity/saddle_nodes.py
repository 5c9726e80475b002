"""Which sectors of a saddle-node at infinity lie within the disc, at the point and at its antipode.

The equator is invariant. If its eigenvalue is not zero, it is the strong manifold, and has the parabolic
sector on one side and both hyperbolic sectors on the other. Otherwise it is the centre manifold, and each
side has one hyperbolic sector and half of the parabolic one (Dumortier, Llibre and Artes, Theorem 2.19).
"""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.algebra.expression import Expr
from reportgen.algebra.series import coefficient
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.analyses.infinity.sectors import ATTRACTING, HYPERBOLIC, REPELLING
from reportgen.analyses.stability.findings import Finding, Stratum
from reportgen.analyses.stability.local_field import LocalField


@dataclass(frozen=True)
class Halves:
    """On the `stratum`, these sectors lie `above` the equator (v > 0) and `below` it, from greater u to less.

    The flow on the centre manifold begins with `leading` times the power `order` of v if that manifold
    `crosses` the equator, and otherwise of the offset in u. `signs` are those of `rate`, which is the
    eigenvalue that is not zero, and of `leading`.
    """

    stratum: Stratum
    crosses: bool
    rate: Expr
    leading: Expr
    order: int
    signs: tuple[int, int]
    above: tuple[str, ...]
    below: tuple[str, ...]


def halves_of(local: LocalField, finding: Finding) -> Iterator[Halves]:
    """Split a saddle-node that was found on a centre manifold by the two signs that place its sectors."""
    assert finding.form
    (along, _), (_, across) = local.jacobian
    # As the Jacobian is triangular, the normal form's first coordinate is v, or is the offset in u on v = 0.
    order = finding.form.order
    leading = coefficient(finding.form.along[0], local.field.local_names[2], order)
    for crosses, rate in ((True, along), (False, across)):
        for (rate_sign,), part in finding.stratum.split("", rate, NEGATIVE, POSITIVE):
            for (sign,), piece in part.split("", leading, NEGATIVE, POSITIVE):
                parabolic = REPELLING if rate_sign > 0 else ATTRACTING
                sides = [(parabolic,), (HYPERBOLIC,) * (1 + crosses)][:: sign * rate_sign]
                above, below = sides if crosses else [sides[0] + sides[1]] * 2
                signs = rate_sign, sign
                yield Halves(piece, crosses, piece.on(rate), piece.on(leading), order, signs, above, below)
