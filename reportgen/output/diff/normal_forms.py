"""Normal forms depend on the coordinates, so only like is compared with like."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import Formula, all_of, substituted
from reportgen.algebra.smt import Answer
from reportgen.analyses.stability.findings import LocalMethod
from reportgen.output.diff.comparer import SAME, Comparer, anywhere
from reportgen.output.diff.matching import ComparedBranch, paired
from reportgen.output.diff.schema import CaseRecord, ProofRecord

_COEFFICIENT = re.compile(r"[abL]_\d+")
#: A key is ("coefficient", "a_2"), or ("change", "0") and ("rate", "0") for the first variable.
_Key = tuple[str, str]


@dataclass(frozen=True, eq=False)
class _Form:
    branch: ComparedBranch
    case: CaseRecord
    proof: ProofRecord

    @property
    def stratum(self) -> Formula:
        part = substituted(self.branch.condition(self.proof.when or "true", "proof"), self.branch.place)
        return all_of([self.branch.condition(self.case.when, "cases"), part])

    @property
    def texts(self) -> dict[_Key, str]:
        found = {
            ("coefficient", fact.quantity): fact.value
            for fact in self.proof.signs
            if fact.value and _COEFFICIENT.fullmatch(fact.quantity)
        }
        if form := self.proof.normal_form:
            for part, table in (("change", form.change), ("rate", form.system)):
                found |= {(part, str(index)): text for index, text in enumerate(table.values())}
        return found

    def shared(self, other: _Form, *parts: str) -> list[_Key]:
        return [key for key in self.texts if key[0] in parts and key in other.texts]

    def label(self, key: _Key) -> str:
        form = self.proof.normal_form
        if form and key[0] == "rate":
            return f"rhs({[*form.system][int(key[1])]})"
        return "a_20" if (key[1], self.proof.method) == ("a_2", LocalMethod.CENTRE_MANIFOLD) else key[1]

    def value(self, key: _Key) -> Value:
        """Put the point in for the states, and give the local coordinates names that both sides share."""
        form = self.proof.normal_form
        local = [*form.shift, *form.system] if form else []
        renamed = {Symbol(name): Symbol(f"#local{index}").expr for index, name in enumerate(local)}
        return self.branch.value(self.texts[key], "proof").subs(self.branch.place | renamed)


def compare_normal_forms(
    comparer: Comparer,
    where: str,
    old: tuple[ComparedBranch, Sequence[CaseRecord]],
    new: tuple[ComparedBranch, Sequence[CaseRecord]],
    moved: bool,
) -> None:
    """Compare the cases of one kind. If they have `moved`, their strata may not meet, so none is imposed."""
    if old[0].axes != new[0].axes:
        return
    olds, news = (
        [
            _Form(branch, case, proof)
            for case in cases
            for proof in case.proof
            if any(_COEFFICIENT.fullmatch(fact.quantity) for fact in proof.signs)
        ]
        for branch, cases in (old, new)
    )
    pairs, _, _ = paired(olds, news, partial(_same_stratum, comparer), *([_same_method] if moved else []))
    for before, after in pairs:
        apart = partial(_apart, comparer, before, after, moved)
        if comparer.other_system or all(apart(key).impossible for key in before.shared(after, "change")):
            for key in before.shared(after, "coefficient", "rate"):
                texts = before.texts[key], after.texts[key]
                comparer.note_answer(f"{where}.{after.label(key)}", *texts, partial(apart, key))


def _same_method(old: _Form, new: _Form) -> bool:
    return old.proof.method == new.proof.method


def _same_stratum(comparer: Comparer, old: _Form, new: _Form) -> bool:
    texts = (old.case.when, new.case.when), (old.proof.when, new.proof.when)
    return _same_method(old, new) and (
        all(comparer.identical(*pair) for pair in texts)
        or comparer.ask_formulas(old.stratum, new.stratum, lambda: old.branch.on_branch).impossible
    )


def _apart(comparer: Comparer, old: _Form, new: _Form, moved: bool, key: _Key) -> Answer:
    if comparer.identical(old.texts[key], new.texts[key]):
        return SAME
    within = anywhere if moved else lambda: old.branch.on_branch & old.stratum
    return comparer.ask_values(old.value(key), new.value(key), within)
