"""Putting the branches of equilibria in order, and naming them."""

from contextlib import suppress
from functools import partial

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.limits import Attempt, Budget, OutOfReach
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.solve import Branch
from reportgen.analyses.equilibria.merging import merged
from reportgen.analyses.field import VectorField, system_scope
from reportgen.model.language.names import unused_names
from reportgen.model.model import System

#: The work allowed for matching the entries of [points] with the branches.
_WORK = 4_000_000


def named_branches(system: System, field: VectorField) -> dict[str, Branch]:
    """The origin is E_0, then come the axes, the faces and the interior; special parameter values last.

    A name from [points] goes to the first branch that is proved to be that point.
    """

    def place(branch: Branch) -> tuple[bool, int, list[bool], bool]:
        zeros = [not coordinate for coordinate in branch.point]
        known = field.domain.where(branch.condition).known.items()
        special = any(signs == NULL and factor.symbols.isdisjoint(field.states) for factor, signs in known)
        return bool(branch.free), zeros.count(False), zeros, special

    branches = sorted(
        merged([each for each in field.search.branches() if not each.unsolved], field), key=place
    )
    points, budget = named_points(system), Budget(_WORK)
    named: dict[str, Branch] = {}
    numbered = unused_names(field.names, stem="E")
    for branch in branches:
        same = (
            n for n, p in points if n not in named and Attempt(budget).run(partial(_is, p, branch, field))
        )
        origin = "E_0" if not any(branch.point) and "E_0" not in {*field.names, *named} else None
        named[next(same, None) or origin or next(numbered)] = branch
    return named


def named_points(system: System) -> list[tuple[str, Branch]]:
    """The entries of [points], each as a branch that exists where its formula is defined."""
    scope, found = system_scope(system), []
    for name, coordinates in system.points.items():
        with suppress(OutOfReach):
            values = [scope.value(each) for each in coordinates]
            point, defined = tuple(each.expr for each in values), all_of(each.defined for each in values)
            found.append((name, Branch(point, defined, free=tuple(map(Symbol, system.states)))))
    return found


def _is(offered: Branch, branch: Branch, field: VectorField) -> bool:
    if any(
        p == s.expr and not c
        for (s, p), c in zip(field.place(offered.point).items(), branch.point, strict=True)
    ):
        return False  # A state that stands for itself is meant not to be zero.
    values = (Value(each, offered.condition).subs(field.place(branch.point)) for each in offered.point)
    same = all_of(v.defined & has_sign(v.expr - c, NULL) for v, c in zip(values, branch.point, strict=True))
    return implies(field.domain.where(branch.condition), same)
