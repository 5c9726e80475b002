"""This searches for equations of the text under which a step holds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from reportgen.algebra.expression import Expr, Symbol, by_name
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.audit.meanings import Meanings
from reportgen.audit.numbers import holds_somewhere
from reportgen.model.language.syntax import Call, Name, Node, Point, names_in, number, walk

Equation = tuple[Node, Node]
Group = Sequence[tuple[Equation, Expr]]
#: An equation with more terms than this, or a far one with more nodes, is not substituted.
_LARGEST = 80
#: How many of the latest relevant statements are tried alone, in pairs and in threes.
_BREADTH = (60, 10, 6)
#: The work allowed to the search from one statement on.
_WORK = 200_000


@dataclass(frozen=True)
class Statement:
    """The equations are stated together: `near` the step, or `far` from it under another heading."""

    equations: tuple[Equation, ...]
    near: bool = False
    far: bool = False
    #: Whether it is in the step's own sentence, and so holds however much it takes away.
    supposed: bool = False
    #: Whether it only goes without saying.
    customary: bool = False


Move = tuple[Statement, Group]


@dataclass(frozen=True)
class Locus:
    """Where the `equations` hold, the symbols in `solved` take those values, and the `rest` vanish."""

    equations: tuple[Equation, ...] = ()
    solved: Mapping[Symbol, Expr] = field(default_factory=dict)
    rest: tuple[Expr, ...] = ()

    def narrowed(self, equation: Equation, polynomial: Expr, kept: frozenset[Symbol]) -> Locus:
        """Add an equation, solved for the name on its left, or else if possible for a symbol not `kept`."""
        named = [Symbol(each.name) for each in equation if isinstance(each, Name)]
        linear = [
            (symbol, polynomial.coefficients(symbol))
            for symbol in by_name(polynomial.symbols)
            if polynomial.is_linear_in(symbol)
        ]
        if linear:
            symbol, (constant, slope) = min(
                linear, key=lambda e: (e[0] in kept, e[0] not in named, e[1][1].size)
            )
            step = {symbol: -constant / slope}
            solved = {name: value.subs(step) for name, value in self.solved.items()} | step
            return Locus((*self.equations, equation), solved, tuple(each.subs(step) for each in self.rest))
        return Locus((*self.equations, equation), self.solved, (*self.rest, polynomial))

    def annuls(self, difference: Expr, alive: Sequence[Expr]) -> bool:
        if holds_somewhere(difference, self.solved, tries=5, alive=alive):
            return True
        if not self.rest:
            return False
        value, *others = (each.subs(self.solved) for each in (difference, *alive))

        def is_multiple(of: Expr) -> bool:
            return any(each.symbols and (of / each).denominator == of.denominator for each in self.rest)

        return is_multiple(value) and not any(map(is_multiple, others))


class LocusSearch:
    """A substitution has to be one that the author could have made, or almost any slip would be excused.

    What is on both `sides` of the step was not replaced by a number, so no equation may make it one. Nor may
    equations from different statements tie those symbols to each other.
    """

    def __init__(self, meanings: Meanings, statements: Sequence[Statement], sides: Equation) -> None:
        self._meanings, self._statements, self._sides = meanings, statements, sides

    @cached_property
    def _shared(self) -> list[Expr]:
        """These are the values of the names on both sides."""
        names = [Name(each) for each in names_in(self._sides[0]) if each in names_in(self._sides[1])]
        values = (self._meanings.value(each).expr for each in names if not self._meanings.grid(each))
        return [each for each in values if each.symbols]

    @cached_property
    def _alive(self) -> list[Expr]:
        """An equation that makes both sides zero explains nothing."""
        values = [self._meanings.value(each).expr for each in self._sides]
        return [*self._shared, *values[:1]] if all(values) else []

    @cached_property
    def _kept(self) -> frozenset[Symbol]:
        left, right = (self._meanings.value(each).expr.symbols for each in self._sides)
        return left & right | {symbol for each in self._shared if each.size == 1 for symbol in each.symbols}

    def explaining(
        self, differences: Sequence[Expr], sizes: range, breadth: int = max(_BREADTH)
    ) -> Locus | None:
        """Find where one of the differences vanishes, by as few statements as will do."""
        for size in sizes:
            for difference in differences[: 2 if size > 1 else None]:
                count = min(breadth, _BREADTH[size - 1])
                moves = list(self._moves(difference, count, singly=size < 3, special=size == 1))
                for index in range(len(moves)):
                    search = partial(self._deeper, Locus(), difference, moves[index:], size, size > 1)
                    if found := Attempt(_WORK * size).run(search):
                        return self._pruned(found, difference)
        return None

    def nearby(self, difference: Expr, count: int) -> Iterator[tuple[Locus, bool]]:
        """Yield the loci of the latest statements that set a name in it, and whether each is near."""
        for statement, group in self._moves(difference, count, singly=False, special=False):
            setting = [each for each in group if _named(each[0]) in difference.symbols]
            locus = Attempt(_WORK).run(partial(self._moved, Locus(), statement, setting))
            if locus and not locus.rest and not statement.customary:
                yield locus, statement.near

    def _moves(self, difference: Expr, count: int, singly: bool, special: bool) -> Iterator[Move]:
        """Yield the equations of the first statements that bear on the difference, each alone and together.

        A far statement that gives a name a number is about a `special` case.
        """
        seen: set[frozenset[Expr]] = set()
        for statement in self._statements:
            equations = statement.equations
            if statement.far:
                equations = tuple(each for each in equations if self._is_apt(each, difference, special))
            if not statement.near:
                equations = tuple(each for each in equations if not self._is_unused_value(each))
            whole = [each for equation in equations for each in _differences(self._meanings, equation)]
            whole = [each for each in whole if _bears(each, difference, whole)]
            before = len(seen)
            for group in (*([each] for each in whole[:12] if singly), whole):
                if group and (key := frozenset(value for _, value in group)) not in seen:
                    seen.add(key)
                    yield statement, group
            if (count := count - (len(seen) > before)) <= 0:
                return

    def _is_unused_value(self, equation: Equation) -> bool:
        """Tell whether it gives a number to an abbreviation that the step does not have."""
        name, value = equation
        is_value = isinstance(name, Name) and self._meanings.is_defined(name.name) and not names_in(value)
        return is_value and name not in walk(self._sides[0])

    def _is_apt(self, equation: Equation, difference: Expr, special: bool) -> bool:
        """Tell whether a far equation is in the step's own symbols, but for two."""
        left, right = map(names_in, equation)
        if sum(1 for _ in walk(*equation)) > _LARGEST:
            return False
        if not special and isinstance(equation[0], Name) and not right:
            return False
        foreign = {each for each in (*left, *right) if Symbol(each) not in difference.symbols}
        return sum(not self._meanings.is_defined(each) for each in foreign) <= 2 - 2 * special

    def _deeper(
        self, locus: Locus, difference: Expr, moves: Sequence[Move], size: int, mixed: bool
    ) -> Locus | None:
        """Seek a locus that annuls the difference, by the first move and then `size` - 1 of the others."""
        statement, group = moves[0]
        if size == 1 and len(group) == 1 and not _may_divide(group[0][1], locus, difference):
            return None
        try:
            if (narrower := self._moved(locus, statement, group, mixed)) is None:
                return None
            if size == 1:
                alive = () if statement.supposed else self._alive
                return narrower if narrower.annuls(difference, alive) else None
            rest = difference.subs(narrower.solved)
        except (ZeroDivisionError, OutOfReach):
            return None
        later = (
            self._deeper(narrower, rest, moves[index:], size - 1, mixed) for index in range(1, len(moves))
        )
        return next(filter(None, later), None)

    def _moved(self, locus: Locus, statement: Statement, group: Group, mixed: bool = False) -> Locus | None:
        narrower = locus
        for equation, difference in group:
            try:
                # A factor that is one symbol gives a branch, such as x = 0, that is rarely the one meant.
                factors = [
                    each for each in difference.subs(narrower.solved).norm().factors[1] if each.symbols
                ]
                told_apart = not statement.supposed and self._are_told_apart(equation)
                if not factors or _named(equation) in narrower.solved or told_apart:
                    continue
                polynomial = max(factors, key=lambda each: each.size)
                if mixed and polynomial.symbols <= self._kept and (statement.far or self._ties(narrower)):
                    continue
                candidate = narrower.narrowed(equation, polynomial, self._kept)
                if statement.supposed or not self._collapses(candidate):
                    narrower = candidate
            except (ZeroDivisionError, OutOfReach):
                continue
        return None if narrower is locus else narrower

    def _are_told_apart(self, equation: Equation) -> bool:
        """Tell whether it equates two names that both stand on the right, as x and x^* do in x - x^*."""
        return all(isinstance(each, Name) and each.name in names_in(self._sides[1]) for each in equation)

    def _ties(self, locus: Locus) -> bool:
        return bool(locus.rest) or not self._kept.isdisjoint(locus.solved)

    def _collapses(self, locus: Locus) -> bool:
        values = (*self._shared, *(each.expr for each in self._kept & locus.solved.keys()))
        return any(not each.subs(locus.solved).symbols for each in values)

    def _pruned(self, locus: Locus, difference: Expr) -> Locus:
        """Drop the equations that are not needed."""
        for spare in dict.fromkeys(locus.equations) if len(set(locus.equations)) > 1 else ():
            needed = (each for each in dict.fromkeys(locus.equations) if each != spare)
            others = [each for equation in needed for each in _differences(self._meanings, equation)]
            locus = self._deeper(Locus(), difference, [(Statement((), near=True), others)], 1, False) or locus
        return locus


