"""The results at infinity as JSON documents and as lines for the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.infinity.instance import AtInfinity
from reportgen.analyses.infinity.results import BlowUp, Degree, InfinitePoint, Infinity
from reportgen.analyses.wording import label, nature
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, Point, inline
from reportgen.model.statuses import Nature, PointType

Document = dict[str, Any]


def _texts(nodes: Iterable[Node]) -> list[str]:
    return list(map(plain, nodes))


def _nature(each: Case | Nature | AtInfinity) -> Document:
    return {key: getattr(each, key) for key in ("type", "stability", "hyperbolic", "detail")}


def infinite_document(points: Sequence[AtInfinity]) -> list[Document]:
    return [
        {"direction": each.direction and list(each.direction), **_nature(each), "index": each.index}
        for each in points
    ]


def infinity_document(infinity: Infinity) -> Document:
    """Points and conditions are in the coordinates of their chart."""
    return {
        "denominator": infinity.denominator and plain(infinity.denominator),
        "field": _texts(infinity.polynomial),
        "thresholds": {name: plain(each.form) for name, each in infinity.abbreviations.items()},
        "failure": infinity.failure,
        "degrees": list(map(_degree, infinity.degrees)),
        "regimes": [
            {
                "when": plain(regime.condition.statement),
                "equilibria": {name: [case.type for case in cases] for name, cases in regime.finite.items()},
                "infinite": {name: [c.case.type for c in cases] for name, cases in regime.infinite.items()},
                "equator_of_equilibria": regime.filled,
            }
            for regime in infinity.regimes
        ],
    }


def _degree(degree: Degree) -> Document:
    filled = degree.filled
    return {
        "degree": degree.sphere.degree,
        "when": plain(degree.condition.statement),
        "charts": {
            f"U_{number}": dict(zip(map(str, chart.field.states), _texts(chart.system), strict=True))
            for number, chart in enumerate(degree.charts, start=1)
        },
        "complete": degree.complete,
        "equator_of_equilibria": filled
        and {
            "when": plain(filled.condition.statement),
            "radial": plain(filled.radial),
            "turning": plain(filled.turning),
        },
        "equilibria": list(map(_point, degree.points)),
    }


def _point(point: InfinitePoint) -> Document:
    each = point.equilibrium

    def text(node: Node) -> str:
        return plain(inline(node, each.coordinates))

    return {
        "name": each.name,
        "chart": f"U_{point.chart}",
        "point": _texts(each.point),
        "root_of": next(({"symbol": r.state, "polynomial": plain(r.polynomial)} for r in each.roots), None),
        "exists": text(each.exists.statement),
        "jacobian": [list(map(text, row)) for row in each.linearisation.matrix],
        "cases": [
            {
                "when": text(conjunction([each.exists.statement, found.case.condition.statement])),
                **_nature(found.case),
                "antipode": _nature(found.antipode),
                "blow_ups": list(map(_blow_up, found.blow_ups)),
            }
            for found in point.cases
        ],
    }


def _blow_up(proof: BlowUp) -> Document:
    return {
        "when": proof.when and plain(proof.when),
        "steps": [
            {"offset": _texts(each.offset), "angular": plain(each.angular), "radial": plain(each.radial)}
            for each in proof.edges
        ],
        "sectors_in_disc": list(proof.near),
        "sectors_at_antipode": list(proof.far),
    }


def _aside(detail: str | None) -> str:
    return f" ({detail})" if detail else ""


def infinite_lines(points: Sequence[AtInfinity]) -> Iterator[str]:
    yield "At infinity" if points else "There are no equilibria at infinity."
    places = [
        f"({e.direction[0]:.6g}, {e.direction[1]:.6g})" if e.direction else "(the equator)" for e in points
    ]
    for place, each in zip(places, points, strict=True):
        yield f"  {place:<{max(map(len, places))}}  {label([each])}{_aside(each.detail)}"


def infinity_lines(infinity: Infinity) -> Iterator[str]:
    for degree in infinity.degrees:
        when = "" if degree.condition.always else f" when {plain(degree.condition.statement)}"
        yield f"At infinity, with degree {degree.sphere.degree}{when}"
        if degree.filled:
            when = (
                "" if degree.filled.condition.always else f" when {plain(degree.filled.condition.statement)}"
            )
            yield f"  the equator consists of equilibria{when}"
        elif not degree.points and degree.complete:
            yield "  there are no equilibria"
        for point in degree.points:
            yield from _point_lines(point, degree.sphere.reverses)
    yield from (f"  where {name} = {plain(each.shown)}" for name, each in infinity.abbreviations.items())


def _point_lines(point: InfinitePoint, reverses: bool) -> Iterator[str]:
    each = point.equilibrium
    exists = "always" if each.exists.always else f"when {plain(each.exists.statement)}"
    yield f"  {each.name} = {plain(Point(each.point))} in U_{point.chart}, {exists}"
    yield from (f"    where {root.state} is a root of {plain(root.polynomial)}" for root in each.roots)
    for found in point.cases:
        case = found.case
        when = "" if case.condition.always else f"if {plain(case.condition.statement)}: "
        opposite = f"; its antipode is {nature(found.antipode)}" if reverses else ""
        yield f"    - {when}{nature(case)}{_aside(case.detail)}{opposite}"


def infinity_warnings(infinity: Infinity) -> Iterator[str]:
    if infinity.failure:
        yield f"the analysis at infinity is incomplete: {infinity.failure}"
    if not all(each.complete for each in infinity.degrees):
        yield "an equation on the equator is left unsolved, so there may be further equilibria at infinity"
    for point in infinity.points:
        for case in point.equilibrium.cases:
            if case.type == PointType.UNDECIDED:
                yield f"{point.name}, at infinity, is undecided in one case: {case.detail}"
