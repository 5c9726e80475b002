"""The little linear algebra that small symbolic matrices need."""

from collections.abc import Collection, Sequence
from itertools import combinations
from math import prod
from random import Random

from flint import fmpq, fmpq_mat

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, Symbol, by_name, product, total
from reportgen.algebra.limits import spend

Vector = Sequence[Expr]
Matrix = Sequence[Vector]
#: Over a common denominator with more terms than this, a combination is first sought at sample points.
_SMALL_DENOMINATOR = 50
_WORK_PER_TERM = 800


def trace(matrix: Matrix) -> Expr:
    return total(row[index] for index, row in enumerate(matrix))


def _cofactor(matrix: Matrix, row: int, column: int) -> Expr:
    minor = [[*each[:column], *each[column + 1 :]] for index, each in enumerate(matrix) if index != row]
    return -determinant(minor) if (row + column) % 2 else determinant(minor)


def determinant(matrix: Matrix) -> Expr:
    """Use Laplace's expansion, which divides by nothing and so holds for all parameters."""
    if not matrix:
        return ONE
    spend(100 * len(matrix))
    return total(entry * _cofactor(matrix, 0, column) for column, entry in enumerate(matrix[0]) if entry)


def planar_invariants(matrix: Matrix) -> dict[str, Expr]:
    """Return the determinant, the trace and the discriminant of a matrix with two rows, by their names."""
    det, tr = determinant(matrix), trace(matrix)
    return {"det": det, "tr": tr, "disc": tr**2 - 4 * det}


def adjugate(matrix: Matrix) -> Matrix:
    indices = range(len(matrix))
    return [[_cofactor(matrix, column, row) for column in indices] for row in indices]


def inverse(matrix: Matrix) -> Matrix:
    scale = determinant(matrix)
    return [[entry / scale for entry in row] for row in adjugate(matrix)]


def dot(first: Vector, second: Vector) -> Expr:
    return total(a * b for a, b in zip(first, second, strict=True) if a and b)


def apply(matrix: Matrix, vector: Vector) -> list[Expr]:
    return [dot(row, vector) for row in matrix]


def times(first: Matrix, second: Matrix) -> Matrix:
    return [[dot(row, column) for column in zip(*second, strict=True)] for row in first]


def polynomial_at(coefficients: Vector, matrix: Matrix) -> Matrix:
    """Evaluate a polynomial, given highest power first, at a matrix."""
    result: Matrix = [[ZERO] * len(matrix) for _ in matrix]
    for each in coefficients:
        rows = enumerate(times(result, matrix))
        result = [[entry + each if i == j else entry for j, entry in enumerate(row)] for i, row in rows]
    return result


def combination(parts: Vector, target: Expr, variables: Collection[Symbol]) -> list[Expr] | None:
    """Look for weights, free of the variables, with which the parts add up to the target."""
    rational = all(not g.depth for each in (*parts, target) for g in each.generators)
    if not rational or prod(each.denominator.size for each in (*parts, target)) <= _SMALL_DENOMINATOR:
        return _eliminated(parts, target, variables)
    if (needed := _needed(parts, target, variables)) is None:
        return None
    if (found := _eliminated([parts[index] for index in needed], target, variables)) is None:
        return None
    weights = dict(zip(needed, found, strict=True))
    return [weights.get(index, ZERO) for index in range(len(parts))]


def _needed(parts: Vector, target: Expr, variables: Collection[Symbol]) -> list[int] | None:
    """List the parts that make up the target at a few arbitrary points, or return None if none do."""
    random, values = Random(0), (*parts, target)
    symbols = by_name({symbol for each in values for symbol in each.symbols})
    point: dict[Generator, fmpq] = {}
    rows = []
    for _ in range(len(values) + 1):
        point |= {s: fmpq(random.randrange(1, 2**61)) for s in symbols if s in variables or s not in point}
        places = ([point[g] for g in each.generators] for each in values)
        rows.append([e.top(*at) / e.bottom(*at) for e, at in zip(values, places, strict=True)])
    reduced, rank = fmpq_mat(rows).rref()
    pivots = [next(j for j in range(len(values)) if reduced[i, j]) for i in range(rank)]
    return None if len(parts) in pivots else [j for i, j in enumerate(pivots) if reduced[i, len(parts)]]


def _eliminated(parts: Vector, target: Expr, variables: Collection[Symbol]) -> list[Expr] | None:
    """The entries are formulas in the parameters, for which FLINT has no matrices."""
    scale = product(dict.fromkeys(each.denominator for each in (*parts, target)))
    rows: dict[frozenset[object], list[Expr]] = {}
    for column, value in enumerate(each * scale for each in (*parts, target)):
        spend(_WORK_PER_TERM * value.size)
        for term in value.monomials:
            varying = {g: n for g, n in term.terms[0][1].items() if not g.symbols.isdisjoint(variables)}
            row = rows.setdefault(frozenset(varying.items()), [ZERO] * (len(parts) + 1))
            row[column] += term / product(g.expr**n for g, n in varying.items()) / value.denominator
    pending, pivots = list(rows.values()), []
    for column in range(len(parts)):
        if pivot := min((r for r in pending if r[column]), key=lambda r: r[column].size, default=None):
            pivots.append((column, pivot))
            pending = [
                [a - b * r[column] / pivot[column] for a, b in zip(r, pivot, strict=True)] for r in pending
            ]
    if any(row[-1] for row in pending):
        return None
    weights = [ZERO] * len(parts)
    for column, pivot in reversed(pivots):
        weights[column] = (pivot[-1] - dot(pivot[:-1], weights)) / pivot[column]
    return weights


def diagonal_blocks(matrix: Matrix) -> list[list[int]]:
    """Return the indices of the blocks of the finest block-triangular form that reordering gives."""
    # SciPy's strongly connected components would do, but `derive` would then spend its start loading SciPy.
    indices = range(len(matrix))
    reach = [{i, *(j for j in indices if matrix[i][j])} for i in indices]
    for via in indices:
        reach = [each | reach[via] if via in each else each for each in reach]
    blocks = [[j for j in indices if j in reach[i] and i in reach[j]] for i in indices]
    return [block for i, block in enumerate(blocks) if block[0] == i]


def submatrix(matrix: Matrix, indices: Sequence[int]) -> Matrix:
    return [[matrix[i][j] for j in indices] for i in indices]


def characteristic_coefficients(matrix: Matrix) -> list[Expr]:
    """Return 1, c_1, ..., c_n in det(lambda I - A). Up to sign, they are sums of principal minors."""
    sums = [
        total(determinant(submatrix(matrix, indices)) for indices in combinations(range(len(matrix)), size))
        for size in range(len(matrix) + 1)
    ]
    return [-each if size % 2 else each for size, each in enumerate(sums)]


def hurwitz_determinants(c: Vector) -> list[Expr]:
    """Return H_1, ..., H_(n-1) of the polynomial with coefficients 1, c_1, ..., c_n."""
    n = len(c) - 1
    matrix = [[c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else ZERO for j in range(n)] for i in range(n)]
    return [determinant([row[:size] for row in matrix[:size]]) for size in range(1, n)]
