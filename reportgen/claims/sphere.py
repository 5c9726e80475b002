"""What claims see of the Poincaré sphere: its charts, and the points of its equator.

The sphere depends on the degree of the field, so everything is found once for each degree that occurs.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, Formula, has_sign, substituted
from reportgen.algebra.limits import OutOfReach, remembered
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE
from reportgen.algebra.solve import Branch
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.infinity.compactification import (
    Compactification,
    compactifications,
    is_polynomial,
    reversed_in_time,
)
from reportgen.claims.counting import Event, Tally, tally
from reportgen.claims.natures import Located


class NotPolynomial(OutOfReach):
    """A claim speaks of infinity, and the field has no compactification."""


@remembered(64)
def spheres(field: VectorField) -> tuple[Compactification, ...]:
    if not is_polynomial(field):
        raise NotPolynomial("charts and points at infinity need equations that are polynomial in the states")
    return tuple(compactifications(field))


@remembered(256)
def chart_field(sphere: Compactification, chart: str) -> VectorField:
    """V_k carries the field of U_k times (-1)^(d-1)."""
    field = sphere.charts[chart.endswith("2")]
    return reversed_in_time(field) if chart.startswith("V") and sphere.reverses else field


def on_equator(field: VectorField, direction: Point, defined: Formula) -> Iterator[Located]:
    """Locate the point in each degree and chart that it may have. The zero direction has none."""
    x, y = direction
    vertical = has_sign(x, NULL)
    sides = {
        "U_1": has_sign(x, POSITIVE),
        "V_1": has_sign(x, NEGATIVE),
        "U_2": vertical & has_sign(y, POSITIVE),
        "V_2": vertical & has_sign(y, NEGATIVE),
    }
    for sphere in spheres(field):
        for name, side in sides.items():
            if side != FALSE:
                chart, point = chart_field(sphere, name), (y / x if name.endswith("1") else ZERO, ZERO)
                yield Located(chart, point, defined & side & chart.equilibrium(point))


def equator_tally(field: VectorField, region: Region, fresh: Callable[[str], Symbol]) -> Tally:
    """Count the zeros of u' on v = 0 in U_1, the origin of U_2, and the antipodes of all these."""
    units: list[Event] = []
    continua: list[Event] = []
    for sphere in spheres(field):
        filled, apart = sphere.when & sphere.filled, sphere.when & ~sphere.filled
        continua.append((filled, ~filled))
        if not is_empty(region.where(apart)):
            slopes = _slopes(sphere, apart, region, fresh)
            vertical = apart & sphere.charts[1].equilibrium((ZERO, ZERO))
            units += [*slopes.units, (vertical, ~vertical)] * 2
            continua += slopes.continua
    return Tally(units, continua)


def _slopes(
    sphere: Compactification, apart: Formula, region: Region, fresh: Callable[[str], Symbol]
) -> Tally:
    """Count the equilibria of the flow along the equator in U_1, where they are finitely many."""
    chart = sphere.charts[0]
    u, v = chart.states
    flow = replace(chart, states=(u,), rhs=(chart.rhs[0].subs({v: ZERO}),), defined=apart)

    def selected(branch: Branch, renaming: Mapping[Symbol, Expr]) -> Event:
        present = apart & substituted(branch.condition, renaming)
        return (FALSE, TRUE) if is_empty(region.where(present)) else (present, ~present)

    return tally(flow.branches(), selected, region, fresh)
