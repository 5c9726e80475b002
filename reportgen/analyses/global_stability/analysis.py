"""The analysis of the whole flow: that it has no cycle, and that an equilibrium attracts all of it."""

from collections.abc import Iterator

from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.boundedness.analysis import BOUNDEDNESS
from reportgen.analyses.documents import Document, provided
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.global_stability.attraction import Attraction
from reportgen.analyses.global_stability.results import GlobalDynamics, GlobalStability
from reportgen.analyses.global_stability.theorems import KINDS, global_theorems
from reportgen.analyses.stating import steps_within
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.model.dependence import definitions_used
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, inline


def _run(known: Knowledge) -> GlobalDynamics:
    system = known.model.system
    attraction = Attraction(system, known.of(EQUILIBRIA), known.of(BOUNDEDNESS))
    # A function on the whole state space cannot decrease towards one level set.
    worth_searching = not known.of(TOTALS).conservation
    dulacs = (each for each, _ in (attraction.dulacs if system.dulac or worth_searching else ()))
    first, second = next(dulacs, None), next(dulacs, None)
    attractors = attraction.attractors if system.lyapunov or worth_searching else ()
    definitions = definitions_used(system, system.dulac, system.lyapunov)
    return GlobalDynamics(
        first, attractors, tuple(attraction.rejected), definitions, attraction.shortfall, second
    )


def _document(found: GlobalDynamics, known: Knowledge) -> Document:
    def text(node: Node) -> str:
        return plain(known.model.system.written_out(node, found.definitions))

    def attractor(each: GlobalStability) -> Document:
        return {
            "equilibrium": each.equilibrium,
            "when": text(each.given),
            "basin": text(each.basin),
            "method": each.method,
            "function": each.lyapunov and text(inline(each.lyapunov.function, each.lyapunov.names)),
        }

    dulac = found.dulac
    return {
        "structure": {
            "no_cycles": dulac and {"function": text(dulac.function), "when": text(dulac.given)},
            "globally_stable": list(map(attractor, found.attractors)),
            "rejected": list(found.rejected),
        }
    }


def _lines(found: GlobalDynamics) -> Iterator[str]:
    for dulac in found.dulacs:
        yield f"No periodic orbit{provided(dulac.given)} (Dulac function {plain(dulac.function)})"


def _warnings(found: GlobalDynamics) -> Iterator[str]:
    yield from found.rejected
    if found.shortfall:
        yield f"a search for global results was given up: {found.shortfall}"


GLOBAL_STABILITY = Analysis(
    name="global_dynamics",
    step="Looking for global results",
    result=GlobalDynamics,
    run=_run,
    theorems=global_theorems,
    kinds=KINDS,
    needs=(EQUILIBRIA, BOUNDEDNESS, TOTALS),
    chapters=("global",),
    steps=lambda found, known: steps_within(found),
    document=_document,
    lines=_lines,
    warnings=_warnings,
)
