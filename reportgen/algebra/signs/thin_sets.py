"""Finding a point of a set that samples miss, by solving for one symbol and sampling the others."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from reportgen.algebra import smt
from reportgen.algebra.expression import by_name
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    all_of,
    conjuncts,
    factors_of,
    has_sign,
    substituted,
    symbols_of,
)
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import FIRST_TRY, TRANSCENDENTAL, Depth, Question
from reportgen.algebra.signs.sampling import tidy_points, tidy_solutions
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.algebra.smt import Answer

#: For each of Z3's tries that a depth allows, this many points are sampled, and this many solved at.
_ATTEMPTS, _SOLVED = 200, 5


def on_lines(question: Question) -> Iterator[Answer]:
    """Fix all symbols but one, and ask Z3 about that line."""
    if not question.suits_solver or (
        question.first_answer == TRANSCENDENTAL and question.depth != Depth.FULL
    ):
        return
    formula, lines = question.polynomial, 4 * (len(question.depth.value) - 1)
    symbols = by_name(symbols_of(formula))
    if len(symbols) < 2:
        return
    for index, point in enumerate(list(tidy_points(formula, 4 * lines))[::4]):
        del point[symbols[index % len(symbols)]]
        line = substituted(formula, point)
        if line != FALSE and (rest := smt.ask(line, *FIRST_TRY).point) is not None:
            yield question.confirmed(Answer(point | dict(rest)))


def by_a_linear_symbol(question: Question) -> Iterator[Answer]:
    """Where Z3 is not asked, solve the one equality for a symbol in which it is linear, at sample points."""
    equalities = Region().where(question.formula).equalities
    if question.suits_solver or question.depth == Depth.GLANCE or len(equalities) != 1:
        return
    (equality,) = equalities
    others = all_of(part for part in conjuncts(question.formula) if equality not in factors_of(part))
    # Only the symbols of a formula are sampled, so each of the equality's gets a condition.
    others &= all_of(has_sign(s.expr, NON_ZERO) for s in by_name(equality.symbols - symbols_of(others)))
    linear = [s for s in equality.sorted_symbols if equality.is_linear_in(s)]
    tries = len(question.depth.value) if linear else 0
    for sample in islice(tidy_solutions(others, _ATTEMPTS * tries), _SOLVED * tries):
        for symbol in linear:
            offset, slope = equality.coefficients(symbol)
            point = dict(sample)
            with suppress(ZeroDivisionError):
                point[symbol] = -offset.subs(point) / slope.subs(point)
                if substituted(question.formula, point) == TRUE:
                    yield Answer(point)
