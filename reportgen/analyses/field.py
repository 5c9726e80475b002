"""A system of the model file as exact algebra."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count

from reportgen.algebra.brackets import BracketingScope, opened
from reportgen.algebra.evaluate import CONSTANTS, Value
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import (
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    Formula,
    all_of,
    has_sign,
    interior,
    substituted,
)
from reportgen.algebra.irrational import Radical, is_power
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.region import Region
from reportgen.algebra.solve import Search, solve
from reportgen.model.language.syntax import Node
from reportgen.model.model import System

Point = tuple[Expr, ...]


def names_of(system: System) -> dict[str, Value | Node]:
    return {name: Value(CONSTANTS[name]) for name in system.constants} | dict(system.definitions)


@dataclass(frozen=True, eq=False)
class VectorField:
    """x' = rhs(x), which is `defined` where the equations as written are.

    `ranges` confines each symbol, `domain` is the set of admissible parameter values, and `walls` are
    the closed ends of the states' ranges, each with the side (1 or -1) on which the range lies.
    """

    states: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]
    rhs: tuple[Expr, ...]
    defined: Formula
    ranges: Mapping[Symbol, Formula]
    domain: Region
    walls: tuple[tuple[Symbol, Expr, int], ...]
    names: frozenset[str]

    @staticmethod
    def of(system: System) -> VectorField:
        scope = BracketingScope(names_of(system))
        values = [scope.value(each) for each in system.equations.values()]
        ranges, walls = {}, []
        for name, interval in system.ranges.items():
            symbol, parts = Symbol(name), []
            ends = (interval.low, interval.low_closed, 1), (interval.high, interval.high_closed, -1)
            for end, closed, side in ends:
                if end is not None:
                    bound = scope.value(end)
                    inside = has_sign((symbol.expr - bound.expr) * side, NON_NEGATIVE if closed else POSITIVE)
                    parts += [bound.defined, inside]
                    walls += [(symbol, bound.expr, side)] if closed and name in system.equations else []
            ranges[symbol] = all_of(parts)
        parameters = tuple(map(Symbol, system.parameters))
        admissible = [*(ranges[each] for each in parameters), *map(scope.condition, system.assumptions)]
        return VectorField(
            tuple(map(Symbol, system.states)),
            parameters,
            tuple(each.expr for each in values),
            all_of(each.defined for each in values),
            ranges,
            Region().where(all_of(admissible)),
            tuple(walls),
            frozenset(
                {
                    *system.ranges,
                    *system.definitions,
                    *system.points,
                    *system.points_at_infinity,
                    *system.constants,
                    *system.reserved,
                }
            ),
        )

    def at(self, values: Mapping[Symbol, Expr]) -> VectorField:
        """The field with some or all of its parameters fixed."""
        pinned = [Value(each, self.defined).subs(values) for each in self.rhs]
        left = tuple(each for each in self.parameters if each not in values)
        return replace(
            self,
            parameters=left,
            rhs=tuple(opened(each.expr) for each in pinned),
            defined=all_of(each.defined for each in pinned),
            ranges={each: substituted(self.ranges[each], values) for each in (*self.states, *left)},
            domain=Region().where(substituted(self.domain.formula, values)) if left else Region(),
            walls=tuple((state, Value(bound).subs(values).expr, side) for state, bound, side in self.walls),
        )

    @property
    def planar(self) -> bool:
        return len(self.states) == 2

    @cached_property
    def within_ranges(self) -> Formula:
        return all_of(self.ranges[state] for state in self.states)

    @cached_property
    def analytic(self) -> Formula:
        """Where the field is defined on a whole neighbourhood, and no root or power has a kink."""
        return self.analytic_in()

    def analytic_in(self, *parameters: Symbol) -> Formula:
        """The same for a neighbourhood in these parameters too."""
        moving = (*self.states, *parameters)
        inner = (g for each in self.rhs for g in each.nested() if not g.symbols.isdisjoint(moving))
        kinks = (g.arguments[0] for g in inner if isinstance(g, Radical) or is_power(g))
        smooth = (has_sign(each, NON_ZERO) for each in kinks)
        return interior(self.defined, moving) & all_of(smooth)

    @cached_property
    def jacobian(self) -> Matrix:
        return [[each.diff(state) for state in self.states] for each in self.rhs]

    @cached_property
    def search(self) -> Search:
        """The search for the equilibria."""
        region = self.domain.where(self.within_ranges & self.defined)
        return solve(self.rhs, self.states, self.parameters, region)

    @cached_property
    def local_names(self) -> tuple[Symbol, ...]:
        """Two pairs of unused names, for coordinates near a point in the plane."""

        def pair(*choices: str) -> Iterator[Symbol]:
            numbered = (f"{choices[0][0]}_{n} {choices[0][2]}_{n}" for n in count(1))
            free = next(c for c in chain(choices, numbered) if self.names.isdisjoint(c.split()))
            return map(Symbol, free.split())

        return (*pair("X Y", "U V"), *pair("u v", "p q", "xi zeta", "w z"))

    def place(self, point: Sequence[Expr]) -> dict[Symbol, Expr]:
        return dict(zip(self.states, point, strict=True))

    def jacobian_at(self, point: Point) -> Matrix:
        return [[entry.subs(self.place(point)) for entry in row] for row in self.jacobian]

    def equilibrium(self, point: Point) -> Formula:
        """The point is within the ranges, and the field is defined and zero there."""
        values = [Value(each, self.defined & self.within_ranges).subs(self.place(point)) for each in self.rhs]
        return all_of(each.defined & has_sign(each.expr, NULL) for each in values)
