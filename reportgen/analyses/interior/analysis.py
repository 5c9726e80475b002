"""The analysis of the equilibria that have no short formula, such as the interior or endemic point."""

from reportgen.algebra.limits import Attempt
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.linearisation import terms_of
from reportgen.analyses.equilibria.renumbering import names_within
from reportgen.analyses.interior.faces import Inquiry, unfinished_faces
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Interior
from reportgen.analyses.interior.theorems import KINDS, interior_theorems
from reportgen.analyses.stating import steps_within
from reportgen.model.language.syntax import Name

_WORK_OF_SETTING_OUT = 2_000_000


def run(known: Knowledge) -> Interior:
    """Every face is counted before any is classified, so that a hard one costs the others little."""
    derivation, system, inquiries = known.of(EQUILIBRIA), known.model.system, []
    with Attempt(_WORK_OF_SETTING_OUT):
        if subjects := [*unfinished_faces(derivation)]:
            phrasing = Phrasing(system, derivation, (name for name, _ in derivation.named_branches))
            terms = terms_of(system, known.field)
            inquiries = [Inquiry(phrasing, derivation, each, terms) for each in subjects]
    if not inquiries:
        return Interior((), {})
    for step in (Inquiry.count, Inquiry.classify, Inquiry.find_fold):
        for each in sorted(inquiries, key=lambda each: each.found.has_decided):
            with Attempt(_WORK_OF_SETTING_OUT):
                step(each)
    faces = tuple(each.found for each in inquiries if each.found.is_new)
    used = phrasing.names_in(map(Name, names_within(faces)))
    used = {**phrasing.names_in(each.shown for each in used.values()), **used}
    return Interior(faces, {name: each for name, each in used.items() if name not in derivation.abbreviations})


INTERIOR = Analysis(
    name="interior",
    step="Counting the roots and testing their stability",
    result=Interior,
    run=run,
    theorems=lambda result, known: interior_theorems(result),
    kinds=KINDS,
    needs=(EQUILIBRIA,),
    applies=lambda model, field: all(each.is_plain for each in field.rhs),
    work=24_000_000,
    thresholds=lambda result: result.thresholds,
    chapters=("interior",),
    steps=lambda result, known: steps_within(result),
)
