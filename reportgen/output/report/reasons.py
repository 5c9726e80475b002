"""The part of a proof that a reader is shown: the rewritings, and the cases in which they are made."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.proofs.steps import (
    Alternative,
    Cases,
    Deduction,
    Proof,
    StatementKind,
    Step,
    Substitution,
)
from reportgen.algebra.writing import length
from reportgen.model.language.shapes import negated
from reportgen.model.language.syntax import (
    Comparison,
    Name,
    Negation,
    Node,
    Sum,
    calls,
    calls_in,
    number,
    related,
)

#: A reason with more symbols or more cases than this stays in certificates.json.
_MOST_SYMBOLS, _MOST_CASES = 220, 7


@dataclass(frozen=True)
class Aside:
    """Where the `condition` holds, the `chains` show some signs. An `absurd` case cannot occur."""

    condition: Node | None
    chains: tuple[Node, ...]
    uses_equalities: bool
    absurd: bool = False
    contradicts: Node | None = None

    @property
    def formulas(self) -> list[Node]:
        return [each for each in (self.condition, *self.chains, self.contradicts) if each]


@dataclass(frozen=True)
class Reason:
    """A reason with no `remarks` needs no words, unless it is `by_solver` or is only `filed`.

    A filed reason is too long to print, and has that number in certificates.json.
    """

    remarks: tuple[Aside, ...] = ()
    #: Whether the cases that the remarks name leave others, in which the statement is evident.
    has_evident_cases: bool = False
    #: Whether the hypotheses include the equations of an equilibrium.
    at_rest: bool = False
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
        everything = list(_remarks(proof, (), None, is_identity=step.kind == StatementKind.IDENTITY))
        remarks = [
            replace(each, chains=new)
            for each in everything
            if (new := tuple(c for c in each.chains if (each.condition, c) not in shown))
        ]
        trees = [node for each in remarks for node in each.chains]
        if (
            len(remarks) > _MOST_CASES
            or sum(map(length, trees)) > _MOST_SYMBOLS
            or any(calls_in(each.formulas, "at") for each in everything)
        ):
            return Reason(filed=self._numbers[step])
        shown.update((each.condition, chain) for each in remarks for chain in each.chains)
        is_partial = any(each.condition and not each.chains and not each.absurd for each in everything)
        at_rest = bool(calls_in((each for layer in step.setting.layers for each in layer.given), "at"))
        if any(each.condition for each in remarks):
            remarks += [each for each in everything if each.contradicts and not each.chains][:_MOST_CASES]
        return Reason(tuple(remarks), is_partial, at_rest)


def _remarks(
    proof: Proof, conditions: tuple[Node, ...], case: Alternative | None, is_identity: bool
) -> Iterator[Aside]:
    """Yield a remark for the lines, and then those of their cases. A reader checks an identity unaided."""
    deductions = [each for each in proof if isinstance(each, Deduction) and not (each.obvious or is_identity)]
    replaced = (each for each in proof if isinstance(each, Substitution) and not isinstance(each.old, Name))
    roots = [related(each.old, "==", each.value) for each in replaced]
    splits = [each for each in proof if isinstance(each, Cases) and not is_identity]
    if deductions or roots or not splits:
        relies = bool(roots) or any(each.uses_equalities for each in deductions)
        condition = _as_rates(conjunction(conditions)) if conditions else None
        absurd = bool(case and case.absurd and not splits)
        chains = (*roots, *(_as_rates(_chain(each)) for each in deductions))
        contradicts = _as_rates(case.contradicts) if case and case.contradicts and absurd else None
        yield Aside(condition, chains, relies, absurd, contradicts)
    for each in (branch for split in splits for branch in split.branches):
        yield from _remarks(each.lines, (*conditions, each.condition), each, is_identity)


def _as_rates(node: Node) -> Node:
    """A right-hand side that is taken at the equilibrium is shown as the state's rate of change."""
    is_rate = calls(node, "at") and calls(node.arguments[0], "rhs")
    return node.children[0] if is_rate else node.mapped(_as_rates)


def _chain(line: Deduction) -> Node:
    """State the deduction, turned round if a difference would otherwise be shown to be negative."""
    assert line.relation
    match line:
        case Deduction(_, rewriting) if rewriting == number(0):
            return related(line.quantity, "==", rewriting)
        case Deduction(Sum((left, Negation(right))), Negation(rewriting), _, "<" | "<=" as relation):
            return Comparison(
                (Sum((right, negated(left))), rewriting, number(0)), ("==", relation.replace("<", ">"))
            )
    return Comparison((line.quantity, line.rewriting, number(0)), ("==", line.relation))
