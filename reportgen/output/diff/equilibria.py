"""Equilibria are compared in their places, linearisations, cases and bifurcations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.algebra.formula import Formula, any_of
from reportgen.model.statuses import PointType, Stability, is_undecided
from reportgen.output.diff.comparer import Comparer, Within, anywhere, union
from reportgen.output.diff.matching import ComparedBranch, paired, same_root, tests_of_identity
from reportgen.output.diff.normal_forms import compare_normal_forms
from reportgen.output.diff.schema import CaseRecord, NatureRecord

_INVARIANT = re.compile(r"lambda_\d+|[A-Za-z]+_\d+(_[A-Za-z]+)?")
#: These types imply a stability that their names do not tell.
_USUAL = {
    **dict.fromkeys((PointType.SADDLE, PointType.SADDLE_NODE, PointType.CUSP), Stability.UNSTABLE),
    PointType.CENTER: Stability.NEUTRAL,
}
_NEVER_HYPERBOLIC = {*_USUAL, PointType.NON_ISOLATED, PointType.OTHER} - {PointType.SADDLE}
#: A matrix comes with the names of its rows, which are also those of its columns.
_Matrix = tuple[Sequence[Sequence[str]], Sequence[str]]


def kind_of(nature: NatureRecord) -> str:
    """Name a nature in one word, such as non_hyperbolic_saddle. One that is partly open is undecided."""
    if is_undecided(nature) or nature.hyperbolic is None:
        return PointType.UNDECIDED
    kind: str = nature.type or nature.stability
    if nature.type and not kind.startswith(nature.stability) and _USUAL.get(nature.type) != nature.stability:
        kind = f"{nature.stability}_{kind}"
    degenerate = nature.type in _NEVER_HYPERBOLIC
    return kind if nature.hyperbolic != degenerate else f"{'' if degenerate else 'non_'}hyperbolic_{kind}"


def compare_equilibria(
    comparer: Comparer, old: Sequence[ComparedBranch], new: Sequence[ComparedBranch]
) -> dict[str, str]:
    """Record what changed, and return the new name of each equilibrium that both sides have."""
    pairs, lost, gained = paired(old, new, *tests_of_identity(comparer))
    for before, after in pairs:
        _Pair(comparer, before, after).compare()
    for each in lost:
        comparer.note_reach(each.record.name, f"{each.text} if {each.record.exists}", None)
    for each in gained:
        comparer.note_reach(each.record.name, None, f"{each.text} if {each.record.exists}")
    return {before.record.name: after.record.name for before, after in pairs}


def compare_jacobian(
    comparer: Comparer, where: str, old: _Matrix, new: _Matrix, within: Within = anywhere
) -> None:
    before, after = (
        {f"{i},{j}": e for i, row in zip(axes, rows, strict=False) for j, e in zip(axes, row, strict=True)}
        for rows, axes in (old, new)
    )
    for entry in filter(after.__contains__, before):
        comparer.note_values(f"{where}[{entry}]", before[entry], after[entry], within)


def _by_kind(cases: Sequence[CaseRecord]) -> dict[str, list[CaseRecord]]:
    groups: dict[str, list[CaseRecord]] = {}
    for case in cases:
        if (kind := kind_of(case)) != PointType.UNDECIDED and case.antipode:
            kind += f", antipode {kind_of(case.antipode)}"
        groups.setdefault(kind, []).append(case)
    return groups


@dataclass(frozen=True)
class _Pair:
    """These are the old and the new version of one equilibrium."""

    comparer: Comparer
    old: ComparedBranch
    new: ComparedBranch

    def _where(self, key: str) -> str:
        return f"{self.old.record.name}.{key}"

    def _on_branch(self) -> Formula:
        return self.old.on_branch

    def _both_exist(self) -> Formula:
        return self.old.on_branch & self.old.exists & self.new.exists

    def compare(self) -> None:
        comparer, old, new = self.comparer, self.old.record, self.new.record
        if not same_root(comparer, self.old, self.new):
            # Everything else is in terms of the root, and so is about other points.
            comparer.note_texts(self._where("point"), self.old.text, self.new.text)
            return
        for axis, text in self.old.point.items():
            comparer.note_values(self._where(f"point[{axis}]"), text, self.new.point[axis], self._both_exist)
        comparer.note_conditions(self._where("exists"), old.exists, new.exists, self._on_branch)
        matrices = (old.jacobian, self.old.axes), (new.jacobian, self.new.axes)
        compare_jacobian(comparer, self._where("jacobian"), *matrices, self._both_exist)
        for key in ("det", "trace", "discriminant"):
            comparer.note_values(self._where(key), getattr(old, key), getattr(new, key), self._both_exist)
        self._further_invariants()
        self._cases()
        self._bifurcations()

    def _further_invariants(self) -> None:
        """Eigenvalues and coefficients go by their order, since their letters depend on the names in use."""
        old, new = (
            [(key, v) for key, v in (each.record.model_extra or {}).items() if _INVARIANT.fullmatch(key)]
            for each in (self.old, self.new)
        )
        if self.old.axes == self.new.axes and len(old) == len(new):
            for (_, before), (key, after) in zip(old, new, strict=True):
                self.comparer.note_values(self._where(key), str(before), str(after), self._both_exist)

    def _cases(self) -> None:
        """Each kind is compared as one set of parameters, outside what either side leaves undecided."""
        old, new = _by_kind(self.old.record.cases), _by_kind(self.new.record.cases)
        doubtful = [union(case.when for case in each.pop(PointType.UNDECIDED, ())) for each in (old, new)]

        def decided() -> Formula:
            pairs = zip((self.old, self.new), doubtful, strict=True)
            return self.old.on_branch & ~any_of(branch.condition(text, "cases") for branch, text in pairs)

        changed = False
        for kind in {**old, **new}:
            before, after = old.get(kind, []), new.get(kind, [])
            first, second = (union(case.when for case in each) for each in (before, after))
            moved = self.comparer.note_conditions(self._where(f"cases.{kind}"), first, second, decided)
            where = self._where(f"normal_form.{kind}")
            compare_normal_forms(self.comparer, where, (self.old, before), (self.new, after), moved)
            changed |= moved
        stable = self.old.record.stable_when, self.new.record.stable_when
        if stable[0] and stable[1] and not changed:
            self.comparer.note_conditions(self._where("stable_when"), stable[0], stable[1], decided)
        self._reach("cases.undecided", doubtful[0], doubtful[1])

    def _reach(self, key: str, old: str, new: str) -> None:
        if self.comparer.reach_counts:
            self.comparer.note_conditions(self._where(key), old, new, self._on_branch)
        elif not self.comparer.ask_conditions(self._where(key), old, new, self._on_branch).impossible:
            self.comparer.note_reach(self._where(key), old, new)

    def _bifurcations(self) -> None:
        """A bifurcation is listed where it is proved, which may be less than where it happens."""
        old, new = (
            [("_".join(filter(None, [b.criticality, b.kind])), b.when) for b in each.record.bifurcations]
            for each in (self.old, self.new)
        )
        for kind in dict(old + new):
            before, after = (union(when for each, when in found if each == kind) for found in (old, new))
            self._reach(f"bifurcations.{kind}", before, after)
