"""The report shows a Poincaré disc for each global regime."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import fsum

from reportgen.algebra.expression import ZERO, Expr
from reportgen.algebra.formula import TRUE, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import Attempt, patience
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import holds
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Classified, Values, equilibria_at, passes_through
from reportgen.analyses.equilibria.regimes import representatives
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.infinity.blow_up import resolve
from reportgen.analyses.infinity.compactification import Compactification, compactifications, on_whole_plane
from reportgen.analyses.infinity.instance import PATIENCE, WORK, AtInfinity, on_equator
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.infinity.sectors import RADIUS
from reportgen.model.language.syntax import Node
from reportgen.model.model import Model
from reportgen.model.statuses import PointType
from reportgen.output.figures.specs import Disc, Portrait, Separatrix
from reportgen.output.report.gallery.pictures import Picture, flow_of, label_of, marker_of, written_values
from reportgen.output.report.gallery.scenes import Scene
from reportgen.output.report.symbols import name_box

MOST_DISCS = 16
_WITH_SEPARATRICES = {*map(PointType, ("saddle", "saddle_node", "cusp", "other", "undecided"))}
_WITHOUT_SEPARATRICES = PointType.NON_ISOLATED, PointType.STABLE_NODE, PointType.UNSTABLE_NODE
_RADII = [1e-7 * 1.25**step for step in range(90)]


@dataclass(frozen=True)
class GlobalPortrait:
    """`regime` counts the global regimes from 1, and `example` names the file's example, if it is one."""

    regime: int | None
    example: str | None
    written: Mapping[str, tuple[Node, ...]]
    picture: Picture


def discs_of(
    model: Model, derivation: Derivation, infinity: Infinity, scenes: Sequence[Scene]
) -> list[GlobalPortrait]:
    """Where the regimes do not settle the finite equilibria, a regime has a disc for each scene in it."""
    chosen: list[tuple[int, Values, Scene | None]] = []
    conditions = [each.condition.formula for each in infinity.regimes] or [TRUE]
    for number, condition in enumerate(conditions, start=1):
        inside = [each for each in scenes if holds(substituted(condition, each.values))]
        if inside and (model.examples or infinity.unsettled):
            chosen += [(number, each.values, each) for each in inside[: None if infinity.unsettled else 1]]
        else:
            chosen += [(number, values, None) for values in representatives(derivation.field, condition)[:1]]
    discs: list[GlobalPortrait] = []
    for number, values, scene in chosen[:MOST_DISCS]:
        with suppress(ZeroDivisionError), Attempt(WORK), patience(PATIENCE):
            spec = disc_at(model, derivation, infinity, values)
            picture = Picture(f"figures/disc-{len(discs) + 1}.pdf", spec)
            example = scene.name if scene and model.examples else None
            written = scene.written if scene else written_values(values, {})
            discs.append(GlobalPortrait(number if infinity.regimes else None, example, written, picture))
    return discs


def disc_at(model: Model, derivation: Derivation, infinity: Infinity, values: Values) -> Disc:
    general = on_whole_plane(derivation.field)
    sphere = compactifications(general.at(values))[0]
    plane, flow = sphere.plane, flow_of(model.system, general, values, own=False)
    finite = equilibria_at(general, values, [(each.name, each.branch) for each in derivation.equilibria])
    infinite = on_equator(sphere)
    markers = [marker_of(label_of(e.name), [*map(approximate, e.point)], e) for e in finite if e.point]
    p, q = (terms_in(f, plane.states) for f in plane.rhs)
    return Disc(
        Portrait(flow, tuple(markers)),
        tuple((k[0], k[1], approximate(p.get(k, ZERO)), approximate(q.get(k, ZERO))) for k in {**p, **q}),
        tuple(marker_of(_label(e, infinity, values), e.direction, e) for e in infinite if e.direction),
        (*_finite_separatrices(plane, finite), *_infinite_separatrices(sphere, infinite)),
        tuple(map(Writer(plane.states).write, _shared_factors(plane))),
        any(each.direction is None for each in infinite),
    )


def _label(found: AtInfinity, infinity: Infinity, values: Values) -> str:
    for degree in infinity.degrees:
        chart = degree.charts[found.chart - 1].field
        for each in (each for each in degree.points if each.chart == found.chart):
            if passes_through(each.equilibrium.branch, chart, found.point, values, closure=False):
                return name_box(each.name, primed=found.antipode).tex
    return ""


def _shared_factors(field: VectorField) -> list[Expr]:
    components = [f.factors[1] for f in field.rhs if f]
    return [f for each in components[:1] for f in each if f.symbols and f in components[-1]]


def _paths(field: VectorField, point: Point) -> Iterator[tuple[list[tuple[float, ...]], int]]:
    """Yield points along each separatrix, by the leading terms that the blow-up finds."""
    sectors = resolve(field, point)[0].sectors
    for ray in sectors.separatrices if sectors else ():
        series = [
            [approximate(c) for c in (start + offset).coefficients(RADIUS)]
            for start, offset in zip(point, ray.curve or (), strict=True)
        ]
        yield [tuple(fsum(c * r**n for n, c in enumerate(s)) for s in series) for r in _RADII], ray.sign


def _finite_separatrices(field: VectorField, equilibria: Sequence[Classified]) -> Iterator[Separatrix]:
    for each in equilibria:
        if each.point and not each.hyperbolic and each.type in _WITH_SEPARATRICES:
            for path, sign in _paths(field, each.point):
                yield Separatrix(tuple((x, y) for x, y in path), sign)


def _infinite_separatrices(sphere: Compactification, points: Sequence[AtInfinity]) -> Iterator[Separatrix]:
    """The side v < 0 of a point is seen at its antipode."""
    for each in points:
        if each.direction and not each.antipode and each.type not in _WITHOUT_SEPARATRICES:
            for path, sign in _paths(sphere.charts[each.chart - 1], each.point):
                states = [(u / v, 1 / v) if each.chart == 2 else (1 / v, u / v) for u, v in path if v]
                if states:
                    yield Separatrix(tuple(states), -sign if path[0][1] < 0 and sphere.reverses else sign)
