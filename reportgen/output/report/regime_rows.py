"""The rows of the table of regimes, with what the theorems say of the equilibria that have no formula.

The derivation's regimes are drawn up from the equilibria in closed form. Every other one is known through the
theorems on its support, which is the set of the states that are not zero there. Such a support gets a column,
and a regime is divided where the hypotheses of those theorems cut it and the parts are short to state.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

from reportgen.algebra.conditions import Condition, conjunction, describe, spelled
from reportgen.algebra.cubes import Cube, cubes_of, formula_of, union_of
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, Formula, Sign, factors_of, leaves, product_sign, rewritten
from reportgen.algebra.limits import Attempt, Budget, patience
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find, implies, is_empty
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.algebra.thresholds import Reading
from reportgen.algebra.writing import length
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.conclusions import further_thresholds, scope_of
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.theorems import support_of
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import Comparison, Name, Node, Truth, names_in, walk

#: These are kinds of theorem. The first that holds of the counts is the most exact.
_NUMBERS = {"absent": 0, "unique": 1, "two": 2, "three": 3}
_COUNTS = (*_NUMBERS, "exists")
_STABILITIES = ("stable", "unstable")
_CHANGES = ("hopf", "fold", "saddle_node")
#: The work allowed for the whole table, for one entry, and for dividing one row.
_WORK, _WORK_PER_ENTRY, _WORK_PER_DIVISION = 8_000_000, 400_000, 1_500_000
#: The divisions may add this many rows to the table, and each this many symbols to a condition.
_MOST_NEW_ROWS, _LONGEST_ADDITION = 8, 24


@dataclass(frozen=True)
class SupportEntry:
    """Throughout a row, the conclusions of these `kinds` of theorem are proved of one support."""

    kinds: frozenset[str] = frozenset()
    #: If the points in closed form make up the whole number, these are their names.
    only: tuple[str, ...] = ()

    @property
    def count(self) -> str | None:
        return next((each for each in _COUNTS if each in self.kinds), None)

    @property
    def has_stable(self) -> bool:
        return "stable" in self.kinds

    @property
    def has_unstable(self) -> bool:
        return "unstable" in self.kinds

    @property
    def change(self) -> str | None:
        """This is the bifurcation that one of the points undergoes, if there is one."""
        return next((each for each in _CHANGES if each in self.kinds), None)

    @property
    def number(self) -> int | None:
        return _NUMBERS.get(self.count or "")

    @property
    def is_settled(self) -> bool:
        """Say whether the number of the points is known, and the stability of each."""
        return bool(self.only) or self.number == self.has_stable + self.has_unstable


@dataclass(frozen=True)
class SupportColumn:
    """A column is for all equilibria with just these `zeros`: those with the `names`, and any `others`."""

    zeros: tuple[str, ...]
    names: tuple[str, ...]
    others: tuple[str, ...]
    #: Where the conclusion of each kind of theorem is proved.
    hypotheses: Mapping[str, Formula]
    #: The labels of the theorems that tell the rest. The first is None if no theorem counts the points.
    count_label: str | None
    stability_label: str | None


@dataclass(frozen=True)
class RegimeRow:
    """A row is one of the derivation's regimes, or a part of one, with an entry for each column."""

    label: str
    #: The number of that regime, counted from 1.
    regime: int
    condition: Condition
    entries: tuple[SupportEntry, ...] = ()


@dataclass(frozen=True)
class RegimeTable:
    columns: tuple[SupportColumn, ...] = ()
    rows: tuple[RegimeRow, ...] = ()

    @property
    def is_shown(self) -> bool:
        return len(self.rows) > 1

    @property
    def blocks(self) -> list[list[RegimeRow]]:
        """These are the generic rows, and then those on thresholds."""
        return [[r for r in self.rows if is_on_threshold(r.condition) == side] for side in (False, True)]

    @property
    def names(self) -> list[str]:
        return [name for column in self.columns for name in column.names]

    @property
    def is_open(self) -> bool:
        return not all(entry.is_settled for row in self.blocks[0] for entry in row.entries)

    def omitted(self, points: Iterable[Equilibrium | Implicit]) -> list[Equilibrium | Implicit]:
        """List those of the points that have no column."""
        return [each for each in points if each.name not in self.names]

    def settled_in(self, row: RegimeRow) -> set[str]:
        """Return the names of the equilibria whose number and stability the row's entries give."""
        pairs = zip(self.columns, row.entries, strict=True)
        return {name for column, entry in pairs if entry.is_settled for name in column.names}


