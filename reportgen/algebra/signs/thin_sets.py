"""Finding a point of a set that samples miss, by solving for one symbol and sampling the others."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.algebra import smt
from reportgen.algebra.expression import by_name
from reportgen.algebra.formula import (
    FALSE,
    substituted,
    symbols_of,
)
from reportgen.algebra.signs.question import FIRST_TRY, TRANSCENDENTAL, Depth, Question
from reportgen.algebra.signs.sampling import tidy_points
from reportgen.algebra.smt import Answer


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
