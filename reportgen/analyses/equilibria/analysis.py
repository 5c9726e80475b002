"""The analysis of the equilibria, with their stability and their bifurcations."""

from collections.abc import Iterator

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.derive import derive
from reportgen.analyses.equilibria.document import derivation_document
from reportgen.analyses.equilibria.implicit_steps import implicit_steps
from reportgen.analyses.equilibria.lines import derivation_lines, derivation_warnings
from reportgen.analyses.equilibria.settling import settled
from reportgen.analyses.equilibria.steps import derivation_steps
from reportgen.analyses.equilibria.theorems import KINDS, equilibrium_theorems
from reportgen.analyses.scaling.steps import reduction_steps


def _steps(derivation: Derivation, known: Knowledge) -> Iterator[Step]:
    yield from reduction_steps(known.model, derivation.reduction)
    yield from derivation_steps(known.model.system, derivation)
    yield from implicit_steps(known.model.system, derivation)


EQUILIBRIA = Analysis(
    name="derivation",
    step="Deriving",
    result=Derivation,
    work=75_000_000,
    run=lambda known: derive(known.model, known.field, known.progress, gather=True),
    theorems=lambda derivation, known: equilibrium_theorems(derivation),
    kinds=KINDS,
    settle=settled,
    steps=_steps,
    chapters=("equilibria", "stability", "degenerate", "bifurcations"),
    document=lambda derivation, known: derivation_document(known.model, derivation.in_full),
    lines=derivation_lines,
    warnings=derivation_warnings,
)
