"""The type and stability of an equilibrium, over a whole region of parameters or at one point."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from reportgen.algebra.expression import OutOfReach
from reportgen.algebra.formula import NEGATIVE, NON_NEGATIVE, NULL, substituted
from reportgen.dynamics.centre_manifold import semi_hyperbolic
from reportgen.dynamics.field import Point, VectorField
from reportgen.dynamics.findings import UNDECIDED, Finding, Stratum, stability_of
from reportgen.dynamics.germ import Germ
from reportgen.dynamics.hurwitz import by_hurwitz
from reportgen.dynamics.lyapunov import weak_focus
from reportgen.dynamics.nilpotent import doubly_degenerate

#: The type of a hyperbolic point whose discriminant has not been looked at.
NODE_OR_FOCUS = "node_or_focus"


def classify(field: VectorField, point: Point, stratum: Stratum) -> list[Finding]:
    """Findings on strata that partition the given one, throughout which the point is an equilibrium."""
    unknown = Finding(stratum, UNDECIDED, UNDECIDED if field.planar else None, UNDECIDED, None)
    analytic = substituted(field.analytic, field.place(point))
    findings = []
    for part in stratum.given(analytic):
        method = _planar if field.planar else lambda f, p, s: by_hurwitz(f.jacobian_at(p), s)
        findings += _attempted(lambda: method(field, point, part), replace(unknown, stratum=part))  # noqa: B023
    reason = "the field is not smooth at the point"
    return findings + [replace(unknown, stratum=part, detail=reason) for part in stratum.given(~analytic)]


def _attempted(method: Callable[[], Iterator[Finding]], fallback: Finding) -> list[Finding]:
    try:
        return list(method())
    except OutOfReach as limit:
        return [replace(fallback, detail=str(limit))]
    except ZeroDivisionError:  # Only on a stratum that is empty but was not proved so.
        return [replace(fallback, detail="a case that may be empty could not be evaluated")]


def _planar(field: VectorField, point: Point, stratum: Stratum) -> Iterator[Finding]:
    germ = Germ(field, point)
    (a, b), (c, d) = germ.jacobian
    if not b * c:
        for first, part in stratum.split("lambda_1", a):
            for second, each in part.split("lambda_2", d):
                if NULL in (first, second):
                    yield from _singular(germ, each)
                else:
                    stability = stability_of(first | second)
                    kind = f"{stability}_node" if first == second else "saddle"
                    yield Finding(each, "eigenvalues", kind, stability, True)
        return
    for det, part in stratum.split("det", germ.det):
        if det == NEGATIVE:
            yield Finding(part, "linearisation", "saddle", "unstable", True)
        elif det == NULL:
            yield from _singular(germ, part)
        else:
            for tr, each in part.split("tr", germ.tr):
                if tr == NULL:
                    yield from _attempted(lambda: weak_focus(germ, each), _non_hyperbolic(each))  # noqa: B023
                else:
                    yield Finding(each, "linearisation", NODE_OR_FOCUS, stability_of(tr), True)


def _non_hyperbolic(stratum: Stratum) -> Finding:
    return Finding(stratum, UNDECIDED, UNDECIDED, UNDECIDED)


def _singular(germ: Germ, stratum: Stratum) -> list[Finding]:
    def findings() -> Iterator[Finding]:
        for tr, part in stratum.split("tr", germ.tr):
            yield from doubly_degenerate(germ, part) if tr == NULL else semi_hyperbolic(germ, part, tr)

    return _attempted(findings, _non_hyperbolic(stratum))


def refined(field: VectorField, point: Point, finding: Finding) -> list[Finding]:
    """Tell node from focus. This comes last, because the discriminant is the hardest sign to decide."""
    if finding.type != NODE_OR_FOCUS:
        return [finding]

    def findings() -> Iterator[Finding]:
        for signs, part in finding.stratum.split("disc", Germ(field, point).disc, NON_NEGATIVE, NEGATIVE):
            kind = "focus" if signs == NEGATIVE else "node"
            yield replace(finding, stratum=part, type=f"{finding.stability}_{kind}")

    candidates = (f"{finding.stability}_node", f"{finding.stability}_focus")
    return _attempted(findings, replace(finding, type=UNDECIDED, candidates=candidates))
