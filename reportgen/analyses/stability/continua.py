"""Points on curves and surfaces of equilibria.

Where the equilibria near a point form a manifold of dimension k, and all but k eigenvalues have negative
real parts, the point is stable but not asymptotically (Aulbach, Continuous and Discrete Dynamics near
Manifolds of Equilibria, 1984).
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from reportgen.algebra.expression import Expr, Symbol, product
from reportgen.algebra.matrix import characteristic_coefficients, dot
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, Signs
from reportgen.analyses.stability.findings import Finding, LocalMethod, Stratum
from reportgen.analyses.stability.germ import Germ
from reportgen.analyses.stability.local_field import MAX_ORDER, LocalField, is_hurwitz
from reportgen.model.statuses import PointType, Stability

ON_A_CONTINUUM = "it lies on a continuum of equilibria"


def manifold_dimension(local: LocalField, stratum: Stratum) -> int:
    """Return the largest dimension of a branch of equilibria that is smooth at the point, or else 0."""
    field, best = local.field, 0
    for branch in field.search.branches():
        if len(branch.free) > best and not branch.implicit and not branch.unsolved:
            running = {state: Symbol(f"#{state}") for state in branch.free}
            renaming = {old: new.expr for old, new in running.items()}
            here = {new: stratum.on(field.place(local.point)[old]) for old, new in running.items()}
            with suppress(ZeroDivisionError):
                graph = [stratum.on(each.subs(renaming)) for each in branch.point]
                smooth = all(
                    isinstance(g, Symbol) or g.symbols.isdisjoint(here) for c in graph for g in c.generators
                )
                gaps = [c.subs(here) - p for c, p in zip(graph, local.point, strict=True)]
                gaps += [f.subs(field.place(graph)) for f in field.rhs]
                divisor = product(c.denominator.subs(here) for c in graph)
                if smooth and not any(map(stratum.on, gaps)) and 0 not in stratum.signs(divisor):
                    best = len(branch.free)
    return best


def on_manifold(local: LocalField, fallback: Finding) -> Iterator[Finding]:
    """Outside the plane, improve on a finding where the point is on a manifold that attracts."""
    stratum = fallback.stratum
    if not (dimension := manifold_dimension(local, stratum)):
        yield fallback
        return
    c = characteristic_coefficients(local.matrix(stratum))[:-dimension]
    attracts = is_hurwitz(c)
    for part in stratum.given(attracts):
        yield Finding(part, LocalMethod.MANIFOLD, None, Stability.NEUTRAL, False, ON_A_CONTINUUM)
    for part in stratum.given(~attracts):
        reason = f"{ON_A_CONTINUUM}, which is not normally hyperbolic there"
        yield replace(fallback, stratum=part, hyperbolic=False, detail=reason)


def beside_equilibria(signs: Signs) -> Stability:
    """A point on a curve of equilibria is at best neutral, since its neighbours do not tend to it."""
    return Stability.NEUTRAL if signs == NEGATIVE else Stability.UNSTABLE


def between_stretches(germ: Germ, stratum: Stratum, curve: Expr) -> Iterator[Finding]:
    """Classify a planar point that lies on a curve of equilibria and has both eigenvalues zero.

    Write the field as phi g. If g is not zero at the point, orbits follow those of g at the speed phi.
    Let phi vanish to order k along the one through the point. The point is stable if k is odd and the
    k-th derivative is negative, for then nearby orbits are trapped from both sides. If k is even or
    that derivative is positive, they escape.
    """
    names, rhs = germ.shifted_names, germ.field_on(stratum)
    here, phi = germ.here(stratum), germ.common_factor(stratum)
    regular = [each / phi for each in rhs]
    unknown = Finding(stratum, type=PointType.NON_ISOLATED, zero_curve=germ.renamed(stratum, phi))
    finding = replace(unknown, method=LocalMethod.TANGENCY, stability=Stability.UNSTABLE)

    def along(value: Expr) -> Expr:
        return dot([value.diff(name) for name in names], regular)

    def from_order(part: Stratum, derivative: Expr, k: int) -> Iterator[Finding]:
        if k > MAX_ORDER or not part.tractable:
            yield undecided(part)
            return
        for signs, piece in part.split_leading(f"phi_{k}", derivative.subs(here), k):
            if signs == NULL:
                yield from from_order(piece, along(derivative), k + 1)
            else:
                yield replace(finding, stratum=piece, stability=beside_equilibria(signs))

    def undecided(part: Stratum) -> Finding:
        reason = "both eigenvalues are zero, at a singular point of the curve of equilibria or of the flow"
        return replace(unknown, stratum=part, detail=reason)

    size = dot(*[[each.subs(here) for each in regular]] * 2)
    for signs, part in stratum.split("", size, NON_ZERO, NULL):
        if signs == NULL:
            yield undecided(part)
        elif curve not in (along(curve) / curve).denominator.factors[1]:
            # The curve is itself an orbit of g. The orbits beside it drift along it, unless phi stops them.
            rest = phi / curve ** phi.factors[1][curve]
            for others, piece in part.split("", rest.subs(here), NON_ZERO, NULL):
                yield undecided(piece) if others == NULL else replace(finding, stratum=piece)
        else:
            yield from from_order(part, along(phi), 1)
