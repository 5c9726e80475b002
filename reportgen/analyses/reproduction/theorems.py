"""The theorems on a reproduction number: its value, threshold and bifurcation, and the invasion numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE, support_of
from reportgen.analyses.reproduction.results import Epidemic, Invasion, Reproduction, Strain
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.model.language.syntax import Name, Node, Point, Truth, inline, number, related
from reportgen.model.model import Prose

REPRODUCTION_NUMBER = Kind("reproduction_number", "the reproduction number", has_working=True)
FORWARD = Kind("forward_bifurcation", "the direction of the bifurcation at the threshold")
BACKWARD = Kind("backward_bifurcation", FORWARD.topic)
INVASION_NUMBER = Kind("invasion_number", "the invasion numbers")
KINDS = (REPRODUCTION_NUMBER, INVASION_NUMBER, STABLE, UNSTABLE, FORWARD, BACKWARD)


def epidemic_theorems(epidemic: Epidemic, known: Knowledge) -> Iterator[Theorem]:
    conservation, thresholds = known.of(TOTALS).conservation, known.of(EQUILIBRIA).thresholds
    totals = conservation.totals if conservation else {}
    unknown = {
        name: inline(tree, totals) for name, tree in epidemic.meanings.items() if name not in thresholds
    }
    meanings = {**totals, **unknown}
    for index, each in enumerate(epidemic.numbers, start=1):
        yield _written_out(_of_value(each, f"threshold-{index}"), meanings)
        # Within a level set, or on a continuum, the point is not asymptotically stable in the whole space.
        if not (each.free or conservation):
            yield from _of_threshold(each, known, f"threshold-{index}")
        theorems = [*_of_direction(each, each, f"direction-{index}")]
        for place, strain in enumerate(each.strains, start=1):
            theorems += _of_direction(each, strain, f"direction-{index}-{place}")
        yield from (_written_out(theorem, meanings) for theorem in theorems)
    for index, point in enumerate(epidemic.invasions, start=1):
        for invasion in point:
            theorems = [*_of_invasion(invasion, known, f"invasion-{index}")]
            yield from (_written_out(theorem, meanings) for theorem in theorems)


def _written_out(theorem: Theorem, meanings: Mapping[str, Node]) -> Theorem:
    """Write out the totals and numbers that are not among the thresholds. The report keeps their names."""
    terms = {name: inline(term, meanings) for name, term in theorem.terms.items()}
    point = tuple(inline(each, meanings) for each in theorem.point)
    return replace(
        theorem, when=inline(theorem.when, meanings), written=theorem.when, terms=terms, point=point
    )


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


def _of_direction(whole: Reproduction, each: Reproduction | Strain, label: str) -> Iterator[Theorem]:
    """The hypothesis is about the other parameters, with the varied one at its critical value."""
    if not (found := each.direction):
        return
    threshold = related(Name(each.name), "==", number(1))
    directions = (FORWARD, "forward", found.forward), (BACKWARD, "backward", found.backward)
    for kind, word, condition in directions:
        if condition != Truth(False):
            says = ("as ", Name(found.parameter), " varies, the bifurcation at ", threshold, f" is {word}")
            key = kind.name if each is whole else f"{kind.name}.{each.name}"
            when = conjunction([found.given, condition])
            yield Theorem(key, kind, when, (*says, *_without(whole)), "centre_manifold", label)


def _without(each: Reproduction) -> Prose:
    return (" in the system without ", *_listed(each.counts)) if each.counts else ()


def _listed(states: Sequence[str]) -> Prose:
    joints = ["", *[", "] * (len(states) - 2), " and "]
    return tuple(
        piece for joint, state in zip(joints, states, strict=False) for piece in (joint, Name(state)) if piece
    )


def _of_invasion(invasion: Invasion, known: Knowledge, label: str) -> Iterator[Theorem]:
    """A point of a level set, or one without its counts, is none of the model's named equilibria."""
    each, states = invasion.number, list(invasion.infections)
    assert each.value
    own = not (each.counts or known.of(TOTALS).conservation)
    name, stem = each.equilibrium if own else None, ".".join(sorted(states))
    value = ("the invasion number of ", *_listed(states), " is ", related(Name(each.name), "==", each.value))
    theorem = Theorem(
        f"{INVASION_NUMBER.name}.{stem}",
        INVASION_NUMBER,
        each.given,
        ("at ", Name(name) if name else Point(each.point_without_counts), ", ", *value, *_without(each)),
        "next_generation",
        label,
        support=support_of(known.field.states, each.point) if own else None,
        terms={"value": each.value},
        headline=False,
    )
    yield replace(theorem, key=f"{name}.{theorem.key}") if name else theorem
    if own:
        yield replace(
            theorem,
            key=f"{name or 'boundary'}.unstable_by_invasion.{stem}",
            kind=UNSTABLE,
            when=conjunction([each.given, related(Name(each.name), ">", number(1))]),
            conclusion=("is unstable",) if name else (Point(each.point), " is unstable"),
            equilibrium=name,
            point=each.point,
            terms={},
        )
