"""The number of positive roots of a polynomial, in cases on the parameters.

The cases split on the factors of its first and last coefficients, which are thresholds such as R_0 - 1.
Descartes' rule then bounds the number, and gives its parity. Where that leaves a choice, the polynomial
may cross every root in one direction, and so have at most one. Otherwise, up to degree three, the
discriminant decides: it is positive just if all the roots are real and distinct, and then Descartes' bound
is attained.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.cubes import EACH_SIGN, formula_of
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, conjuncts, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.signs.decide import find, implies, is_empty, signs_in
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NULL, POSITIVE, RELATION_OF, Signs
from reportgen.analyses.equilibria.one_unknown import OneUnknown
from reportgen.analyses.interior.backward import backward_range
from reportgen.analyses.interior.curve import Curve
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import CountCase, Counted, Reduced, RootTally
from reportgen.model.language.parse import parse
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import (
    Name,
    Node,
    Truth,
    inline,
    number,
    related,
)

_PLACE = "the number of equilibria"
_MOST_SPLITS, _WORK_OF_A_QUESTION = 3, 400_000
_DISCRIMINANTS = {2: "b^2 - 4*a*c", 3: "b^2*c^2 + 18*a*b*c*d - 4*a*c^3 - 4*b^3*d - 27*a^2*d^2"}
_Cube = Mapping[Expr, Signs]


@dataclass(frozen=True)
class _Cell:
    """The factors have the signs of the `cube`, and then the coefficients have the `signs`.

    The polynomial may be proved `rootless` although they do not show it.
    """

    cube: _Cube
    signs: tuple[Signs, ...]
    rootless: bool = False

    @property
    def changes(self) -> set[int]:
        """These are the possible numbers of changes of sign. The zero polynomial counts as -1."""
        if self.rootless:
            return {0}
        patterns = ([sign for sign in choice if sign] for choice in product(*self.signs))
        return {sum(a != b for a, b in pairwise(each)) if each else -1 for each in patterns}

    @property
    def ends(self) -> tuple[int, int]:
        live = [index for index, each in enumerate(self.signs) if each != NULL] or [0]
        return live[0], live[-1]

    @property
    def is_settled(self) -> bool:
        return self.changes in ({0}, {1})

    @property
    def has_signed_ends(self) -> bool:
        return all(self.signs[each] in (POSITIVE, NEGATIVE) for each in self.ends)


class RootCounter:
    """This counts the positive roots of the polynomial of one face."""

    def __init__(self, phrasing: Phrasing, found: OneUnknown, reduction: Reduced, curve: Curve) -> None:
        self._phrasing, self._found, self._reduction, self._curve = phrasing, found, reduction, curve
        self._values = curve.polynomial.coefficients(found.unknown)
        names = iter(reversed(reduction.coefficients))
        self._names = [next(names) if each else number(0) for each in self._values]
        self._region, self._domain = found.parameters, found.face.field.domain
        self._whole = self._cell({}, (ANY_SIGN,) * len(self._values))
        self._discriminant: Node | None = None

    def count(self) -> Counted:
        leaves = list(self._split(self._whole))
        cells = self._merged([each for each in leaves if each.is_settled or each.has_signed_ends])
        cells.sort(
            key=lambda each: (NULL in each.cube.values(), min(each.changes) % 2 == 0, each.changes == {0})
        )
        cases = [*map(self._case, cells)]
        proviso, empty = (
            self._found.proviso,
            [each for each in cases if not any(t.most for t in each.tallies)],
        )
        outside = self._domain.where(~proviso)
        covered: tuple[Step, ...] = ()
        if not implies(outside, any_of(each.formula for each in empty)):
            none = RootTally(Truth(True), 0, 0)
            cases.append(CountCase(self._phrasing.statement(~proviso), ~proviso, (), 0, (none,)))
        elif proviso != TRUE:
            either = disjunction([each.condition for each in empty])
            covered = (self._phrasing.step([self._phrasing.statement(~proviso)], either, _PLACE),)
        fixed = self._sign_steps(
            self._whole, (ANY_SIGN,) * len(self._values), self._phrasing.statement(proviso)
        )
        exhaustive = all(each.is_settled or each.has_signed_ends for each in leaves)
        most = max((each.most for case in cases for each in case.tallies), default=0)
        bound = most if exhaustive else max(self._whole.changes)
        backward = None
        if self._discriminant and proviso == TRUE and len(self._values) == 3:
            find_range = partial(
                backward_range, self._phrasing, self._values, self._names[1], self._discriminant
            )
            backward = Attempt(2 * _WORK_OF_A_QUESTION).run(find_range)
        return Counted(
            fixed,
            tuple(cases),
            exhaustive,
            bound,
            self._discriminant,
            backward,
            covered,
            -1 in self._whole.changes,
        )

    def _cell(self, cube: _Cube, known: Sequence[Signs]) -> _Cell:
        region = self._region.where(formula_of(cube))

        def signs(value: Expr, possible: Signs) -> Signs:
            if len(possible) == 1:
                return possible
            found = Attempt(_WORK_OF_A_QUESTION).run(lambda: signs_in(region, value))
            return (found or possible) & possible

        cell = _Cell(cube, tuple(map(signs, self._values, known)))
        if cube and not cell.is_settled and 0 in {each % 2 for each in cell.changes}:
            roots = self._curve.region.where(formula_of(cube))
            return replace(cell, rootless=bool(Attempt(_WORK_OF_A_QUESTION).run(partial(is_empty, roots))))
        return cell

    def _split(self, cell: _Cell) -> Iterator[_Cell]:
        """Above degree two, a case on a threshold is not split any further."""
        region = self._region.where(formula_of(cell.cube))
        ends = (self._values[each] for each in cell.ends if len(cell.signs[each]) > 1)
        factors = (
            f for end in ends for f in end.factors[1] if f not in cell.cube and not region.has_evident_sign(f)
        )
        factor = next((each for each in factors if len(signs_in(region, each)) > 1), None)
        is_special = NULL in cell.cube.values() and len(self._values) > 3
        if cell.is_settled or not factor or is_special or len(cell.cube) == _MOST_SPLITS:
            yield cell
            return
        for signs in EACH_SIGN:
            if not is_empty(region.where(has_sign(factor, signs))):
                yield from self._split(self._cell({**cell.cube, factor: signs}, cell.signs))

    def _merged(self, cells: list[_Cell]) -> list[_Cell]:
        """Join two cases with one conclusion wherever Descartes' rule gives it in their union at once."""
        for first, second in combinations(cells, 2):
            shared = [each for each in first.cube if each in second.cube]
            if first.is_settled and first.changes == second.changes:
                cube = {f: s for f in shared if (s := first.cube[f] | second.cube[f]) != ANY_SIGN}
                signs = tuple(a | b for a, b in zip(first.signs, second.signs, strict=True))
                union = _Cell(cube, signs, first.rootless or second.rootless)
                either = formula_of(first.cube) | formula_of(second.cube)
                if union.changes == first.changes and implies(self._region.where(formula_of(cube)), either):
                    return self._merged(
                        [union if each is first else each for each in cells if each is not second]
                    )
        return cells

    def _case(self, cell: _Cell) -> CountCase:
        changes = cell.changes
        # Where the proviso fails there is no equilibrium anyway.
        proviso = TRUE if changes == {0} else self._found.proviso
        formula = self._shortened(formula_of(cell.cube) & proviso)
        condition = self._phrasing.statement(formula)
        given = conjunction([condition, self._phrasing.statement(self._found.proviso)])
        start = next((sum(each) for each in cell.signs if sum(each)), 0)
        least, most = min(changes) % 2, max(changes)
        signs = self._sign_steps(cell, self._whole.signs, given)
        case = CountCase(condition, formula, signs, start, (RootTally(Truth(True), least, least),))
        if cell.rootless:
            nowhere = related(self._phrasing.write(self._curve.polynomial), "!=", number(0))
            return replace(
                case,
                signs=(),
                rootless=self._phrasing.step([condition, *self._curve.given[:-1]], nowhere, _PLACE),
            )
        if cell.is_settled:
            return case
        derivative = self._curve.polynomial.diff(self._found.unknown) * start
        roots = self._curve.region.where(formula)
        answer = Attempt(3 * _WORK_OF_A_QUESTION).run(
            lambda: find(roots.where(~has_sign(derivative, NEGATIVE)))
        )
        if answer and answer.impossible:
            written = related(self._phrasing.write(derivative * start), "<" if start > 0 else ">", number(0))
            return replace(case, slope=self._phrasing.step([condition, *self._curve.given], written, _PLACE))
        several = self._several(cell, start, least)
        many, few = (
            self._phrasing.statement(each, self._region.where(formula)) for each in (several, ~several)
        )
        tallies = RootTally(few, least, least), RootTally(many, least, most, simple=False)
        if cell.ends != (0, degree := len(self._values) - 1) or degree > 3:
            return replace(case, several=many, tallies=_possible(tallies))
        above, on, below = self._discriminant_signs()
        usual = RootTally(disjunction([each for each in (few, below) if each != Truth(False)]), least, least)
        if not (answer and answer.point):
            tallies = (
                usual,
                RootTally(conjunction([many, disjunction([above, on])]), least, most, simple=False),
            )
            return replace(case, several=many, tallies=tallies, by_discriminant=True)
        double = RootTally(conjunction([many, on]), 1, least + 1, simple=False)
        apart = RootTally(conjunction([many, above]), least + 2, least + 2)
        ordered = (usual, apart, double) if least else (apart, double, usual)
        return replace(case, several=many, tallies=ordered, by_discriminant=True)

    def _shortened(self, formula: Formula) -> Formula:
        """Drop each sign that the others imply."""
        parts = list(conjuncts(self._domain.simplified(formula)))
        for part in reversed(list(parts)):
            others = [each for each in parts if each != part]
            parts = others if implies(self._domain.where(all_of(others)), part) else parts
        return all_of(parts)

    def _several(self, cell: _Cell, start: int, least: int) -> Formula:
        """More changes need a coefficient of the other sign, and if the ends differ, a change back."""

        def having(index: int, sign: int) -> Formula:
            possible = cell.signs[index]
            return (
                has_sign(self._values[index] * sign, POSITIVE)
                if len(possible) > 1 and sign in possible
                else TRUE
                if sign in possible
                else FALSE
            )

        inner = range(cell.ends[0] + 1, cell.ends[1])
        if not least:
            return any_of(having(each, -start) for each in inner)
        return any_of(having(i, -start) & having(j, start) for i, j in combinations(inner, 2))

    def _sign_steps(self, cell: _Cell, known: Sequence[Signs], given: Node) -> tuple[tuple[Node, Step], ...]:
        """State each sign that is new, first of the coefficient's name and then of its formula."""
        found, phrasing = [], self._phrasing
        for name, signs, before in reversed([*zip(self._names, cell.signs, known, strict=True)]):
            if isinstance(name, Name) and signs != before and not signs >= POSITIVE | NEGATIVE:
                formula = phrasing.notation.abbreviations[name.name].shown
                stated, proved = (related(each, RELATION_OF[signs], number(0)) for each in (name, formula))
                found.append(
                    (
                        stated,
                        phrasing.step([given], stated if stated in clauses_of(given) else proved, _PLACE),
                    )
                )
        return tuple(found)

    def _discriminant_signs(self) -> list[Node]:
        phrasing, values = self._phrasing, self._values
        if not self._discriminant:
            formula = parse(_DISCRIMINANTS[len(values) - 1])
            shown = inline(formula, dict(zip("abcd", reversed(self._names), strict=False)))
            value = phrasing.notation.scope.value(shown).expr
            if value.size <= 12 or not all(values):
                shown = phrasing.write(value)
            self._discriminant = phrasing.define(value, shown, "Delta", "D", "Delta_1")
        return [related(self._discriminant, each, number(0)) for each in (">", "==", "<")]


def _possible(tallies: Sequence[RootTally]) -> tuple[RootTally, ...]:
    return tuple(each for each in tallies if each.when != Truth(False))
