"""Boundedness on an invariant state space, from functions that are large far out and decrease there."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations, permutations

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.formula import TRUE, all_of, has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.decide import Depth, implies, signs_in
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, POSITIVE
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.majorants import (
    grows,
    is_separable,
    leading_terms,
    majorant,
    with_ceilings,
    without_losses,
)
from reportgen.analyses.boundedness.results import BoundingStep, Estimate, Trapping
from reportgen.model.language.shapes import sum_of
from reportgen.model.language.syntax import Call, Node
from reportgen.model.model import BoundingFunction

#: Short of all the states, a sum takes at most this many.
_LARGEST_GROUP = 3


def found_trapping(flow: RestrictedFlow) -> Trapping:
    """Bound the states by weighted sums: all at once, or in groups that use the bounds before them."""
    return _completed(flow, [])


def supplied_trapping(flow: RestrictedFlow, supplied: BoundingFunction) -> Trapping:
    """The file's function bounds the states in it; weighted sums must bound any others."""
    function = flow.value(supplied.function)
    level = flow.value(supplied.level) if supplied.level else None
    if not implies(flow.space, function.defined & (level.defined if level else TRUE)):
        raise OutOfReach("the function or its level is not defined throughout the state space")
    states = [state for state in flow.states_in(function.expr) if flow.directions(state)]
    known = _confined(flow)
    if not states or not grows(flow, function.expr, states, known):
        raise OutOfReach(
            "the function was not shown to be a polynomial that tends to infinity with its states"
        )
    if step := _step(flow, function.expr, states, known):
        return _completed(flow, [replace(step, function=supplied.function)])
    terms = flow.rate_terms(function.expr)
    high = has_sign(function.expr - level.expr, NON_NEGATIVE) if level else TRUE
    far_out = flow.space.where(flow.field.defined & high)
    if not implies(far_out, has_sign(total(terms), NON_POSITIVE), Depth.FULL):
        raise OutOfReach("the function was not shown to decrease where it is large")
    step = BoundingStep("", _names(states), (), supplied.function, flow.written(*terms), monotone=True)
    return _completed(flow, [replace(step, level=supplied.level)])


def _confined(flow: RestrictedFlow) -> list[Symbol]:
    return [state for state in flow.field.states if not flow.directions(state)]


def _names(states: Sequence[Symbol]) -> tuple[str, ...]:
    return tuple(state.text for state in states)


def _completed(flow: RestrictedFlow, steps: list[BoundingStep]) -> Trapping:
    known = _confined(flow) + [Symbol(name) for step in steps for name in step.states]
    left = [state for state in flow.field.states if state not in known]
    if not left:
        names = flow.unused_names("W", "V", "L", "U")
        return Trapping(tuple(replace(step, name=next(names)) for step in steps))
    for states in _groups(flow, left):
        others = [state for state in dict.fromkeys(known) if state not in states]
        for function in dict.fromkeys(_sums(flow, states)):
            if step := _step(flow, function, states, others) or _capped_step(flow, function, states, others):
                superseded = {name for each in steps for name in each.states} <= {*step.states}
                return _completed(flow, [step] if superseded else [*steps, step])
    raise OutOfReach(f"no weighted sum of the states was found to bound {', '.join(_names(left))}")


def _groups(flow: RestrictedFlow, left: Sequence[Symbol]) -> Iterator[tuple[Symbol, ...]]:
    """Yield groups of the states left, and then groups with bounded states, whose losses may help."""
    for size in dict.fromkeys([len(left), *range(1, min(len(left), _LARGEST_GROUP + 1))]):
        yield from combinations(left, size)
    free = [state for state in flow.field.states if flow.directions(state)]
    for size in range(2, min(len(free), _LARGEST_GROUP + 1)):
        yield from (each for each in combinations(free, size) if 0 < len({*each} & {*left}) < size)


def _sums(flow: RestrictedFlow, states: Sequence[Symbol]) -> Iterator[Expr]:
    """Yield the plain sum, one whose weights cancel what one state gains from another, and a damped one."""
    heights = {s: s.expr**2 if len(d := flow.directions(s)) == 2 else s.expr * d[0] for s in states}
    yield total(heights.values())
    flows: dict[Symbol, dict[Expr, Expr]] = {state: {} for state in states}
    for state, shapes in flows.items():
        for term in filter(None, flow.rate_terms(heights[state])):
            if len(flow.states_in(shape := flow.shape(term))) > 1:
                shapes[shape] = term + shapes.get(shape, 0)
    ratios = {
        (first, second): ratio
        for first, second in permutations(states, 2)
        for shape, term in flows[first].items()
        if (other := flows[second].get(shape)) and flow.region.evident(ratio := -term / other) == POSITIVE
    }
    for damped in (False, True):
        weights = _weights(flow, states, ratios, damped)
        yield total(weights[state] * heights[state] for state in states).numerator


