"""The corollaries as their propositions and proofs show them."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.model.language.shapes import multiplied
from reportgen.model.language.syntax import Name, Node, call
from reportgen.model.statuses import PointType


@dataclass(frozen=True)
class Phase:
    """A pair of eigenvalues is of one type while the parameter is in the `interval`."""

    interval: Node
    real: bool
    stable: bool

    @property
    def type(self) -> PointType:
        return PointType(f"{'stable' if self.stable else 'unstable'}_{'node' if self.real else 'focus'}")


@dataclass(frozen=True)
class OrderingSign:
    """A step gives a sign. As it is `shown`, the discriminant's factor has its letter."""

    step: Step
    shown: Node


@dataclass(frozen=True)
class Course:
    """Under the `condition`, the `facts` put the thresholds in this `order`, which gives the `stages`."""

    condition: Node
    order: Node | None
    stages: tuple[Phase, ...]
    facts: tuple[OrderingSign, ...]


@dataclass(frozen=True)
class Cutoff:
    """The parameter's range has this `end`, which lies `between` the two roots under that condition."""

    end: Node
    between: Node
    centre_above: Node


@dataclass(frozen=True)
class Succession:
    """The discriminant is `weight` times the monic `factor`, whose zeros in the parameter are the `roots`.

    It is that of the Jacobian in the plane, and otherwise of the `block` of the characteristic polynomial.
    The `definitions` give the roots that had no name. The trace has the sign of `turning`, if it changes.
    """

    parameter: str
    block: tuple[str, ...]
    proviso: Node | None
    interval: Step | None
    letter: str
    weight: Node
    has_positive_weight: bool
    factor: Node
    roots: tuple[Node, ...]
    definitions: Mapping[str, Node]
    #: Where the roots are real and distinct, unless they always are.
    real: Node | None
    turning: Node | None
    #: The factor at the thresholds that are compared with its roots.
    values: tuple[Node, ...]
    #: The signs that hold in all the courses.
    signs: tuple[Step, ...]
    courses: tuple[Course, ...]
    coverage: Step | None
    #: Whether the courses ignore an end of the parameter's range, which may then cut them short.
    may_be_cut: bool
    cutoffs: tuple[Cutoff, ...]
    identities: tuple[Step, ...]

    @property
    def discriminant(self) -> Node:
        return multiplied(self.weight, Name(self.letter))

    @property
    def formulas(self) -> list[object]:
        """The proposition shows these, and so must define the abbreviations in them."""
        cases = [(each.condition, each.order, each.stages) for each in self.courses]
        return [
            self.proviso,
            self.interval and self.interval.statement,
            self.definitions,
            self.cutoffs,
            cases,
        ]

    @property
    def steps(self) -> list[Step]:
        facts = (fact.step for each in self.courses for fact in each.facts)
        return [*self.identities, *filter(None, (self.interval, self.coverage)), *self.signs, *facts]


@dataclass(frozen=True)
class Alternation:
    """The `quantity` is the `multiplier` times the derivative of the `polynomial`, at its root in `state`.

    The `excess` is what the two sides differ by elsewhere, divided by the polynomial. The point is unstable
    where the derivative stands in the `relation` to zero, as it does at the largest root if `top_unstable`.
    """

    state: str
    letter: str
    polynomial: Node
    derivative: Node
    quantity: str
    #: The relation to zero of the quantity at those points.
    destabilising: str
    multiplier: Node
    excess: Node | None
    relation: str
    top_unstable: bool
    #: The signs of the multiplier and of the leading coefficient.
    signs: tuple[Step, Step]
    identities: tuple[Step, ...]
    #: The states of the block. If the other coordinates depend on the root, the `residues` are their rates
    #: along that curve, divided by the polynomial.
    states: tuple[str, ...] = ()
    residues: tuple[Node, ...] = ()
    #: For one root of a quadratic that has a name of its own, this is the sign of the derivative there.
    own_slope: Step | None = None
    #: The bound on the number of points, if it is two or three and may be attained.
    most: int | None = None

    @property
    def steps(self) -> list[Step]:
        return [*self.identities, *self.signs, *filter(None, [self.own_slope])]

    @property
    def culprits(self) -> str:
        """Say which of the `most` points are unstable, in words that the state's name completes."""
        if self.most == 3:
            return (
                "the two with the least and the greatest" if self.top_unstable else "the one with the middle"
            )
        return f"the one with the {'larger' if self.top_unstable else 'smaller'}"

    @property
    def slope(self) -> Node:
        return call("diff", Name(self.letter), Name(self.state))

    @property
    def multiple(self) -> Node:
        return multiplied(self.multiplier, self.slope)

    @property
    def difference(self) -> Node | None:
        return self.excess and multiplied(self.excess, Name(self.letter))

    @property
    def has_positive_lead(self) -> bool:
        return self.top_unstable == (self.relation == ">")

    @property
    def has_two_culprits(self) -> bool:
        return self.most == 3 and self.top_unstable


@dataclass(frozen=True)
class Corollary:
    """This is what is proved about the equilibrium of that name and place in the derivation."""

    name: str
    written: tuple[Node, ...]
    index: int
    proved: Succession | Alternation

    @property
    def is_succession(self) -> bool:
        return isinstance(self.proved, Succession)

    @property
    def label(self) -> str:
        return f"corollary-{self.index}"


@dataclass(frozen=True)
class Corollaries:
    found: tuple[Corollary, ...]

    def about(self, point: Equilibrium) -> list[Corollary]:
        """A point of the system on a level set may share a name with ours, but has fewer coordinates."""
        return [each for each in self.found if (each.name, each.written) == (point.name, point.written)]
