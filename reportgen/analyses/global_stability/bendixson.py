"""Global stability in the plane, by the theorem of Poincaré and Bendixson.

Let the closed state space be invariant, with bounded solutions, finitely many equilibria and no periodic
orbit. Let E be asymptotically stable, and let no solution from the interior tend to any other equilibrium.
An omega-limit set without E would hold a loop of orbits that end at those others, and so lie on invariant
walls. Unless those are all four sides of a rectangle, they hold no loop.
"""

from collections.abc import Iterator

from reportgen.algebra.conditions import conjunction, describe, disjunction
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, has_sign
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.decide import find, implies, is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NON_POSITIVE, POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.field import RangeEnd
from reportgen.analyses.global_stability.results import Attractor, Bendixson, GlobalStability, Repeller
from reportgen.analyses.settings import at, determinant_of, identity, rate, slope
from reportgen.analyses.stating import signed
from reportgen.model.language.shapes import sum_of
from reportgen.model.language.syntax import Comparison, Name, Node, Not, Point, number, related

_PLACE = "the theorem of Poincaré and Bendixson"


def attractors_by_bendixson(
    flow: RestrictedFlow,
    derivation: Derivation,
    target: Equilibrium,
    bounded: Formula,
    acyclic: Formula,
    notation: Notation,
    admissible: Setting,
) -> Iterator[Attractor]:
    """Solutions stay and are bounded where `bounded` holds; `acyclic` is Dulac's condition."""
    field = flow.field
    if not derivation.complete or target.symbolic or target.branch.unknowns:
        return
    if {*flow.walls} != {*field.walls} or sum(_is_invariant(flow, each) for each in field.walls) == 4:
        return
    inside = not walls_through(flow, target)
    others = [each for each in derivation.equilibria if each is not target]
    repelling = {each.name: _repelling(flow, each) for each in others if not each.branch.unknowns}
    harmless = (~each.branch.condition | repelling[each.name] for each in others if each.name in repelling)
    locally_stable = target.branch.condition & target.stable.formula
    condition = all_of([bounded, acyclic if inside else TRUE, locally_stable, *harmless])
    region = flow.region.where(condition)
    if find(region).point is None or not implies(region.where(flow.closure), field.analytic):
        return
    present = [each for each in others if not is_empty(region.where(each.branch.condition))]
    if any(each.name not in repelling for each in present):
        return
    given = describe(condition, flow.region, notation).statement
    if implies(flow.region.where(locally_stable), condition):
        # The words of the local theorem show that stability there is always global.
        given = min(conjunction([target.exists.statement, target.stable.statement]), given, key=length)
    setting = admissible.assuming(given)
    repellers = [
        _repeller(flow, each, notation, setting) for each in present if repelling[each.name] != FALSE
    ]
    states = Point(tuple(Name(state.text) for state in field.states))
    basin = [_off_the_wall(each.wall, flow, notation) for each in repellers if each.wall]
    basin += [related(states, "!=", Name(each.name)) for each in repellers if not each.wall]
    stable = (
        Step(setting, e.statement, place=_PLACE) for e in (target.exists, target.stable) if not e.always
    )
    excluded = (each.exists for each in others if each not in present)
    absent = (
        Step(setting, Not(each.statement), place=_PLACE)
        for each in excluded
        if is_empty(region.where(each.formula))
    )
    proof = Bendixson(inside, tuple(repellers), tuple(stable), tuple(absent))
    yield GlobalStability(target.name, given, conjunction(basin), proof), condition


def _off_the_wall(wall: Node, flow: RestrictedFlow, notation: Notation) -> Node:
    assert isinstance(wall, Comparison)
    side = next(each[2] for each in flow.walls if _written(each, notation) == wall)
    return Comparison(wall.operands, (">" if side > 0 else "<",))


def _written(wall: RangeEnd, notation: Notation) -> Comparison:
    return related(Name(wall[0].text), "==", notation.plainly(wall[1]))


