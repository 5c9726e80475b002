"""The parts of the inquiry into a face, as the trees and steps that the report shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import auto

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula
from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.bifurcations.enclosed_hopf import EnclosedHopf
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Criticality, Word


@dataclass(frozen=True)
class Reduced:
    """The equations give the `coordinates`, and leave that of the `last` state or that of the `rate`.

    The coordinates are positive just within the `bounds`, as `necessary` and `sufficient` state. After the
    `change`, if there is one, what is left is the `polynomial` in the `unknown`, with its `coefficients`.
    """

    rate: Node | None
    first: str
    coordinates: tuple[Node, ...]
    last: str | None
    guards: tuple[Step, ...]
    bounds: Node | None
    necessary: Step | None
    sufficient: tuple[Step, ...]
    change: Node | None
    unknown: str
    #: The polynomial's name, applied to the unknown, and its formula in the names of the coefficients.
    letter: str
    polynomial: Node
    coefficients: tuple[Node, ...]
    definitions: tuple[Node, ...]
    identities: tuple[Step, ...]
    #: This gives the unknown, if the polynomial is linear.
    root: Node | None = None


@dataclass(frozen=True)
class RootTally:
    """Where `when` holds there are from `least` to `most` equilibria, which may all be `simple` roots."""

    when: Node
    least: int
    most: int
    simple: bool = True


@dataclass(frozen=True)
class CountCase:
    """Under the `condition` the coefficients have the `signs`, and the first has the sign `start`.

    The `tallies` divide the case further. With `slope`, the polynomial crosses every root in one direction.
    """

    condition: Node
    formula: Formula
    signs: tuple[tuple[Node, Step], ...]
    start: int
    tallies: tuple[RootTally, ...]
    #: Where the coefficients change sign more than once.
    several: Node | None = None
    slope: Step | None = None
    rootless: Step | None = None
    by_discriminant: bool = False


@dataclass(frozen=True)
class Backward:
    """As the `parameter` moves the `ratio`, the middle coefficient is negative just above the `turn`.

    If the turn is less than 1, the discriminant is then positive just above the `fold`. Neither threshold
    depends on the parameter. The `steps` give that coefficient and the discriminant in them.
    """

    parameter: str
    ratio: Node
    turn: Node
    fold: Node
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Counted:
    """The `cases` are disjoint, and may be `exhaustive`. The `fixed` signs hold in all of them."""

    fixed: tuple[tuple[Node, Step], ...]
    cases: tuple[CountCase, ...]
    exhaustive: bool
    most: int
    discriminant: Node | None = None
    backward: Backward | None = None
    covered: tuple[Step, ...] = ()
    may_vanish: bool = False

    @property
    def knows_existence(self) -> bool:
        return self.exhaustive and all(t.least or not t.most for case in self.cases for t in case.tallies)

    def where(self, wanted: Callable[[CountCase, RootTally], bool]) -> list[Node]:
        """List the conditions for the wanted tallies. A case whose tallies are all wanted is taken whole."""
        found = []
        for case in self.cases:
            parts = [conjunction([case.condition, each.when]) for each in case.tallies if wanted(case, each)]
            found += [case.condition] if len(parts) == len(case.tallies) else parts
        return found

    def crossing(self, slope: int) -> list[Node]:
        """List the conditions for a root whose derivative has this sign, or for any root if it is 0."""
        return self.where(
            lambda c, t: t.least > 0 and (not slope or (t.simple and (t.least > 1 or c.start == -slope)))
        )


@dataclass(frozen=True)
class Energy:
    """In the relative `deviations` of some states, the `form` has a `derivative` that is never positive.

    Where that vanishes along a solution of the linearised system, the `relations` follow in turn. Each of the
    `further` ones comes from the row of a state that is already known to stay at its equilibrium value.
    """

    states: tuple[str, ...]
    deviations: tuple[str, ...]
    form: Node
    derivative: Node
    signs: tuple[Step, ...]
    relations: tuple[Node, ...]
    further: tuple[tuple[str, Node], ...]
    identities: tuple[Step, ...]


class Standing(Word):
    ALWAYS = auto()
    NEVER = auto()
    #: It has the sign of the polynomial's derivative, or the opposite one.
    BY_SLOPE = auto()
    CHANGES = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class HurwitzQuantity:
    """Stability needs this to be positive. Its `chain` leaves out a value that has many `terms`."""

    chain: tuple[Node, ...]
    value: Node
    terms: int
    standing: Standing
    step: Step | None = None
    #: If it stands by the slope, this is its ratio to the slope.
    ratio: Node | None = None
    #: Whether the step takes it that the quantity which stands by the slope is not negative.
    is_conditional: bool = False


@dataclass(frozen=True)
class Linearised:
    """The equilibrium equations are the `substitutions`, which give the `jacobian`.

    Its eigenvalues are those of the blocks with an energy, the roots of the `characteristic` polynomial, and
    those of the blocks that were too `large`.
    """

    substitutions: tuple[Node, ...]
    jacobian: WrittenMatrix
    energies: tuple[Energy, ...]
    characteristic: Node | None
    definitions: tuple[Node, ...]
    quantities: tuple[HurwitzQuantity, ...]
    large: tuple[tuple[str, ...], ...]
    #: The sign that the polynomial's derivative has at a stable point, if a quantity stands by it.
    slope: int
    #: Whether no quantity that can vanish belongs to two factors, so that a critical eigenvalue is simple.
    is_simple: bool
    identities: tuple[Step, ...]

    def having(self, *standings: str) -> list[HurwitzQuantity]:
        return [each for each in self.quantities if each.standing in standings]

    @property
    def undecided_states(self) -> list[str]:
        return [state for block in self.large for state in block]

    @property
    def apart(self) -> list[str]:
        """The characteristic polynomial leaves out the blocks of these states."""
        return [*(state for each in self.energies for state in each.states), *self.undecided_states]

    @property
    def is_open_throughout(self) -> bool:
        """Say whether no sign is proved, so that the formulas of the coefficients are not needed."""
        return not (self.energies or self.having(Standing.ALWAYS))

    @property
    def open(self) -> list[HurwitzQuantity]:
        return self.having(Standing.CHANGES, Standing.UNDECIDED)


class Route(Word):
    FORMULA = auto()
    COMPARISON = auto()
    ROOT = auto()
    #: The formulas of the coordinates stand in the quantity, which is too long to multiply out.
    SUBSTITUTION = auto()


@dataclass(frozen=True)
class ExplicitSign:
    """Within the `scope`, these conditions on the parameters give the sign of a quantity at the equilibrium.

    The `equations` are those that the route shows: the quantity in the unknown, and for a comparison also the
    polynomial's value where the quantity vanishes.
    """

    quantity: HurwitzQuantity
    route: Route
    scope: Node
    positive: Node
    zero: Node
    negative: Node
    equations: tuple[Node, ...] = ()
    signs: tuple[Step, ...] = ()
    identities: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Sufficient:
    """Under the `condition` every such equilibrium has the `signs`, and may be shown to be `alone`."""

    condition: Node
    signs: tuple[tuple[HurwitzQuantity, Step], ...]
    alone: bool


@dataclass(frozen=True)
class Fold:
    """Two equilibria meet `when` this holds, and the polynomial `moves` with the `parameter`."""

    when: Node
    parameter: str
    moves: Step
    #: Whether zero is a simple eigenvalue there, and the others are stable.
    is_saddle_node: bool


@dataclass(frozen=True)
class HopfDirection:
    """At a Hopf point the `equation` holds, and the first Lyapunov coefficient has this `value`."""

    equation: Node
    value: Node
    criticality: Criticality | None
    sign: Step | None
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class HopfLocus:
    """The `point` is an equilibrium where the `polynomial` vanishes, if it is `admissible`.

    The `gap` is the Hurwitz determinant that vanishes at a Hopf point, in the states and the parameters.
    """

    point: tuple[Expr, ...]
    unknown: Symbol | None
    polynomial: Expr
    gap: Expr
    admissible: Formula


@dataclass(frozen=True)
class Transversal:
    """The quantity is `gap` times a positive `scale`, and `crosses` zero as the parameter varies."""

    parameter: str
    gap: Node
    crosses: Step
    scale: Step
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class Hopf:
    """The `quantity` vanishes while the `others` are positive, as it does at the `witness`.

    Without a proof of the `crossing`, it is a hypothesis that the quantity `moves` with the parameter.
    """

    quantity: HurwitzQuantity
    others: tuple[HurwitzQuantity, ...]
    parameter: str
    crossing: Transversal | None
    moves: Node
    witness: Mapping[str, Expr]
    witness_point: tuple[Expr, ...]
    enclosed: EnclosedHopf
    direction: HopfDirection | None
    #: The exact forms of the gap and of the curve of equilibria, from which it is found at other values.
    locus: HopfLocus

    @property
    def is_witness_rational(self) -> bool:
        return not any(each.generators for each in (*self.witness.values(), *self.witness_point))

    @property
    def is_along_roots(self) -> bool:
        return Symbol(self.parameter) in self.locus.polynomial.symbols
