"""Finding a proof for each step that the analyses display."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.limits import Attempt, Budget, OverBudget
from reportgen.algebra.proofs.search import is_false, prove
from reportgen.algebra.proofs.steps import Proof, StatementKind, Step
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.registry import ANALYSES

#: Every step gets the first amount of work. Those left get each of the others in turn, from one allowance.
_WORK_PER_STEP, _WORK = (150_000, 700_000, 3_000_000), 30_000_000


@dataclass(frozen=True)
class Certificates:
    """Each step has a proof, or None if it rests on the engine's solver.

    A step that the solver finds to be false is a fault of reportgen's. It is `flawed`, and has a proof of no
    lines, which `recheck` does not accept.
    """

    proofs: Mapping[Step, Proof | None]
    flawed: tuple[Step, ...] = ()

    def placed(self, place: str) -> Certificates:
        """Say of each step where it belongs."""
        return replace(
            self,
            proofs={
                replace(step, place=", ".join(filter(None, (place, step.place)))): proof
                for step, proof in self.proofs.items()
            },
        )


def joined(parts: Sequence[Certificates]) -> Certificates:
    """A step that several parts have is listed once, with a proof if any of them has one."""
    proofs: dict[Step, Proof | None] = {}
    for step, proof in (pair for each in parts for pair in each.proofs.items()):
        if proofs.get(step) is None:
            proofs[step] = proof
    return Certificates(proofs, tuple(step for each in parts for step in each.flawed))


def steps_of(known: Knowledge) -> Iterator[Step]:
    for each in ANALYSES:
        if (result := known.of(each)) is not None:
            yield from each.steps(result, known)


def certified(steps: Iterable[Step]) -> Certificates:
    """Cheap proofs and identities come first, so that hopeless searches cannot use up their work."""
    proofs: dict[Step, Proof | None] = dict.fromkeys(filter(None, steps))
    left, shared = list(proofs), Budget(_WORK)
    for work in _WORK_PER_STEP:
        stopped = []
        for step in left:
            with Attempt(work, *([] if work == _WORK_PER_STEP[0] else [shared])) as attempt:
                proofs[step] = prove(step)
            if isinstance(attempt.stop, OverBudget):
                stopped.append(step)
        left = sorted(stopped, key=lambda step: step.kind != StatementKind.IDENTITY)
    unproved = (step for step, proof in proofs.items() if proof is None)
    flawed = tuple(step for step in unproved if Attempt(_WORK_PER_STEP[0]).run(partial(is_false, step)))
    return Certificates(proofs | dict.fromkeys(flawed, ()), flawed)
