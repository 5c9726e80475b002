"""Forward invariance of the state space, by Nagumo's theorem.

Let the field be locally Lipschitz at every point of the walls at which it is defined. Then no solution
leaves the box, or reaches an open end of it, just if the field points outwards nowhere on a wall.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Quantified,
    Sign,
    all_of,
    all_vanish,
    any_of,
    has_sign,
    interior,
    leaves,
    substituted,
    symbols_of,
)
from reportgen.algebra.irrational import Radical
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find, holds, implies, is_empty
from reportgen.algebra.signs.nearby import just_above_zero
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.results import SignMethod, Wall
from reportgen.model.language.syntax import Point
from reportgen.model.statuses import Status

_NEAR = Symbol("#near")
_MOST_PROBES = 81


@dataclass(frozen=True)
class ExaminedWall:
    """A wall is proved to keep solutions in where `sealed` holds, and to let one out where `leaking` does.

    They are `exact` if they are each other's negation and have no quantifier.
    """

    wall: Wall
    sealed: Formula
    leaking: Formula
    exact: bool


def examined_walls(flow: RestrictedFlow) -> list[ExaminedWall]:
    field = flow.field
    defined = {wall: Value(ZERO, field.defined).subs({wall[0]: wall[1]}).defined for wall in flow.walls}
    void = [wall for wall in flow.walls if is_empty(_on_wall(flow, *wall[:2]).where(defined[wall]))]
    elsewhere = all_of(has_sign(state.expr - end, NON_ZERO) for state, end, _ in void)
    examined = []
    for state, end, side in flow.walls:
        each = _examined(flow, state, end, side)
        undefined = ~defined[state, end, side] & substituted(elsewhere, {state: end})
        examined.append(replace(each, wall=_with_singularity(each.wall, flow, state, end, undefined)))
    return examined


def _on_wall(flow: RestrictedFlow, state: Symbol, end: Expr) -> Region:
    return flow.region.where(substituted(flow.closure, {state: end}))


def _with_singularity(wall: Wall, flow: RestrictedFlow, state: Symbol, end: Expr, undefined: Formula) -> Wall:
    region = _on_wall(flow, state, end).where(undefined)
    if (found := find(region).point) is None:
        return wall
    others = {each: found.get(each, ZERO) for each in flow.field.states if each != state}
    there = all_vanish(each.expr - value for each, value in others.items())
    if not (implies(region, there) and implies(flow.region, substituted(undefined, others))):
        return replace(wall, singular=True)
    pole = Point(tuple(flow.written(others.get(each, end)) for each in flow.field.states))
    return replace(wall, singular=True, pole=pole)


def _examined(flow: RestrictedFlow, state: Symbol, end: Expr, side: int) -> ExaminedWall:
    field, on_wall = flow.field, {state: end}
    rate = Value(field.rates[state], field.defined).subs(on_wall)
    closure, smooth = substituted(flow.closure, on_wall), substituted(field.lipschitz, on_wall)
    outward = has_sign(rate.expr * side, NEGATIVE)
    region = flow.region.where(closure)
    written_rate = None if is_empty(region.where(rate.defined)) else flow.written(rate.expr)
    wall = Wall(state.text, flow.written(end), side, written_rate, Status.PROVED)
    suspect = closure & rate.defined & (outward | ~smooth)
    if is_empty(flow.region.where(suspect)):
        evident = region.evident(rate.expr * side) <= NON_NEGATIVE
        method = SignMethod.EVIDENT if evident else SignMethod.PROCEDURE
        return ExaminedWall(replace(wall, method=method), TRUE, FALSE, True)
    leak = leaking_points(flow, state, end, side)
    wall = _with_witness(wall, flow, leak, on_wall, rate.expr) or replace(
        wall, status=Status.UNDECIDED, reason=_doubt(flow, closure & rate.defined & ~smooth, state)
    )
    probed = flow.region.simplified(any_of(_probes(flow, leak)))
    if is_empty(flow.region.where(~probed & suspect)):
        return ExaminedWall(wall, ~probed, probed, True)
    return ExaminedWall(wall, ~_somewhere(flow, suspect), probed | _somewhere(flow, leak), False)


def leaking_points(flow: RestrictedFlow, state: Symbol, end: Expr, side: int) -> Formula:
    """Say at which points of a wall a solution leaves the state space."""
    rate = Value(flow.field.rates[state], flow.field.defined).subs({state: end})
    smooth = substituted(flow.field.analytic, {state: end})
    return _approached(flow, state, end, side) & rate.defined & smooth & has_sign(rate.expr * side, NEGATIVE)


def _approached(flow: RestrictedFlow, state: Symbol, end: Expr, side: int) -> Formula:
    """Say which points of a wall are in the state space, or are reached by a solution that leaves it."""
    interval = flow.system.ranges[state.text]
    if interval.low_closed if side > 0 else interval.high_closed:
        return substituted(flow.field.within_ranges, {state: end})
    others = [each for each in flow.field.states if each != state]
    inside = interior(all_of(flow.field.ranges[each] for each in others), others)
    opposite = flow.ends[state][side > 0]
    return inside if opposite is None else inside & has_sign((opposite - end) * side, POSITIVE)


def _with_witness(
    wall: Wall, flow: RestrictedFlow, leak: Formula, on_wall: dict[Symbol, Expr], rate: Expr
) -> Wall | None:
    found = find(flow.region.where(leak)).point
    if found is None:
        return None
    values = {symbol: found.get(symbol, ONE) for symbol in (*flow.field.parameters, *flow.field.states)}
    if not holds(substituted(flow.region.formula & leak, values)):
        return None
    values |= {state: end.subs(values) for state, end in on_wall.items()}
    witness = {symbol.text: Writer().write(value) for symbol, value in values.items()}
    return replace(wall, status=Status.REFUTED, witness=witness, outflow=Writer().write(rate.subs(values)))


def _doubt(flow: RestrictedFlow, rough: Formula, state: Symbol) -> str:
    if is_empty(flow.region.where(rough)):
        return f"the direction of the field at an end of the range of {state.text} was not decided"
    return f"the field may not be Lipschitz at an end of the range of {state.text}"


def _somewhere(flow: RestrictedFlow, formula: Formula) -> Formula:
    bound = {
        state: Symbol(f"{state.text}#wall") for state in flow.field.states if state in symbols_of(formula)
    }
    body = substituted(formula, {state: new.expr for state, new in bound.items()})
    return Quantified(False, tuple(bound.values()), body) if bound else body


def _probes(flow: RestrictedFlow, leak: Formula) -> Iterator[Formula]:
    """Yield conditions under which the wall leaks at a corner, next to one, or far out."""
    states = [state for state in flow.field.states if state in symbols_of(leak)]
    if not all(isinstance(leaf, Sign) and all(map(_is_rational, leaf.factors)) for leaf in leaves(leak)):
        return
    for point in islice(product(*(_places(flow, state) for state in states)), _MOST_PROBES):
        yield just_above_zero(substituted(leak, dict(zip(states, point, strict=True))), _NEAR, Symbol)


def _is_rational(factor: Expr) -> bool:
    return all(isinstance(g, Symbol) or (isinstance(g, Radical) and not g.symbols) for g in factor.generators)


def _places(flow: RestrictedFlow, state: Symbol) -> list[Expr]:
    ends = [(end, side) for each, end, side in flow.walls if each == state]
    finite = [place for end, side in ends for place in (end, end + _NEAR.expr * side)] or [ZERO]
    return finite + [ONE / _NEAR.expr * sign for sign in flow.directions(state)]
