"""The counts as theorems about all the equilibria of a support."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.conditions import conjunction, describe
from reportgen.algebra.formula import Formula, any_of, factors_of
from reportgen.algebra.notation import Notation
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.transcendental import is_algebraic
from reportgen.analyses.equilibria.supports import ABSENT, EXISTS, UNIQUE, support_theorem
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE
from reportgen.analyses.monotone.graphs import GraphShape
from reportgen.analyses.monotone.results import GraphCase, HowMany, SupportCount
from reportgen.analyses.theorem import Theorem
from reportgen.analyses.wording import listing
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import Stability

KINDS = (UNIQUE, EXISTS, ABSENT, STABLE, UNSTABLE)
_WORDS = {STABLE: "asymptotically stable", UNSTABLE: "unstable"}


def count_theorems(count: SupportCount, notation: Notation) -> Iterator[Theorem]:
    """Join the cases into one theorem of each kind, except those whose formulas need their own conditions."""

    def is_total(*statements: Node) -> bool:
        """Say whether every power and logarithm in the statements has a value for all parameters."""
        defined = notation.scope.defined(conjunction(statements))
        return is_algebraic(factors_of(notation.scope.statement(conjunction(statements)))) or implies(
            notation.domain, defined
        )

    joined, apart = list[GraphCase](), list[GraphCase]()
    for case in count.cases:
        stated = [each.when for each in case.tallies] + [each.when for each in case.zeros]
        verdicts = (each.when for zero in case.zeros for each in zero.spectrum.verdicts)
        total = is_total(count.required, count.exact, case.condition, *stated, *verdicts)
        (joined if total else apart).append(case)
    if is_total(count.required):
        yield from _theorems(count, joined, Truth(True), notation)
    for case in apart:
        yield from _theorems(count, [case], conjunction([count.required, case.condition]), notation)


def _theorems(
    count: SupportCount, cases: list[GraphCase], guard: Node, notation: Notation
) -> Iterator[Theorem]:
    def meaning(*statements: Node) -> Formula:
        return notation.scope.statement(conjunction(statements))

    def having(*numbers: HowMany) -> Formula:
        tallies = ((case, each) for case in cases for each in case.tallies if each.number in numbers)
        return any_of(meaning(case.condition, each.when) for case, each in tallies)

    def being(stability: Stability) -> Formula:
        return any_of(
            meaning(case.condition, zero.when, verdict.when)
            for case in cases
            for zero in case.zeros
            for verdict in zero.spectrum.verdicts
            if verdict.stability == stability
        )

    required, exact, region = (
        meaning(count.required),
        meaning(count.exact),
        notation.domain.where(meaning(guard)),
    )
    single = (case for case in cases if case.shape in (GraphShape.MONOTONE, GraphShape.ONE_WAY))
    astray = any_of(meaning(case.condition) for case in single) & ~exact
    absent, present = ~required | having(HowMany.NONE) | astray, required & exact
    several = present & having(HowMany.TWO, HowMany.ONE_A_PERIOD, HowMany.TWO_A_PERIOD)
    unique = present & having(HowMany.ONE)
    exists = unique | several | present & having(HowMany.SOME)
    # Each kind has where it is proved, and where it is proved to fail.
    conditions = {
        UNIQUE: (unique, absent | several),
        EXISTS: (exists, absent),
        ABSENT: (absent, exists),
        STABLE: (present & being(Stability.STABLE), absent | unique & being(Stability.UNSTABLE)),
        UNSTABLE: (present & being(Stability.UNSTABLE), absent | unique & being(Stability.STABLE)),
    }
    is_unique = implies(region.where(exists), unique)
    for kind, (holds, fails) in conditions.items():
        if (when := describe(holds, region, notation).statement) == Truth(False):
            continue
        when = conjunction([guard, when])
        theorem = support_theorem(count.support, EXISTS if kind in _WORDS else kind, when, False)
        if kind in _WORDS:
            says = f"an equilibrium with just {listing(count.support)} non-zero is {_WORDS[kind]}"
            key = theorem.key.removesuffix(EXISTS.name) + kind.name
            theorem = replace(theorem, key=key, kind=kind, conclusion=(says,))
        yield replace(
            theorem,
            method="monotonicity",
            label=count.label,
            converse=guard == Truth(True) != when and implies(region, holds | fails),
            headline=kind in (STABLE, UNIQUE if is_unique else EXISTS),
        )
