"""Blocks of the Jacobian with no negative entry off the diagonal, such as those of the infected states.

The rightmost eigenvalue of such a Metzler matrix B is real. It is negative just if the leading minors of -B
are all positive, and is positive if one of them is negative. If only the last is not positive, and it is
zero, then zero is a simple eigenvalue and the others have negative real parts (Berman and Plemmons,
Nonnegative Matrices in the Mathematical Sciences, Chapter 6). The minors are far shorter than the
determinants of Hurwitz.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import has_sign
from reportgen.algebra.matrix import Matrix, determinant, diagonal_blocks, submatrix
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, POSITIVE

#: In a smaller block, the trace and the determinant say as much.
_LEAST_SIZE = 3


@dataclass(frozen=True)
class MetzlerBlock:
    """The `minors` are the leading ones of the block's negative, with its `indices` in this order."""

    indices: tuple[int, ...]
    minors: tuple[Expr, ...]


def metzler_blocks(jacobian: Matrix, region: Region) -> Iterator[MetzlerBlock]:
    """Yield those that have a parameter, each in the order that leaves the fewest minors in doubt."""
    for block in (each for each in diagonal_blocks(jacobian) if len(each) >= _LEAST_SIZE):
        entries = [jacobian[i][j] for i in block for j in block if i != j]
        if (
            any(jacobian[i][j].symbols for i in block for j in block)
            and not any(region.evident(each) == NEGATIVE for each in entries)
            and all(implies(region, has_sign(each, NON_NEGATIVE), Depth.GLANCE) for each in entries if each)
        ):
            orders = (_ordered(jacobian, (*(i for i in block if i != last), last)) for last in block)
            yield min(orders, key=lambda each: sum(region.evident(m) != POSITIVE for m in each.minors))


def _ordered(jacobian: Matrix, indices: tuple[int, ...]) -> MetzlerBlock:
    negative = [[-each for each in row] for row in submatrix(jacobian, indices)]
    minors = (determinant(submatrix(negative, range(size + 1))) for size in range(len(indices)))
    return MetzlerBlock(indices, tuple(minors))
