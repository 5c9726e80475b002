"""Which analysed equilibria are better told as the roots of one polynomial than by their own formulas."""

from collections.abc import Mapping, Sequence
from functools import partial

from reportgen.algebra.formula import radical_in
from reportgen.algebra.limits import Attempt
from reportgen.algebra.solve import Branch
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.analyses.equilibria.implicit import face_of, has_short_formulas
from reportgen.analyses.equilibria.one_unknown import eliminated, in_one_unknown
from reportgen.analyses.field import Point, VectorField
from reportgen.model.model import System
from reportgen.model.statuses import BifurcationKind

#: A point with a square root is illegible if it takes more symbols than this to write.
_LEGIBLE, _WORK = 30, 500_000


def to_gather(
    system: System,
    field: VectorField,
    terms: Sequence[Terms],
    analysed: Mapping[str, Equilibrium],
    branches: Mapping[str, Branch],
) -> dict[str, Equilibrium]:
    """Take the illegible roots of a quadratic, and the special cases of a face that is left unsolved.

    A point stays if the model file names it, or if it has a cusp, which the polynomial would not give.
    """
    left = [
        *(b for name, b in branches.items() if name not in analysed),
        *(b for b in field.search.branches() if b.unsolved),
    ]
    unsolved = {face_of(field, each) for each in left if not has_short_formulas(each)}
    faces: dict[Point, list[Equilibrium]] = {}
    for each in analysed.values():
        faces.setdefault(face_of(field, each.branch), []).append(each)
    found: dict[str, Equilibrium] = {}
    for point, members in faces.items():
        generic = [each for each in members if not each.special]
        is_wanted = any(map(_is_illegible, generic)) or (point in unsolved and not generic)
        has_cusp = any(
            b.kind == BifurcationKind.BOGDANOV_TAKENS for each in members for b in each.bifurcations
        )
        stays = has_cusp or any(each.name in system.points or each.free for each in members)
        if is_wanted and not stays and Attempt(_WORK).run(partial(_has_a_polynomial, field, terms, point)):
            found |= {each.name: each for each in members}
    return found


def _is_illegible(point: Equilibrium) -> bool:
    has_root = point.symbolic and not point.roots and any(map(radical_in, point.branch.point))
    return has_root and sum(map(length, point.point)) > _LEGIBLE


def _has_a_polynomial(field: VectorField, terms: Sequence[Terms], point: Point) -> bool:
    face = PositiveFace.of(field, tuple(state for state, value in field.place(point).items() if value))
    return bool(face and face.point == point and in_one_unknown(face, eliminated(face, terms)))
