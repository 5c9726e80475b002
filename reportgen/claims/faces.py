"""The supports that an equilibrium may have. A support is the set of the states that are not zero."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.algebra.expression import ZERO
from reportgen.algebra.formula import FALSE, Formula, all_of, has_sign
from reportgen.algebra.limits import remembered, spend
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.analyses.field import Point, VectorField

_WORK_OF_A_FACE = 2_000


@dataclass(frozen=True)
class OpenFace:
    """The face has the points with exactly this `support`."""

    field: VectorField
    support: frozenset[str]

    def holds(self, point: Point) -> Formula:
        place = self.field.place(point)
        return all_of(has_sign(c, NON_ZERO if x.text in self.support else NULL) for x, c in place.items())

    def flattened(self, point: Point) -> Point:
        """Put zero for each coordinate outside the support."""
        return tuple(c if x.text in self.support else ZERO for x, c in self.field.place(point).items())

    def rests(self, point: Point) -> Formula:
        """Say where the flattened point is an equilibrium on the face."""
        flat = self.flattened(point)
        return self.holds(flat) & self.field.equilibrium(flat)


@remembered(16)
def faces(field: VectorField) -> list[OpenFace]:
    """List the faces, less those on which the signs of the equations' terms rule an equilibrium out.

    >>> from reportgen.model.load import loads
    >>> text = '[equations]\\nS = "1 - S*I - S"\\nI = "b*S*I - I"\\nR = "I - R"'
    >>> [sorted(each.support) for each in faces(VectorField.of(loads(text).system))]
    [['S'], ['I', 'R', 'S']]
    """

    def extended(start: Point) -> Iterator[OpenFace]:
        """The first coordinates are zero or are not, and the others are still open."""
        spend(_WORK_OF_A_FACE)
        rest = tuple(each.expr for each in field.states[len(start) :])
        signs = all_of(has_sign(each, NON_ZERO) for each in start if each)
        if field.domain.where(signs & field.equilibrium(start + rest)).formula == FALSE:
            return
        if not rest:
            yield OpenFace(field, frozenset(x.text for x, c in field.place(start).items() if c))
        for coordinate in (ZERO, *rest[:1]) if rest else ():
            yield from extended((*start, coordinate))

    return list(extended(()))
