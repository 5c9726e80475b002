"""Planar equilibria whose Jacobian is nilpotent but not zero.

In coordinates with u' = v + A(u, v) and v' = B(u, v), let v = f(u) solve u' = 0, and on that curve let
F = B = a_k u^k + ... and G = A_u + B_v = b_n u^n + ... The type follows from k, a_k, n and b_n
(Dumortier, Llibre and Artes, Qualitative Theory of Planar Differential Systems, Theorem 3.5).
"""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.expression import ONE, ZERO
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.series import coefficient
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_ZERO, NULL, POSITIVE
from reportgen.analyses.stability.centres import centres
from reportgen.analyses.stability.continua import between_stretches
from reportgen.analyses.stability.findings import (
    Finding,
    LocalMethod,
    NormalForm,
    Remark,
    Stratum,
    stability_of,
)
from reportgen.analyses.stability.focal_values import MONODROMIC
from reportgen.analyses.stability.germ import Germ
from reportgen.analyses.stability.local_field import MAX_ORDER
from reportgen.model.statuses import PointType, Stability


def doubly_degenerate(germ: Germ, stratum: Stratum) -> Iterator[Finding]:
    """Classify where det = tr = 0. Then a^2 = -b c, so the Jacobian is zero if b and c are."""
    (a, b), (c, d) = germ.jacobian
    for first, part in stratum.split("", b, NON_ZERO, NULL):
        if first == NON_ZERO:
            yield from _from_order(germ, part, [[ONE, ZERO], [a, b]], 2)
            continue
        for second, rest in part.split("", c, NON_ZERO, NULL):
            if second == NON_ZERO:
                yield from _from_order(germ, rest, [[ZERO, ONE], [c, d]], 2)
            else:
                yield from _on_curve(germ, rest) or [Finding(rest, detail=Remark.ZERO_JACOBIAN)]


def _on_curve(germ: Germ, stratum: Stratum) -> list[Finding]:
    if not any(germ.field_on(stratum)):
        return [Finding(stratum, LocalMethod.AT_REST, PointType.NON_ISOLATED, Stability.NEUTRAL)]
    curve = germ.zero_curve(stratum)
    return list(between_stretches(germ, stratum, curve)) if curve else []


def _from_order(germ: Germ, stratum: Stratum, rows: Matrix, k: int) -> Iterator[Finding]:
    if findings := _on_curve(germ, stratum):
        yield from findings
        return
    if k > MAX_ORDER or (k > 2 and not stratum.tractable):
        yield Finding(stratum, detail=f"the nilpotent normal form is known only to vanish to order {k - 1}")
        return
    form = _reduced(germ, stratum, rows, k)
    for signs, part in stratum.split_leading(f"a_{k}", coefficient(form.along[0], germ.u, k), k):
        finding = Finding(part, LocalMethod.NILPOTENT, PointType.CUSP, Stability.UNSTABLE, form=form)
        if signs == NULL:
            yield from _from_order(germ, part, rows, k + 1)
        elif signs == POSITIVE:
            yield from _with_divergence(germ, replace(finding, type=PointType.SADDLE), 1)
        else:
            yield from _by_divergence(germ, finding, 1)


def _reduced(germ: Germ, stratum: Stratum, rows: Matrix, order: int) -> NormalForm:
    form = germ.normal_form(stratum, rows, [germ.v.expr, ZERO], order)
    first, second = form.system
    curve = ZERO
    for degree in range(2, order):
        curve -= germ.on_curve(first, curve, degree)
    divergence = first.diff(germ.u) + second.diff(germ.v)
    along = germ.on_curve(second, curve, order), germ.on_curve(divergence, curve, order - 1)
    return replace(form, curve=curve, along=along)


def _with_divergence(germ: Germ, finding: Finding, n: int) -> Iterator[Finding]:
    """The type is settled; find b_n too, to complete the normal form. It is invariant only for n < k."""
    assert finding.form
    if n >= finding.form.order or not finding.stratum.tractable:
        yield finding
        return
    b = coefficient(finding.form.along[1], germ.u, n)
    for signs, part in finding.stratum.split(f"b_{n}", b, NON_ZERO, NULL):
        narrowed = replace(finding, stratum=part)
        yield from _with_divergence(germ, narrowed, n + 1) if signs == NULL else [narrowed]


def _by_divergence(germ: Germ, finding: Finding, n: int) -> Iterator[Finding]:
    """Go on from b_n, given that a_k is not zero, is negative if k is odd, and that b_1 to b_(n-1) vanish."""
    assert finding.form
    k, (restoring, divergence) = finding.form.order, finding.form.along
    if k < 2 * n + 1:
        yield from _focus_or_centre(germ, finding) if k % 2 else _with_divergence(germ, finding, n)
        return
    b = coefficient(divergence, germ.u, n)
    for signs, part in finding.stratum.split(f"b_{n}", b, *((NON_ZERO, NULL) if n % 2 or k % 2 == 0 else ())):
        if signs == NULL:
            yield from _by_divergence(germ, replace(finding, stratum=part), n + 1)
            continue
        if k % 2 == 0:
            yield replace(finding, stratum=part, type=PointType.SADDLE_NODE)
            continue
        if n % 2:
            sectors = replace(finding, type=PointType.OTHER, detail="one elliptic and one hyperbolic sector")
        else:
            stability = stability_of(signs)
            sectors = replace(finding, type=PointType.node(stability), stability=stability)
        if k > 2 * n + 1:
            yield replace(sectors, stratum=part)
            continue
        balance = b**2 + 4 * (n + 1) * coefficient(restoring, germ.u, k)
        for sign, each in part.split("balance", balance, NON_NEGATIVE, NEGATIVE):
            narrowed = replace(sectors, stratum=each)
            yield from _focus_or_centre(germ, narrowed) if sign == NEGATIVE else [narrowed]


def _focus_or_centre(germ: Germ, finding: Finding) -> Iterator[Finding]:
    """Orbits turn round the point."""
    reason = "a nilpotent focus or centre; the methods do not tell which"
    for each in centres(germ, finding.stratum):
        if isinstance(each, Finding):
            yield replace(each, form=finding.form, method=LocalMethod.NILPOTENT)
        else:
            yield Finding(each, finding.method, detail=reason, form=finding.form, candidates=MONODROMIC)
