"""A planar field near one of its equilibria: Taylor polynomials in suitable coordinates."""

from collections.abc import Sequence
from functools import partial

from reportgen.algebra.expression import ZERO, Expr, Symbol, product
from reportgen.algebra.integrate import Primitive
from reportgen.algebra.matrix import Matrix, apply, determinant, inverse, trace
from reportgen.algebra.series import from_terms, terms_in
from reportgen.algebra.signs.sets import NULL
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.stability.findings import Centre, NormalForm, Stratum
from reportgen.analyses.stability.local_field import LocalField


class Germ(LocalField):
    """A germ adds the trace, the determinant and the coordinates that the planar methods share."""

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
        """Return the field in (u, v) = rows (X, Y), given that its linear part there is `linear`."""
        rows = [[stratum.on(entry) for entry in row] for row in rows]
        names = self.shifted_names
        higher = self.nonlinear(stratum, order, apply(inverse(rows), [self.u.expr, self.v.expr]))
        return NormalForm(
            tuple(map(stratum.on, self.point)),
            order,
            tuple(from_terms(jet, names) for jet in self.jet(stratum, order)),
            tuple(apply(rows, [name.expr for name in names])),
            tuple(
                stratum.on(a) + self._pruned(stratum, b)
                for a, b in zip(linear, apply(rows, higher), strict=True)
            ),
        )

    def _pruned(self, stratum: Stratum, series: Expr) -> Expr:
        """Drop the terms that vanish by an equality that could not be solved for a parameter."""
        if not stratum.region.equalities:
            return series
        terms = terms_in(series, [self.u, self.v]).items()
        return from_terms({p: c for p, c in terms if stratum.region.evident(c) != NULL}, [self.u, self.v])

    def on_curve(self, value: Expr, curve: Expr, order: int) -> Expr:
        """Expand value(u, curve(u)) to the given degree, where the curve is O(u^2)."""
        variables = [self.u, self.v]
        low = {p: c for p, c in terms_in(value, variables).items() if p[0] + 2 * p[1] <= order}
        series = terms_in(from_terms(low, variables).subs({self.v: curve}), [self.u])
        return from_terms({p: c for p, c in series.items() if p[0] <= order}, [self.u])

    def field_on(self, stratum: Stratum) -> list[Expr]:
        """Write the field with X and Y for the states, since the point and the stratum may use those."""
        place = self.field.place([name.expr for name in self.shifted_names])
        return [stratum.on(each.subs(place)) for each in self.field.rhs]

    def here(self, stratum: Stratum) -> dict[Symbol, Expr]:
        return dict(zip(self.shifted_names, map(stratum.on, self.point), strict=True))

    def renamed(self, stratum: Stratum, value: Expr) -> Expr:
        """Put the states in place of X and Y, unless the stratum's formulas use those."""
        if self._uses_states(stratum):
            return value
        return value.subs({n: s.expr for n, s in zip(self.shifted_names, self.field.states, strict=True)})

    def _uses_states(self, stratum: Stratum) -> bool:
        return any(each.symbols & {*self.field.states} for each in stratum.region.solved.values())

    def in_states(self, stratum: Stratum, centre: Centre) -> Centre:
        if self._uses_states(stratum) or any(each.symbols & {*self.field.states} for each in self.point):
            return centre
        rename, integral = partial(self.renamed, stratum), centre.integral
        return Centre(
            centre.kind,
            self.field.states,
            tuple((rename(f), e) for f, e in centre.factor),
            integral
            and Primitive(rename(integral.rational), tuple((c, rename(f)) for c, f in integral.logs)),
            tuple(map(rename, centre.reflection)),
        )

    def common_factor(self, stratum: Stratum) -> Expr:
        """Return the greatest common divisor of the components, in X and Y. It is zero if both are."""
        components = [each.factors[1] for each in self.field_on(stratum) if each]
        if not components:
            return ZERO
        powers = {f: min(each.get(f, 0) for each in components) for f in components[0]}
        return product(f**n for f, n in powers.items() if n > 0 and f.symbols & {*self.shifted_names})

    def zero_curve(self, stratum: Stratum) -> Expr | None:
        """Return a common factor, in X and Y, that vanishes at the point, with a gradient that does not."""
        here = dict(zip(self.shifted_names, self.point, strict=True))
        for factor in self.common_factor(stratum).factors[1]:
            if stratum.signs(factor.subs(here)) == NULL:
                slopes = [factor.diff(name).subs(here) for name in here]
                if 0 not in stratum.signs(slopes[0] ** 2 + slopes[1] ** 2):
                    return factor
        return None
