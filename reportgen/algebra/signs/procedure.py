"""The rungs that put the whole question to Z3."""

from collections.abc import Iterator

from reportgen.algebra import smt
from reportgen.algebra.signs.question import Question
from reportgen.algebra.smt import Answer

#: In this order of the variables, Z3 spends seconds on long polynomials without counting them.
_SLOW_IF_LONG = 3


def first_try(question: Question) -> Iterator[Answer]:
    if question.suits_solver:
        yield question.first_answer


def further_tries(question: Question) -> Iterator[Answer]:
    """Try other orders of the variables, and larger limits. The last answer says why all have failed."""
    last = question.first_answer
    for rlimit, ordering in question.depth.value[1:] if question.suits_solver else ():
        if last == smt.OVER_BUDGET and (question.is_moderate or ordering != _SLOW_IF_LONG):
            yield (last := question.confirmed(question.asked(rlimit, ordering)))
    yield last
