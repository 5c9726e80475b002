"""True centres. Orbits that turn round a point close up if the field has, near the point, an integrating
factor that does not vanish, or a reflection that reverses it (Dumortier, Llibre and Artes, Qualitative
Theory of Planar Differential Systems, Chapters 4 and 8). Imaginary eigenvalues alone prove nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product, total
from reportgen.algebra.integrate import Primitive, potential
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.matrix import Matrix, Vector, apply, combination, dot, inverse, times
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.algebra.solve import solve
from reportgen.analyses.stability.findings import Centre, CentreKind, Finding, LocalMethod, Stratum
from reportgen.analyses.stability.germ import Germ
from reportgen.model.statuses import PointType, Stability

_SLOPE, _HEIGHT = Symbol("#slope"), Symbol("#height")
#: Slanting invariant lines are sought in polynomial fields up to this degree.
_LINE_DEGREE = 3
_WORK_OF_SLANTING = 2_000_000


def centres(germ: Germ, stratum: Stratum, retries: int = 2) -> Iterator[Finding | Stratum]:
    """Given that orbits turn round the point, yield a finding for each centre, and the parts left over."""
    proof = None
    with suppress(OutOfReach, ZeroDivisionError):
        proof = next(_proofs(germ, stratum), None)
    if proof is None:
        yield stratum
        return
    centre, guard = proof
    for signs, part in stratum.split("", guard, NON_ZERO, NULL):
        if signs == NON_ZERO:
            written = germ.in_states(part, centre)
            yield Finding(part, LocalMethod.CENTRE, PointType.CENTER, Stability.NEUTRAL, centre=written)
        else:
            yield from centres(germ, part, retries - 1) if retries else [part]


def _proofs(germ: Germ, stratum: Stratum) -> Iterator[tuple[Centre, Expr]]:
    """Yield proofs of a centre, each with an expression that must not vanish if it is to hold."""
    names, rhs, here = germ.shifted_names, germ.field_on(stratum), germ.here(stratum)

    def away(curves: Iterator[Expr]) -> list[Expr]:
        return [each for each in dict.fromkeys(curves) if each.symbols & {*names} and each.subs(here)]

    def candidates() -> Iterator[list[Expr]]:
        factors = away(factor for each in rhs for factor in each.factors[1])
        yield from ([], factors)
        yield away(chain(factors, _lines(germ, stratum)))

    for curves in candidates():
        if (centre := _integrable(rhs, names, curves)) is not None:
            values = [*(f.subs(here) for f, _ in centre.factor), *(e.denominator for _, e in centre.factor)]
            divisors = centre.integral.divisors(here) if centre.integral else ()
            yield centre, product([ONE, *values, *divisors])
    for mirror in _mirrors(germ, stratum):
        offset = [name.expr - value for name, value in here.items()]
        image = [a + b for a, b in zip(here.values(), apply(mirror, offset), strict=True)]
        moved = [each.subs(dict(zip(names, image, strict=True))) for each in rhs]
        if not any(a + b for a, b in zip(moved, apply(mirror, rhs), strict=True)):
            guard = product(entry.denominator for row in mirror for entry in row)
            yield Centre(CentreKind.REVERSIBLE, tuple(names), reflection=tuple(image)), guard


def _integrable(rhs: Vector, names: Sequence[Symbol], curves: Sequence[Expr]) -> Centre | None:
    """The product of the f_i^(e_i) is an integrating factor if div + sum e_i f_i'/f_i = 0."""
    rates = [dot([f.diff(name) for name in names], rhs) / f for f in curves]
    divergence = total(each.diff(name) for each, name in zip(rhs, names, strict=True))
    exponents = combination(rates, -divergence, names)
    if exponents is None:
        return None
    factor = tuple((f, e) for f, e in zip(curves, exponents, strict=True) if e)
    separable = all(len(f.symbols & {*names}) == 1 and e.rational for f, e in factor)
    kind = CentreKind.SEPARABLE if separable else CentreKind.DARBOUX
    centre = Centre(kind if factor else CentreKind.HAMILTONIAN, (*names,), factor)
    powers = [e.rational for _, e in factor]
    if all(each is not None and each.denominator == 1 for each in powers):
        scale = product(f ** int(n or 0) for (f, _), n in zip(factor, powers, strict=True))
        if integral := potential([-scale * rhs[1], scale * rhs[0]], names):
            return replace(centre, integral=integral)
    for index, rate in enumerate(rates):
        if (weights := combination(rates[:index], -rate, names)) is not None:
            logs = tuple((w, f) for w, f in zip([*weights, ONE], curves, strict=False) if w)
            return replace(centre, integral=Primitive(ZERO, logs))
    return centre


def _lines(germ: Germ, stratum: Stratum) -> Iterator[Expr]:
    """Yield the invariant lines y = slope x + height that exist throughout the stratum."""
    (x, y), (p, q) = germ.shifted_names, germ.field_on(stratum)
    if not all(f.is_polynomial_in(x) and f.is_polynomial_in(y) for f in (p, q)):
        return
    if max(sum(powers) for f in (p, q) for powers in terms_in(f, [x, y])) > _LINE_DEGREE:
        return
    line = _SLOPE.expr * x.expr + _HEIGHT.expr
    equations = list(terms_in((q - _SLOPE.expr * p).subs({y: line}), [x]).values())
    region = replace(stratum.region, solved={})
    for branch in solve(equations, [_HEIGHT, _SLOPE], [], region).branches():
        if not branch.unknowns and not branch.unsolved and implies(region, branch.condition):
            yield y.expr - line.subs(dict(zip([_HEIGHT, _SLOPE], branch.point, strict=True)))


def _mirrors(germ: Germ, stratum: Stratum) -> Iterator[Matrix]:
    """Yield reflections, with eigenvectors n and J n, that reverse the linear and then the next terms."""
    jacobian, names = germ.matrix(stratum), germ.shifted_names

    def mirror(direction: Vector, sign: int) -> Matrix:
        basis = list(zip(direction, apply(jacobian, direction), strict=True))
        return times(times(basis, [[ONE * sign, ZERO], [ZERO, ONE * -sign]]), inverse(basis))

    def slanting(sign: int) -> list[Vector]:
        general, offset = mirror([ONE, _SLOPE.expr], sign), [name.expr for name in names]
        moved = germ.nonlinear(stratum, 3, apply(general, offset))
        mirrored = apply(general, germ.nonlinear(stratum, 3, offset))
        defects = (a + b for a, b in zip(moved, mirrored, strict=True))
        first = next((c for each in defects for c in terms_in(each, names).values()), ONE)
        linear = (f for f, n in first.factors[1].items() if n > 0 and f.degree(_SLOPE) == 1)
        return [[ONE, -a / b] for a, b in (f.coefficients(_SLOPE) for f in linear)]

    for sign in (1, -1):
        directions: list[Vector] = [[ONE, ZERO], [ZERO, ONE]]
        # This is only a guess at a direction, and must not cost the point its other cases.
        with suppress(ZeroDivisionError), Attempt(_WORK_OF_SLANTING):
            directions += slanting(sign)
        for direction in directions:
            with suppress(ZeroDivisionError):
                yield mirror(direction, sign)