def is_on_threshold(condition: Condition) -> bool:
    """Say whether each alternative of the condition demands an equality."""
    return all(NULL in cube.values() for cube in condition.cubes)


def untabulated(derivation: Derivation) -> list[Equilibrium | Implicit]:
    """List the equilibria on which the derivation's regimes are silent."""
    listed = derivation.regimes[0].outcomes if derivation.regimes else {}
    return [*(each for each in derivation.equilibria if each.name not in listed), *derivation.implicit]


def stability_label(point: Equilibrium | Implicit, derivation: Derivation) -> str | None:
    """Return the label of the theorem on a point's stability, if there is one."""
    if isinstance(point, Implicit) and (point.classified_in or point.too_large or not point.linearisation):
        return point.classified_in
    return f"stability-{[name for name, _ in derivation.named_branches].index(point.name) + 1}"


def support_at(point: Equilibrium | Implicit, derivation: Derivation) -> tuple[str, ...]:
    return support_of(
        derivation.field.states, point.point if isinstance(point, Equilibrium) else point.written
    )


def undivided(derivation: Derivation) -> RegimeTable:
    """Return the table that has the derivation's regimes, and no further column."""
    conditions = [each.condition for each in derivation.regimes] or [Condition(Truth(True), TRUE, ({},))]
    return RegimeTable((), tuple(RegimeRow(str(n), n, each) for n, each in enumerate(conditions, start=1)))


def regime_table(known: Knowledge) -> RegimeTable:
    """The parts of regime 2 are 2.1, 2.2 and so on, so that every regime keeps its number."""
    tabulator = _Tabulator(known)
    rows = [tabulator.filled(row) for row in undivided(known.of(EQUILIBRIA)).rows]
    is_whole, most = len(rows) == 1, len(rows) + _MOST_NEW_ROWS
    # The divisions that tell most come first, since there may not be room for all.
    for on_threshold, kinds in product((False, True), (_COUNTS, _STABILITIES)):
        for index in reversed(range(len(tabulator.columns))):
            parts: list[RegimeRow] = []
            for done, row in enumerate(rows, start=1):
                is_due = is_on_threshold(row.condition) == on_threshold
                parts += tabulator.divided(row, index, kinds) if is_due else [row]
                if len(parts) + len(rows) - done > most:
                    break  # To divide some rows by a condition and not others would only puzzle.
            else:
                rows = parts
    rows.sort(key=lambda row: (row.regime, is_on_threshold(row.condition)))
    wholes = [each.regime for each in rows]
    for index, row in enumerate(rows):
        if wholes.count(row.regime) > 1:
            part = wholes[: index + 1].count(row.regime)
            rows[index] = replace(row, label=str(part) if is_whole else f"{row.regime}.{part}")
    return RegimeTable(tuple(tabulator.columns), tuple(rows))


