"""The theorems on invariance and boundedness."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.boundedness.results import Boundedness, Bounds, Invariance
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.language.syntax import Name, Node, Truth, related
from reportgen.model.model import System
from reportgen.model.statuses import Status

INVARIANT = Kind("invariant", "the invariance of the state space", claim="invariant")
NOT_INVARIANT = Kind("not_invariant", "values at which solutions leave the state space", has_working=True)
BOUNDED = Kind("bounded", "a condition for solutions to be bounded", claim="bounded")
BOUNDED_WITHIN = Kind("bounded_within", "bounds within the state space")
UNBOUNDED = Kind("unbounded", "a condition under which some solutions are unbounded")
KINDS = (INVARIANT, NOT_INVARIANT, BOUNDED, BOUNDED_WITHIN, UNBOUNDED)


def bounds_theorems(bounds: Bounds, known: Knowledge) -> Iterator[Theorem]:
    system = known.model.system
    if bounds.invariance and bounds.invariance.status != Status.UNDECIDED:
        yield _of_invariance(bounds.invariance, system)
    for each in _of_boundedness(bounds.boundedness) if bounds.boundedness else ():
        yield replace(each, when=system.written_out(each.when), written=each.when)


def _theorem(kind: Kind, when: Node | None, says: str, method: str, label: str) -> Theorem:
    return Theorem(kind.name, kind, when or Truth(True), (says,), method, label)


def _of_invariance(invariance: Invariance, system: System) -> Theorem:
    if invariance.somewhere:
        says = "the state space is invariant"
        return replace(_theorem(INVARIANT, invariance.condition, says, "nagumo", "invariant"), converse=True)
    # Without an exact condition, all that is known is one set of values at which the field points out.
    witness = {} if invariance.never else next(wall.witness for wall in invariance.walls if wall.witness)
    values = [related(Name(n), "==", value) for n, value in witness.items() if n in system.parameters]
    when = conjunction(values)
    return _theorem(NOT_INVARIANT, when, "solutions can leave the state space", "nagumo", "invariant")


def _of_boundedness(found: Boundedness) -> Iterator[Theorem]:
    every, proof = "every solution from the state space is bounded", ("trapping_region", "bounded")
    if found.trapping:
        yield _theorem(BOUNDED, found.trapping.given, f"{every} in forward time", *proof)
    if found.inside:
        yield _theorem(BOUNDED_WITHIN, None, f"{every} for as long as it stays there", *proof)
    if escape := found.escape:
        says = "some solutions " + ("blow up in finite time" if escape.explosion else "grow without bound")
        yield _theorem(UNBOUNDED, escape.given, says, "escape_region", "unbounded")
