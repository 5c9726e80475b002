"""The Jacobian and its invariants, written term by term as they would be by hand."""

import re
from collections.abc import Collection, Iterator
from contextlib import nullcontext
from itertools import chain, count
from itertools import product as choices
from math import prod

from reportgen.algebra.brackets import has_brackets, modest_total
from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import Expr, product, total
from reportgen.algebra.formula import radical_in
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import planar_invariants
from reportgen.algebra.notation import LONG, SHORT, Abbreviation, Notation
from reportgen.algebra.region import Region
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.cases import Chain, Linearisation, WrittenMatrix
from reportgen.analyses.equilibria.chart import Chart, TermMatrix, Terms, derivatives
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.stability.hurwitz import Characteristic, entry_name, named_quantities
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import negated, sum_of
from reportgen.model.language.syntax import (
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
#: Terms whose sum has more than this are not gathered into it.
_MOST_GATHERED = 150
#: The work allowed for each way of writing the Jacobian.
_WORK = 3_000_000


def terms_of(system: System, field: VectorField, outermost: bool = False) -> list[Terms]:
    """Split each right-hand side into terms, with fractions apart. `outermost` opens only the outer sum."""
    scope = system_scope(system)

    def split(node: Node) -> Terms:
        match node:
            case Name(name) if name in system.definitions:
                return split(system.definitions[name])
            case Negation(operand):
                return [-term for term in split(operand)]
            case Sum(terms) if outermost:
                return [scope.value(term).expr for term in terms]
            case Sum(terms):
                return [each for term in terms for each in split(term)]
            case Quotient(numerator, denominator):
                return [term / scope.value(denominator).expr for term in split(numerator)]
            case Product(factors) if (
                prod(map(len, parts := [split(each) for each in factors])) <= _MOST_TERMS
            ):
                return [product(choice) for choice in choices(*parts)]
        return [scope.value(node).expr]

    return [
        [term / f.denominator for term in f.monomials] if has_brackets([f]) else split(tree)
        for tree, f in zip(system.equations.values(), field.rhs, strict=True)
    ]


def _invariants(matrix: TermMatrix) -> dict[str, Terms]:
    if len(matrix) != 2:
        return {}
    (a, b), (c, d) = matrix
    return {"det": [*(x * y for x in a for y in d), *(-x * y for x in b for y in c)], "tr": [*a, *d]}


def _written(matrix: TermMatrix, notation: Notation) -> WrittenMatrix:
    return tuple(tuple(notation.summed(entry) for entry in row) for row in matrix)


def termwise(terms: Terms, notation: Notation) -> Node:
    """Write the sum with each term factored by itself, unless gathering them is much shorter."""
    constant = modest_total([term for term in terms if term.symbols.isdisjoint(notation.variables)])
    parts = [constant, *(term for term in terms if not term.symbols.isdisjoint(notation.variables))]
    written = (notation.checked(notation.plain.write(each, term=True), each) for each in parts if each)
    apart, whole = sum_of(written, positive_first=True), modest_total(terms)
    if whole.size > _MOST_GATHERED or has_brackets([whole]):
        return apart
    gathered = notation.summed(terms)
    return apart if 0.7 * length(apart) < length(gathered) else gathered


def general_jacobian(
    field: VectorField, terms: list[Terms], outermost: list[Terms], notation: Notation
) -> Linearisation:
    """Write the Jacobian in the states. Its matrix is empty if even the plainest form is too much work.

    The plainest form keeps to the `outermost` terms, and leaves out invariants that would be long.
    """

    def gathered() -> Linearisation:
        matrix = [[[term.diff(state) for term in row] for state in field.states] for row in terms]
        # With a root in a denominator, equal values may have different forms.
        assert not any(total(a) - b for a, b in zip(chain(*matrix), chain(*field.jacobian), strict=True))
        quantities = {name: (notation.summed(each),) for name, each in _invariants(matrix).items()}
        return Linearisation(_written(matrix, notation), None, quantities)

    def apart() -> Linearisation:
        matrix = [[derivatives(row, state) for state in field.states] for row in outermost]
        written = tuple(tuple(termwise(entry, notation) for entry in row) for row in matrix)
        short = sum(length(entry) for row in written for entry in row) <= 2 * LONG
        sums = _invariants(matrix).items() if short else ()
        return Linearisation(written, None, {name: (termwise(each, notation),) for name, each in sums})

    modest = is_algebraic(field.rhs) and all(each.size <= _MOST_GATHERED for each in field.rhs)
    found = Attempt(_WORK).run(gathered) if modest else None
    return found or Attempt(_WORK).run(apart) or Linearisation((), None, {})


def free_letters(taken: Collection[str], capital: bool) -> Iterator[str]:
    stems = (letter * size for size in count(1) for letter in ("ABCFGKMNPS" if capital else "cdbgkm"))
    return (each for each in stems if not any(re.fullmatch(rf"{each}_?\d", name) for name in taken))


class AtEquilibrium:
    """This holds the quantities of the linearisation in a chart. A recipe gives one in the others."""

    def __init__(self, chart: Chart, taken: set[str] | None = None) -> None:
        """A symbolic chart adds the names of its quantities to those `taken`, since conditions use them."""
        self.chart = chart
        matrix, field = chart.local.jacobian, chart.local.field
        if not chart.differentiable:
            found = Characteristic({}, [], {})
        elif field.planar:
            (a, b), (c, d) = matrix

            eigenvalues = {} if b * c else {"lambda_1": a, "lambda_2": d}
            quantities = planar_invariants(matrix) | eigenvalues
            found = Characteristic(quantities, [], {"disc": _DISCRIMINANT} if b * c else {})
        else:
            taken = set() if taken is None else taken
            found = named_quantities(matrix, free_letters({*field.names, *taken}, chart.symbolic))
            taken.update(found.quantities if chart.symbolic else ())
        self.quantities, self.blocks, self._recipes = found.quantities, found.blocks, found.recipes
        # Where every coordinate is one term, nothing is gained by leaving them as symbols.
        point, states = chart.local.point, {*chart.local.field.states}
        self._shows_coordinates = any(each.size > 1 or each.symbols & states for each in point)
        self._sums = _invariants(chart.terms) if self._shows_coordinates else {}
        self.in_coordinates = {name: total(each) for name, each in self._sums.items()}

    @property
    def decisive(self) -> list[Expr]:
        """The signs of these quantities settle the stability."""
        eigenvalues = [value for name, value in self.quantities.items() if name.startswith("lambda")]
        if "det" not in self.quantities:
            return list(self.quantities.values())
        return eigenvalues or [self.quantities["det"], self.quantities["tr"]]

    def adopt(self, notation: Notation, region: Region) -> None:
        """Let the notation find thresholds and names for the quantities."""
        for name, value in self.quantities.items():
            recipe = self._recipe(name)
            if recipe and (factor := notation.can_name_whole(value, region, not self.chart.symbolic)):
                form = self._form(recipe, notation)
                shown = self._discriminant(notation, region) if name == "disc" else form
                own = [name] if self.chart.symbolic and name != "disc" else []
                chosen = take_name(notation.taken, *own, stem=_STEMS.get(name, "W"))
                notation.name_whole(factor, Abbreviation(value, form, shown), chosen)
            elif not ("lambda_1" in self.quantities and radical_in(value)):
                longest = SHORT + 2 if self.chart.local.field.planar else LONG
                # Where the eigenvalues are at hand, no theorem turns on the trace or the discriminant.
                idle = "lambda_1" in self.quantities and name in ("tr", "disc")
                with notation.in_reserve() if idle else nullcontext():
                    notation.adopt(value, region, _STEMS.get(name, "Q"), named=longest)

    def _recipe(self, name: str) -> Node | None:
        """Return the recipe, if any. One in the entries is of use only where those are the simpler."""
        recipe = self._recipes.get(name)
        in_entries = recipe and not self.quantities.keys() >= {*names_in(recipe)}
        return None if in_entries and not self.chart.symbolic else recipe

    def _form(self, recipe: Node, notation: Notation) -> Node:
        """Write out everything in the recipe."""
        rows = enumerate(_written(self.chart.terms, notation)) if self.chart.symbolic else ()
        parts = {entry_name(i, j): entry for i, row in rows for j, entry in enumerate(row)}
        for name in filter(self.quantities.__contains__, names_in(recipe)):
            inner = self._recipe(name)
            parts[name] = self._form(inner, notation) if inner else notation.plainly(self.quantities[name])
        return inline(recipe, parts)

    def _discriminant(self, notation: Notation, region: Region) -> Node:
        det, tr = self.quantities["det"], self.quantities["tr"]
        terms = [_square(tr, notation, region), negated(notation.factored(4 * det, region))]
        return notation.checked(sum_of(terms), self.quantities["disc"])

    def written(self, notation: Notation, region: Region) -> Linearisation:
        def shortest(value: Expr) -> Node:
            return min(notation.concise(value, region), notation.plainly(value), key=length)

        chart = self.chart
        if not chart.differentiable:
            return Linearisation((), None, {})
        in_coordinates = _written(chart.terms, notation) if self._shows_coordinates else None
        matrix = tuple(tuple(map(shortest, row)) for row in chart.local.jacobian)
        matrix = in_coordinates if in_coordinates and chart.symbolic else matrix
        return Linearisation(
            matrix,
            None if in_coordinates == matrix else in_coordinates,
            {name: self._chain(name, notation, region) for name in self.quantities},
            tuple(self.blocks),
            tuple(self._conjugates(notation, region)),
        )

    def _chain(self, name: str, notation: Notation, region: Region) -> Chain:
        value = self.quantities[name]
        if name == "disc" and "lambda_1" in self.quantities and radical_in(value):
            gap = self.quantities["lambda_1"] - self.quantities["lambda_2"]
            return (notation.checked(_square(gap, notation, region), value),)
        last = notation.concise(value, region)
        if name in ("tr", "disc") and "lambda_1" in self.quantities:
            last = min(
                last, notation.checked(self._in_eigenvalues(name, notation, region), value), key=length
            )
        if name == "disc" and isinstance(last, Name) and last.name in notation.abbreviations:
            return notation.abbreviations[last.name].shown, last
        if (recipe := self._recipe(name)) and name != "disc":
            indices = range(len(self.chart.terms))
            entries = {entry_name(i, j): Name(f"J_{i + 1}{j + 1}") for i in indices for j in indices}
            return inline(recipe, entries), last
        earlier = notation.summed(self._sums[name]) if name in self._sums else last
        return (last,) if earlier == last else (earlier, last)

    def _in_eigenvalues(self, name: str, notation: Notation, region: Region) -> Node:
        """The trace is the sum of the eigenvalues, and the discriminant is the square of their difference."""
        values = (notation.factored(self.quantities[each], region) for each in ("lambda_1", "lambda_2"))
        first, second = sorted(values, key=lambda each: isinstance(each, Negation))
        return sum_of([first, second]) if name == "tr" else Power(sum_of([first, negated(second)]), _TWO)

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
    """Square the value factor by factor, unless that would multiply a radical out."""
    if not radical_in(value):
        return notation.factored(value**2, region)
    base = notation.factored(value, region)
    return Power(base.operand if isinstance(base, Negation) else base, _TWO)