class _Tabulator:
    def __init__(self, known: Knowledge) -> None:
        self._known, self._derivation = known, known.of(EQUILIBRIA)
        self._domain, self._budget, self._scope = (
            self._derivation.field.domain,
            Budget(_WORK),
            scope_of(known),
        )
        #: The hypotheses that the columns use, as their theorems word them.
        self._stated: list[Node] = []
        supports = dict.fromkeys(support_at(each, self._derivation) for each in untabulated(self._derivation))
        self.columns = [column for each in supports if (column := self._column(each)).hypotheses]
        self._notation = Attempt(self._budget).run(self._wording) if self.columns else None

    def _column(self, support: tuple[str, ...]) -> SupportColumn:
        derivation, kinds = self._derivation, (*_COUNTS, *_STABILITIES, *_CHANGES)
        theorems = [t for t in self._known.theorems if t.support == support and t.kind.name in kinds]
        found: dict[str, Formula] = {}
        for theorem in (each for each in theorems if each.explicit):
            with Attempt(self._budget, _WORK_PER_ENTRY):
                for kind, formula in self._consequences(theorem):
                    found[kind] = found.get(kind, FALSE) | formula
                self._stated.append(theorem.when)
        points = [each for each in untabulated(derivation) if support_at(each, derivation) == support]
        names = tuple(each.name for each in points)
        same = (each.name for each in derivation.equilibria if support_at(each, derivation) == support)
        # A later analysis knows more than an earlier one.
        latest = [each for each in reversed(theorems) if each.equilibrium is None]
        counts, natures = (
            [t.label for t in latest if t.kind.name in k] for k in (("exists", "absent"), _STABILITIES)
        )
        natures += [label for each in points if (label := stability_label(each, derivation))]
        others = tuple(each for each in same if each not in names)
        zeros = tuple(each.text for each in derivation.field.states if each.text not in support)
        return SupportColumn(zeros, names, others, found, next(iter(counts), None), next(iter(natures), None))

    def _consequences(self, theorem: Theorem) -> Iterator[tuple[str, Formula]]:
        kind, when = theorem.kind.name, conjunction([theorem.when, theorem.exact_support])
        formula = self._domain.simplified(self._scope.defined(when) & self._scope.statement(when))
        if not all(isinstance(each, Sign) for each in leaves(formula)):
            return
        yield kind, formula
        if _NUMBERS.get(kind) or kind in _STABILITIES:
            yield "exists", formula
        if theorem.sharp and kind in ("exists", "absent"):
            yield "absent" if kind == "exists" else "exists", ~formula

    def _wording(self) -> Notation:
        """Return a notation in which a sign is stated as the regimes or the theorems state it."""
        derivation, field = self._derivation, self._derivation.field
        names = {**derivation.abbreviations, **further_thresholds(self._known)}
        statements = [*(each.condition.statement for each in derivation.regimes), *reversed(self._stated)]
        offered: dict[Expr, Reading] = {}
        for left, right in _compared(statements):
            difference = self._scope.value(left).expr - self._scope.value(right).expr
            changing = [f for f in difference.numerator.factors[1] if not self._domain.has_evident_sign(f)]
            if len(changing) == 1 and difference.factors[1][changing[0]] == 1:
                used = tuple(name for name in names_in(left, right) if name in names)
                pivot = Symbol(left.name) if isinstance(left, Name) and left.name not in names else None
                offered.setdefault(changing[0], Reading(left, right, changing[0] / difference, used, pivot))
        values = {name: each.value for name, each in names.items()}
        notation = Notation(field.domain, field.states, derivation.ranking, values, offered, field.names)
        notation.abbreviations |= names
        for factor in offered:
            notation.reading(factor)
        return notation.without_new_names()

    def filled(self, row: RegimeRow) -> RegimeRow:
        """Give the row all the entries that are proved. What runs out of work is left unsaid."""
        entries = []
        for column, entry in zip(
            self.columns, row.entries or [SupportEntry()] * len(self.columns), strict=True
        ):
            with patience(1), Attempt(self._budget, _WORK_PER_ENTRY):
                for kind in (*_COUNTS, *_STABILITIES, *(_CHANGES * is_on_threshold(row.condition))):
                    if self._proves(column, kind, entry, row.condition.formula):
                        entry = SupportEntry(entry.kinds | {kind})
            present = self._present(row, column)
            entries.append(replace(entry, only=present) if len(present) == entry.number else entry)
        return replace(row, entries=tuple(entries))

    def _present(self, row: RegimeRow, column: SupportColumn) -> tuple[str, ...]:
        """Name the single points in closed form that have exactly the column's support throughout a row."""
        derivation = self._derivation
        marks = [(each.expr, NON_ZERO) for each in derivation.field.states if each.text not in column.zeros]
        return tuple(
            each.name
            for each in derivation.equilibria
            if each.name in column.others and derivation.regimes[row.regime - 1].outcomes[each.name]
            if not each.free and all(mark in each.branch.history for mark in marks)
        )

    def _proves(self, column: SupportColumn, kind: str, entry: SupportEntry, condition: Formula) -> bool:
        is_moot = entry.number == 0 or (
            entry.number if kind in _COUNTS else entry.is_settled and kind in _STABILITIES
        )
        if is_moot or kind not in column.hypotheses:
            return False
        return implies(self._domain.where(condition), column.hypotheses[kind])

    def divided(self, row: RegimeRow, index: int, kinds: Sequence[str]) -> list[RegimeRow]:
        """Divide a row by one column's theorems of these kinds, if the parts are short to state."""
        entry, hypotheses = row.entries[index], self.columns[index].hypotheses
        if not self._notation or entry.is_settled or (entry.number is None) != (kinds == _COUNTS):
            return [row]
        with patience(1), Attempt(self._budget, _WORK_PER_DIVISION):
            parts = self._parts(row.condition.formula, [hypotheses[k] for k in kinds if k in hypotheses])
            if len(parts) == 1:
                return [row]
            conditions = [self._stated_as(each, self._notation) for each in parts]
            longest = length(row.condition.statement) + _LONGEST_ADDITION
            if all(length(each.statement) <= longest and self._may_be_listed(each) for each in conditions):
                return [self.filled(replace(row, condition=each)) for each in conditions]
        return [row]

    def _parts(self, whole: Formula, hypotheses: Sequence[Formula]) -> list[Formula]:
        """Take off in turn the part where each hypothesis holds."""
        parts = []
        for each in hypotheses:
            if not any(is_empty(self._domain.where(whole & side)) for side in (each, ~each)):
                parts.append(whole & each)
                whole &= ~each
        return [*parts, whole]

    def _may_be_listed(self, part: Condition) -> bool:
        """A generic part must be known to have a point. On a long discriminant, one is seldom found."""
        return is_on_threshold(part) or find(self._domain.where(part.formula)).point is not None

    def _stated_as(self, part: Formula, notation: Notation) -> Condition:
        """Shorten a condition by algebra if that is cheap, and otherwise by logic alone."""
        with Attempt(self._budget, _WORK_PER_ENTRY):
            return describe(part, self._domain, notation)
        factors = sorted(factors_of(part), key=lambda each: each.order)
        letters = {each: Symbol(f"s_{index}").expr for index, each in enumerate(factors)}
        opaque = rewritten(part, lambda leaf: product_sign([letters[f] for f in leaf.factors], leaf.signs))
        cubes = [{f: cube[s] for f, s in letters.items() if s in cube} for cube in cubes_of(opaque, Region())]
        shared = {f: cubes[0][f] for f in factors if _is_shared(f, cubes)}
        rest = union_of({f: signs for f, signs in each.items() if f not in shared} for each in cubes)
        statements = [spelled(each, self._domain, notation).statement for each in (formula_of(shared), rest)]
        return Condition(conjunction(statements), formula_of(shared) & rest, tuple(cubes))


def _is_shared(factor: Expr, cubes: Sequence[Cube]) -> bool:
    return bool(cubes) and all(factor in each and each[factor] == cubes[0][factor] for each in cubes)


def _compared(statements: Iterable[Node]) -> Iterator[tuple[Node, Node]]:
    """Yield the two sides of each comparison. In a chain such as a < p < b, the middle is the left side."""
    for each in (part for statement in statements for part in walk(statement)):
        if isinstance(each, Comparison):
            first, *rest = pairwise(each.operands)
            yield from [first[::-1] if rest else first, *rest]
