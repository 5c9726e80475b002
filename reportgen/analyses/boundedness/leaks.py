"""Points of a wall, given in the parameters, at which the field points outwards."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, any_of, has_sign, substituted
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.invariance import leaking_points
from reportgen.analyses.field import RangeEnd

_MOST_POINTS = 40


@dataclass(frozen=True)
class Leak:
    """Where `condition` holds, a solution leaves the state space through the `wall` at the `point`."""

    wall: RangeEnd
    point: dict[Symbol, Expr]
    condition: Formula


def covering_leaks(flow: RestrictedFlow, sealed: Formula) -> list[Leak] | None:
    """Return a few leaks of which one is open wherever `sealed` fails, if the points that are tried do."""
    found, left = [], flow.region.where(~sealed)
    for leak in (each for wall in flow.walls for each in _leaks(flow, wall)):
        if implies(flow.region.where(~sealed), leak.condition):
            return [leak]
        if not is_empty(left.where(leak.condition)):
            found.append(leak)
            if is_empty(left := left.where(~leak.condition)):
                return _without_needless(flow, sealed, found)
    return None


def _without_needless(flow: RestrictedFlow, sealed: Formula, leaks: list[Leak]) -> list[Leak]:
    for leak in list(leaks):
        others = [each for each in leaks if each is not leak]
        if implies(flow.region, sealed | any_of(each.condition for each in others)):
            leaks = others
    return leaks


def _leaks(flow: RestrictedFlow, wall: RangeEnd) -> Iterator[Leak]:
    state, end, _ = wall
    leaking = leaking_points(flow, *wall)
    if is_empty(flow.region.where(leaking)):
        return
    rate = flow.field.rates[state].subs({state: end})
    places = ([end] if each == state else _places(flow, each, rate) for each in flow.field.states)
    for coordinates in islice(product(*places), _MOST_POINTS):
        point = flow.field.place(coordinates)
        if not any(map(flow.states_in, coordinates)):
            condition = substituted(leaking, point)
            for each in coordinates:
                condition &= has_sign(each.denominator, NON_ZERO)
            yield Leak(wall, point, flow.region.simplified(condition))


def _places(flow: RestrictedFlow, state: Symbol, rate: Expr) -> list[Expr]:
    """List the ends of the range, a point inside it, and points beside each zero of the rate."""
    ends = [(end, side) for each, end, side in flow.walls if each == state]
    inner = (ends[0][0] + ends[1][0]) / 2 if len(ends) == 2 else ends[0][0] + ends[0][1] if ends else ZERO
    places = [*(end for end, _ in ends), inner]
    for factor in rate.factors[1] if rate else ():
        if flow.states_in(factor) == [state] and factor.is_linear_in(state):
            offset, slope = factor.coefficients(state)
            places += [(end - offset / slope) / 2 for end, _ in ends]
            places += [ONE * sign - offset / slope for sign in flow.directions(state)]
    return list(dict.fromkeys(places))
