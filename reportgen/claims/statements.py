"""What the claim language's functions of the model mean: `rhs`, `J`, `det`, `count`, the types and so on."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

from reportgen.algebra.careful import CarefulScope, differentiated, inheriting
from reportgen.algebra.evaluate import Value, integer, name_of
from reportgen.algebra.expression import ZERO, Expr, Symbol, by_name
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Undecided,
    all_of,
    any_of,
    conjuncts,
    has_sign,
    substituted,
    symbols_of,
)
from reportgen.algebra.indicators import replaced, resolved
from reportgen.algebra.limits import OutOfReach, remembered
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.region import Region
from reportgen.algebra.series import from_terms
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.signs.nearby import just_above_zero
from reportgen.algebra.signs.sets import ANY_SIGN, NON_NEGATIVE, RELATIONS
from reportgen.algebra.solve import Branch
from reportgen.algebra.three_valued import as_far_as_shown, doubt_in, possibly, surely
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.survey import Survey
from reportgen.analyses.field import Point, VectorField
from reportgen.claims.counting import Count, Event, Tally, compared, tally, with_roots_counted
from reportgen.claims.frame import Frame
from reportgen.claims.imaginary_pairs import PairAt
from reportgen.claims.natures import Located
from reportgen.claims.sphere import equator_tally, on_equator, spheres
from reportgen.model.dependence import names_reached
from reportgen.model.functions import GLOBAL, OF_A_PAIR
from reportgen.model.language import syntax
from reportgen.model.language.syntax import Call, Node, calls
from reportgen.model.statuses import Criticality

#: What is observed at a counterexample may use this predicate, which is no part of the claim language.
SIMPLE_PAIR = "simple_pair"


@dataclass(frozen=True)
class _Counted:
    """A count is of the equilibria that satisfy the `selection`, or without one of those at infinity.

    The selection is read in `scope`, and `symbols` are those on which the number depends.
    """

    scope: ClaimScope
    selection: Node | None
    symbols: tuple[Symbol, ...]


class ClaimScope(CarefulScope):
    """It turns statements about a model into formulas that are right within `region`, with `fixed` put in.

    >>> from reportgen.claims.frame import own_frame
    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.model.load import loads
    >>> system = loads('[equations]\\nx = "x*(a - x)"').system
    >>> scope = ClaimScope(own_frame(system, VectorField.of(system)))
    >>> is_empty(scope.region.where(scope.statement(parse("stable((a,))"), holds=False)))
    True
    """

    _home: ClaimScope

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.names)
        self.frame = frame
        self.field = frame.field
        self.region = frame.field.domain
        self.fixed: Mapping[Symbol, Expr] = {}
        self._counts: dict[Expr, _Counted] = {}

    def within(self, region: Region, fixed: Mapping[Symbol, Expr] | None = None) -> Self:
        inner = copy(self)
        inner.region, inner.fixed = region, {**self.fixed, **(fixed or {})}
        return inner

    def symbols_met(self) -> set[Symbol]:
        """Return the free symbols of everything evaluated so far, also those that have cancelled."""
        values = (*self._values.values(), *self._home._values.values())
        return {each for value in values for each in value.expr.symbols if each in self.frame.limits}

    def point(self, node: Node) -> tuple[Point, Formula]:
        """Return the coordinates of a point, and where they are defined."""
        if isinstance(node, syntax.Point):
            values = [self.final(each) for each in node.coordinates]
        else:
            values = [self._home.final(each) for each in self.frame.system.points[name_of(node)]]
        return tuple(each.expr for each in values), all_of(each.defined for each in values)

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        if function == "rhs":
            return self.frame.velocities[name_of(arguments[0])]
        if function in ("J", "det", "tr", "disc"):
            point, defined = self.point(arguments[0])
            if function == "J":
                row, column = (integer(each) - 1 for each in arguments[1:])
                value = _jacobian(self.field)[row][column].subs(self.field.place(point))
            else:
                value = _invariant(self.field, point, function)
            return inheriting(value, defined)
        if function in ("coeff", "taylor"):
            return self._taylor(self.value(arguments[0]), [integer(each) for each in arguments[1:]], function)
        if function == "count":
            selection = arguments[0] if arguments else syntax.Truth(True)
            guards = conjuncts(self._unfixed().binding({}).defined(selection))
            stateless = (each for each in guards if symbols_of(each).isdisjoint(self.field.states))
            return Value(self._count(selection), all_of(stateless))
        if function == "count_at_infinity":
            return Value(self._count(None), any_of(each.when for each in spheres(self.field)))
        return super().call(function, arguments)

    def _count(self, selection: Node | None) -> Expr:
        """The states in the selection are bound, so the count depends only on its other symbols."""
        trees = self.frame.system.named_trees
        names = names_reached([selection] if selection else [], trees) - trees.keys()
        values = (
            self.value(syntax.Name(name)).expr for name in names if Symbol(name) not in self.field.states
        )
        used = {symbol for value in values for symbol in value.symbols} - {*self.field.states}
        label, symbols = self.fresh("count").expr, by_name(used.union(self.field.parameters))
        self._counts[label] = _Counted(self, selection, tuple(symbols))
        return Count((label, *(each.expr for each in symbols))).expr

    def _unfixed(self) -> Self:
        inner = copy(self)
        inner.fixed = {}
        return inner

    def _taylor(self, function: Value, orders: list[int], name: str) -> Value:
        """Compute the Taylor coefficient of these orders at the origin, or the polynomial of this degree."""
        variables, degree = self.frame.variables, sum(orders)
        terms: dict[tuple[int, ...], Value] = {(): function}
        for index, variable in enumerate(variables):
            lower, terms = terms, {}
            for powers, value in lower.items():
                for power in range(1 + (orders[index] if name == "coeff" else degree - sum(powers))):
                    if power:
                        value = differentiated(Value(value.expr / power, value.defined), variable)
                    if name == "taylor" or power == orders[index]:
                        terms[(*powers, power)] = value
        values = {powers: each.subs(dict.fromkeys(variables, ZERO)) for powers, each in terms.items()}
        if name == "coeff":
            return values[tuple(orders)]
        polynomial = from_terms({powers: each.expr for powers, each in values.items()}, variables)
        return Value(polynomial, all_of(each.defined for each in values.values()))

    def statement(self, node: Node, holds: bool = True) -> Formula:
        match node:
            case Call("for_small", (parameter, body)):
                return self._for_small(Symbol(name_of(parameter)), body, holds)
            case Call("exists", _):
                some = with_roots_counted(super().statement(node), self.region, self.fresh)
                return some if holds else ~some
            case Call("invariant" | "bounded" as name, ()):
                return self._global(name, holds)
            case Call(name, (point, *parameter)) if name in (*OF_A_PAIR, SIMPLE_PAIR):
                return self._pair(name, point, Symbol(name_of(*parameter)) if parameter else None, holds)
        return super().statement(node, holds)

    def survey(self) -> Survey:
        """Survey all solutions. What the region says of the states has no bearing on that."""
        field = self._fixed_field()
        known = all_of(p for p in conjuncts(self.region.formula) if symbols_of(p) <= {*field.parameters})
        values = self._fixed_parameters()
        if (values, known) not in self.frame.surveys:
            flow = RestrictedFlow(self.frame.system, field, field.domain, dict(values))
            self.frame.surveys[values, known] = Survey(flow.where(known))
        return self.frame.surveys[values, known]

    def _global(self, name: str, holds: bool) -> Formula:
        survey = self.survey()
        extent = survey.invariant if name == "invariant" else survey.bounded
        return as_far_as_shown(extent.holds, extent.fails, holds, extent.doubt)

    def _for_small(self, parameter: Symbol, body: Node, holds: bool) -> Formula:
        """Return where some value in each [0, eps) counts, and for some eps the body holds at all that do.

        A value of the parameter counts if it is admissible and the body is defined there.
        """
        # A value that mentions the parameter means the one outside, so it goes in after the elimination.
        outer = {s: value for s, value in self.fixed.items() if parameter in value.symbols}
        held = {s: value for s, value in self.fixed.items() if s != parameter and s not in outer}
        inner = self._unfixed().within(Region(), held)
        counts = substituted(self.field.domain.formula, held) & inner.defined(body)
        known = all_of(part for part in conjuncts(self.region.formula) if parameter not in symbols_of(part))
        region = Region().where(known & counts & has_sign(parameter.expr, NON_NEGATIVE))
        outcome = inner.within(region).statement(body, holds)
        at_zero = [substituted(each, {parameter: ZERO}) for each in (counts, outcome)]
        above = [just_above_zero(each, parameter, self.fresh) for each in (counts, outcome)]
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
        if any(each.expr in self._counts for each in symbols_of(formula)):
            raise OutOfReach("a count may be added and multiplied, but not divided by or put in a function")
        return resolved(substituted(formula, self.fixed)) if isinstance(node, syntax.Comparison) else formula

    def comparison(self, left: Node, relation: str, right: Node, holds: bool) -> Formula:
        if (links := self._without_extremum(left, relation, right)) is not None:
            return self.statement(links, holds)
        first, second = (self.value(side).subs(self.fixed) for side in (left, right))
        signs = RELATIONS[relation] if holds else ANY_SIGN - RELATIONS[relation]
        difference, tallies = first.expr - second.expr, {}
        for count in [each for each in dict.fromkeys(difference.nested()) if isinstance(each, Count)]:
            tallies[symbol := self.fresh("number")] = self.tally(count)
            difference = replaced(difference, count, symbol.expr)
        return _where_known(resolved(compared(difference, signs, tallies)), first.defined & second.defined)

    def _without_extremum(self, left: Node, relation: str, right: Node) -> Node | None:
        """Restate max(a, b) < c as a < c and b < c, and the like, since a maximum hides a square root."""
        if relation in ("==", "!="):
            return None
        for side, written in enumerate((left, right)):
            node: Value | Node | None = written
            while isinstance(node, syntax.Name):
                node = self.frame.names.get(node.name)
            if calls(node, "min", "max"):
                pairs = ((left, each) if side else (each, right) for each in node.arguments)
                links = tuple(syntax.Comparison(pair, (relation,)) for pair in pairs)
                is_smaller_side = relation.startswith(">" if side else "<")
                return syntax.And(links) if is_smaller_side == (node.function == "max") else syntax.Or(links)
        return None

    def tally(self, count: Count) -> Tally:
        label, *arguments = count.arguments
        counted = self._counts[label]
        values = dict(zip(counted.symbols, arguments, strict=True))
        scope = counted.scope._unfixed().binding({})
        moved = {each for each, value in values.items() if value != self.fixed.get(each, each.expr)}
        if not moved:
            return self._tally_in(scope.within(self.region, self.fixed), counted.selection)
        # `subs` has put other values in, of which the hypothesis and the ranges say nothing.
        nodes = syntax.walk(counted.selection or syntax.Truth(True))
        if any(calls(each, "for_small", *GLOBAL) for each in nodes):
            raise OutOfReach("subs is not taken of a count that uses for_small, invariant or bounded")
        numbers = {each: value for each, value in values.items() if not value.symbols}
        scope.field = replace(self.field, domain=_ignoring(self.field.domain, moved))
        general = scope.within(_ignoring(self.region, moved), numbers)._tally(counted.selection)
        return general.subs(values)

    def _tally_in(self, scope: ClaimScope, selection: Node | None) -> Tally:
        return scope._tally(selection)

    def _tally(self, selection: Node | None) -> Tally:
        field = self._fixed_field()
        if selection is None:
            return equator_tally(field, self.region, self.fresh)

        def selected(branch: Branch, renaming: Mapping[Symbol, Expr]) -> Event:
            """Return where the branch's point is counted, and where it is not."""
            present = substituted(branch.condition, renaming)
            if is_empty(region := self.region.where(present)):
                return FALSE, TRUE
            point = self.field.place([coordinate.subs(renaming) for coordinate in branch.point])
            inner = self.within(region, point)
            counted = present & inner.defined(selection)
            return counted & inner.statement(selection), ~counted | inner.statement(selection, holds=False)

        return tally(field.branches(), selected, self.region, self.fresh)

    def _direction(self, node: Node) -> tuple[Point, Formula] | None:
        """Return the direction of a point at infinity and where it is defined, or None if it is finite."""
        match node:
            case Call("at_infinity", coordinates):
                return self.point(syntax.Point(coordinates))
            case Call("antipode", (opposite,)) if found := self._direction(opposite):
                return tuple(-each for each in found[0]), found[1]
            case syntax.Name(name) if name in self.frame.system.points_at_infinity:
                return self._home._direction(self.frame.system.points_at_infinity[name])
        return None

    def _fixed_parameters(self) -> tuple[tuple[Symbol, Expr], ...]:
        return tuple((each, self.fixed[each]) for each in self.field.parameters if each in self.fixed)

    def _fixed_field(self) -> VectorField:
        values = self._fixed_parameters()
        return _field_at(self.field, values) if values else self.field

    def _pair(self, name: str, written: Node, parameter: Symbol | None, holds: bool) -> Formula:
        """The parameter that varies keeps its symbol in the field, even where it has a value."""
        others = tuple(each for each in self._fixed_parameters() if each[0] != parameter)
        field = _field_at(self.field, others) if others else self.field
        point = tuple(Value(each).subs(self.fixed).expr for each in self.point(written)[0])
        own = {each: value for each, value in self._fixed_parameters() if each == parameter}
        pair = PairAt(field, point, own, parameter, Criticality(name) if name in list(Criticality) else None)
        rests = self.predicate("equilibrium", written, True)
        found = pair.where(holds, self.region.where(possibly(rests)))
        return rests & found if holds else ~rests | found

    def predicate(self, name: str, point: Node, holds: bool) -> Formula:
        direction, field = self._direction(point), self._fixed_field()
        general, defined = direction or self.point(point)
        values = [Value(each, defined).subs(self.fixed) for each in general]
        place, defined = tuple(each.expr for each in values), resolved(all_of(v.defined for v in values))
        if direction:  # It has a form for each degree of the field and each chart.
            forms = list(on_equator(field, place, surely(defined)))
        else:
            forms = [Located(field, place, surely(defined) & field.equilibrium(place))]
            if field.unread != FALSE:
                defined &= substituted(field.exact_domain & field.within_ranges, field.place(place))
        natures = (each.nature(name, holds, self.region) for each in forms)
        return _where_known(any_of(natures) if holds else all_of(natures), defined)


