"""Global stability in the plane, by the theorem of Poincaré and Bendixson.

Let the closed state space be invariant, with bounded solutions, finitely many equilibria and no periodic
orbit. Let E be asymptotically stable, and let no solution from the interior tend to any other equilibrium.
An omega-limit set without E would hold a loop of orbits that end at those others, and so lie on invariant
walls. Unless those are all four sides of a rectangle, they hold no loop.
"""

from collections.abc import Iterator

from reportgen.algebra.conditions import conjunction, describe
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, has_sign
from reportgen.algebra.matrix import determinant, trace
from reportgen.algebra.notation import Notation
from reportgen.algebra.signs.decide import find, implies, is_empty
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.field import RangeEnd
from reportgen.analyses.global_stability.results import Attractor, Bendixson, GlobalStability, Repeller
from reportgen.model.language.syntax import Comparison, Name, Node, Point, related


def attractors_by_bendixson(
    flow: RestrictedFlow,
    derivation: Derivation,
    target: Equilibrium,
    bounded: Formula,
    acyclic: Formula,
    notation: Notation,
) -> Iterator[Attractor]:
    """Solutions stay and are bounded where `bounded` holds; `acyclic` is Dulac's condition."""
    field = flow.field
    if not derivation.complete or target.symbolic or target.branch.unknowns:
        return
    if {*flow.walls} != {*field.walls} or sum(_is_invariant(flow, each) for each in field.walls) == 4:
        return
    inside = not walls_through(flow, target)
    others = [each for each in derivation.equilibria if each is not target]
    repelling = {each.name: _repels(flow, each, notation) for each in others if not each.branch.unknowns}
    harmless = (~each.branch.condition | repelling[each.name][0] for each in others if each.name in repelling)
    locally_stable = target.branch.condition & target.stable.formula
    condition = all_of([bounded, acyclic if inside else TRUE, locally_stable, *harmless])
    region = flow.region.where(condition)
    if find(region).point is None or not implies(region.where(flow.closure), field.analytic):
        return
    present = [each for each in others if not is_empty(region.where(each.branch.condition))]
    if any(each.name not in repelling for each in present):
        return
    repellers = [found for each in present if (found := repelling[each.name][1])]
    states = Point(tuple(Name(state.text) for state in field.states))
    basin = [_off_the_wall(each.wall, flow, notation) for each in repellers if each.wall]
    basin += [related(states, "!=", Name(each.name)) for each in repellers if not each.wall]
    given = describe(condition, flow.region, notation).statement
    if implies(flow.region.where(locally_stable), condition):
        # The words of the local theorem show that stability there is always global.
        given = min(conjunction([target.exists.statement, target.stable.statement]), given, key=length)
    proof = Bendixson(inside, tuple(repellers))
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


def _repels(
    flow: RestrictedFlow, equilibrium: Equilibrium, notation: Notation
) -> tuple[Formula, Repeller | None]:
    """Give a condition under which a linear function that is positive inside increases near the point."""
    field, walls = flow.field, walls_through(flow, equilibrium)
    if not walls:
        return FALSE, None
    jacobian = field.jacobian_at(equilibrium.branch.point)
    region = flow.region.where(equilibrium.branch.condition)
    across = {w: jacobian[i][i] for w in walls if _is_invariant(flow, w) for i in [field.states.index(w[0])]}
    if across:
        wall = min(
            across, key=lambda w: (-1 in region.evident(across[w]), 1 not in region.evident(across[w]))
        )
        eigenvalue = notation.factored(across[wall], region)
        return has_sign(across[wall], POSITIVE), Repeller(
            equilibrium.name, _written(wall, notation), eigenvalue
        )
    if len(walls) < 2:
        return FALSE, None
    # In a corner with positive coupling, the function is given by the left Perron vector.
    coupled = (
        has_sign(each * walls[0][2] * walls[1][2], POSITIVE) for each in (jacobian[0][1], jacobian[1][0])
    )
    grows = has_sign(determinant(jacobian), NEGATIVE) | has_sign(trace(jacobian), POSITIVE)
    return all_of(coupled) & grows, Repeller(equilibrium.name, None, None)
