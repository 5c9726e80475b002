"""Whether the bifurcation at R_0 = 1 is forward or backward (van den Driessche and Watmough 2002, Theorem 4).

There V - F is a singular M-matrix. If its zero eigenvalue is simple, the null vectors v and w of the Jacobian
can be taken non-negative in the infected states, and the flow on the centre manifold is a positive multiple
of a s^2 + b (R_0 - 1) s + ..., with a = w . D^2 f(v, v)/2 and b > 0. The endemic branch has s > 0.
With several strains, one diagonal block of V - F is singular at a time, and the others are stable.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, all_of, has_sign, interior, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Matrix, adjugate, apply, determinant, dot, inverse, submatrix
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE, RELATION_OF
from reportgen.analyses.reproduction.next_generation import DiseaseFree, has_positive_minors
from reportgen.analyses.reproduction.quadratic_term import PLACE, ThresholdCrossing, quadratic_term
from reportgen.analyses.reproduction.results import Direction
from reportgen.analyses.reproduction.working import jacobian_trees
from reportgen.analyses.settings import determinant_of, identity, setting_of, slope
from reportgen.analyses.stating import put, signed
from reportgen.model.language.shapes import multiplied, sum_of
from reportgen.model.language.syntax import Negation, Node, number

SEVERAL_PARTS = "the threshold has several parts, which can be crossed at once"


def direction_at(
    state: DiseaseFree, strain: Sequence[int], notation: Notation, numbers: Mapping[str, Node]
) -> Direction:
    """The `strain` lists the rows of V - F that become singular. The `notation` may use the `numbers`."""
    field = state.field
    if state.branch.free:
        raise OutOfReach("the disease-free equilibria are not isolated")
    crossings = (
        (p, value, _crossing(state, strain, p, value)) for p, value in _critical_values(state, strain)
    )
    crossing = next((each for each in crossings if not is_empty(field.domain.where(each[2]))), None)
    if crossing is None:
        raise OutOfReach("no parameter was found that takes it through 1 within the ranges")
    parameter, critical, given = crossing
    at, region = {parameter: critical}, field.domain.where(given)
    balance = _at(state.balance, at)
    right, left = _null_vectors(state, _at(state.jacobian, at), balance, region)
    place = field.place([each.subs(at) for each in state.branch.point])
    if not implies(region, substituted(_enters(state, right), at)):
        raise OutOfReach("the branch of equilibria was not shown to enter the state space")

    write, system = partial(notation.factored, region=region), state.level.system
    hypothesis, base = describe(given, field.domain, notation).statement, setting_of(system, numbers)
    known = base.defining({parameter.text: write(critical)}).assuming(hypothesis)
    term = quadratic_term(
        ThresholdCrossing(state, at, region, right, left, notation, base.assuming(hypothesis), known)
    )
    block = [
        [Negation(each) for each in row] for row in jacobian_trees(state, state.infected, state.infected)
    ]
    speed = write(determinant(state.balance).diff(parameter).subs(at))
    slope_there = put(slope(determinant_of(block), parameter.text), parameter.text, write(critical))
    minors = [(write(determinant(submatrix(balance, rows))), rows) for rows in _proper_subsets(len(balance))]
    signs = [
        (write(v), signs_in(region, v))
        for s, v in zip(field.states, right, strict=True)
        if v and not place[s]
    ]
    largest = (determinant(submatrix(balance, rows)) for _, rows in minors if len(rows) == len(balance) - 1)
    positive = sorted((e for e in largest if implies(region, has_sign(e, POSITIVE))), key=lambda e: e.size)
    simple = [signed(known, write(each), ">", PLACE) for each in positive[:1]]
    pairs = [
        *((determinant_of([block[i][j] for j in rows] for i in rows), minor) for minor, rows in minors),
        *_null_identities(state, [*map(write, right)], [*map(write, left)]),
    ]
    return Direction(
        parameter.text,
        write(critical),
        hypothesis,
        term,
        (*simple, *(signed(known, minor, ">=", PLACE) for minor, _ in minors if minor != number(0))),
        signed(known, speed, "!=", PLACE),
        tuple(
            signed(known, v, RELATION_OF[each], PLACE)
            for v, each in signs
            if each in (POSITIVE, NON_NEGATIVE)
        ),
        (identity(base, slope_there, speed, PLACE), *(identity(known, *pair, PLACE) for pair in pairs)),
    )


def _proper_subsets(size: int) -> Iterator[tuple[int, ...]]:
    return (rows for count in range(1, size) for rows in combinations(range(size), count))


def _null_identities(
    state: DiseaseFree, right: Sequence[Node], left: Sequence[Node]
) -> Iterator[tuple[Node, Node]]:
    """Yield the two sides of J v = 0 and of w J = 0."""
    indices, zero = range(len(right)), number(0)
    jacobian = jacobian_trees(state, indices, indices)
    for i in indices:
        yield sum_of(multiplied(jacobian[i][j], right[j]) for j in indices if right[j] != zero), zero
        yield sum_of(multiplied(left[j], jacobian[j][i]) for j in indices if left[j] != zero), zero


def _at(matrix: Matrix, values: dict[Symbol, Expr]) -> Matrix:
    return [[entry.subs(values) for entry in row] for row in matrix]


def _crossing(state: DiseaseFree, strain: Sequence[int], parameter: Symbol, value: Expr) -> Formula:
    """Say where R_0 = 1 at this value of the parameter, and the hypotheses hold on both sides of it.

    With no negative principal minor of V - F, it is the largest eigenvalue of F V^-1 that equals 1.
    """
    minors = (submatrix(state.balance, rows) for rows in _proper_subsets(len(state.balance)))
    around = interior(state.field.domain.formula & state.hypotheses, [parameter])
    largest = all_of(has_sign(determinant(each), NON_NEGATIVE) for each in minors)
    others = has_positive_minors(submatrix(state.balance, _rest(state, strain)))
    return has_sign(value.denominator, NON_ZERO) & substituted(around & largest & others, {parameter: value})


def _rest(state: DiseaseFree, strain: Sequence[int]) -> list[int]:
    return [row for row in range(len(state.balance)) if row not in strain]


def _critical_values(state: DiseaseFree, strain: Sequence[int]) -> Iterator[tuple[Symbol, Expr]]:
    """Yield the simple zeros of the strain's determinant in each parameter, rates of transmission first."""
    region = state.region
    factors = region.open_factors(whole := determinant(submatrix(state.balance, strain)))
    if not factors:
        raise OutOfReach("it never crosses 1")
    if len(factors) > 1 or whole.factors[1][factors[0]] != 1:
        raise OutOfReach(SEVERAL_PARTS)
    rows = [*state.transitions, *submatrix(state.gains, _rest(state, strain))]
    elsewhere = [*state.branch.point, *(entry for row in rows for entry in row)]

    def cost(parameter: Symbol) -> tuple[int, bool, bool]:
        bounded = state.level.system.ranges[parameter.text].high is not None
        return sum(parameter in e.symbols for e in elsewhere), bounded, not parameter.text.startswith("beta")

    doubtful = []
    for parameter in sorted(state.field.parameters, key=cost):
        if factors[0].is_linear_in(parameter):
            offset, gain = factors[0].coefficients(parameter)
            if implies(region, has_sign(gain, NON_ZERO)):
                yield parameter, -offset / gain
            else:
                doubtful.append((parameter, -offset / gain))
    yield from doubtful


