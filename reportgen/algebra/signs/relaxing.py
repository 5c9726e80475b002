"""Weakening a question. That only adds points, so if none is left, there was none before."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.algebra import smt
from reportgen.algebra.signs.question import FIRST_TRY, LARGE, Question
from reportgen.algebra.smt import Answer


def hiding_long_polynomials(question: Question) -> Iterator[Answer]:
    """Ask Z3 with a free variable in place of each long polynomial."""
    for size in (LARGE,) if question.suits_solver else (3, LARGE):
        hidden = {each for each in question.factors if each.size > size}
        worthwhile = hidden or not question.suits_solver
        if worthwhile and smt.ask(question.polynomial, *FIRST_TRY, hidden.__contains__).impossible:
            yield Answer()
