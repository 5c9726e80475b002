"""Each old equilibrium is matched with a new one. Names may have changed, so formulas come first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.sets import NULL
from reportgen.output.diff.comparer import Comparer
from reportgen.output.diff.schema import EquilibriumRecord
from reportgen.output.diff.side import Side

Item = TypeVar("Item")


def paired(
    old: Sequence[Item], new: Sequence[Item], *tests: Callable[[Item, Item], bool]
) -> tuple[list[tuple[Item, Item]], list[Item], list[Item]]:
    """Pair the items by each test in turn. Return the pairs in the old order, and the rest of each side."""
    partners: dict[int, int] = {}
    for test in tests:
        for index, each in enumerate(old):
            free = (i for i, other in enumerate(new) if i not in partners.values() and test(each, other))
            if index not in partners and (partner := next(free, None)) is not None:
                partners[index] = partner
    return (
        [(old[index], new[partners[index]]) for index in sorted(partners)],
        [each for index, each in enumerate(old) if index not in partners],
        [each for index, each in enumerate(new) if index not in partners.values()],
    )


@dataclass(frozen=True, eq=False)
class ComparedBranch:
    """This is an equilibrium of one side, whose coordinates are named by the `axes`."""

    side: Side
    record: EquilibriumRecord
    axes: Sequence[str]

    def value(self, text: str, key: str) -> Value:
        return self.side.value(text, f"{self.record.name}.{key}")

    def condition(self, text: str, key: str) -> Formula:
        return self.side.condition(text, f"{self.record.name}.{key}")

    @cached_property
    def point(self) -> dict[str, str]:
        return dict(zip(self.axes, self.record.point, strict=True))

    @cached_property
    def place(self) -> dict[Symbol, Expr]:
        return {Symbol(axis): self.value(text, "point").expr for axis, text in self.point.items()}

    @cached_property
    def root(self) -> tuple[str, Expr] | None:
        """Return the symbol that stands for a root, and its polynomial with leading coefficient 1."""
        if not (root := self.record.root_of):
            return None
        polynomial, symbol = self.value(root.polynomial, "root_of").expr, Symbol(root.symbol)
        monic = polynomial and polynomial.is_polynomial_in(symbol)
        return root.symbol, polynomial / polynomial.coefficients(symbol)[-1] if monic else polynomial

    @cached_property
    def on_branch(self) -> Formula:
        return has_sign(self.root[1].numerator, NULL) if self.root else TRUE

    @cached_property
    def exists(self) -> Formula:
        return self.condition(self.record.exists, "exists")

    @cached_property
    def shape(self) -> object:
        """Return what a small change of the model leaves alone, such as which coordinates are zero."""
        zeros = {axis for axis, text in self.point.items() if text == "0"}
        root = self.record.root_of
        return self.record.chart, zeros, root and root.symbol, {*self.record.free}

    @property
    def text(self) -> str:
        root = self.record.root_of
        point = f"({', '.join(self.record.point)})"
        return f"{point} where {root.polynomial} == 0" if root and not self.record.free else point


def same_root(comparer: Comparer, old: ComparedBranch, new: ComparedBranch) -> bool:
    before, after = old.record.root_of, new.record.root_of
    if before and after and before.symbol == after.symbol:
        return comparer.identical(before.polynomial, after.polynomial) or old.root == new.root
    return before is after


def same_point(comparer: Comparer, old: ComparedBranch, new: ComparedBranch) -> bool:
    """Say whether the two have equal formulas for every coordinate, wherever they may exist."""
    if old.record.chart != new.record.chart or not same_root(comparer, old, new):
        return False
    differing = [Symbol(a) for a in old.axes if not comparer.identical(old.point[a], new.point[a])]
    return not any(old.place[axis] - new.place[axis] != ZERO for axis in differing)


def equal_where_they_exist(comparer: Comparer, old: ComparedBranch, new: ComparedBranch) -> bool:
    """Say whether the two are proved to exist for the same parameters, and to coincide there."""

    def coincide(axis: Symbol) -> bool:
        values = Value(old.place[axis]), Value(new.place[axis])
        return comparer.ask_values(*values, lambda: old.on_branch & old.exists).impossible

    with suppress(OutOfReach):
        if old.shape == new.shape and same_root(comparer, old, new):
            existence = comparer.ask_formulas(old.exists, new.exists, lambda: old.on_branch)
            return existence.impossible and all(map(coincide, old.place))
    return False


def tests_of_identity(comparer: Comparer) -> Iterator[Callable[[ComparedBranch, ComparedBranch], bool]]:
    """Yield the surest test first. One formula may serve two equilibria that exist in different places."""
    yield lambda a, b: comparer.identical(a.record.exists, b.record.exists) and same_point(comparer, a, b)
    yield lambda a, b: a.record.name == b.record.name and same_point(comparer, a, b)
    yield lambda a, b: equal_where_they_exist(comparer, a, b)
    yield lambda a, b: same_point(comparer, a, b)
    if comparer.reach_counts:
        yield lambda a, b: a.record.name == b.record.name and a.shape == b.shape
        yield lambda a, b: a.shape == b.shape
