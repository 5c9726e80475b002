"""Telling the factors of a quantity that keep their sign from those that may not."""

from reportgen.algebra.expression import Expr, constant
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE, raised


def varying_part(value: Expr, region: Region) -> Expr:
    """Return the value with its sign in place of each factor that is proved to keep one in the region."""
    if not value:
        return value
    scale, factors = value.factors
    part = constant(1 if scale > 0 else -1)
    for factor, exponent in factors.items():
        signs = signs_in(region, factor)
        powers = raised(signs, abs(exponent))
        part *= constant(min(powers)) if powers in (POSITIVE, NEGATIVE) else factor**exponent
    return part


def fixed_sign(value: Expr, region: Region) -> int:
    """Return the sign of a value that is defined and not zero throughout the region, and otherwise 0."""
    return int(varying_part(value, region).rational or 0)
