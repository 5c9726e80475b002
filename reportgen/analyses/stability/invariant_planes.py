"""Instability where several eigenvalues are critical: a point that is unstable within an invariant
coordinate hyperplane is unstable."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from reportgen.algebra.expression import ZERO, Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import characteristic_coefficients, submatrix
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.analyses.stability.findings import Fact, Finding, LocalMethod, Stratum
from reportgen.analyses.stability.local_field import LocalField, hurwitz_quantities, is_hurwitz, kernels
from reportgen.analyses.stability.zero_eigenvalue import centre_coefficient
from reportgen.model.statuses import Stability


def unstable_in_a_plane(local: LocalField, stratum: Stratum) -> Finding | None:
    """Seek a hyperplane where, on the whole stratum, just one eigenvalue is critical and a_2 is not zero."""
    for state, plane in _planes(local, stratum):
        with suppress(OutOfReach, ZeroDivisionError):
            *rest, last = characteristic_coefficients(plane.matrix(stratum))
            stable = is_hurwitz(rest)
            if not plane.modest(stratum) or not implies(stratum.region, has_sign(last, NULL) & stable):
                continue
            if len(found := list(kernels(plane, stratum))) != 1:
                continue
            leading, vectors = centre_coefficient(plane, stratum, found[0][1], 2)
            if (signs := stratum.signs(leading)) <= NON_ZERO:
                noted = replace(stratum, facts=(*stratum.facts, Fact("a_2", leading, signs)))
                finding = Finding(noted, LocalMethod.ZERO_EIGENVALUE, None, Stability.UNSTABLE)
                remainder = (
                    Fact(f"H_{i}", h, POSITIVE) for i, h in enumerate(hurwitz_quantities(rest), start=1)
                )
                return replace(finding, vectors=vectors, within=state, remainder=tuple(remainder))
    return None


def _planes(local: LocalField, stratum: Stratum) -> Iterator[tuple[Symbol, LocalField]]:
    """Yield each state that is zero at the point and stays so, with the field on the other states."""
    field = local.field
    for index, state in enumerate(field.states):
        with suppress(ZeroDivisionError):
            rhs = [each.subs({state: ZERO}) for each in field.rhs]
            if not stratum.on(local.point[index]) and not rhs[index]:
                kept = [each for each in range(len(rhs)) if each != index]
                states, point = tuple(field.states[i] for i in kept), tuple(local.point[i] for i in kept)
                flat = replace(field, states=states, rhs=tuple(rhs[i] for i in kept))
                # The stratum may make an entry vanish by an equality that it has not solved.
                rows = submatrix(local.jacobian, kept)
                matrix = [[ZERO if stratum.signs(each) == NULL else each for each in row] for row in rows]
                yield state, LocalField(flat, point, matrix)
