"""Conditions in the parameters alone for a sign at an equilibrium.

If the point has a formula, it is put in. If the quantity is linear in the unknown and the polynomial has a
single root, the root lies on one side of the quantity's zero according to the polynomial's sign there. A
root of a quadratic can at least be named.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.expression import Expr, product
from reportgen.algebra.formula import any_of, has_sign
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.interior.criteria import Demand
from reportgen.analyses.interior.curve import Curve
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import (
    CountCase,
    Counted,
    ExplicitSign,
    Reduced,
    RootTally,
    Route,
)
from reportgen.model.language.shapes import negated, product_of, sum_of
from reportgen.model.language.syntax import Name, Node, Power, Quotient, Truth, call, inline, number, related

_PLACE = "the stability in the parameters"
#: No form with more terms is worked with, and no condition with more than the second number is stated.
_MOST_TERMS, _LEGIBLE, _SHORT = 400, 80, 6
_LONGEST, _WORK_OF_A_SIGN = 8_000, 250_000


def open_part(value: Expr, region: Region) -> Expr:
    """Return a polynomial with the sign of the value, less the factors that keep one sign in the region."""
    scale, factors = value.factors
    sign, kept = 1 if scale > 0 else -1, []
    for factor, exponent in factors.items():
        signs = region.evident(factor)
        if len(signs) > 1 and factor.size <= 2 * _SHORT:
            signs = Attempt(_WORK_OF_A_SIGN).run(lambda f=factor: signs_in(region, f)) or signs  # type: ignore[misc]
        if signs in (POSITIVE, NEGATIVE):
            sign *= sum(signs) ** abs(exponent)
        elif exponent > 0 or exponent % 2:
            kept.append(factor ** abs(exponent))
    return product(kept) * sign


def forms_of(value: Expr, curve: Curve) -> Iterator[Expr]:
    """Yield the value in the curve's unknown, and then with each parameter that the polynomial can remove."""
    yield (first := value.subs(curve.coordinates))
    for parameter in curve.face.field.parameters if curve.unknown and first.size <= _MOST_TERMS else ():
        if parameter in first.symbols and curve.polynomial.is_linear_in(parameter):
            offset, slope = curve.polynomial.coefficients(parameter)
            if any(0 not in curve.region.evident(each) for each in (offset, slope)):
                with suppress(ZeroDivisionError):
                    yield first.subs({parameter: -offset / slope})


