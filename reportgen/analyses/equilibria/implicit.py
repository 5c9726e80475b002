"""Equilibria that are described by their equations, with the conditions for stability in their coordinates.

This is what remains possible where the equations have no solution in closed form, or where the full analysis
is too much work. Nothing here says that a solution exists.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from math import prod

from reportgen.algebra.brackets import modest_total
from reportgen.algebra.conditions import Condition, comparison
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, all_vanish, has_sign, substituted
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.matrix import (
    Matrix,
    characteristic_coefficients,
    diagonal_blocks,
    hurwitz_determinants,
    planar_invariants,
    submatrix,
)
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_NEGATIVE, NON_ZERO, POSITIVE, Signs
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import period_in
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.equilibria.cases import Chain, Linearisation, SignFact
from reportgen.analyses.equilibria.chart import TermMatrix, Terms, in_coordinates
from reportgen.analyses.equilibria.derivation import Implicit
from reportgen.analyses.equilibria.existence import root_count, root_of
from reportgen.analyses.equilibria.linearisation import free_letters, termwise
from reportgen.analyses.field import Point, VectorField
from reportgen.model.language.syntax import Name, Node, inline, number, related
from reportgen.model.model import System

#: The coefficients of a larger block of the Jacobian are not written out.
_LARGEST_BLOCK = 4
#: The most terms in a value that is written out, and the most names in its written form.
_MOST_TERMS, _LONGEST = 40, 28
_MUCH_SHORTER = 0.7
_MOST_FACES = 24
#: The work allowed for the questions to the decision procedure, and for writing, over all the families.
_WORK, _WORK_OF_WRITING = 2_500_000, 10_000_000


def face_of(field: VectorField, branch: Branch) -> Point:
    """Return the branch's point with the state itself in place of each coordinate that is no number."""
    pairs = field.place(branch.point).items()
    return tuple(state.expr if value.rational is None else value for state, value in pairs)


def simplicity(face: Point) -> tuple[int, list[bool]]:
    """This sort key puts the origin first, then the axes, and the interior last."""
    return sum(map(bool, face)), [not each for each in face]


def by_face(field: VectorField, branches: Iterable[Branch]) -> dict[Point, list[Branch]]:
    """Gather the branches by their faces. If those are too many, one larger face takes in the last ones."""
    faces: dict[Point, list[Branch]] = {}
    for branch in branches:
        faces.setdefault(face_of(field, branch), []).append(branch)
    if len(faces) > _MOST_FACES:
        last = sorted(faces, key=simplicity)[_MOST_FACES - 1 :]
        columns = zip(field.states, *last, strict=True)
        common = tuple(values[0] if len({*values}) == 1 else state.expr for state, *values in columns)
        faces[common] = [each for face in dict.fromkeys([*last, common]) for each in faces.pop(face, ())]
    return faces


def family_of(field: VectorField, face: Point, members: Sequence[Branch]) -> Branch:
    """Return a set that includes the branches. Its free states avoid zero where all the branches do."""
    free = tuple(state for state, value in field.place(face).items() if value.symbols)

    def avoids_zero(branch: Branch, state: Symbol) -> bool:
        return (state.expr, NON_ZERO) in branch.history

    apart = (has_sign(s.expr, NON_ZERO) for s in free if all(avoids_zero(each, s) for each in members))
    return Branch(face, all_of(apart), free=free)


