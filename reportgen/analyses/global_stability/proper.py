"""Whether a function has its only minimum at a point, and compact sublevel sets."""

from collections.abc import Mapping

from reportgen.algebra.conditions import disjunction
from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, all_of, has_sign, truth
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.proofs.facts import difference
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.decide import Depth, implies
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.majorants import grows
from reportgen.analyses.boundedness.working import growth_steps
from reportgen.analyses.global_stability.results import Properness
from reportgen.analyses.settings import at, identity
from reportgen.analyses.settings import slope as derivative
from reportgen.analyses.stating import signed
from reportgen.model.language.shapes import multiplied
from reportgen.model.language.syntax import Name, Node, related


def positive_states(flow: RestrictedFlow, function: Value, point: Mapping[Symbol, Expr]) -> list[Symbol]:
    """Check both properties, and list the states at whose zero the function is infinite.

    It must be a polynomial, or a sum of functions of one state each, with rational derivatives.
    """
    slopes = {state: function.expr.diff(state) for state in point}
    positive = [s for s, slope in slopes.items() if s.expr in slope.denominator.factors[1]]
    if any(flow.ends[state][0] != ZERO for state in positive):
        raise OutOfReach("the function is not defined throughout the state space")
    region = flow.space.where(all_of(has_sign(state.expr, POSITIVE) for state in positive))
    inside = all_of(has_sign(point[state], POSITIVE) for state in positive)
    if not implies(region, flow.smooth(function) & inside, Depth.FULL):
        raise OutOfReach("the function was not shown to be analytic at the point and inside the state space")
    at_point = {state: has_sign(state.expr - each, NULL) for state, each in point.items()}
    if _is_separable(flow, slopes):
        rises = all_of(
            at_point[s] | has_sign(slope * (s.expr - point[s]), POSITIVE) for s, slope in slopes.items()
        )
        proper = implies(flow.region, all_of(_diverges(flow, slope, s) for s, slope in slopes.items()))
    elif all(map(function.expr.is_polynomial_in, point)):
        rises = all_of(at_point.values()) | has_sign(function.expr - function.expr.subs(point), POSITIVE)
        unbounded = [state for state in point if flow.directions(state)]
        confined = [state for state in point if state not in unbounded]
        proper = not unbounded or grows(flow, function.expr, unbounded, confined)
    else:
        raise OutOfReach("the function is neither a polynomial nor a sum of terms in one state each")
    if not implies(region, rises, Depth.FULL):
        raise OutOfReach("the function was not shown to have its only minimum at the point")
    if not proper:
        raise OutOfReach("the function was not shown to tend to infinity")
    return positive


def properness(
    flow: RestrictedFlow, setting: Setting, function: Node, point: Mapping[Symbol, Expr]
) -> Properness:
    """State the signs that `positive_states` has checked."""
    value, place = flow.value(function).expr, "the least value of a Lyapunov function"
    slopes = {state: value.diff(state) for state in point}
    pairs = {state: (Name(state.text), flow.written(each)) for state, each in point.items()}
    if not _is_separable(flow, slopes):
        away = setting.assuming(disjunction([related(x, "!=", end) for x, end in pairs.values()]))
        least = flow.written(value.subs(point))
        coordinates = (pairs[s][1] if s in pairs else Name(s.text) for s in flow.field.states)
        unbounded = [state for state in point if flow.directions(state)]
        return Properness(
            False,
            (Step(away, related(function, ">", least), place=place),),
            tuple(growth_steps(flow, setting, value, unbounded, 1, place)) if unbounded else (),
            (identity(setting, at(function, coordinates), least, place),),
        )
    rises, identities = [], []
    for state, (x, end) in pairs.items():
        written = Writer(flow.field.states, flow.region).write(slopes[state] * (state.expr - point[state]))
        rises.append(signed(setting.assuming(related(x, "!=", end)), written, ">", place))
        identities.append(
            identity(setting, multiplied(difference(x, end), derivative(function, x.name)), written, place)
        )
    ends = (each for state, slope in slopes.items() for each in _end_coefficients(flow, slope, state))
    grows = tuple(signed(setting, flow.written(each), "!=", place) for each in ends if each.symbols)
    return Properness(True, tuple(rises), grows, tuple(identities))


def _is_separable(flow: RestrictedFlow, slopes: Mapping[Symbol, Expr]) -> bool:
    return all(_is_rational(slope, s) and flow.states_in(slope) in ([], [s]) for s, slope in slopes.items())


def _is_rational(value: Expr, state: Symbol) -> bool:
    return value.numerator.is_polynomial_in(state) and value.denominator.is_polynomial_in(state)


def _diverges(flow: RestrictedFlow, slope: Expr, state: Symbol) -> Formula:
    """Give a condition under which a rational slope's integral diverges at infinity and at a pole at 0."""
    top, bottom = (part.coefficients(state) for part in (slope.numerator, slope.denominator))
    slow = not flow.directions(state) or len(top) >= len(bottom) - 1
    return truth(slow) & all_of(has_sign(each, NON_ZERO) for each in _end_coefficients(flow, slope, state))


def _end_coefficients(flow: RestrictedFlow, slope: Expr, state: Symbol) -> list[Expr]:
    """List the coefficients of the numerator that decide the slope far out, and near a pole at 0."""
    top, bottom = (part.coefficients(state) for part in (slope.numerator, slope.denominator))
    return [*(top[-1:] if flow.directions(state) else []), *([] if bottom[0] else top[:1])]