@dataclass(frozen=True)
class Resolver:
    """A curve with an unknown has a `reduction` and a `count`. At a stable root P' has the sign `slope`."""

    phrasing: Phrasing
    curve: Curve
    reduction: Reduced | None
    count: Counted | None
    slope: int

    def resolved(self, demand: Demand) -> ExplicitSign | None:
        curve, count, unknown = self.curve, self.count, self.curve.unknown
        if not unknown:
            return self._by_formula(
                demand, demand.value.subs(curve.coordinates), conjunction(curve.given), curve.region
            )
        if not (count and (somewhere := count.crossing(self.slope))):
            return None
        degree, scope = curve.polynomial.degree(unknown), disjunction(somewhere)
        region = curve.region.where(
            any_of(each.formula for each in count.cases if any(t.most for t in each.tallies))
        )
        forms = [
            (form, open_part(form, region))
            for form in forms_of(demand.value, curve)
            if 0 < form.size <= _MOST_TERMS
        ]
        form, gap = min(forms, key=lambda pair: (pair[1].degree(unknown), pair[1].size), default=(None, None))
        if not (form and gap):
            return None
        if unknown not in gap.symbols or degree == 1:
            offset, slope, *_ = curve.polynomial.coefficients(unknown)
            return self._by_formula(
                demand, form.subs({unknown: -offset / slope}) if degree == 1 else form, scope, region
            )
        if gap.degree(unknown) == 1 and (found := self._by_comparison(demand, form, gap, region)):
            return found
        return self._by_root(demand, form, gap, region) if degree == 2 else None

    def _identity(self, demand: Demand, written: Node) -> tuple[Node, Step]:
        """State that the quantity, with the coordinates put in, has a form that the report shows."""
        phrasing, curve = self.phrasing, self.curve
        point = {
            state.text: phrasing.notation.plain.flat(value) for state, value in curve.coordinates.items()
        }
        step = phrasing.identity(inline(demand.quantity.value, point), written, _PLACE, curve.given)
        return related(demand.quantity.chain[0], "==", written), step

    def _by_formula(self, demand: Demand, form: Expr, scope: Node, region: Region) -> ExplicitSign | None:
        phrasing, gap = self.phrasing, open_part(form, region)
        if not 0 < gap.size <= _LEGIBLE or not gap.symbols <= {*self.curve.face.field.parameters}:
            return None
        for factor in gap.factors[1]:
            phrasing.define_threshold(factor, region, "H" if demand.decides_a_pair else "c")
        positive, zero, negative = (
            phrasing.statement(has_sign(gap, each)) for each in (POSITIVE, NULL, NEGATIVE)
        )
        equation, identity = self._identity(demand, written := phrasing.write(form, region))
        signs = (
            phrasing.step(
                [scope, *self.curve.given, condition], related(written, relation, number(0)), _PLACE
            )
            for condition, relation in ((positive, ">"), (negative, "<"))
            if condition != Truth(False)
        )
        return ExplicitSign(
            demand.quantity,
            Route.FORMULA,
            scope,
            positive,
            zero,
            negative,
            (equation,),
            (*signs,),
            (identity,),
        )

    def _by_comparison(self, demand: Demand, form: Expr, gap: Expr, region: Region) -> ExplicitSign | None:
        phrasing, curve, count, unknown = self.phrasing, self.curve, self.count, self.curve.unknown
        assert count and unknown and self.reduction
        up = self.slope or -next(each.start for each in count.cases if any(t.most for t in each.tallies))

        def is_single(case: CountCase, tally: RootTally) -> bool:
            return tally.simple and tally.least == tally.most == 1 and case.start == -up

        region = region.where(
            any_of(c.formula for c in count.cases if any(is_single(c, t) for t in c.tallies))
        )
        offset, slope = gap.coefficients(unknown)
        if not count.where(is_single) or (side := signs_in(region, slope)) not in (POSITIVE, NEGATIVE):
            return None
        suffix, zero = "H" if demand.decides_a_pair else "c", -offset / slope
        value, scope = curve.polynomial.subs({unknown: zero}), disjunction(count.where(is_single))
        if not (offset and 0 < value.size <= _MOST_TERMS):
            return None
        name = phrasing.define(zero, phrasing.write(zero, region), f"{unknown}_{suffix}")
        place, height = open_part(zero, region), open_part(value * up, region.where(has_sign(zero, POSITIVE)))
        for factor in height.factors[1]:
            phrasing.define_threshold(factor, region.where(has_sign(zero, POSITIVE)), suffix)

        inside = region.where(has_sign(zero, POSITIVE))
        reaches = [
            phrasing.statement(has_sign(height, each), _without_equalities(inside, curve))
            for each in (NEGATIVE, NULL, POSITIVE)
        ]
        outside, within = (phrasing.statement(has_sign(place, each)) for each in (NON_POSITIVE, POSITIVE))
        above = disjunction([each for each in (outside, reaches[0]) if each != Truth(False)])
        on, below = (conjunction([within, each]) for each in reaches[1:])
        scale = phrasing.write(form / (unknown.expr - zero), region)
        equation, identity = self._identity(
            demand, product_of([scale, sum_of([Name(unknown.text), negated(name)])])
        )
        at_zero, given = phrasing.write(value, inside), [scope, *curve.given]
        falls, rises = (related(at_zero, r, number(0)) for r in ("<>" if up > 0 else "><"))
        return ExplicitSign(
            demand.quantity,
            Route.COMPARISON,
            scope,
            above if side == POSITIVE else below,
            on,
            below if side == POSITIVE else above,
            (equation, related(call("applied", Name(self.reduction.letter), name), "==", at_zero)),
            (
                phrasing.step(given, related(scale, ">" if side == POSITIVE else "<", number(0)), _PLACE),
                phrasing.step([*given, above, related(name, ">", number(0))], falls, _PLACE),
                phrasing.step([*given, below], conjunction([related(name, ">", number(0)), rises]), _PLACE),
            ),
            (
                identity,
                phrasing.identity(inline(self.reduction.polynomial, {unknown.text: name}), at_zero, _PLACE),
            ),
        )

    def substituted(self, demand: Demand) -> ExplicitSign | None:
        """Put the formulas in and leave the result as it stands, if the root has a formula."""
        curve, count, write = self.curve, self.count, self.phrasing.write
        point, scope = (
            {state.text: write(each) for state, each in curve.coordinates.items()},
            conjunction(curve.given),
        )
        value = inline(demand.quantity.value, point)
        if curve.unknown:
            if not (count and count.crossing(self.slope) and (root := self._root(curve.face.field.domain))):
                return None
            value, scope = inline(value, {curve.unknown.text: root[0]}), root[1]
        if length(value) > _LONGEST:
            return None
        positive, zero, negative = (related(value, each, number(0)) for each in (">", "==", "<"))
        return ExplicitSign(demand.quantity, Route.SUBSTITUTION, scope, positive, zero, negative)

    def _root(self, region: Region) -> tuple[Node, Node] | None:
        """Up to degree two, return the root that may be stable, and where it is an equilibrium.

        The derivative of a u^2 + b u + c at its root (-b + e sqrt(b^2 - 4 a c))/(2 a) has the sign e.
        """
        phrasing, curve, count, unknown = self.phrasing, self.curve, self.count, self.curve.unknown
        assert count and unknown and self.reduction
        values, names = curve.polynomial.coefficients(unknown), self.reduction.coefficients
        up = self.slope or -next(each.start for each in count.cases if any(t.most for t in each.tallies))
        if len(values) > 3 or not all(values) or not count.crossing(up):
            return None
        scope = conjunction(
            [disjunction(count.crossing(up)), phrasing.statement(has_sign(values[-1], NON_ZERO), region)]
        )
        if len(values) == 2:
            return negated(Quotient(names[1], names[0])), scope
        (c, b, a), (leading, middle, last) = values, names
        cross = negated(product_of([number(4), leading, last]))
        root = call("sqrt", count.discriminant or sum_of([Power(middle, number(2)), cross]))
        shown = Quotient(
            sum_of([root if up > 0 else negated(root), negated(middle)]), product_of([number(2), leading])
        )
        value = (sqrt(b**2 - 4 * a * c) * up - b) / (2 * a)
        known = (Name(n) for n, each in phrasing.notation.abbreviations.items() if each.value == value)
        return next(known, None) or phrasing.define(value, shown, f"{unknown}_star", f"{unknown}_s"), scope

    def _by_root(self, demand: Demand, form: Expr, gap: Expr, region: Region) -> ExplicitSign | None:
        phrasing, curve, unknown = self.phrasing, self.curve, self.curve.unknown
        if not unknown or gap.size > _LEGIBLE or not (root := self._root(_without_equalities(region, curve))):
            return None
        name, scope = root
        conditions = [phrasing.statement(has_sign(gap, each)) for each in (POSITIVE, NULL, NEGATIVE)]
        equation, identity = self._identity(demand, written := phrasing.write(form, region))
        signs = (
            phrasing.step([scope, *curve.given, condition], related(written, relation, number(0)), _PLACE)
            for condition, relation in zip(conditions[::2], "><", strict=True)
        )
        positive, zero, negative = (inline(each, {unknown.text: name}) for each in conditions)
        equations = equation, related(Name(unknown.text), "==", name)
        return ExplicitSign(
            demand.quantity, Route.ROOT, scope, positive, zero, negative, equations, (*signs,), (identity,)
        )


def _without_equalities(region: Region, curve: Curve) -> Region:
    """Keep the signs that are known of the parameters alone."""
    return Region({f: signs for f, signs in region.known.items() if curve.unknown not in f.symbols})