class Describer:
    """This describes the families of one field, which share its budgets."""

    def __init__(self, system: System, field: VectorField, terms: list[Terms], notation: Notation) -> None:
        self._system, self._field, self._terms, self._notation = system, field, terms, notation
        self._budget, self._writing = Budget(_WORK), Budget(_WORK_OF_WRITING)
        self._counting = Budget(_WORK)

    def described(self, name: str, family: Branch, over_budget: bool) -> Implicit:
        """Say as much as can be afforded, and at the least that the model's own right-hand sides vanish."""
        zeros = (self._system.written_out(each) for each in self._system.equations.values())
        point = tuple(map(Writer().write, family.point))
        own = tuple(related(f, "==", number(0)) for f in zeros)
        found = Implicit(name, family, point, over_budget, own, (), {}, smooth=False, simplified=False)
        if self._field.unread != FALSE and family.free == self._field.states:
            return found  # Some may lie where a power has a negative base, and no sign of it is known.
        with suppress(ZeroDivisionError), Attempt(self._writing, _WORK_OF_WRITING // 2) as attempt:
            found, rows, region, equations = self._simplified(found)
            entries = self._jacobian(family, rows, region)
            found = self._linearised(found, entries, region, FALSE if over_budget else equations)
        return replace(found, too_large=attempt.stop is not None)

    def in_closed_form(self, implicit: Implicit, branch: Branch, exists: Condition) -> Implicit:
        """Put the formulas of one branch in place of the equations."""
        notation = self._notation

        def written(value: Expr) -> Node:
            with Attempt(self._writing):
                return notation.factored(value, notation.domain.where(exists.formula))
            return notation.plainly(value)

        formulas = tuple(
            related(Name(state.text), "==", written(value))
            for state, value in self._field.place(branch.point).items()
            if state in implicit.branch.free
        )
        return replace(implicit, branch=branch, equations=formulas, signs=(), exists=exists.statement)

    def counted(self, implicit: Implicit, branch: Branch, others: Sequence[Branch]) -> Implicit:
        """Add the count of a branch's roots, if no other branch can have a point in the family."""
        field, notation, family = self._field, self._notation, implicit.branch

        def is_apart(other: Branch) -> bool:
            place = field.place(other.point)
            gaps = (a.subs(place) - b for a, b in zip(family.point, other.point, strict=True))
            inside = substituted(family.condition, place) & all_vanish(gaps)
            return is_empty(field.domain.where(other.condition & inside))

        with Attempt(self._counting), notation.tentatively():
            if branch.implicit and not branch.unsolved and all(map(is_apart, others)):
                roots = tuple(root_of(*each, field.domain, notation) for each in branch.implicit)
                return replace(implicit, roots=roots, count=root_count(branch, others, notation))
        return implicit

    def _jacobian(self, family: Branch, rows: list[Terms], region: Region) -> TermMatrix:
        place = self._field.place(family.point)
        sums = self._field.place([modest_total(row) for row in rows])
        roots = {state: root for state, each in sums.items() if (root := region.root_in(each, state))}
        _, general = in_coordinates(self._field, self._terms, family.point, region)
        return [[_shortened([term.subs(place) for term in entry], roots) for entry in row] for row in general]

    def _simplified(self, found: Implicit) -> tuple[Implicit, list[Terms], Region, Formula]:
        """Simplify the equations. Return them also term by term and whole, with the region of the points."""
        family = found.branch
        field, notation, place = self._field, self._notation, self._field.place(family.point)
        stated = field.domain.where(
            substituted(field.within_ranges & field.defined, place) & family.condition
        )
        rows = [
            _reduced(_terms_at(row, f, place), stated) for row, f in zip(self._terms, field.rhs, strict=True)
        ]
        equations = all_vanish(modest_total(row) for row in rows)
        walled = {state for state, _, _ in field.walls}
        signs = {s: self._signs(s.expr, stated, equations if s in walled else FALSE) for s in family.free}
        signs = {s: each for s, each in signs.items() if each and 0 not in each}
        region = stated.where(all_of(has_sign(state.expr, each) for state, each in signs.items()))
        smooth = region.simplified(substituted(field.analytic, place))
        periods = ((state.text, period_in(field.rhs, state)) for state in family.free)
        found = replace(
            found,
            equations=tuple(_equations(field.states, rows, region, notation)),
            signs=tuple(comparison(s.expr, each, field.domain, notation) for s, each in signs.items()),
            periods={state: notation.plainly(period) for state, period in periods if period},
            smooth=smooth == TRUE
            or bool(self._question().run(lambda: implies(region.where(equations), smooth))),
            simplified=True,
        )
        return found, rows, region, equations

    def _question(self) -> Attempt:
        return Attempt(self._budget, _WORK // 10)

    def _signs(self, value: Expr, region: Region, equations: Formula) -> Signs:
        """Find the value's signs where the equations hold. If those are FALSE, take only what is evident."""
        evident = region.evident(value)
        if len(evident) == 1 or equations == FALSE:
            return evident
        return self._question().run(lambda: signs_in(region.where(equations), value) & evident) or evident

    def _linearised(
        self, found: Implicit, entries: TermMatrix, region: Region, equations: Formula
    ) -> Implicit:
        field, notation = self._field, self._notation
        matrix = [[modest_total(entry) for entry in row] for row in entries]
        slots = [
            [Symbol(f"#J_{i + 1}{'_' * (len(row) > 9)}{j + 1}") for j in range(len(row))]
            for i, row in enumerate(matrix)
        ]
        values = dict(zip(chain(*slots), chain(*matrix), strict=True))
        terms = dict(zip(chain(*slots), chain(*entries), strict=True))
        names = [[slot.expr if values[slot] else ZERO for slot in row] for row in slots]
        recipes, blocks, wanted = _criteria(names, field)
        shown = {name: Name(name[1:]) for name in (*(s.text for s in values), *(f"#{n}" for n in recipes))}
        quantities: dict[str, Chain] = {}
        known = []
        for name, recipe in recipes.items():
            quantities[name] = (general := inline(Writer().write(recipe), shown),)
            if not recipe.symbols <= values.keys() or _size(recipe, values) > _MOST_TERMS**2:
                continue
            values[Symbol(f"#{name}")] = value = recipe.subs(values)
            if value.size > _MOST_TERMS:
                continue
            written = termwise(_apart(recipe, values, terms), notation)
            if length(whole := notation.plainly(value)) < _MUCH_SHORTER * length(written):
                written = whole
            if length(written) <= _LONGEST:
                quantities[name] = (general, written) if name.startswith("H") else (written,)
            signs = self._signs(value, region, equations) if name in (*wanted, "disc") else ANY_SIGN
            settled = len(signs) == 1 or (name == "disc" and signs == NON_NEGATIVE)
            if settled and (found.smooth or region.evident(value) == signs):
                known.append(SignFact(name, None, signs, region.evident(value) == signs))
        written_matrix = tuple(tuple(termwise(entry, notation) for entry in row) for row in entries)
        large = (block for block in diagonal_blocks(matrix) if len(block) > _LARGEST_BLOCK)
        return replace(
            found,
            linearisation=Linearisation(written_matrix, None, quantities, blocks),
            wanted=wanted,
            known=tuple(known),
            large_blocks=tuple(tuple(field.states[i].text for i in block) for block in large),
        )


def has_short_formulas(branch: Branch) -> bool:
    return not branch.unknowns and all(each.size <= _MOST_TERMS for each in branch.point)


def _terms_at(row: Terms, whole: Expr, place: Mapping[Symbol, Expr]) -> Terms:
    try:
        return [value for term in row if (value := term.subs(place))]
    except ZeroDivisionError:  # A pole of one term that cancels in the sum.
        return [whole.subs(place)]


def _shortened(terms: Terms, roots: Mapping[Symbol, Expr]) -> Terms:
    """Replace a state by what its equation makes it, where that cancels terms."""
    for state, root in roots.items():
        whole = modest_total(terms)
        linear = whole.size <= _MOST_TERMS and whole.degree(state) == 1
        if linear and root.denominator.symbols.isdisjoint(roots):
            image = whole.subs({state: root})
            terms = [image] if image.size < whole.size else terms
    return terms


def _reduced(row: Terms, region: Region) -> Terms:
    """Divide the terms by the factors that all share and that cannot vanish."""
    if not modest_total(row):
        return []
    for factor in row[0].factors[1]:
        shared = all(term.factors[1].get(factor, 0) * row[0].factors[1][factor] > 0 for term in row)
        if shared and 0 not in region.evident(factor):
            scale = factor ** (1 if row[0].factors[1][factor] > 0 else -1)
            return _reduced([term / scale for term in row], region)
    return row


def _equations(
    states: Sequence[Symbol], rows: Sequence[Terms], region: Region, notation: Notation
) -> Iterator[Node]:
    """Write each equation solved for its own state, or for the only one in it, if that is safe and short."""
    for own, row in zip(states, rows, strict=True):
        if not row:
            continue
        whole, apart = modest_total(row), termwise(row, notation)
        present = [state for state in states if state in whole.symbols]
        for state in present if len(present) == 1 else [own]:
            root = region.root_in(whole, state) if whole.size <= _MOST_TERMS else None
            if root is not None and length(formula := notation.plainly(root)) <= length(apart):
                yield related(Name(state.text), "==", formula)
                break
        else:
            yield related(apart, "==", number(0))


def _size(recipe: Expr, values: Mapping[Symbol, Expr]) -> int:
    """Estimate the number of terms that putting in the values makes."""
    sizes = {symbol.text: values[symbol].size for symbol in recipe.symbols}
    return sum(prod(sizes[g.text] ** n for g, n in powers.items()) for _, powers in recipe.terms)


def _apart(recipe: Expr, values: Mapping[Symbol, Expr], terms: Mapping[Symbol, Terms]) -> Terms:
    """Return the terms of the recipe with the values put in. An entry that stands alone keeps its own."""
    found = []
    for term in recipe.monomials:
        entry = next(iter(term.symbols))
        alone = entry in terms and (term / entry.expr).rational
        found += [each * alone for each in terms[entry]] if alone else [term.subs(values)]
    return found


def _criteria(
    names: Matrix, field: VectorField
) -> tuple[dict[str, Expr], tuple[tuple[str, ...], ...], dict[str, Signs]]:
    """Return the quantities that decide stability, their names by diagonal block, and the signs wanted."""
    if field.planar:
        return planar_invariants(names), (), {"det": POSITIVE, "tr": NEGATIVE}
    recipes: dict[str, Expr] = {}
    wanted: dict[str, Signs] = {}
    blocks: list[tuple[str, ...]] = []
    letters = free_letters(field.names, capital=False)
    for index, block in enumerate(sorted(diagonal_blocks(names), key=len), start=1):
        if len(block) == 1:
            recipes[name := f"lambda_{index}"], wanted[name] = names[block[0]][block[0]], NEGATIVE
            blocks.append((name,))
        elif len(block) <= _LARGEST_BLOCK:
            letter, (one, *c) = next(letters), characteristic_coefficients(submatrix(names, block))
            own = tuple(f"{letter}_{i}" for i in range(1, len(c) + 1))
            general = hurwitz_determinants([one, *(Symbol(f"#{name}").expr for name in own)])
            suffix = "" if letter == "c" else f"_{letter}"
            determinants = {f"H_{i}{suffix}": each for i, each in enumerate(general[1:], start=2)}
            recipes |= dict(zip(own, c, strict=True)) | determinants
            wanted |= dict.fromkeys([own[0], *determinants, own[-1]], POSITIVE)
            blocks.append(own)
    return recipes, tuple(blocks), wanted
