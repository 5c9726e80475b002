"""A question as the rungs of the ladder see it."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from reportgen.algebra import smt
from reportgen.algebra.expression import ONE, Expr, by_name
from reportgen.algebra.formula import (
    TRUE,
    Formula,
    Sign,
    factors_of,
    leaves,
    substituted,
    symbols_of,
    without_radicals,
)
from reportgen.algebra.irrational import Function
from reportgen.algebra.lazy import lazy
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.smt import Answer
from reportgen.algebra.transcendental import facts_about, functions_in

#: A polynomial with more terms than this is hidden from the solver at first, and is named in print.
LARGE = 12
#: Past this many terms times degree, Z3 overruns its own resource limit, so it is not asked.
_UNWIELDY = 2_500
FIRST_TRY = (100_000, 0)
#: In any order of the variables but Brown's, a tangled question gets a lower limit.
_BROWN, _HIGH_DEGREE, _LIMIT_IF_TANGLED = 1, 4, 20_000
TRANSCENDENTAL = Answer(reason="transcendental functions are outside what the methods decide")


class Depth(Enum):
    """A depth says how hard a question is pursued, by Z3's resource limit and variable order in each try."""

    GLANCE = ()
    QUICK = (FIRST_TRY, (100_000, 1), (100_000, 3))
    FULL = (*QUICK, (100_000, 2), (1_500_000, 0), (1_500_000, 1), (1_500_000, 3))


@dataclass(frozen=True)
class Question:
    """Does some point satisfy the formula? Each view of it is worked out when a rung first needs it."""

    formula: Formula
    depth: Depth
    #: This is the formula before its equalities were solved, if it had a long polynomial.
    unsolved: Formula | None = None
    #: These rungs are climbed for a restatement of the question.
    direct: Sequence[Rung] = ()

    def restated(self, region: Region) -> Iterator[Answer]:
        """Yield the answers to the question about another region, which is not restated in its turn."""
        other = Question(region.formula, self.depth)
        return (answer for rung in self.direct for answer in rung(other))

    @lazy
    def functions(self) -> list[Function]:
        return functions_in(factors_of(self.formula))

    @lazy
    def squared(self) -> Formula:
        """This is the formula with its square roots squared away."""
        return Region().where(without_radicals(self.formula)).formula

    @lazy
    def polynomial(self) -> Formula:
        """Z3 gets this formula. The facts are added last, since a region drops what is evident to it."""
        return self.squared & facts_about(self.functions) if self.functions else self.squared

    @lazy
    def factors(self) -> list[Expr]:
        return factors_of(self.squared)

    @lazy
    def is_moderate(self) -> bool:
        return all(each.size <= 5 * LARGE for each in self.factors)

    @lazy
    def suits_solver(self) -> bool:
        """Z3 sees the whole formula only if it gets more than a glance and no polynomial is unwieldy."""
        wieldy = (each.size * each.top.total_degree() <= _UNWIELDY for each in self.factors)
        return self.depth != Depth.GLANCE and all(wieldy)

    @lazy
    def first_answer(self) -> Answer:
        """This is the result of Z3's first try at the whole formula."""
        return self.confirmed(self.asked(*FIRST_TRY)) if self.suits_solver else smt.OVER_BUDGET

    @lazy
    def _is_tangled(self) -> bool:
        """Two curves of high degree meet in towers of algebraic numbers, whose cost Z3 hardly counts."""
        equalities = (each for each in leaves(self.squared) if isinstance(each, Sign) and each.signs == NULL)
        curves = {factor for each in equalities for factor in each.factors if len(factor.generators) > 1}
        return sum(max(each.top.degrees()) >= _HIGH_DEGREE for each in curves) > 1

    def asked(self, rlimit: int, ordering: int, hidden: Container[Expr] = ()) -> Answer:
        """Put the question to Z3, with a free variable in place of each hidden polynomial."""
        if rlimit == FIRST_TRY[0] and ordering != _BROWN and self._is_tangled:
            rlimit = _LIMIT_IF_TANGLED
        return smt.ask(self.polynomial, rlimit, ordering, hidden.__contains__)

    def confirmed(self, answer: Answer) -> Answer:
        """Check a point of Z3's, which takes each transcendental function for a free variable."""
        if answer.point is None:
            return answer
        point = {symbol: answer.point.get(symbol, ONE) for symbol in by_name(symbols_of(self.formula))}
        if self.functions and substituted(self.formula, point) != TRUE:
            return TRANSCENDENTAL
        return Answer(point)


Rung = Callable[[Question], Iterator[Answer]]
