"""The spectral radius of a next-generation matrix: its formula, and its name."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from reportgen.algebra.expression import Expr, Symbol, total
from reportgen.algebra.irrational import polynomial_from
from reportgen.algebra.limits import OutOfReach, spend
from reportgen.algebra.matrix import Matrix, characteristic_coefficients, diagonal_blocks, submatrix
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.reproduction.next_generation import DiseaseFree, Splitting
from reportgen.analyses.reproduction.results import SQUARED, Reproduction
from reportgen.model.language.names import take_name, unused_names
from reportgen.model.language.shapes import added, multiplied, negated, scaled, sum_of
from reportgen.model.language.syntax import Call, Name, Node, Power, Quotient, calls, number
from reportgen.model.model import System

_WORK_PER_MINOR = 10_000


class Names:
    """A number takes the name of an equal abbreviation of the model file, or else a new one."""

    def __init__(self, system: System, field: VectorField) -> None:
        self.taken, self.values, self.trees = set(field.names), dict[str, Expr](), dict[str, Node]()
        self._models = field.names
        self._scope, self.known = system_scope(system), dict[Expr, str]()
        for name in reversed([*system.definitions]):
            with suppress(OutOfReach):
                self.known[self._scope.value(Name(name)).expr] = name

    @property
    def choices(self) -> tuple[str, ...]:
        """A spectral radius is called R_0, or R_NG if the model means something else by R_0."""
        return ("R_NG",) if "R_0" in self._models and "R_0" not in self.values else ("R_0",)

    def of(self, tree: Node, *choices: str) -> str:
        value = self._scope.value(tree).expr
        name = self.known.get(value) or take_name(self.taken, *choices)
        self.known[value], self.values[name], self.trees[name] = name, value, tree
        return name

    @property
    def numbers(self) -> dict[str, tuple[Node, Expr]]:
        return {name: (tree, self.values[name]) for name, tree in self.trees.items()}


def radii(state: Splitting) -> dict[tuple[int, ...], Node | None]:
    """Give the radius of each irreducible block of F - V that reproduces, or None if it has no short form.

    The rows of such a block that have new infections are an irreducible block of F V^-1.
    """
    writer, found = Writer(state.field.states, state.region), dict[tuple[int, ...], Node | None]()
    for block in diagonal_blocks(state.generation):
        c = characteristic_coefficients(submatrix(state.generation, block))
        if any(c[1:]):
            whole = next(each for each in diagonal_blocks(state.balance) if block[0] in each)
            found[tuple(whole)] = None if any(c[3:]) else _radius(state, block, c, writer)
    return found


def _radius(state: Splitting, block: list[int], c: list[Expr], writer: Writer) -> Node:
    """Return the largest root of a block's characteristic polynomial, which is 1, c_1, c_2 and then zeros."""
    routes = [state.gains[i][j] * state.durations[j][i] for i in block for j in range(len(state.gains))]
    apart, whole = sum_of(writer.write(each) for each in routes if each), writer.write(total(routes))
    # A term for each route of infection says more than one fraction, and is worth some length.
    trace = apart if length(apart) < 2 * length(whole) else whole
    if not any(c[2:]):
        return trace
    if not c[1]:
        return Call("sqrt", (writer.write(-c[2]),))
    squared, product = trace, -c[2]
    k = submatrix(state.generation, block)
    if len(k) == 2 and k[0][0] and k[1][1]:
        # This form of the discriminant shows that it is not negative.
        squared, product = sum_of([writer.write(k[0][0]), negated(writer.write(k[1][1]))]), k[0][1] * k[1][0]
    gap = scaled(number(4), writer.write(product, term=True))
    return Quotient(sum_of([trace, Call("sqrt", (sum_of([Power(squared, number(2)), gap]),))]), number(2))


def named(state: DiseaseFree, names: Names) -> Reproduction:
    """No name is taken until the formulas are written, since that may be too much work."""
    field, found = state.field, list(dict.fromkeys(radii(state).values()))
    plain = with_matrices(state, Writer(field.states, field.domain), state.generation)
    if None in found:
        root = Symbol(next(unused_names(names.taken, "lambda", "z")))
        c = characteristic_coefficients(state.generation)
        c = c[: max(index for index, each in enumerate(c) if each) + 1]
        whole = polynomial_from(c[::-1], root.expr)
        polynomial = Writer([root], field.domain).series(whole, [root], descending=True)
        return replace(plain, name=take_name(names.taken, *names.choices), polynomial=polynomial)
    trees = list(filter(None, found)) or [number(0)]
    name = names.of(reduce(lambda a, b: Call("max", (a, b)), trees), *names.choices)
    if len(trees) == 1:
        squares = _square_of(name, trees[0], names)
        return replace(plain, name=name, value=trees[0], parts=squares, square=next(iter(squares), None))
    # R_1 and R_2 are often the recovered classes of the strains.
    prefix = "R_0" if "R_1" in state.system.states or "R_2" in state.system.states else "R_"
    parts = {names.of(tree, f"{prefix}{place}"): tree for place, tree in enumerate(trees, start=1)}
    for part, tree in parts.items():
        _square_of(part, tree, names)
    return replace(plain, name=name, value=Call("max", tuple(map(Name, parts))), parts=parts)


def _square_of(name: str, value: Node, names: Names) -> dict[str, Node]:
    """Name the square of a number that is a square root, for conditions are stated in that."""
    return {names.of(value.arguments[0], name + SQUARED): value.arguments[0]} if calls(value, "sqrt") else {}


def without_inverting(state: DiseaseFree, names: Names) -> Reproduction:
    """Where F V^-1 is too large, the radius is still the largest real root of det(lambda V - F)."""
    found = with_matrices(state, Writer(state.field.states, state.field.domain), [])
    root, zero = Name(next(unused_names(names.taken, "lambda", "z"))), number(0)
    pencil = [
        [added([multiplied(root, v) if v != zero else zero, negated(f)]) for f, v in zip(*rows, strict=True)]
        for rows in zip(found.gains, found.transitions, strict=True)
    ]
    polynomial = _laplace_expansion(pencil)
    return replace(found, name=take_name(names.taken, *names.choices), polynomial=polynomial)


def _laplace_expansion(rows: Sequence[Sequence[Node]]) -> Node:
    """Write a determinant with its entries left whole."""
    if not rows:
        return number(1)
    spend(_WORK_PER_MINOR)
    terms = []
    for j, entry in enumerate(rows[0]):
        if entry != number(0):
            minor = _laplace_expansion([[*row[:j], *row[j + 1 :]] for row in rows[1:]])
            terms += [multiplied(negated(entry) if j % 2 else entry, minor)] if minor != number(0) else []
    return sum_of(terms)


def with_matrices(state: Splitting, writer: Writer, generation: Matrix) -> Reproduction:
    """Write out the point and the matrices. The name, the value and the hypothesis are added later."""

    def written(matrix: Matrix) -> WrittenMatrix:
        return tuple(tuple(writer.write(entry, state.region) for entry in row) for row in matrix)

    point, free = tuple(map(writer.write, state.branch.point)), tuple(s.text for s in state.branch.free)
    matrices = written(state.gains), written(state.transitions), written(generation)
    return Reproduction("", None, point, free, number(0), *matrices, None, {})
