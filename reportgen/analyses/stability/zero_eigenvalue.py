"""Equilibria in any dimension with a simple zero eigenvalue.

On the centre manifold x = v s + h_2 s^2 + ..., the flow is s' = a_m s^m + ... If the other eigenvalues
have negative real parts, the point is asymptotically stable when m is odd and a_m < 0, and is unstable
otherwise (Carr, Applications of Centre Manifold Theory, Theorem 2).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, any_of, has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Vector, dot
from reportgen.algebra.series import coefficient
from reportgen.algebra.signs.sets import NEGATIVE, NULL
from reportgen.analyses.stability.continua import ON_A_CONTINUUM, manifold_dimension
from reportgen.analyses.stability.findings import Finding, LocalMethod, Remark, Stratum, stability_of
from reportgen.analyses.stability.local_field import MAX_ORDER, TOO_LONG, Kernel, LocalField, kernels
from reportgen.model.statuses import Stability

_S = Symbol("#s")
Face = dict[Symbol, Expr]


def centre_coefficient(
    local: LocalField, stratum: Stratum, kernel: Kernel, order: int
) -> tuple[Expr, dict[str, Vector]]:
    """Find a_order, given that the earlier ones vanish: J h_k + N_k = a_k v, with N the nonlinear terms.

    Also return the vectors that it rests on, which are v, w and the h_k of lower degree.
    """
    curve, vectors = [stratum.on(each) * _S.expr for each in kernel.v], kernel.vectors
    for degree in range(2, order + 1):
        forcing = [coefficient(each, _S, degree) for each in local.nonlinear(stratum, degree, curve)]
        if degree < order:
            bend = vectors[f"h_{degree}"] = [-stratum.on(each) for each in kernel.solve(forcing)]
            curve = [x + h * _S.expr**degree for x, h in zip(curve, bend, strict=True)]
    return stratum.on(dot(kernel.w, forcing)), vectors


def simple_zero(local: LocalField, stratum: Stratum) -> Iterator[Finding]:
    """Classify where one eigenvalue is zero and the others have negative real parts."""
    may_be_free = any(each.symbols & {*local.field.states} for each in local.point)
    if may_be_free and manifold_dimension(local, stratum):
        yield Finding(stratum, LocalMethod.MANIFOLD, None, Stability.NEUTRAL, False, ON_A_CONTINUUM)
        return
    if not local.modest(stratum):
        raise OutOfReach(TOO_LONG)
    for part, kernel in kernels(local, stratum):
        yield from _from_order(local, part, kernel, 2)


def _from_order(local: LocalField, stratum: Stratum, kernel: Kernel, order: int) -> Iterator[Finding]:
    if order == 3 and manifold_dimension(local, stratum):
        yield Finding(stratum, LocalMethod.MANIFOLD, None, Stability.NEUTRAL, False, ON_A_CONTINUUM)
        return
    if order > MAX_ORDER or (order > 2 and not local.modest(stratum, order)):
        reason = f"the flow on the centre manifold is known only to vanish to order {order - 1}"
        yield Finding(stratum, type=None, detail=reason)
        return
    leading, vectors = centre_coefficient(local, stratum, kernel, order)
    for signs, part in stratum.split_leading(f"a_{order}", leading, order):
        finding = Finding(part, LocalMethod.ZERO_EIGENVALUE, None, Stability.UNSTABLE, vectors=vectors)
        if signs == NULL:
            yield from _from_order(local, part, kernel, order + 1)
        elif order % 2:
            yield replace(finding, stability=stability_of(signs))
        else:
            yield from one_sided(local, finding, [leading * each for each in kernel.w])


def one_sided(local: LocalField, finding: Finding, drift: Vector) -> Iterator[Finding]:
    """Split an unstable point of even order on whether it is seen to attract within the ranges."""
    stratum = finding.stratum
    faces = list(_attracting_faces(local, stratum, [stratum.on(each) for each in drift]))
    for formula, face in faces:
        for part in stratum.given(formula):
            yield replace(finding, stratum=_signed(part), detail=Remark.ATTRACTS_WITHIN_RANGES, face=face)
    for part in stratum.given(~any_of(formula for formula, _ in faces)):
        yield replace(finding, stratum=_signed(part) if faces else part)


def _signed(stratum: Stratum) -> Stratum:
    """Record the sign of the last coefficient, where it has one: that sign tells the two outcomes apart."""
    *earlier, last = stratum.facts
    return replace(stratum, facts=(*earlier, replace(last, signs=last.signs & stratum.signs(last.value))))


def _attracting_faces(local: LocalField, stratum: Stratum, drift: Vector) -> Iterator[tuple[Formula, Face]]:
    """Yield disjoint conditions under which the nearby states within the ranges lie on the attracting side.

    That is the side of the strong stable manifold on which drift . X = a_m s is negative. Suppose that
    each state that occurs in it is at a wall and lowers it by moving inwards, and that the face where
    those walls meet is invariant. Then the face lies in the manifold, and the ranges on that side of it.
    """
    field = local.field
    choices: list[list[tuple[Formula, Face]]] = [[(has_sign(each, NULL), {})] for each in drift]
    for state, bound, side in field.walls:
        index = field.states.index(state)
        touches = has_sign(stratum.on(local.point[index] - bound), NULL)
        choices[index].append((touches & has_sign(drift[index] * side, NEGATIVE), {state: bound}))
    possible = [[c for c in each if stratum.region.simplified(c[0]) != FALSE] for each in choices]
    for choice in product(*possible):
        face = {state: bound for _, wall in choice for state, bound in wall.items()}
        if len(face) == len(field.states) or is_invariant(face, local, stratum):
            yield all_of(formula for formula, _ in choice), face


def is_invariant(face: Face, local: LocalField, stratum: Stratum) -> bool:
    """Say whether the field is tangent to the whole face.

    The other states get new names, since the stratum may use theirs for the coordinates of the point.
    """
    field = local.field
    running = {state: Symbol(f"#{state}").expr for state in field.states} | face
    across = (Value(f).subs(running) for state, f in field.rates.items() if state in face)
    return all(each.defined != FALSE and not stratum.on(each.expr) for each in across)
