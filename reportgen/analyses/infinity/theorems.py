"""The theorems on the equator of the Poincaré disc. A condition on a point is in its chart."""

from collections.abc import Iterator

from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.theorems import Subject
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.language.syntax import Node, inline

AT_INFINITY = Kind(
    "at_infinity", "the behaviour at infinity, on the Poincaré disc", cites_chapter=True, has_working=True
)


def infinity_theorems(infinity: Infinity, known: Knowledge) -> Iterator[Theorem]:
    shared = known.of(EQUILIBRIA).thresholds
    meanings = {name: each.form for name, each in infinity.abbreviations.items() if name not in shared}

    def theorem(key: str, when: Node, written: Node, says: str, converse: bool) -> Theorem:
        method = "compactification"
        return Theorem(
            key,
            AT_INFINITY,
            when,
            (says,),
            method,
            "infinity",
            converse=converse,
            written=written,
            headline=False,
        )

    for degree in infinity.degrees:
        states = tuple(map(str, degree.charts[0].field.states))
        for point in degree.points:
            for each in Subject(point.equilibrium, states, meanings, "infinity").theorems():
                yield theorem(
                    each.key, each.when, each.hypothesis, f"at infinity, {each.clause}", each.converse
                )
        if degree.filled:
            when = degree.filled.condition.statement
            yield theorem(
                "equator.filled", inline(when, meanings), when, "the equator consists of equilibria", False
            )
        elif degree.complete and not degree.points:
            when = degree.condition.statement
            yield theorem(
                "equator.empty", inline(when, meanings), when, "there is no equilibrium at infinity", False
            )
