"""Inverting a change of coordinates."""

from collections.abc import Mapping, Sequence

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import apply, determinant, inverse
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_ZERO


def inverted(
    change: Mapping[Symbol, Expr], states: Sequence[Symbol]
) -> tuple[dict[Symbol, Expr], Formula] | None:
    """Express the states in the new coordinates, and say where in those the change is invertible.

    A change with a rational inverse is one-to-one on the set where its Jacobian is not zero, and the
    inverse is defined exactly on the image of that set.
    """
    matrix = [[value.diff(state) for state in states] for value in change.values()]
    jacobian = determinant(matrix)
    if not jacobian:
        return None
    regular = has_sign(jacobian, NON_ZERO) & has_sign(jacobian.denominator, NON_ZERO)
    if all(entry.symbols.isdisjoint(states) for row in matrix for entry in row):
        origin = dict.fromkeys(states, ZERO)
        offsets = [new.expr - value.subs(origin) for new, value in change.items()]
        return dict(zip(states, apply(inverse(matrix), offsets), strict=True)), regular
    back = _solved([new.expr - value for new, value in change.items()], states)
    if back is None or any(Value(value).subs(change).expr != state.expr for state, value in back.items()):
        return None
    finite = all_of(has_sign(value.denominator, NON_ZERO) for value in back.values())
    # A quotient of irrational expressions may not be in lowest terms, and would then exclude too much.
    if any(not isinstance(g, Symbol) for value in back.values() for g in value.generators):
        forward = all_of(has_sign(value.denominator, NON_ZERO) for value in change.values())
        if not implies(Region().where(forward & regular), substituted(finite, change)):
            raise OutOfReach("it is not decided where the change of coordinates is invertible")
    return back, finite & substituted(regular, back)


def _solved(equations: Sequence[Expr], unknowns: Sequence[Symbol]) -> dict[Symbol, Expr] | None:
    """Find the generic solution, if at each step some equation is linear in some unknown."""
    if not unknowns:
        return {}
    for index, equation in enumerate(each.numerator for each in equations):
        for unknown in unknowns:
            if equation.is_linear_in(unknown):
                offset, slope = equation.coefficients(unknown)
                root = -offset / slope
                others = [each.subs({unknown: root}) for k, each in enumerate(equations) if k != index]
                rest = _solved(others, [each for each in unknowns if each != unknown])
                if rest is not None:
                    return {unknown: root.subs(rest), **rest}
    return None
