"""The equilibria of a face, parametrised by their own coordinates.

Each equilibrium equation is solved for a parameter or a state that enters it linearly. The symbols that
are left are then free but for a few inequalities, so no formula for the point is needed, and the signs
that decide stability are often evident.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from reportgen.algebra.elimination import Pivot, eliminations
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.matrix import Matrix, characteristic_coefficients, diagonal_blocks, submatrix
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.analyses.field import Point
from reportgen.analyses.interior.curve import within
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.stability.local_field import hurwitz_quantities
from reportgen.model.language.syntax import Node

#: The Hurwitz determinants of a block up to this size help to choose among the parametrisations.
_SMALL_BLOCK = 3
#: So many are kept for a face up to that size, and for a larger one.
_WIDE, _NARROW = 10, 4


@dataclass(frozen=True)
class Parametrised:
    """The `solved` symbols have these values at every equilibrium, and the others range over the `region`.

    The values come from the `pivots`. With none, they are the formulas of a point that is already known.
    """

    face: PositiveFace
    solved: Mapping[Symbol, Expr]
    region: Region
    pivots: tuple[Pivot, ...] = ()
    demands: int = 0

    @cached_property
    def point(self) -> Point:
        return tuple(each.subs(self.solved) for each in self.face.point)

    @cached_property
    def jacobian(self) -> Matrix:
        return [
            [each.subs(self.solved) for each in row] for row in self.face.field.jacobian_at(self.face.point)
        ]

    def written(self, phrasing: Phrasing) -> WrittenMatrix:
        return tuple(tuple(phrasing.write(each, self.region) for each in row) for row in self.jacobian)

    def shortened(self, value: Expr) -> Expr:
        """Put solved symbols back for their values, wherever that takes long factors out of a product."""

        def size(each: Expr) -> int:
            return sum(factor.size * abs(power) for factor, power in each.factors[1].items())

        ratios = [symbol.expr / each for symbol, each in self.solved.items()] if self.pivots else []
        best = min((value * each**power for each in ratios for power in (1, -1)), key=size, default=value)
        return self.shortened(best) if size(best) < size(value) else value

    def given(self, phrasing: Phrasing) -> list[Node]:
        if not self.pivots:
            return [phrasing.statement(self.region.formula)]
        return within(phrasing, self.face, self.solved)

    @property
    def cost(self) -> tuple[int, int, int, int]:
        blocks = (
            submatrix(self.jacobian, b) for b in diagonal_blocks(self.jacobian) if len(b) <= _SMALL_BLOCK
        )
        quantities = (q for each in blocks for q in hurwitz_quantities(characteristic_coefficients(each)))
        doubtful = [each for each in quantities if self.region.evident(each) != POSITIVE]
        size = sum(
            factor.size for row in self.jacobian for entry in row if entry for factor in entry.factors[1]
        )
        return len(doubtful), sum(len(each.top) for each in doubtful), self.demands, size


def parametrisations(face: PositiveFace) -> list[Parametrised]:
    """List a few, with the one that shows the most first."""
    parameters, count = face.field.parameters, len(face.support)
    choices = (parameters, (*parameters, *face.support))
    found = {
        frozenset(each.region.solved): Parametrised(
            face, each.region.solved, Region().where(each.region.formula), each.pivots, each.cost(symbols)[0]
        )
        for symbols in choices
        for each in eliminations(
            face.rates, symbols, count, face.region, _WIDE if count <= _SMALL_BLOCK else _NARROW
        )
    }
    return sorted(found.values(), key=lambda each: each.cost)
