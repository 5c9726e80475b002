"""Weakening a question. That only adds points, so if none is left, there was none before."""

from collections.abc import Iterator
from itertools import takewhile

from reportgen.algebra.formula import TRUE, Formula, factors_of, rewritten
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import FIRST_TRY, LARGE, Depth, Question
from reportgen.algebra.smt import Answer

#: A polynomial with more terms seldom helps a proof.
LONG = 60


def hiding_long_polynomials(question: Question) -> Iterator[Answer]:
    """Ask Z3 with a free variable in place of each long polynomial."""
    for size in (LARGE,) if question.suits_solver else (3, LARGE):
        hidden = {each for each in question.factors if each.size > size}
        worthwhile = hidden or not question.suits_solver
        if worthwhile and question.asked(*FIRST_TRY, hidden).impossible:
            yield Answer()


def is_long(formula: Formula) -> bool:
    return any(each.size > LONG for each in factors_of(formula))


def dropping_long_conditions(question: Question) -> Iterator[Answer]:
    """See whether the conditions on short polynomials already clash. A point of theirs proves nothing.

    They are taken as they were stated, since solving a long equality makes them long too.
    """
    if question.depth != Depth.GLANCE and is_long(stated := question.unsolved or question.formula):
        relaxed = Region().where(rewritten(stated, lambda leaf: TRUE if is_long(leaf) else leaf))
        yield from takewhile(lambda each: each.point is None, question.restated(relaxed.eliminated()))
