"""The results that outlive a computation, as plain data that needs no numerical library."""

from dataclasses import dataclass
from enum import auto

from reportgen.model.statuses import Word


class OrbitEnding(Word):
    """An integration stopped as it was asked to, or the orbit left the ranges, blew up or met a pole."""

    STOPPED = auto()
    LEFT = auto()
    UNBOUNDED = auto()
    SINGULAR = auto()


@dataclass(frozen=True)
class Cycle:
    """A limit cycle has these Floquet multipliers, largest first, besides the 1 of the flow itself."""

    period: float
    multipliers: tuple[complex, ...]
    stable: bool
