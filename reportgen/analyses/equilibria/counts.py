"""Equilibria that are the roots of a polynomial, and the conditions for there to be so many of them."""

from dataclasses import dataclass
from enum import auto

from reportgen.algebra.signs.sets import NON_ZERO, Signs
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import Strength, Word


@dataclass(frozen=True)
class RootOf:
    """The state is any real root of the polynomial, whose `coefficients` start with the constant."""

    state: str
    polynomial: Node
    coefficients: tuple[Node, ...]
    #: The coefficients in the names that the file has for them, if it has one for each.
    names: tuple[Node, ...] = ()


class CountMethod(Word):
    INTERMEDIATE_VALUE = auto()
    COEFFICIENTS = auto()
    DISCRIMINANT = auto()
    CHANGE_OF_SIGN = auto()
    STURM = auto()


@dataclass(frozen=True)
class Criterion:
    """The `condition` is sufficient, necessary or both for at `least` so many equilibria on a branch.

    `values` holds the discriminant; or the ends of an interval (None is infinite) and the polynomial's
    values there; or, among the `further` criteria of a count, the bounds on the roots that count.
    Those `demand` signs of the polynomial or of its Sturm sequence, and a discriminant may demand that the
    quartic be no multiple of a square.
    """

    method: CountMethod
    least: int
    strength: Strength
    condition: Node
    values: tuple[Node | None, ...]
    demand: Node | None = None
    #: Whether the condition is the method's own, less some factors of evident sign.
    is_direct: bool = False

    @property
    def never(self) -> bool:
        return self.condition == Truth(False)


@dataclass(frozen=True)
class RootCount:
    """At `most` so many roots give equilibria, and the `criteria` say when there are at least so many.

    The bound is the degree or, if only positive roots count, comes from the coefficients' possible `signs`.
    """

    most: int
    signs: tuple[Signs, ...] | None
    criteria: tuple[Criterion, ...]
    #: A root gives an equilibrium just if this holds.
    admissible: Node
    #: These exact criteria come from the signs at the ends of the whole interval in which roots count.
    further: tuple[Criterion, ...] = ()

    @property
    def stated(self) -> tuple[Criterion, ...]:
        """These are all the criteria, less those that an exact one has made needless."""
        exact = {each.least for each in self.further}
        kept = (c for c in self.criteria if c.least not in exact or c.strength == Strength.SUFFICIENT)
        return (*kept, *sorted(self.further, key=lambda each: each.least))

    @property
    def by_descartes(self) -> bool:
        return self.signs is not None and self.most < len(self.signs) - 1

    @property
    def signs_fixed(self) -> bool:
        return not any(each >= NON_ZERO for each in self.signs or ())