def _null_vectors(
    state: DiseaseFree, jacobian: Matrix, balance: Matrix, region: Region
) -> tuple[list[Expr], list[Expr]]:
    """The adjugate of a singular M-matrix is non-negative; a positive diagonal entry makes zero simple."""
    cofactors = adjugate(balance)
    diagonal = sorted(range(len(balance)), key=lambda k: cofactors[k][k].size)
    k = next((k for k in diagonal if implies(region, has_sign(cofactors[k][k], POSITIVE))), None)
    if k is None:
        raise OutOfReach("the zero eigenvalue was not shown to be simple")
    column = [row[k] / cofactors[k][k] for row in cofactors]
    drive = [-dot([jacobian[i][j] for j in state.infected], column) for i in state.uninfected]
    response = apply(inverse(submatrix(jacobian, state.uninfected)), drive)
    right = dict(zip([*state.infected, *state.uninfected], [*column, *response], strict=True))
    left = dict(zip(state.infected, (each / cofactors[k][k] for each in cofactors[k]), strict=True))
    indices = range(len(jacobian))
    return [right[index] for index in indices], [left.get(index, ZERO) for index in indices]


def _enters(state: DiseaseFree, direction: Sequence[Expr]) -> Formula:
    """Say where, at each wall through the point, the direction points inwards or the branch stays on it."""
    field, level, conditions = state.field, state.level, []
    place, absent = field.place(state.branch.point), _staying_absent(state, direction)
    for symbol, end, side in level.walls:
        if symbol in absent:
            continue
        gap = (level.lift.get(symbol, symbol.expr) - end) * side
        slopes = [gap.diff(each) for each in field.states]
        rate = dot(slopes, field.rhs) / gap
        invariant = substituted(has_sign(rate.denominator, NON_ZERO), place)

        inside = has_sign(gap.subs(place), POSITIVE) | has_sign(dot(slopes, direction), POSITIVE)
        conditions.append(inside if symbol.text in state.infections else inside | invariant)
    return all_of(conditions)


def _staying_absent(state: DiseaseFree, direction: Sequence[Expr]) -> set[Symbol]:
    """Find the smallest invariant face that holds the point and the direction, as the states zero on it.

    The same bifurcation occurs within that face, and the branch is unique, so it lies there.
    """
    field = state.field
    absent = {
        s for s, at, v in zip(field.states, state.branch.point, direction, strict=True) if not (at or v)
    }
    while leaving := {each for each in absent if field.rates[each].subs(dict.fromkeys(absent, ZERO))}:
        absent -= leaving
    return absent
