"""The global results, as the trees that their proofs show."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import auto

from reportgen.algebra.formula import Formula
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Word


@dataclass(frozen=True)
class Dulac:
    """Where `given` holds, the `divergence` of `function` times the field has one `sign`, or is zero.

    This is on the state space less the `avoided` walls, which no periodic orbit meets.
    """

    function: Node
    divergence: Node
    sign: int
    given: Node
    avoided: tuple[Node, ...]
    by_procedure: bool = False


@dataclass(frozen=True)
class Repeller:
    """A repeller lies on an invariant `wall` with a positive `eigenvalue` across it, or else in a corner."""

    name: str
    wall: Node | None
    eigenvalue: Node | None


@dataclass(frozen=True)
class Bendixson:
    """This is a proof by Poincaré and Bendixson. An `interior` point needs the Dulac function."""

    interior: bool
    repellers: tuple[Repeller, ...]


class DecayMethod(Word):
    MEANS = auto()
    FORM = auto()
    TERMS = auto()
    PROCEDURE = auto()


@dataclass(frozen=True)
class Lyapunov:
    """This is a proof by a `function` whose derivative `rate` is nowhere positive, as `method` shows.

    Both use the `names` for the point's coordinates. The rate vanishes only where the `zeros` hold. The
    `followers` are states that the function leaves out, each of which relaxes to a value set by the others.
    It `has_losses` if some terms are not the method's own, and is `strict` if it vanishes only at the point.
    """

    function: Node
    names: Mapping[str, Node]
    rate: Node
    method: DecayMethod
    zeros: tuple[Node, ...]
    followers: tuple[str, ...]
    has_losses: bool
    strict: bool
    supplied: bool


@dataclass(frozen=True)
class GlobalStability:
    """Where `given` holds, the equilibrium is stable in the state space and attracts its part `basin`."""

    equilibrium: str
    given: Node
    basin: Node
    bendixson: Bendixson | None = None
    lyapunov: Lyapunov | None = None

    @property
    def method(self) -> str:
        return "lyapunov" if self.lyapunov else "poincare_bendixson"


#: A result with its hypothesis as a formula, by which it is compared with others.
Attractor = tuple[GlobalStability, Formula]


@dataclass(frozen=True)
class GlobalDynamics:
    """`rejected` says why a function of the model file was not accepted; `definitions` are those it uses."""

    dulac: Dulac | None
    attractors: tuple[GlobalStability, ...]
    rejected: tuple[str, ...]
    definitions: Mapping[str, Node]
    #: Why a search was given up, if one ran out.
    shortfall: str | None = None
