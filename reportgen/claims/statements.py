"""The claim language's functions of the model: rhs, J, det, count, the types and so on."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Self

from reportgen.algebra.decide import is_empty
from reportgen.algebra.evaluate import Scope, Value, integer, name_of
from reportgen.algebra.expression import ZERO, Expr, OutOfReach, Symbol
from reportgen.algebra.formula import (
    ANY_SIGN,
    FALSE,
    NON_NEGATIVE,
    NON_ZERO,
    RELATIONS,
    TRUE,
    Formula,
    Undecided,
    all_of,
    any_of,
    conjuncts,
    has_sign,
    interior,
    substituted,
    symbols_of,
)
from reportgen.algebra.limits import remembered
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.region import Region
from reportgen.algebra.series import from_terms, taylor_coefficients
from reportgen.algebra.solve import Branch
from reportgen.analyses.boundedness.flow import Flow
from reportgen.analyses.boundedness.smallness import just_above_zero
from reportgen.analyses.boundedness.survey import Survey
from reportgen.analyses.equilibria.instance import branches_at
from reportgen.analyses.field import Point, VectorField
from reportgen.claims.counting import Tally, compared, tally, with_roots_counted
from reportgen.claims.frame import Frame
from reportgen.claims.natures import Located
from reportgen.claims.sphere import equator_tally, on_equator, spheres
from reportgen.model.language import syntax
from reportgen.model.language.syntax import Call, Node


class ClaimScope(Scope):
    """Turns statements into formulas that are right within `region`, with `fixed` values put in."""

    _home: ClaimScope

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.names)
        self.frame = frame
        self.field = frame.field
        self.region = frame.field.domain
        self.fixed: Mapping[Symbol, Expr] = {}
        self._counts: dict[Symbol, tuple[ClaimScope, Node | None]] = {}  # None selects those at infinity

    def within(self, region: Region, fixed: Mapping[Symbol, Expr] | None = None) -> Self:
        inner = copy(self)
        inner.region, inner.fixed = region, {**self.fixed, **(fixed or {})}
        return inner

    def values_met(self) -> list[Expr]:
        return [each.expr for each in (*self._values.values(), *self._home._values.values())]

    def symbols_met(self) -> set[Symbol]:
        """The free symbols of everything evaluated so far, also those that have cancelled."""
        return {each for value in self.values_met() for each in value.symbols if each in self.frame.limits}

    def point(self, node: Node) -> tuple[Point, Formula]:
        """The coordinates, and where they are defined."""
        if isinstance(node, syntax.Point):
            values = [self.value(each) for each in node.coordinates]
        else:
            values = [self._home.value(each) for each in self.frame.system.points[name_of(node)]]
        return tuple(each.expr for each in values), all_of(each.defined for each in values)

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        if function == "rhs":
            return self.frame.velocities[name_of(arguments[0])]
        if function in ("J", "det", "tr", "disc"):
            point, defined = self.point(arguments[0])
            defined &= substituted(self.field.analytic, self.field.place(point))
            if function == "J":
                row, column = (integer(each) - 1 for each in arguments[1:])
                return Value(self.field.jacobian[row][column].subs(self.field.place(point)), defined)
            return Value(_invariant(self.field, point, function), defined)
        if function in ("coeff", "taylor"):
            return self._taylor(self.value(arguments[0]), [integer(each) for each in arguments[1:]], function)
        if function == "count":
            symbol = self.fresh("count")
            selection = arguments[0] if arguments else syntax.Truth(True)
            self._counts[symbol] = self, selection
            # The states in the selection are bound, so only its other symbols count as met.
            inner = self._unfixed().binding({})
            guards = conjuncts(inner.defined(selection))
            for each in inner.symbols_met() - {*self.field.states}:
                self.value(syntax.Name(each.text))
            return Value(
                symbol.expr, all_of(g for g in guards if symbols_of(g).isdisjoint(self.field.states))
            )
        if function == "count_at_infinity":
            symbol = self.fresh("count")
            self._counts[symbol] = self, None
            return Value(symbol.expr, any_of(each.when for each in spheres(self.field)))
        return super().call(function, arguments)

    def _unfixed(self) -> Self:
        inner = copy(self)
        inner.fixed = {}
        return inner

    def _taylor(self, value: Value, orders: list[int], function: str) -> Value:
        origin = dict.fromkeys(self.frame.variables, ZERO)
        terms = taylor_coefficients(value.expr, origin, sum(orders))
        result = terms[tuple(orders)] if function == "coeff" else from_terms(terms, self.frame.variables)
        smooth = substituted(interior(value.defined, origin), origin)
        return Value(result, smooth & all_of(has_sign(each.denominator, NON_ZERO) for each in terms.values()))

    def statement(self, node: Node, holds: bool = True) -> Formula:
        match node:
            case Call("for_small", (parameter, body)):
                return self._for_small(Symbol(name_of(parameter)), body, holds)
            case Call("exists", _):
                some = with_roots_counted(super().statement(node), self.region, self.fresh)
                return some if holds else ~some
            case Call("invariant" | "bounded" as name, ()):
                return self._global(name, holds)
        return super().statement(node, holds)

    def survey(self) -> Survey:
        """It is about all solutions, so what the region says of the states has no bearing on it."""
        field = self._fixed_field()
        known = all_of(p for p in conjuncts(self.region.formula) if symbols_of(p) <= {*field.parameters})
        values = tuple((each, self.fixed[each]) for each in self.field.parameters if each in self.fixed)
        if (values, known) not in self.frame.surveys:
            flow = Flow(self.frame.system, field, field.domain, dict(values))
            self.frame.surveys[values, known] = Survey(flow.where(known))
        return self.frame.surveys[values, known]

    def _global(self, name: str, holds: bool) -> Formula:
        survey = self.survey()
        extent = survey.invariant if name == "invariant" else survey.bounded
        wanted, other = (extent.holds, extent.fails) if holds else (extent.fails, extent.holds)
        return wanted | ~other & Undecided(extent.doubt) if extent.doubt else wanted

    def _for_small(self, parameter: Symbol, body: Node, holds: bool) -> Formula:
        """Some value in each [0, eps) counts, and for some eps the body holds at all that do.

        A value counts if it is admissible and the body is defined there.
        """
        # A value that mentions the parameter means the one outside, so it goes in after the elimination.
        outer = {s: value for s, value in self.fixed.items() if parameter in value.symbols}
        held = {s: value for s, value in self.fixed.items() if s != parameter and s not in outer}
        inner = self._unfixed().within(Region(), held)
        counts = substituted(self.field.domain.formula, held) & inner.defined(body)
        known = all_of(part for part in conjuncts(self.region.formula) if parameter not in symbols_of(part))
        region = Region().where(known & counts & has_sign(parameter.expr, NON_NEGATIVE))
        outcome = inner.within(region).statement(body, holds)
        at_zero, above = (
            [substituted(each, {parameter: ZERO}) for each in (counts, outcome)],
            [just_above_zero(each, parameter, self.fresh) for each in (counts, outcome)],
        )
        some = at_zero[0] | above[0]
        if holds:
            return substituted(some & all_of(~where | what for where, what in (at_zero, above)), outer)
        return substituted(~some | any_of(where & what for where, what in (at_zero, above)), outer)

    def defined(self, node: Node) -> Formula:
        match node:
            case Call("for_small", (parameter, body)):
                varied = Symbol(name_of(parameter))
                guards = conjuncts(self._unfixed().defined(body))
                return substituted(all_of(g for g in guards if varied not in symbols_of(g)), self.fixed)
        formula = super().defined(node)
        if not symbols_of(formula).isdisjoint(self._counts):
            raise OutOfReach("a count may be added and multiplied, but not divided by or put in a function")
        return substituted(formula, self.fixed) if isinstance(node, syntax.Comparison) else formula

    def comparison(self, left: Node, relation: str, right: Node, holds: bool) -> Formula:
        if (links := self._without_extremum(left, relation, right)) is not None:
            return self.statement(links, holds)
        first, second = (self.value(side).subs(self.fixed).expr for side in (left, right))
        signs = RELATIONS[relation] if holds else ANY_SIGN - RELATIONS[relation]
        difference = first - second
        tallies = {symbol: self.tally(symbol) for symbol in self._counts if symbol in difference.symbols}
        return compared(difference, signs, tallies)

    def _without_extremum(self, left: Node, relation: str, right: Node) -> Node | None:
        """max(a, b) < c as a < c and b < c, and the like: as a value, a maximum hides a square root."""
        if relation in ("==", "!="):
            return None
        for side, written in enumerate((left, right)):
            node: Value | Node | None = written
            while isinstance(node, syntax.Name):
                node = self.frame.names.get(node.name)
            if isinstance(node, Call) and node.function in ("min", "max"):
                pairs = ((left, each) if side else (each, right) for each in node.arguments)
                links = tuple(syntax.Comparison(pair, (relation,)) for pair in pairs)
                is_smaller_side = relation.startswith(">" if side else "<")
                return syntax.And(links) if is_smaller_side == (node.function == "max") else syntax.Or(links)
        return None

    def tally(self, count: Symbol) -> Tally:
        owner, selection = self._counts[count]
        field = self._fixed_field()
        if selection is None:
            return equator_tally(field, self.region, self.fresh)
        scope = owner._unfixed().binding({}).within(self.region, self.fixed)
        branches = list(field.search.branches()) if field.parameters else branches_at(field)

        def selected(branch: Branch, renaming: Mapping[Symbol, Expr]) -> tuple[Formula, Formula]:
            """Where the branch's point is counted, and where it is not."""
            present = substituted(branch.condition, renaming)
            if is_empty(region := self.region.where(present)):
                return FALSE, TRUE
            point = self.field.place([coordinate.subs(renaming) for coordinate in branch.point])
            inner = scope.within(region, point)
            counted = present & inner.defined(selection)
            return counted & inner.statement(selection), ~counted | inner.statement(selection, holds=False)

        return tally(branches, selected, self.region, self.fresh)

    def _located(self, node: Node) -> list[Located]:
        """The point with the fixed values put in. One at infinity has a form for each degree and chart."""
        direction = self._direction(node)
        general, defined = direction or self.point(node)
        values = [Value(each, defined).subs(self.fixed) for each in general]
        point, defined = tuple(each.expr for each in values), all_of(each.defined for each in values)
        field = self._fixed_field()
        if direction:
            return list(on_equator(field, point, defined))
        return [Located(field, point, defined & field.equilibrium(point))]

    def _direction(self, node: Node) -> tuple[Point, Formula] | None:
        """That of a point at infinity, and where it is defined."""
        match node:
            case Call("at_infinity", coordinates):
                return self.point(syntax.Point(coordinates))
            case Call("antipode", (opposite,)) if found := self._direction(opposite):
                return tuple(-each for each in found[0]), found[1]
            case syntax.Name(name) if name in self.frame.system.points_at_infinity:
                return self._home._direction(self.frame.system.points_at_infinity[name])
        return None

    def _fixed_field(self) -> VectorField:
        values = tuple((each, self.fixed[each]) for each in self.field.parameters if each in self.fixed)
        return _field_at(self.field, values) if values else self.field

    def predicate(self, name: str, point: Node, holds: bool) -> Formula:
        places = self._located(point)
        return (any_of if holds else all_of)(each.nature(name, holds, self.region) for each in places)


@remembered(256)
def _invariant(field: VectorField, point: Point, name: str) -> Expr:
    """The Jacobian's det, tr or disc."""
    if name == "disc":
        return _invariant(field, point, "tr") ** 2 - 4 * _invariant(field, point, "det")
    return (determinant if name == "det" else trace)(field.jacobian_at(point))


@remembered(64)
def _field_at(field: VectorField, fixed: tuple[tuple[Symbol, Expr], ...]) -> VectorField:
    """The field at values of some or all of its parameters."""
    values = dict(fixed)
    free = tuple(each for each in field.parameters if each not in values)
    domain = Region().where(substituted(field.domain.formula, values)) if free else Region()
    return replace(field.at(values), parameters=free, domain=domain)
