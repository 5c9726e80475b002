"""The type and stability of an equilibrium, over a whole region of parameters or at one point."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from reportgen.algebra.formula import all_vanish, substituted
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NULL
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.centre_manifold import semi_hyperbolic
from reportgen.analyses.stability.findings import (
    Finding,
    LocalMethod,
    Remark,
    Stratum,
    attempted,
    stability_of,
)
from reportgen.analyses.stability.focal_values import weak_focus
from reportgen.analyses.stability.germ import Germ
from reportgen.analyses.stability.hurwitz import Factor, by_hurwitz
from reportgen.analyses.stability.local_field import LocalField
from reportgen.analyses.stability.nilpotent import doubly_degenerate
from reportgen.model.statuses import PointType, Stability


def classify(
    field: VectorField,
    point: Point,
    stratum: Stratum,
    jacobian: Matrix | None = None,
    factors: Sequence[Factor] = (),
) -> list[Finding]:
    """Partition a stratum, on all of which the point is an equilibrium, by the nature of the point."""

    def on(part: Stratum) -> Iterator[Finding]:
        if field.planar:
            return _planar(Germ(field, point, jacobian), part)
        return by_hurwitz(LocalField(field, point, jacobian), part, factors)

    unknown = Finding(stratum, type=PointType.UNDECIDED if field.planar else None, hyperbolic=None)
    analytic = substituted(field.analytic, field.place(point))
    findings = []
    for part in stratum.given(analytic):
        findings += attempted(partial(on, part), replace(unknown, stratum=part))
    rough = stratum.given(~analytic)
    return findings + [replace(unknown, stratum=part, detail=Remark.NOT_SMOOTH) for part in rough]


def _planar(germ: Germ, stratum: Stratum) -> Iterator[Finding]:
    (a, b), (c, d) = germ.jacobian
    if not b * c:
        for first, part in stratum.split("lambda_1", a):
            for second, each in part.split("lambda_2", d):
                if NULL in (first, second):
                    yield from _singular(germ, each)
                else:
                    stability = stability_of(first | second)
                    kind = PointType.node(stability) if first == second else PointType.SADDLE
                    yield Finding(each, LocalMethod.EIGENVALUES, kind, stability, True)
        return
    linear = Finding(stratum, LocalMethod.LINEARISATION, PointType.NODE_OR_FOCUS, hyperbolic=True)
    for det, part in stratum.split("det", germ.det):
        if det == NEGATIVE:
            yield replace(linear, stratum=part, type=PointType.SADDLE, stability=Stability.UNSTABLE)
        elif det == NULL:
            yield from _singular(germ, part)
        else:
            for tr, each in part.split("tr", germ.tr):
                if tr == NULL:
                    yield from attempted(partial(weak_focus, germ, each), Finding(each))
                else:
                    yield replace(linear, stratum=each, stability=stability_of(tr))


def _singular(germ: Germ, stratum: Stratum) -> list[Finding]:
    def findings() -> Iterator[Finding]:
        for tr, part in stratum.split("tr", germ.tr):
            yield from doubly_degenerate(germ, part) if tr == NULL else semi_hyperbolic(germ, part, tr)

    return attempted(findings, Finding(stratum))


def refined(
    field: VectorField, point: Point, finding: Finding, jacobian: Matrix | None = None
) -> list[Finding]:
    """Tell node from focus, and the kinds of node apart.

    This comes last, because the discriminant is the hardest sign to decide.
    """
    nodes = PointType.NODE_OR_FOCUS, PointType.STABLE_NODE, PointType.UNSTABLE_NODE
    if not finding.hyperbolic or finding.type not in nodes:
        return [finding]
    germ = Germ(field, point, jacobian)
    node, focus = PointType.node(finding.stability), PointType.focus(finding.stability)

    def findings() -> Iterator[Finding]:
        if finding.type == node:
            yield from _nodes(germ, finding)
            return
        for signs, part in finding.stratum.split("disc", germ.disc, NON_NEGATIVE, NEGATIVE):
            if signs == NEGATIVE:
                yield replace(finding, stratum=part, type=focus)
            else:
                yield from _nodes(germ, replace(finding, stratum=part, type=node))

    return attempted(findings, replace(finding, type=PointType.UNDECIDED, candidates=(node, focus)))


def _nodes(germ: Germ, finding: Finding) -> Iterator[Finding]:
    """Where the eigenvalues are equal throughout, tell the kinds apart. Otherwise just note the stars."""
    (a, b), (c, d) = germ.matrix(stratum := finding.stratum)
    scalar = all_vanish((b, c, a - d))
    stars, disc = list(stratum.given(scalar)), stratum.on(germ.disc)
    if not disc or (not disc.symbols and stratum.signs(disc) == NULL):
        for part in stratum.given(~scalar):
            yield replace(finding, stratum=part, detail=Remark.ONE_EIGENDIRECTION)
        yield from (replace(finding, stratum=part, detail=Remark.STAR) for part in stars)
    else:
        yield replace(finding, stars=tuple(stars))
