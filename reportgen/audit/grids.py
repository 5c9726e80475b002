"""A grid is a matrix or a point of exact values."""

from collections.abc import Callable, Mapping
from functools import reduce

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product, total
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Matrix, determinant, inverse, times
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.model.language.literal import integer_value
from reportgen.model.language.syntax import Call, Negation, Node, Point, Power, Product, Quotient, Sum

Grid = list[list[Value]]
#: The largest matrix whose determinant is expanded.
LARGEST = 6
_IDENTITIES = ("I", "I_vec", "I_cal", "I_n", "I_2", "I_3", "I_4", "Id")


class Misfit(OutOfReach):
    """The shapes do not fit, so this is no way to read the formula."""


def exprs(grid: Grid) -> list[list[Expr]]:
    return [[each.expr for each in row] for row in grid]


def defined(grid: Grid) -> Formula:
    return all_of(each.defined for row in grid for each in row)


def shape(grid: Grid | None) -> tuple[int, int]:
    return (len(grid), len(grid[0])) if grid else (1, 1)


def only_entry(grid: Grid) -> Value:
    if shape(grid) != (1, 1):
        raise Misfit("a matrix or a point stands where a number should")
    return grid[0][0]


def put_in(value: Value, bindings: Mapping[Symbol, Value]) -> Value:
    result = value.subs({symbol: each.expr for symbol, each in bindings.items()})
    return Value(result.expr, result.defined & all_of(each.defined for each in bindings.values()))


def substituted(grid: Grid | None, bindings: Mapping[Symbol, Value]) -> Grid | None:
    return grid and [[put_in(each, bindings) for each in row] for row in grid]


def _of(matrix: Matrix, where: Formula) -> Grid:
    return [[Value(each, where) for each in row] for row in matrix]


def _scaled(grid: Grid, factor: Value) -> Grid:
    return [[Value(each.expr * factor.expr, each.defined & factor.defined) for each in row] for row in grid]


def _times(first: Grid, second: Grid) -> Grid:
    if len(first[0]) != len(second):
        raise Misfit("the shapes in a product of matrices do not fit")
    return _of(times(exprs(first), exprs(second)), defined(first) & defined(second))


def _as_multiple(value: Value, size: int) -> Grid:
    """Read a term such as lambda I, in a sum of matrices, as a multiple of the identity."""
    for identity in map(Symbol, _IDENTITIES):
        if identity in value.expr.symbols and value.expr.diff(identity) * identity.expr == value.expr:
            scale = value.expr.diff(identity)
            return _of([[scale if i == j else ZERO for j in range(size)] for i in range(size)], value.defined)
    raise Misfit("a matrix is added to something that is not known as one")


def _power(grid: Grid, exponent: Node) -> Grid:
    order = integer_value(exponent)
    if order is None or not 0 < abs(order) <= 8 or not len(grid) == len(grid[0]) <= LARGEST:
        raise OutOfReach("this power of a matrix is not worked out")
    if order < 0:
        matrix = exprs(grid)
        if not determinant(matrix):
            raise OutOfReach("the matrix has no inverse")
        grid = _of(inverse(matrix), defined(grid) & has_sign(determinant(matrix), NON_ZERO))
    return reduce(_times, [grid] * abs(order))


def arithmetic(
    node: Node, grid: Callable[[Node], Grid | None], value: Callable[[Node], Value]
) -> Grid | None:
    """Return the matrix that a node makes of its operands, or None if they are all numbers."""
    match node:
        case Point(coordinates):
            return [[value(each)] for each in coordinates]
        case Call("matrix", rows):
            return [[value(each) for each in row.children] for row in rows]
        case Call("transpose", (operand,)):
            if (inner := grid(operand)) is None:
                raise OutOfReach("it has the transpose of something that is not known as a matrix")
            return inner if isinstance(operand, Point) else [list(each) for each in zip(*inner, strict=True)]
        case Negation(operand) if inner := grid(operand):
            return _scaled(inner, Value(-ONE))
        case Power(base, exponent) if inner := grid(base):
            return _power(inner, exponent)
        case Quotient(top, bottom) if inner := grid(top):
            return _scaled(inner, value(Quotient(Product(()), bottom)))
        case Product(factors) if matrices := [each for each in map(grid, factors) if each]:
            scalars = [value(each) for each in factors if not grid(each)]
            if any("_vec" in symbol.text for each in scalars for symbol in each.expr.symbols):
                raise OutOfReach("a matrix multiplies a vector that is not given")
            scale = Value(product(each.expr for each in scalars), all_of(each.defined for each in scalars))
            return _scaled(reduce(_times, matrices), scale)
        case Sum(terms) if matrices := [each for each in map(grid, terms) if each]:
            parts = [grid(each) or _as_multiple(value(each), len(matrices[0])) for each in terms]
            if len(set(map(shape, parts))) > 1:
                raise Misfit("the shapes in a sum of matrices do not fit")
            sums = [
                [total(each) for each in zip(*rows, strict=True)]
                for rows in zip(*map(exprs, parts), strict=True)
            ]
            return _of(sums, all_of([TRUE, *map(defined, parts)]))
    return None
