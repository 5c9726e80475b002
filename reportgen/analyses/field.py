"""A system of the model file as exact algebra."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from functools import cached_property
from itertools import chain, count

from reportgen.algebra.brackets import BracketingScope, opened
from reportgen.algebra.careful import CarefulScope
from reportgen.algebra.derivatives import UNKNOWN_SLOPE
from reportgen.algebra.evaluate import CONSTANTS, Scope, Value
from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, has_sign, interior, substituted
from reportgen.algebra.indicators import replaced, resolved
from reportgen.algebra.irrational import Radical, is_power, symbolic_powers
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.powers import as_power
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.solve import Branch, Search, isolated, solve
from reportgen.algebra.three_valued import possibly, surely
from reportgen.model.language.names import unused_names
from reportgen.model.language.syntax import Node, calls_in
from reportgen.model.model import System

Point = tuple[Expr, ...]
#: A state, an end of its range, and the side of that end (1 above, -1 below) on which the range lies.
RangeEnd = tuple[Symbol, Expr, int]


def names_of(system: System) -> dict[str, Value | Node]:
    return {name: Value(CONSTANTS[name]) for name in system.constants} | dict(system.definitions)


def system_scope(system: System) -> Scope:
    """Return a scope in which the system's constants and abbreviations have their meanings."""
    return Scope(names_of(system))


class _CarefulReader(CarefulScope, BracketingScope):
    """This scope finds exactly where equations of any size are defined."""


def _exact_domain(system: System, values: Sequence[Value]) -> dict[Formula, Formula]:
    """Return the entry for `VectorField.refinements`, if there is a symbolic exponent or a `diff`."""
    trees = [*system.equations.values(), *system.definitions.values()]
    if not symbolic_powers(each.expr for each in values) and not any(calls_in(trees, "diff")):
        return {}
    careful = list(map(_CarefulReader(names_of(system)).value, system.equations.values()))
    plain, exact = (all_of(each.defined for each in group) for group in (values, careful))
    if any(a.expr != b.expr for a, b in zip(values, careful, strict=True)):
        exact &= plain | UNKNOWN_SLOPE  # The formulas hold only away from the kinks.
    return {plain: exact}


