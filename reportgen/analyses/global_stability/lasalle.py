"""LaSalle's principle: a bounded solution tends to the largest invariant set on which V' = 0."""

from collections.abc import Mapping, Sequence

from reportgen.algebra.expression import Expr, Symbol, total
from reportgen.algebra.formula import all_vanish
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.analyses.field import VectorField


def derivatives_needed(
    field: VectorField, region: Region, zeros: Sequence[Expr], point: Mapping[Symbol, Expr]
) -> int | None:
    """Count how often the zeros must be differentiated along the field until only the point is left."""
    rates, there = field.rates, all_vanish(s.expr - each for s, each in point.items())
    for order in range(len(point) + 1):
        region = _solved(region.where(all_vanish(zeros)), list(point))
        if implies(region, there):
            return order
        known = [*(state.expr - each for state, each in region.solved.items()), *region.equalities]
        known += [region.essential(each.subs(region.solved)) for each in zeros]
        zeros = [total(each.diff(state) * rates[state] for state in point) for each in known]
        if not any(each.subs(region.solved) for each in zeros):
            break
    return None


def _solved(region: Region, states: Sequence[Symbol]) -> Region:
    for equality in region.equalities:
        for state in states:
            if (value := region.root_in(equality, state)) is not None:
                return _solved(region.assigned(state, value), states)
    return region