def _may_divide(equation: Expr, locus: Locus, difference: Expr) -> bool:
    """A polynomial divides only what has all its symbols."""
    factors = (each.symbols for each in equation.numerator.factors[1] if each.symbols)
    return bool(locus.rest) or any(each - locus.solved.keys() <= difference.symbols for each in factors)


def _named(equation: Equation) -> Symbol | None:
    return Symbol(equation[0].name) if isinstance(equation[0], Name) else None


def _bears(one: tuple[Equation, Expr], difference: Expr, group: Group) -> bool:
    """An equation that only names something, which nothing else has, cannot help."""
    equation, value = one
    if (named := _named(equation)) in value.symbols:
        return named in difference.symbols or sum(named in each.symbols for _, each in group) > 1
    return not value.symbols.isdisjoint(difference.symbols)


def _differences(meanings: Meanings, equation: Equation) -> Group:
    """Return left less right. For a point, each difference comes with its own coordinate's equation."""
    left, right = equation
    if isinstance(left, Point) and isinstance(right, Point):
        pairs = zip(left.coordinates, right.coordinates, strict=False)
        return [each for pair in pairs for each in _differences(meanings, pair)]
    if isinstance(right, Point) and not isinstance(left, Point):
        entries = (
            Call("entry", (left, number(row), number(1))) for row in range(1, len(right.coordinates) + 1)
        )
        return _differences(meanings, (right, Point(tuple(entries))))
    try:
        first, second = meanings.spread([left]), meanings.spread([right])
        pairs_of_values = zip(first, second * len(first) if len(second) == 1 else second, strict=False)
        differences = (one.expr - other.expr for one, other in pairs_of_values)
        return [(equation, each) for each in differences if each.symbols and each.size <= _LARGEST]
    except (OutOfReach, ZeroDivisionError):
        return []
