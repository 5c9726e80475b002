"""This is the finished analysis at infinity. Conditions are on all admissible parameters, unless noted."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.conditions import Condition
from reportgen.algebra.notation import Abbreviation
from reportgen.analyses.equilibria.cases import Case, WrittenMatrix
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.field import VectorField
from reportgen.analyses.infinity.compactification import Compactification
from reportgen.analyses.stability.findings import LocalMethod
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Nature, PointType


@dataclass(frozen=True)
class WrittenEdge:
    """This is an `Edge` as trees. A direction is its root, its sign and its drift."""

    offset: tuple[Node, ...]
    angular: Node
    radial: Node
    directions: tuple[tuple[Node, int, Node | None], ...]


@dataclass(frozen=True)
class WrittenRay:
    """This is an invariant half-axis, on which orbits leave (1) or enter (-1)."""

    offset: tuple[Node, ...]
    sign: int


@dataclass(frozen=True)
class BlowUp:
    """This is the proof of a case, or of the part of it where `when` holds.

    `near` lists the sectors within the disc at the point, and `far` those at its antipode.
    """

    when: Node | None
    edges: tuple[WrittenEdge, ...]
    axes: tuple[WrittenRay, ...]
    near: tuple[str, ...]
    far: tuple[str, ...]


@dataclass(frozen=True)
class CentreFlow:
    """This is `Halves` as trees, where `when` holds. `near` and `far` are as in a `BlowUp`."""

    when: Node | None
    crosses: bool
    rate: Node
    leading: Node
    order: int
    signs: tuple[int, int]
    near: tuple[str, ...]
    far: tuple[str, ...]


@dataclass(frozen=True)
class InfiniteCase:
    """The condition of the `case` is relative to where the point exists.

    The sectors of a saddle-node are placed by its `centre_flows` or, if it is nilpotent, by `blow_ups`.
    """

    case: Case
    antipode: Nature
    blow_ups: tuple[BlowUp, ...] = ()
    centre_flows: tuple[CentreFlow, ...] = ()

    @property
    def facing(self) -> tuple[CentreFlow | BlowUp, ...]:
        """These parts of the case say which sectors of a saddle-node lie within the disc."""
        blow_ups = (each for each in self.blow_ups if each.near)
        return (*self.centre_flows, *blow_ups) if self.case.type == PointType.SADDLE_NODE else ()

    @property
    def alike(self) -> bool:
        """Whether the same is said of the point and of its antipode."""
        return self.antipode == Nature(
            self.case.type, self.case.stability, self.case.hyperbolic, self.case.detail
        )


@dataclass(frozen=True)
class InfinitePoint:
    """This is an equilibrium of the chart U_1 or U_2, whose cases are those of `cases`."""

    equilibrium: Equilibrium
    chart: int
    cases: tuple[InfiniteCase, ...]

    @property
    def name(self) -> str:
        return self.equilibrium.name


@dataclass(frozen=True)
class WrittenChart:
    field: VectorField
    system: tuple[Node, ...]
    jacobian: WrittenMatrix


@dataclass(frozen=True)
class FilledEquator:
    """Under the `condition` the equator consists of equilibria. The forms R and T are in the model's states.

    After division by v, orbits cross the equator where `radial` is not zero; elsewhere they are tangent to
    it, unless `turning` is zero too.
    """

    condition: Condition
    radial: Node
    turning: Node


@dataclass(frozen=True)
class Degree:
    """Under the `condition` the field has one degree. `equator` is u' on v = 0 in the two charts."""

    sphere: Compactification
    condition: Condition
    charts: tuple[WrittenChart, ...]
    equator: tuple[Node, ...]
    points: tuple[InfinitePoint, ...]
    filled: FilledEquator | None
    complete: bool

    @property
    def always_filled(self) -> bool:
        return self.filled is not None and self.filled.condition.formula == self.condition.formula


@dataclass(frozen=True)
class GlobalRegime:
    """Each equilibrium, finite or infinite, has the cases listed. One that is left out does not exist.

    It is a `part_of` the finite regime with that number, unless only infinity could be taken into account.
    """

    condition: Condition
    finite: Mapping[str, tuple[Case, ...]]
    infinite: Mapping[str, tuple[InfiniteCase, ...]]
    filled: bool
    part_of: int | None = None


@dataclass(frozen=True)
class Infinity:
    """`denominator` is what the field was multiplied by, if anything, and `polynomial` is the product.

    The states are `confined` if their ranges are not the whole plane.
    `abbreviations` holds those used here, new or not. `unsettled` names the finite equilibria whose number
    or type the regimes do not fix. `failure` says why a part of the analysis is missing.
    """

    denominator: Node | None
    polynomial: tuple[Node, ...]
    confined: bool
    degrees: tuple[Degree, ...]
    regimes: tuple[GlobalRegime, ...]
    unsettled: tuple[str, ...]
    abbreviations: Mapping[str, Abbreviation]
    blow_up_names: tuple[str, str]
    failure: str | None

    @property
    def points(self) -> list[InfinitePoint]:
        return [point for degree in self.degrees for point in degree.points]

    @property
    def methods(self) -> set[str]:
        cases = [each for point in self.points for each in point.cases]
        found = {argument.method for each in cases for argument in each.case.arguments}
        return found | {LocalMethod.BLOW_UP for each in cases if each.blow_ups}
