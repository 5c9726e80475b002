"""This is what an audit finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import auto

from reportgen.audit.manuscript.stream import SourceLine
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Word


class StepStatus(Word):
    """A step is unread if a side could not be parsed."""

    PROVED = auto()
    REFUTED = auto()
    UNDECIDED = auto()
    UNREAD = auto()


class StepKind(Word):
    """This is what a sign of equality is taken to mean."""

    IDENTITY = auto()
    DEFINITION = auto()
    EQUATION = auto()
    APPROXIMATION = auto()


class SlipKind(Word):
    SIGN = auto()
    FACTOR = auto()
    EXPONENT = auto()
    SUBSCRIPT = auto()
    SYMBOL = auto()


@dataclass(frozen=True)
class Slip:
    """A slip is mended by one edit: on one `side`, `old` becomes `new`, which gives `mended`."""

    kind: SlipKind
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
    """An undecided step holds under its `condition`, if it has one; a refuted step fails even under it."""

    verdict: StepStatus
    kind: StepKind = StepKind.IDENTITY
    reason: str | None = None
    condition: tuple[tuple[Node, Node], ...] = ()
    refutation: Refutation | None = None

    @property
    def proved(self) -> bool:
        return self.verdict is StepStatus.PROVED

    @property
    def undecided(self) -> bool:
        return self.verdict is StepStatus.UNDECIDED


PROVED = Ruling(StepStatus.PROVED)


def undecided(reason: str, kind: StepKind = StepKind.IDENTITY) -> Ruling:
    return Ruling(StepStatus.UNDECIDED, kind, reason)


@dataclass(frozen=True)
class ChainStep:
    """A step is one sign of equality, with the LaTeX on each side of it."""

    place: SourceLine
    left: str
    right: str
    finding: Ruling


@dataclass
class Audit:
    r"""An audit has a ruling on each step of a manuscript's displayed equations.

    `displays` has, for each one that is not skipped, its place and whether all of it was read.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from reportgen.audit.auditor import audit_manuscript
    >>> with TemporaryDirectory() as folder:
    ...     paper = Path(folder, "paper.tex")
    ...     _ = paper.write_text(r"Expanding, \[ (a + b)^2 = (a + b)(a + b) = a^2 - 2ab + b^2. \]")
    ...     audit = audit_manuscript(paper, model=None)
    >>> [step.finding.verdict for step in audit.steps]
    ['proved', 'refuted']
    >>> slip = audit.steps[1].finding.refutation.slip
    >>> slip.kind, slip.side
    ('sign', 'right')
    """

    file: str
    steps: list[ChainStep] = field(default_factory=list)
    displays: list[tuple[SourceLine, bool]] = field(default_factory=list)
    skipped: int = 0
    warnings: list[str] = field(default_factory=list)

    def with_verdict(self, verdict: str) -> list[ChainStep]:
        return [step for step in self.steps if step.finding.verdict == verdict]
