"""From a Hopf point that is known only roughly to a proof that there is one, for any analytic field.

The unknowns are the point x, the parameter, a frequency omega and a complex vector q, and the equations
F = 0 are f(x) = 0, J q = i omega q and q_k = 1. Newton's method refines a guess z. If Y is any matrix, and

    z - Y F(z) + (1 - Y F'(Z)) (Z - z)

lies in the interior of a box Z around z, then F has a zero in Z (Krawczyk's test). There two eigenvalues add
up to zero exactly, which is what `enclosed_hopf` has to be told.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import acb, acb_mat, arb, arb_mat, ctx

from reportgen.algebra.expression import ZERO, Balls, Expr, Symbol
from reportgen.algebra.formula import substituted
from reportgen.algebra.irrational import PRECISION
from reportgen.analyses.bifurcations.enclosed_hopf import (
    EnclosedHopf,
    derivatives,
    holds_throughout,
    hopf_in_balls,
    shifted,
)
from reportgen.analyses.field import VectorField

_NEWTON_STEPS = 6
#: These are relative to the size of an unknown: the radius of the box, and the error allowed in the guess.
_RADIUS, _ERROR = 2.0 ** (-PRECISION // 3), 1e-5
#: An error is measured against this size at least.
_SMALL = 1e-3
#: A coordinate that is this much smaller than the largest is tried as zero.
_NEGLIGIBLE = 1e-10


def hopf_near(field: VectorField, value: float, point: Sequence[float]) -> EnclosedHopf | None:
    """Enclose an admissible Hopf point near this value of the field's only parameter, or return None.

    >>> from reportgen.model.load import loads
    >>> text = '[equations]\\nx = "1 - (b + 1)*x + x^2*y"\\ny = "b*x - x^2*y"'
    >>> hopf_near(VectorField.of(loads(text).system), 2.0000001, (1.0, 2.0)).criticality
    'supercritical'
    """
    (parameter,) = field.parameters
    guess = dict(zip((*field.states, parameter), map(arb, (*point, value)), strict=True))
    face = _invariant_face(field, point)
    with ctx.workprec(PRECISION), suppress(ZeroDivisionError):  # FLINT cannot invert a singular matrix.
        equations, centre = _start(field, guess, face)
        for _ in range(_NEWTON_STEPS):
            residual, slope = equations.at(centre)
            centre = (centre - slope.mid().solve(residual.mid())).mid()
        offsets = arb_mat([[arb(0, _RADIUS) * (1 + abs(z))] for z in centre.entries()])
        residual, slope = equations.at(centre)
        y, box = slope.mid().inv().mid(), centre + offsets
        image = centre - y * residual + (y**0 - y * equations.at(box)[1]) * (box - centre)
        balls = equations.balls(box)
        admissible = substituted(field.domain.formula & field.within_ranges, face)
        if (
            all(a.contains_interior(b) for a, b in zip(box.entries(), image.entries(), strict=True))
            and all(abs(balls[x] - z) < _ERROR * (abs(z) + _SMALL) for x, z in guess.items())
            and holds_throughout(admissible, balls)
        ):
            return hopf_in_balls(field, balls, parameter)
    return None


def _invariant_face(field: VectorField, point: Sequence[float]) -> dict[Symbol, Expr]:
    """Find the states to set to zero exactly, since a ball around zero would reach out of their range."""
    small = _NEGLIGIBLE * max(1, *map(abs, point))
    face = {state: ZERO for state, x in zip(field.states, point, strict=True) if abs(x) < small}
    with suppress(ZeroDivisionError):
        while moving := [state for state in face if field.rates[state].subs(face)]:
            face = {state: ZERO for state in face if state not in moving}
        return face
    return {}


@dataclass(frozen=True)
class _Equations:
    """A column of unknowns has the `free` symbols, omega, and the real and imaginary part of each q_i."""

    field: VectorField
    free: Sequence[Symbol]
    k: int

    def balls(self, unknowns: arb_mat) -> Balls:
        found = dict(zip(self.free, unknowns.entries(), strict=False))
        return dict.fromkeys(self.field.states, arb(0)) | found

    def at(self, unknowns: arb_mat) -> tuple[arb_mat, arb_mat]:
        """Return F and F'."""
        field, balls = self.field, self.balls(unknowns)
        omega, *parts = unknowns.entries()[len(self.free) :]
        q, i = acb_mat([[acb(*pair)] for pair in zip(parts[::2], parts[1::2], strict=True)]), acb(0, 1)
        matrix = shifted(_jacobian(field, balls), -i * omega)
        indices, nothing = range(len(field.states)), [ZERO] * len(field.states)

        def column(rates: Sequence[Expr], eigenvector: acb_mat, scale: acb) -> list[arb]:
            kept = (f.enclosure(balls) for x, f in field.place(rates).items() if x in self.free)
            return [*kept, *_real_parts([*eigenvector.entries(), scale])]

        slopes = ([f.diff(each) for f in field.rhs] for each in self.free)
        steps = (acb_mat([[unit * int(j == r)] for r in indices]) for j in indices for unit in (acb(1), i))
        columns = [
            *(column(each, derivatives(each, field.states, balls, q), acb(0)) for each in slopes),
            column(nothing, q * -i, acb(0)),
            *(column(nothing, matrix * each, each[self.k, 0]) for each in steps),
        ]
        residual = column(field.rhs, matrix * q, q[self.k, 0] - 1)
        return arb_mat([residual]).transpose(), arb_mat(columns).transpose()


def _start(
    field: VectorField, guess: Mapping[Symbol, arb], face: Mapping[Symbol, Expr]
) -> tuple[_Equations, arb_mat]:
    """Start from the complex eigenvalue whose direction is nearest to that of the imaginary axis."""
    rates, vectors = _jacobian(field, guess).eig(right=True, algorithm="approx")
    indices, free = range(len(rates)), [each for each in guess if each not in face]
    j = max(indices, key=lambda j: float(rates[j].imag) / (float(abs(rates[j])) or 1))
    k = max(indices, key=lambda k: float(abs(vectors[k, j])))
    q = _real_parts([vectors[r, j] / vectors[k, j] for r in indices])
    return _Equations(field, free, k), arb_mat(
        [[z] for z in (*(guess[x] for x in free), rates[j].imag, *q)]
    ).mid()


def _jacobian(field: VectorField, balls: Balls) -> acb_mat:
    return acb_mat([[entry.enclosure(balls) for entry in row] for row in field.jacobian])


def _real_parts(numbers: Sequence[acb]) -> list[arb]:
    return [part for each in numbers for part in (each.real, each.imag)]
