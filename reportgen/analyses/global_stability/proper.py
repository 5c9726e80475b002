"""Whether a function has its only minimum at a point, and compact sublevel sets."""

from collections.abc import Mapping

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign, truth
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.decide import Depth, implies
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.majorants import grows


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
    if all(_is_rational(slope, s) and flow.states_in(slope) in ([], [s]) for s, slope in slopes.items()):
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


def _is_rational(value: Expr, state: Symbol) -> bool:
    return value.numerator.is_polynomial_in(state) and value.denominator.is_polynomial_in(state)


def _diverges(flow: RestrictedFlow, slope: Expr, state: Symbol) -> Formula:
    """Give a condition under which a rational slope's integral diverges at infinity and at a pole at 0."""
    top, bottom = (part.coefficients(state) for part in (slope.numerator, slope.denominator))
    far = has_sign(top[-1], NON_ZERO) & truth(len(top) >= len(bottom) - 1) if flow.directions(state) else TRUE
    return far & (TRUE if bottom[0] else has_sign(top[0], NON_ZERO))
