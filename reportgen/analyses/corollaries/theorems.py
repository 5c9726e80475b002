"""The corollaries as theorems."""

from collections.abc import Iterator, Mapping

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.analyses.corollaries.results import Alternation, Corollaries, Course, Succession
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.theorems import support_of
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.wording import NATURES, in_words
from reportgen.model.language.syntax import Name, Node, Truth, inline, number, related
from reportgen.model.model import Prose

SUCCESSION = Kind("succession", "the order of its nodes and foci", has_working=True, is_refinement=True)
ALTERNATION = Kind("alternation", "the roots that are always unstable", has_working=True, is_refinement=True)
KINDS = (SUCCESSION, ALTERNATION)

#: A kind, a hypothesis beside existence, a conclusion and its terms.
_Said = tuple[Kind, Node, Prose, Mapping[str, Node]]


def corollary_theorems(result: Corollaries, derivation: Derivation) -> Iterator[Theorem]:
    states, local = tuple(map(str, derivation.field.states)), derivation.local_abbreviations
    for each in result.found:
        equilibrium, proved = derivation.equilibria[each.index - 1], each.proved
        point = tuple(inline(coordinate, local) for coordinate in equilibrium.point)
        roots = [related(root.polynomial, "==", number(0)) for root in equilibrium.roots]
        exists = inline(inline(equilibrium.exists.statement, local), dict(zip(states, point, strict=True)))
        if isinstance(proved, Succession):
            said = [_of_course(proved, course) for course in proved.courses]
        else:
            said = [_of_alternation(proved, derivation.field.planar)]
        for kind, given, conclusion, terms in said:
            yield Theorem(
                f"{each.name}.{kind.name}",
                kind,
                conjunction([*roots, exists, given]),
                conclusion,
                "linearisation",
                each.label,
                each.name,
                point,
                support_of(states, point),
                terms=terms,
                headline=False,
            )


def _of_course(proved: Succession, course: Course) -> _Said:
    """The terms have the new thresholds and, under the name of each type, where the pair has it."""
    words: list[str | Node] = ["has a pair of eigenvalues like " if proved.block else "is "]
    for index, stage in enumerate(course.stages):
        words.append(", then " * bool(index) + NATURES[stage.type])
        words += [" for ", stage.interval] if stage.interval != Truth(True) else []
    types = {
        str(kind): inline(
            disjunction([e.interval for e in course.stages if e.type == kind]), proved.definitions
        )
        for kind in dict.fromkeys(each.type for each in course.stages)
    }
    given = conjunction([proved.proviso or Truth(True), course.condition])
    return SUCCESSION, given, tuple(words), {**proved.definitions, **types}


def _of_alternation(proved: Alternation, planar: bool) -> _Said:
    words: list[str | Node] = ["is a saddle" if planar else "is unstable"]
    if proved.most:
        words += [
            f" (of {in_words(proved.most)} such equilibria, {proved.culprits} ",
            Name(proved.state),
            ")",
        ]
    given = Truth(True) if proved.own_slope else related(proved.derivative, proved.relation, number(0))
    return ALTERNATION, given, tuple(words), {}
