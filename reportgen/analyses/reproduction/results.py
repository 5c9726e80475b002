"""Reproduction numbers, as the trees that their proofs show."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.model.language.syntax import Name, Node, inline

#: The ending of the name that is made up for the square of a reproduction number.
SQUARED = "_squared"


@dataclass(frozen=True)
class QuadraticTerm:
    """The `right` and `left` null vectors of the Jacobian give `coefficient` = w . D^2 f(v, v)/2.

    It is negative just where `forward` holds, and positive just where `backward` does, as `decided` states.
    All these may use names for the `entries` of the vectors, whose `signs` are listed if they decide.
    """

    entries: Mapping[str, Node]
    right: tuple[Node, ...]
    left: tuple[Node, ...]
    coefficient: Node
    forward: Node
    backward: Node
    exhaustive: bool
    signs: tuple[Node, ...]
    decided: tuple[Step, ...]
    formula: tuple[Step, ...]


@dataclass(frozen=True)
class Direction:
    """A bifurcation occurs at R_0 = 1, where `parameter` has the `critical` value and `given` holds.

    The zero eigenvalue is `simple`, it `crosses` at non-zero speed, and the branch `enters` the state space.
    The properties give the parts of the quadratic `term` in the other parameters alone.
    """

    parameter: str
    critical: Node
    given: Node
    term: QuadraticTerm
    simple: tuple[Step, ...]
    crosses: Step
    enters: tuple[Step, ...]
    identities: tuple[Step, ...]

    @property
    def further_signs(self) -> list[Step]:
        """These steps decide the quadratic term, and have not been shown for the branch."""
        return [each for each in self.term.decided if each not in self.enters]

    def _written_out(self, node: Node) -> Node:
        return inline(node, {**self.term.entries, self.parameter: self.critical})

    @property
    def right(self) -> tuple[Node, ...]:
        return tuple(map(self._written_out, self.term.right))

    @property
    def left(self) -> tuple[Node, ...]:
        return tuple(map(self._written_out, self.term.left))

    @property
    def coefficient(self) -> Node:
        return self._written_out(self.term.coefficient)

    @property
    def forward(self) -> Node:
        return self._written_out(self.term.forward)

    @property
    def backward(self) -> Node:
        return self._written_out(self.term.backward)

    @property
    def exhaustive(self) -> bool:
        return self.term.exhaustive

    @property
    def decided(self) -> tuple[Step, ...]:
        return self.term.decided


@dataclass(frozen=True)
class StableBlock:
    """The `signs` are those of Routh and Hurwitz for the `polynomial`, or else that of one eigenvalue."""

    polynomial: Node | None
    signs: tuple[Step, ...]


@dataclass(frozen=True)
class Threshold:
    """This is the working of the theorem on a reproduction number.

    The `entries` of F and V have the right signs, and so have the `minors` of V, or its diagonal if it is
    `triangular`. F V^-1 has the `characteristic` polynomial. The minors of V - F are positive, as `below`
    states, just under the theorem's condition, by the `equivalence`. The `uninfected` blocks are stable.
    """

    entries: tuple[Step, ...]
    triangular: bool
    minors: tuple[Step, ...]
    characteristic: Node | None
    below: tuple[Node, ...]
    equivalence: tuple[Step, ...]
    uninfected: tuple[StableBlock, ...]
    identities: tuple[Step, ...]

    @property
    def eigenvalues(self) -> list[Step]:
        return [block.signs[0] for block in self.uninfected if not block.polynomial]


@dataclass(frozen=True)
class Strain:
    """One of several numbers passes 1 while the others are less. With no `direction`, see `reason`."""

    name: str
    direction: Direction | None
    reason: str | None


@dataclass(frozen=True)
class Reproduction:
    """The number is the spectral radius of `generation` = F V^-1 at a disease-free `point`, if `given`.

    `gains` is F and `transitions` is V. The radius has the `name`. Its `value` may use the `parts`: the radii
    of diagonal blocks, or its `square`. With no value, it is the largest real root of `polynomial`.
    If `generation` was too much work, it has no rows, and that polynomial is det(lambda V - F).
    `below` says that it is less than 1, unless the value plainly does. With `free` states, the point is any
    of a continuum. If there is no `direction`, `reason` says why, and the `strains` may each have one.
    The `counts` are those free states that act on no other. The results are about the system without them.
    """

    name: str
    equilibrium: str | None
    point: tuple[Node, ...]
    free: tuple[str, ...]
    given: Node
    gains: WrittenMatrix
    transitions: WrittenMatrix
    generation: WrittenMatrix
    value: Node | None
    parts: Mapping[str, Node]
    square: str | None = None
    polynomial: Node | None = None
    below: Node | None = None
    direction: Direction | None = None
    working: Threshold | None = None
    reason: str | None = None
    strains: tuple[Strain, ...] = ()
    counts: tuple[str, ...] = ()

    @property
    def isolated(self) -> bool:
        return self.free == self.counts

    @property
    def point_without_counts(self) -> tuple[Node, ...]:
        return tuple(each for each in self.point if each not in [*map(Name, self.counts)])

    @property
    def square_is_the_models(self) -> bool:
        return self.square is not None and not self.square.endswith(SQUARED)


@dataclass(frozen=True)
class Invasion:
    """The keys of `infections` are absent at an equilibrium, and gain at these rates.

    The `number` is theirs at that point, and is `shown` in terms of earlier numbers, by the `identity`.
    """

    infections: Mapping[str, Node]
    number: Reproduction
    shown: Node
    identity: Step


@dataclass(frozen=True)
class Epidemic:
    """`infections` is the rate of new infections in each infected state. With no `numbers`, see `reason`.

    `invasions` has a group for each equilibrium. `meanings` gives the named numbers in the model's own names.
    """

    infections: Mapping[str, Node]
    numbers: tuple[Reproduction, ...] = ()
    reason: str | None = None
    invasions: tuple[tuple[Invasion, ...], ...] = ()
    meanings: Mapping[str, Node] = field(default_factory=dict)
    within_level_set: bool = False
