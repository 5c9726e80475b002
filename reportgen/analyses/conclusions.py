"""Gathering the theorems of all the analyses, after each analysis has learnt from those of the others."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.notation import Abbreviation
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.supports import Census
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE
from reportgen.analyses.registry import ANALYSES
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import calls_in, names_in


@dataclass(frozen=True)
class Conclusions:
    """These are all the `theorems`, and the results in which they have `settled` something left open."""

    theorems: tuple[Theorem, ...]
    settled: Mapping[str, Any]


def further_thresholds(known: Knowledge) -> dict[str, Abbreviation]:
    """Gather the names that later analyses have added to the derivation's thresholds."""
    results = ((each, known.results.get(each.name)) for each in ANALYSES)
    return {
        k: v for each, result in results if result is not None for k, v in each.thresholds(result).items()
    }


def scope_of(known: Knowledge) -> Scope:
    """Return the scope that gives the names in all the theorems their meanings."""
    values = {name: each.form for name, each in further_thresholds(known).items()}
    return Scope(known.of(EQUILIBRIA).meanings | values)


def conclusions_of(known: Knowledge) -> Conclusions:
    applied = [each for each in ANALYSES if known.of(each) is not None]
    proved = {each: list(each.theorems(known.of(each), known)) for each in applied}
    settled = {}
    for each in applied:
        if not each.settle:
            continue
        others = [theorem for other in applied if other is not each for theorem in proved[other]]
        result = each.settle(known.of(each), replace(known, theorems=tuple(_finished(others, known))))
        if result is not known.of(each):
            settled[each.name], proved[each] = result, list(each.theorems(result, known))
    census = Census(known.of(EQUILIBRIA).in_full)
    theorems = (
        replace(each, exact_support=census.exact_support(each))
        if each.point and each.kind in (STABLE, UNSTABLE)
        else each
        for each in chain(*proved.values())
    )
    return Conclusions(tuple(_finished(theorems, known)), settled)


def _finished(theorems: Iterable[Theorem], known: Knowledge) -> Iterator[Theorem]:
    """Make the keys unique, and mark the hypotheses that are in the parameters alone."""
    system, seen = known.model.system, Counter[str]()
    thresholds = [*known.of(EQUILIBRIA).thresholds, *further_thresholds(known)]
    constants = {*system.parameters, *system.constants, *thresholds, *({"pi"} - {*system.states})}
    for each in theorems:
        seen[each.key] += 1
        key = each.key if seen[each.key] == 1 else f"{each.key}.{seen[each.key]}"
        explicit = constants.issuperset(names_in(each.when)) and not calls_in([each.when], "exists", "root")
        yield replace(each, key=key, explicit=explicit)
