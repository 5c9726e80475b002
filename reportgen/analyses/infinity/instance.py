"""At one set of parameter values, this finds the equilibria at infinity and blows up degenerate ones."""

from dataclasses import dataclass, replace
from math import atan2, hypot, tau

from reportgen.algebra.expression import ONE, ZERO, Expr
from reportgen.algebra.irrational import approximate, candidate_roots, sqrt
from reportgen.algebra.limits import Attempt, OutOfReach, patience
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import holds, signs_in
from reportgen.algebra.signs.oracle import Oracle
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.instance import Classified, Values
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.infinity.blow_up import resolve
from reportgen.analyses.infinity.compactification import Compactification, compactifications, reversed_in_time
from reportgen.analyses.stability.classify import classify, refined
from reportgen.analyses.stability.findings import Remark, Stratum
from reportgen.model.language.plain import plain
from reportgen.model.statuses import PointType, Stability

#: How many questions about one point may go undecided before the rest get only a glance.
PATIENCE = 6
#: The work allowed at given values for the points at infinity, or for one blow-up.
WORK = 10_000_000
_INDICES = {"saddle": -1, "saddle_node": 0, "cusp": 0, "stable_node": 1, "unstable_node": 1}


@dataclass(frozen=True)
class AtInfinity:
    """This is an equilibrium on the equator, in a full neighbourhood on the sphere.

    It is `point` in the chart U_1 or U_2, or the `antipode` of that. Without a direction, it stands for
    the whole equator.
    """

    direction: tuple[float, float] | None
    type: PointType
    stability: Stability
    hyperbolic: bool | None
    detail: str | None = None
    index: int | None = None
    chart: int = 1
    point: Point = ()
    antipode: bool = False


def infinite_at(field: VectorField, values: Values) -> list[AtInfinity]:
    """List the equilibria at infinity, anticlockwise from the positive first axis."""
    try:
        with Attempt(WORK) as attempt, patience(PATIENCE):
            return on_equator(compactifications(field.at(values))[0])
        reason = attempt.reason
    except (IndexError, ZeroDivisionError):
        reason = "the field is not defined at these values"
    return [AtInfinity(None, PointType.UNDECIDED, Stability.UNDECIDED, None, reason)]


def on_equator(sphere: Compactification) -> list[AtInfinity]:
    """Do as `infinite_at` does, for a compactification without parameters."""
    if holds(sphere.filled):
        return [_filled(sphere)]
    found = []
    for chart, slope in _zeros(sphere.turning(sphere.degree), sphere.plane):
        field, point = sphere.charts[chart - 1], (slope, ZERO)
        own = _classified(field, point)
        opposite = _classified(reversed_in_time(field), point) if sphere.reverses else own
        x, y = _direction(chart, slope)
        found.append(replace(own, direction=(x, y), chart=chart))
        found.append(replace(opposite, direction=(0.0 - x, 0.0 - y), chart=chart, antipode=True))
    return sorted(found, key=lambda each: atan2(*(each.direction or (1, 0))[::-1]) % tau)


def _direction(chart: int, slope: Expr) -> tuple[float, float]:
    x, y = (1.0, approximate(slope)) if chart == 1 else (0.0, 1.0)
    return x / hypot(x, y), y / hypot(x, y)


def _zeros(form: Expr, plane: VectorField) -> list[tuple[int, Expr]]:
    """List the directions in which a homogeneous polynomial vanishes, each as a chart and u in it."""
    (x, y), sign = plane.states, Oracle(Region()).sign
    polynomial = form.subs({x: ONE})
    roots: list[Expr] = []
    for factor in polynomial.numerator.factors[1]:
        match factor.coefficients(y):
            case [_]:
                continue
            case [b, a] if sign(a):
                found = [-b / a]
            case [c, b, a] if sign(a):
                square = b**2 - 4 * a * c
                found = [(s * sqrt(square) - b) / (2 * a) for s in (-1, 1)] if sign(square) >= 0 else []
            case _:
                if (candidates := candidate_roots(factor, y)) is None:
                    raise OutOfReach("the directions at infinity are not algebraic numbers")
                found = [each for each in candidates if not sign(factor.subs({y: each}))]
        for root in found:
            roots += [root] if all(sign(root - other) for other in roots) else []
    vertical = [] if sign(form.subs({x: ZERO, y: ONE})) else [(2, ZERO)]
    return [(1, root) for root in roots] + vertical


def _classified(field: VectorField, point: Point) -> AtInfinity:
    coarse = classify(field, point, Stratum(Region()))
    findings = [each for finding in coarse for each in refined(field, point, finding)]
    if len({(each.type, each.stability) for each in findings}) != 1:
        return AtInfinity(
            None, PointType.UNDECIDED, Stability.UNDECIDED, None, "a sign could not be decided", point=point
        )
    finding = findings[0]
    index = _INDICES.get(str(finding.type))
    if finding.type in (PointType.UNDECIDED, PointType.OTHER):
        resolution = resolve(field, point)[0]
        index = resolution.sectors.index if resolution.sectors else None
        if finding.type == PointType.UNDECIDED and resolution.finding.type != PointType.UNDECIDED:
            finding = resolution.finding
    kind = finding.type or PointType.UNDECIDED
    return AtInfinity(None, kind, finding.stability, finding.hyperbolic, finding.detail, index, point=point)


def _filled(sphere: Compactification) -> AtInfinity:
    """After division by v, the field has v' = -R on the equator, and u' = x Q - y P in the next degree."""
    plane, radial = sphere.plane, sphere.radial
    detail, stability = "the equator consists of equilibria", Stability.NEUTRAL
    if radial:
        contacts, sideways = _zeros(radial, plane), sphere.turning(sphere.degree - 1)
        detail += "; after division by the common factor, orbits cross it transversally"
        for index, (chart, slope) in enumerate(contacts):
            vector = (ONE, slope) if chart == 1 else (ZERO, ONE)
            tangent = 0 not in signs_in(Region(), sideways.subs(plane.place(vector)))
            detail += " and" if index else ", except for"
            detail += " a tangency" if tangent else " an equilibrium"
            detail += f" in the directions +-({', '.join(plain(Writer().write(each)) for each in vector)})"
        signs = signs_in(Region(), radial.subs(plane.place((ONE, ZERO))))
        stability = (
            Stability.UNDECIDED
            if contacts
            else {POSITIVE: Stability.NEUTRAL, NEGATIVE: Stability.UNSTABLE}.get(signs, Stability.UNDECIDED)
        )
    return AtInfinity(None, PointType.NON_ISOLATED, stability, False, detail)


def blown_up(field: VectorField, values: Values, point: Classified) -> Classified:
    """Return the point with its type from a blow-up, if its Jacobian is zero and that decides it."""
    if (place := point.point) is None or point.detail != Remark.ZERO_JACOBIAN:
        return point
    found = Attempt(WORK).run(lambda: resolve(field.at(values), place)) or []
    if len(found) != 1 or (finding := found[0].finding).type == PointType.UNDECIDED:
        return point
    return replace(point, type=finding.type, stability=finding.stability, detail=finding.detail)
