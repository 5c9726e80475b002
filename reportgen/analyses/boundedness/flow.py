"""A field on its state space, for a set of parameter values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.algebra.conditions import describe
from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import Expr, Symbol, total
from reportgen.algebra.formula import Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.series import by_shape, shape_of
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.sets import NON_NEGATIVE
from reportgen.algebra.signs.slacks import Ends
from reportgen.algebra.writing import Writer
from reportgen.analyses.field import RangeEnd, VectorField, system_scope
from reportgen.model.language import syntax
from reportgen.model.language.names import unused_names
from reportgen.model.language.syntax import Comparison, Name, Node, inline, related
from reportgen.model.model import System


@dataclass(frozen=True, eq=False)
class RestrictedFlow:
    """Its `field` is that of `system` with the `fixed` values put in; other parameters are in `region`."""

    system: System
    field: VectorField
    region: Region
    fixed: Mapping[Symbol, Expr]

    def where(self, condition: Formula) -> RestrictedFlow:
        """Return the flow for fewer parameter values. Equalities among them are solved and put in."""
        region = self.region.where(condition).eliminated(self.field.parameters)
        narrowed = replace(self, region=Region(region.known, region.rest))
        if not region.solved:
            return narrowed
        fixed = {symbol: value.subs(region.solved) for symbol, value in self.fixed.items()}
        return replace(narrowed, field=self.field.at(region.solved), fixed={**fixed, **region.solved})

    @cached_property
    def _scope(self) -> Scope:
        return system_scope(self.system)

    def value(self, node: Node) -> Value:
        return self._scope.value(node).subs(self.fixed)

    def condition(self, node: Node | None) -> Formula:
        return substituted(self._scope.condition(node or syntax.Truth(True)), self.fixed)

    @cached_property
    def ends(self) -> dict[Symbol, Ends]:
        def bound(end: Node | None) -> Expr | None:
            return None if end is None else self.value(end).expr

        intervals = {s: self.system.ranges[s.text] for s in (*self.field.states, *self.field.parameters)}
        return {symbol: (bound(each.low), bound(each.high)) for symbol, each in intervals.items()}

    @cached_property
    def walls(self) -> list[RangeEnd]:
        """These are the finite ends of the states' ranges. Unlike the field's, they include open ends."""
        return [
            (state, end, side)
            for state in self.field.states
            for end, side in zip(self.ends[state], (1, -1), strict=True)
            if end is not None
        ]

    @cached_property
    def closure(self) -> Formula:
        return all_of(has_sign((state.expr - end) * side, NON_NEGATIVE) for state, end, side in self.walls)

    @cached_property
    def written_closure(self) -> list[Comparison]:
        return [
            related(Name(s.text), ">=" if side > 0 else "<=", self.written(e)) for s, e, side in self.walls
        ]

    @cached_property
    def space(self) -> Region:
        """This is the region of the parameters times the closure of the state space."""
        return self.region.where(self.closure)

    def directions(self, state: Symbol) -> list[int]:
        """List the directions, -1 and 1, in which the state's range is unbounded."""
        return [sign for end, sign in zip(self.ends[state], (-1, 1), strict=True) if end is None]

    def smooth(self, function: Value) -> Formula:
        """Say where a function of the states is analytic."""
        return replace(self.field, rhs=(function.expr,), defined=function.defined).analytic

    @cached_property
    def terms(self) -> dict[Symbol, list[Expr]]:
        """Each right-hand side is given as a sum, multiplied out but not put over one denominator."""
        found = {state: [whole] for state, whole in self.field.rates.items()}
        for state, node in zip(found, self.system.equations.values(), strict=True):
            with suppress(ZeroDivisionError):  # At parameter values that leave the field defined nowhere.
                if [total(terms := self._expanded(node))] == found[state]:
                    found[state] = terms
        return found

    def _expanded(self, node: Node) -> list[Expr]:
        value = self.value(node).expr
        if self.is_polynomial(value):
            return list(self.by_monomial(value).values())
        match node:
            case syntax.Name(name) if name in self.system.definitions:
                return self._expanded(self.system.definitions[name])
            case syntax.Negation(operand):
                return [-term for term in self._expanded(operand)]
            case syntax.Sum(terms):
                return [each for term in terms for each in self._expanded(term)]
            case syntax.Quotient(numerator, denominator):
                return [term / self.value(denominator).expr for term in self._expanded(numerator)]
            case syntax.Product((first, *rest)):
                terms_so_far = self._expanded(first)
                for factor in rest:
                    terms_so_far = [a * b for a in terms_so_far for b in self._expanded(factor)]
                    if len(terms_so_far) > 10 * LARGE:
                        return [value]
                return terms_so_far
        return [value]

    def shape(self, term: Expr) -> Expr:
        return shape_of(term, self.field.states)

    def states_in(self, value: Expr) -> list[Symbol]:
        return [state for state in self.field.states if state in value.symbols]

    def is_polynomial(self, value: Expr) -> bool:
        return all(map(value.is_polynomial_in, self.field.states))

    def degree(self, monomial: Expr) -> int:
        return sum(map(monomial.degree, self.field.states))

    def by_monomial(self, polynomial: Expr) -> dict[Expr, Expr]:
        return by_shape(polynomial, self.field.states)

    def rate_terms(self, function: Expr) -> list[Expr]:
        """Return the terms of the function's derivative along solutions."""
        slopes = {state: function.diff(state) for state in self.states_in(function)}
        return [slope * term for state, slope in slopes.items() for term in self.terms[state]]

    def written(self, *terms: Expr) -> Node:
        """Write the sum of the terms as a tree, which is read back."""

        node = Writer(self.field.states).grouped(terms)
        if self._scope.value(node).expr - total(terms):
            raise OutOfReach("an expression of the proof could not be written")
        return node

    def described(self, condition: Formula) -> Node:
        """State a condition on the parameters with no abbreviation."""
        field = self.field
        notation = Notation(self.region, field.states, field.parameters, {}, {}, field.names)
        statement = describe(condition, self.region, notation).statement
        return inline(statement, {name: each.form for name, each in notation.abbreviations.items()})

    def unused_names(self, *choices: str) -> Iterator[str]:
        return unused_names(self.field.names, *choices, stem=choices[0])
