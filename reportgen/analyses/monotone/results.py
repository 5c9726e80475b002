"""What is proved of the equilibria of each support, with the steps of the proofs."""

from dataclasses import dataclass

from reportgen.algebra.proofs.steps import Named, Step
from reportgen.analyses.monotone.graphs import GraphShape
from reportgen.analyses.spectrum import Spectrum
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Word


class HowMany(Word):
    NONE = "none"
    ONE = "one"
    TWO = "two"
    SOME = "some"
    ONE_A_PERIOD = "one a period"
    TWO_A_PERIOD = "two a period"


@dataclass(frozen=True)
class ZeroCount:
    """There are this many zeros `when` a condition holds. The step derives the signs that show it."""

    number: HowMany
    when: Node
    step: Step

    @property
    def is_pair(self) -> bool:
        return self.number in (HowMany.TWO, HowMany.TWO_A_PERIOD)


@dataclass(frozen=True)
class EndValue:
    """This is the limit of g at an end. A `place` or a `value` of None is infinite, with the given sign."""

    place: Node | None
    value: Node | None
    is_negative: bool


@dataclass(frozen=True)
class ZeroStability:
    """There is a zero `when` a condition holds, at which g has the `slope` ("<" or ">") if that is given.

    The equilibrium equations there give some symbols the `values` with which the Jacobian is written.
    """

    when: Node
    slope: str | None
    values: Named
    spectrum: Spectrum


@dataclass(frozen=True)
class GraphCase:
    """For the parameters of the `condition`, g is the `function`, and its graph has this shape.

    The `slope` is its derivative, which has the `relation` to zero. For a hump that is the derivative of the
    `bend`, which vanishes at the `turn`. If the tallies are `exhaustive`, their conditions leave nothing out.
    """

    condition: Node
    function: Node
    shape: GraphShape
    limits: tuple[EndValue, ...] = ()
    slope: Node | None = None
    relation: str | None = None
    slope_step: Step | None = None
    bend: Node | None = None
    turn: Node | None = None
    peak: Node | None = None
    tallies: tuple[ZeroCount, ...] = ()
    exhaustive: bool = False
    zeros: tuple[ZeroStability, ...] = ()
    identities: tuple[Step, ...] = ()


@dataclass(frozen=True)
class SupportCount:
    """The equilibria at `point` correspond to the zeros of a function of the `unknown` in the `interval`.

    Each of the `pivots` is a sum of rates, and the equation that it gives. The function, which is called
    `name`, is the `source`. There is no such equilibrium unless `required` holds. The `signs` are those that
    the coordinates are taken to have, and none of them is zero just where `exact` holds.
    """

    support: tuple[str, ...]
    point: tuple[Node, ...]
    signs: Node
    unknown: str
    name: str
    pivots: tuple[tuple[Node, Node], ...]
    source: Node
    function: Node
    interval: Node
    required: Node
    exact: Node
    cases: tuple[GraphCase, ...]
    #: That the ranges of all the states come to the interval, and the converse.
    range_steps: tuple[Step, Step]
    steps: tuple[Step, ...]

    @property
    def label(self) -> str:
        return "count-" + "-".join(self.support)


@dataclass(frozen=True)
class SupportCounts:
    found: tuple[SupportCount, ...]
    theorems: tuple[Theorem, ...]
