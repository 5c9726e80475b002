"""Deciding, by the theorem of another analysis, a case whose stability the local methods left open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from reportgen.algebra.conditions import Condition, describe
from reportgen.algebra.formula import Formula, any_of
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit, Regime
from reportgen.analyses.equilibria.supports import HOW_MANY
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE, support_of
from reportgen.analyses.theorem import Theorem
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.statuses import Stability

_PROVES = {STABLE: Stability.STABLE, UNSTABLE: Stability.UNSTABLE}


def settled(derivation: Derivation, known: Knowledge) -> Derivation:
    """Return the derivation with such cases decided, or the same object if there are none."""
    for theorem in known.theorems:
        point = next((each for each in derivation.equilibria if each.name == theorem.equilibrium), None)
        if point and theorem.kind in _PROVES and theorem.explicit and not point.branch.unknowns:
            derivation = Attempt(UNASKED).run(partial(_settled_by, theorem, point, derivation)) or derivation
    groups = tuple(_referred(each, derivation, known.theorems) for each in derivation.implicit)
    done = {each.name for each in groups if each.is_settled}
    undecided = tuple(each for each in derivation.undecided if each not in done)
    is_same = all(a is b for a, b in zip(groups, derivation.implicit, strict=True))
    return derivation if is_same else replace(derivation, implicit=groups, undecided=undecided)


def _referred(group: Implicit, derivation: Derivation, theorems: Sequence[Theorem]) -> Implicit:
    """Point to the theorems on all the equilibria that have the group's support."""
    support = support_of(derivation.field.states, group.written)
    own = [each for each in theorems if each.support == support and not each.equilibrium]
    counted = next((each.label for each in own if each.kind in HOW_MANY), None)
    classified = next((each.label for each in reversed(own) if each.kind in _PROVES), None)
    return replace(group, counted_in=counted, classified_in=classified) if counted or classified else group


def _settled_by(theorem: Theorem, point: Equilibrium, derivation: Derivation) -> Derivation:
    """Decide the part of each open case of the point in which the theorem's hypothesis holds."""
    if all(case.stability != Stability.UNDECIDED for case in point.cases):
        return derivation
    domain, notation = derivation.field.domain, notation_of(derivation)
    region, holds = domain.where(point.exists.formula), derivation.scope.condition(theorem.when)

    def within(formula: Formula) -> Condition:
        return describe(formula, region, notation)

    def split(case: Case) -> Iterator[Case]:
        formula = case.condition.formula
        # In the plane the detail says why the type is undecided, and that it stays.
        decided = replace(
            case, stability=_PROVES[theorem.kind], settled_by=theorem, detail=case.type and case.detail
        )
        if case.stability != Stability.UNDECIDED:
            yield case
        elif implies(region.where(formula), holds):
            yield decided
        elif point.symbolic or is_empty(region.where(formula & holds)):
            yield case
        else:
            yield replace(decided, condition=within(formula & holds))
            yield replace(case, condition=within(formula & ~holds))

    parts = [tuple(split(case)) for case in point.cases]
    cases = tuple(chain(*parts))
    if cases == point.cases:
        return derivation

    def revised(regime: Regime) -> Regime:
        there = region.where(regime.condition.formula)
        old = regime.outcomes.get(point.name, ())
        found = (each for case in old for each in parts[point.cases.index(case)])
        new = tuple(
            each for each in found if each in old or not is_empty(there.where(each.condition.formula))
        )
        return replace(regime, outcomes={**regime.outcomes, point.name: new}) if old else regime

    stable = any_of(case.condition.formula for case in cases if case.stability == Stability.STABLE)
    better = replace(point, cases=cases, stable=within(stable) if theorem.kind == STABLE else point.stable)
    equilibria = (better if each is point else each for each in derivation.equilibria)
    return replace(derivation, equilibria=tuple(equilibria), regimes=tuple(map(revised, derivation.regimes)))
