"""The weights to try in a Lyapunov function that is a sum with one term for each state."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

from reportgen.algebra.expression import ONE, Expr, Symbol, total
from reportgen.algebra.region import Region
from reportgen.algebra.series import laurent_coefficients
from reportgen.algebra.signs.sets import NON_POSITIVE
from reportgen.algebra.signs.termwise import weak_sign
from reportgen.analyses.boundedness.flow import RestrictedFlow


def candidate_weights(
    flow: RestrictedFlow, rates: Mapping[Symbol, Expr], point: Mapping[Symbol, Expr], region: Region
) -> list[tuple[Expr, ...]]:
    """List the sets of weights to try, where `rates` are the derivatives of the terms.

    The weights cancel products in the sum, as in epidemic models; or they give the two halves of each cross
    term the same size, as in Lotka-Volterra systems; or they are equal.
    """
    unknowns = {state: Symbol(f"#weight_{state}") for state in rates}
    cancelling = list(_coefficients(flow, total(unknowns[s].expr * rate for s, rate in rates.items())))
    matching = []
    for x, y in combinations(rates, 2):
        first, second = (rates[each].diff(x).diff(y).subs(point) for each in (x, y))
        sign = weak_sign(first * second, region) or 1
        matching.append(unknowns[x].expr * first - unknowns[y].expr * second * sign)
    highest = [c for degree, c in cancelling if degree > 2]
    systems: list[list[Expr]] = [[c for _, c in cancelling], highest + matching, []]
    return list(dict.fromkeys(_positive_solution(each, [*unknowns.values()], region) for each in systems))


def _coefficients(flow: RestrictedFlow, rate: Expr) -> Iterator[tuple[int, Expr]]:
    """Yield the coefficients of the monomials in the states with their degrees, the highest first."""
    found = laurent_coefficients(rate, flow.field.states) or {}
    degrees = {m: flow.degree(m) for m in found if m.denominator == ONE != m}
    yield from ((degrees[each], found[each]) for each in sorted(degrees, key=lambda m: -degrees[m]))


def _positive_solution(equations: Iterable[Expr], unknowns: list[Symbol], region: Region) -> tuple[Expr, ...]:
    """Solve as many of the linear equations, in order, as leave the weights a chance of being positive."""
    ones, solved = dict.fromkeys(unknowns, ONE), {each: each.expr for each in unknowns}
    for equation in equations:
        equation = equation.subs(solved)
        for unknown in reversed([each for each in unknowns if each in equation.symbols]):
            step = {unknown: unknown.expr - equation / equation.diff(unknown)}
            trial = {name: each.subs(step) for name, each in solved.items()}
            if not any(region.evident(each.subs(ones)) <= NON_POSITIVE for each in trial.values()):
                solved = trial
                break
    weights = [each.subs(ones) for each in solved.values()]
    return tuple(each / weights[0] for each in weights)
