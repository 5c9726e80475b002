"""Quasi-homogeneous blow-up gives the sectors of any equilibrium of a planar polynomial field.

Write the field as x' = x A, y' = y B. Each edge of the Newton polygon of (A, B), with inner normal (a, b),
gives the blow-up x = r^a, y = r^b w of the first quadrant. After division by a power of r, and up to the
factor a, the field is r' = r (G(w) + O(r)), w' = F(w) + O(r), with G = A and F = w (a B - b A) on the edge.
A positive root of F at which G is not zero is a ray; so is a simple one at which it is, along the centre
manifold; any other is blown up again. The corners between edges are elementary (Dumortier, Llibre and Artes,
Qualitative Theory of Planar Differential Systems, Chapter 3).

The other quadrants are reflected onto the first. So r is always positive, and no division reverses time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.series import coefficient, from_terms, terms_in
from reportgen.algebra.signs.oracle import Oracle, Varies
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.infinity.sectors import RADIUS, Ray, Sectors, Walk, sectors_of
from reportgen.analyses.stability.findings import Finding, LocalMethod, Stratum
from reportgen.model.statuses import PointType

SLOPE = Symbol("#w")
_PLANE = RADIUS, SLOPE
_R, _W = RADIUS.expr, SLOPE.expr
_DEEPEST, _HIGHEST_ORDER, _MOST_RUNS = 8, 30, 60
Pair = tuple[Expr, Expr]


@dataclass(frozen=True)
class EdgeRoot:
    """At this positive root an orbit leaves (1) or enters (-1), or the point is blown up again (0).

    `drift` is the leading term of r' on the centre manifold, where G vanishes at a simple root.
    """

    root: Expr
    sign: int
    drift: Expr | None = None


@dataclass(frozen=True)
class Edge:
    """An edge is one blow-up. `offset` gives the position relative to the point, in RADIUS and SLOPE.

    If `angular`, which is F, is zero, the directions are the roots of `radial`, which is G.
    """

    offset: Pair
    angular: Expr
    radial: Expr
    directions: tuple[EdgeRoot, ...]


@dataclass(frozen=True)
class Resolution:
    """This has the finding, the sectors if the point is isolated, and the steps, quadrant by quadrant.

    A step is a blow-up, or a ray along an invariant axis.
    """

    finding: Finding
    sectors: Sectors | None = None
    steps: tuple[Edge | Ray, ...] = ()


class _NotIsolated(Exception):
    pass


@dataclass(frozen=True)
class _Germ:
    """This is a field at the origin of RADIUS and SLOPE, with their offset from the point."""

    rhs: Pair
    offset: Pair
    depth: int = 0

    def moved(self, x: Expr, y: Expr) -> tuple[Pair, Pair]:
        p, q, *offset = (each.subs({RADIUS: x, SLOPE: y}) for each in (*self.rhs, *self.offset))
        return (p, q), (offset[0], offset[1])

    def reflected(self, across: int, up: int) -> _Germ:
        (p, q), offset = self.moved(_R * across, _W * up)
        return replace(self, rhs=(p * across, q * up), offset=offset)


def resolve(field: VectorField, point: Point, stratum: Stratum | None = None) -> list[Resolution]:
    """Resolve the point on strata that partition the given one. Without parameters there is one."""
    pending, found, runs = [stratum or Stratum(field.domain if field.parameters else Region())], [], 0
    while pending:
        part, runs = pending.pop(0), runs + 1
        unknown = Finding(part)
        try:
            try:
                found.append(_resolved(field, point, part))
            except Varies as varying:
                if runs + len(pending) > _MOST_RUNS:
                    raise OutOfReach("the blow-up has too many cases") from None
                pending += [each for _, each in part.split("", varying.value)]
        except OutOfReach as limit:
            found.append(Resolution(replace(unknown, detail=str(limit))))
        except ZeroDivisionError:
            found.append(Resolution(replace(unknown, detail="a step of the blow-up could not be evaluated")))
    return found


def _resolved(field: VectorField, point: Point, stratum: Stratum) -> Resolution:
    if not all(f.is_polynomial_in(state) for f in field.rhs for state in field.states):
        raise OutOfReach("only polynomial fields are blown up")
    place = field.place([point[0] + _R, point[1] + _W])
    p, q = (stratum.on(f.subs(place) - f.subs(field.place(point))) for f in field.rhs)
    walker, germ = _Walker(Oracle(stratum.region)), _Germ((p, q), (_R, _W))
    try:
        upper, lower = (walker.upper_half(germ.reflected(side, side)) for side in (1, -1))
    except _NotIsolated:
        return Resolution(Finding(stratum, LocalMethod.BLOW_UP, PointType.NON_ISOLATED))
    sectors = sectors_of(upper, lower)
    finding = Finding(stratum, LocalMethod.BLOW_UP, sectors.type, sectors.stability, False, sectors.detail)
    return Resolution(finding, sectors, tuple(walker.steps))


class _Walker:
    """This goes round the boundary of the blow-up, noting its steps."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.steps: list[Edge | Ray] = []

    def upper_half(self, germ: _Germ) -> Walk:
        (p, q), offset = germ.moved(_W, _R)
        second_axis = _Germ((q, p), offset)
        first = self._axis(germ) + self._quadrant(germ, 1, 1)
        return first + self._axis(second_axis) + self._quadrant(germ, -1, 1)

    def _axis(self, germ: _Germ) -> Walk:
        """Walk along the positive half of the first axis, if it is invariant."""
        (p, q), offset = germ.moved(_R, ZERO)
        if self._oracle.lowest_sign(q, RADIUS):
            return []
        if not (sign := self._oracle.lowest_sign(p, RADIUS)):
            raise _NotIsolated
        self.steps.append(ray := Ray(sign, offset))
        return [ray]

    def _quadrant(self, germ: _Germ, across: int, up: int) -> Walk:
        germ = germ.reflected(across, up)
        support = self._support(germ)
        walk = [each for edge in self._edges(support) for each in self._edge(germ, support, *edge)]
        return walk if across == up else [-each if isinstance(each, int) else each for each in walk[::-1]]

    def _support(self, germ: _Germ) -> dict[tuple[int, int], Pair]:
        """Return the coefficients of A and B."""
        a = {(i - 1, j): c for (i, j), c in terms_in(germ.rhs[0], _PLANE).items()}
        b = {(i, j - 1): c for (i, j), c in terms_in(germ.rhs[1], _PLANE).items()}
        pairs = {powers: (a.get(powers, ZERO), b.get(powers, ZERO)) for powers in {**a, **b}}
        return {powers: pair for powers, pair in pairs.items() if not all(map(self._oracle.vanishes, pair))}

    def _edges(self, support: dict[tuple[int, int], Pair]) -> Iterator[tuple[int, int, int]]:
        """Yield the weights and the weighted degree of each edge, starting from the first axis."""
        if not support:
            raise _NotIsolated
        vertices = [min(support, key=lambda powers: powers[::-1])]
        while ahead := [each for each in support if each[0] < vertices[-1][0]]:
            i, j = vertices[-1]
            vertices.append(min((Fraction(n - j, i - m), (m, n)) for m, n in ahead)[1])
        for vertex in vertices:
            if not any(map(self._oracle.sign, support[vertex])):
                raise OutOfReach("a vertex of the Newton polygon could not be decided")
        for (i, j), (m, n) in pairwise(vertices):
            a, b = Fraction(n - j, i - m).as_integer_ratio()
            yield a, b, a * i + b * j

    def _edge(self, germ: _Germ, support: dict[tuple[int, int], Pair], a: int, b: int, degree: int) -> Walk:
        oracle = self._oracle
        on_edge = [(j, pair) for (i, j), pair in support.items() if a * i + b * j == degree]
        radial = total(first * _W**j for j, (first, _) in on_edge if first)
        angular = total((a * second - b * first) * _W ** (j + 1) for j, (first, second) in on_edge)
        turn = oracle.lowest_sign(angular, SLOPE)
        (p, q), offset = germ.moved(_R**a, _R**b * _W)
        # If F is zero the divisor consists of equilibria, which one more division removes.
        scale = _R ** (degree + (not turn))
        rates = p / _R ** (a - 1), a * q / _R**b - b * _W * p / _R**a
        r, w = (self._polynomial(each / scale) for each in rates)
        blown = _Germ((r, w), offset, germ.depth + 1)
        sign = turn or oracle.lowest_sign(radial, SLOPE)
        place, directions = len(self.steps), []
        walk: Walk = [sign] if turn else [Ray(sign)] * 2
        for root, multiplicity in oracle.positive_roots(angular if turn else radial, SLOPE):
            local = _Germ(*blown.moved(_R, root + _W), blown.depth)
            direction, beside = self._at_root(local, root, bool(turn), multiplicity)
            directions.append(direction)
            sign *= -1 if multiplicity % 2 else 1
            walk += [*beside, sign] if turn else [*beside, Ray(sign), Ray(sign)]
        self.steps.insert(place, Edge(offset, angular if turn else ZERO, radial, tuple(directions)))
        return walk

    def _polynomial(self, value: Expr) -> Expr:
        """Drop the negative powers of the radius, whose coefficients vanish on the stratum."""
        if not (poles := value.denominator.degree(RADIUS)):
            return value
        terms = terms_in(value * _R**poles, _PLANE)
        return from_terms({(i - poles, j): c for (i, j), c in terms.items() if i >= poles}, _PLANE)

    def _at_root(self, germ: _Germ, root: Expr, invariant: bool, multiplicity: int) -> tuple[EdgeRoot, Walk]:
        (p, _), curve = germ.moved(_R, ZERO)
        if invariant and (sign := self._oracle.sign(coefficient(p, RADIUS, 1))):
            return EdgeRoot(root, sign), [Ray(sign, curve)]
        self._check_isolated(germ)
        if invariant and multiplicity == 1:
            ray, drift = self._centre_manifold(germ)
            return EdgeRoot(root, ray.sign, drift), [ray]
        if germ.depth >= _DEEPEST:
            raise OutOfReach(f"the point is not resolved by {_DEEPEST} blow-ups")
        return EdgeRoot(root, 0), self._quadrant(germ, 1, -1) + self._axis(germ) + self._quadrant(germ, 1, 1)

    def _check_isolated(self, germ: _Germ) -> None:
        """A common factor whose zeros cross the divisor is a curve of equilibria."""
        origin, (p, q) = dict.fromkeys(_PLANE, ZERO), germ.rhs
        for factor in q.numerator.factors[1] if q else ():
            shared = SLOPE in factor.symbols and (not p or factor in p.numerator.factors[1])
            through = shared and not self._oracle.sign(factor.subs(origin))
            if through and self._oracle.sign(factor.diff(SLOPE).subs(origin)):
                raise _NotIsolated

    def _centre_manifold(self, germ: _Germ) -> tuple[Ray, Expr]:
        """r' has the same leading term there as on the curve w' = 0 (Theorem 2.19 of the same book)."""
        rate = germ.rhs[1].diff(SLOPE).subs(dict.fromkeys(_PLANE, ZERO))
        p, q = (terms_in(each, _PLANE) for each in germ.rhs)
        curve = ZERO

        def on_curve(terms: dict[tuple[int, ...], Expr], order: int) -> Expr:
            low = from_terms({powers: c for powers, c in terms.items() if sum(powers) <= order}, _PLANE)
            return coefficient(low.subs({SLOPE: curve}), RADIUS, order)

        for order in range(1, _HIGHEST_ORDER):
            curve -= on_curve(q, order) / rate * _R**order
            if sign := self._oracle.sign(leading := on_curve(p, order + 1)):
                return Ray(sign, germ.moved(_R, curve)[1]), leading * _R ** (order + 1)
        raise OutOfReach(f"the flow on a centre manifold of the blow-up vanishes to order {_HIGHEST_ORDER}")
