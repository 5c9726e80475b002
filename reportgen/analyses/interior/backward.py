"""The range of R_0 below 1 in which a quadratic has two positive roots.

Let the quadratic be a u^2 + b u + k (1 - R), with a k > 0, and let one parameter scale R. Usually
b^2/(4 a k) = c (R - R_b)^2, with c and R_b free of that parameter, and b < 0 just if R > R_b. Then the
discriminant is 4 a k (c (R - R_b)^2 - (1 - R)). Above R_b it increases with R, and if R_b < 1 it vanishes
once, at R_c = R_b + (sqrt(1 + 4 c (1 - R_b)) - 1)/(2 c), which lies between R_b and 1.
"""

from collections.abc import Sequence

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Backward
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import Name, Node, inline

_PLACE = "the range of the backward bifurcation"
_FOLD = parse("B + (sqrt(1 + 4*C*(1 - B)) - 1)/(2*C)")
_MIDDLE, _DISCRIMINANT = parse("G*(R - B)"), parse("F*(C*(R - B)^2 - (1 - R))")


def backward_range(
    phrasing: Phrasing, values: Sequence[Expr], middle: Node, discriminant: Node
) -> Backward | None:
    """The `values` are the coefficients, lowest first. The middle one and the discriminant have names."""
    constant, b, a = values
    domain, number = phrasing.field.domain, Symbol("#R")
    for name in phrasing.ratios:
        ratio = phrasing.notation.abbreviations[name].value
        factor = 4 * a * constant / (1 - ratio)
        scales = [p for p in phrasing.movable if p in ratio.symbols - (ratio / p.expr).symbols]
        for parameter in sorted(scales, key=lambda p: not p.text.startswith("beta")):
            square = (b**2 / factor).subs({parameter: parameter.expr * number.expr / ratio})
            if not (square.is_polynomial_in(number) and square.degree(number) == 2):
                continue
            _, linear, curvature = square.coefficients(number)
            turn = -linear / (2 * curvature)
            gain = b / (ratio - turn)
            signs = [domain.evident(each) for each in (factor, curvature, gain)]
            if square == curvature * (number.expr - turn) ** 2 and signs == [POSITIVE, POSITIVE, NEGATIVE]:
                trees = {"R": Name(name), "F": phrasing.write(factor), "G": phrasing.write(gain)}
                trees["B"] = phrasing.define(turn, phrasing.write(turn), "R_b", "R_t")
                trees["C"] = phrasing.define(curvature, phrasing.write(curvature), "kappa", "chi", "C")
                shown = inline(_FOLD, trees)
                fold = phrasing.define(phrasing.notation.scope.value(shown).expr, shown, "R_c", "R_f")
                pairs = (middle, _MIDDLE), (discriminant, _DISCRIMINANT)
                steps = (phrasing.identity(left, inline(right, trees), _PLACE) for left, right in pairs)
                return Backward(parameter.text, trees["R"], trees["B"], fold, tuple(steps))
    return None
