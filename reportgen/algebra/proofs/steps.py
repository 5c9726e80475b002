"""A step is one statement of a report with all its hypotheses. Its proof is a sequence of lines."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import auto

from reportgen.algebra.lazy import lazy
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import Word

Named = tuple[tuple[str, Node], ...]


@dataclass(frozen=True)
class Setting:
    """A setting adds `equations`, `definitions` and hypotheses to those of the setting that it is `within`.

    Beside arithmetic, its formulas may use `rhs(x)`, `diff(f, x)`, `subs(f, x, value)`, `at(f, point)`, which
    puts all the coordinates in for the states at once, and `det(row, row, ...)`. A proof prefers to solve the
    equalities among the hypotheses for the names in `solve_for`.
    """

    within: Setting | None = None
    equations: Named = ()
    definitions: Named = ()
    given: tuple[Node, ...] = ()
    solve_for: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @lazy
    def _hash(self) -> int:
        return hash((self.within, self.equations, self.definitions, self.given, self.solve_for))

    def __getstate__(self) -> dict[str, object]:
        """Another process hashes texts differently."""
        return {key: value for key, value in vars(self).items() if key != "_hash"}

    @property
    def layers(self) -> tuple[Setting, ...]:
        """These are all the settings in force, the outermost first."""
        return (*(self.within.layers if self.within else ()), self)

    def assuming(self, *statements: Node | None, solve_for: Iterable[str] = ()) -> Setting:
        clauses = (c for each in statements if each for c in clauses_of(each) if c != Truth(True))
        given, names = tuple(dict.fromkeys(clauses)), tuple(solve_for)
        return Setting(self, given=given, solve_for=names) if given or names else self

    def defining(self, definitions: Mapping[str, Node]) -> Setting:
        return Setting(self, definitions=tuple(definitions.items())) if definitions else self


class StatementKind(Word):
    IDENTITY = auto()
    SIGN = auto()
    COUNTEREXAMPLE = auto()


@dataclass(frozen=True)
class Step:
    """The `statement` holds wherever the hypotheses do. `place` tells a person what the step is about.

    A single comparison is asserted only where its two sides are defined. A counterexample has no hypotheses
    and no symbols, and all its formulas are asserted to be defined.
    """

    setting: Setting
    statement: Node
    kind: StatementKind = StatementKind.SIGN
    place: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        """A step that states `true` counts as none."""
        return self.statement != Truth(True)


@dataclass(frozen=True)
class Deduction:
    """The `quantity` equals the `rewriting` plus a term that is evidently zero, so they have the same signs.

    `relation` is what that shows, if anything. An `obvious` deduction is one that a reader makes unasked.
    """

    quantity: Node
    rewriting: Node
    vanishing: Node | None = None
    relation: str | None = None
    obvious: bool = False
    #: Whether the two are equal only because of the equalities among the hypotheses.
    uses_equalities: bool = False


@dataclass(frozen=True)
class Substitution:
    """From here on the `value` stands for `old`, which is a symbol or a square root that equals it."""

    old: Node
    value: Node


@dataclass(frozen=True)
class Alternative:
    """Where the `condition` holds, the lines show the conclusion, or else that the case is `absurd`."""

    condition: Node
    lines: Proof
    absurd: bool = False
    #: The hypothesis that an absurd case contradicts, if one stands out. This is only for the reader.
    contradicts: Node | None = None


@dataclass(frozen=True)
class Cases:
    """The conditions of the branches leave nothing out, and the `conclusion` holds in each."""

    conclusion: Node
    branches: tuple[Alternative, ...]


Line = Deduction | Substitution | Cases
Proof = tuple[Line, ...]
