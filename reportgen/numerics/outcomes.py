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


@dataclass(frozen=True)
class SaddleLoop:
    """At this `value` of a parameter, orbits join the `saddles` in a loop. With one, it is homoclinic.

    The value has settled to so many significant `digits`. A diagram adds the `labels` of the saddles.
    """

    value: float
    digits: int
    saddles: tuple[tuple[float, ...], ...]
    labels: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        return "homoclinic" if len(self.saddles) == 1 else "heteroclinic"

    @property
    def rounded(self) -> str:
        """Write the value with its trailing zeros, which say how many digits are known."""
        return f"{self.value:#.{self.digits}g}".replace(".e", "e").rstrip(".")
