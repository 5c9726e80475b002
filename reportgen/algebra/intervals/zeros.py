"""Where equations can hold in a box, by branch and prune, and proofs that a small box has just one zero.

Both rest on Krawczyk's operator (Computing 4, 1969). Let f be smooth on a box X with the middle m, let J
enclose its Jacobian there, and let Y be any matrix. Every zero in X lies in

    K(X) = m - Y f(m) + (I - Y J)(X - m),

and if K(X) lies in the interior of X, then X has exactly one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, product
from math import log2

from flint import arb, arb_mat

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula, Sign, all_vanish, conjuncts
from reportgen.algebra.intervals.enclosure import Enclosure
from reportgen.algebra.intervals.patch import Patch, Sides, slope
from reportgen.algebra.irrational import candidate_roots
from reportgen.algebra.limits import Attempt, Budget, remembered, spend

#: A side is not split once it is this narrow for its place, this near zero, or this far out.
_NARROW, _TINY, _FAR = arb(2) ** -64, arb(2) ** -128, arb(2) ** 128
_INFLATIONS, _HIGHEST_DEGREE = 5, 200
_WORK_PER_BOX = 200


@dataclass(frozen=True)
class Pruning:
    """Every solution lies in a box that is too `narrow` to split, or in one that the work did not reach."""

    narrow: list[Sides]
    unreached: list[Sides]


def pruned(equations: Sequence[Expr], condition: Formula, box: Sides, *budgets: Budget | int) -> Pruning:
    """Discard the parts of the box in which the equations and the condition cannot hold together.

    >>> from reportgen.algebra.formula import TRUE
    >>> from reportgen.algebra.intervals.enclosure import REALS, working_precision
    >>> from reportgen.algebra.irrational import elementary
    >>> x = Symbol("x")
    >>> with working_precision():
    ...     left = pruned([elementary("exp", x.expr) - x.expr - 2], TRUE, {x: REALS}, 100_000)
    >>> sorted(round(float(each[x].low), 6) for each in left.narrow), left.unreached
    ([-1.841406, 1.146193], [])
    """
    signs = (each for each in conjuncts(condition) if isinstance(each, Sign) and 0 not in each.signs)
    factors = {factor for each in signs for factor in each.factors}
    nonzero = [symbol for symbol in box if symbol.expr in factors]
    narrow, pending, serial = [], [(0.0, 0, 0, box)], count(1)
    with Attempt(*budgets):
        condition &= all_vanish(equations)
        pending = [(0.0, next(serial), 0, each) for each in _starts(equations, box)]
        while pending:
            _, _, depth, box = pending[0]
            spend(_WORK_PER_BOX)
            patch, parts = Patch(box, nonzero), []
            if patch.truth(condition) is not False:
                if not any(map(_can_split, box.values())):
                    narrow.append(box)
                elif smaller := _substituted(equations, patch, box):
                    parts = _parts(equations[: len(box)], smaller, depth)
            heappop(pending)
            for part in parts:
                # What lies far out comes late, so that endless zeros there do not take all the work.
                distance = max(float(min(abs(side).low, _FAR)) for side in part.values())
                heappush(pending, (depth + 4 * log2(1 + distance), next(serial), depth + 1, part))
    return Pruning(narrow, [each[-1] for each in pending])


def only_zero(equations: Sequence[Expr], box: Sides) -> tuple[Sides, Sides] | None:
    """Return a box round this narrow one that has exactly one zero, and a tighter one round the zero."""
    if len(equations) != len(box):
        return None
    wide = box
    for _ in range(_INFLATIONS):
        wide = {symbol: _inflated(side | box[symbol]) for symbol, side in wide.items()}
        if (image := _krawczyk(equations, wide)) is None:
            return None
        if all(wide[s].low < side.low and side.high < wide[s].high for s, side in image.items()):
            return wide, image
        wide = image
    return None


def _inflated(side: Enclosure) -> Enclosure:
    margin = (side.width + abs(side).high * _NARROW + _TINY).upper()
    return side + Enclosure(-margin, margin)


def _krawczyk(equations: Sequence[Expr], box: Sides) -> Sides | None:
    """Return K(X), or None if the box is unbounded, or the equations not smooth or singular in its middle."""
    if not box:
        return box
    patch, size = Patch(box), len(box)
    if not all(side.is_bounded for side in box.values()) or not all(map(patch.is_smooth, equations)):
        return None
    jacobian = arb_mat([[patch.enclosure(slope(f, symbol)).ball for symbol in box] for f in equations])
    if not all(each.is_finite() for each in jacobian.entries()):
        return None
    inverse = jacobian.mid().inv(nonstop=True).mid()
    middle = {symbol: ((side.low + side.high) / 2).mid() for symbol, side in box.items()}
    centre = Patch({symbol: Enclosure(each, each) for symbol, each in middle.items()})
    values = arb_mat([[centre.enclosure(f).ball] for f in equations])
    offsets = arb_mat([[side.ball - middle[symbol]] for symbol, side in box.items()])
    identity = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
    steps = ((identity - inverse * jacobian) * offsets - inverse * values).entries()
    if not all(each.is_finite() for each in steps):
        return None
    return {symbol: Enclosure.around(middle[symbol] + each) for symbol, each in zip(box, steps, strict=True)}


def _starts(equations: Sequence[Expr], box: Sides) -> list[Sides]:
    """A polynomial of high degree cancels too much for intervals, and FLINT isolates its roots at once."""
    for equation, symbol in product(equations, box):
        if equation.generators == (symbol,) and equation.degree(symbol) <= _HIGHEST_DEGREE:
            roots = (Patch({}).enclosure(each) for each in candidate_roots(equation, symbol) or ())
            return [{**box, symbol: box[symbol] & each} for each in roots if each.meets(box[symbol])]
    return [box]


def _substituted(equations: Sequence[Expr], patch: Patch, box: Sides) -> Sides | None:
    """Confine each symbol to the values of the fixed-point forms that the equations have for it."""
    sides = dict(box)
    for equation, symbol in product(equations, box):
        if (form := _fixed_point_form(equation, symbol)) and 0 not in patch.signs(form[0]):
            values = patch.enclosure(form[1])
            if not values.meets(sides[symbol]):
                return None
            sides[symbol] &= values
    return sides


@remembered()
def _fixed_point_form(equation: Expr, symbol: Symbol) -> tuple[Expr, Expr] | None:
    """Write f = 0 as x = x - f/a, if f grows like a x, as when a bounded supply meets a linear decay.

    Return what must not vanish for that, and the right-hand side, in which x may remain.
    """
    top, bottom = (each.coefficients(symbol) for each in (equation.numerator, equation.denominator))
    if len(top) != len(bottom) + 1:
        return None
    return top[-1], symbol.expr - equation * bottom[-1] / top[-1]


def _parts(equations: Sequence[Expr], box: Sides, depth: int) -> list[Sides]:
    """Return smaller boxes that hold all the zeros: a contraction if it halves a side, or else two parts."""
    if len(equations) == len(box) and (image := _krawczyk(equations, box)):
        if not all(side.meets(image[symbol]) for symbol, side in box.items()):
            return []
        whole, box = box, {symbol: side & image[symbol] for symbol, side in box.items()}
        if any(2 * box[symbol].width < side.width for symbol, side in whole.items() if _can_split(side)):
            return [box]
    if not (spreads := {symbol: _spread(side) for symbol, side in box.items() if _can_split(side)}):
        return [box]
    widest = [symbol for symbol, each in spreads.items() if 2 * each >= max(spreads.values())]
    side = box[symbol := widest[depth % len(widest)]]
    cut = _cut(side)
    return [{**box, symbol: Enclosure(side.low, cut)}, {**box, symbol: Enclosure(cut, side.high)}]


def _spread(side: Enclosure) -> float:
    """Return the width in proportion to the distance of the further end from zero."""
    return float(side.width / abs(side).high) if side.is_bounded else len(side.signs - {0})


def _can_split(side: Enclosure) -> bool:
    size = abs(side)
    return size.high > _TINY and (size.low < _FAR or side.is_bounded) and _spread(side) > _NARROW


def _cut(side: Enclosure) -> arb:
    """Choose where to split: at zero, by squaring towards zero or infinity, and in the logarithm if wide."""
    low, high = side.low, side.high
    if low < 0:
        return arb(0) if high > 0 else -_cut(-side)
    if not high.is_finite():
        return arb(1) if low < 1 else (low * low.max(arb(4))).mid()
    if low.is_zero():
        return arb(1) if high > 4 else (high * high.min(arb(0.25))).mid()
    return ((low * high).sqrt() if high > 4 * low else (low + high) / 2).mid()
