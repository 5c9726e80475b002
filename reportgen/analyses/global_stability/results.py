"""Conserved totals, reproduction numbers and global results, as the trees that their proofs show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.analyses.equilibria.derivation import Derivation, WrittenMatrix
from reportgen.model.language.syntax import Node
from reportgen.model.model import System


@dataclass(frozen=True)
class Conservation:
    """The `totals`, by their names, are constant along solutions.

    On a level set the `eliminated` states follow from the others, which obey `system`, and `constraint` keeps
    them within their ranges. If there is no `derivation` of that system, `reason` says why.
    """

    totals: Mapping[str, Node]
    eliminated: Mapping[str, Node]
    constraint: Node | None = None
    system: System | None = None
    derivation: Derivation | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Direction:
    """The bifurcation at R_0 = 1, that is, where `parameter` has the `critical` value and `given` holds.

    The `right` and `left` null vectors of the Jacobian give `coefficient` = w . D^2 f(v, v)/2. It is negative
    just where `forward` holds, and positive just where `backward` does.
    """

    parameter: str
    critical: Node
    given: Node
    right: tuple[Node, ...]
    left: tuple[Node, ...]
    coefficient: Node
    forward: Node
    backward: Node
    exhaustive: bool


@dataclass(frozen=True)
class Reproduction:
    """The spectral radius of `generation` = F V^-1 at a disease-free `point`, where `given` holds.

    `gains` is F and `transitions` is V. The radius has the `name`. Its `value` may use the `parts`: the radii
    of diagonal blocks, or its `square`. With no value, it is the largest real root of `polynomial`.
    `below` says that it is less than 1, unless the value plainly does. With `free` states, the point is any
    of a continuum. If there is no `direction`, `reason` says why.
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
    reason: str | None = None


@dataclass(frozen=True)
class Epidemic:
    """`infections` is the rate of new infections in each infected state. With no `numbers`, see `reason`."""

    infections: Mapping[str, Node]
    numbers: tuple[Reproduction, ...] = ()
    reason: str | None = None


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
    """An equilibrium on an invariant `wall`, with a positive `eigenvalue` across it; or else in a corner."""

    name: str
    wall: Node | None
    eigenvalue: Node | None


@dataclass(frozen=True)
class Bendixson:
    """The proof by Poincaré and Bendixson. An `interior` point needs the Dulac function."""

    interior: bool
    repellers: tuple[Repeller, ...]


@dataclass(frozen=True)
class Lyapunov:
    """The proof by a `function` whose derivative `rate` is nowhere positive, as `method` shows.

    Both use the `names` for the point's coordinates. The rate vanishes only where the `zeros` hold. The
    `followers` are states that the function leaves out, each of which relaxes to a value set by the others.
    It `has_losses` if some terms are not the method's own, and is `strict` if it vanishes only at the point.
    """

    function: Node
    names: Mapping[str, Node]
    rate: Node
    method: str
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


@dataclass(frozen=True)
class Structure:
    """`rejected` says why a function of the model file was not accepted; `definitions` are those it uses."""

    conservation: Conservation | None
    epidemic: Epidemic | None
    dulac: Dulac | None
    attractors: tuple[GlobalStability, ...]
    rejected: tuple[str, ...]
    definitions: Mapping[str, Node]
