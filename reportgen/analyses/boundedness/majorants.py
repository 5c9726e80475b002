"""Polynomials that bound a sum from above on the state space, and their behaviour far out."""

from collections.abc import Collection, Mapping, Sequence

from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.formula import all_of, any_of, has_sign
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NON_ZERO, POSITIVE
from reportgen.algebra.transcendental import functions_in
from reportgen.analyses.boundedness.flow import RestrictedFlow


def majorant(flow: RestrictedFlow, terms: Sequence[Expr]) -> Expr | None:
    """Find a polynomial in the states that is at least the sum, wherever the terms are defined."""
    groups: dict[Expr, dict[Expr, Expr]] = {}
    for term in filter(None, terms):
        shape = flow.shape(term)
        group = groups.setdefault(flow.shape(shape.denominator), {})
        group[shape] = term + group.get(shape, 0)
    bounds = []
    for group in groups.values():
        whole = total(group.values())
        for term in [whole] if flow.is_polynomial(whole) else group.values():
            if (bound := _above(flow, term)) is None:
                return None
            bounds.append(bound)
    return total(bounds)


def _above(flow: RestrictedFlow, term: Expr) -> Expr | None:
    """A saturating term, such as a x/(b + x), is at most what one term of its denominator leaves of it."""
    if flow.is_polynomial(term):
        return term
    if (tangent := _tangent(flow, term)) is not None:
        return tangent
    if _never_positive(flow, term):
        return ZERO
    divisor = flow.shape(term.denominator)
    if not flow.is_polynomial(divisor):
        return None
    bounds = [term * divisor / part for part in flow.by_monomial(divisor).values()]
    for bound in sorted(bounds, key=flow.degree):
        finite = flow.is_polynomial(bound) and 0 not in signs_in(flow.region, bound.denominator)
        if finite and implies(flow.space.where(flow.field.defined), has_sign(bound - term, NON_NEGATIVE)):
            return bound
    return None


def _tangent(flow: RestrictedFlow, term: Expr) -> Expr | None:
    """A concave term, such as -x (x/K)^n or x log(K/x), lies below its tangent at x = K."""
    states, functions = flow.states_in(term), functions_in([flow.shape(term)])
    if len(states) != 1 or len(functions) != 1 or functions[0].name not in ("pow", "log"):
        return None
    (state,), function = states, functions[0]
    root = flow.region.root_in((function.arguments[0] - 1).numerator, state)
    if (
        flow.shape(term) != state.expr * function.expr
        or root is None
        or not flow.region.has_evident_sign(root)
    ):
        return None
    value, slope = (each.subs({state: root}) for each in (term, term.diff(state)))
    tangent = value + slope * (state.expr - root)
    is_above = implies(flow.space.where(flow.field.defined), has_sign(tangent - term, NON_NEGATIVE))
    return tangent if is_above else None


def with_ceilings(flow: RestrictedFlow, term: Expr, ceilings: Mapping[Symbol, Symbol]) -> Expr:
    """Put the ceiling of x into the divisor of a loss such as -y^2/x, if that cannot lower it."""
    divisor = flow.shape(term.denominator)
    states = flow.states_in(divisor)
    if not states or not {*states} <= {*ceilings} or not _never_positive(flow, term):
        return term
    raised = divisor.subs({state: ceilings[state].expr for state in states})
    below = all_of(has_sign(ceilings[state].expr - state.expr, NON_NEGATIVE) for state in states)
    ordered = has_sign(divisor * raised, POSITIVE) & has_sign((raised - divisor) * raised, NON_NEGATIVE)
    proved = flow.region.has_evident_sign(raised) and implies(
        flow.space.where(flow.field.defined & below), ordered
    )
    return term * divisor / raised if proved else term


def _never_positive(flow: RestrictedFlow, term: Expr) -> bool:
    if flow.space.evident(term) <= NON_POSITIVE:
        return True
    shape = flow.shape(term)
    if flow.space.evident(shape) <= NON_NEGATIVE:
        return signs_in(flow.region, term / shape) <= NON_POSITIVE
    return not flow.is_polynomial(term) and implies(
        flow.space.where(flow.field.defined), has_sign(term, NON_POSITIVE)
    )


def without_losses(flow: RestrictedFlow, polynomial: Expr, states: Collection[Symbol]) -> Expr:
    """Drop the terms that are never positive, except for powers of one of these states."""

    def kept(term: Expr) -> bool:
        used = flow.states_in(term)
        return not used or (len(used) == 1 and used[0] in states) or not _never_positive(flow, term)

    return total(filter(kept, flow.by_monomial(polynomial).values()))


def grows(
    flow: RestrictedFlow, polynomial: Expr, states: Sequence[Symbol], bounded: Collection[Symbol]
) -> bool:
    """Return True only if the polynomial tends to infinity with the `states`, the others `bounded`."""
    if not flow.is_polynomial(polynomial) or not {*flow.states_in(polynomial)} <= {*states, *bounded}:
        return False
    if is_separable(flow, polynomial, states):
        return all(_grows_in(flow, polynomial, state) for state in states)
    return _is_positive_far_out(flow, leading_terms(flow, polynomial, states)[0], states)


def is_separable(flow: RestrictedFlow, polynomial: Expr, states: Sequence[Symbol]) -> bool:
    """Say whether no term has two of the states."""
    return all(len(monomial.symbols.intersection(states)) <= 1 for monomial in flow.by_monomial(polynomial))


def leading_terms(flow: RestrictedFlow, polynomial: Expr, states: Sequence[Symbol]) -> list[Expr]:
    """Return the highest power of each state if the polynomial is separable, or else its leading form."""
    if is_separable(flow, polynomial, states):
        return [polynomial.coefficients(s)[-1] * s.expr ** polynomial.degree(s) for s in states]
    monomials = flow.by_monomial(polynomial)
    degrees = {monomial: sum(map(monomial.degree, states)) for monomial in monomials}
    return [total(term for monomial, term in monomials.items() if degrees[monomial] == max(degrees.values()))]


def _grows_in(flow: RestrictedFlow, polynomial: Expr, state: Symbol) -> bool:
    degree, leading = polynomial.degree(state), polynomial.coefficients(state)[-1]
    return (
        degree > 0
        and not flow.states_in(leading)
        and all(signs_in(flow.region, leading * sign**degree) == POSITIVE for sign in flow.directions(state))
    )


def _is_positive_far_out(flow: RestrictedFlow, form: Expr, states: Sequence[Symbol]) -> bool:
    """Say whether the form is positive in every direction in which the state space is unbounded."""
    if not {*flow.states_in(form)} <= {*states}:
        return False
    cone = all_of(
        has_sign(state.expr * side, NON_NEGATIVE) for state, _, side in flow.walls if state in states
    )
    direction = cone & any_of(has_sign(state.expr, NON_ZERO) for state in states)
    return is_empty(flow.region.where(direction & has_sign(form, NON_POSITIVE)))
