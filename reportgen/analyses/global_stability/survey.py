"""All that is found about the structure of a model."""

from __future__ import annotations

from dataclasses import replace

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import OutOfReach
from reportgen.algebra.limits import Attempt
from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.effort import ASKED
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.derive import derive
from reportgen.analyses.field import VectorField
from reportgen.analyses.global_stability.attraction import Attraction
from reportgen.analyses.global_stability.results import Conservation, Structure
from reportgen.analyses.reproduction.numbers import epidemic_of, with_numbers_defined
from reportgen.analyses.totals.level_sets import LevelSet, level_set, linear_form, written_lift
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.dependence import names_reached
from reportgen.model.model import Model, System


def structure_of(model: Model, derivation: Derivation, bounds: Bounds) -> Structure:
    system, field = model.system, derivation.field
    level = LevelSet(system, field, field.walls)
    with Attempt(ASKED):
        taken = {*derivation.abbreviations, *(each.name for each in derivation.equilibria)}
        taken |= {each.name for each in derivation.implicit}
        level = level_set(
            system, field, {*taken, *(model.reduction.system.ranges if model.reduction else ())}
        )
    conservation = _conservation(model, field, level) if level.totals else None
    within = conservation.derivation if conservation and level.lift else derivation
    attraction = Attraction(system, derivation, bounds)
    # A function on the whole state space cannot decrease towards one level set.
    dulac = attraction.dulac[0] if system.dulac or not level.totals else None
    attractors = attraction.attractors if system.lyapunov or not level.totals else ()
    supplied = [
        tree for each in (system.dulac, system.lyapunov) if each for tree in (each.function, each.given)
    ]
    epidemic = epidemic_of(system, level, within) if system.infected else None
    rates = epidemic.infections.values() if epidemic else ()
    used = names_reached([*filter(None, supplied), *rates], system.definitions)
    definitions = {name: tree for name, tree in system.definitions.items() if name in used}
    return Structure(conservation, epidemic, dulac, attractors, tuple(attraction.rejected), definitions)


def _conservation(model: Model, field: VectorField, level: LevelSet) -> Conservation:
    totals = {name: linear_form(each, field) for name, each in level.totals.items()}
    found = Conservation(totals, written_lift(level.lift, field))
    if not level.lift:
        return replace(found, reason="no state can be eliminated for all parameter values")
    system: System = with_numbers_defined(model.system, level)
    inner = replace(level.field, names=level.field.names | {*system.definitions})
    try:
        boxed = inner.domain.where(VectorField.of(system).within_ranges)
        constraint = describe(level.constraint, boxed, notation_in(inner, {})).statement
        found = replace(found, system=system, constraint=constraint)
        return replace(found, derivation=derive(Model(model.name, model.file, model.title, system), inner))
    except OutOfReach as limit:
        return replace(found, reason=str(limit))
