"""Folds and Hopf points of the equilibria on a face, which need no formula for the point.

At a double root of the polynomial two equilibria meet, and they do so in a fold if the polynomial moves with some
parameter. A simple pair of eigenvalues is imaginary, and the others are stable, where the last Hurwitz
determinant of one factor vanishes and the other quantities are positive. The pair crosses the axis at non-zero
speed just if that determinant does (Liu, J. Math. Anal. Appl. 182, 1994).
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import TRUE, all_of, has_sign, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, is_empty
from reportgen.algebra.signs.sampling import spread_solutions
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.enclosed_hopf import EnclosedHopf, enclosed_hopf
from reportgen.analyses.interior.criteria import Demand
from reportgen.analyses.interior.curve import Curve
from reportgen.analyses.interior.direction import direction_of
from reportgen.analyses.interior.explicit import forms_of, open_part
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Counted, Fold, Hopf, HopfLocus, Linearised, Standing
from reportgen.analyses.settings import slope
from reportgen.model.language.shapes import negated, product_of, sum_of
from reportgen.model.language.syntax import Product, inline, number, related

_MOST_TERMS, _WORK_OF_A_QUESTION, _WORK_OF_THE_DIRECTION = 600, 400_000, 1_500_000
#: The crossing is put to the whole ladder for so many parameters, and so many witnesses are compared.
_TRIED, _WITNESSES = 3, 12
_Values = Mapping[Symbol, Expr]


def fold_of(phrasing: Phrasing, curve: Curve, count: Counted, linearised: Linearised | None) -> Fold | None:
    """A double root is no triple one if the coefficients change sign only twice."""
    assert curve.unknown
    meetings = [
        conjunction([case.condition, each.when])
        for case in count.cases
        for each in case.tallies
        if case.by_discriminant and not each.simple and each.most == 1
    ]
    polynomial, place = curve.polynomial, "the fold"
    linear = [each for each in phrasing.movable if polynomial.is_linear_in(each)]
    evident = (p for p in linear if any(0 not in curve.region.evident(c) for c in polynomial.coefficients(p)))
    parameter = min(evident, key=lambda p: polynomial.diff(p).size, default=None)
    if not (meetings and parameter):
        return None
    moves = phrasing.step(
        curve.given, related(phrasing.write(polynomial.diff(parameter)), "!=", number(0)), place
    )
    others = (each.standing for each in linearised.quantities) if linearised else ()
    is_simple = bool(
        linearised
        and linearised.slope
        and not linearised.large
        and {*others} <= {Standing.ALWAYS, Standing.BY_SLOPE}
    )
    return Fold(disjunction(meetings), parameter.text, moves, is_simple)


def hopf_of(
    phrasing: Phrasing,
    chart: Parametrised,
    curve: Curve,
    demand: Demand,
    others: Sequence[Demand],
    preferred: Sequence[str],
) -> Hopf | None:
    """The `others` are the further demands that do not always hold. Nothing is stated without a witness."""
    field, unknown, place = curve.face.field, curve.unknown, "the Hopf bifurcation"
    region = chart.region.where(all_of(has_sign(each.value, POSITIVE) for each in others))
    if not (witnesses := [*_witnesses(in_chart := open_part(demand.value, chart.region), region, chart)]):
        return None
    forms = [
        (form, open_part(form, curve.region))
        for form in forms_of(demand.value, curve)
        if form.size <= _MOST_TERMS
    ]
    options = [
        (form, gap, each, speed)
        for form, gap in forms
        if max(gap.factors[1].values(), default=0) == 1
        and gap.factors[1].keys().isdisjoint(form.denominator.factors[1])
        for each in phrasing.movable
        if (speed := _speed(gap, each, curve))
    ]
    options.sort(
        key=lambda each: (
            sum(f.size for f in curve.region.open_factors(each[3])),
            each[2].text not in preferred,
            each[1].size,
        )
    )

    def crosses(gap: Expr, speed: Expr, depth: Depth) -> bool:
        stuck = curve.region.where(has_sign(gap, NULL) & has_sign(speed, NULL))
        return bool(Attempt(_WORK_OF_A_QUESTION).run(lambda: is_empty(stuck, depth)))

    tries = [(each, Depth.GLANCE) for each in options[: 4 * _TRIED]] + [
        (each, Depth.QUICK) for each in options[:_TRIED]
    ]
    proved = next((each for each, depth in tries if crosses(each[1], each[3], depth)), None)
    for form, gap, parameter, speed in [proved] if proved else options[:_TRIED]:
        if not (found := _best(witnesses, chart, parameter)):
            continue
        values, enclosed = found
        flat, written, moving = phrasing.notation.plain.flat, phrasing.write(gap), phrasing.write(speed)
        point = {state.text: flat(value) for state, value in curve.coordinates.items()}
        scale, derivative = flat(form / gap), slope(flat(gap), parameter.text)
        if unknown and parameter in curve.polynomial.symbols:
            polynomial = flat(curve.polynomial)
            along = Product((slope(flat(gap), unknown.text), slope(polynomial, parameter.text)))
            derivative = sum_of([product_of([derivative, slope(polynomial, unknown.text)]), negated(along)])
        vanishes = related(written, "==", number(0))
        whole = tuple(
            curve.coordinates.get(state, value) for state, value in field.place(curve.face.point).items()
        )
        admissible = substituted(curve.face.region.formula, curve.coordinates)
        own = {p: p.expr for p in field.parameters if p not in phrasing.lumped.sums} | {
            **phrasing.lumped.replaced
        }
        direction = Attempt(_WORK_OF_THE_DIRECTION).run(
            partial(direction_of, phrasing, chart, in_chart, region)
        )
        return Hopf(
            demand.quantity,
            tuple(each.quantity for each in others),
            parameter.text,
            written,
            moving,
            phrasing.step([*curve.given, vanishes], related(moving, "!=", number(0)), place)
            if proved
            else None,
            {p.text: Writer().write(value.subs(values)) for p, value in own.items()},
            tuple(Writer().write(each.subs(values)) for each in curve.face.point),
            enclosed,
            direction,
            HopfLocus(whole, unknown, curve.polynomial, gap, admissible),
            (
                phrasing.identity(
                    inline(demand.quantity.value, point), Product((scale, written)), place, curve.given
                ),
                phrasing.step(curve.given, related(phrasing.write(form / gap), ">", number(0)), place),
                phrasing.identity(derivative, moving, place),
            ),
        )
    return None


def _speed(gap: Expr, parameter: Symbol, curve: Curve) -> Expr:
    """Along P(u, p) = 0 the derivative of h in p is (h_p P_u - h_u P_p)/P_u, or just h_p if P is free of p."""
    polynomial, unknown = curve.polynomial, curve.unknown
    if not unknown or parameter not in polynomial.symbols:
        return gap.diff(parameter)
    return gap.diff(parameter) * polynomial.diff(unknown) - gap.diff(unknown) * polynomial.diff(parameter)


def _witnesses(gap: Expr, region: Region, chart: Parametrised) -> Iterator[_Values]:
    """Yield values of all the parameters and states at which the gap vanishes, rational ones if possible."""
    field, found = chart.face.field, list[_Values]()
    for factor in gap.factors[1]:
        for symbol in filter(factor.is_linear_in, factor.sorted_symbols):
            offset, gain = factor.coefficients(symbol)
            with Attempt(_WORK_OF_A_QUESTION), suppress(ZeroDivisionError):
                there = region.where(has_sign(gain, NON_ZERO)).assigned(symbol, -offset / gain)
                for sample in spread_solutions(there.formula, _WITNESSES // 2, 300):
                    sample = dict.fromkeys(gap.symbols - {symbol}, ONE) | sample
                    found.append(sample | {symbol: (-offset / gain).subs(sample)})
            if len(found) >= _WITNESSES:
                break
    if not found and (
        answer := Attempt(3 * _WORK_OF_A_QUESTION).run(lambda: find(region.where(has_sign(gap, NULL))))
    ):
        found += filter(None, [answer.point])
    for sample in found:
        free = {
            s: sample.get(s, ONE) for s in (*field.parameters, *chart.face.support) if s not in chart.solved
        }
        with suppress(ZeroDivisionError):
            if substituted(region.formula, free) == TRUE and not gap.subs(free):
                yield free | {symbol: value.subs(free) for symbol, value in chart.solved.items()}


def _best(
    witnesses: Sequence[_Values], chart: Parametrised, parameter: Symbol
) -> tuple[_Values, EnclosedHopf] | None:
    """Take the simplest witness at which the pair crosses, and if possible the bifurcation has a direction."""
    crossing = []
    for values in sorted(witnesses, key=lambda each: sum(len(value.text) for value in each.values()))[
        :_TRIED
    ]:
        point = tuple(each.subs(values) for each in chart.face.point)
        enclosed = enclosed_hopf(
            chart.face.field, {p: values[p] for p in chart.face.field.parameters}, point, parameter
        )
        if enclosed and enclosed.speed:
            crossing.append((values, enclosed))
            if enclosed.lyapunov:
                return values, enclosed
    return next(iter(crossing), None)
