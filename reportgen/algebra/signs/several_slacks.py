"""Signs of long polynomials that become evident once each of a few short bounds is solved for a symbol.

A bound P >= N between positive terms says that P = N + s, and also that P = (1 + s) N, for some s >= 0. So
R_0 > 1 gives a rate as a multiple of 1 + s, after which a Hurwitz determinant often has only positive terms.
"""

from collections.abc import Iterator
from itertools import islice

from reportgen.algebra.expression import Expr, Symbol, by_name, total
from reportgen.algebra.formula import FALSE, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import LARGE, Depth, Question
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE
from reportgen.algebra.smt import Answer

#: A question gets this much work of its own, so that a failure leaves the step that asked as it was.
_WORK, _WORK_OF_A_GLANCE = 400_000, 40_000
_MOST_SLACKS, _MOST_CHOICES = 2, 4


def in_several_slacks(question: Question) -> Iterator[Answer]:
    """Solve one bound, and then two, and see whether the signs evidently clash."""

    def refuted() -> bool:
        region = Region().where(question.squared)
        return any(_clashes(region, count) for count in range(1, _MOST_SLACKS + 1))

    if Attempt(_WORK_OF_A_GLANCE if question.depth == Depth.GLANCE else _WORK).run(refuted):
        yield Answer()


def _clashes(region: Region, count: int) -> bool:
    if region.formula == FALSE or not count:
        return region.formula == FALSE
    slack = Symbol(f"#slack_{count}").expr
    loose = region.where(has_sign(slack, NON_NEGATIVE))
    choices = islice(_positive_solutions(loose, slack), _MOST_CHOICES)
    return any(_clashes(Region().where(loose.assigned(*each).formula), count - 1) for each in choices)


def _positive_solutions(region: Region, slack: Expr) -> Iterator[tuple[Symbol, Expr]]:
    """Yield each symbol for which a short bound gives an evidently positive value in terms of the slack."""
    bounds = [f for f, signs in region.known.items() if 1 < f.size <= LARGE and len(signs & NON_ZERO) == 1]
    for factor in sorted(bounds, key=lambda each: each.order):
        bound = factor * min(region.known[factor] - NULL)
        subtracted = -total(term for term in bound.monomials if term.terms[0][0] < 0)
        for symbol in by_name(factor.symbols) if region.evident(subtracted) == POSITIVE else ():
            roots = (region.root_in(bound - gap, symbol) for gap in (slack, slack * subtracted))
            if root := next((each for each in roots if each and region.evident(each) == POSITIVE), None):
                yield symbol, root
