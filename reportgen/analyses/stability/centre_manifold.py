"""Planar equilibria with exactly one zero eigenvalue.

In coordinates with u' = P(u, v) and v' = rho v + Q(u, v), where P and Q have no linear terms, the flow on
the centre manifold v = h(u) is u' = a_m u^m + ... The point is a saddle-node if m is even; if m is odd it
is a node when a_m has the sign of rho, and a topological saddle otherwise (Dumortier, Llibre and Artes,
Qualitative Theory of Planar Differential Systems, Theorem 2.19). The size of a_m depends on the scale of
u, which is fixed here by giving u the coefficient 1 in one of the shifted states.
"""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.expression import ONE, ZERO
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.series import coefficient
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, Signs
from reportgen.analyses.stability.continua import beside_equilibria
from reportgen.analyses.stability.findings import Finding, LocalMethod, NormalForm, Stratum, stability_of
from reportgen.analyses.stability.germ import Germ
from reportgen.analyses.stability.local_field import MAX_ORDER
from reportgen.analyses.stability.zero_eigenvalue import one_sided
from reportgen.model.statuses import PointType, Stability


def semi_hyperbolic(germ: Germ, stratum: Stratum, rho: Signs) -> Iterator[Finding]:
    """Classify where det = 0 and the trace has the sign `rho`."""
    (a, b), (c, d) = germ.jacobian
    # The rows are left eigenvectors for 0 and for the trace. They divide by a or d, whose sum is not zero.
    first = 0 not in stratum.region.evident(stratum.on(a)) or 0 in stratum.region.evident(stratum.on(d))
    for signs, part in stratum.split("", a if first else d, NON_ZERO, NULL):
        by_a = first == (signs == NON_ZERO)
        rows = [[-c / a, ONE], [ONE, b / a]] if by_a else [[ONE, -b / d], [c / d, ONE]]
        yield from _from_order(germ, part, rho, rows, 2)


def _from_order(germ: Germ, stratum: Stratum, rho: Signs, rows: Matrix, order: int) -> Iterator[Finding]:
    if (curve := germ.zero_curve(stratum)) is not None:
        finding = Finding(stratum, LocalMethod.ZERO_CURVE, PointType.NON_ISOLATED, beside_equilibria(rho))
        yield replace(finding, zero_curve=germ.renamed(stratum, curve))
        return
    if order > MAX_ORDER or (order > 2 and not stratum.tractable):
        reason = f"the flow on the centre manifold is known only to vanish to order {order - 1}"
        stability = Stability.UNDECIDED if rho == NEGATIVE else Stability.UNSTABLE
        yield Finding(stratum, stability=stability, detail=reason)
        return
    form = _reduced(germ, stratum, rows, order)
    leading = coefficient(form.along[0], germ.u, order)
    even = Finding(stratum, LocalMethod.CENTRE_MANIFOLD, PointType.SADDLE_NODE, Stability.UNSTABLE, form=form)
    for signs, part in stratum.split_leading(f"a_{order}", leading, order):
        finding = replace(even, stratum=part)
        if signs == NULL:
            yield from _from_order(germ, part, rho, rows, order + 1)
        elif order % 2 == 0 and rho == NEGATIVE:
            yield from one_sided(germ, finding, [leading * w for w in rows[0]])
        elif order % 2 == 0:
            yield finding
        elif signs == rho:
            yield replace(finding, type=PointType.node(stability_of(rho)), stability=stability_of(rho))
        else:
            yield replace(finding, type=PointType.SADDLE)


def _reduced(germ: Germ, stratum: Stratum, rows: Matrix, order: int) -> NormalForm:
    """Solve h'(u) P(u, h) = rho h + Q(u, h) degree by degree, as far as P(u, h) needs."""
    form = germ.normal_form(stratum, rows, [ZERO, germ.tr * germ.v.expr], order)
    slow, fast = form.system
    curve = ZERO
    for degree in range(2, order):
        defect = curve.diff(germ.u) * germ.on_curve(slow, curve, degree) - germ.on_curve(fast, curve, degree)
        curve += coefficient(defect, germ.u, degree) / stratum.on(germ.tr) * germ.u.expr**degree
    return replace(form, curve=curve, along=(germ.on_curve(slow, curve, order),))
