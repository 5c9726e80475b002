"""The global results, as the trees that their proofs show."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import auto

from reportgen.algebra.formula import Formula
from reportgen.algebra.proofs.steps import Step
from reportgen.model.language.syntax import Name, Node
from reportgen.model.statuses import Word


@dataclass(frozen=True)
class Barrier:
    """No periodic orbit meets the `line`, since the `rate` across it is zero throughout or has one sign.

    The part of the rate that `varies` along the line is never zero. With no rate, the field is undefined.
    """

    line: Node
    rate: Node | None
    varies: Step | None
    identity: Step | None


@dataclass(frozen=True)
class Dulac:
    """Where `given` holds, the `divergence` of `function` times the field has one `sign`, or is zero.

    This is on the state space less the `barriers`, which may `split` it. The step `signed` states the sign,
    and `nonzero` that the divergence is not the zero function.
    """

    function: Node
    divergence: Node
    sign: int
    given: Node
    barriers: tuple[Barrier, ...]
    split: bool
    identity: Step
    signed: Step
    nonzero: Step
    #: Only copies of released templates use this and `avoided`.
    by_procedure: bool = False

    @property
    def avoided(self) -> list[Node]:
        return [each.line for each in self.barriers]


@dataclass(frozen=True)
class Repeller:
    """A repeller lies on an invariant `wall` with a positive `eigenvalue` across it, or else in a corner.

    The `signs` say so, for values that the `identities` take from the Jacobian.
    """

    name: str
    wall: Node | None
    eigenvalue: Node | None
    signs: tuple[Step, ...]
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class Bendixson:
    """This is a proof by Poincaré and Bendixson. An `interior` point needs the Dulac function.

    The hypothesis gives those of the theorems that the point is `stable` and that some others are `absent`.
    """

    interior: bool
    repellers: tuple[Repeller, ...]
    stable: tuple[Step, ...]
    absent: tuple[Step, ...]


class DecayMethod(Word):
    MEANS = auto()
    FORM = auto()
    TERMS = auto()
    PROCEDURE = auto()


@dataclass(frozen=True)
class Inference:
    """Some `equations` follow from those before them.

    If the terms of one of those have one sign, each vanishes. `termwise` has the signs of the coefficients.
    """

    termwise: tuple[Step, ...]
    equations: tuple[Step, ...]


@dataclass(frozen=True)
class Differentiation:
    """The `quantity` is constant along the solution: by an earlier equation, or by a `premise` from them.

    So its `derivative` is zero. One factor of that has a `sign`, which leaves the `conclusion`.
    """

    premise: Inference | None
    quantity: Node
    derivative: Node
    identity: Step
    sign: Step
    conclusion: Node

    @property
    def is_of_a_state(self) -> bool:
        return isinstance(self.quantity, Name)


@dataclass(frozen=True)
class LaSalle:
    """Where V' = 0 the `zeros` hold. With the `differentiations`, they give the `end`: the point."""

    #: The argument may be for one `case` of the hypothesis only.
    case: Node | None
    zeros: tuple[Node, ...]
    differentiations: tuple[Differentiation, ...]
    end: Inference | None


@dataclass(frozen=True)
class Properness:
    """The function `rises` away from the point, in each state if it is `separable`, and `grows` far out."""

    separable: bool
    rises: tuple[Step, ...]
    grows: tuple[Step, ...]
    identities: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Lyapunov:
    """This is a proof by a `function` whose derivative `rate` is nowhere positive, as `method` shows.

    Both use the `names` for the point's coordinates. The rate `has_losses` if some terms are not the method's
    own. The `signs` are those of its parts, and the `minors` those of its quadratic form. The `followers` are
    states that the function leaves out, each of which is `relaxing` to a value set by the others.
    """

    function: Node
    names: Mapping[str, Node]
    rate: Node
    method: DecayMethod
    has_losses: bool
    properness: Properness
    signs: tuple[Step, ...]
    minors: tuple[Step, ...]
    lasalle: tuple[LaSalle, ...]
    followers: tuple[str, ...]
    relaxing: tuple[Step, ...]
    identities: tuple[Step, ...]
    supplied: bool = False

    @property
    def zeros(self) -> tuple[Node, ...]:
        return self.lasalle[-1].zeros

    @property
    def strict(self) -> bool:
        """Say whether the rate vanishes only at the point."""
        return not any(each.differentiations for each in self.lasalle)


@dataclass(frozen=True)
class GlobalStability:
    """Where `given` holds, the equilibrium is stable in the state space and attracts its part `basin`."""

    equilibrium: str
    given: Node
    basin: Node
    bendixson: Bendixson | None = None
    lyapunov: Lyapunov | None = None
    #: The hypothesis gives those of the theorems on invariance, boundedness and cycles that the proof cites.
    premises: tuple[Step, ...] = ()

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
    #: Another function, for parameters that the first leaves out.
    second_dulac: Dulac | None = None

    @property
    def dulacs(self) -> list[Dulac]:
        return [each for each in (self.dulac, self.second_dulac) if each]
