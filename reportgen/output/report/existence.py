"""What the chapter on the equilibria receives, beside the derivation."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.steps import base_setting, count_working, existence_working, refutation
from reportgen.analyses.equilibria.theorems import existence_words
from reportgen.model.language.syntax import Name, Node, names_in
from reportgen.model.model import System
from reportgen.output.report.glossary import names_within
from reportgen.output.report.reasons import Reason
from reportgen.output.report.search_passages import passages

#: A coordinate of no more symbols than this reads as well as its name.
_SHORT = 3


def existence_context(system: System, derivation: Derivation, thresholds: Iterable[str]) -> dict[str, Any]:
    """The chapter opens with the thresholds of the generic results. Others wait for their first use."""
    generic = [each for each in derivation.equilibria if not each.special]
    cases = [case.condition for each in generic for case in each.listed if case.hyperbolic]
    used = {*names_within([(each.written, each.exists.statement) for each in generic])}
    used |= {*names_in(*(each.statement for each in cases if each.brief))}
    unused, base = {*derivation.abbreviations} - used, base_setting(system, derivation)
    return {
        "generic_thresholds": [Name(name) for name in thresholds if name in used],
        "generic_orderings": [each for each in derivation.orderings if unused.isdisjoint(names_in(each))],
        "may_coincide": any(not (e.exists.always or existence_words(e)) for e in derivation.equilibria),
        "passages": passages,
        "refutation": partial(refutation, system, derivation),
        "existence_words": existence_words,
        "existence_working": partial(existence_working, base),
        "count_working": partial(count_working, base),
        "in_states": partial(_in_states, system),
    }


def _in_states(system: System, reason: Reason, point: Equilibrium) -> Reason:
    """Call each long coordinate of the point by the name of its state."""
    pairs = zip(point.written if point.roots else point.point, system.states, strict=True)
    names = {formula: Name(state) for formula, state in pairs if length(formula) > _SHORT}
    remarks = (replace(e, chains=tuple(_renamed(c, names) for c in e.chains)) for e in reason.remarks)
    return replace(reason, remarks=tuple(remarks))


def _renamed(node: Node, names: Mapping[Node, Name]) -> Node:
    return names.get(node) or node.mapped(lambda each: _renamed(each, names))
