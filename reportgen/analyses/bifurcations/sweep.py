"""Where a line or plane of parameters meets the thresholds. This is for the figures.

Candidates come from exact elimination, and are sifted in ball arithmetic, where a ball around zero is zero.
Floats would not do, since only high precision tells a point on a threshold from one that is very near it.
That proves nothing, and so a Hopf point that no theorem covers gets a proof of its own.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from flint import ctx

from reportgen.algebra.conditions import Condition
from reportgen.algebra.expression import Balls, Expr, Symbol
from reportgen.algebra.formula import Formula, Junction, Sign, all_vanish, factors_of, has_sign
from reportgen.algebra.irrational import PRECISION, Root, approximate, candidate_roots
from reportgen.algebra.limits import Attempt, OutOfReach, remembered
from reportgen.algebra.matrix import determinant
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.algebra.solve import solve
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.conditions import onsets
from reportgen.analyses.bifurcations.enclosed_hopf import EnclosedHopf
from reportgen.analyses.bifurcations.hopf_point import HopfProof, hopf_proof
from reportgen.analyses.bifurcations.nearby_hopf import hopf_near
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.cases import Bifurcation
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.classify import classify
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.statuses import BifurcationKind, Criticality, Stability

#: Polynomials with more terms than this are not eliminated for the sake of a figure.
_MOST_TERMS = 600
#: These kinds say only what is critical, and give way to a bifurcation that is proved at the same point.
_UNPROVED = (BifurcationKind.FOLD, BifurcationKind.ZERO_EIGENVALUE)


@dataclass(frozen=True)
class Crossing:
    """A line of parameters meets a bifurcation here, which may be at a named `threshold`.

    A Hopf point that no general result covers has an exact `proof`, or is `enclosed` by interval arithmetic,
    or else has an `estimate` of l_1. A `numerical` crossing rests on following a branch in floating point.
    """

    kind: BifurcationKind
    criticality: Criticality | None
    equilibrium: str
    value: Expr
    point: tuple[float, ...]
    threshold: str | None
    proof: HopfProof | None = None
    estimate: float | None = None
    numerical: bool = False
    enclosed: EnclosedHopf | None = None

    @property
    def indicated(self) -> Criticality | None:
        """Return the criticality that the estimate suggests."""
        return Criticality.of(self.estimate < 0) if self.estimate else None


def common_zeros(polynomials: Sequence[Expr], symbols: Sequence[Symbol]) -> Iterator[dict[Symbol, Expr]]:
    """Yield candidates for the isolated common zeros of one polynomial in one symbol, or two in two."""
    with suppress(OutOfReach):
        if len(symbols) == 1 and not is_algebraic(polynomials):
            branches = solve(polynomials, symbols, [], Region()).branches()
            yield from ({symbols[0]: b.point[0]} for b in branches if not (b.unknowns or b.unsolved))
            return
        norms = [each.norm() for each in polynomials]
        if all(0 < each.size <= _MOST_TERMS for each in norms):
            if len(symbols) == 2:
                norms = [norms[0].resultant(norms[1], other) for other in reversed(symbols)]
            roots = [candidate_roots(p, symbol) or [] for p, symbol in zip(norms, symbols, strict=True)]
            yield from (dict(zip(symbols, choice, strict=True)) for choice in product(*roots))


def seems_to_hold(formula: Formula, values: Values, states: Values | None = None) -> bool:
    """Test a formula in ball arithmetic, at exact values and at states that are given in terms of them."""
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
    """Return the named bifurcations that are met as one parameter varies, in increasing order."""
    found: dict[tuple[Expr, tuple[float, ...]], Crossing] = {}
    for each in derivation.equilibria:
        with suppress(ZeroDivisionError, OutOfReach):
            for crossing in _of_equilibrium(derivation, each, fixed, parameter):
                key = crossing.value, tuple(round(c, 9) + 0.0 for c in crossing.point)
                if key not in found or found[key].kind in _UNPROVED:
                    found[key] = crossing
    return sorted(found.values(), key=lambda each: approximate(each.value))


def _of_equilibrium(
    derivation: Derivation, equilibrium: Equilibrium, fixed: Values, parameter: Symbol
) -> Iterator[Crossing]:
    """Search its bifurcations, and then its critical cases for those too long to derive in general."""
    field, branch = derivation.field, equilibrium.branch
    if len(branch.implicit) > 1 or branch.free:
        return
    place = field.place([coordinate.subs(fixed) for coordinate in branch.point])
    ties = [polynomial.subs(fixed) for _, polynomial in branch.implicit]
    present = field.domain.formula & equilibrium.exists.formula & all_vanish(ties)
    searches: list[tuple[Bifurcation | None, Formula, Iterable[Expr]]] = [
        (each, each.condition.formula, _equalities(equilibrium.exists, each.condition))
        for each in equilibrium.bifurcations
    ]
    critical = (
        case.condition
        for case in equilibrium.cases
        if case.hyperbolic is False and (equilibrium.symbolic or case.stability == Stability.UNDECIDED)
    )
    searches += [(None, each.formula, _equalities(each) or factors_of(each.formula)) for each in critical]
    for found, formula, factors in searches:
        for factor in factors:
            for zero in _zeros((factor.subs(fixed).subs(place), *ties), (parameter, *branch.unknowns)):
                if not seems_to_hold(present & formula, {**fixed, **zero}, place):
                    continue
                with ctx.workprec(PRECISION):
                    balls = _balls(zero, place)
                point = tuple(float(balls[state].mid()) for state in field.states)
                name = _threshold(derivation, fixed, parameter, zero[parameter])
                crossing = Crossing(
                    BifurcationKind.ZERO_EIGENVALUE, None, equilibrium.name, zero[parameter], point, name
                )
                if found:
                    yield replace(crossing, kind=found.kind, criticality=found.criticality)
                    continue
                crossing = _at_one_point(crossing, field.at(fixed), tuple(place.values()), ties, zero)
                if equilibrium.symbolic or crossing.kind not in _UNPROVED:
                    yield crossing


def _equalities(*conditions: Condition) -> list[Expr]:
    cubes = (cube for each in conditions for cube in each.cubes)
    return list(dict.fromkeys(factor for cube in cubes for factor, signs in cube.items() if signs == NULL))


@remembered(256)
def _zeros(polynomials: tuple[Expr, ...], symbols: tuple[Symbol, ...]) -> list[dict[Symbol, Expr]]:
    return list(common_zeros(polynomials, symbols))


def _at_one_point(
    crossing: Crossing, field: VectorField, point: Point, ties: Sequence[Expr], zero: Values
) -> Crossing:
    """Prove the bifurcation if the numbers are simple, and otherwise say only what is critical."""
    (parameter,) = field.parameters
    if not any(isinstance(each, Root) for value in zero.values() for each in value.nested()):
        local = LocalField(field, tuple(each.subs(zero) for each in point))
        stratum = Stratum(Region(solved={parameter: zero[parameter]}))
        for onset in onsets(local, stratum, classify(field, local.point, stratum), [parameter]):
            proof = (
                hopf_proof(local, onset.stratum, parameter) if onset.kind == BifurcationKind.HOPF else None
            )
            return replace(
                crossing, kind=onset.kind or crossing.kind, criticality=onset.criticality, proof=proof
            )
    place = field.place(point)
    if not seems_to_hold(has_sign(determinant(field.jacobian), NULL), zero, place):
        return at_imaginary_pair(crossing, field)
    for tie, root in zip(ties, (each for each in zero if each != parameter), strict=True):
        slope = tie.diff(root)
        turning = has_sign(slope, NULL) & has_sign(slope.diff(root) * tie.diff(parameter), NON_ZERO)
        if seems_to_hold(turning, zero):
            return replace(crossing, kind=BifurcationKind.FOLD)
    return crossing


def at_imaginary_pair(crossing: Crossing, field: VectorField) -> Crossing:
    """Prove a Hopf bifurcation in the field's only parameter, or else estimate l_1."""
    (parameter,), value = field.parameters, approximate(crossing.value)
    found = Attempt(UNASKED).run(lambda: hopf_near(field, value, crossing.point))
    if found and found.criticality and found.speed:
        kind = BifurcationKind.HOPF
        return replace(crossing, kind=kind, criticality=found.criticality, numerical=False, enclosed=found)
    from reportgen.numerics.lyapunov_coefficient import lyapunov_estimate  # NumPy is slow to load.

    equations = {state.text: Writer().flat(f) for state, f in field.rates.items()}
    estimate = lyapunov_estimate(equations, {parameter.text: value}, crossing.point)
    return replace(crossing, kind=BifurcationKind.IMAGINARY_PAIR, estimate=estimate)


def _threshold(
    derivation: Derivation, fixed: Mapping[Symbol, Expr], parameter: Symbol, value: Expr
) -> str | None:
    for name, each in derivation.abbreviations.items():
        with suppress(ZeroDivisionError):
            if each.pivot == parameter and each.value.subs(fixed) == value:
                return name
    return None