@dataclass(frozen=True, eq=False)
class VectorField:
    """A vector field is x' = rhs(x), and is `defined` where the equations as written are.

    `ranges` confines each symbol, `domain` is the set of admissible parameter values, and `walls` are
    the closed ends of the states' ranges. Here is logistic growth, whose parameters are positive:

    >>> from reportgen.algebra.expression import constant
    >>> from reportgen.model.load import loads
    >>> logistic = VectorField.of(loads('[equations]\\nx = "r*x*(1 - x/K)"').system)
    >>> r, k = Symbol("r").expr, Symbol("K").expr
    >>> logistic.jacobian_at((k,)) == [[-r]], logistic.domain.evident(r) == POSITIVE
    (True, True)

    `defined` takes x^n to need x >= 0, though an integer n admits any x. `refinements` maps it to the
    `exact_domain`, and so has no bearing on a copy of the field that is given another domain.

    >>> field = VectorField.of(loads('[equations]\\nx = "1 - x^n"\\n[ranges]\\nx = "real"').system)
    >>> square = field.at({Symbol("n"): constant(2)})
    >>> [int(each.point[0].rational) for each in square.search.branches()], square.unread == FALSE
    ([-1, 1], True)
    """

    states: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]
    rhs: tuple[Expr, ...]
    defined: Formula
    ranges: Mapping[Symbol, Formula]
    domain: Region
    walls: tuple[RangeEnd, ...]
    names: frozenset[str]
    refinements: Mapping[Formula, Formula] = default(default_factory=dict)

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
            frozenset({*system.names, *system.reserved}),
            _exact_domain(system, values),
        )

    def at(self, values: Mapping[Symbol, Expr]) -> VectorField:
        """Return the field with some or all of its parameters fixed."""
        pinned = [Value(each, self.exact_domain).subs(values) for each in self.rhs]
        exact = all_of(each.defined for each in pinned)
        defined = surely(resolved(exact)) if self.refinements else exact
        left = tuple(each for each in self.parameters if each not in values)
        return replace(
            self,
            parameters=left,
            rhs=tuple(opened(each.expr) for each in pinned),
            defined=defined,
            refinements={} if defined == exact else {defined: exact},
            ranges={each: substituted(self.ranges[each], values) for each in (*self.states, *left)},
            domain=Region().where(substituted(self.domain.formula, values)) if left else Region(),
            walls=tuple((state, Value(bound).subs(values).expr, side) for state, bound, side in self.walls),
        )

    @property
    def planar(self) -> bool:
        return len(self.states) == 2

    @property
    def rates(self) -> dict[Symbol, Expr]:
        return self.place(self.rhs)

    @cached_property
    def within_ranges(self) -> Formula:
        return all_of(self.ranges[state] for state in self.states)

    @property
    def exact_domain(self) -> Formula:
        """The equations as written are defined here. It may have undecided parts and indicators."""
        return self.refinements.get(self.defined, self.defined)

    @cached_property
    def unread(self) -> Formula:
        """At these states the equations may have a value that `rhs` does not give."""
        if not self.refinements:
            return FALSE
        beyond = self.within_ranges & possibly(resolved(self.exact_domain)) & ~self.defined
        return FALSE if is_empty(self.domain.where(beyond)) else beyond

    @cached_property
    def analytic(self) -> Formula:
        """Here the field is defined on a whole neighbourhood, and no root or power has a kink."""
        return self.analytic_in()

    def analytic_in(self, *parameters: Symbol) -> Formula:
        """Say where the field is `analytic` in the states and these parameters together."""
        moving = (*self.states, *parameters)
        inner = (g for each in self.rhs for g in each.nested() if not g.symbols.isdisjoint(moving))
        kinks = (g.arguments[0] for g in inner if isinstance(g, Radical) or is_power(g))
        smooth = (has_sign(each, NON_ZERO) for each in kinks)
        return interior(self.defined, moving) & all_of(smooth)

    @cached_property
    def edge_powers(self) -> dict[Generator, tuple[Symbol, Expr]]:
        """These are the powers of a positive multiple of a state that is never negative, as in (x/K)^n.

        Each comes with that state and its exponent.
        """
        space, found = self.domain.where(self.within_ranges), {}
        for each in (g for rate in self.rhs for g in rate.nested()):
            base, exponent = as_power(each) or (ONE, ONE)
            for state in base.symbols.intersection(self.states):
                scale = base / state.expr
                if (scale.symbols | exponent.symbols).isdisjoint(self.states):
                    if space.evident(scale) == POSITIVE and space.evident(state.expr) <= NON_NEGATIVE:
                        found[each] = state, exponent
        return found

    @cached_property
    def in_powers(self) -> tuple[tuple[Expr, ...], dict[Generator, Symbol]]:
        """These are the right-hand sides with a symbol for each of the `edge_powers`, and those symbols."""
        names = unused_names(self.names, *["P"] * (len(self.edge_powers) == 1), stem="P")
        symbols, rhs = {each: Symbol(next(names)) for each in self.edge_powers}, self.rhs
        for each, symbol in symbols.items():
            rhs = tuple(replaced(rate, each, symbol.expr) for rate in rhs)
        return rhs, symbols

    @cached_property
    def analytic_in_powers(self) -> Formula:
        """Where this holds and the field is defined, it is analytic in the states and the `edge_powers`."""
        inside = all_of(has_sign(state.expr, POSITIVE) for state, _ in self.edge_powers.values())
        kinks = (g for each in self.rhs for g in each.nested() if g not in self.edge_powers and as_power(g))
        bases = (g.arguments[0] for g in kinks if not g.symbols.isdisjoint(self.states))
        defined = self.domain.where(inside).simplified(self.defined)
        return interior(defined, self.states) & all_of(has_sign(each, NON_ZERO) for each in bases)

    @cached_property
    def lipschitz(self) -> Formula:
        """Where this holds and the field is defined, it is Lipschitz on the nearby states within the ranges.

        A power of x does no harm at x = 0 if its exponent is at least 1, or if it comes with the factor x.
        """
        if not self.edge_powers or self.unread != FALSE:
            return self.analytic
        (rhs, symbols), parts = self.in_powers, [self.analytic_in_powers]
        for each, (state, exponent) in self.edge_powers.items():
            slopes = filter(None, (rate.diff(symbols[each]) for rate in rhs))
            damped = all(slope.factors[1].get(state.expr, 0) > 0 for slope in slopes)
            tame = has_sign(exponent, POSITIVE) if damped else has_sign(exponent - 1, NON_NEGATIVE)
            parts.append(has_sign(state.expr, NON_ZERO) | tame)
        return all_of(parts)

    @cached_property
    def jacobian(self) -> Matrix:
        return [[each.diff(state) for state in self.states] for each in self.rhs]

    @cached_property
    def search(self) -> Search:
        """This is the tree of cases in which the equations for the equilibria are solved."""
        region = self.domain.where(self.within_ranges & self.defined)
        search = solve(self.rhs, self.states, self.parameters, region)
        if self.unread == FALSE:
            return search
        anywhere = tuple(each.expr for each in self.states)
        unread = Branch(anywhere, self.unread, free=self.states, unsolved=self.rhs)
        bases = tuple((base, NON_NEGATIVE) for base, _ in symbolic_powers(self.rhs))
        return Search(next=(replace(search, assumed=bases), Search(branch=unread)))

    def branches(self) -> list[Branch]:
        """List the branches of equilibria. Without parameters, each isolated point is a branch of its own."""
        found = list(self.search.branches())
        return found if self.parameters else [each for branch in found for each in isolated(branch)]

    @cached_property
    def local_names(self) -> tuple[Symbol, ...]:
        """These are two pairs of unused names, for coordinates near a point in the plane."""

        def pair(*choices: str) -> Iterator[Symbol]:
            numbered = (f"{choices[0][0]}_{n} {choices[0][2]}_{n}" for n in count(1))
            free = next(c for c in chain(choices, numbered) if self.names.isdisjoint(c.split()))
            return map(Symbol, free.split())

        return (*pair("X Y", "U V"), *pair("u v", "p q", "xi zeta", "w z"))

    def place(self, point: Sequence[Expr]) -> dict[Symbol, Expr]:
        return dict(zip(self.states, point, strict=True))

    def gaps_to_walls(self, point: Point) -> list[Expr]:
        """Return how far the point is from each wall, counted as positive on the side of the state space."""
        place = self.place(point)
        return [(place[state] - end) * side for state, end, side in self.walls]

    def jacobian_at(self, point: Point) -> Matrix:
        return [[entry.subs(self.place(point)) for entry in row] for row in self.jacobian]

    def equilibrium(self, point: Point) -> Formula:
        """Say where the point is within the ranges, and the field is defined and zero at it."""
        values = [Value(each, self.defined & self.within_ranges).subs(self.place(point)) for each in self.rhs]
        return all_of(each.equals(ZERO) for each in values)
