"""FLINT eliminates exactly over the rationals. The importers need it, so it stands above `algebra`."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import TypeVar

from flint import fmpq, fmpq_mat

Key = TypeVar("Key", bound=Hashable)


def echelon(rows: Sequence[Mapping[Key, Fraction]], order: Iterable[Key]) -> dict[Key, dict[Key, Fraction]]:
    """Return the reduced echelon form of sparse rows, each under the key of its pivot.

    Pivots are sought in the given `order`, and a row that has none there is dropped. An entry that a row of
    the result lacks reads as 0.

    >>> echelon([{"x": Fraction(2), "y": Fraction(1)}], "yx")["y"]["x"]
    Fraction(2, 1)
    """
    leading = dict.fromkeys(order)
    columns = {key: index for index, key in enumerate(dict.fromkeys(chain(leading, *rows)))}
    matrix = fmpq_mat(len(rows), len(columns))
    for index, row in enumerate(rows):
        for key, value in row.items():
            matrix[index, columns[key]] = fmpq(*value.as_integer_ratio())
    reduced, rank = matrix.rref()
    found: dict[Key, dict[Key, Fraction]] = {}
    for index in range(rank):
        row = {key: Fraction(int(q.p), int(q.q)) for key, j in columns.items() if (q := reduced[index, j])}
        if (pivot := next(iter(row))) in leading:
            found[pivot] = defaultdict(Fraction, row)
    return found
