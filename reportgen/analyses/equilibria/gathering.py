"""Which analysed equilibria are better told as the roots of one polynomial than by their own formulas."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial

from reportgen.algebra.limits import Attempt
from reportgen.algebra.solve import Branch
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.face import OpenFace
from reportgen.analyses.equilibria.implicit import face_of, has_short_formulas
from reportgen.analyses.equilibria.one_unknown import eliminated, in_one_unknown
from reportgen.analyses.field import Point, VectorField
from reportgen.model.statuses import BifurcationKind

#: A point with a square root is illegible if it takes more symbols than this to write.
_LEGIBLE, _WORK = 30, 500_000


def to_gather(
    field: VectorField,
    terms: Sequence[Terms],
    analysed: Sequence[Equilibrium],
    left: Iterable[Branch],
    named: Collection[str],
) -> Iterator[Equilibrium]:
    """Yield the special cases of a face whose generic points were `left`, and the illegible roots of a quadratic.

    A point stays if the model file has `named` it, or if it has a cusp, which the polynomial would not give.
    """
    unsolved = {face_of(field, each) for each in left if not has_short_formulas(each)}
    faces: dict[Point, list[Equilibrium]] = {}
    for each in analysed:
        faces.setdefault(face_of(field, each.branch), []).append(each)
    for point, members in faces.items():
        generic = [each for each in members if not each.special]
        has_roots = any(
            each.symbolic and not each.roots and sum(map(length, each.point)) > _LEGIBLE for each in generic
        )
        is_needed = any(
            each.name in named
            or each.free
            or any(b.kind == BifurcationKind.BOGDANOV_TAKENS for b in each.bifurcations)
            for each in members
        )
        is_wanted = not is_needed and (has_roots or (point in unsolved and not generic))
        if is_wanted and Attempt(_WORK).run(partial(_has_a_polynomial, field, terms, point)):
            yield from members


def _has_a_polynomial(field: VectorField, terms: Sequence[Terms], point: Point) -> bool:
    face = OpenFace.of(field, tuple(state for state, value in field.place(point).items() if value))
    return bool(face and face.point == point and in_one_unknown(face, eliminated(face, terms)))
