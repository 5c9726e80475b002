"""The theorems on the whole flow, and the local stability that follows from a Lyapunov function."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from reportgen.algebra.conditions import apart
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.theorems import STABLE, support_of
from reportgen.analyses.global_stability.results import GlobalDynamics
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.language.syntax import Comparison, Name, Node, Point, Truth, inline
from reportgen.model.statuses import Stability

NO_CYCLES = Kind("no_cycles", "a condition that excludes periodic orbits", claim="no_cycles")
GLOBALLY_STABLE = Kind("globally_stable", "a condition for global stability", claim="globally_stable")
KINDS = (NO_CYCLES, GLOBALLY_STABLE, STABLE)


def global_theorems(found: GlobalDynamics, known: Knowledge) -> Iterator[Theorem]:
    derivation = known.of(EQUILIBRIA)
    written_out = partial(
        known.model.system.written_out, only=found.definitions.keys() - derivation.thresholds
    )
    for index, dulac in enumerate(found.dulacs, start=1):
        key, says = "no_cycles" if index == 1 else f"no_cycles_{index}", ("there is no periodic orbit",)
        yield Theorem(
            key, NO_CYCLES, written_out(dulac.given), says, "dulac", "no-cycles", written=dulac.given
        )
    for index, each in enumerate(found.attractors, start=1):
        target = next(point for point in derivation.equilibria if point.name == each.equilibrium)
        point = tuple(inline(coordinate, derivation.local_abbreviations) for coordinate in target.point)
        names = {other.name: Point(other.point) for other in derivation.equilibria}
        part = () if each.basin == Truth(True) else (" among the solutions with ", each.basin)
        theorem = Theorem(
            f"{target.name}.globally_stable",
            GLOBALLY_STABLE,
            written_out(each.given),
            ("is globally asymptotically stable", *part),
            each.method,
            f"attractor-{index}",
            target.name,
            point,
            support_of(known.field.states, point),
            terms={"basin": _in_states(each.basin, names)},
            written=each.given,
        )
        yield theorem
        is_open = any(case.stability == Stability.UNDECIDED for case in target.cases)
        is_inside = partial(_is_inside, target, theorem.when, derivation)
        if each.lyapunov and is_open and Attempt(UNASKED).run(is_inside):
            key, says = f"{target.name}.stable_by_lyapunov", ("is asymptotically stable",)
            yield replace(theorem, key=key, kind=STABLE, conclusion=says, terms={}, headline=False)


def _in_states(basin: Node, points: Mapping[str, Point]) -> Node:
    """Write a basin that leaves out a named corner, as in (x, y) != E_0, by that corner's coordinates."""
    match basin:
        case Comparison((Point(states), Name(name)), ("!=",)):
            return apart(states, points[name].coordinates)
    return basin.mapped(lambda child: _in_states(child, points))


def _is_inside(target: Equilibrium, when: Node, derivation: Derivation) -> bool:
    """Stability relative to the state space is stability outright only at a point off its walls."""
    field = derivation.field
    inside = all_of(has_sign(gap, POSITIVE) for gap in field.gaps_to_walls(target.branch.point))
    return implies(field.domain.where(derivation.scope.condition(when)), inside)
