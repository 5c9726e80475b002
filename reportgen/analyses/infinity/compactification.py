"""This is the Poincaré compactification of a planar polynomial field (P, Q) of degree d.

The chart U_1 has x = 1/v, y = u/v and u' = v^d (Q - u P), v' = -v^(d+1) P. The chart U_2 has x = u/v, y = 1/v
and the same with P and Q exchanged. The opposite charts carry these fields times (-1)^(d-1) (Dumortier,
Llibre and Artes, Qualitative Theory of Planar Differential Systems, Chapter 5).
"""

from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product, total
from reportgen.algebra.formula import TRUE, Formula, all_of, all_vanish, conjuncts, has_sign, symbols_of
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.series import from_terms, terms_in
from reportgen.algebra.signs.decide import is_empty, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.field import VectorField
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.model import Model


def is_polynomial(field: VectorField) -> bool:
    """Tell whether the field is planar, and polynomial in its states."""
    return field.planar and all(f.is_polynomial_in(state) for f in field.rhs for state in field.states)


def wanted(model: Model, field: VectorField) -> bool:
    """By default the disc is wanted for a planar polynomial model with a state that may be negative."""
    if model.infinity is None:
        negative = (field.ranges[state] & has_sign(state.expr, NEGATIVE) for state in field.states)
        return is_polynomial(field) and not all(is_empty(field.domain.where(each)) for each in negative)
    if model.infinity:
        try:
            common_denominator(field)
        except OutOfReach as cause:
            raise InputError(f"{model.file}: infinity = true cannot be met: {cause}") from None
    return model.infinity


def common_denominator(field: VectorField) -> Expr:
    """Return the least factor that makes the field polynomial, proved positive on the state space."""
    if not field.planar:
        raise OutOfReach(f"the Poincaré disc takes two states, and the model has {len(field.states)}")
    states, powers = set(field.states), dict[Expr, int]()
    for state, f in field.rates.items():
        if any(each.symbols & states for each in f.generators if each not in states):
            raise OutOfReach(f"the equation for {state} is not rational in the states")
        for factor, power in f.denominator.factors[1].items():
            if factor.symbols & states:
                powers[factor] = max(power, powers.get(factor, 0))
    denominator = product(factor**power for factor, power in powers.items())
    signs = signs_in(field.domain.where(field.within_ranges & field.defined), denominator)
    if signs not in (POSITIVE, NEGATIVE):
        written = plain(Writer(field.states).write(denominator))
        raise OutOfReach(f"the denominator {written} is not proved to keep one sign within [ranges]")
    return denominator * min(signs)


def on_whole_plane(field: VectorField) -> VectorField:
    """Return the field times its common denominator, with no bounds on the states."""
    denominator = common_denominator(field)
    return replace(
        field,
        rhs=tuple(f * denominator for f in field.rhs),
        defined=all_of(p for p in conjuncts(field.defined) if symbols_of(p).isdisjoint(field.states)),
        ranges={**field.ranges, **dict.fromkeys(field.states, TRUE)},
        walls=(),
    )


@dataclass(frozen=True, eq=False)
class Compactification:
    """This is a polynomial field on the parameters `when` it has this degree. The zero field has degree 0."""

    plane: VectorField
    degree: int
    when: Formula

    def part(self, degree: int) -> tuple[Expr, Expr]:
        """Return the homogeneous terms of P and Q."""
        states = self.plane.states
        p, q = (
            from_terms({k: c for k, c in terms_in(f, states).items() if sum(k) == degree}, states)
            for f in self.plane.rhs
        )
        return p, q

    def turning(self, degree: int) -> Expr:
        """Return x Q - y P in one degree. In the highest, its zeros are the equilibria at infinity."""
        (x, y), (p, q) = self.plane.states, self.part(degree)
        return x.expr * q - y.expr * p

    @property
    def radial(self) -> Expr:
        """This is the R with (P_d, Q_d) = (x R, y R), where the equator consists of equilibria."""
        x = self.plane.states[0]
        p = self.part(self.degree)[0]
        return (p - p.subs({x: ZERO})) / x.expr

    @cached_property
    def filled(self) -> Formula:
        """Where this holds, the equator consists of equilibria."""
        terms = terms_in(self.turning(self.degree), self.plane.states)
        return all_vanish(terms.values())

    @property
    def reverses(self) -> bool:
        """Tell whether time runs backwards at the antipode."""
        return self.degree % 2 == 0

    @cached_property
    def charts(self) -> tuple[VectorField, VectorField]:
        """These are U_1 and U_2, each `defined` where the degree is this one."""
        return self._chart(0), self._chart(1)

    def _chart(self, axis: int) -> VectorField:
        plane = self.plane
        u, v = plane.local_names[2:]
        place = plane.place((u.expr, ONE) if axis else (ONE, u.expr))
        along, across = (
            total(
                self.part(k)[index].subs(place) * v.expr ** (self.degree - k) for k in range(self.degree + 1)
            )
            for index in (axis, 1 - axis)
        )
        ranges: dict[Symbol, Formula] = {each: plane.ranges[each] for each in plane.parameters}
        return replace(
            plane,
            states=(u, v),
            rhs=(across - u.expr * along, -v.expr * along),
            defined=self.when,
            ranges=ranges | {u: TRUE, v: TRUE},
            names=plane.names | {u.text, v.text},
        )


def chart_names(field: VectorField) -> tuple[Symbol, ...]:
    """Return the coordinates of a chart, and then the local coordinates that its proofs use."""
    u, v = field.local_names[2:]
    return (u, v, *replace(field, names=field.names | {u.text, v.text}).local_names)


def compactifications(field: VectorField) -> list[Compactification]:
    """Return one for each degree that the field has for some parameters, the highest first."""
    plane = on_whole_plane(field)
    terms = [(sum(k), c) for f in plane.rhs for k, c in terms_in(f, plane.states).items()]
    found, left = [], plane.defined
    for degree in sorted({0, *(degree for degree, _ in terms)}, reverse=True):
        vanish = all_vanish(c for own, c in terms if own == degree)
        when = plane.domain.simplified(left & ~vanish if degree else left)
        if not is_empty(plane.domain.where(when)):
            found.append(Compactification(plane, degree, when))
        left &= vanish
    return found


def reversed_in_time(field: VectorField) -> VectorField:
    return replace(field, rhs=tuple(-f for f in field.rhs))
