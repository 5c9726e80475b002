"""Solving equations one at a time, each for a symbol in which it is linear, with no split into cases.

A step solves a x + b = 0 only if a or b evidently cannot vanish in the region. Then a is not zero at any
solution, so the equation is equivalent to x = -b/a. Unlike `solve`, this chooses its steps to keep the
formulas short and their signs evident, and gives up where no such step is left.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, factors_of, substituted
from reportgen.algebra.limits import spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import POSITIVE

_MOST_TERMS, _WORK_PER_STEP = 600, 2_000


@dataclass(frozen=True)
class Pivot:
    """With the earlier pivots put in, the equation of this `index` is `scale * (slope * symbol + offset)`.

    The scale is not zero, and nor is the `guard`, which is the slope or the offset.
    """

    index: int
    symbol: Symbol
    scale: Expr
    slope: Expr
    offset: Expr
    guard: Expr

    @cached_property
    def value(self) -> Expr:
        return -self.offset / self.slope


@dataclass(frozen=True)
class Elimination:
    """The solutions are the points of the `region` at which the equations that are `left` hold too.

    The `demands` are what the starting region asks of the other symbols, beyond what is evident in it.
    """

    left: Mapping[int, Expr]
    region: Region
    demands: Formula
    pivots: tuple[Pivot, ...] = ()

    @property
    def size(self) -> int:
        return sum(each.size for each in (*self.left.values(), *self.region.solved.values()))

    def cost(self, symbols: Sequence[Symbol]) -> tuple[int, int, int]:
        """A step that ties few of the symbols together is the least likely to spoil a later one."""
        ties = sum(len(each.value.symbols.intersection(symbols)) for each in self.pivots)
        return len(factors_of(self.demands)), ties, self.size


def eliminations(
    equations: Sequence[Expr], symbols: Sequence[Symbol], count: int, region: Region, width: int = 3
) -> list[Elimination]:
    """Solve for `count` of the symbols, keeping the `width` best ways at each stage. The first demands least.

    >>> from reportgen.algebra.formula import all_of, has_sign
    >>> a, x, y = names = [Symbol(name) for name in "axy"]
    >>> positive = Region().where(all_of(has_sign(each.expr, POSITIVE) for each in names))
    >>> best, *_ = eliminations([1 - x.expr * y.expr, y.expr**2 - a.expr], [x], 1, positive)
    >>> best.region.solved == {x: y.expr**-1}, list(best.left)
    (True, [1])
    """
    found = [Elimination(dict(enumerate(equations)), region, region.simplified(region.formula))]
    for _ in range(count):
        following: dict[frozenset[tuple[int, Symbol]], Elimination] = {}
        for each in found:
            for pivot in sorted(_pivots(each, symbols), key=lambda p: _promise(p, symbols, region))[:width]:
                key = frozenset((p.index, p.symbol) for p in (*each.pivots, pivot))
                if key not in following and (further := _after(each, pivot, region)):
                    following[key] = further
        found = sorted(following.values(), key=lambda each: each.cost(symbols))[:width]
    return found


def _pivots(current: Elimination, symbols: Sequence[Symbol]) -> Iterator[Pivot]:
    region = current.region
    for index, equation in current.left.items():
        core = region.essential(equation)
        for symbol in (
            filter(core.is_linear_in, symbols) if core and 0 not in region.evident(equation / core) else ()
        ):
            offset, slope = core.coefficients(symbol)
            if guard := next((each for each in (slope, offset) if 0 not in region.evident(each)), None):
                yield Pivot(index, symbol, equation / core, slope, offset, guard)


def _promise(pivot: Pivot, symbols: Sequence[Symbol], start: Region) -> tuple[bool, int, int]:
    value = pivot.value
    return start.evident(value) != POSITIVE, len(value.symbols.intersection(symbols)), value.size


def _after(current: Elimination, pivot: Pivot, start: Region) -> Elimination | None:
    spend(_WORK_PER_STEP)
    with suppress(ZeroDivisionError):
        step = {pivot.symbol: pivot.value}
        left = {index: each.subs(step) for index, each in current.left.items() if index != pivot.index}
        if any(each.size > _MOST_TERMS for each in left.values()):
            return None
        region = current.region.assigned(pivot.symbol, pivot.value)
        if region.formula != FALSE:
            demands = start.simplified(substituted(start.formula, region.solved))
            return Elimination(left, region, demands, (*current.pivots, pivot))
    return None
