"""The steps of the proofs on a reproduction number, in which the checker derives F and V for itself."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.expression import Expr
from reportgen.algebra.matrix import (
    Matrix,
    characteristic_coefficients,
    diagonal_blocks,
    hurwitz_determinants,
    submatrix,
)
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.reproduction.next_generation import DiseaseFree, Splitting
from reportgen.analyses.reproduction.results import Reproduction, StableBlock, Threshold
from reportgen.analyses.settings import at, determinant_of, identity, rate, setting_of, slope, within_ranges
from reportgen.analyses.stating import positive_minors, signed
from reportgen.analyses.totals.level_sets import linear_form
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import added, multiplied, negated, product_of, sum_of
from reportgen.model.language.syntax import Name, Negation, Node, Power, Sum, inline, number

_PLACE = "the reproduction number"
_Trees = Sequence[Sequence[Node]]


def jacobian_trees(state: Splitting, rows: Sequence[int], columns: Sequence[int]) -> list[list[Node]]:
    """Return a block of the Jacobian at the point, as derivatives that the checker takes."""
    names, point = state.level.system.states, list(map(Writer().write, state.branch.point))
    return [[at(slope(rate(names[i]), names[j]), point) for j in columns] for i in rows]


def threshold_steps(
    state: Splitting, found: Reproduction, numbers: Mapping[str, tuple[Node, Expr]]
) -> Threshold:
    """`numbers` has the tree and the value of each number that has a name."""
    level, writer = state.level, Writer(state.field.states, state.region)
    base = setting_of(level.system, {name: tree for name, (tree, _) in numbers.items()})
    known = base.assuming(found.given, *within_ranges(level.system, found.free))
    infected = [level.system.states[index] for index in state.infected]
    lift = {each.text: linear_form(value, state.field) for each, value in level.lift.items()}
    news = [inline(state.system.written_out(each), lift) for each in state.infections.values()]
    f, v, indices = found.gains, found.transitions, range(len(infected))
    jacobian = jacobian_trees(state, state.infected, state.infected)
    balance = [[added([v[i][j], negated(f[i][j])]) for j in indices] for i in indices]
    pairs = [(at(rate(each), found.point), number(0)) for each in level.system.states]
    for i in indices:
        for j in indices:
            pairs.append((at(slope(news[i], infected[j]), found.point), f[i][j]))
            pairs.append((Negation(jacobian[i][j]), balance[i][j]))
    entries = [signed(known, each, ">=", _PLACE) for row in f for each in row if each != number(0)]
    off = (v[i][j] for i in indices for j in indices if i != j)
    entries += [signed(known, each, "<=", _PLACE) for each in off if each != number(0)]
    triangular = all(len(block) == 1 for block in diagonal_blocks(state.transitions))
    minors, identities = tuple(signed(known, v[i][i], ">", _PLACE) for i in indices), tuple[Step, ...]()
    if not triangular:
        minors, identities = positive_minors(known, state.transitions, v, writer, _PLACE)
    root = next(unused_names({*state.field.names, *numbers}, "lambda", "z"))
    polynomial = None
    if k := found.generation:
        names = {value: name for name, (_, value) in numbers.items()}
        polynomial = _characteristic(state.generation, root, names, writer)
        for i, j in product(indices, indices):
            pairs.append((sum_of(multiplied(k[i][n], v[n][j]) for n in indices), f[i][j]))
        pairs.append((_shifted_determinant(k, root), polynomial))
    below, equivalence = tuple[Step, ...](), tuple[Step, ...]()
    if found.below:
        below, more = positive_minors(known.assuming(found.below), state.balance, balance, writer, _PLACE)
        equivalence = (
            *below,
            Step(known.assuming(conjunction(e.statement for e in below)), found.below, place=_PLACE),
        )
        identities += more
    blocks = []
    if not isinstance(state, DiseaseFree):
        pairs += _zeros_in_absent_rows(state)
    elif not found.free:
        blocks = list(_uninfected_blocks(state, known, root, writer))
    return Threshold(
        tuple(entries),
        triangular,
        minors,
        polynomial,
        tuple(each.statement for each in below),
        equivalence,
        tuple(each for each, _ in blocks),
        (
            *identities,
            *(identity(known, *pair, _PLACE) for pair in pairs),
            *(e for _, steps in blocks for e in steps),
        ),
    )


def _zeros_in_absent_rows(state: Splitting) -> Iterator[tuple[Node, Node]]:
    """Yield the zero entries that make the Jacobian block triangular."""
    absent = [index for index, each in enumerate(state.branch.point) if not each]
    for i, row in zip(absent, jacobian_trees(state, absent, range(len(state.jacobian))), strict=True):
        yield from (
            (tree, number(0)) for tree, entry in zip(row, state.jacobian[i], strict=True) if not entry
        )


def _shifted_determinant(matrix: _Trees, root: str) -> Node:
    return determinant_of(
        (Sum((Name(root), Negation(each))) if i == j else Negation(each) for j, each in enumerate(row))
        for i, row in enumerate(matrix)
    )


def _monic(coefficients: Sequence[Node], root: str) -> Node:
    """Return the polynomial with these coefficients after the leading 1."""
    powers = [number(1), Name(root), *(Power(Name(root), number(n)) for n in range(2, len(coefficients) + 1))]
    terms = zip([number(1), *coefficients], powers[len(coefficients) :: -1], strict=True)
    return sum_of(multiplied(c, power) for c, power in terms if c != number(0))


def _characteristic(matrix: Matrix, root: str, names: Mapping[Expr, str], writer: Writer) -> Node:
    """Write the characteristic polynomial with a factor for each block, in the names of the numbers."""
    factors, zeros = [], len(matrix)
    for block in diagonal_blocks(matrix):
        c = characteristic_coefficients(submatrix(matrix, block))
        if c := c[1 : max(index for index, each in enumerate(c) if each) + 1]:
            zeros -= len(c)
            nodes = [Negation(Name(names[-e])) if -e in names else writer.write(e, term=True) for e in c]
            factors.append(_monic(nodes, root))
    return product_of([_monic([number(0)] * zeros, root), *factors])


def _uninfected_blocks(
    state: DiseaseFree, known: Setting, root: str, writer: Writer
) -> Iterator[tuple[StableBlock, list[Step]]]:
    """Yield each diagonal block of the Jacobian in the uninfected states, with its identities."""
    for block in diagonal_blocks(submatrix(state.jacobian, state.uninfected)):
        rows = [state.uninfected[each] for each in block]
        c, trees = (
            characteristic_coefficients(submatrix(state.jacobian, rows)),
            jacobian_trees(state, rows, rows),
        )
        if len(rows) == 1:
            value = writer.write(-c[1], term=True)
            yield (
                StableBlock(None, (signed(known, value, "<", _PLACE),)),
                [identity(known, trees[0][0], value, _PLACE)],
            )
            continue
        nodes, n = list(map(writer.write, c)), len(rows)
        hurwitz = [
            [nodes[k] if 0 <= (k := 2 * j - i + 1) <= n else number(0) for j in range(n)] for i in range(n)
        ]
        values = list(map(writer.write, hurwitz_determinants(c)))
        minors = (determinant_of(row[:size] for row in hurwitz[:size]) for size in range(1, n))
        polynomial = _monic(nodes[1:], root)
        pairs = [(_shifted_determinant(trees, root), polynomial), *zip(minors, values, strict=True)]
        signs = tuple(signed(known, each, ">", _PLACE) for each in (*values, nodes[-1]))
        yield StableBlock(polynomial, signs), [identity(known, *pair, _PLACE) for pair in pairs]
