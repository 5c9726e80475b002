"""Values at sample points raise doubts and suggest slips. They never prove or refute."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from random import Random

from flint import arb, ctx, fmpq

from reportgen.algebra.evaluate import integer, name_of
from reportgen.algebra.expression import Expr, Generator, Symbol, constant
from reportgen.algebra.formula import FALSE, TRUE, Formula, substituted
from reportgen.algebra.irrational import Radical
from reportgen.algebra.limits import OutOfReach, remembered
from reportgen.audit.calculus import unknowns_in
from reportgen.audit.meanings import Meanings
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.language.literal import ARITHMETIC_NODES, float_operation
from reportgen.model.language.syntax import Node, Number, calls, inline, number

_PRECISION = 200
_NEGLIGIBLE = fmpq(1, 10**35)
_HUGE = arb(10) ** 100


@remembered()
def _sample(symbol: Symbol, index: int, signed: bool) -> fmpq:
    """The samples are spread over two orders of magnitude."""
    random = Random(f"{symbol.text} {index}")
    size = fmpq(round(10_007 * 10 ** random.uniform(-1.2, 0.8)), 10_007)
    return -size if signed and random.random() < 0.5 else size


class _Sample(dict[Symbol, arb]):
    """This is a point of a locus. Its values are exact where they are rational, and otherwise very close."""

    def __init__(self, solved: Mapping[Symbol, Expr], index: int) -> None:
        self._solved, self._index = solved, index
        self._exact: dict[Generator, fmpq] = {}

    def __missing__(self, symbol: Symbol) -> arb:
        self[symbol] = arb(self.exact(symbol))
        return self[symbol]

    def exact(self, generator: Generator) -> fmpq:
        """Return the value, or raise ZeroDivisionError where it is undefined."""
        if generator not in self._exact:
            self._exact[generator] = self._computed(generator)
        return self._exact[generator]

    def _computed(self, generator: Generator) -> fmpq:
        if isinstance(generator, Symbol):
            known = self._solved.get(generator)
            return _sample(generator, self._index, self._index % 3 == 2) if known is None else self.at(known)
        ball = generator.enclosure(self)
        if not ball.is_finite() or not abs(ball) < _HUGE:
            raise ZeroDivisionError
        mantissa, exponent = ball.mid().man_exp()
        return fmpq(mantissa) * fmpq(2) ** int(exponent) if abs(ball) > 1 / _HUGE else fmpq(0)

    def at(self, value: Expr) -> fmpq:
        row = [self.exact(each) for each in value.generators]
        return value.top(*row) / value.bottom(*row) if row else value.top.leading_coefficient()


def _needed_points(values: Sequence[Expr]) -> int:
    """An analytic function that vanishes on an open set does so everywhere; one with branches need not."""
    inner = [each for value in values for each in value.nested() if each.depth and each.symbols]
    if any(isinstance(each, Radical) and max(each.radicand.factors[1].values()) > 1 for each in inner):
        return 60
    return 12 if any(getattr(each, "name", "pow") in ("pow", "log", "atan") for each in inner) else 1


def holds_somewhere(
    difference: Expr,
    solved: Mapping[Symbol, Expr] | None = None,
    tries: int = 60,
    within: Formula = TRUE,
    alive: Sequence[Expr] = (),
) -> bool:
    """Tell whether, with the `solved` values put in, it seems to vanish on an open set, as |a| - a does.

    None of the expressions that are to stay `alive` may vanish there too.
    """
    solved = solved or {}
    used = [difference, *(solved[each] for each in difference.symbols if each in solved)]

    def cancels() -> bool:
        return not difference.subs(solved) and all(each.subs(solved) for each in alive)

    if not any(each.depth for value in used for each in value.generators):
        with suppress(ZeroDivisionError):
            return not _Sample(solved, 0).at(difference) and cancels()
        return False
    if unknowns_in(*used):
        return cancels()
    tried, tries = 0, min(tries, _needed_points(used))
    with ctx.workprec(_PRECISION):
        for index in range(20 + 2 * tries if difference.symbols else 1):
            point = _Sample(solved, index)
            try:
                vanishes = abs(point.at(difference)) < _NEGLIGIBLE
                vanishes = vanishes and all(abs(point.at(each)) > _NEGLIGIBLE for each in alive)
            except ZeroDivisionError:
                continue
            if vanishes:
                exact = {
                    s: constant(Fraction(int((q := point.exact(s)).p), int(q.q))) for s in difference.symbols
                }
                if substituted(within, exact) != FALSE:
                    return True
            if (tried := tried + 1) >= tries:
                break
    return False


class Floats:
    """This evaluates trees at one point of a locus. Parts shared with an earlier tree are not redone."""

    def __init__(self, meanings: Meanings, solved: Mapping[Symbol, Expr], index: int) -> None:
        self._meanings, self._solved, self._index = meanings, solved, index
        #: Each node is kept beside its value, so that no other takes its id.
        self._known: dict[int, tuple[Node, float]] = {}
        self._leaves: dict[Node, float] = {}

    @staticmethod
    def where_defined(
        meanings: Meanings, solved: Mapping[Symbol, Expr], trees: Collection[Node]
    ) -> Iterator[Floats]:
        candidates = (Floats(meanings, solved, index) for index in range(60))
        return (each for each in candidates if all(math.isfinite(each.value(tree)) for tree in trees))

    def value(self, node: Node) -> float:
        """The value is NaN where it is undefined."""
        if id(node) not in self._known:
            try:
                self._known[id(node)] = node, self._computed(node)
            except (ArithmeticError, ValueError, OutOfReach):
                self._known[id(node)] = node, math.nan
        return self._known[id(node)][1]

    def _computed(self, node: Node) -> float:
        if isinstance(node, (Number, *ARITHMETIC_NODES)) or calls(node, "sqrt", *TRANSCENDENTAL):
            return float_operation(node, self.value)
        if calls(node, "series"):
            term, index, start = node.arguments
            terms = (inline(term, {name_of(index): number(integer(start) + k)}) for k in (0, 1))
            first, second = map(self.value, terms)
            return first / (1 - second / first)
        if node not in self._leaves:
            exact = self._meanings.value(node).expr.subs(self._solved)
            point = {each: arb(_sample(each, self._index, signed=False)) for each in exact.symbols}
            self._leaves[node] = float(exact.enclosure(point).mid())
        return self._leaves[node]