def _where_known(formula: Formula, defined: Formula) -> Formula:
    """Make the formula undecided wherever it is undecided whether its values are defined."""
    if not (reason := doubt_in(defined := resolved(defined))):
        return formula
    unknown = possibly(defined) & ~surely(defined)
    return ~unknown & formula | unknown & Undecided(reason)


def _ignoring(region: Region, symbols: set[Symbol]) -> Region:
    """Enlarge the region by dropping its conditions on these symbols."""
    return Region().where(all_of(p for p in conjuncts(region.formula) if symbols.isdisjoint(symbols_of(p))))


@remembered(64)
def _jacobian(field: VectorField) -> list[list[Value]]:
    """Compute the partial derivatives, each of which is defined wherever it exists."""
    return [[differentiated(Value(f, field.exact_domain), x) for x in field.states] for f in field.rhs]


@remembered(256)
def _invariant(field: VectorField, point: Point, name: str) -> Value:
    """Compute the determinant (`det`), trace (`tr`) or discriminant (`disc`) of the Jacobian at a point."""
    if name == "disc":
        tr, det = (_invariant(field, point, each) for each in ("tr", "det"))
        return Value(tr.expr**2 - 4 * det.expr, det.defined)
    entries = [[each.subs(field.place(point)) for each in row] for row in _jacobian(field)]
    value = (determinant if name == "det" else trace)([[each.expr for each in row] for row in entries])
    return Value(value, all_of(each.defined for row in entries for each in row))


@remembered(64)
def _field_at(field: VectorField, fixed: tuple[tuple[Symbol, Expr], ...]) -> VectorField:
    """Fix some or all parameters. The field is remembered, and so is its search for equilibria."""
    return field.at(dict(fixed))
