"""What checking a claim yields."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.model.language.syntax import Node
from reportgen.model.model import Caveat, Claim, Rank
from reportgen.model.statuses import Status


@dataclass(frozen=True)
class Verdict:
    """A verdict says how a claim stands. An undecided one has a `reason`.

    A refutation has a `counterexample`, and `observed` holds true statements about it. For a chain,
    `step` is the first entry that differs from the one before.
    `identity` says that a proof needed no more than reducing a difference to zero.
    `witnesses` pairs "bounded" with the start of an unbounded solution, and "invariant" with a way out.
    The values of the `idle` names play no part in it. It has a `rank` only where one is proved.

    >>> from reportgen.analyses.field import VectorField
    >>> from reportgen.claims.check import check
    >>> from reportgen.model.language.plain import plain
    >>> from reportgen.model.load import loads
    >>> model = loads('[equations]\\nx = "x*(a - 1 - x)"\\n[[claim]]\\nthen = "stable((0,))"')
    >>> verdict = check(model, VectorField.of(model.system))[0].verdict
    >>> str(verdict.status), plain(verdict.counterexample["a"]), plain(verdict.observed[0])
    ('refuted', '1', 'unstable((0,))')
    """

    status: Status
    reason: str | None = None
    identity: bool = False
    counterexample: Mapping[str, Node] | None = None
    observed: tuple[Node, ...] = ()
    step: int | None = None
    witnesses: tuple[tuple[str, Node], ...] = ()
    idle: tuple[str, ...] = ()
    rank: Rank | None = None


@dataclass(frozen=True)
class Checked:
    claim: Claim
    verdict: Verdict
    correction: Verdict | None

    @property
    def refuted(self) -> bool:
        return self.verdict.status == Status.REFUTED

    @property
    def caveat(self) -> Caveat | None:
        return self.claim.caveat if self.verdict.status == Status.PROVED else None

    @property
    def as_expected(self) -> bool:
        corrected = self.correction is None or self.correction.status == Status.PROVED
        return self.verdict.status == self.claim.expect and corrected