def _is_invariant(flow: RestrictedFlow, wall: RangeEnd) -> bool:
    state, end, _ = wall
    return not flow.field.rates[state].numerator.subs({state: end})


def walls_through(flow: RestrictedFlow, equilibrium: Equilibrium) -> list[RangeEnd]:
    place = flow.field.place(equilibrium.branch.point)
    return [wall for wall in flow.walls if place[wall[0]] == wall[1]]


def _across(flow: RestrictedFlow, equilibrium: Equilibrium) -> tuple[RangeEnd, Expr] | None:
    """Return the invariant wall through the point whose eigenvalue is likeliest to be positive, with that."""
    field, region = flow.field, flow.region.where(equilibrium.branch.condition)
    jacobian = field.jacobian_at(equilibrium.branch.point)
    walls = (each for each in walls_through(flow, equilibrium) if _is_invariant(flow, each))
    across = ((wall, jacobian[i][i]) for wall in walls for i in [field.states.index(wall[0])])
    return min(
        across, key=lambda p: (-1 in region.evident(p[1]), 1 not in region.evident(p[1])), default=None
    )


def _repelling(flow: RestrictedFlow, equilibrium: Equilibrium) -> Formula:
    """Give a condition under which a linear function that is positive inside increases near the point."""
    if not (walls := walls_through(flow, equilibrium)):
        return FALSE
    if across := _across(flow, equilibrium):
        return has_sign(across[1], POSITIVE)
    if len(walls) < 2:
        return FALSE
    # In a corner with positive coupling, the function is given by the left Perron vector.
    jacobian, side = flow.field.jacobian_at(equilibrium.branch.point), walls[0][2] * walls[1][2]
    coupled = (has_sign(each * side, POSITIVE) for each in (jacobian[0][1], jacobian[1][0]))
    return all_of(coupled) & (has_sign(determinant(jacobian), NEGATIVE) | has_sign(trace(jacobian), POSITIVE))


def _repeller(
    flow: RestrictedFlow, equilibrium: Equilibrium, notation: Notation, setting: Setting
) -> Repeller:
    """State the signs that `_repelling` asks for."""
    states, point = flow.system.states, equilibrium.branch.point
    setting, region = (
        setting.assuming(equilibrium.exists.statement),
        flow.region.where(equilibrium.branch.condition),
    )
    entries = [[at(slope(rate(x), y), map(notation.plainly, point)) for y in states] for x in states]
    if across := _across(flow, equilibrium):
        (wall, value), index = across, flow.field.states.index(across[0][0])
        eigenvalue = notation.factored(value, region)
        sign, same = (
            signed(setting, eigenvalue, ">", _PLACE),
            identity(setting, entries[index][index], eigenvalue, _PLACE),
        )
        return Repeller(equilibrium.name, _written(wall, notation), eigenvalue, (sign,), (same,))
    jacobian, (first, second, *_) = flow.field.jacobian_at(point), walls_through(flow, equilibrium)
    trees = [entries[0][1], entries[1][0], determinant_of(entries), sum_of([entries[0][0], entries[1][1]])]
    values = [
        notation.factored(each, region)
        for each in (jacobian[0][1], jacobian[1][0], determinant(jacobian), trace(jacobian))
    ]
    coupled = (signed(setting, each, ">" if first[2] == second[2] else "<", _PLACE) for each in values[:2])
    grows = [related(values[2], "<", number(0)), related(values[3], ">", number(0))]
    if region.evident(trace(jacobian)) <= NON_POSITIVE:
        grows = grows[:1]
    identities = tuple(
        identity(setting, tree, value, _PLACE) for tree, value in zip(trees, values, strict=True)
    )
    return Repeller(
        equilibrium.name, None, None, (*coupled, Step(setting, disjunction(grows), place=_PLACE)), identities
    )
