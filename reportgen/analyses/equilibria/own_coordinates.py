"""Hurwitz quantities that are positive at a point with a formula, although that formula hides it.

With the equilibrium equations solved for parameters, such a quantity is often a sum of positive terms and
squares in the point's own coordinates. Knowing this keeps out the cases that cannot occur.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.elimination import eliminations
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import patience
from reportgen.algebra.matrix import Matrix, Vector, hurwitz_determinants
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, POSITIVE
from reportgen.analyses.equilibria.chart import Chart
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.analyses.stability.hurwitz import characteristic_factors

#: So many ways of solving the equations are tried, and a form may have so many negative terms.
_WAYS, _MOST_NEGATIVE = 6, 3


@dataclass(frozen=True)
class Form:
    """This stands for the `rest` plus w b^2 for each pair (w, b) of the `squares`."""

    rest: Expr
    squares: tuple[tuple[Expr, Expr], ...] = ()


@dataclass(frozen=True)
class OwnForms:
    """The `solved` symbols have these values at the point, and then each quantity has one of the `forms`.

    A form is positive wherever the states of the `support` are.
    """

    support: tuple[Symbol, ...]
    solved: Mapping[Symbol, Expr]
    forms: Mapping[Expr, Form]


def positive_forms(chart: Chart, factors: Sequence[Vector], wanted: Collection[Expr]) -> OwnForms | None:
    """Use the parametrisation that shows the most of the `wanted` quantities of these factors."""
    field, region = chart.local.field, chart.region
    place = field.place(chart.local.point)
    face = PositiveFace.of(field, tuple(state for state, value in place.items() if value))
    if not face or any(signs_in(region, place[each]) != POSITIVE for each in face.support):
        return None
    jacobian, best = field.jacobian_at(face.point), None
    ways = eliminations(face.rates, field.parameters, len(face.support), face.region, _WAYS)
    matrices = [[[each.subs(way.region.solved) for each in row] for row in jacobian] for way in ways]
    for way, matrix in sorted(zip(ways, matrices, strict=True), key=lambda pair: _size(pair[1])):
        forms: dict[Expr, Form] = {}
        for own in characteristic_factors(matrix):
            if (c := [each.subs(place) for each in own]) in factors:
                pairs = zip([*c, *hurwitz_determinants(c)], [*own, *hurwitz_determinants(own)], strict=True)
                forms |= {
                    q: f for q, value in pairs if q in wanted and (f := _positive_form(value, face.region))
                }
        if len(forms) > len(best.forms if best else ()):
            used = {p: value for p, value in way.region.solved.items() if any(p in q.symbols for q in forms)}
            best = OwnForms(face.support, used, forms)
        if len(forms) == len(wanted):
            break
    return best


def _size(matrix: Matrix) -> int:
    return sum(entry.size for row in matrix for entry in row if entry)


def _positive_form(value: Expr, region: Region) -> Form | None:
    """Take each negative term into a square. Failing that, a value with few of them is left to the solver."""
    if region.evident(value) == POSITIVE:
        return Form(value)
    negative = [each for each in value.numerator.monomials if region.evident(each) == NEGATIVE]
    if len(negative) > _MOST_NEGATIVE:
        return None
    rest, squares = value.numerator, []
    for term in negative:
        if square := _square_with(term, rest, region):
            squares.append((square[0] / value.denominator, square[1]))
            rest -= square[0] * square[1] ** 2
    if all(region.evident(each) == POSITIVE for each in (rest / value.denominator, *(w for w, _ in squares))):
        return Form(rest / value.denominator, tuple(squares))
    with patience(1):
        return Form(value) if implies(region, has_sign(value, POSITIVE)) else None


def _square_with(term: Expr, polynomial: Expr, region: Region) -> tuple[Expr, Expr] | None:
    """Write the term as the middle one of w (a - b)^2, where the polynomial can spare the other two."""
    spare = {each / each.terms[0][0]: each for each in polynomial.monomials}
    middle, half = term / term.terms[0][0], -term.terms[0][0] / 2
    for first in spare:
        outer = first, middle**2 / first
        if all(each in spare and region.evident(spare[each] - each * half) <= NON_NEGATIVE for each in outer):
            a, b = (middle / first).numerator, (middle / first).denominator
            return first * half / b**2, a - b
    return None
