"""The Jacobian and its invariants, written term by term as they would be by hand."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product as choices
from math import prod

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Expr, product, total
from reportgen.algebra.formula import radical_in
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.notation import SHORT, Abbreviation, Notation
from reportgen.algebra.region import Region
from reportgen.algebra.writing import length, negated, sum_of
from reportgen.dynamics.chart import Chart, TermMatrix, Terms
from reportgen.dynamics.derivation import Chain, Linearisation, WrittenMatrix
from reportgen.dynamics.field import VectorField, names_of
from reportgen.dynamics.hurwitz import named_quantities
from reportgen.language.syntax import (
    Name,
    Negation,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    inline,
    names_in,
    number,
)
from reportgen.model.model import System

#: The stem of the name for a long factor of each quantity.
_STEMS = {"det": "D", "tr": "T", "disc": "Delta"}
_TWO = number(2)
_DISCRIMINANT = Sum((Power(Name("tr"), _TWO), Negation(Product((number(4), Name("det"))))))
_MOST_TERMS = 64


def terms_of(system: System) -> list[Terms]:
    """Each right-hand side with its brackets multiplied out, but its fractions kept apart."""
    scope = Scope(names_of(system))

    def split(node: Node) -> Terms:
        match node:
            case Name(name) if name in system.definitions:
                return split(system.definitions[name])
            case Negation(operand):
                return [-term for term in split(operand)]
            case Sum(terms):
                return [each for term in terms for each in split(term)]
            case Quotient(numerator, denominator):
                return [term / scope.value(denominator).expr for term in split(numerator)]
            case Product(factors) if (
                prod(map(len, parts := [split(each) for each in factors])) <= _MOST_TERMS
            ):
                return [product(choice) for choice in choices(*parts)]
        return [scope.value(node).expr]

    return [split(each) for each in system.equations.values()]


def _invariants(matrix: TermMatrix) -> dict[str, Terms]:
    if len(matrix) != 2:
        return {}
    (a, b), (c, d) = matrix
    return {"det": [*(x * y for x in a for y in d), *(-x * y for x in b for y in c)], "tr": [*a, *d]}


def _written(matrix: TermMatrix, notation: Notation) -> WrittenMatrix:
    return tuple(tuple(notation.summed(entry) for entry in row) for row in matrix)


def general_jacobian(field: VectorField, terms: list[Terms], notation: Notation) -> Linearisation:
    matrix = [[[term.diff(state) for term in row] for state in field.states] for row in terms]
    assert [[total(entry) for entry in row] for row in matrix] == field.jacobian
    quantities = {name: (notation.summed(each),) for name, each in _invariants(matrix).items()}
    return Linearisation(_written(matrix, notation), None, quantities)


class AtEquilibrium:
    """The quantities of the linearisation in a chart. Some have a recipe: a formula in the others."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.quantities: dict[str, Expr] = {}
        self._blocks: list[tuple[str, ...]] = []
        self._recipes: dict[str, Node] = {}
        matrix = chart.site.jacobian
        if chart.site.field.planar:
            (a, b), (c, d) = matrix
            det, tr = determinant(matrix), trace(matrix)
            self.quantities = {"det": det, "tr": tr, "disc": tr**2 - 4 * det}
            self.quantities |= {} if b * c else {"lambda_1": a, "lambda_2": d}
            self._recipes = {"disc": _DISCRIMINANT} if b * c else {}
        else:
            self.quantities, self._blocks, self._recipes = named_quantities(matrix, chart.site.field.names)
        # Where every coordinate is one term, nothing is gained by leaving them as symbols.
        point, states = chart.site.point, {*chart.site.field.states}
        self._shows_coordinates = any(each.size > 1 or each.symbols & states for each in point)
        self._sums = _invariants(chart.terms) if self._shows_coordinates else {}
        self.in_coordinates = {name: total(each) for name, each in self._sums.items()}

    @property
    def decisive(self) -> list[Expr]:
        """The quantities whose signs settle the stability."""
        eigenvalues = [value for name, value in self.quantities.items() if name.startswith("lambda")]
        if "det" not in self.quantities:
            return list(self.quantities.values())
        return eigenvalues or [self.quantities["det"], self.quantities["tr"]]

    def adopt(self, notation: Notation, region: Region) -> None:
        """Let the notation find thresholds and names for the quantities."""
        for name, value in self.quantities.items():
            if (recipe := self._recipes.get(name)) and (factor := notation.can_name_whole(value, region)):
                parts = {each: self.quantities[each] for each in names_in(recipe)}
                form = inline(recipe, {each: notation.plainly(part) for each, part in parts.items()})
                shown = self._discriminant(notation, region) if name == "disc" else form
                notation.name_whole(factor, Abbreviation(value, form, shown), _STEMS.get(name, "W"))
            elif not ("lambda_1" in self.quantities and radical_in(value)):
                notation.adopt(value, region, _STEMS.get(name, "Q"), named=SHORT + 2)

    def _discriminant(self, notation: Notation, region: Region) -> Node:
        det, tr = self.quantities["det"], self.quantities["tr"]
        terms = [_square(tr, notation, region), negated(notation.factored(4 * det, region))]
        return notation.checked(sum_of(terms), self.quantities["disc"])

    def written(self, notation: Notation, region: Region) -> Linearisation:
        def shortest(value: Expr) -> Node:
            return min(notation.factored(value, region), notation.plainly(value), key=length)

        chart = self.chart
        in_coordinates = _written(chart.terms, notation) if self._shows_coordinates else None
        matrix = tuple(tuple(map(shortest, row)) for row in chart.site.jacobian)
        matrix = in_coordinates if in_coordinates and chart.symbolic else matrix
        return Linearisation(
            matrix,
            None if in_coordinates == matrix else in_coordinates,
            {name: self._chain(name, notation, region) for name in self.quantities},
            tuple(self._blocks),
            tuple(self._conjugates(notation, region)),
        )

    def _chain(self, name: str, notation: Notation, region: Region) -> Chain:
        value = self.quantities[name]
        if name == "disc" and "lambda_1" in self.quantities and radical_in(value):
            gap = self.quantities["lambda_1"] - self.quantities["lambda_2"]
            return (notation.checked(_square(gap, notation, region), value),)
        last = notation.factored(value, region)
        if name == "disc" and isinstance(last, Name) and last.name in notation.abbreviations:
            return notation.abbreviations[last.name].shown, last
        if name in self._recipes and name != "disc":
            return self._recipes[name], last
        earlier = notation.summed(self._sums[name]) if name in self._sums else last
        return (last,) if earlier == last else (earlier, last)

    def _conjugates(self, notation: Notation, region: Region) -> Iterator[Chain]:
        for factor in dict.fromkeys(f for value in self.decisive for f in region.open_factors(value)):
            if (radical := radical_in(factor)) and factor.size > 1 and squares_small(factor):
                a, b = factor.coefficients(radical)
                squares = a**2, b**2 * radical.radicand
                first, second = (notation.factored(each, region) for each in squares)
                difference = notation.checked(sum_of([first, negated(second)]), squares[0] - squares[1])
                if a and (last := notation.factored(squares[0] - squares[1], region)) != difference:
                    yield difference, last


def _square(value: Expr, notation: Notation, region: Region) -> Node:
    """Factor by factor, unless that would multiply a radical out."""
    if not radical_in(value):
        return notation.factored(value**2, region)
    base = notation.factored(value, region)
    return Power(base.operand if isinstance(base, Negation) else base, _TWO)
