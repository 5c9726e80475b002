"""Finds the curves of a Poincaré disc, as positions in the unit square."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product

import numpy as np
from scipy.spatial import KDTree

from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import inline
from reportgen.model.statuses import PointType
from reportgen.numerics.arrays import Array, stretches
from reportgen.output.figures.clearance import Clearance
from reportgen.output.figures.field import Curve, Position
from reportgen.output.figures.labels import evenly
from reportgen.output.figures.nullclines import nullclines
from reportgen.output.figures.orbits import SPACING, follow
from reportgen.output.figures.separatrices import branch_from, departures
from reportgen.output.figures.specs import Disc
from reportgen.output.figures.sphere import REACH, DiscField

RADIUS = 0.5 / REACH
#: A separatrix of a degenerate point is picked up this far from it, where the flow is no longer too slow.
_PICK_UP = 0.012
_RING_GAP = 0.04
_BESIDE = 1e-4


def arc(start: float, end: float) -> Curve:
    angles = np.linspace(start, end, math.ceil(abs(end - start) * RADIUS / SPACING) + 2)
    points: Curve = 0.5 + RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def equator(disc: Disc, field: DiscField) -> list[Curve]:
    """List the arcs between the equilibria at infinity, in the direction of time."""
    angles = sorted(math.atan2(each.point[1], each.point[0]) for each in disc.infinite) or [0.1]
    arcs = []
    for start, end in pairwise([*angles, angles[0] + math.tau]):
        x, y = math.cos((start + end) / 2), math.sin((start + end) / 2)
        f, g = field.ode.velocity((x, y))
        arcs.append(arc(start, end) if x * g > y * f else arc(end, start))
    return arcs


def beyond_equator() -> Curve:
    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 151)] * 2), axis=-1).reshape(-1, 2)
    return np.asarray(grid[np.linalg.norm(grid - 0.5, axis=1) > RADIUS + 0.004])


def resting(disc: Disc, field: DiscField) -> dict[int, list[Curve]]:
    """Group the stretches of the curves of equilibria by the sign of the eigenvalue across them."""
    pairs = zip(disc.portrait.flow.states, "ab", strict=True)
    unfolded = {state: parse(f"length*{name}/c") for state, name in pairs}
    curves = [each for factor in disc.continua for each in nullclines(field, inline(factor, unfolded))]
    found: dict[int, list[Curve]] = {-1: [], 1: [], 0: []}
    for curve in [*curves, *[arc(0, math.tau)] * disc.filled]:
        inside = np.linalg.norm(curve - 0.5, axis=1) <= RADIUS + 1e-9
        signs = field.attraction(curve)
        for sign, parts in found.items():
            parts += [curve[part] for part in stretches(inside & (signs == sign), 4)]
    return found


def disc_separatrices(disc: Disc, field: DiscField, ends: list[Curve]) -> dict[int, list[Curve]]:
    """Follow the separatrices that enter (-1) and leave (1) a point, until they come to one of the `ends`."""
    found: dict[int, list[Curve]] = {-1: [], 1: []}
    clearance = Clearance(ends)
    for point, start, direction in _starts(disc, field):
        branch = np.array([point, *branch_from(field, start, direction, clearance)])
        found[direction].append(_off_equator(branch))
    return {way: [_connected(each, found[-way])[::way] for each in found[way]] for way in found}


def _connected(branch: Curve, opposite: list[Curve]) -> Curve:
    """A connection can be followed safely from one end only; from the other it shoots past."""
    for other in opposite:
        if np.array_equal(other[-1], branch[0]) and len(other) > 20:
            gaps = KDTree(evenly(branch, SPACING / 8)).query(other)[0]
            if np.mean(gaps < SPACING / 4) > 0.6:
                return other[::-1]
    return branch


def _starts(disc: Disc, field: DiscField) -> Iterator[tuple[Position, Position, int]]:
    finite = field.portrait.equilibria[: len(disc.portrait.equilibria)]
    for marker, point in zip(finite, field.equilibria, strict=False):
        if marker.type == PointType.SADDLE and marker.hyperbolic:
            for offset, direction in departures(field, marker, point):
                yield point, (point[0] + offset[0], point[1] + offset[1]), direction
    for each in disc.separatrices:
        places = [field.place(state) for state in each.path]
        if start := next((p for p in places if math.dist(p, places[0]) > _PICK_UP), None):
            yield places[0], start, each.direction


def _off_equator(branch: Curve) -> Curve:
    """Rounding may carry an orbit across the equator, where it ends."""
    outside = np.flatnonzero(np.linalg.norm(branch[1:] - 0.5, axis=1) > RADIUS + 1e-4)
    return branch[: outside[0] + 1] if len(outside) else branch


def grazing(field: DiscField, at_rest: dict[int, list[Curve]]) -> Iterator[tuple[int, Curve]]:
    """Yield the orbits that touch a curve of equilibria where it turns from attracting to repelling."""
    tips = [each[end] for each in at_rest[1] for end in (0, -1)]
    drawn = Clearance(curve for curves in at_rest.values() for curve in curves)
    for tip in (each[end] for each in at_rest[-1] for end in (0, -1)):
        if not (near := [each for each in tips if math.dist(tip, each) < 3 * SPACING]):
            continue
        # Where two curves cross, the farthest end is the one straight ahead.
        other = max(near, key=partial(math.dist, tip))
        # An orbit that starts beside the point, on the right side, shadows the one that touches it.
        point = _turning_point(field, tip, other)
        for across, up, direction in product((-_BESIDE, _BESIDE), (-_BESIDE, _BESIDE), (1, -1)):
            start = float(point[0] + across), float(point[1] + up)
            branch = _off_equator(np.array([point, *branch_from(field, start, direction, Clearance([]))]))
            if drawn.at_each(branch).max() > 0.03:
                drawn.add([branch])
                yield direction, branch[::direction]


def _turning_point(field: DiscField, first: Array, second: Array) -> Array:
    """Find where attraction ends, between an attracting point and a repelling one."""
    line = np.linspace(first, second, 300)
    return np.asarray(line[np.argmax(field.attraction(line) >= 0)])


def rings(field: DiscField, drawn: list[Curve]) -> list[Curve]:
    """Follow closed orbits round each centre, from starts on the way to the nearest curve or equilibrium."""
    found: list[Curve] = []
    for marker, centre in zip(field.portrait.equilibria, field.equilibria, strict=True):
        if marker.type != PointType.CENTER:
            continue
        others = np.vstack([*drawn, *(np.array([each]) for each in field.equilibria if each != centre)])
        nearest = others[np.argmin(np.linalg.norm(others - centre, axis=1))]
        count = max(2, round(math.dist(centre, nearest) / _RING_GAP))
        for u, v in np.linspace(centre, nearest, count + 1)[1:-1].tolist():
            found.append(np.array([*follow(field, (u, v), 1, reach=0)]))
    return found


def on_disc(field: DiscField, states: Array) -> Curve:
    return evenly(np.array([field.place(state) for state in states.tolist()]), SPACING / 2)
