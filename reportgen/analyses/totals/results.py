"""Conserved totals, as the trees that their proofs show."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.totals.level_sets import LevelSet
from reportgen.model.language.syntax import Node
from reportgen.model.model import System


@dataclass(frozen=True)
class Conservation:
    """The `totals`, by their names, are constant along solutions.

    On a level set the `eliminated` states follow from the others, which obey `system`, and `constraint` keeps
    them within their ranges. If there is no `derivation` of that system, `reason` says why.
    """

    totals: Mapping[str, Node]
    eliminated: Mapping[str, Node]
    constraint: Node | None = None
    system: System | None = None
    derivation: Derivation | None = None
    reason: str | None = None

    @property
    def given(self) -> list[str]:
        """These totals are parameters of the system on a level set."""
        return [name for name in self.totals if self.system and name in self.system.parameters]


@dataclass(frozen=True)
class Totals:
    """Later analyses work on the `level` set. With no `conservation`, it is the whole state space."""

    level: LevelSet
    conservation: Conservation | None = None
    #: Why the search for totals was given up, if it was.
    shortfall: str | None = None
