"""Putting the branches of equilibria in order, and naming them."""

from contextlib import suppress
from functools import partial

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import all_of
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

    solved = [each for each in field.search.branches() if not each.unsolved]
    points, budget = named_points(system), Budget(_WORK)
    named: dict[str, Branch] = {}
    numbered = unused_names(field.names, stem="E")
    for branch in sorted(merged(solved, field), key=place):
        unused = (pair for pair in points if pair[0] not in named)
        same = (name for name, p in unused if Attempt(budget).run(partial(_is_that_point, p, branch, field)))
        origin = "E_0" if not any(branch.point) and "E_0" not in {*field.names, *named} else None
        named[next(same, None) or origin or next(numbered)] = branch
    return named


def named_points(system: System) -> list[tuple[str, Branch]]:
    """Return the entries of [points], each as a branch that exists where its formula is defined."""
    scope, found = system_scope(system), []
    for name, coordinates in system.points.items():
        with suppress(OutOfReach):
            values = [scope.value(each) for each in coordinates]
            point, defined = tuple(each.expr for each in values), all_of(each.defined for each in values)
            found.append((name, Branch(point, defined, free=tuple(map(Symbol, system.states)))))
    return found


def _is_that_point(offered: Branch, branch: Branch, field: VectorField) -> bool:
    offers = zip(field.states, offered.point, branch.point, strict=True)
    if any(value == state.expr and not actual for state, value, actual in offers):
        return False  # A state that stands for itself is meant not to be zero.
    values = (Value(each, offered.condition).subs(field.place(branch.point)) for each in offered.point)
    same = all_of(value.equals(each) for value, each in zip(values, branch.point, strict=True))
    return implies(field.domain.where(branch.condition), same)
