"""The global facts about a model, written out as the trees that their proofs show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import auto
from typing import TYPE_CHECKING

from reportgen.model.language.syntax import Call, Name, Node, Truth, related
from reportgen.model.statuses import Status, Word

if TYPE_CHECKING:
    from reportgen.analyses.boundedness.working import BoundsWorking


class SignMethod(Word):
    """A sign is read off the factors, perhaps after shifting each variable to its bound, or else decided."""

    EVIDENT = auto()
    SHIFT = auto()
    PROCEDURE = auto()


@dataclass(frozen=True)
class Wall:
    """A wall is an `end` of a state's range, with the range on its `side`. There the state has the `rate`.

    Where `status` is refuted, the field points out at `witness`, which has the parameters and the states,
    and the rate has the value `outflow`. There is no `rate` if the field is undefined on the whole wall.
    `singular` says that it is undefined on a part that lies on no such wall; that is just `pole`, if set.
    """

    state: str
    end: Node
    side: int
    rate: Node | None
    status: Status
    method: SignMethod | None = None
    singular: bool = False
    pole: Node | None = None
    witness: Mapping[str, Node] | None = None
    outflow: Node | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Invariance:
    """The `status` is that of the statement that, for all parameters, no solution leaves the state space.

    If that is refuted and a `condition` is known, it holds exactly where no solution leaves.
    """

    status: Status
    walls: tuple[Wall, ...]
    condition: Node | None = None
    reason: str | None = None

    @property
    def never(self) -> bool:
        return self.condition == Truth(False)

    @property
    def somewhere(self) -> bool:
        """Say whether the state space is shown to be invariant for some parameters at least."""
        return self.status == Status.PROVED or bool(self.condition and not self.never)


@dataclass(frozen=True)
class Estimate:
    """An estimate W' <= M - k W has the `ceiling` M and the `decay` k. It may take completing `squares`."""

    ceiling_name: str
    ceiling: Node
    decay_name: str
    decay: Node
    squares: bool


@dataclass(frozen=True)
class BoundingStep:
    """A step bounds the `states` by a `function` that tends to infinity with them, given those `known`.

    Its derivative `rate` is at most `majorant` (None if that is the rate itself), which tends to minus
    infinity; or, if it is `monotone`, the rate is at most zero wherever the function is at least `level`.
    The majorant may use `ceilings`, the names of positive upper bounds for known states. It falls because
    of its `leading` terms: one power of each state if it is `separable`, and otherwise a negative form.
    """

    name: str
    states: tuple[str, ...]
    known: tuple[str, ...]
    function: Node
    rate: Node
    majorant: Node | None = None
    estimate: Estimate | None = None
    monotone: bool = False
    level: Node | None = None
    ceilings: Mapping[str, str] = field(default_factory=dict)
    leading: tuple[Node, ...] = ()
    separable: bool = False

    @property
    def inequality(self) -> Node:
        return related(Call("rhs", (Name(self.name),)), "<=", self.majorant or self.rate)


@dataclass(frozen=True)
class Trapping:
    """Where `given` holds, all solutions are bounded. With no steps, the state space itself is."""

    steps: tuple[BoundingStep, ...]
    given: Node | None = None


@dataclass(frozen=True)
class Face:
    """On the `boundary`, an equation, the true statement `inflow` keeps solutions from crossing."""

    boundary: Node
    inflow: Node
    method: SignMethod


@dataclass(frozen=True)
class FiniteTimeBlowUp:
    """Solutions blow up because V' >= k V^2, where k has the `name` and the positive value `growth`.

    `method` shows that, or else V' >= `minorant`, whose two terms have the geometric mean k V^2/2.
    """

    name: str
    growth: Node
    minorant: Node | None
    method: SignMethod


@dataclass(frozen=True)
class Escape:
    """Where `given` holds, the part of the state space in `region` is invariant and `rate` is positive in it.

    The rate is the derivative of `function`. The region is not empty, and contains `start` if that is set.
    `letters` are three names that the model does not use, which copies of released templates ask for.
    """

    name: str
    region: Node
    faces: tuple[Face, ...]
    polyhedral: bool
    function: Node
    rate: Node
    method: SignMethod
    start: Node | None
    letters: tuple[str, ...]
    given: Node | None = None
    explosion: FiniteTimeBlowUp | None = None

    @property
    def shifts(self) -> bool:
        return any(each and each.method == SignMethod.SHIFT for each in (self, self.explosion, *self.faces))


@dataclass(frozen=True)
class Boundedness:
    """The `status` is that of the statement that, for all parameters, every solution is bounded for t > 0.

    `rejected` says why a function or region of the model file was not accepted. Where solutions can leave
    the state space, `inside` bounds each until it does, for all parameters.
    """

    status: Status
    trapping: Trapping | None = None
    escape: Escape | None = None
    reason: str | None = None
    rejected: tuple[str, ...] = ()
    inside: Trapping | None = None


@dataclass(frozen=True)
class Bounds:
    """These are the results on invariance and boundedness, where None stands for nothing to report.

    `definitions` are the file's abbreviations that the trees use. For logistic growth, the state itself is
    the function that traps all solutions:

    >>> from reportgen.analyses.boundedness.survey import bounds_of
    >>> from reportgen.analyses.field import VectorField
    >>> from reportgen.model.language.plain import plain
    >>> from reportgen.model.load import loads
    >>> model = loads('[equations]\\nx = "x*(K - x)"')
    >>> bounds = bounds_of(model, VectorField.of(model.system))
    >>> bounds.invariance.status, bounds.boundedness.status
    ('proved', 'proved')
    >>> [(plain(step.function), plain(step.rate)) for step in bounds.boundedness.trapping.steps]
    [('x', 'x*(K - x)')]
    """

    invariance: Invariance | None = None
    boundedness: Boundedness | None = None
    definitions: Mapping[str, Node] = field(default_factory=dict)
    #: The steps of the proofs, which go into certificates.json and not into derivation.json.
    working: BoundsWorking | None = None
