"""A field near one of its equilibria, in any dimension: Taylor polynomials and critical directions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, all_of, has_sign
from reportgen.algebra.limits import Attempt, Budget, OutOfReach, charge
from reportgen.algebra.matrix import (
    Matrix,
    Vector,
    adjugate,
    apply,
    dot,
    hurwitz_determinants,
    inverse,
    trace,
)
from reportgen.algebra.series import Powers, from_terms, taylor_coefficients
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.findings import Stratum

#: Series are followed to this degree before a point is left undecided.
MAX_ORDER = 7
#: The size of a Jacobian with parameters up to which the second order is derived, and the higher ones.
_MOST_TERMS = (80, 30)
_MOST_PARAMETERS = 6
#: With this many states the nonlinear terms get only this much work, lest they cost a point its other cases.
_MANY_STATES, _WORK_IF_MANY = 5, 1_000_000
TOO_LONG = "the flow on the centre manifold is too long to derive, except at given parameter values"


class LocalField:
    """`jacobian` may be any matrix that equals the Jacobian wherever the point is an equilibrium."""

    def __init__(self, field: VectorField, point: Point, jacobian: Matrix | None = None) -> None:
        self.field = field
        self.point = point
        self.jacobian = jacobian or field.jacobian_at(point)
        self._jets: dict[tuple[int, Symbol | None], list[dict[Powers, Expr]]] = {}

    def matrix(self, stratum: Stratum) -> Matrix:
        return [[stratum.on(entry) for entry in row] for row in self.jacobian]

    def modest(self, stratum: Stratum, order: int = 2) -> bool:
        """Say whether coefficients of this order are short enough to derive, and to be of use."""
        symbolic = any(each.symbols & {*self.field.states} for each in self.point)
        if order > 2 and symbolic and len(self.field.parameters) > _MOST_PARAMETERS:
            return False
        entries = (entry for row in self.matrix(stratum) for entry in row if entry.symbols)
        return stratum.tractable and sum(entry.size for entry in entries) <= _MOST_TERMS[order > 2]

    def jet(self, stratum: Stratum, order: int, parameter: Symbol | None = None) -> list[dict[Powers, Expr]]:
        """List the Taylor coefficients of degrees 1 to `order`, in the states and then any parameter."""
        if (order, parameter) not in self._jets:
            centre = self.field.place(self.point) | ({parameter: parameter.expr} if parameter else {})
            self._jets[order, parameter] = [taylor_coefficients(f, centre, order) for f in self.field.rhs]
        jets = self._jets[order, parameter]
        return [{powers: stratum.on(c) for powers, c in jet.items() if sum(powers)} for jet in jets]

    def nonlinear(
        self, stratum: Stratum, order: int, offset: Sequence[Expr], parameter: Symbol | None = None
    ) -> Vector:
        """Evaluate the terms of degrees 2 to `order` at an offset in the states and then any parameter."""
        slots = [Symbol(f"#{index}") for index in range(len(offset))]
        values = dict(zip(slots, offset, strict=True))
        jets = self.jet(stratum, order, parameter)
        terms = (from_terms({p: c for p, c in jet.items() if sum(p) > 1}, slots).subs(values) for jet in jets)
        if len(jets) < _MANY_STATES:
            return list(terms)
        found = Attempt(budget := Budget(_WORK_IF_MANY)).run(lambda: list(terms))
        charge(budget.spent)
        if found is None:
            raise OutOfReach(TOO_LONG)
        return found


@dataclass(frozen=True)
class Kernel:
    """A simple zero eigenvalue has J v = 0 and w J = 0, scaled so that w . v = 1 and one entry of w is 1."""

    matrix: Matrix
    v: Vector
    w: Vector

    @property
    def vectors(self) -> dict[str, Vector]:
        return {"v": self.v, "w": self.w}

    def solve(self, target: Vector) -> Vector:
        """Return the h with w . h = 0 and J h = target - (w . target) v. The matrix J + v w is invertible."""
        along = dot(self.w, target)
        rest = [each - along * v for each, v in zip(target, self.v, strict=True)]
        if not any(rest):
            return [ZERO] * len(rest)
        rows = zip(self.matrix, self.v, strict=True)
        shifted = [[e + v * w for e, w in zip(row, self.w, strict=True)] for row, v in rows]
        return apply(inverse(shifted), rest)


def hurwitz_quantities(c: Vector) -> Vector:
    """Return H_1, ..., H_(n-1) and c_n, for the polynomial with the coefficients 1, c_1, ..., c_n."""
    return [*hurwitz_determinants(c), c[-1]]


def is_hurwitz(*polynomials: Vector) -> Formula:
    """All roots have negative real parts just if all these quantities are positive (Routh and Hurwitz)."""
    return all_of(has_sign(each, POSITIVE) for c in polynomials for each in hurwitz_quantities(c))


def kernels(local: LocalField, stratum: Stratum) -> Iterator[tuple[Stratum, Kernel]]:
    """Where zero is a simple eigenvalue, the adjugate is a multiple of v w, and its trace is not zero."""
    matrix = local.matrix(stratum)
    diagonal = [row[index] for index, row in enumerate(adjugate(matrix))]
    usable = [index for index in reversed(range(len(matrix))) if diagonal[index]]
    if not usable:
        return
    index = min(usable, key=lambda each: 0 in stratum.region.evident(diagonal[each]))
    yield from _normalised_at(local, stratum, [index, *(each for each in usable if each != index)], diagonal)


def _normalised_at(
    local: LocalField, stratum: Stratum, indices: list[int], diagonal: Vector
) -> Iterator[tuple[Stratum, Kernel]]:
    index, *others = indices
    parts = stratum.split("", diagonal[index], NON_ZERO, NULL) if others else [(NON_ZERO, stratum)]
    for signs, part in parts:
        if signs == NULL:
            yield from _normalised_at(local, part, others, diagonal)
            continue
        matrix = local.matrix(part)
        adjoint = adjugate(matrix)
        v = [row[index] / trace(adjoint) for row in adjoint]
        yield part, Kernel(matrix, v, [entry / adjoint[index][index] for entry in adjoint[index]])
