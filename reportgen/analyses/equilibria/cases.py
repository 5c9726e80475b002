"""The linearisation, the cases and the bifurcations of an equilibrium, as their proofs show them."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.conditions import Condition
from reportgen.algebra.signs.sets import Signs
from reportgen.analyses.stability.findings import DEGENERATE, CentreKind, LocalMethod
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import BifurcationKind, Criticality, PointType, Stability

#: Expressions that are all equal.
Chain = tuple[Node, ...]
WrittenMatrix = tuple[tuple[Node, ...], ...]


@dataclass(frozen=True)
class WrittenMetzler:
    """The block of these `states`, in this order, has no negative entry off its diagonal.

    The `minors` name the leading minors of its negative.
    """

    states: tuple[str, ...]
    minors: tuple[str, ...]


@dataclass(frozen=True)
class PositiveForms:
    """With the `substitutions`, which hold at the point, these quantities are seen to be positive.

    The `forms` are in the point's coordinates, and those of the `support` are positive.
    """

    support: tuple[str, ...]
    substitutions: tuple[tuple[str, Node], ...]
    forms: Mapping[str, Node]


@dataclass(frozen=True)
class Linearisation:
    """A linearisation is the Jacobian `matrix` at an equilibrium, with what is read off it.

    `in_coordinates` leaves the point's coordinates as symbols and is simplified by the equilibrium
    equations. `quantities` holds det, tr and disc in the plane, the eigenvalues lambda_i of a triangular
    matrix, and otherwise the coefficients c_i and Hurwitz determinants H_i; `blocks` says which
    eigenvalue or coefficients make up each factor of the characteristic polynomial. Each of the
    `conjugates` multiplies a factor with a square root by its conjugate, which shows the thresholds.
    A `metzler` block has its minors among the quantities, and no factor among the `blocks`.
    """

    matrix: WrittenMatrix
    in_coordinates: WrittenMatrix | None
    quantities: Mapping[str, Chain]
    blocks: tuple[tuple[str, ...], ...] = ()
    conjugates: tuple[Chain, ...] = ()
    metzler: tuple[WrittenMetzler, ...] = ()
    positive: PositiveForms | None = None

    @property
    def eigenvalues(self) -> list[str]:
        return [name for name in self.quantities if name.startswith("lambda_")]

    @property
    def polynomials(self) -> list[tuple[str, ...]]:
        return [block for block in self.blocks if len(block) > 1]


@dataclass(frozen=True)
class SignFact:
    """A quantity has these signs. Its `value` is given unless the linearisation already shows it.

    It may be `evident` from the written form and the case's conditions. A `working` is the same value in the
    entries v_i and w_i of the null vectors, and shows the sign if `since` gives those of the entries.
    """

    quantity: str
    value: Node | None
    signs: Signs
    evident: bool
    working: Node | None = None
    since: Node | None = None


@dataclass(frozen=True)
class WrittenForm:
    """This is a `NormalForm` as trees. `shift` gives the coordinates (X, Y) in the states."""

    order: int
    shift: tuple[Node, ...]
    shifted: tuple[Node, ...]
    change: tuple[Node, ...]
    system: tuple[Node, ...]
    curve: Node | None
    along: tuple[Node, ...]


@dataclass(frozen=True)
class WrittenRotation:
    """This is a `Rotation` as trees. The `system` too is given by its homogeneous parts, from degree 1 on."""

    system: tuple[tuple[Node, ...], ...]
    function: tuple[Node, ...]
    manifold: tuple[Node, ...]
    dual: WrittenMatrix


@dataclass(frozen=True)
class WrittenSide:
    """This is a `BranchSide` as trees. `inside` says that the state lies within its range."""

    above: bool | None
    inside: Node | None
    entry: SignFact | None
    inwards: bool
    attract: bool | None


@dataclass(frozen=True)
class WrittenCentre:
    """This is a `Centre` as trees, with the integrating factor as one product."""

    kind: CentreKind
    variables: tuple[str, ...]
    factor: Node
    integral: Node | None
    reflection: tuple[Node, ...]


@dataclass(frozen=True)
class Argument:
    """An argument proves a case, or the part of it where `when` holds. That needs so many `equalities`."""

    method: LocalMethod | BifurcationKind
    when: Node | None
    substitutions: tuple[tuple[str, Node], ...]
    consequences: Node | None
    facts: tuple[SignFact, ...]
    vectors: Mapping[str, tuple[Node, ...]]
    form: WrittenForm | None = None
    zero_curve: Node | None = None
    centre: WrittenCentre | None = None
    face: tuple[tuple[str, Node], ...] = ()
    within: str | None = None
    #: The signs that show zero to be a simple eigenvalue, where the `facts` do not.
    remainder: tuple[SignFact, ...] = ()
    rotation: WrittenRotation | None = None
    side: WrittenSide | None = None
    equalities: int = 0
    #: If not, the vectors and the working are in all the parameters, and the proof shows only those.
    needs_substitutions: bool = True
    #: The point after the substitutions, if they simplify a square root in it.
    point: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Case:
    """`condition` is relative to where the equilibrium exists, as is `star`: where this node is a star."""

    condition: Condition
    type: PointType | None
    stability: Stability
    hyperbolic: bool | None
    detail: str | None
    arguments: tuple[Argument, ...]
    star: Condition | None = None
    #: The theorem of another analysis that gives the stability, where the `arguments` leave it open.
    settled_by: Theorem | None = None
    #: If the case `escapes`, these say where some one quantity has a sign that makes the point unstable.
    destabilised: tuple[Argument, ...] = ()

    @property
    def degenerate(self) -> bool:
        return any(each.method in DEGENERATE for each in self.arguments)

    @property
    def focus_order(self) -> int | None:
        """A weak focus in the plane has the index k of its first Lyapunov coefficient that is not zero."""
        return next(
            (a.form.order // 2 for a in self.arguments if a.form and a.method == LocalMethod.LYAPUNOV), None
        )

    @property
    def escapes(self) -> bool:
        """Say whether all that is said is that some eigenvalue has a positive real part."""
        return self.stability == Stability.UNSTABLE and all(
            each.method == LocalMethod.HURWITZ for each in self.arguments
        )


@dataclass(frozen=True)
class Bifurcation:
    """A bifurcation occurs as the `parameters` pass through values at which `condition` holds.

    The condition is relative to where the equilibrium exists. It `meets` the branches of the named
    equilibria there, each with a proviso for that branch to exist.
    """

    kind: BifurcationKind
    parameters: tuple[str, ...]
    criticality: Criticality | None
    condition: Condition
    meets: Mapping[str, Node]
    arguments: tuple[Argument, ...]
