"""Folds and Hopf points of the equilibria on a face, which need no formula for the point.

At a double root of the polynomial two equilibria meet, and they do so in a fold if the polynomial moves
with some parameter. A simple pair of eigenvalues is imaginary, and the others are stable, where the last
Hurwitz determinant of one factor vanishes and the other quantities are positive. The pair crosses the axis
at non-zero speed just if that determinant does (Liu, J. Math. Anal. Appl. 182, 1994).
"""

from collections.abc import Sequence
from functools import partial

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import Depth, is_empty
from reportgen.algebra.signs.sets import NULL, POSITIVE
from reportgen.analyses.bifurcations.enclosed_hopf import EnclosedHopf, enclosed_hopf
from reportgen.analyses.interior.criteria import Demand
from reportgen.analyses.interior.curve import Curve
from reportgen.analyses.interior.direction import direction_of
from reportgen.analyses.interior.explicit import forms_of, open_part
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import (
    Counted,
    Fold,
    Hopf,
    HopfLocus,
    Linearised,
    Standing,
    Transversal,
)
from reportgen.analyses.interior.witnesses import Values, witnesses
from reportgen.analyses.settings import slope
from reportgen.analyses.stating import put
from reportgen.model.language.shapes import negated, sum_of
from reportgen.model.language.syntax import Node, Product, inline, number, related

_MOST_TERMS, _WORK_OF_A_QUESTION, _WORK_OF_THE_DIRECTION = 300, 400_000, 1_500_000
_WORK_OF_THE_CROSSING, _PLACE = 2_000_000, "the Hopf bifurcation"
#: The crossing is put to the whole ladder for so many parameters, and so many witnesses are compared.
_TRIED = 3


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
        and linearised.is_simple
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
    field, region = curve.face.field, chart.region.where(all_of(has_sign(e.value, POSITIVE) for e in others))
    gap = open_part(demand.value, chart.region)
    if not (found_at := witnesses(gap, region, chart)):
        return None
    crossing = Attempt(_WORK_OF_THE_CROSSING).run(partial(_crossing, phrasing, curve, demand, preferred))
    movable = sorted(
        phrasing.movable, key=lambda each: (each.text not in preferred, each not in chart.solved)
    )
    for parameter in [Symbol(crossing.parameter)] if crossing else movable[:_TRIED]:
        if found := _best(found_at, chart, parameter):
            values, enclosed = found
            own = {p: p.expr for p in field.parameters if p not in phrasing.lumped.sums}
            point = tuple(
                curve.coordinates.get(s, value) for s, value in field.place(curve.face.point).items()
            )
            return Hopf(
                demand.quantity,
                tuple(each.quantity for each in others),
                parameter.text,
                crossing,
                _moving(phrasing, curve, demand, parameter),
                {p.text: e.subs(values) for p, e in {**own, **phrasing.lumped.replaced}.items()},
                tuple(each.subs(values) for each in curve.face.point),
                enclosed,
                Attempt(_WORK_OF_THE_DIRECTION).run(partial(direction_of, phrasing, chart, gap, region)),
                HopfLocus(point, curve.unknown, curve.polynomial, demand.value, curve.face.region.formula),
            )
    return None


def _crossing(
    phrasing: Phrasing, curve: Curve, demand: Demand, preferred: Sequence[str]
) -> Transversal | None:
    """Look for a parameter in which the quantity is proved to pass through zero at non-zero speed."""
    small = (each for each in forms_of(demand.value, curve) if each.size <= _MOST_TERMS)
    options = [
        (form, gap, each, speed)
        for form in small
        for gap in [open_part(form, curve.region)]
        if all(form.factors[1][f] == 1 for f in gap.factors[1])
        for each in phrasing.movable
        if (speed := _speed(gap, each, curve))
    ]

    def doubt(option: tuple[Expr, Expr, Symbol, Expr]) -> tuple[int, bool, int]:
        _, gap, parameter, speed = option
        return (
            sum(f.size for f in curve.region.open_factors(speed)),
            parameter.text not in preferred,
            gap.size,
        )

    options.sort(key=doubt)
    for depth, tried in ((Depth.GLANCE, 4 * _TRIED), (Depth.QUICK, _TRIED)):
        for form, gap, parameter, speed in options[:tried]:
            stuck = curve.region.where(has_sign(gap, NULL) & has_sign(speed, NULL))
            if Attempt(_WORK_OF_A_QUESTION).run(partial(is_empty, stuck, depth)):
                flat, written, moving = (
                    phrasing.notation.plain.flat,
                    phrasing.write(gap),
                    phrasing.write(speed),
                )
                scale, vanishes = phrasing.write(form / gap), related(written, "==", number(0))
                return Transversal(
                    parameter.text,
                    written,
                    phrasing.step([*curve.given, vanishes], related(moving, "!=", number(0)), _PLACE),
                    phrasing.step(curve.given, related(scale, ">", number(0)), _PLACE),
                    (
                        phrasing.identity(
                            _on(phrasing, curve, demand), Product((scale, written)), _PLACE, curve.given
                        ),
                        phrasing.identity(_speed_tree(phrasing, flat(gap), parameter, curve), moving, _PLACE),
                    ),
                )
    return None


def _on(phrasing: Phrasing, curve: Curve, demand: Demand) -> Node:
    flat = phrasing.notation.plain.flat
    return inline(
        demand.quantity.value, {state.text: flat(each) for state, each in curve.coordinates.items()}
    )


def _moving(phrasing: Phrasing, curve: Curve, demand: Demand, parameter: Symbol) -> Node:
    """State, in the states and the parameters, that the quantity moves along the curve."""
    speed = _speed_tree(phrasing, phrasing.written_out(_on(phrasing, curve, demand)), parameter, curve)
    if curve.unknown and curve.unknown not in curve.face.support:
        speed = put(speed, curve.unknown.text, phrasing.notation.plain.flat(curve.in_states))
    return related(speed, "!=", number(0))


def _speed_tree(phrasing: Phrasing, gap: Node, parameter: Symbol, curve: Curve) -> Node:
    if not curve.unknown or parameter not in curve.polynomial.symbols:
        return slope(gap, parameter.text)
    polynomial, names = phrasing.notation.plain.flat(curve.polynomial), (parameter.text, curve.unknown.text)
    first, second = (Product((slope(gap, a), slope(polynomial, b))) for a, b in (names, names[::-1]))
    return sum_of([first, negated(second)])


def _speed(gap: Expr, parameter: Symbol, curve: Curve) -> Expr:
    """Along P(u, p) = 0 the derivative of h in p is (h_p P_u - h_u P_p)/P_u. It is h_p if P lacks p."""
    polynomial, unknown = curve.polynomial, curve.unknown
    if not unknown or parameter not in polynomial.symbols:
        return gap.diff(parameter)
    return gap.diff(parameter) * polynomial.diff(unknown) - gap.diff(unknown) * polynomial.diff(parameter)


def _best(
    simplest_first: Sequence[Values], chart: Parametrised, parameter: Symbol
) -> tuple[Values, EnclosedHopf] | None:
    """Take the first witness at which the pair crosses, and if possible one with a direction."""
    crossing = []
    for values in simplest_first[:_TRIED]:
        point = tuple(each.subs(values) for each in chart.face.point)
        enclosed = enclosed_hopf(
            chart.face.field, {p: values[p] for p in chart.face.field.parameters}, point, parameter
        )
        if enclosed and enclosed.speed:
            crossing.append((values, enclosed))
            if enclosed.lyapunov:
                return values, enclosed
    return next(iter(crossing), None)
