"""The analysis that draws corollaries from the linearisation at each equilibrium."""

from collections.abc import Iterator
from functools import partial

from reportgen.algebra.limits import Attempt, patience
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.corollaries.alternation import alternation_of
from reportgen.analyses.corollaries.results import Corollaries, Corollary, Succession
from reportgen.analyses.corollaries.succession import succession_of
from reportgen.analyses.corollaries.theorems import KINDS, corollary_theorems
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.steps import workings_of
from reportgen.model.language.plain import plain

#: The work allowed for one equilibrium, and how many of its questions may go undecided.
_WORK, _PATIENCE = 3_000_000, 2


def run(known: Knowledge) -> Corollaries:
    """The new thresholds end in a letter, as in eta_a, since every other analysis numbers its own."""
    derivation, found = known.of(EQUILIBRIA), []
    taken = {*known.field.names, *derivation.abbreviations, *(name for name, _ in derivation.named_branches)}
    for index, working in enumerate(workings_of(known.model.system, derivation), start=1):
        point = working.point
        method = alternation_of if point.symbolic else succession_of
        with patience(_PATIENCE):
            proved = Attempt(_WORK).run(partial(method, working, derivation, taken))
        if proved:
            found.append(Corollary(point.name, point.written, index, proved))
            taken.update(proved.definitions if isinstance(proved, Succession) else ())
    return Corollaries(tuple(found))


def _lines(result: Corollaries) -> Iterator[str]:
    for each in result.found:
        if isinstance(each.proved, Succession):
            for name, formula in each.proved.definitions.items():
                yield f"The discriminant at {each.name} has the root {name} = {plain(formula)}"


COROLLARIES = Analysis(
    name="corollaries",
    step="Ordering thresholds and roots",
    result=Corollaries,
    run=run,
    theorems=lambda result, known: corollary_theorems(result, known.of(EQUILIBRIA)),
    kinds=KINDS,
    needs=(EQUILIBRIA,),
    work=6_000_000,
    steps=lambda result, known: (step for each in result.found for step in each.proved.steps),
    lines=_lines,
)
