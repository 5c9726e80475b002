"""A planar field near one of its equilibria: Taylor polynomials in suitable coordinates."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.algebra.decide import signs_in
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import NULL
from reportgen.algebra.matrix import Matrix, apply, determinant, inverse, trace
from reportgen.algebra.series import from_terms, terms_in
from reportgen.dynamics.field import Point, VectorField
from reportgen.dynamics.findings import NormalForm, Stratum
from reportgen.dynamics.site import Site


class Germ(Site):
    def __init__(self, field: VectorField, point: Point, jacobian: Matrix | None = None) -> None:
        super().__init__(field, point, jacobian)
        self.det = determinant(self.jacobian)
        self.tr = trace(self.jacobian)
        self.shifted_names = field.local_names[:2]
        self.u, self.v = field.local_names[2:]

    @property
    def disc(self) -> Expr:
        return self.tr**2 - 4 * self.det

    def normal_form(self, stratum: Stratum, rows: Matrix, linear: Sequence[Expr], order: int) -> NormalForm:
        """The field in (u, v) = rows (X, Y), given that its linear part there is `linear`."""
        rows = [[stratum.on(entry) for entry in row] for row in rows]
        names = self.shifted_names
        higher = self.nonlinear(stratum, order, apply(inverse(rows), [self.u.expr, self.v.expr]))
        return NormalForm(
            tuple(map(stratum.on, self.point)),
            order,
            tuple(from_terms(jet, names) for jet in self.jet(stratum, order)),
            tuple(apply(rows, [name.expr for name in names])),
            tuple(stratum.on(a) + b for a, b in zip(linear, apply(rows, higher), strict=True)),
        )

    def on_curve(self, value: Expr, curve: Expr, order: int) -> Expr:
        """value(u, curve(u)) to the given degree, where the curve is O(u^2)."""
        variables = [self.u, self.v]
        low = {p: c for p, c in terms_in(value, variables).items() if p[0] + 2 * p[1] <= order}
        series = terms_in(from_terms(low, variables).subs({self.v: curve}), [self.u])
        return from_terms({p: c for p, c in series.items() if p[0] <= order}, [self.u])

    def zero_curve(self, stratum: Stratum) -> Expr | None:
        """A common factor of both components that vanishes at the point, with a gradient that does not."""
        names: Sequence[Symbol] = self.shifted_names
        renamed = [stratum.on(f.subs(self.field.place([n.expr for n in names]))) for f in self.field.rhs]
        renamed = [each for each in renamed if each]
        here = dict(zip(names, self.point, strict=True))
        for factor, exponent in renamed[0].factors[1].items() if renamed else ():
            shared = exponent > 0 and all(each.factors[1].get(factor, 0) > 0 for each in renamed)
            if shared and signs_in(stratum.region, factor.subs(here)) == NULL:
                slopes = [factor.diff(name).subs(here) for name in names]
                if 0 not in signs_in(stratum.region, slopes[0] ** 2 + slopes[1] ** 2):
                    return factor.subs(
                        {n: state.expr for n, state in zip(names, self.field.states, strict=True)}
                    )
        return None
