"""The steps of the proofs on invariance and boundedness. `identities` are checked, and need no reason."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.proofs.steps import Setting, StatementKind, Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.escape import CandidateRegion
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.leaks import Leak, covering_leaks
from reportgen.analyses.boundedness.majorants import is_separable, leading_terms
from reportgen.analyses.boundedness.results import (
    BoundingStep,
    Bounds,
    Escape,
    Estimate,
    Face,
    Invariance,
    SignMethod,
    Wall,
)
from reportgen.analyses.boundedness.shifting import Shift, ShiftBox, Slacks
from reportgen.analyses.settings import at, identity, rate, setting_of, within_ranges
from reportgen.analyses.stating import along, put, signed
from reportgen.model.language.shapes import multiplied, negated, sum_of
from reportgen.model.language.syntax import (
    Comparison,
    Name,
    Negation,
    Node,
    Point,
    Power,
    Sum,
    Truth,
    calls,
    inline,
    number,
    related,
)
from reportgen.model.statuses import Status

#: The work allowed for all the searches for a better explanation.
_WORK = 4_000_000
_INWARDS, _OUTWARDS = {1: ">=", -1: "<="}, {1: "<", -1: ">"}


@dataclass(frozen=True)
class WallSteps:
    """The rate on the `wall` points `inwards`, under the condition for invariance if there is one."""

    wall: Wall
    inwards: Step | None
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class LeakSteps:
    """Where `given` holds, the `point` is `inside` the ranges, and the `outflow` there points `outwards`."""

    given: Node
    point: Node
    outflow: Node
    outwards: Step
    inside: tuple[Step, ...]
    identity: Step


@dataclass(frozen=True)
class TrappingSteps:
    """The function `grows`, and its rate is at most the `majorant`, which `falls` far out.

    For an estimate W' <= M - k W, `falls` says that k is positive, and `slack` is what the majorant leaves.
    """

    grows: tuple[Step, ...]
    majorant: Step | None
    falls: tuple[Step, ...]
    slack: Step | None
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class RegionSign:
    """A sign in the region of escape is shown by a `shift` of the quantity `head`, or else is one `step`."""

    shift: Shift | None
    step: Step | None
    identities: tuple[Step, ...] = ()
    head: Node | None = None


@dataclass(frozen=True)
class EscapeSteps:
    """The region holds its `start`. `growth` is the sign of V', or of its excess over `least`.

    For V' >= k V^2, both k and V are `positive`, and no term of `least` is negative.
    The shifts may use the `slacks`.
    """

    start: tuple[Step, ...]
    faces: tuple[RegionSign, ...]
    growth: RegionSign
    least: Node | None
    least_name: str
    slacks: Slacks | None
    positive: tuple[Step, ...]
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class BoundsWorking:
    """Unless the state space is invariant, one of the `leaks` is open, as `exhaustive` states."""

    walls: tuple[WallSteps, ...]
    leaks: tuple[LeakSteps, ...]
    exhaustive: Step | None
    trapping: tuple[TrappingSteps, ...]
    escape: EscapeSteps | None


def working_of(flow: RestrictedFlow, bounds: Bounds) -> BoundsWorking:
    base, budget = setting_of(flow.system, bounds.definitions), Budget(_WORK)
    invariance, boundedness = bounds.invariance, bounds.boundedness
    walls, leaks, exhaustive = list[WallSteps](), None, None
    if invariance and invariance.status != Status.UNDECIDED:
        shown = (each for each in invariance.walls if each.rate)
        walls = [
            _wall_steps(flow, base, invariance, each)
            for each in shown
            if each.status != Status.UNDECIDED or invariance.somewhere
        ]
        if condition := invariance.condition:
            leaks = Attempt(budget).run(partial(_leaks, flow, base, condition))
            if leaks:
                cases = [each for each in (condition, *(e.given for e in leaks)) if each != Truth(False)]
                exhaustive = Step(base, disjunction(cases), place="the condition for invariance")
    trapping = boundedness and (boundedness.inside or boundedness.trapping)
    escape = boundedness and boundedness.escape
    return BoundsWorking(
        tuple(walls),
        leaks or (),
        exhaustive,
        tuple(_trapping_steps(flow, base.assuming(trapping.given), e) for e in trapping.steps)
        if trapping
        else (),
        _escape_steps(flow, base.assuming(escape.given), escape, budget) if escape else None,
    )


def _wall_steps(flow: RestrictedFlow, base: Setting, invariance: Invariance, wall: Wall) -> WallSteps:
    assert wall.rate
    place = f"the rate of {wall.state} on a wall"
    identities = [identity(base, put(rate(wall.state), wall.state, wall.end), wall.rate, place)]
    if wall.witness and wall.outflow:
        there = replace(base, given=()).defining(wall.witness)
        leaves = Comparison((wall.rate, wall.outflow, number(0)), ("==", _OUTWARDS[wall.side]))
        identities.append(
            Step(there, conjunction([*base.given, leaves]), StatementKind.COUNTEREXAMPLE, place)
        )
    if wall.status != Status.PROVED and not invariance.somewhere:
        return WallSteps(wall, None, tuple(identities))
    others = (each for each in flow.written_closure if each.operands[0] != Name(wall.state))
    setting = base.assuming(None if wall.status == Status.PROVED else invariance.condition, *others)
    inwards = None if wall.rate == number(0) else signed(setting, wall.rate, _INWARDS[wall.side], place)
    return WallSteps(wall, inwards, tuple(identities))


def _leaks(flow: RestrictedFlow, base: Setting, condition: Node) -> tuple[LeakSteps, ...]:
    return tuple(
        _leak_steps(flow, base, each) for each in covering_leaks(flow, flow.condition(condition)) or ()
    )


def _leak_steps(flow: RestrictedFlow, base: Setting, leak: Leak) -> LeakSteps:
    (state, _, side), place = leak.wall, "a point where solutions leave the state space"
    given, point = flow.described(leak.condition), tuple(map(flow.written, leak.point.values()))
    setting, value = base.assuming(given), flow.written(flow.field.rates[state].subs(leak.point))
    others = {s.text: each for s, each in zip(leak.point, point, strict=True) if s != state}
    return LeakSteps(
        given,
        Point(point) if len(point) > 1 else related(Name(state.text), "==", point[0]),
        Comparison((rate(state.text), value, number(0)), ("==", _OUTWARDS[side])),
        signed(setting, value, _OUTWARDS[side], place),
        tuple(Step(setting, e, place=place) for e in within_ranges(flow.system, others, others.values())),
        identity(setting, at(rate(state.text), point), value, place),
    )


def growth_steps(
    flow: RestrictedFlow, setting: Setting, polynomial: Expr, states: Sequence[Symbol], sign: int, place: str
) -> Iterator[Step]:
    """State the signs by which the polynomial tends to infinity, or with a `sign` -1 to minus infinity."""
    leading = leading_terms(flow, polynomial, states)
    if is_separable(flow, polynomial, states):
        for state, term in zip(states, leading, strict=True):
            side = flow.directions(state)[-1] ** term.degree(state) * sign
            yield signed(setting, flow.written(term.coefficients(state)[-1]), _OUTWARDS[-side], place)
        return
    cone = (related(Name(s.text), _INWARDS[side], number(0)) for s, _, side in flow.walls if s in states)
    away = disjunction([related(Name(state.text), "!=", number(0)) for state in states])
    yield signed(setting.assuming(*cone, away), flow.written(leading[0]), _OUTWARDS[-sign], place)


def _trapping_steps(flow: RestrictedFlow, setting: Setting, step: BoundingStep) -> TrappingSteps:
    system, place, states = flow.system, f"the bound on {step.name}", list(map(Symbol, step.states))
    capped = [related(Name(s), "<=", Name(top)) for s, top in step.ceilings.items()]
    setting = setting.assuming(*(related(Name(top), ">", number(0)) for top in step.ceilings.values()))
    space, bound = (
        setting.assuming(*within_ranges(system, system.states), *capped),
        step.majorant or step.rate,
    )
    identities = [identity(setting, along(step.function, system.states), step.rate, place)]
    slack = None
    if step.estimate:
        falls, slack, balance = _estimate_steps(flow, setting, step, step.estimate, place)
        identities.append(balance)
    elif step.monotone:
        high = step.level and related(step.function, ">=", step.level)
        falls = (signed(space.assuming(high), bound, "<=", place),)
    else:
        falls = tuple(growth_steps(flow, setting, flow.value(bound).expr, states, -1, place))
    return TrappingSteps(
        tuple(growth_steps(flow, setting, flow.value(step.function).expr, states, 1, place)),
        Step(space, related(step.rate, "<=", bound), place=place) if step.majorant else None,
        falls,
        slack,
        tuple(identities),
    )


def _estimate_steps(
    flow: RestrictedFlow, setting: Setting, step: BoundingStep, estimate: Estimate, place: str
) -> tuple[tuple[Step, ...], Step, Step]:
    """Write M - k W less the majorant with one term for each state: a square, or a multiple of the state."""
    k, bound = Name(estimate.decay_name), step.majorant or step.rate
    rates = estimate.decay.arguments if calls(estimate.decay, "min") else (estimate.decay,)
    if len(rates) > 1:
        known = setting.assuming(related(k, ">", number(0)), *(related(k, "<=", each) for each in rates))
        decay = Symbol(k.name).expr
    else:
        known, decay = setting.defining({k.name: rates[0]}), flow.value(rates[0]).expr
    excess = flow.value(bound).expr + decay * flow.value(step.function).expr
    writer, terms = Writer(flow.field.states, flow.region), []
    for state in map(Symbol, step.states):
        match excess.coefficients(state)[1:]:
            case [b, a]:
                gap = (
                    sum_of([Name(state.text), writer.write(b / (2 * a), term=True)])
                    if b
                    else Name(state.text)
                )
                terms.append(multiplied(writer.write(-a), Power(gap, number(2))))
            case [b]:
                terms.append(multiplied(writer.write(-b), Name(state.text)))
    left = Sum((estimate.ceiling, negated(multiplied(k, step.function)), Negation(bound)))
    space = known.assuming(*within_ranges(flow.system, step.states))
    positive = tuple(signed(setting, each, ">", place) for each in rates)
    return positive, signed(space, sum_of(terms), ">=", place), identity(known, left, sum_of(terms), place)


def _escape_steps(flow: RestrictedFlow, setting: Setting, escape: Escape, budget: Budget) -> EscapeSteps:
    flow, place = flow.where(flow.condition(escape.given)), "the region of escape"
    box = ShiftBox(flow, setting, CandidateRegion(flow, escape.region, thorough=False).bounds)
    region = conjunction([escape.region, *flow.written_closure])
    inside, states = setting.assuming(region), flow.system.states
    identities = [identity(setting, along(escape.function, states), escape.rate, place)]
    terms = flow.rate_terms(flow.value(escape.function).expr)
    quantity, relation, method, least, positive = escape.rate, ">", escape.method, None, []
    head, name = (
        rate(escape.name),
        next(each for each in flow.unused_names("L", "U", "G") if each != escape.name),
    )
    if blow_up := escape.explosion:
        square = multiplied(blow_up.growth, Power(escape.function, number(2)))
        least, relation, method = blow_up.minorant or square, ">=", blow_up.method
        quantity, terms = Sum((escape.rate, Negation(least))), [*terms, -flow.value(least).expr]
        head = Sum((head, Negation(Name(name))))
        large = [state for state in flow.field.states if box.is_positive(state)]
        above = inside.assuming(*(related(Name(state.text), ">", number(0)) for state in large))
        positive = [signed(setting, blow_up.growth, ">", place), signed(above, escape.function, ">", place)]
        if blow_up.minorant:
            first, second = map(flow.written, flow.by_monomial(flow.value(least).expr).values())
            positive += [signed(above, each, ">=", place) for each in (first, second)]
            product = multiplied(number(4), first, second)
            identities.append(identity(setting, product, Power(square, number(2)), place))
    shift = None
    if method != SignMethod.EVIDENT:
        shift = Attempt(budget).run(partial(box.shift, quantity, terms, strict=not blow_up))
    corner = dict(zip(states, escape.start.children, strict=True)) if escape.start else {}
    faces = tuple(_face_steps(box, inside, each, budget) for each in escape.faces)
    shifts = filter(None, (shift, *(each.shift for each in faces)))
    return EscapeSteps(
        (Step(setting, inline(region, corner), place=place),) if corner else (),
        faces,
        RegionSign(shift, None if shift else signed(inside, quantity, relation, place), head=head),
        least,
        name,
        next((each.slacks for each in shifts if each.slacks), None),
        tuple(positive),
        tuple(identities),
    )


def _face_steps(box: ShiftBox, inside: Setting, face: Face, budget: Budget) -> RegionSign:
    assert isinstance(face.inflow, Comparison)
    flow, place, (left, right) = box.flow, "a face of the region of escape", face.boundary.children
    *members, _ = face.inflow.operands
    value, relation = members[-1], face.inflow.relations[-1]
    if not calls(members[0], "rhs"):
        speed = along(Sum((left, Negation(right))), flow.system.states)
        inwards = signed(inside.assuming(face.boundary), value, relation, place)
        return RegionSign(None, inwards, (identity(box.setting, speed, value, place),))
    assert isinstance(left, Name)
    speed, state = put(members[0], left.name, right), Symbol(left.name)
    if len(members) == 1:
        return RegionSign(None, None, (identity(box.setting, speed, number(0), place),))
    shift, sign = None, 1 if ">" in relation else -1
    if face.method != SignMethod.EVIDENT:
        quantity, terms = value if sign > 0 else Negation(value), [each * sign for each in flow.terms[state]]
        shift = Attempt(budget).run(partial(box.shift, quantity, terms, "=" not in relation, (state, right)))
    step = None if shift else signed(inside, value, relation, place)
    head = members[0] if sign > 0 else Negation(members[0])
    return RegionSign(shift, step, (identity(box.setting, speed, value, place),), head)
