"""The analysis of conserved totals, and of the equilibria within each of their level sets."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.conditions import describe
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.budgets import ASKED
from reportgen.analyses.documents import Document, text_table
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derive import derive
from reportgen.analyses.equilibria.document import derivation_document
from reportgen.analyses.equilibria.lines import derivation_lines, values_line
from reportgen.analyses.equilibria.steps import derivation_steps
from reportgen.analyses.field import VectorField
from reportgen.analyses.reproduction.numbers import with_numbers_defined
from reportgen.analyses.settings import identity, rate, setting_of
from reportgen.analyses.stating import along
from reportgen.analyses.totals.level_sets import LevelSet, level_set, linear_form, written_lift
from reportgen.analyses.totals.results import Conservation, Totals
from reportgen.analyses.totals.theorems import KINDS, totals_theorems
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, Node, inline, number
from reportgen.model.model import Model


def totals_of(known: Knowledge) -> Totals:
    model, derivation = known.model, known.of(EQUILIBRIA)
    system, field = model.system, derivation.field
    taken = {
        *derivation.abbreviations,
        *(each.name for each in derivation.equilibria),
        *(each.name for each in derivation.implicit),
        *(model.reduction.system.ranges if model.reduction else ()),
    }
    level = (attempt := Attempt(ASKED)).run(lambda: level_set(system, field, taken))
    if level and level.totals:
        return Totals(level, _conservation(model, field, level))
    return Totals(LevelSet(system, field, field.walls), shortfall=attempt.reason)


def _conservation(model: Model, field: VectorField, level: LevelSet) -> Conservation:
    totals = {name: linear_form(each, field) for name, each in level.totals.items()}
    found = Conservation(totals, written_lift(level.lift, field))
    if not level.lift:
        return replace(found, reason="no state can be eliminated for all parameter values")
    system = with_numbers_defined(model.system, level)
    inner = replace(level.field, names=level.field.names | {*system.definitions})
    with Attempt(ASKED) as attempt:
        boxed = inner.domain.where(VectorField.of(system).within_ranges)
        constraint = describe(level.constraint, boxed, notation_in(inner, {})).statement
    if attempt.stop:
        return replace(found, reason=attempt.reason)
    found = replace(found, system=system, constraint=constraint)
    try:
        return replace(found, derivation=derive(Model(model.name, model.file, model.title, system), inner))
    except OutOfReach as limit:
        return replace(found, reason=str(limit))


def _document(totals: Totals, known: Knowledge) -> Document:
    """The derivation within a level set has abbreviations of its own."""
    found, model, level = totals.conservation, known.model, None
    if found and found.system and found.derivation:
        within = Model(model.name, model.file, model.title, found.system)
        level = derivation_document(within, found.derivation)
    conserved = found and {
        "totals": text_table(found.totals),
        "eliminated": text_table(found.eliminated),
        "constraint": found.constraint and plain(found.constraint),
        "level_set": level,
        "reason": found.reason,
    }
    return {"structure": {"conserved": conserved}}


def _steps(totals: Totals, known: Knowledge) -> Iterator[Step]:
    if not (found := totals.conservation):
        return
    system, place = known.model.system, "a conserved total"
    base = setting_of(system, {})
    for each in found.totals.values():
        yield identity(base, along(each, system.states), number(0), place)
    # With each total written out, the equations on a level set are the model's own.
    lifted: list[tuple[Node, Node]] = [(Name(state), each) for state, each in found.eliminated.items()]
    if level := found.system:
        lifted += [(rate(state), level.written_out(each)) for state, each in level.equations.items()]
    for left, right in lifted:
        yield identity(base, left, inline(right, found.totals), "the system on a level set")
    if found.system and found.derivation:
        yield from derivation_steps(found.system, found.derivation)


def _lines(totals: Totals) -> Iterator[str]:
    if found := totals.conservation:
        yield from (f"Conserved: {name} = {plain(each)}" for name, each in found.totals.items())
        if found.derivation:
            yield f"Within a level set, where {values_line(found.eliminated)}"
            yield from (f"  {line}" for line in derivation_lines(found.derivation))


def _warnings(totals: Totals) -> Iterator[str]:
    if totals.shortfall:
        yield f"the search for conserved totals was given up: {totals.shortfall}"
    if totals.conservation and totals.conservation.reason:
        yield f"stability within a level set is undecided: {totals.conservation.reason}"


TOTALS = Analysis(
    name="totals",
    step="Looking for conserved totals",
    result=Totals,
    work=25_000_000,
    run=totals_of,
    theorems=totals_theorems,
    kinds=KINDS,
    needs=(EQUILIBRIA,),
    chapters=("totals",),
    steps=_steps,
    document=_document,
    lines=_lines,
    warnings=_warnings,
)
