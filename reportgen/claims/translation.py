"""The formulas of a claim in the language of certificates, in which the checker takes each derivative."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import factorial, prod

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.evaluate import integer, name_of
from reportgen.algebra.expression import Symbol
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.settings import at, determinant_of, identity, rate, setting_of, slope, within_ranges
from reportgen.claims.inversion import inverted
from reportgen.claims.sphere import spheres
from reportgen.model.dependence import names_reached
from reportgen.model.functions import ARITHMETIC, INVARIANTS, OF_A_POINT
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import ONE, ZERO, product_of, sum_of
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    call,
    calls_in,
    inline,
    names_in,
    number,
    related,
)
from reportgen.model.model import ORIGINAL, Claim, Model, System


class Untranslatable(OutOfReach):
    """The language of certificates cannot say this."""


def put(function: Node, values: Iterable[tuple[str, Node]]) -> Node:
    """Return the function with each value put in for its name, in turn."""
    for name, value in values:
        function = call("subs", function, Name(name), value)
    return function


@dataclass(frozen=True)
class Rates:
    """These are the `rates` of the `variables` of a system, or of one of its charts at infinity."""

    variables: tuple[str, ...]
    rates: tuple[Node, ...]
    #: The system, unless this is a chart. A chart's variables are names that occur nowhere else.
    system: System | None = None

    def at(self, function: Node, point: Sequence[Node]) -> Node:
        return at(function, point) if self.system else put(function, zip(self.variables, point, strict=True))

    def jacobian(self, point: Sequence[Node]) -> list[list[Node]]:
        return [[self.at(slope(f, x), point) for x in self.variables] for f in self.rates]

    def rests(self, point: Sequence[Node]) -> Node:
        """State that the point is an equilibrium."""
        inside = within_ranges(self.system, self.variables, point) if self.system else ()
        return conjunction([*inside, *(related(self.at(f, point), "==", ZERO) for f in self.rates)])


def invariants_of(matrix: Sequence[Sequence[Node]]) -> dict[str, Node]:
    det, tr = determinant_of(matrix), sum_of(row[i] for i, row in enumerate(matrix))
    return {"det": det, "tr": tr, "disc": Sum((Power(tr, number(2)), Negation(Product((number(4), det)))))}


class Translator:
    """A translator serves one claim. The degree of a field at infinity is that at the parameters' `values`.

    >>> from reportgen.model.language.plain import plain
    >>> from reportgen.model.load import loads
    >>> model = loads('[equations]\\nx = "x*(a - x)"\\n[[claim]]\\nthen = "tr((a,)) < 0"')
    >>> claim = model.claims[0]
    >>> plain(Translator(model, claim).translated(claim.assertion.then))
    'at(diff(rhs(x), x), (a,)) < 0'
    """

    def __init__(self, model: Model, claim: Claim, values: Mapping[str, Node] | None = None) -> None:
        self._model, self._claim, self._values = model, claim, values
        is_original = claim.system == ORIGINAL
        original = model.reduction.system if model.reduction and is_original else None
        self.system = system = original or (model.systems[claim.system] if claim.system else model.system)
        self._own = self.field = Rates(system.states, tuple(map(rate, system.states)), system)
        tables = [model.coordinates[each] for each in claim.coordinates]
        self.taken = {*system.names, *names_in(*claim.formulas), *(name for each in tables for name in each)}
        self.taken |= {*model.chart_coordinates, *names_in(*system.named_trees.values())}
        self.definitions: dict[str, Node] = {}
        #: These are the claim's variables, and the states in terms of them if they are other than the states.
        self.variables, self.states = system.states, list[Node]()
        #: Each new coordinate in terms of the states.
        self._change: dict[str, Node] = {}
        if claim.chart and tables:
            raise Untranslatable("coordinates in a chart")
        if claim.chart:
            self._enter_chart(claim.chart)
        elif tables:
            self._enter_coordinates(tables)

    def _enter_chart(self, chart: str) -> None:
        self.field, self.variables = self.chart(chart), self._model.chart_coordinates
        u, v = map(Name, self.variables)
        self.states = [Quotient(each, v) for each in ((ONE, u) if chart.endswith("1") else (u, ONE))]

    def _enter_coordinates(self, tables: Sequence[Mapping[str, Node]]) -> None:
        if calls_in((node for each in tables for node in each.values()), "diff", "subs", "rhs"):
            raise Untranslatable("calculus in a change of coordinates")
        for table in tables:
            self._change |= {name: inline(node, self._change) for name, node in table.items()}
        self.variables, scope = tuple(tables[-1]), system_scope(self.system)
        change = {Symbol(name): scope.value(self._change[name]).expr for name in self.variables}
        states = list(map(Symbol, self.system.states))
        if not self.system.names.isdisjoint(self._change) or not (inverse := inverted(change, states)):
            raise Untranslatable("a change of coordinates")
        self.states = [Writer().write(inverse[0][each]) for each in states]

    def inverse_steps(self) -> Iterator[Step]:
        """The engine has inverted a change of coordinates, and so that is a step."""
        for name in self.variables if self._change else ():
            there_and_back = at(self._of_the_system(self._change[name]), self.states)
            yield identity(self.setting, there_and_back, Name(name), f"the coordinate {name}")

    @property
    def setting(self) -> Setting:
        """This has the definitions that the translations so far have used."""
        return setting_of(self.system, self.definitions)

    def _at_the_values(self) -> VectorField:
        if self._values is None or not self._values.keys() >= {*self.system.parameters}:
            raise Untranslatable("a fact that depends on the parameters")
        scope = system_scope(self.system)
        fixed = {Symbol(name): scope.value(self._values[name]).expr for name in self.system.parameters}
        return VectorField.of(self.system).at(fixed)

    def equilibria(self) -> list[list[Node]]:
        """Return the isolated equilibria that the engine finds at the parameters' values."""
        points = (each.point for each in self._at_the_values().branches())
        return [[*map(Writer().write, each)] for each in points if not any(c.symbols for c in each)]

    def chart(self, chart: str) -> Rates:
        """Build the field of a chart from the Taylor coefficients of the polynomials P and Q."""
        degree, axis = spheres(self._at_the_values())[0].degree, chart.endswith("2")
        names = take_name(self.taken, "u"), take_name(self.taken, "v")
        u, v = map(Name, names)

        def term(f: Node, orders: tuple[int, ...]) -> Node:
            powers = [u] * orders[not axis] + [v] * (degree - sum(orders))
            return product_of([_coefficient(f, self.system.states, orders), *powers])

        along, across = (
            sum_of(term(self._own.rates[index], orders) for orders in _orders(2, degree))
            for index in (axis, not axis)
        )
        rates = Sum((across, Negation(Product((u, along))))), Negation(Product((v, along)))
        is_reversed = chart.startswith("V") and degree % 2 == 0
        return Rates(names, tuple(map(Negation, rates)) if is_reversed else rates)

    def point(self, node: Node) -> list[Node]:
        if isinstance(node, Point):
            return list(map(self.translated, node.coordinates))
        if isinstance(node, Name) and node.name in self.system.points:
            return list(map(self._of_the_system, self.system.points[node.name]))
        raise Untranslatable("a point at infinity")

    def translated(self, node: Node) -> Node:
        """Translate an expression, or a statement of comparisons and `equilibrium`."""
        if not self.states:
            return self._of_the_system(node)
        match node:
            case Name(name) if name in self.variables:
                return node
            case Call("rhs", (Name(name),)) if name in self.variables and self.field is not self._own:
                return self.field.at(
                    self.field.rates[self.variables.index(name)], [*map(Name, self.variables)]
                )
            case Call("rhs", (Name(name),)) if name in self._change:
                new = self._of_the_system(self._change[name])
                return at(sum_of(Product((slope(new, x), rate(x))) for x in self.system.states), self.states)
            case Call("rhs", _):
                return at(node, self.states)
            case Name(name):
                old = self._of_the_system(self._change.get(name, node))
                is_fixed = {*self.system.states}.isdisjoint(names_reached([old], self.system.named_trees))
                return old if is_fixed else at(old, self.states)
        return self._by_parts(node, of_the_system=False)

    def _of_the_system(self, node: Node) -> Node:
        """Translate a formula that is written in the system's own states."""
        if not isinstance(node, Name):
            return self._by_parts(node, of_the_system=True)
        model = self._model
        if node.name in self.system.definitions and node.name not in self.definitions:
            self.definitions[node.name] = self._of_the_system(self.system.definitions[node.name])
        if (
            model.reduction
            and self._claim.system == ORIGINAL
            and node.name in model.system.names - self.system.names
        ):
            borrowed = model.system.written_out(node)
            if {*names_in(borrowed)} - {*model.reduction.change} or calls_in(
                [borrowed], "diff", "subs", "rhs", *OF_A_POINT
            ):
                raise Untranslatable("a name of the reduced model")
            return self._of_the_system(inline(borrowed, model.reduction.change))
        return node

    def _by_parts(self, node: Node, of_the_system: bool) -> Node:
        part = self._of_the_system if of_the_system else self.translated
        field, variables = (self._own, self.system.states) if of_the_system else (self.field, self.variables)

        def point(written: Node) -> list[Node]:
            return [*map(part, written.coordinates)] if isinstance(written, Point) else self.point(written)

        match node:
            case Call("root" | "rhs", _):
                return node
            case Call("J", (where, row, column)):
                return field.jacobian(point(where))[integer(row) - 1][integer(column) - 1]
            case Call(name, (where,)) if name in INVARIANTS:
                return invariants_of(field.jacobian(point(where)))[name]
            case Call("equilibrium", (where,)):
                return field.rests(point(where))
            case Call("coeff", (function, *orders)):
                return _coefficient(part(function), variables, [*map(integer, orders)])
            case Call("taylor", (function, degree)):
                return sum_of(
                    product_of(
                        [
                            _coefficient(part(function), variables, orders),
                            *map(Name, _repeated(variables, orders)),
                        ]
                    )
                    for orders in _orders(len(variables), integer(degree))
                )
            case Call("diff" | "subs", (_, variable, *_)) if part(variable) != variable:
                raise Untranslatable("a variable that stands for a formula")
            case Call(name, _) if name not in ARITHMETIC:
                raise Untranslatable(name)
        return node.mapped(part)

    def varied(self) -> set[str]:
        """Return the names that may be differentiated by or replaced, and so cannot have a definition."""
        system = self.system
        trees = [*self._claim.formulas, *system.equations.values(), *system.named_trees.values()]
        bound = (name_of(each.arguments[1]) for each in calls_in(trees, "diff", "subs"))
        return {*system.states, *self.variables, *bound}


def _repeated(variables: Sequence[str], orders: Sequence[int]) -> list[str]:
    return [name for name, order in zip(variables, orders, strict=True) for _ in range(order)]


def _coefficient(function: Node, variables: Sequence[str], orders: Sequence[int]) -> Node:
    at_zero = put(slope(function, *_repeated(variables, orders)), ((name, ZERO) for name in variables))
    return Quotient(at_zero, number(scale)) if (scale := prod(map(factorial, orders))) > 1 else at_zero


def _orders(variables: int, degree: int) -> Iterator[tuple[int, ...]]:
    return (each for each in product(range(degree + 1), repeat=variables) if sum(each) <= degree)