def _weights(
    flow: RestrictedFlow, states: Sequence[Symbol], ratios: Mapping[tuple[Symbol, Symbol], Expr], damped: bool
) -> dict[Symbol, Expr]:
    """Keep the given ratios. If `damped`, a state fed linearly by another gains half of its loss."""

    def linear(state: Symbol, source: Symbol) -> Expr:
        return total(t for t in flow.terms[state] if t and flow.shape(t) == source.expr) / source.expr

    weights: dict[Symbol, Expr] = {}
    while rest := [state for state in states if state not in weights]:
        linked = (
            (new, weights[old] * r) for (old, new), r in ratios.items() if old in weights and new in rest
        )
        fed = (
            (new, weights[old] * loss / (2 * gain))
            for old in (weights if damped else ())
            for new in rest
            for gain, loss in [(linear(new, old), -linear(old, old))]
            if flow.region.evident(gain) == flow.region.evident(loss) == POSITIVE
        )
        weights.update([next(chain(linked, fed), (rest[0], ONE))])
    return weights


def _capped_step(
    flow: RestrictedFlow, function: Expr, states: Sequence[Symbol], known: Sequence[Symbol]
) -> BoundingStep | None:
    """Try a step in which the known states in divisors give way to upper bounds for them."""
    divisors = {state for term in flow.rate_terms(function) for state in flow.states_in(term.denominator)}
    ceilings = {s: Symbol(next(flow.unused_names(f"{s}_max"))) for s in known if s in divisors}
    if not ceilings:
        return None
    positive = all_of(has_sign(each.expr, POSITIVE) for each in ceilings.values())
    return _step(replace(flow, region=flow.region.where(positive)), function, states, known, ceilings)


def _step(
    flow: RestrictedFlow,
    function: Expr,
    states: Sequence[Symbol],
    known: Sequence[Symbol],
    ceilings: Mapping[Symbol, Symbol] | None = None,
) -> BoundingStep | None:
    terms, ceilings = flow.rate_terms(function), ceilings or {}
    bound = majorant(flow, [with_ceilings(flow, t, ceilings) for t in terms if t] if ceilings else terms)
    if bound is None or not grows(flow, function, states, known):
        return None
    bound = without_losses(flow, bound, states)
    falls = grows(flow, -bound, states, known)
    if not falls and not flow.space.evident(bound) <= NON_POSITIVE:
        return None
    rate = total(terms)
    return BoundingStep(
        "",
        _names(states),
        _names([state for state in known if state in bound.symbols]) if falls else (),
        _in_order(flow, function),
        flow.written(*terms),
        majorant=None if bound == rate else flow.written(bound),
        estimate=_estimate(flow, function, bound, states) if falls else None,
        monotone=not falls,
        ceilings={state.text: name.text for state, name in ceilings.items() if name in bound.symbols},
        leading=tuple(flow.written(each) for each in leading_terms(flow, bound, states)) if falls else (),
        separable=is_separable(flow, bound, states),
    )


def _in_order(flow: RestrictedFlow, function: Expr) -> Node:
    """Write a sum with its terms in the order of the states."""
    terms = flow.by_monomial(function).values()
    ordered = sorted(terms, key=lambda term: [state not in term.symbols for state in flow.field.states])
    return sum_of(flow.written(term) for term in ordered)


def _estimate(flow: RestrictedFlow, function: Expr, bound: Expr, states: Sequence[Symbol]) -> Estimate | None:
    """Find W' <= M - k W, if W = sum w x with x >= 0, and the bound on W' is c + sum (b x - a x^2).

    Take k at most -b/w for each x with a = 0. Each other x adds at most (b + k w)^2/(4 a) to W' + k W.
    """
    weights = {state: function.diff(state) for state in states}
    parts = {state: bound.coefficients(state)[1:] for state in states}
    offset = bound.subs(dict.fromkeys(states, ZERO))
    constants = [offset, *weights.values(), *(each for part in parts.values() for each in part)]
    if (
        any(map(flow.states_in, constants))
        or function != total(weight * state.expr for state, weight in weights.items())
        or any(len(parts[s]) > 2 or not flow.space.evident(s.expr) <= NON_NEGATIVE for s in states)
    ):
        return None
    rates: list[Expr] = []
    for rate in (-part[0] / weights[state] for state, part in parts.items() if len(part) == 1):
        if not any(signs_in(flow.region, rate - other) <= NON_NEGATIVE for other in rates):
            rates = [*(r for r in rates if not signs_in(flow.region, r - rate) <= NON_NEGATIVE), rate]
    decays = [flow.written(rate) for rate in rates or [ONE]]
    name = next(flow.unused_names("k", "kappa", "nu"))
    peaks = [
        (part[0] + Symbol(name).expr * weights[state]) ** 2 / (-4 * part[1])
        for state, part in parts.items()
        if len(part) == 2
    ]
    return Estimate(
        next(flow.unused_names("M", "C", "B")),
        sum_of(flow.written(each) for each in (offset, *peaks) if each),
        name,
        Call("min", tuple(decays)) if len(decays) > 1 else decays[0],
        bool(peaks),
    )
