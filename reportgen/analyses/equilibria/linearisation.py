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
from reportgen.algebra.formula import has_sign, radical_in
from reportgen.algebra.limits import Attempt, patience
from reportgen.algebra.matrix import planar_invariants, submatrix
from reportgen.algebra.notation import LONG, SHORT, Abbreviation, Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.cases import (
    Chain,
    Linearisation,
    PositiveForms,
    WrittenMatrix,
    WrittenMetzler,
)
from reportgen.analyses.equilibria.chart import Chart, TermMatrix, Terms, derivatives
from reportgen.analyses.equilibria.own_coordinates import Form, OwnForms, positive_forms
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.stability.hurwitz import Characteristic, Factor, entry_name, named_quantities
from reportgen.analyses.stability.metzler import metzler_blocks
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import negated, scaled, sum_of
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
#: The work allowed for each way of writing the Jacobian, and for the search in the point's own coordinates.
_WORK = 3_000_000
#: The Hurwitz determinants of a larger factor are too long even in those.
_LARGEST_IN_COORDINATES = 4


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
    return _free("ABCFGKMNPS" if capital else "cdbgkm", taken)


def _free(letters: str, taken: Collection[str]) -> Iterator[str]:
    stems = (letter * size for size in count(1) for letter in letters)
    return (each for each in stems if not any(re.fullmatch(rf"{each}_?\d", name) for name in taken))


class AtEquilibrium:
    """This holds the quantities of the linearisation in a chart. A recipe gives one in the others."""

    def __init__(self, chart: Chart, taken: set[str] | None = None) -> None:
        """A symbolic chart adds the names of its quantities to those `taken`, since conditions use them."""
        self.chart = chart
        matrix, field = chart.local.jacobian, chart.local.field
        self.metzler: list[WrittenMetzler] = []
        if not chart.differentiable:
            found = Characteristic({}, [], {})
        elif field.planar:
            (a, b), (c, d) = matrix

            eigenvalues = {} if b * c else {"lambda_1": a, "lambda_2": d}
            quantities = planar_invariants(matrix) | eigenvalues
            found = Characteristic(quantities, [], {"disc": _DISCRIMINANT} if b * c else {})
        else:
            found = self._characteristic(set() if taken is None else taken)
        self.quantities, self.blocks, self._recipes = found.quantities, found.blocks, found.recipes
        self._factors, self.positive, self._doubtful = found.factors, set[Expr](), set[Expr]()
        self._own: OwnForms | None = None
        if found.factors:
            Attempt(_WORK).run(self._seek_positive)
        forms: Collection[Expr] = self._own.forms if self._own else ()
        #: The cases need not ask about the others, which are positive in the point's own coordinates.
        self.in_question = {name: value for name, value in self.quantities.items() if value not in forms}
        # Where every coordinate is one term, nothing is gained by leaving them as symbols.
        point, states = chart.local.point, {*chart.local.field.states}
        self._shows_coordinates = any(each.size > 1 or each.symbols & states for each in point)
        self._sums = _invariants(chart.terms) if self._shows_coordinates else {}
        self.in_coordinates = {name: total(each) for name, each in self._sums.items()}

    def _characteristic(self, taken: set[str]) -> Characteristic:
        chart, matrix, field = self.chart, self.chart.local.jacobian, self.chart.local.field
        blocks = [] if chart.symbolic else list(metzler_blocks(matrix, chart.region))
        rest = [i for i in range(len(matrix)) if all(i not in each.indices for each in blocks)]
        letters = free_letters({*field.names, *taken}, chart.symbolic)
        found = named_quantities(submatrix(matrix, rest), letters, in_entries=chart.symbolic)
        taken.update(found.quantities if chart.symbolic else ())
        for block, letter in zip(blocks, _free("MNPK", {*field.names, *taken}), strict=False):
            minors = {f"{letter}_{i}": each for i, each in enumerate(block.minors, start=1)}
            found.quantities.update(minors)
            self.metzler.append(
                WrittenMetzler(tuple(field.states[i].text for i in block.indices), (*minors,))
            )
        return found

    def _seek_positive(self) -> None:
        """Turn to the point's own coordinates if a glance at the formulas leaves some quantity open."""
        chart, states = self.chart, {*self.chart.local.field.states}
        if chart.symbolic or chart.region.solved or any(each.symbols & states for each in chart.local.point):
            return
        minors = {name for each in self.metzler for name in each.minors}
        values = [q for name, q in self.quantities.items() if name not in minors and "lambda" not in name]
        self.positive.update(q for q in values if chart.region.evident(q) == POSITIVE)
        hidden = [q for q in values if q not in self.positive]
        with patience(len(hidden)):
            answers = {q: find(chart.region.where(~has_sign(q, POSITIVE)), Depth.GLANCE) for q in hidden}
        self.positive.update(q for q, answer in answers.items() if answer.impossible)
        self._doubtful = {q for q, answer in answers.items() if answer.reason}
        if self._doubtful and max(map(len, self.blocks)) <= _LARGEST_IN_COORDINATES:
            self._own = positive_forms(chart, self._factors, [q for q in hidden if not answers[q].point])
            self.positive.update(self._own.forms if self._own else ())

    @property
    def may_be_always_stable(self) -> bool:
        """Say whether a high Hurwitz determinant was neither proved positive nor seen to be otherwise."""
        large = (name for name in self.quantities if re.match(r"H_[3-9]", name))
        return any(self.quantities[name] in self._doubtful - self.positive for name in large)

    @property
    def factors(self) -> list[Factor]:
        """List the factors of the characteristic polynomial, if anything is known of their signs."""
        if not (self.metzler or self.positive):
            return []
        minors = ([self.quantities[name] for name in each.minors] for each in self.metzler)
        return [
            *(Factor.of(c).knowing(self.positive) for c in self._factors),
            *(Factor(each, each[:-1]) for each in minors),
        ]

    @property
    def decisive(self) -> list[Expr]:
        """The signs of these quantities settle the stability."""
        eigenvalues = [value for name, value in self.quantities.items() if name.startswith("lambda")]
        if "det" not in self.quantities:
            return list(self.in_question.values())
        return eigenvalues or [self.quantities["det"], self.quantities["tr"]]

    def adopt(self, notation: Notation, region: Region) -> None:
        """Let the notation find thresholds and names for the quantities."""
        for name, value in self.in_question.items():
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
            tuple(self.metzler),
            self._in_own_coordinates(notation),
        )

    def _in_own_coordinates(self, notation: Notation) -> PositiveForms | None:
        if not (own := self._own):
            return None

        def written(form: Form) -> Node:
            squares = (scaled(notation.plainly(w), Power(notation.plainly(b), _TWO)) for w, b in form.squares)
            return sum_of([*squares, notation.plainly(form.rest)])

        return PositiveForms(
            tuple(each.text for each in own.support),
            tuple((symbol.text, notation.plainly(value)) for symbol, value in own.solved.items()),
            {name: written(own.forms[q]) for name, q in self.quantities.items() if q in own.forms},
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
