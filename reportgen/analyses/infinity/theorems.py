"""The theorems on the equator of the Poincaré disc. A point there is the direction of (x, y)."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.theorems import Subject
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.language.syntax import Name, Node, Quotient, inline

AT_INFINITY = Kind(
    "at_infinity", "the behaviour at infinity, on the Poincaré disc", cites_chapter=True, has_working=True
)


def infinity_theorems(infinity: Infinity, known: Knowledge) -> Iterator[Theorem]:
    shared = known.of(EQUILIBRIA).thresholds
    meanings = {name: each.form for name, each in infinity.abbreviations.items() if name not in shared}
    x, y = map(Name, known.model.system.states)

    def theorem(key: str, when: Node, says: str) -> Theorem:
        return Theorem(
            key,
            AT_INFINITY,
            inline(when, meanings),
            (says,),
            "compactification",
            "infinity",
            written=when,
            headline=False,
        )

    for degree in infinity.degrees:
        states = tuple(map(str, degree.charts[0].field.states))
        slope = {states[0]: Quotient(y, x)}  # Only in the first chart can a point be a root.
        for point in degree.points:
            for each in Subject(point.equilibrium, states, meanings, "infinity").theorems():
                found = theorem(each.key, each.hypothesis, f"at infinity, {each.clause}")
                yield replace(found, when=inline(each.when, slope), converse=each.converse)
        if degree.filled:
            yield theorem(
                "equator.filled", degree.filled.condition.statement, "the equator consists of equilibria"
            )
        elif degree.complete and not degree.points:
            yield theorem("equator.empty", degree.condition.statement, "there is no equilibrium at infinity")
