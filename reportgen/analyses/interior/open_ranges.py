"""Leaving out the closed ends of ranges, where a term that may vanish would block the elimination."""

from dataclasses import replace

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.linearisation import terms_of
from reportgen.analyses.equilibria.one_unknown import eliminated, in_one_unknown
from reportgen.analyses.field import VectorField
from reportgen.analyses.interior.faces import unfinished_faces
from reportgen.analyses.interior.parametrising import parametrisations
from reportgen.analyses.settings import within_ranges
from reportgen.model.language.syntax import Node
from reportgen.model.model import System


def opened(system: System, derivation: Derivation) -> tuple[System, Node] | None:
    """Return the system with open ranges and the hypothesis that this takes, if some face gains by it."""
    closed = [p for p in system.parameters if system.ranges[p].low_closed or system.ranges[p].high_closed]
    ranges = {each: replace(system.ranges[each], low_closed=False, high_closed=False) for each in closed}
    inner = replace(system, ranges={**system.ranges, **ranges})
    if not closed or _reach(inner, derivation) <= _reach(system, derivation):
        return None
    before = {*within_ranges(system, closed)}
    return inner, conjunction(each for each in within_ranges(inner, closed) if each not in before)


def _reach(system: System, derivation: Derivation) -> int:
    """Count the faces that have a polynomial on an interval, and again those that have a parametrisation."""
    field = VectorField.of(system)
    faces = [each.face for each in unfinished_faces(derivation, field) if not each.has_decided]
    terms = terms_of(system, field)
    return sum(bool(in_one_unknown(f, eliminated(f, terms))) + bool(parametrisations(f)) for f in faces)
