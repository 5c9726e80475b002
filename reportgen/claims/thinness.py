"""A claim is a boundary case if it fails only on a set of lower dimension than its hypothesis has."""

from collections.abc import Collection

from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import Formula, Junction, Sign, interior, substituted, symbols_of
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find, is_empty


def is_thin_in(hypothesis: Region, fails: Formula, parameters: Collection[Symbol]) -> bool:
    """Say whether `fails` is proved to hold only at the edge of the hypothesis, or at special parameters.

    The equalities of the hypothesis are solved first, since a claim that is about a threshold and fails
    all along it is no boundary case. Nor is one that fails at a special state, such as an equilibrium.
    """
    whole = hypothesis.eliminated()
    failing = substituted(fails, whole.solved)
    if not (_is_polynomial(whole.formula) and _is_polynomial(failing)):
        return False
    if symbols_of(fails) <= set(parameters):
        failing = interior(failing, symbols_of(failing))
    inside = Region().where(interior(whole.formula, symbols_of(whole.formula)))
    return is_empty(inside.where(failing)) and find(inside).point is not None


def _is_polynomial(formula: Formula) -> bool:
    """Only the zeros of a polynomial are sure to be thin: those of abs(x) - x are not."""
    if isinstance(formula, Junction):
        return all(map(_is_polynomial, formula.parts))
    return isinstance(formula, Sign) and all(each.is_plain for each in formula.factors)
