"""This is what the search for a reduction yields."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.expression import Expr
from reportgen.analyses.equilibria.derivation import ReductionProof
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.language.syntax import Node, calls_in, number
from reportgen.model.model import Reduction, System


@dataclass(frozen=True)
class Symmetry:
    """Multiplying time by s^`time` and each quantity by s^exponent keeps the equations, for any s > 0.

    A quantity is a state, a parameter or a combination of parameters. Those with exponent 0 are left out.
    """

    time: int
    exponents: tuple[tuple[Node, int], ...]

    @property
    def groups(self) -> list[tuple[int, list[Node | None]]]:
        """These are the quantities by exponent, positive ones first. None stands for time."""
        pairs: list[tuple[Node | None, int]] = [(None, self.time), *self.exponents]
        found = sorted({n for _, n in pairs if n}, key=lambda n: (n < 0, abs(n)))
        return [(exponent, [each for each, n in pairs if n == exponent]) for exponent in found]


@dataclass(frozen=True)
class Scaling(Reduction):
    """This is a reduction that was found, and not stated.

    The field depends on the parameters in each of the `combinations` through it alone. After these are
    absorbed, the `symmetries` generate all scalings, and the first ones bring the `scales` to 1, one each.
    `letters` are unused names for the old time, the new time and the factor of a symmetry.
    """

    combinations: tuple[Node, ...]
    symmetries: tuple[Symmetry, ...]
    scales: tuple[Node, ...]
    letters: tuple[str, str, str]

    @property
    def bounded(self) -> bool:
        """Tell whether the original's ranges and assumptions say more than signs."""
        ends = (end for each in self.system.ranges.values() for end in each.ends)
        return bool(self.system.assumptions) or any(end != number(0) for end in ends)

    @property
    def transcendental(self) -> bool:
        return bool(calls_in(self.system.equations.values(), *TRANSCENDENTAL))


@dataclass(frozen=True)
class Proposal:
    """The `proof` shows that the `scaling` leads to the reduced `system`.

    `section` gives each old name a value in the new ones, such that the old field becomes the new one.
    """

    system: System
    scaling: Scaling
    section: Mapping[str, Node]
    proof: ReductionProof

    @property
    def removed(self) -> int:
        return len(self.scaling.system.parameters) - len(self.system.parameters)


@dataclass(frozen=True)
class Translation:
    """These are the new parameters' `values` at some old ones, and the equilibria there in the old states."""

    values: Mapping[str, Node]
    old_states: tuple[str, ...]
    new_states: tuple[str, ...]
    points: tuple[tuple[Expr, ...] | None, ...]
