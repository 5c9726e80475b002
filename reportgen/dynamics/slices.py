"""Where a line or plane of parameters meets the thresholds. This marks figures; it proves nothing.

Candidates come from exact elimination, and are sifted in ball arithmetic, where a ball around zero is zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from flint import ctx

from reportgen.algebra.expression import Balls, Expr, OutOfReach, Symbol
from reportgen.algebra.formula import NULL, Formula, Junction, Sign, all_of, has_sign
from reportgen.algebra.irrational import PRECISION, approximate, candidate_roots
from reportgen.dynamics.derivation import Derivation, Equilibrium
from reportgen.dynamics.instance import Values

#: Polynomials with more terms than this are not eliminated for the sake of a figure.
_MOST_TERMS = 150


@dataclass(frozen=True)
class Crossing:
    """A bifurcation on a line of parameters, at the named `threshold` if it is at one."""

    kind: str
    criticality: str | None
    equilibrium: str
    value: Expr
    point: tuple[float, ...]
    threshold: str | None


def common_zeros(polynomials: Sequence[Expr], symbols: Sequence[Symbol]) -> Iterator[dict[Symbol, Expr]]:
    """Points among which are the isolated common zeros of one polynomial in one symbol, or two in two."""
    with suppress(OutOfReach):
        norms = [each.norm() for each in polynomials]
        if all(0 < each.size <= _MOST_TERMS for each in norms):
            if len(symbols) == 2:
                norms = [norms[0].resultant(norms[1], other) for other in reversed(symbols)]
            roots = [candidate_roots(p, symbol) or [] for p, symbol in zip(norms, symbols, strict=True)]
            yield from (dict(zip(symbols, choice, strict=True)) for choice in product(*roots))


def seems_to_hold(formula: Formula, values: Values, states: Values | None = None) -> bool:
    """At exact values, and at the states that are given in terms of those."""
    with ctx.workprec(PRECISION):
        return _in_balls(formula, _balls(values, states or {}))


def _balls(values: Values, states: Values) -> Balls:
    balls = {symbol: value.enclosure({}) for symbol, value in values.items()}
    return balls | {state: value.enclosure(balls) for state, value in states.items()}


def _in_balls(formula: Formula, balls: Balls) -> bool:
    if isinstance(formula, Junction):
        return (all if formula.every else any)(_in_balls(part, balls) for part in formula.parts)
    if not isinstance(formula, Sign):
        return False
    sign = 1
    for ball in (factor.enclosure(balls) for factor in formula.factors):
        if not ball.is_finite():
            return False
        sign *= (ball > 0) - (ball < 0)
    return sign in formula.signs


def crossings(derivation: Derivation, fixed: Values, parameter: Symbol) -> list[Crossing]:
    """The named bifurcations that are met as one parameter varies, in increasing order."""
    found = {}
    for each in derivation.equilibria:
        with suppress(ZeroDivisionError, OutOfReach):
            for crossing in _of_equilibrium(derivation, each, fixed, parameter):
                found[crossing.value, crossing.kind, tuple(round(c, 9) for c in crossing.point)] = crossing
    return sorted(found.values(), key=lambda each: approximate(each.value))


def _of_equilibrium(
    derivation: Derivation, equilibrium: Equilibrium, fixed: Values, parameter: Symbol
) -> Iterator[Crossing]:
    field, branch = derivation.field, equilibrium.branch
    if len(branch.implicit) > 1:
        return
    place = field.place([coordinate.subs(fixed) for coordinate in branch.point])
    ties = [polynomial.subs(fixed) for _, polynomial in branch.implicit]
    for found in equilibrium.bifurcations:
        cubes = (*equilibrium.exists.cubes, *found.condition.cubes)
        formula = field.domain.formula & equilibrium.exists.formula & found.condition.formula
        for factor in dict.fromkeys(f for cube in cubes for f, signs in cube.items() if signs == NULL):
            for zero in common_zeros([factor.subs(fixed).subs(place), *ties], [parameter, *branch.unknowns]):
                if seems_to_hold(
                    formula & all_of(has_sign(each, NULL) for each in ties), {**fixed, **zero}, place
                ):
                    with ctx.workprec(PRECISION):
                        balls = _balls(zero, place)
                    point = tuple(float(balls[state].mid()) for state in field.states)
                    name = _threshold(derivation, fixed, parameter, zero[parameter])
                    yield Crossing(
                        found.kind, found.criticality, equilibrium.name, zero[parameter], point, name
                    )


def _threshold(
    derivation: Derivation, fixed: Mapping[Symbol, Expr], parameter: Symbol, value: Expr
) -> str | None:
    for name, each in derivation.abbreviations.items():
        with suppress(ZeroDivisionError):
            if each.pivot == parameter and each.value.subs(fixed) == value:
                return name
    return None
