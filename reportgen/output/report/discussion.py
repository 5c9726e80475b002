"""What the closing chapter says. It selects among the results, and adds none."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from reportgen.algebra.conditions import Condition, conjunction, describe
from reportgen.algebra.expression import ZERO
from reportgen.algebra.formula import all_of
from reportgen.algebra.limits import Attempt, patience
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.writing import length
from reportgen.analyses.boundedness.theorems import BOUNDED, BOUNDED_WITHIN, INVARIANT, UNBOUNDED
from reportgen.analyses.equilibria.cases import Bifurcation
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.theorems import EQUILIBRIUM, KINDS, STABLE, UNSTABLE, support_of
from reportgen.analyses.global_stability.theorems import GLOBALLY_STABLE, NO_CYCLES
from reportgen.analyses.theorem import Theorem
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Node, Or, Truth, names_in
from reportgen.model.statuses import BifurcationKind, PointType, Stability, Strength
from reportgen.output.report.regime_tables import attracts, outlooks
from reportgen.output.report.states import Presence, StateWords
from reportgen.output.report.summary import (
    Sentence,
    SummaryPassage,
    if_short,
    is_printable,
    is_special,
    passage_of,
)

Point = Equilibrium | Implicit
#: More bifurcations than this are left to their own chapter.
_MOST_CHANGES = 6
_WORK_ON_A_CONDITION = 300_000
#: The summary has told these results, and they do not bear on the outcome.
_PRELIMINARY = (INVARIANT, BOUNDED, BOUNDED_WITHIN)


@dataclass(frozen=True)
class Prospect:
    """This point may be stable. It is so `whenever` it exists, or a `sentence` may say where.

    A `relative` sentence takes it for granted that the point exists. It attracts throughout the `regimes`.
    """

    point: Point
    whenever: bool
    sentence: Sentence | None = None
    relative: bool = False
    regimes: Sequence[int] = ()


@dataclass(frozen=True)
class ToldBifurcation:
    """Where `given` holds, the point bifurcates. The `invaders` then have the invasion rate zero.

    If it `has_exceptions`, then `given` omits the conditions that only keep off further thresholds.
    """

    point: Equilibrium
    bifurcation: Bifurcation
    given: Node
    meets: list[str]
    invaders: list[str]
    has_exceptions: bool


@dataclass(frozen=True)
class Discussion:
    """The generic isolated points are `prospects`, or else `unstable` wherever they exist.

    The `parameters` are those that the changes vary, or that the prospects compare with thresholds.
    `further` tells the theorems of the other analyses, and `limits` has, by the key of a theorem on global
    stability, the states that are present at its point. The other fields say what is not known: where
    there are cycles, and in the plane which points they might encircle; where some points are stable; how
    many of some there are; and from where stable ones are reached, if one `may_be_global` or not.
    """

    prospects: list[Prospect]
    unstable: list[Point]
    continua: list[Equilibrium]
    special: list[Equilibrium]
    parameters: list[str]
    changes: list[ToldBifurcation]
    has_other_changes: bool
    further: SummaryPassage
    limits: dict[str, Presence | None]
    has_open_cycles: bool
    encircled: list[Point]
    undecided: list[Point]
    uncounted: list[Point]
    only_local: list[Point]
    may_be_global: bool


def discussion_of(words: StateWords) -> Discussion:
    derivation, theorems = words.derivation, [each for each in words.theorems if each.is_in_report]
    special = [each for each in derivation.equilibria if is_special(each, derivation)]
    generic = [each for each in derivation.equilibria if each not in special]
    isolated: list[Point] = [*(each for each in generic if not each.free), *derivation.implicit]
    unstable = [each for each in isolated if _is_always_unstable(each, theorems)]
    # What other analyses say of a group is told with their results.
    elsewhere = [*unstable, *(each for each in derivation.implicit if each.classified_in)]
    supports = {
        each.support for each in theorems if each.kind == STABLE and each.explicit and not each.equilibrium
    }
    elsewhere += [e for e in generic if e.roots and support_of(derivation.field.states, e.point) in supports]
    prospects = [_prospect(each, derivation, theorems) for each in isolated if each not in elsewhere]
    changes = list(islice(_changes(words), _MOST_CHANGES))
    stated = (name for each in prospects if each.sentence for name in _generic_names(each.sentence.given))
    compared = [derivation.pivots[name] for name in stated if name in derivation.pivots]
    attractors = {each.equilibrium for each in theorems if each.kind == GLOBALLY_STABLE}
    stable = attractors | {each.equilibrium for each in theorems if each.kind == STABLE}
    only_local = [each.point for each in prospects if each.point.name in stable - attractors]
    always = [each.kind for each in theorems if each.when == Truth(True)]
    # In the plane a periodic orbit surrounds an equilibrium, so it is enough to ask about each of those.
    by_points = derivation.field.planar and derivation.complete
    encircled = [each for each in isolated if by_points and _may_be_encircled(each, derivation)]
    has_no_cycles = len(derivation.field.states) == 1 or NO_CYCLES in always or (by_points and not encircled)
    return Discussion(
        prospects,
        unstable,
        [each for each in generic if each.free],
        special,
        list(dict.fromkeys([*(name for each in changes for name in each.bifurcation.parameters), *compared])),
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
        encircled,
        [each.point for each in prospects if _has_open_cases(each)],
        [each for each in isolated if _is_uncounted(each)],
        only_local,
        UNBOUNDED not in always and bool(derivation.field.walls or len(isolated) == 1),
    )


def _may_be_encircled(point: Point, derivation: Derivation) -> bool:
    """No cycle surrounds a point on a wall or on an invariant axis, or a saddle alone. A centre is known."""
    field, coordinates = derivation.field, point.branch.point
    if not all(field.gaps_to_walls(coordinates)):
        return False
    for coordinate, (state, rate) in zip(coordinates, field.rates.items(), strict=True):
        with suppress(ZeroDivisionError):
            if not (coordinate or rate.subs({state: ZERO})):
                return False
    settled = (PointType.SADDLE, PointType.CENTER)
    return isinstance(point, Implicit) or any(case.type not in settled for case in point.cases)


def _generic_names(condition: Node) -> list[str]:
    """List the names in those alternatives of a condition that demand no equality."""
    if isinstance(condition, Or):
        return [name for each in condition.operands for name in _generic_names(each)]
    clauses = clauses_of(condition)
    if any(isinstance(each, Comparison) and "==" in each.relations for each in clauses):
        return []
    return [
        name
        for each in clauses
        for name in (_generic_names(each) if isinstance(each, Or) else names_in(each))
    ]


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
    if not (point.roots if isinstance(point, Equilibrium) else not (point.exists or point.counted_in)):
        return False
    exact = (
        {each.least for each in point.count.stated if each.strength == Strength.BOTH}
        if point.count
        else set()
    )
    return not point.count or not exact >= {*range(1, point.count.most + 1)}


def _known_names(derivation: Derivation) -> set[str]:
    field = derivation.field
    return {*field.names, *derivation.thresholds} - {*map(str, field.states), *derivation.local_abbreviations}


def _prospect(point: Point, derivation: Derivation, theorems: Sequence[Theorem]) -> Prospect:
    own = [each for each in theorems if each.equilibrium == point.name and each.kind != EQUILIBRIUM]
    if isinstance(point, Implicit):
        return Prospect(point, any(each.kind == STABLE and each.method == "linearisation" for each in own))
    regimes = sorted(number for each in outlooks(derivation) if point in each.sure for number in each.regimes)
    found = Prospect(point, all(case.stability == Stability.STABLE for case in point.cases), regimes=regimes)
    local = (each for each in own if each.headline and each.kind in KINDS and not each.kind.cites_chapter)
    if not (theorem := next((each for each in local if each.kind != UNSTABLE), None)):
        return found
    if whole := _sentence(theorem, derivation):
        return replace(found, sentence=whole)
    presumed = clauses_of(point.exists.statement)
    given = conjunction(each for each in clauses_of(theorem.hypothesis) if each not in presumed)
    sentence = if_short(Sentence(theorem, theorem.conclusion, given), _known_names(derivation))
    return replace(found, sentence=sentence, relative=True)


def _sentence(theorem: Theorem, derivation: Derivation) -> Sentence | None:
    names = {*names_in(theorem.hypothesis)} if theorem.explicit else _known_names(derivation)
    return if_short(Sentence(theorem, theorem.conclusion, theorem.hypothesis), names)


def _further(derivation: Derivation, theorems: Sequence[Theorem]) -> SummaryPassage:
    """Whatever is not a local result on a named equilibrium is stated if it is short, or else pointed to."""
    rest = [each for each in theorems if each.kind not in KINDS or (each.headline and not each.equilibrium)]
    rest = [each for each in rest if each.kind not in _PRELIMINARY]
    cited = {each.label for each in rest if each.headline}
    return passage_of(rest, lambda each: _sentence(each, derivation), cited)


def _changes(words: StateWords) -> Iterator[ToldBifurcation]:
    """Yield the bifurcations that need one equality in the parameters, of points that attract somewhere.

    In a saddle-node bifurcation, those are the points that merge.
    """
    derivation = words.derivation
    for point in derivation.equilibria:
        for found in point.bifurcations:
            met = [each for each in derivation.equilibria if found.meets.get(each.name) == Truth(True)]
            concerned = [point, *met] if found.kind == BifurcationKind.SADDLE_NODE else [point]
            cubes = ({**first, **second} for first in point.exists.cubes for second in found.condition.cubes)
            if (
                not point.roots
                and {[*cube.values()].count(NULL) for cube in cubes} == {1}
                and any(attracts(case) for each in concerned for case in each.cases)
                and (given := _reduced([point.exists, found.condition], derivation))
            ):
                clauses = clauses_of(given)
                kept = [c for c in clauses if not (isinstance(c, Comparison) and c.relations == ("!=",))]
                names, invaders = [each.name for each in met], _invaders(point, met, words)
                yield ToldBifurcation(
                    point, found, conjunction(kept), names, invaders, len(kept) < len(clauses)
                )


def _reduced(conditions: Sequence[Condition], derivation: Derivation) -> Node | None:
    """State them all without the parts that the others imply, if that is short and in the parameters."""
    given, names = conjunction(each.statement for each in conditions), _known_names(derivation)
    if not names.issuperset(names_in(given)):
        return None
    with Attempt(_WORK_ON_A_CONDITION), patience(1):
        formula = all_of(each.formula for each in conditions)
        shorter = describe(formula, derivation.field.domain, notation_of(derivation)).statement
        if {*names_in(shorter)} <= {*names_in(given)}:  # Another threshold would be new to the reader here.
            given = min(given, shorter, key=length)
    return given if is_printable(given, names) else None


def _invaders(point: Equilibrium, met: Sequence[Equilibrium], words: StateWords) -> list[str]:
    """On a branch that has a state, that state's growth rate is zero; so it is where the branches meet."""
    arriving = {state for each in met if (found := words.presence(each)) for state in found.present}
    return [each.state for each in words.invasions(point) if each.state in arriving]
