"""What a phase portrait shows, as plain data that needs no numerical library."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.model.language.syntax import Node


@dataclass(frozen=True)
class Marker:
    """An equilibrium with its exact type. `label` is mathtext without dollars, and may be empty."""

    label: str
    point: tuple[float, float]
    type: str
    hyperbolic: bool | None


@dataclass(frozen=True)
class Portrait:
    """A planar field at fixed parameter values."""

    equations: Mapping[str, Node]  # state -> right-hand side, in the states and the keys of `values`
    values: Mapping[str, float]
    labels: tuple[str, str]  # mathtext of the states, without dollars
    bounds: tuple[tuple[float, float], tuple[float, float]]  # the states' ranges, possibly infinite
    equilibria: tuple[Marker, ...]  # the isolated ones
    has_continuum: bool = False  # a curve of equilibria exists, to be found numerically
    window: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # the user's axes, by state
    starts: tuple[tuple[float, ...], ...] = ()  # the user's extra initial states
