"""Conditions on the parameters that give a function of some variables one sign, term by term."""

from collections.abc import Mapping, Sequence

from reportgen.algebra.expression import Expr, Symbol, product
from reportgen.algebra.formula import FALSE, Formula, all_of, any_of, has_sign, interior, truth
from reportgen.algebra.region import Region
from reportgen.algebra.series import by_shape
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NON_ZERO, POSITIVE


def weak_sign(value: Expr, region: Region) -> int | None:
    """Return 1 if the value is evidently never negative, -1 if never positive, and otherwise None."""
    signs = region.evident(value)
    return 1 if signs <= NON_NEGATIVE else -1 if signs <= NON_POSITIVE else None


def non_negative(
    value: Expr,
    variables: Sequence[Symbol],
    walls: Formula,
    region: Region,
    centre: Mapping[Symbol, Expr] | None = None,
) -> Formula:
    """Return a condition under which the value is non-negative in the region, and not identically zero.

    Factors of evident sign are set aside, and no term of the rest may be negative. The `walls` are the bounds
    of the variables. The terms are in powers of the distance from the `centre`, for a variable that has one.
    """
    powers = {f: f**n for f, n in value.factors[1].items() if not f.symbols.isdisjoint(variables)}
    signed = {f: each * sign for f, each in powers.items() if (sign := weak_sign(each, region))}
    rest = value / product(signed.values())
    if not rest.denominator.symbols.isdisjoint(variables):
        return FALSE
    if centre:
        distances = {variable: Symbol(f"{variable.text}#distance") for variable in centre}
        rest = rest.subs({variable: centre[variable] + each.expr for variable, each in distances.items()})
        variables = [*variables, *distances.values()]
    coefficients = {}
    for shape, term in by_shape(rest, variables).items():
        if not (sign := weak_sign(shape, region)):
            return FALSE
        coefficients[shape] = term / shape * sign
    return all_of(
        [
            has_sign(rest.denominator, NON_ZERO),
            *(has_sign(each, NON_NEGATIVE) for each in coefficients.values()),
            any_of(
                has_sign(c, POSITIVE) & not_identically_zero(m, variables, walls, region)
                for m, c in coefficients.items()
            ),
            *(not_identically_zero(each, variables, walls, region) for each in signed),
        ]
    )


def not_identically_zero(value: Expr, variables: Sequence[Symbol], walls: Formula, region: Region) -> Formula:
    """Return a condition under which the value is not the zero function of the variables.

    Only their powers are known to be independent, so any other value needs a strict sign between the walls.
    """
    top = value.numerator
    if all(map(top.is_polynomial_in, variables)):
        return any_of(has_sign(term / each, NON_ZERO) for each, term in by_shape(top, variables).items())
    opened = region.where(interior(walls, variables))
    return truth(opened.has_evident_sign(top))
