"""An exact field is handed here to the numerical methods, with what the algebra knows of it."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf

from flint import arb

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import period_in
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.isolation import range_ends
from reportgen.analyses.field import VectorField
from reportgen.numerics.flow import Flow
from reportgen.numerics.multistart import FaceEquations, Zeros, find_equilibria

_Points = Sequence[Sequence[float]]


def as_flow(field: VectorField, values: Mapping[Symbol, Expr] | None = None) -> Flow:
    """Any parameters need `values`. These are not put into the equations, which they might swell."""
    bounds, open_ends, values = [], [], values or {}
    for state in field.states:
        exact = range_ends(substituted(field.ranges[state], values), state)
        ends = {1: -inf, -1: inf} | {side: approximate(end) for side, end in exact.items()}
        closed = {side for each, _, side in field.walls if each == state}
        bounds.append((ends[1] + 0.0, ends[-1] + 0.0))
        open_ends += [(state.text, end) for side, end in ends.items() if side not in closed]
    equations = {state.text: Writer().flat(f) for state, f in field.rates.items()}
    numbers = {parameter.text: approximate(value) for parameter, value in values.items()}
    return Flow(equations, numbers, tuple(bounds), open_ends=tuple(open_ends))


def search(field: VectorField, families: Sequence[Branch], known: _Points, initial: _Points) -> Zeros:
    """Find the equilibria in these families that are not `known`, helped by any `initial` states."""
    periods = {s.text: approximate(period) for s in field.states if (period := period_in(field.rhs, s))}
    largest = max((abs(float(arb(c))) for f in field.rhs for c in f.top.coeffs()), default=1.0)
    return find_equilibria(as_flow(field), list(_faces(field, families)), known, periods, largest, initial)


def _faces(field: VectorField, families: Sequence[Branch]) -> Iterator[FaceEquations]:
    for family in families:
        place, region = field.place(family.point), field.domain.where(family.condition)
        equations = [f.subs(place) for f in field.rhs]
        # Dividing by a state that is not zero keeps the iteration from the equilibria on the walls.
        for state in (each.expr for each in family.free if 0 not in region.evident(each.expr)):
            equations = [f / state ** max(f.factors[1].get(state, 0), 0) for f in equations]
        if any(equations) and family.free:
            pinned = {s.text: approximate(value) for s, value in place.items() if s not in family.free}
            yield FaceEquations([Writer().flat(f) for f in equations if f], pinned)
