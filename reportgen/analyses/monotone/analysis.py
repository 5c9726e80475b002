"""The analysis that counts, support by support, the equilibria that have no closed form."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.formula import FALSE
from reportgen.algebra.limits import Attempt, Budget, patience
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.linearisation import terms_of
from reportgen.analyses.equilibria.steps import base_setting
from reportgen.analyses.field import VectorField
from reportgen.analyses.monotone.counting import CountWriter
from reportgen.analyses.monotone.elimination import ScalarEquation, SupportSystem, is_irrational
from reportgen.analyses.monotone.graphs import Graph, GraphShape, graphs
from reportgen.analyses.monotone.results import SupportCount, SupportCounts
from reportgen.analyses.monotone.theorems import KINDS, count_theorems
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stating import steps_within
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.model import Model

#: The work allowed for one support, for choosing among its equations, and for one of those.
_WORK, _WORK_OF_CHOOSING, _WORK_OF_EACH = 4_000_000, 4_000_000, 1_200_000
_MOST_TRIED, _PATIENCE = 10, 2


def _applies(model: Model, field: VectorField) -> bool:
    irrational = any(is_irrational(each, field.states) for each in field.rhs)
    return irrational and not has_brackets(field.rhs) and field.unread == FALSE


def run(known: Knowledge) -> SupportCounts:
    derivation, field = known.of(EQUILIBRIA), known.field
    system, found, theorems = known.model.system, list[SupportCount](), []
    faces = (field.place(each.branch.point) for each in derivation.implicit if not each.exists)
    for states in dict.fromkeys(tuple(state for state in face if face[state]) for face in faces):
        with suppress(ZeroDivisionError), Attempt(_WORK):
            support = SupportSystem(field, states, terms_of(system, field))
            if best := _best(support):
                notation, base = notation_of(derivation), base_setting(system, derivation)
                count = CountWriter(system, support, best[0], notation, base).counted(best[1])
                if stated := list(count_theorems(count, notation)):
                    found.append(count)
                    theorems += stated
    return SupportCounts(tuple(found), tuple(theorems))


def _best(support: SupportSystem) -> tuple[ScalarEquation, list[Graph]] | None:
    """Choose the equation whose graph tells the most in the fewest cases, and of those the shortest."""

    def rank(parts: list[Graph]) -> tuple[bool, int, int]:
        worst = max(list(GraphShape).index(each.shape) for each in parts)
        return not any(each.counts for each in parts), worst, len(parts)

    def tried() -> Iterator[tuple[ScalarEquation, list[Graph]]]:
        field, budget = support.field, Budget(_WORK_OF_CHOOSING)
        for equation in support.equations()[:_MOST_TRIED]:
            start = Stratum(field.domain.where(equation.required), field.parameters)
            with patience(_PATIENCE):
                parts = Attempt(budget, _WORK_OF_EACH).run(partial(graphs, equation, start))
            if parts:
                yield equation, parts
                if len(parts) == 1 and parts[0].shape in (GraphShape.WAVE, GraphShape.MONOTONE):
                    return

    return min(tried(), key=lambda pair: rank(pair[1]), default=None)


MONOTONE = Analysis(
    name="monotone",
    step="Counting the equilibria that have no closed form",
    result=SupportCounts,
    run=run,
    theorems=lambda result, known: result.theorems,
    kinds=KINDS,
    needs=(EQUILIBRIA,),
    applies=_applies,
    chapters=("monotone",),
    steps=lambda result, known: steps_within(result.found),
)
