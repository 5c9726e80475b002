"""On which side of its threshold a bifurcation has its new equilibria, and whether they attract.

The equilibria near the point are the zeros of g(s, m), as in `conditions.py`, and their critical eigenvalue
is the derivative of g in s. At a fold they have s^2 = -g_01 m/g_20 to first order, and at a pitchfork
s^2 = -g_11 m/g_30. At a transcritical bifurcation with g_02 = 0, the branches are s = 0 with the eigenvalue
g_11 m, and s = -g_11 m/g_20 with the eigenvalue -g_11 m = g_20 s.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.algebra.expression import Symbol
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, POSITIVE
from reportgen.analyses.bifurcations.conditions import BifurcationFinding
from reportgen.analyses.stability.findings import Fact, Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.statuses import BifurcationKind

#: The two coefficients whose product tells the side.
_DECIDING = {
    BifurcationKind.SADDLE_NODE: ("g_01", "g_20"),
    BifurcationKind.PITCHFORK: ("g_11", "g_30"),
    BifurcationKind.TRANSCRITICAL: ("g_11", "g_20"),
}


@dataclass(frozen=True)
class BranchSide:
    """The new equilibria lie `above` the threshold or below it, if that is the same throughout.

    At a transcritical bifurcation on the wall of a `state`, they are those that lie within its range. The
    `entry` of v for that state points `inwards` or not, and their critical eigenvalue is negative if they
    `attract`. At a pitchfork on that wall, just one of the two lies within the range.
    """

    above: bool | None
    state: Symbol | None = None
    entry: Fact | None = None
    inwards: bool = True
    attract: bool | None = None


def with_side(local: LocalField, onset: BifurcationFinding) -> tuple[Stratum, BranchSide | None]:
    """Return the stratum with the signs recorded that tell the side, and the side if they do."""
    stratum, names = onset.stratum, _DECIDING.get(onset.kind or BifurcationKind.HOPF, ())
    facts = [
        replace(each, signs=each.signs & stratum.signs(each.value))
        if each.quantity in names and each.signs == NON_ZERO
        else each
        for each in stratum.facts
    ]
    signs = {each.quantity: sum(each.signs) for each in facts if each.signs in (POSITIVE, NEGATIVE)}
    first, second = (signs.get(name, 0) for name in names or ("", ""))
    signed = replace(stratum, facts=tuple(facts))
    if onset.kind != BifurcationKind.TRANSCRITICAL:
        if not (first and second):
            return stratum, None
        state, fact, _ = next(_walls_crossed(local, onset), (None, None, 0))
        is_halved = onset.kind == BifurcationKind.PITCHFORK
        return signed, BranchSide(first != second, *((state, fact) if is_halved else ()))
    if any(each.quantity == "g_02" and each.value for each in facts):
        return stratum, None
    for state, fact, side in _walls_crossed(local, onset):
        if not stratum.on(onset.vectors["psi"][local.field.states.index(state)]):
            eigenvalue = second * sum(fact.signs) * side
            above = first * eigenvalue < 0 if first and second else None
            inwards = sum(fact.signs) == side
            return signed, BranchSide(above, state, fact, inwards, eigenvalue < 0 if second else None)
    return stratum, None


def _walls_crossed(local: LocalField, onset: BifurcationFinding) -> Iterator[tuple[Symbol, Fact, int]]:
    """Yield the state of each wall through the point that v crosses, that entry of v, and the inward sign."""
    for state, bound, side in local.field.walls:
        index = local.field.states.index(state)
        entry = onset.stratum.on(onset.vectors["v"][index])
        if not local.point[index] - bound and (signs := onset.stratum.signs(entry)) in (POSITIVE, NEGATIVE):
            yield state, Fact(f"v_{index + 1}", entry, signs), side
