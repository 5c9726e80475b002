"""Two sides are compared part by part: the system, the equilibria, the theorems and the verdicts."""

from dataclasses import dataclass, replace

from reportgen.algebra.limits import Attempt, patience
from reportgen.output.diff.comparer import Change, Comparer, Doubt
from reportgen.output.diff.equilibria import compare_equilibria, compare_jacobian
from reportgen.output.diff.matching import ComparedBranch
from reportgen.output.diff.side import Side
from reportgen.output.diff.system import changed_thresholds, compare_system, compare_whole
from reportgen.output.diff.theorems import compare_theorems
from reportgen.output.diff.verdicts import compare_verdicts
from reportgen.output.diff.witness import Witness, described, witness_of

#: After this many undecided questions, the others get only the cheap methods.
_PATIENCE = 12


@dataclass(frozen=True)
class Difference:
    """This is the outcome of comparing the files that are named `old` and `new`."""

    old: str
    new: str
    changes: list[Change]
    doubts: list[Doubt]
    witness: Witness | None


def compare(old: Side, new: Side) -> Difference:
    comparer = Comparer(old, new).using(old.document.thresholds, new.document.thresholds)
    witness = None
    with patience(_PATIENCE), Attempt() as attempt:
        witness = _compare_derivations(comparer)
    if attempt.stop:
        comparer.doubts.append(Doubt("derivation", f"the comparison stopped early: {attempt.stop}"))
    if old.verdicts and new.verdicts:
        compare_verdicts(comparer, old.verdicts, new.verdicts)
    return Difference(old.file, new.file, comparer.changes, comparer.doubts, witness)


def _compare_derivations(comparer: Comparer) -> Witness | None:
    compare_system(comparer)
    comparer, of_system = replace(comparer, other_system=bool(comparer.changes)), len(comparer.changes)
    old, new = comparer.old.document, comparer.new.document
    olds, news = (
        [ComparedBranch(side, each, side.document.states) for each in side.document.equilibria]
        for side in (comparer.old, comparer.new)
    )
    renamed: dict[str, str] = {}
    if {*old.states} == {*new.states}:
        renamed = compare_equilibria(comparer, olds, news)
        if not comparer.other_system:  # Otherwise they only repeat the equations.
            compare_jacobian(comparer, "jacobian", (old.jacobian, old.states), (new.jacobian, new.states))
            for key, before, after in (("det", old.det, new.det), ("trace", old.trace, new.trace)):
                # One side may have run out before it wrote these.
                (comparer.note_values if before and after else comparer.note_reach)(key, before, after)
    witness = witness_of(comparer, olds, news) if comparer.changes or comparer.doubts else None
    if witness and not comparer.changes:
        comparer.note_texts("classification", described(witness.old), described(witness.new))
    if old.states == new.states:
        _compare_infinity(comparer)
    if comparer.changes:  # A threshold that no result feels is only notation.
        comparer.changes[of_system:of_system] = list(changed_thresholds(comparer))
    compare_whole(comparer)
    compare_theorems(comparer, renamed)
    return witness


def _compare_infinity(comparer: Comparer) -> None:
    old, new = comparer.old.document.infinity, comparer.new.document.infinity
    if old and new:
        comparer = comparer.using(
            {**comparer.old.thresholds, **old.thresholds}, {**comparer.new.thresholds, **new.thresholds}
        )
        olds, news = (
            [ComparedBranch(side, each, ("u", "v")) for degree in found.degrees for each in degree.equilibria]
            for side, found in ((comparer.old, old), (comparer.new, new))
        )
        compare_equilibria(comparer, olds, news)
