"""How the regimes are listed and numbered, and which equilibria attract in each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit, Regime
from reportgen.analyses.equilibria.instance import Classified
from reportgen.analyses.infinity.results import GlobalRegime
from reportgen.analyses.stability.findings import Remark
from reportgen.analyses.wording import label
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Node, names_in
from reportgen.model.statuses import Stability
from reportgen.output.report.regime_rows import RegimeRow, RegimeTable, is_on_threshold, untabulated
from reportgen.output.report.trees import grouped


def attracts(point: Case | Classified) -> bool:
    """Say whether it is asymptotically stable, at least within the state space."""
    return point.stability == Stability.STABLE or point.detail == Remark.ATTRACTS_WITHIN_RANGES


def may_attract(point: Case | Classified) -> bool:
    return attracts(point) or point.stability == Stability.UNDECIDED


def table_entry(natures: Sequence[Case | Classified]) -> str:
    """Name what a point may be, and never call one unstable that is stable within the state space."""
    within = [each.detail == Remark.ATTRACTS_WITHIN_RANGES for each in natures]
    if not any(within):
        return label(natures)
    kind = label(natures) if all(each.type for each in natures) else "not hyperbolic"
    if all(map(attracts, natures)):
        return f"{kind}, stable within the state space"
    return kind if not any(each.hyperbolic for each in natures) else "of varying stability"


def regime_blocks(derivation: Derivation) -> list[list[tuple[int, Regime]]]:
    """Return the generic regimes and then those on thresholds, each with its number."""
    numbered = list(enumerate(derivation.regimes, start=1))
    return [[(n, r) for n, r in numbered if is_on_threshold(r.condition) == side] for side in (False, True)]


def uncounted(table: RegimeTable, derivation: Derivation) -> list[Equilibrium | Implicit]:
    """List the equilibria that have no column, or a bound on their number where the column leaves it open."""
    is_open = {
        name: any(row.entries[index].number is None for row in table.blocks[0])
        for index, column in enumerate(table.columns)
        for name in column.names
    }
    return [e for e in untabulated(derivation) if e.name not in is_open or (is_open[e.name] and e.count)]


def parameter_demands(point: Equilibrium | Implicit, derivation: Derivation) -> Node:
    """Return the part of the condition for a point to exist that is in the parameters alone."""
    exists = point.exists.statement if isinstance(point, Equilibrium) else point.exists
    local = {*map(str, derivation.field.states), *derivation.local_abbreviations}
    return conjunction(
        each for each in (clauses_of(exists) if exists else ()) if local.isdisjoint(names_in(each))
    )


@dataclass(frozen=True)
class Outlook:
    """The `sure` equilibria attract throughout these regimes, and the `possible` may in a part of them."""

    regimes: list[int]
    sure: list[Equilibrium]
    possible: list[Equilibrium]

    @property
    def is_multistable(self) -> bool:
        return len(self.sure) > 1

    @property
    def may_be_multistable(self) -> bool:
        return len(self.sure + self.possible) > 1


def outlooks(derivation: Derivation) -> list[Outlook]:
    """Group the regimes by which of the tabulated equilibria attract, starting with the generic ones."""
    points = {each.name: each for each in derivation.equilibria if not each.free}

    def attracting(pair: tuple[int, Regime]) -> tuple[tuple[str, ...], ...]:
        found = {name: cases for name, cases in pair[1].outcomes.items() if cases and name in points}
        sure = tuple(name for name, cases in found.items() if all(map(attracts, cases)))
        return sure, tuple(n for n, cases in found.items() if n not in sure and any(map(may_attract, cases)))

    groups = grouped((pair for block in regime_blocks(derivation) for pair in block), attracting)
    return [
        Outlook(
            sorted(number for number, _ in pairs), [points[n] for n in sure], [points[n] for n in possible]
        )
        for (sure, possible), pairs in groups.items()
    ]


def stable_columns(table: RegimeTable, derivation: Derivation) -> dict[tuple[str, ...], list[RegimeRow]]:
    """Group the rows in which an entry has a stable point, by the first names of all columns that have."""
    sure = {number: each.sure for each in outlooks(derivation) for number in each.regimes}

    def names(row: RegimeRow) -> tuple[str, ...]:
        stable = [
            c
            for c, entry in zip(table.columns, row.entries, strict=True)
            if entry.has_stable and not entry.only
        ]
        # A stable point of the same support may be the very one that the entry speaks of.
        beside = (e.name for e in sure.get(row.regime, []) if all(e.name not in c.others for c in stable))
        return (*beside, *(each.names[0] for each in stable)) if stable else ()

    return {key: rows for key, rows in grouped(table.rows, names).items() if key}


def global_regime_labels(derivation: Derivation, regimes: Sequence[GlobalRegime]) -> Iterator[str]:
    """The parts of regime 3 are 3a, 3b and so on. Global regimes that are no such parts have a G."""
    wholes = [each.part_of for each in regimes]
    for index, whole in enumerate(wholes):
        if len(derivation.regimes) <= 1:
            yield str(index + 1)
        elif whole is None:
            yield f"G{index + 1}"
        else:
            rounds, letter = divmod(wholes[:index].count(whole), len(ascii_lowercase))
            yield f"{whole}{ascii_lowercase[letter] * (rounds + 1) if wholes.count(whole) > 1 else ''}"
