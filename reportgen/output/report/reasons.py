"""The part of a proof that a reader is shown: the rewritings, and the cases in which they are made."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.proofs.steps import Cases, Deduction, Proof, Step, Substitution
from reportgen.algebra.writing import length
from reportgen.model.language.syntax import Comparison, Name, Node, calls_in, number, related

#: A reason with more symbols or more cases than this stays in certificates.json.
_MOST_SYMBOLS, _MOST_CASES = 220, 7


@dataclass(frozen=True)
class Remark:
    """Where the `condition` holds, and after the `substitutions`, the `chains` show some signs.

    If the case is `absurd`, those contradict its hypotheses.
    """

    condition: Node | None
    substitutions: tuple[Node, ...]
    chains: tuple[Node, ...]
    uses_equalities: bool
    absurd: bool = False


@dataclass(frozen=True)
class Reason:
    """A reason with no `remarks` needs no words, unless it is `by_solver` or is only `filed`.

    A filed reason is too long to print, and has that number in certificates.json.
    """

    remarks: tuple[Remark, ...] = ()
    #: Whether the cases that the remarks name leave others, in which the statement is evident.
    has_evident_cases: bool = False
    by_solver: bool = False
    filed: int | None = None

    def __bool__(self) -> bool:
        return bool(self.remarks or self.by_solver or self.filed)

    @property
    def is_split(self) -> bool:
        return any(each.condition for each in self.remarks)


class Reasons:
    """This gives the reason for each step. Within one passage, no rewriting is shown twice."""

    def __init__(self, proofs: Mapping[Step, Proof | None]) -> None:
        self._proofs = proofs
        self._numbers = {step: number for number, step in enumerate(proofs, start=1)}

    def of(self, step: Step | None) -> Reason:
        return self.of_each([step])[0]

    def of_each(self, steps: Iterable[Step | None]) -> list[Reason]:
        shown: set[tuple[Node | None, Node]] = set()
        return [self._reason(each, shown) if each else Reason() for each in steps]

    def _reason(self, step: Step, shown: set[tuple[Node | None, Node]]) -> Reason:
        if (proof := self._proofs[step]) is None:
            return Reason(by_solver=True)
        given = [name for each in step.setting.layers for name in each.solve_for]
        everything = list(_remarks(proof, (), tuple(map(Name, given)), absurd=False))
        remarks = [
            replace(each, chains=new)
            for each in everything
            if (new := tuple(c for c in each.chains if (each.condition, c) not in shown))
        ]
        trees = [node for each in remarks for node in (*each.chains, *each.substitutions)]
        if (
            len(remarks) > _MOST_CASES
            or sum(map(length, trees)) > _MOST_SYMBOLS
            or calls_in(trees, "at", "rhs")
        ):
            return Reason(filed=self._numbers[step])
        shown.update((each.condition, chain) for each in remarks for chain in each.chains)
        return Reason(tuple(remarks), any(e.condition and not e.chains and not e.absurd for e in everything))


def _remarks(
    proof: Proof, conditions: tuple[Node, ...], made: Sequence[Node], absurd: bool
) -> Iterator[Remark]:
    """Yield a remark for the lines, and then those of their cases. The substitutions `made` are not told."""
    deductions = [each for each in proof if isinstance(each, Deduction) and not each.obvious]
    replaced = [each for each in proof if isinstance(each, Substitution) and each.old not in made]
    roots = [related(each.old, "==", each.value) for each in replaced if not isinstance(each.old, Name)]
    symbols = [related(each.old, "==", each.value) for each in replaced if isinstance(each.old, Name)]
    splits = [each for each in proof if isinstance(each, Cases)]
    relies = any(each.uses_equalities for each in deductions)
    if deductions or roots or not splits:
        chains = (*roots, *map(_chain, deductions))
        condition = conjunction(conditions) if conditions else None
        yield Remark(condition, tuple(symbols) if relies else (), chains, relies, absurd and not splits)
    for split in splits:
        for each in split.branches:
            inner = (*conditions, each.condition)
            yield from _remarks(each.lines, inner, [*made, *(e.old for e in replaced)], each.absurd)


def _chain(line: Deduction) -> Node:
    assert line.relation
    if line.rewriting == number(0):
        return related(line.quantity, "==", line.rewriting)
    return Comparison((line.quantity, line.rewriting, number(0)), ("==", line.relation))
