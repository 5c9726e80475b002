"""The analysis of the equilibria that have no short formula, such as the interior or endemic point."""

from dataclasses import replace
from functools import partial

from reportgen.algebra.limits import Attempt
from reportgen.algebra.notation import Abbreviation
from reportgen.algebra.writing import Writer
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.boundedness.analysis import BOUNDEDNESS
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.linearisation import terms_of
from reportgen.analyses.equilibria.renumbering import names_within
from reportgen.analyses.field import VectorField
from reportgen.analyses.interior.faces import Inquiry, unfinished_faces
from reportgen.analyses.interior.lumping import lumped
from reportgen.analyses.interior.on_face import Interior
from reportgen.analyses.interior.open_ranges import opened
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.theorems import KINDS, interior_theorems
from reportgen.analyses.reproduction.analysis import REPRODUCTION
from reportgen.analyses.stating import steps_within
from reportgen.model.language.syntax import Name, inline

_WORK_OF_SETTING_OUT, _WORK_OF_OPENING = 2_000_000, 4_000_000


def run(known: Knowledge) -> Interior:
    """Every face is counted before any is classified, so that a hard one costs the others little."""
    derivation, system, inquiries = known.of(EQUILIBRIA), known.model.system, []
    with Attempt(_WORK_OF_SETTING_OUT):
        if any(unfinished_faces(derivation, known.field)):
            taken = {
                *known.field.names,
                *names_within([*known.results.values()]),
                *dict(derivation.named_branches),
            }
            inner = Attempt(_WORK_OF_OPENING).run(partial(opened, system, derivation))
            system, field = (inner[0], VectorField.of(inner[0])) if inner else (system, known.field)
            sums = lumped(system, field, terms_of(system, field), taken)
            phrasing = Phrasing(sums, derivation, taken)
            inquiries = [
                Inquiry(phrasing, derivation, each) for each in unfinished_faces(derivation, sums.field)
            ]
    if not inquiries:
        return Interior((), {})
    for step in (Inquiry.count, Inquiry.classify, Inquiry.conclude):
        for each in sorted(inquiries, key=lambda each: each.found.has_decided):
            with Attempt(_WORK_OF_SETTING_OUT):
                step(each)
    faces = tuple(each.found for each in inquiries if each.found.is_new)
    used = phrasing.names_in(map(Name, names_within(faces)))
    for _ in range(2):  # A discriminant is shown in coefficients, and those in R_0.
        used = {**phrasing.names_in(each.shown for each in used.values()), **used}
    trees = {name.text: Writer().write(whole) for name, whole in sums.sums.items()}
    added = {
        name.text: Abbreviation(whole, trees[name.text], trees[name.text])
        for name, whole in sums.sums.items()
    }
    added |= {
        n: replace(each, form=inline(each.form, trees))
        for n, each in used.items()
        if n not in derivation.abbreviations
    }
    return Interior(faces, added, tuple(trees), inner[1] if inner else None) if faces else Interior((), {})


INTERIOR = Analysis(
    name="interior",
    step="Counting the roots and testing their stability",
    result=Interior,
    run=run,
    theorems=lambda result, known: interior_theorems(result),
    kinds=KINDS,
    # It avoids the names of the chapters before its own.
    needs=(EQUILIBRIA, BOUNDEDNESS, REPRODUCTION),
    applies=lambda model, field: all(each.is_plain for each in field.rhs),
    work=24_000_000,
    thresholds=lambda result: result.thresholds,
    chapters=("interior",),
    steps=lambda result, known: steps_within(result),
)
