"""A planar polynomial field is analysed on the Poincaré disc."""

from reportgen.analyses.analysis import Analysis
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.infinity.compactification import wanted
from reportgen.analyses.infinity.derive import infinity_of
from reportgen.analyses.infinity.document import infinity_document, infinity_lines, infinity_warnings
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.infinity.steps import infinity_steps
from reportgen.analyses.infinity.theorems import AT_INFINITY, infinity_theorems

INFINITY = Analysis(
    name="infinity",
    step="Analysing the points at infinity",
    result=Infinity,
    work=25_000_000,
    run=lambda known: infinity_of(known.model, known.of(EQUILIBRIA)),
    theorems=infinity_theorems,
    kinds=(AT_INFINITY,),
    needs=(EQUILIBRIA,),
    applies=wanted,
    chapters=("infinity",),
    follow_figures=True,
    steps=lambda infinity, known: infinity_steps(known.model.system, infinity),
    document=lambda infinity, known: {"infinity": infinity_document(infinity)},
    blank_document={"infinity": None},
    lines=infinity_lines,
    warnings=infinity_warnings,
)
