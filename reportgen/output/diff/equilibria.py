"""Changes to the equilibria: where they are, their linearisations, their cases and their normal forms."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from reportgen.algebra.formula import Formula, any_of
from reportgen.output.diff.comparer import Comparer, Within, anywhere, union
from reportgen.output.diff.matching import ComparedBranch, paired, same_root, tests_of_identity
from reportgen.output.diff.normal_forms import compare_normal_forms
from reportgen.output.diff.schema import CaseRecord, NatureRecord

_INVARIANT = re.compile(r"lambda_\d+|[A-Za-z]+_\d+(_[A-Za-z]+)?")


def kind_of(nature: NatureRecord) -> str:
    """Such as saddle, non_hyperbolic_saddle or stable. Anything that is partly undecided is undecided."""
    if "undecided" in (nature.type, nature.stability) or nature.hyperbolic is None:
        return "undecided"
    usual = {"saddle": "unstable", "saddle_node": "unstable", "cusp": "unstable", "center": "neutral"}
    kind: str = nature.type or nature.stability
    if not kind.startswith(nature.stability) and usual.get(kind) != nature.stability:
        kind = f"{nature.stability}_{kind}"
    degenerate = nature.type in ("saddle_node", "cusp", "center", "non_isolated", "other")
    return kind if nature.hyperbolic != degenerate else f"{'' if degenerate else 'non_'}hyperbolic_{kind}"


def compare_equilibria(
    comparer: Comparer, old: Sequence[ComparedBranch], new: Sequence[ComparedBranch]
) -> dict[str, str]:
    """Record what changed, and return the new name of each equilibrium that both sides have."""
    pairs, lost, gained = paired(old, new, *tests_of_identity(comparer))
    for before, after in pairs:
        _Pair(comparer, before, after).compare()
    for each in lost:
        comparer.reach(each.record.name, f"{each.text} if {each.record.exists}", None)
    for each in gained:
        comparer.reach(each.record.name, None, f"{each.text} if {each.record.exists}")
    return {before.record.name: after.record.name for before, after in pairs}


def compare_jacobian(
    comparer: Comparer, where: str, old: Mapping[str, str], new: Mapping[str, str], within: Within = anywhere
) -> None:
    for entry in old:
        if entry in new:
            comparer.values(f"{where}[{entry}]", old[entry], new[entry], within)


def entries(matrix: Sequence[Sequence[str]], axes: Sequence[str]) -> dict[str, str]:
    return {
        f"{i},{j}": e for i, row in zip(axes, matrix, strict=False) for j, e in zip(axes, row, strict=True)
    }


def _by_kind(cases: Sequence[CaseRecord]) -> dict[str, list[CaseRecord]]:
    groups: dict[str, list[CaseRecord]] = {}
    for case in cases:
        antipode = f", antipode {kind_of(case.antipode)}" if case.antipode else ""
        groups.setdefault(kind if (kind := kind_of(case)) == "undecided" else kind + antipode, []).append(
            case
        )
    return groups


@dataclass(frozen=True)
class _Pair:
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
            comparer.plain(self._where("point"), self.old.text, self.new.text)
            return
        for axis, text in self.old.point.items():
            comparer.values(self._where(f"point[{axis}]"), text, self.new.point[axis], self._both_exist)
        self._conditions("exists", old.exists, new.exists, self._on_branch)
        matrices = entries(old.jacobian, self.old.axes), entries(new.jacobian, self.new.axes)
        compare_jacobian(comparer, self._where("jacobian"), *matrices, self._both_exist)
        for key in ("det", "trace", "discriminant"):
            comparer.values(self._where(key), getattr(old, key), getattr(new, key), self._both_exist)
        self._further_invariants()
        self._cases()
        self._bifurcations()

    def _conditions(self, key: str, old: str, new: str, within: Within) -> bool:
        ask = partial(self.comparer.conditions, self._where(key), old, new, within)
        return self.comparer.record(self._where(key), old, new, ask, located=True)

    def _further_invariants(self) -> None:
        """Eigenvalues and coefficients go by their order, since their letters depend on the names in use."""
        old, new = (
            [(key, v) for key, v in (each.record.model_extra or {}).items() if _INVARIANT.fullmatch(key)]
            for each in (self.old, self.new)
        )
        if self.old.axes == self.new.axes and len(old) == len(new):
            for (_, before), (key, after) in zip(old, new, strict=True):
                self.comparer.values(self._where(key), str(before), str(after), self._both_exist)

    def _cases(self) -> None:
        """Each kind is compared as one set of parameters, outside what either side leaves undecided."""
        old, new = _by_kind(self.old.record.cases), _by_kind(self.new.record.cases)
        doubtful = [union(case.when for case in each.pop("undecided", ())) for each in (old, new)]

        def decided() -> Formula:
            pairs = zip((self.old, self.new), doubtful, strict=True)
            return self.old.on_branch & ~any_of(branch.condition(text, "cases") for branch, text in pairs)

        changed = False
        for kind in {**old, **new}:
            before, after = old.get(kind, []), new.get(kind, [])
            texts = (union(case.when for case in each) for each in (before, after))
            moved = self._conditions(f"cases.{kind}", next(texts), next(texts), decided)
            compare_normal_forms(
                self.comparer,
                self._where(f"normal_form.{kind}"),
                (self.old, before),
                (self.new, after),
                moved,
            )
            changed |= moved
        stable = self.old.record.stable_when, self.new.record.stable_when
        if stable[0] and stable[1] and not changed:
            self._conditions("stable_when", stable[0], stable[1], decided)
        self._reach("cases.undecided", doubtful[0], doubtful[1])

    def _reach(self, key: str, old: str, new: str) -> None:
        if self.comparer.reach_counts:
            self._conditions(key, old, new, self._on_branch)
        elif not self.comparer.conditions(self._where(key), old, new, self._on_branch).impossible:
            self.comparer.reach(self._where(key), old, new)

    def _bifurcations(self) -> None:
        """A bifurcation is listed where it is proved, which may be less than where it happens."""
        old, new = (
            [("_".join(filter(None, [b.criticality, b.kind])), b.when) for b in each.record.bifurcations]
            for each in (self.old, self.new)
        )
        for kind in dict(old + new):
            before, after = (union(when for each, when in found if each == kind) for found in (old, new))
            self._reach(f"bifurcations.{kind}", before, after)
