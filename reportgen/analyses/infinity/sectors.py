"""The sectors at an isolated equilibrium are read off the flow on the boundary of its blow-up.

Going round the point anticlockwise one meets rays, which are orbits that tend to it in a definite
direction, and between them arcs, along which the nearby orbits turn. Orbits that pass from an incoming ray
to an outgoing one fill a hyperbolic sector, and those that pass the other way an elliptic one. A parabolic
sector beside an elliptic one counts as part of it (Dumortier, Llibre and Artes, Section 1.5).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from reportgen.algebra.expression import Expr, Symbol
from reportgen.model.statuses import PointType, Stability

RADIUS = Symbol("#r")
HYPERBOLIC, ELLIPTIC = "hyperbolic", "elliptic"
ATTRACTING, REPELLING = "attracting parabolic", "repelling parabolic"
_TYPES = {
    (ATTRACTING,): PointType.STABLE_NODE,
    (REPELLING,): PointType.UNSTABLE_NODE,
    (HYPERBOLIC,) * 2: PointType.CUSP,
    (HYPERBOLIC,) * 4: PointType.SADDLE,
    (ATTRACTING, HYPERBOLIC, HYPERBOLIC): PointType.SADDLE_NODE,
    (HYPERBOLIC, HYPERBOLIC, REPELLING): PointType.SADDLE_NODE,
}


@dataclass(frozen=True)
class Ray:
    """A ray is an orbit that leaves the point (1) or enters it (-1).

    `curve` is its offset from the point to leading order in RADIUS; it has none if it is one of a fan.
    """

    sign: int
    curve: tuple[Expr, Expr] | None = None


#: Rays, and the senses in which orbits turn between them: 1 is anticlockwise.
Walk = list[Ray | int]


@dataclass(frozen=True)
class Sectors:
    """`around` lists them anticlockwise; `above` and `below` do so for the two sides of the first axis,
    if that is invariant. With none, the orbits wind round the point."""

    around: tuple[str, ...]
    above: tuple[str, ...]
    below: tuple[str, ...]
    separatrices: tuple[Ray, ...]

    @property
    def index(self) -> int:
        """This is the Poincaré index, by Bendixson's formula."""
        return 1 + (self.around.count(ELLIPTIC) - self.around.count(HYPERBOLIC)) // 2

    @property
    def type(self) -> PointType:
        return _TYPES.get(tuple(sorted(self.around)), PointType.OTHER) if self.around else PointType.UNDECIDED

    @property
    def stability(self) -> Stability:
        """Any other sector has an orbit that leaves the point."""
        if self.around == (ATTRACTING,):
            return Stability.STABLE
        return Stability.UNSTABLE if self.around else Stability.UNDECIDED

    @property
    def detail(self) -> str | None:
        if not self.around:
            return "a degenerate focus or centre; the methods do not tell which"
        if self.type == PointType.CUSP:
            return "in the topological sense: it has 2 hyperbolic sectors"
        if set(self.around) == {ELLIPTIC} or (len(self.around) > 4 and set(self.around) == {HYPERBOLIC}):
            return f"it has {len(self.around)} {self.around[0]} sectors"
        return f"sectors in turn: {', '.join(self.around)}" if self.type == PointType.OTHER else None


def in_reverse(words: str) -> str:
    """Return what is said of sectors, with time reversed."""
    return REPELLING.join(part.replace(REPELLING, ATTRACTING) for part in words.split(ATTRACTING))


def sectors_of(upper: Walk, lower: Walk) -> Sectors:
    """Each half of the walk starts on the first axis: with a ray if the axis is invariant."""
    walk = upper + lower
    if not (rays := [each for each in _with_corners(walk) if isinstance(each, Ray)]):
        return Sectors((), (), (), ())
    closed = _with_corners(walk)
    start = closed.index(rays[0])
    gaps = list(_gaps([*closed[start:], *closed[: start + 1]]))
    flanks = zip(rays, [gaps[-1], *gaps], gaps, strict=False)
    separatrices = tuple(ray for ray, *beside in flanks if HYPERBOLIC in beside and ray.curve)
    halves: list[tuple[str, ...]] = [(), ()]
    if isinstance(upper[0], Ray) and isinstance(lower[0], Ray):
        halves = [_minimal(list(_gaps(_with_corners(h)))) for h in (upper + lower[:1], lower + upper[:1])]
    return Sectors(_minimal(gaps, cyclic=True), halves[0], halves[1], separatrices)


def _with_corners(walk: Walk) -> Walk:
    """Where two arcs meet and both run to their corner, or both from it, the corner is a node."""
    found = walk[:1]
    for before, after in pairwise(walk):
        if isinstance(before, int) and isinstance(after, int) and before != after:
            found.append(Ray(after))
        found.append(after)
    return found


def _gaps(walk: Walk) -> Iterator[str]:
    """Yield what lies between each ray and the next. Only the quadrant of a saddle has no arc."""
    places = [(index, each.sign) for index, each in enumerate(walk) if isinstance(each, Ray)]
    for (index, first), (_, second) in pairwise(places):
        if first == second:
            yield REPELLING if first > 0 else ATTRACTING
        else:
            yield ELLIPTIC if walk[index + 1] == first else HYPERBOLIC


def _minimal(gaps: Sequence[str], cyclic: bool = False) -> tuple[str, ...]:
    """Adjacent parabolic sectors are one, and none lies beside an elliptic one."""

    def neighbours(row: Sequence[str]) -> Iterator[tuple[str | None, str, str | None]]:
        return zip([row[-1] if cyclic else None, *row], row, [*row[1:], row[0] if cyclic else None])  # noqa: B905

    solid = (HYPERBOLIC, ELLIPTIC)
    joined = [each for before, each, _ in neighbours(gaps) if each in solid or each != before] or gaps[:1]
    return tuple(each for a, each, b in neighbours(joined) if each in solid or ELLIPTIC not in (a, b))
