"""What an audit finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.audit.manuscript.stream import SourceLine
from reportgen.model.language.syntax import Node

VERDICTS = ("proved", "refuted", "undecided", "unread")


@dataclass(frozen=True)
class Slip:
    """One edit that makes a step true: on one `side`, `old` becomes `new`, which gives `mended`.

    `kind` is sign, factor, exponent, subscript or symbol.
    """

    kind: str
    side: str
    old: Node
    new: Node
    mended: Node


@dataclass(frozen=True)
class Refutation:
    """The `sides`, as they were read, have these different `values` at the `counterexample`.

    Of a matrix or a point they are the `entry` with this row and column, from 1.
    """

    sides: tuple[Node, Node]
    counterexample: Mapping[str, Node]
    values: tuple[Node, Node]
    slip: Slip | None = None
    entry: tuple[int, int] | None = None


@dataclass(frozen=True)
class Ruling:
    """`kind` is identity, definition, equation or approximation.

    An undecided step holds under its `condition`, if it has one; a refuted step fails even under it.
    """

    verdict: str
    kind: str = "identity"
    reason: str | None = None
    condition: tuple[tuple[Node, Node], ...] = ()
    refutation: Refutation | None = None


@dataclass(frozen=True)
class ChainStep:
    """One sign of equality, with the LaTeX on each side of it."""

    place: SourceLine
    left: str
    right: str
    finding: Ruling


Step = ChainStep


@dataclass
class Audit:
    """`displays` has, for each one that is not skipped, its place and whether all of it was read."""

    file: str
    steps: list[ChainStep] = field(default_factory=list)
    displays: list[tuple[SourceLine, bool]] = field(default_factory=list)
    skipped: int = 0
    warnings: list[str] = field(default_factory=list)

    def with_verdict(self, verdict: str) -> list[ChainStep]:
        return [step for step in self.steps if step.finding.verdict == verdict]
