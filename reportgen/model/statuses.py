"""The words in which claims and results say how things stand."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Protocol


class Word(StrEnum):
    """One of a closed set of words. It equals its text and prints as it, so JSON and templates see a string.

    >>> Status.PROVED == "proved", [PointType.SADDLE_NODE]
    (True, ['saddle_node'])
    """

    def __repr__(self) -> str:
        return repr(self.value)


class Status(Word):
    """How a statement stands. It is vacuous if nothing meets its hypothesis."""

    PROVED = auto()
    REFUTED = auto()
    VACUOUS = auto()
    UNDECIDED = auto()


class Stability(Word):
    """Stable means asymptotically stable, and neutral means stable in Lyapunov's sense only."""

    STABLE = auto()
    UNSTABLE = auto()
    NEUTRAL = auto()
    UNDECIDED = auto()


class PointType(Word):
    """The phase portrait near an equilibrium in the plane."""

    SADDLE = auto()
    STABLE_NODE = auto()
    UNSTABLE_NODE = auto()
    STABLE_FOCUS = auto()
    UNSTABLE_FOCUS = auto()
    CENTER = auto()
    SADDLE_NODE = auto()
    CUSP = auto()
    NON_ISOLATED = auto()
    OTHER = auto()
    UNDECIDED = auto()
    #: The point is hyperbolic and no saddle, and its discriminant has not been looked at yet.
    NODE_OR_FOCUS = auto()

    @classmethod
    def node(cls, stability: Stability) -> PointType:
        return cls(f"{stability}_node")

    @classmethod
    def focus(cls, stability: Stability) -> PointType:
        return cls(f"{stability}_focus")


class Typed(Protocol):
    """Anything that says what an equilibrium is. Outside the plane it has no type."""

    @property
    def type(self) -> PointType | None: ...
    @property
    def stability(self) -> Stability: ...
    @property
    def hyperbolic(self) -> bool | None: ...


def is_undecided(point: Typed) -> bool:
    return point.type == PointType.UNDECIDED or point.stability == Stability.UNDECIDED


class BifurcationKind(Word):
    """The last three say only what is critical, where no bifurcation could be proved."""

    SADDLE_NODE = auto()
    TRANSCRITICAL = auto()
    PITCHFORK = auto()
    HOPF = auto()
    DEGENERATE_HOPF = auto()
    BOGDANOV_TAKENS = auto()
    IMAGINARY_PAIR = auto()
    FOLD = auto()
    ZERO_EIGENVALUE = auto()


class Criticality(Word):
    """A bifurcation is supercritical if what branches off is stable within the centre manifold."""

    SUPERCRITICAL = auto()
    SUBCRITICAL = auto()

    @classmethod
    def of(cls, stable: bool) -> Criticality:
        return cls.SUPERCRITICAL if stable else cls.SUBCRITICAL


class Strength(Word):
    """How a condition is related to the conclusion that it is a criterion for."""

    SUFFICIENT = auto()
    NECESSARY = auto()
    BOTH = auto()


@dataclass(frozen=True)
class Nature:
    """Only a point in the plane has a `type`. `detail` adds a remark, or says why the nature is open."""

    type: PointType | None
    stability: Stability
    hyperbolic: bool | None
    detail: str | None = None
