"""Where a point has a simple pair of imaginary eigenvalues, where that crosses the axis, and its direction.

No eigenvalue is computed. Take a factor of the characteristic polynomial, with the constant term c_n and the
Hurwitz determinants H_k. Two of its roots add up to zero just if H_(n-1) = 0. If then c_n and H_(n-2) are not
zero, no others do, and those two are the roots of lambda^2 + w with w = c_n H_(n-3)/H_(n-2).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Undecided,
    all_of,
    any_of,
    has_sign,
    substituted,
    truth,
)
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import Matrix, Vector, apply, dot, hurwitz_determinants, times, trace
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, POSITIVE
from reportgen.analyses.bifurcations.enclosed_hopf import enclosed_hopf
from reportgen.analyses.budgets import ASKED
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.centre_plane import centre_plane, rotation_on
from reportgen.analyses.stability.findings import Remark, Stratum
from reportgen.analyses.stability.hurwitz import characteristic_factors
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.statuses import Criticality

_SEVERAL_PAIRS = Undecided("more than one pair of eigenvalues adds up to zero")
_NOT_SMOOTH = Undecided(Remark.NOT_SMOOTH.value)


@dataclass(frozen=True)
class _Factor:
    """This says where all roots are `off` the axis, and where just the `pair` +-i sqrt(w) is on it."""

    off: Formula
    pair: Formula
    unclear: Formula
    w: Expr

    @staticmethod
    def of(c: Vector) -> _Factor:
        *_, before, last, opposite = ONE, ONE, ONE, *hurwitz_determinants(c)
        regular, two, sign = has_sign(c[-1], NON_ZERO), has_sign(opposite, NULL), c[-1] * before * last
        return _Factor(
            regular & ~two | two & has_sign(sign, NEGATIVE),
            two & has_sign(sign, POSITIVE),
            regular & two & has_sign(last, NULL) if len(c) > 4 else FALSE,
            c[-1] * before / last if last else ZERO,
        )


@dataclass(frozen=True)
class PairAt:
    """The `point` is an equilibrium of the `field`, whose `parameter` may have a value in `fixed`.

    Without a parameter nothing is asked of the speed, and with a `criticality` the direction is.
    """

    field: VectorField
    point: Point
    fixed: Mapping[Symbol, Expr]
    parameter: Symbol | None = None
    criticality: Criticality | None = None

    def where(self, holds: bool, region: Region) -> Formula:
        """Return where, within the region, all that is asked is true, or where it is not."""
        smooth = substituted(self.field.analytic_in(*filter(None, [self.parameter])), self._place)
        region = region.where(smooth)
        if region.formula == FALSE:
            return _NOT_SMOOTH
        try:
            cases = list(self._cases(Stratum(region.eliminated())))
        except ZeroDivisionError:
            return Undecided("the Jacobian has no formula there")
        true = any_of(where & outcome for where, outcome in cases)
        return smooth & (true if holds else ~true) | ~smooth & _NOT_SMOOTH

    @property
    def _place(self) -> dict[Symbol, Expr]:
        return {**self.fixed, **self.field.place(self.point)}

    def _at(self, stratum: Stratum, values: Vector) -> list[Expr]:
        return [stratum.on(each.subs(self._place)) for each in values]

    def _cases(self, stratum: Stratum) -> Iterator[tuple[Formula, Formula]]:
        """Yield the sets in which there is or may be such a pair, each with where the rest is true in it."""
        jacobian = [self._at(stratum, row) for row in self.field.jacobian]
        factors = list(map(_Factor.of, characteristic_factors(jacobian)))
        yield any_of(each.unclear for each in factors), _SEVERAL_PAIRS
        for factor in factors:
            where = factor.pair & all_of(other.off for other in factors if other is not factor)
            if not is_empty(region := stratum.region.where(where)):
                with Attempt(ASKED) as attempt:
                    outcome = self._outcome(Stratum(region.eliminated()), factor.w)
                subject = "the Lyapunov coefficient" if self.criticality else "the speed of crossing"
                yield (
                    where,
                    Undecided(f"{subject} was not found: {attempt.reason}") if attempt.stop else outcome,
                )

    def _outcome(self, stratum: Stratum, w: Expr) -> Formula:
        if self.parameter:
            return has_sign(self._speed(stratum, self.parameter, stratum.on(w)), NON_ZERO)
        if not self.criticality:
            return TRUE
        values = {each: stratum.on(each.expr) for each in self.field.parameters}
        point = tuple(map(stratum.on, self.point))
        if not any(each.symbols for each in (*values.values(), *point)):
            found = enclosed_hopf(self.field, values, point)
            if found and found.criticality:
                return truth(found.criticality == self.criticality)
        local = LocalField(self.field, self.point)
        lyapunov, _ = rotation_on(local, stratum, centre_plane(local, stratum, stratum.on(w)))
        return has_sign(lyapunov, NEGATIVE if self.criticality == Criticality.SUPERCRITICAL else POSITIVE)

    def _speed(self, stratum: Stratum, parameter: Symbol, w: Expr) -> Expr:
        """Return a multiple of the speed of the pair's real part, as the point follows the parameter.

        If the characteristic polynomial (lambda^2 + w) r changes at the rate s, the root i omega moves with
        the velocity -s/(2 i omega r), which is imaginary just if s/r is real there.
        """
        field, at = self.field, partial(self._at, stratum)
        c, adjugates = _faddeev_leverrier([at(row) for row in field.jacobian])
        # This is c_n times the velocity of the point, so that nothing is divided.
        pace = [*apply(adjugates[-1], at([f.diff(parameter) for f in field.rhs])), c[-1]]
        moving = (*field.states, parameter)
        change = [[dot(at([e.diff(x) for x in moving]), pace) for e in row] for row in field.jacobian]
        drift = [total(map(dot, each, zip(*change, strict=True))) for each in adjugates]
        rest = list[Expr]()
        for index, each in enumerate(c[:-2]):
            rest.append(each - w * rest[index - 2] if index > 1 else each)
        (s_real, s_imaginary), (r_real, r_imaginary) = _on_the_axis(drift, w), _on_the_axis(rest, w)
        return s_real * r_imaginary - s_imaginary * r_real


def _faddeev_leverrier(matrix: Matrix) -> tuple[list[Expr], list[Matrix]]:
    """Return the coefficients of the determinant and of the adjugate of lambda - J, highest power first."""
    c, adjugates, product = [ONE], list[Matrix](), [[ZERO] * len(matrix) for _ in matrix]
    for k in range(1, len(matrix) + 1):
        adjugates.append(
            [[e + c[-1] * int(i == j) for j, e in enumerate(row)] for i, row in enumerate(product)]
        )
        product = list(map(list, times(matrix, adjugates[-1])))
        c.append(-trace(product) / k)
    return c, adjugates


def _on_the_axis(coefficients: Sequence[Expr], w: Expr) -> tuple[Expr, Expr]:
    """Return a and b such that the polynomial, highest power first, is a + i omega b at i omega."""
    real, imaginary = ZERO, ZERO
    for each in coefficients:
        real, imaginary = each - w * imaginary, real
    return real, imaginary
