"""The theorems on a reproduction number: its value, its threshold, and the direction of the bifurcation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE, support_of
from reportgen.analyses.reproduction.results import Epidemic, Reproduction
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.model.language.syntax import Name, Node, Truth, inline, number, related
from reportgen.model.model import Prose

REPRODUCTION_NUMBER = Kind("reproduction_number", "the reproduction number", has_working=True)
FORWARD = Kind("forward_bifurcation", "the direction of the bifurcation at the threshold")
BACKWARD = Kind("backward_bifurcation", FORWARD.topic)
KINDS = (REPRODUCTION_NUMBER, STABLE, UNSTABLE, FORWARD, BACKWARD)


def epidemic_theorems(epidemic: Epidemic, known: Knowledge) -> Iterator[Theorem]:
    conservation = known.of(TOTALS).conservation
    totals = conservation.totals if conservation else {}
    for index, each in enumerate(epidemic.numbers, start=1):
        yield _in_states(_of_value(each, f"threshold-{index}"), totals)
        # Within a level set, or on a continuum, the point is not asymptotically stable in the whole space.
        if not (each.free or conservation):
            yield from _of_threshold(each, known, f"threshold-{index}")
        yield from (_in_states(theorem, totals) for theorem in _of_direction(each, f"direction-{index}"))


def _in_states(theorem: Theorem, totals: Mapping[str, Node]) -> Theorem:
    """Write out the conserved totals, which are not among the thresholds. The report keeps their names."""
    terms = {name: inline(term, totals) for name, term in theorem.terms.items()}
    return replace(theorem, when=inline(theorem.when, totals), written=theorem.when, terms=terms)


def _of_value(each: Reproduction, label: str) -> Theorem:
    name, kind = Name(each.name), REPRODUCTION_NUMBER
    if each.value:
        terms = {"value": inline(each.value, each.parts)}
        says: Prose = ("the reproduction number is ", related(name, "==", terms["value"]))
    else:
        assert each.polynomial
        terms = {"polynomial": each.polynomial}
        says = ("the reproduction number ", name, " is the largest real root of ", each.polynomial)
    return Theorem(kind.name, kind, each.given, says, "next_generation", label, terms=terms)


def _of_threshold(each: Reproduction, known: Knowledge, label: str) -> Iterator[Theorem]:
    conditions = {STABLE: each.below}
    named = each.name in known.of(EQUILIBRIA).thresholds
    meaning = {each.name: inline(each.value, each.parts)} if each.value and not named else {}
    if each.value:
        conditions = {
            kind: related(Name(each.name), r, number(1)) for kind, r in ((STABLE, "<"), (UNSTABLE, ">"))
        }
    for kind, condition in conditions.items():
        says = "is asymptotically stable" if kind == STABLE else "is unstable"
        if condition and condition != Truth(False):
            yield Theorem(
                f"{each.equilibrium or 'disease_free'}.{kind.name}_by_threshold",
                kind,
                conjunction([each.given, inline(condition, meaning)]),
                (says if each.equilibrium else f"the disease-free equilibrium {says}",),
                "next_generation",
                label,
                each.equilibrium,
                each.point,
                support_of(known.field.states, each.point),
                written=conjunction([each.given, condition]),
                headline=not each.equilibrium,
            )


def _of_direction(each: Reproduction, label: str) -> Iterator[Theorem]:
    """The hypothesis is about the other parameters, with the varied one at its critical value."""
    if not (found := each.direction):
        return
    threshold = related(Name(each.name), "==", number(1))
    directions = (FORWARD, "forward", found.forward), (BACKWARD, "backward", found.backward)
    for kind, word, condition in directions:
        if condition != Truth(False):
            says = ("as ", Name(found.parameter), " varies, the bifurcation at ", threshold, f" is {word}")
            yield Theorem(
                kind.name, kind, conjunction([found.given, condition]), says, "centre_manifold", label
            )
