"""Ways of showing that the derivative of a Lyapunov function is nowhere positive."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, total
from reportgen.algebra.formula import Formula, all_of, has_sign
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.region import Region
from reportgen.algebra.series import laurent_coefficients
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, POSITIVE
from reportgen.algebra.signs.termwise import non_negative, weak_sign
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.global_stability.results import DecayMethod
from reportgen.analyses.reproduction.next_generation import has_positive_minors


@dataclass(frozen=True)
class Decay:
    """The rate is the `rest` plus the `terms`, each a coefficient in the parameters times a shape.

    It is nowhere positive if `condition` holds and no coefficient among the `losses` is positive. Then it
    vanishes only where the `zeros` do, and the value beside each of those coefficients that is negative.
    The shapes and values may use a symbol for each coordinate of the point.
    """

    method: DecayMethod
    terms: list[tuple[Expr, Expr]]
    condition: Formula
    zeros: list[Expr]
    losses: list[tuple[Expr, Expr]]
    #: Whether there are terms besides those that the method is named for.
    further: bool = False
    rest: Expr = ZERO
    #: The states in the quadratic form, and the matrix of its negative.
    squared: Sequence[Symbol] = ()
    form: Matrix = ()

    def holds(self, strictly: bool) -> Formula:
        signs = NEGATIVE if strictly else NON_POSITIVE
        return self.condition & all_of(has_sign(each, signs) for each, _ in self.losses)

    def vanishing(self, region: Region) -> list[Expr]:
        return [*self.zeros, *(each for c, each in self.losses if signs_in(region, c) == NEGATIVE)]


@dataclass(frozen=True)
class Rate:
    """The derivative V' has the `value` on a `region`. `stars` stand for the coordinates of the `point`."""

    flow: RestrictedFlow
    value: Expr
    region: Region
    point: Mapping[Symbol, Expr]
    stars: Mapping[Symbol, Expr]

    @property
    def meanings(self) -> dict[Symbol, Expr]:
        pairs = ((self.stars[s], each) for s, each in self.point.items() if self.stars[s] != each)
        return {symbol: each for star, each in pairs for symbol in star.symbols}

    def one_signed_terms(self, value: Expr) -> dict[Expr, tuple[Expr, str]]:
        """If the value or its negative is a polynomial with no negative term, return those terms.

        Each monomial comes with its coefficient, and the relation of that to zero.
        """
        if not self.flow.is_polynomial(value) or len(terms := self.flow.by_monomial(value)) < 2:
            return {}
        if any(weak_sign(monomial, self.region) != 1 for monomial in terms):
            return {}
        if not value.subs(self.point) and any(monomial.subs(self.point) for monomial in terms):
            return {}  # Some terms cancel at the point.
        signs = {monomial: signs_in(self.region, term / monomial) for monomial, term in terms.items()}
        for side, wanted in ((1, NON_NEGATIVE), (-1, NON_POSITIVE)):
            if all(each <= wanted for each in signs.values()):
                return {m: (terms[m] / m * side, ">=" if 0 in signs[m] else ">") for m in terms}
        return {}

    def decays(self) -> Iterator[Decay]:
        for method in (self._by_form, self._by_means, self._by_invasion):
            if found := method():
                yield found
        yield self._by_terms([])

    def _by_terms(self, losses: list[tuple[Expr, Expr]]) -> Decay:
        rest = self.value - total(c * shape for c, shape in losses)
        condition = non_negative(-rest, self.flow.field.states, self.flow.closure, self.region)
        return Decay(DecayMethod.TERMS, losses, condition, [rest.numerator], losses, rest=rest)

    def _by_invasion(self) -> Decay | None:
        """At a point on the boundary, set apart the terms of first order in the states that are absent.

        No other term can outweigh them near the point. In a population model each coefficient is a weight
        times the rate at which that species invades, so asking it not to be positive loses nothing.
        """
        absent = [state for state in self.point if self._is_one_sided(state.expr)]
        try:
            losses = [(c, s.expr) for s in absent if (c := self.value.diff(s).subs(self.point))]
        except ZeroDivisionError:
            return None
        if not losses or any(self.flow.states_in(c) for c, _ in losses):
            return None
        return self._by_terms(losses) if self.value - total(c * shape for c, shape in losses) else None

    def _by_means(self) -> Decay | None:
        """Write the rate as a sum of b (1 - z), with monomials z that are 1 at the point, and of losses.

        If every b >= 0 and the sum of b log z is zero, then 1 - z <= -log z makes it non-positive.
        """
        coefficients = laurent_coefficients(self.value, self.flow.field.states)
        if coefficients is None:
            return None
        means, losses = {}, []
        for monomial, coefficient in coefficients.items():
            states = self.flow.states_in(monomial)
            signs = [self.region.evident(state.expr) for state in states]
            if any(-1 in each for each in signs):
                return None
            if not all(self.point[state] for state in states):
                losses.append((coefficient, monomial))
            elif states:
                means[monomial] = coefficient * monomial.subs(self.point)
        balanced = all(not total(c * m.diff(s) * s.expr / m for m, c in means.items()) for s in self.point)
        if not balanced or coefficients.get(ONE, ZERO) + total(means.values()):
            return None
        ratios = [(c, monomial / monomial.subs(self.stars)) for monomial, c in means.items()]
        terms = [*((-c, 1 - ratio) for c, ratio in ratios), *losses]
        zeros = [(c, (1 - ratio).numerator) for c, ratio in ratios] + [(c, m.numerator) for c, m in losses]
        inside = all_of(has_sign(self.point[s], POSITIVE) for m in means for s in self.flow.states_in(m))
        return Decay(
            DecayMethod.MEANS if means else DecayMethod.TERMS, terms, inside, [], zeros, bool(losses)
        )

    def _by_form(self) -> Decay | None:
        """Write the rate as a negative definite form in some displacements, and losses in the others."""
        if not self.flow.is_polynomial(self.value):
            return None
        shifted = self.value.subs({state: state.expr + each for state, each in self.point.items()})
        coefficients = laurent_coefficients(shifted, self.flow.field.states)
        if coefficients is None:
            return None
        squared = [state for state in self.point if state.expr**2 in coefficients]
        products = {x.expr * y.expr for x in squared for y in squared}
        losses = [(c, monomial) for monomial, c in coefficients.items() if monomial not in products]
        if not squared or not all(self._is_one_sided(monomial) for _, monomial in losses):
            return None
        quadratic = [(c, monomial) for monomial, c in coefficients.items() if monomial in products]
        form = total(c * monomial for c, monomial in quadratic)
        matrix = [[-form.diff(x).diff(y) / 2 for y in squared] for x in squared]
        back = {state: state.expr - each for state, each in self.stars.items()}
        terms = [*((c, monomial.subs(back)) for c, monomial in quadratic), *losses]
        zeros = [back[state] for state in squared]
        return Decay(
            DecayMethod.FORM,
            terms,
            has_positive_minors(matrix),
            zeros,
            losses,
            bool(losses),
            squared=squared,
            form=matrix,
        )

    def _is_one_sided(self, monomial: Expr) -> bool:
        """Say whether the monomial is never negative, and is in states that are zero at the point."""
        at_zero = not any(self.point[state] for state in self.flow.states_in(monomial))
        return at_zero and weak_sign(monomial, self.region) == 1
