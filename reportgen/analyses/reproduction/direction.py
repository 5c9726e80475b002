"""Whether the bifurcation at R_0 = 1 is forward or backward (van den Driessche and Watmough 2002, Theorem 4).

There V - F is a singular M-matrix. If its zero eigenvalue is simple, the null vectors v and w of the Jacobian
can be taken non-negative in the infected states, and the flow on the centre manifold is a positive multiple
of a s^2 + b (R_0 - 1) s + ..., with a = w . D^2 f(v, v)/2 and b > 0. The endemic branch has s > 0.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.formula import Formula, all_of, has_sign, interior, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Matrix, adjugate, apply, determinant, dot, inverse, submatrix
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_ZERO, POSITIVE, RELATION_OF
from reportgen.algebra.writing import Writer
from reportgen.analyses.reproduction.next_generation import DiseaseFree
from reportgen.analyses.reproduction.results import Direction
from reportgen.analyses.reproduction.working import jacobian_trees
from reportgen.analyses.settings import at as at_point
from reportgen.analyses.settings import determinant_of, identity, setting_of, slope
from reportgen.analyses.settings import rate as rhs
from reportgen.analyses.stating import put, signed
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import multiplied, sum_of
from reportgen.model.language.syntax import Name, Negation, Node, Truth, number

_PLACE = "the direction of the bifurcation"


def direction_at(state: DiseaseFree, notation: Notation) -> Direction:
    field = state.field
    if state.branch.free:
        raise OutOfReach("the disease-free equilibria are not isolated")
    crossings = ((p, value, _crossing(state, p, value)) for p, value in _critical_values(state))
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

    def curvature(rate: Expr) -> Expr:
        pairs = [(s, v) for s, v in zip(field.states, right, strict=True) if v]
        terms = (rate.diff(x).diff(y).subs(at).subs(place) * a * b for x, a in pairs for y, b in pairs)
        return total(terms) / 2

    coefficient = total(w * curvature(rate) for w, rate in zip(left, field.rhs, strict=True) if w)
    if not coefficient:
        raise OutOfReach("the quadratic term on the centre manifold vanishes")
    forward, backward = (has_sign(coefficient, each) for each in (NEGATIVE, POSITIVE))
    write, system = partial(notation.factored, region=region), state.level.system
    hypothesis, vector = describe(given, field.domain, notation).statement, tuple(map(write, right))
    conditions = [describe(each, region, notation).statement for each in (forward, backward)]
    base = setting_of(system, {})
    known = base.defining({parameter.text: write(critical)}).assuming(hypothesis)
    decided = (
        signed(known.assuming(condition), write(coefficient), relation, _PLACE)
        for condition, relation in zip(conditions, "<>", strict=True)
        if condition != Truth(False)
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
    simple = [signed(known, write(each), ">", _PLACE) for each in positive[:1]]
    pairs = [
        *((determinant_of([block[i][j] for j in rows] for i in rows), minor) for minor, rows in minors),
        *_null_identities(state, vector, tuple(map(write, left)), write(coefficient)),
    ]
    return Direction(
        parameter.text,
        write(critical),
        hypothesis,
        vector,
        tuple(map(write, left)),
        write(coefficient),
        conditions[0],
        conditions[1],
        implies(region, forward | backward),
        (*simple, *(signed(known, minor, ">=", _PLACE) for minor, _ in minors if minor != number(0))),
        signed(known, speed, "!=", _PLACE),
        tuple(
            signed(known, v, RELATION_OF[each], _PLACE)
            for v, each in signs
            if each in (POSITIVE, NON_NEGATIVE)
        ),
        tuple(decided),
        (identity(base, slope_there, speed, _PLACE), *(identity(known, *pair, _PLACE) for pair in pairs)),
    )


def _proper_subsets(size: int) -> Iterator[tuple[int, ...]]:
    return (rows for count in range(1, size) for rows in combinations(range(size), count))


def _null_identities(
    state: DiseaseFree, right: Sequence[Node], left: Sequence[Node], coefficient: Node
) -> Iterator[tuple[Node, Node]]:
    """Yield the two sides of J v = 0, of w J = 0 and of the formula for the quadratic term."""
    names, indices, zero = state.level.system.states, range(len(right)), number(0)
    jacobian, point = jacobian_trees(state, indices, indices), list(map(Writer().write, state.branch.point))
    for i in indices:
        yield sum_of(multiplied(jacobian[i][j], right[j]) for j in indices if right[j] != zero), zero
        yield sum_of(multiplied(left[j], jacobian[j][i]) for j in indices if left[j] != zero), zero
    # The quadratic term is half the second derivative of w . f along the line through the point.
    t = next(unused_names(state.field.names, "t", "s"))
    line = (sum_of([each, multiplied(v, Name(t))]) for each, v in zip(point, right, strict=True))
    weighted = sum_of(multiplied(w, rhs(name)) for name, w in zip(names, left, strict=True) if w != zero)
    yield put(slope(at_point(weighted, line), t, t), t, zero), multiplied(number(2), coefficient)


def _at(matrix: Matrix, values: dict[Symbol, Expr]) -> Matrix:
    return [[entry.subs(values) for entry in row] for row in matrix]


def _crossing(state: DiseaseFree, parameter: Symbol, value: Expr) -> Formula:
    """Say where R_0 = 1 at this value of the parameter, and the hypotheses hold on both sides of it.

    With no negative principal minor of V - F, it is the largest eigenvalue of F V^-1 that equals 1.
    """
    minors = (submatrix(state.balance, rows) for rows in _proper_subsets(len(state.balance)))
    around = interior(state.field.domain.formula & state.hypotheses, [parameter])
    largest = all_of(has_sign(determinant(each), NON_NEGATIVE) for each in minors)
    return has_sign(value.denominator, NON_ZERO) & substituted(around & largest, {parameter: value})


def _critical_values(state: DiseaseFree) -> Iterator[tuple[Symbol, Expr]]:
    """Yield the simple zeros of det(V - F) in each parameter, rates of transmission first."""
    region = state.region
    factors = region.open_factors(whole := determinant(state.balance))
    if not factors:
        raise OutOfReach("it never crosses 1")
    if len(factors) > 1 or whole.factors[1][factors[0]] != 1:
        raise OutOfReach("the threshold has several parts, which can be crossed at once")
    elsewhere = [*state.branch.point, *(entry for row in state.transitions for entry in row)]

    def cost(parameter: Symbol) -> tuple[int, bool, bool]:
        bounded = state.level.system.ranges[parameter.text].high is not None
        return sum(parameter in e.symbols for e in elsewhere), bounded, not parameter.text.startswith("beta")

    for parameter in sorted(state.field.parameters, key=cost):
        if factors[0].is_linear_in(parameter):
            offset, gain = factors[0].coefficients(parameter)
            if implies(region, has_sign(gain, NON_ZERO)):
                yield parameter, -offset / gain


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
    place = field.place(state.branch.point)
    for symbol, end, side in level.walls:
        gap = (level.lift.get(symbol, symbol.expr) - end) * side
        slopes = [gap.diff(each) for each in field.states]
        rate = dot(slopes, field.rhs) / gap
        invariant = substituted(has_sign(rate.denominator, NON_ZERO), place)

        inside = has_sign(gap.subs(place), POSITIVE) | has_sign(dot(slopes, direction), POSITIVE)
        conditions.append(inside if symbol.text in state.infections else inside | invariant)
    return all_of(conditions)
