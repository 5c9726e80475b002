"""Where the formula of one branch of equilibria gives the point of another.

The search for equilibria splits on each divisor that it meets. A divisor may cancel in the end, and then
one formula serves several cases. Other branches only touch, as two do at a transcritical bifurcation.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from reportgen.algebra.cubes import cubes_of, union_of
from reportgen.algebra.formula import Formula, all_of, all_vanish, has_sign
from reportgen.algebra.irrational import Function, Radical, is_power
from reportgen.algebra.limits import Attempt, Budget, patience
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.solve import Branch
from reportgen.analyses.field import Point, VectorField

#: The work allowed for all the merging, and for one question.
_WORK, _WORK_PER_QUESTION = 2_000_000, 300_000


def merged(branches: Sequence[Branch], field: VectorField) -> list[Branch]:
    """Join each branch to the more general one whose formula gives its point throughout.

    A point that two formulas give, as at a fold, stays a branch of its own.
    """
    kept: list[Branch] = []
    budget = Budget(_WORK)
    for branch in sorted(branches, key=lambda each: len(field.domain.where(each.condition).equalities)):
        alike = (each for each in kept if list(map(bool, each.point)) == list(map(bool, branch.point)))
        unions = {
            id(host): union
            for host in alike
            if not (host.unknowns or branch.unknowns)
            if (union := Attempt(budget, _WORK_PER_QUESTION).run(partial(_union, host, branch, field)))
        }
        kept = [unions.get(id(each), each) for each in kept] if len(unions) == 1 else [*kept, branch]
    places = {id(each): place for place, each in enumerate(branches)}
    return sorted(kept, key=lambda each: places[id(each.cases[0])])


def _union(host: Branch, other: Branch, field: VectorField) -> Branch | None:
    same = all_vanish(a - b for a, b in zip(host.point, other.point, strict=True))
    if not implies(field.domain.where(other.condition), has_values(host.point) & same):
        return None
    return replace(
        host,
        condition=union_of(cubes_of(host.condition | other.condition, field.domain)),
        steps=tuple(field.place(host.point).items()),
        history=tuple(each for each in host.history if each in other.history),
        joins=(*host.cases, other),
    )


def is_sharp(branch: Branch, field: VectorField) -> bool:
    """Say whether it is proved that the branch's formula gives no equilibrium outside its condition."""

    def proved() -> bool:
        roots = all_vanish(polynomial for _, polynomial in branch.implicit)
        outside = field.domain.where(~branch.condition & roots & has_values(branch.point))
        return implies(outside, ~field.equilibrium(branch.point))

    with patience(1):
        return bool(Attempt(_WORK_PER_QUESTION).run(proved))


def has_values(point: Point) -> Formula:
    """Say where the formulas of the coordinates have values."""
    inner = [each for coordinate in point for each in coordinate.nested()]
    values = (*point, *(argument for each in inner for argument in each.arguments))
    bases = (each for each in inner if isinstance(each, Radical) or is_power(each))
    logs = (each for each in inner if isinstance(each, Function) and each.name == "log")
    return (
        all_of(has_sign(each.denominator, NON_ZERO) for each in values)
        & all_of(has_sign(each.arguments[0], NON_NEGATIVE) for each in bases)
        & all_of(has_sign(each.arguments[0], POSITIVE) for each in logs)
    )
