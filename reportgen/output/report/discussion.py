"""What the closing chapter says. It selects among the results, and adds none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.signs.sets import NULL
from reportgen.analyses.equilibria.cases import Bifurcation
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.theorems import EQUILIBRIUM, KINDS, STABLE, UNSTABLE
from reportgen.analyses.global_stability.theorems import GLOBALLY_STABLE, NO_CYCLES
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import Node, Truth, names_in
from reportgen.model.statuses import Stability, Strength
from reportgen.output.report.regime_tables import attracts, may_attract
from reportgen.output.report.states import Presence, StateWords
from reportgen.output.report.summary import Sentence, SummaryPassage, if_short, is_printable, is_special, passage_of
from reportgen.output.report.trees import grouped

Point = Equilibrium | Implicit
#: More bifurcations than this are left to their own chapter.
_MOST_CHANGES = 6


@dataclass(frozen=True)
class Prospect:
    """This point may be stable. It is so `whenever` it exists, or a `sentence` may say where."""

    point: Point
    whenever: bool
    sentence: Sentence | None


@dataclass(frozen=True)
class Change:
    """Where `given` holds, the point bifurcates. The `invaders` then have the invasion rate zero."""

    point: Equilibrium
    bifurcation: Bifurcation
    given: Node
    meets: list[str]
    invaders: list[str]


@dataclass(frozen=True)
class Discussion:
    """The generic isolated points are `prospects`, or else `unstable` wherever they exist.

    `thresholds` has those in the prospects' conditions, under the parameter that is compared with them.
    `further` tells the theorems of the other analyses, and `limits` has, by the key of a theorem on global
    stability, the states that are present at its point. The last three fields say what is not known: where
    some points are stable, how many of some there are, and from where stable ones are reached.
    """

    prospects: list[Prospect]
    unstable: list[Point]
    continua: list[Equilibrium]
    special: list[Equilibrium]
    thresholds: dict[str, list[str]]
    changes: list[Change]
    has_other_changes: bool
    further: SummaryPassage
    limits: dict[str, Presence | None]
    has_open_cycles: bool
    undecided: list[Point]
    uncounted: list[Point]
    only_local: list[Point]


def discussion_of(words: StateWords) -> Discussion:
    derivation, theorems = words.derivation, words.theorems
    special = [each for each in derivation.equilibria if is_special(each, derivation)]
    generic = [each for each in derivation.equilibria if each not in special]
    isolated: list[Point] = [*(each for each in generic if not each.free), *derivation.implicit]
    unstable = [each for each in isolated if _is_always_unstable(each, theorems)]
    prospects = [_prospect(each, derivation, theorems) for each in isolated if each not in unstable]
    changes = list(_changes(words))[:_MOST_CHANGES]
    stated = names_in(*(each.sentence.given for each in prospects if each.sentence))
    attractors = {each.equilibrium for each in theorems if each.kind == GLOBALLY_STABLE}
    stable = attractors | {each.equilibrium for each in theorems if each.kind == STABLE}
    only_local = [each.point for each in prospects if each.point.name in stable - attractors]
    has_no_cycles = len(derivation.field.states) == 1 or any(
        each.kind == NO_CYCLES and each.when == Truth(True) for each in theorems
    )
    return Discussion(
        prospects,
        unstable,
        [each for each in generic if each.free],
        special,
        grouped(filter(derivation.pivots.__contains__, dict.fromkeys(stated)), derivation.pivots.__getitem__),
        changes,
        len(changes) < sum(len(each.bifurcations) for each in derivation.equilibria),
        _further(derivation, theorems),
        {
            each.key: words.presence(point)
            for each in theorems
            for point in isolated
            if each.kind == GLOBALLY_STABLE and each.equilibrium == point.name
        },
        not has_no_cycles and not (prospects and all(each.point.name in attractors for each in prospects)),
        [each.point for each in prospects if _has_open_cases(each)],
        [each for each in isolated if _is_uncounted(each)],
        only_local,
    )


def _is_always_unstable(point: Point, theorems: Sequence[Theorem]) -> bool:
    if isinstance(point, Implicit):
        return any(each.equilibrium == point.name and each.kind == UNSTABLE for each in theorems)
    return all(case.stability == Stability.UNSTABLE and not attracts(case) for case in point.cases)


def _has_open_cases(prospect: Prospect) -> bool:
    if isinstance(prospect.point, Implicit):
        return not prospect.whenever
    return any(case.stability == Stability.UNDECIDED for case in prospect.point.cases)


def _is_uncounted(point: Point) -> bool:
    """Say whether the number of such points is not known exactly in terms of the parameters."""
    if not (point.roots if isinstance(point, Equilibrium) else not point.exists):
        return False
    exact = {each.least for each in point.count.stated if each.strength == Strength.BOTH} if point.count else set()
    return not point.count or not exact >= {*range(1, point.count.most + 1)}


def _known_names(derivation: Derivation) -> set[str]:
    field = derivation.field
    return {*field.names, *derivation.thresholds} - {*map(str, field.states), *derivation.local_abbreviations}


def _prospect(point: Point, derivation: Derivation, theorems: Sequence[Theorem]) -> Prospect:
    own = [each for each in theorems if each.equilibrium == point.name and each.kind != EQUILIBRIUM]
    if isinstance(point, Implicit):
        return Prospect(point, any(each.kind == STABLE and each.method == "linearisation" for each in own), None)
    leading = [each for each in own if each.headline and each.kind in KINDS and not each.kind.cites_chapter]
    sentence = next((_sentence(each, derivation) for each in leading if each.kind != UNSTABLE), None)
    return Prospect(point, all(case.stability == Stability.STABLE for case in point.cases), sentence)


def _sentence(theorem: Theorem, derivation: Derivation) -> Sentence | None:
    names = {*names_in(theorem.hypothesis)} if theorem.explicit else _known_names(derivation)
    return if_short(Sentence(theorem, theorem.conclusion, theorem.hypothesis), names)


def _further(derivation: Derivation, theorems: Sequence[Theorem]) -> SummaryPassage:
    """Whatever is not a local result on a named equilibrium is stated if it is short, or else pointed to."""
    rest = [each for each in theorems if each.kind not in KINDS or (each.headline and not each.equilibrium)]
    cited = {each.label for each in rest if each.headline}
    return passage_of(rest, lambda each: _sentence(each, derivation), cited)


def _changes(words: StateWords) -> Iterator[Change]:
    """Yield the bifurcations that need one equality in the parameters, and concern a point that may attract."""
    derivation = words.derivation
    points = {each.name: each for each in derivation.equilibria}
    for point in derivation.equilibria:
        for found in point.bifurcations:
            given = conjunction([point.exists.statement, found.condition.statement])
            equalities = [
                [*{**first, **second}.values()].count(NULL)
                for first in point.exists.cubes
                for second in found.condition.cubes
            ]
            meets = [name for name, proviso in found.meets.items() if proviso == Truth(True)]
            cases = chain(point.cases, *(points[name].cases for name in meets if name in points))
            is_plain = is_printable(given, _known_names(derivation)) and not point.roots
            if is_plain and set(equalities) == {1} and any(map(may_attract, cases)):
                others = [points[name] for name in meets if name in points]
                yield Change(point, found, given, meets, _invaders(point, others, words))


def _invaders(point: Equilibrium, met: Sequence[Equilibrium], words: StateWords) -> list[str]:
    """On a branch that has a state, that state's growth rate is zero; so it is where the branches meet."""
    arriving = {state for each in met if (found := words.presence(each)) for state in found.present}
    return [each.state for each in words.invasions(point) if each.state in arriving]
