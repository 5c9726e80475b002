"""The sectors that a saddle-node at infinity turns to the disc, against numerical integration."""

import numpy as np
import pytest
from infinity.planar_fields import model_of
from scipy.integrate import solve_ivp

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import holds
from reportgen.analyses.infinity.derive import infinity_of
from reportgen.app.study import Study

#: Each has a saddle-node in the direction of the x-axis, whatever the sign of a.
FIELDS = {
    "across the equator, even degree": ("x*y - a*x", "y - x*y"),
    "across the equator, odd degree": ("a*x^2 + y^3", "x^2*y"),
    "along the equator, even degree": ("a*x^2 + 1", "a*x*y + y^2"),
    "along the equator, odd degree": ("x^3 + 1", "x^2*y + a*x*y^2"),
}


def observed(rhs, states, side, radius=0.05):
    """Name the sectors that orbits show when they start on a half circle round the direction (side, 0).

    The field is the plane's own, in the coordinates u = y/x and v = 1/x, and at unit speed.
    """
    terms = [[(k, approximate(c)) for k, c in terms_in(f, states).items()] for f in rhs]

    def velocity(_, point):
        u, v = point[0], side * np.exp(point[1])
        p, q = (sum(c * (1 / v) ** i * (u / v) ** j for (i, j), c in each) for each in terms)
        rates = np.array([v * (q - u * p), -v * p])
        return rates / np.abs(rates * [1 / np.hypot(u, v), 1]).max()

    def has_ended(_, point):
        distance = np.hypot(point[0], np.exp(point[1]))
        return (distance - radius / 8) * (4 * radius - distance)

    has_ended.terminal = True
    sectors = []
    for angle in (0.4, np.pi - 0.4):
        start = [radius * np.cos(angle), np.log(radius * np.sin(angle))]
        ends = (solve_ivp(velocity, (0, t), start, "LSODA", events=has_ended).y[:, -1] for t in (1e4, -1e4))
        arrives = tuple(np.hypot(u, np.exp(w)) < radius for u, w in ends)
        names = {(True, False): "attracting parabolic", (False, True): "repelling parabolic"}
        sectors.append(names.get(arrives, "elliptic" if all(arrives) else "hyperbolic"))
    return tuple(sectors) if "hyperbolic" in sectors else tuple(dict.fromkeys(sectors))


def facing(x, y):
    study = Study(model_of(x, y, "a"))
    infinity = infinity_of(study.model, study.derivation)
    point = infinity.degrees[0].points[0]
    return study.derivation, [(found.case, part) for found in point.cases for part in found.facing]


@pytest.mark.parametrize("name", FIELDS)
def test_the_sectors_within_the_disc(name):
    derivation, parts = facing(*FIELDS[name])
    for value in (-1, 1):
        at = {Symbol("a"): constant(value)}
        conditions = [derivation.scope.condition(p.when) if p.when else c.condition.formula for c, p in parts]
        (part,) = (p for (_, p), when in zip(parts, conditions, strict=True) if holds(substituted(when, at)))
        field = derivation.field.at(at)
        assert part.crosses == name.startswith("across")
        assert [part.near, part.far] == [observed(field.rhs, field.states, side) for side in (1, -1)]


def test_a_nilpotent_saddle_node_is_blown_up():
    """In the chart, u' = v + u^2 + u^3 and v' = u^2 v. Above the equator u only grows, so orbits pass by.

    Below it |v| grows, so no orbit enters; but the degree is even, and the antipode has time reversed.
    """
    _, ((case, part),) = facing("-y^2", "x + y^2")
    assert (case.type, case.arguments[0].method) == ("saddle_node", "nilpotent")
    assert part.near == ("hyperbolic",)
    assert sorted(part.far) == ["attracting parabolic", "hyperbolic"]
