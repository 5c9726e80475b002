"""The front door for questions about signs. Emptiness is only ever proved, never inferred from samples.

>>> from reportgen.algebra.expression import Symbol
>>> from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE
>>> a, b = Symbol("a").expr, Symbol("b").expr
>>> region = Region().where(has_sign(b, POSITIVE) & has_sign(a - 2 * b, POSITIVE))
>>> signs_in(region, a - b) == POSITIVE
True
>>> implies(region, has_sign(a**2 - 4 * b + 1, NON_NEGATIVE))
True

False means only that nothing was proved. To refute a statement, find a point at which it fails.

>>> point = find(region.where(~has_sign(a - 3 * b, POSITIVE))).point
>>> 2 < (a / b).subs(point).rational <= 3
True
"""

from collections.abc import Iterator

from reportgen.algebra import smt
from reportgen.algebra.expression import ONE, Expr, by_name
from reportgen.algebra.formula import FALSE, Formula, factors_of, has_sign
from reportgen.algebra.limits import OutOfReach, charge, in_force, remembered, spend
from reportgen.algebra.limits.budget import is_patient, lose_patience
from reportgen.algebra.region import Region
from reportgen.algebra.signs import (
    combinations,
    procedure,
    relaxing,
    rescaling,
    sampling,
    several_slacks,
    slacks,
    thin_sets,
)
from reportgen.algebra.signs.question import TRANSCENDENTAL, Question, Rung
from reportgen.algebra.signs.question import Depth as Depth
from reportgen.algebra.signs.sets import Signs
from reportgen.algebra.smt import Answer

#: The work of a question and of each term in it; then that of each answer sought from the solver.
_QUESTION, _TERM, _ATTEMPT, _TERM_PER_ATTEMPT = 1_000, 30, 10_000, 100
#: How much more a term counts if it has a root or a function in it.
_IRRATIONAL = 8


def _evidently(question: Question) -> Iterator[Answer]:
    """A region whose conditions evidently clash has already been reduced to the formula `FALSE`."""
    if question.formula == FALSE:
        yield Answer()


#: A rung costs more than those before it. The first two are free of charge.
LADDER: tuple[Rung, ...] = (
    _evidently,
    sampling.few_samples,
    slacks.in_slacks,
    relaxing.hiding_long_polynomials,
    procedure.first_try,
    sampling.many_samples,
    thin_sets.on_lines,
    thin_sets.by_a_linear_symbol,
    several_slacks.in_several_slacks,
    relaxing.dropping_long_conditions,
    rescaling.rescaled,
    procedure.further_tries,
    combinations.by_a_combination,
)
#: These are not climbed again for a restated question.
_ONCE = (
    several_slacks.in_several_slacks,
    combinations.by_a_combination,
    relaxing.dropping_long_conditions,
    rescaling.rescaled,
)
_DIRECT = [each for each in LADDER if each not in _ONCE]


def find(region: Region, depth: Depth = Depth.QUICK) -> Answer:
    """Look for a point of the region. It has a value for every symbol, the eliminated ones too."""
    try:
        unsolved = region.formula if region.equalities and relaxing.is_long(region.formula) else None
        region = region.eliminated()
        depth = depth if is_patient() else Depth.GLANCE
        terms = sum(map(_weight, factors_of(region.formula)))
        spend(_QUESTION + _TERM * terms)
        before = smt.wasted_work()
        answer, attempts, wasted = _climb(region.formula, depth, unsolved)
        charge(before + wasted - smt.wasted_work())  # A remembered answer costs what it did the first time.
        if answer.reason and answer != TRANSCENDENTAL:
            lose_patience()
        spend(attempts * (_ATTEMPT * (4 if answer.reason else 1) + _TERM_PER_ATTEMPT * terms))
        if answer.point is None:
            return answer
        loose = {symbol: ONE for value in region.solved.values() for symbol in by_name(value.symbols)}
        point = loose | dict(answer.point)
        return Answer(point | {symbol: value.subs(point) for symbol, value in region.solved.items()})
    except OutOfReach as limit:
        return Answer(reason=str(limit))


def _weight(polynomial: Expr) -> int:
    inner = sum(argument.size for each in polynomial.generators for argument in each.arguments)
    return (polynomial.size + inner) * (_IRRATIONAL if inner else 1)


def is_empty(region: Region, depth: Depth = Depth.QUICK) -> bool:
    """Return True only if it is proved that the region has no point."""
    return find(region, depth).impossible


def implies(region: Region, formula: Formula, depth: Depth = Depth.QUICK) -> bool:
    """Return True only if the formula is proved to hold throughout the region."""
    return is_empty(region.where(~formula), depth)


def holds(formula: Formula) -> bool:
    """Return True only if a formula without free symbols is proved to be true."""
    return implies(Region(), formula)


def signs_in(region: Region, value: Expr) -> Signs:
    """Return the signs that the value has not been proved to avoid in the region."""
    evident = region.evident(value.subs(region.solved))
    if len(evident) == 1:
        return evident
    return frozenset(s for s in evident if not is_empty(region.where(has_sign(value, frozenset({s})))))


@remembered()
def _climb(formula: Formula, depth: Depth, unsolved: Formula | None) -> tuple[Answer, int, int]:
    """Return the first answer that decides, or else the last, with the attempts and Z3's wasted work."""
    question, attempts = Question(formula, depth, unsolved, _DIRECT), 0
    before = smt.wasted_work()
    for height, rung in enumerate(LADDER):
        for answer in rung(question):
            attempts += height >= 2
            if answer.reason is None or (answer == smt.OUT_OF_TIME and in_force().timeout):
                return answer, attempts, smt.wasted_work() - before
    return answer, attempts, smt.wasted_work() - before
