"""The Jacobian and its invariants, written term by term as they would be by hand."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product as choices
from math import prod

from reportgen.algebra.decide import restricted, signs_in
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import ZERO, Expr, product, total
from reportgen.algebra.formula import Formula, all_of, has_sign
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.writing import length
from reportgen.dynamics.derivation import Linearisation, WrittenMatrix
from reportgen.dynamics.field import Point, VectorField, names_of
from reportgen.dynamics.hurwitz import named_quantities
from reportgen.language.syntax import Name, Negation, Node, Product, Quotient, Sum
from reportgen.model.model import System

Terms = list[Expr]
TermMatrix = list[list[Terms]]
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
    """The linearisation at a point that is an equilibrium throughout a region."""

    def __init__(self, field: VectorField, terms: list[Terms], point: Point, region: Region) -> None:
        self.matrix = [[restricted(region, entry) for entry in row] for row in field.jacobian_at(point)]
        self.quantities: dict[str, Expr] = {}
        self._blocks: list[tuple[str, ...]] = []
        if field.planar:
            (a, b), (c, d) = self.matrix
            det, tr = determinant(self.matrix), trace(self.matrix)
            self.quantities = {"det": det, "tr": tr, "disc": tr**2 - 4 * det}
            self.quantities |= {} if b * c else {"lambda_1": a, "lambda_2": d}
        else:
            self.quantities, self._blocks = named_quantities(self.matrix)
        signs = [signs_in(region, coordinate) for coordinate in point]
        #: What a reader knows of the coordinates' signs.
        self.coordinate_signs: Formula = all_of(map(has_sign, (s.expr for s in field.states), signs))
        self._terms = _in_coordinates(field, terms, point, [0 not in each for each in signs])
        self.in_coordinates = {name: total(each) for name, each in _invariants(self._terms or []).items()}

    def written(self, notation: Notation, region: Region) -> Linearisation:
        def shortest(value: Expr) -> Node:
            return min(notation.factored(value, region), notation.plainly(value), key=length)

        matrix = tuple(tuple(map(shortest, row)) for row in self.matrix)
        earlier = {name: notation.summed(each) for name, each in _invariants(self._terms or []).items()}
        quantities = {}
        for name, value in self.quantities.items():
            last = notation.factored(value, region)
            quantities[name] = (earlier[name], last) if earlier.get(name, last) != last else (last,)
        in_coordinates = _written(self._terms, notation) if self._terms else None
        return Linearisation(matrix, in_coordinates, quantities, tuple(self._blocks))


def _in_coordinates(
    field: VectorField, terms: list[Terms], point: Point, non_zero: Sequence[bool]
) -> TermMatrix | None:
    """Where x_i is not zero, f_i = 0 lets a diagonal entry be written as x_i d(f_i/x_i)/dx_i.

    None if the point is so simple that nothing is gained by leaving its coordinates as symbols.
    """
    if all(coordinate.size == 1 for coordinate in point) and not any(
        c.symbols & {*field.states} for c in point
    ):
        return None
    zeros = {state: ZERO for state, value in field.place(point).items() if not value}
    matrix = []
    for index, (own, row) in enumerate(zip(field.states, terms, strict=True)):
        entries = [[term.diff(state) for term in row] for state in field.states]
        if non_zero[index]:
            per_head = [own.expr * (term / own.expr).diff(own) for term in row]
            entries[index] = min(
                per_head, entries[index], key=lambda each: sum(bool(t.subs(zeros)) for t in each)
            )
        matrix.append([[term.subs(zeros) for term in entry] for entry in entries])
    return matrix
