"""The little linear algebra that small symbolic matrices need."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.algebra.expression import ONE, Expr, total

Matrix = Sequence[Sequence[Expr]]


def trace(matrix: Matrix) -> Expr:
    return total(row[index] for index, row in enumerate(matrix))


def _cofactor(matrix: Matrix, row: int, column: int) -> Expr:
    minor = [[*each[:column], *each[column + 1 :]] for index, each in enumerate(matrix) if index != row]
    return determinant(minor) * (-1) ** (row + column)


def determinant(matrix: Matrix) -> Expr:
    """By Laplace expansion, which divides by nothing and so holds for all parameters."""
    if not matrix:
        return ONE
    return total(entry * _cofactor(matrix, 0, column) for column, entry in enumerate(matrix[0]) if entry)


def inverse(matrix: Matrix) -> Matrix:
    scale, indices = determinant(matrix), range(len(matrix))
    return [[_cofactor(matrix, column, row) / scale for column in indices] for row in indices]


def apply(matrix: Matrix, vector: Sequence[Expr]) -> list[Expr]:
    return [total(a * b for a, b in zip(row, vector, strict=True)) for row in matrix]
