"""The analysis of invariance and boundedness. The chapter on the model ends with its sections."""

from reportgen.analyses.analysis import Analysis
from reportgen.analyses.boundedness.document import as_document, bounds_lines
from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.boundedness.survey import bounds_of
from reportgen.analyses.boundedness.theorems import KINDS, bounds_theorems
from reportgen.analyses.stating import steps_within

BOUNDEDNESS = Analysis(
    name="bounds",
    step="Deciding invariance and boundedness",
    result=Bounds,
    run=lambda known: bounds_of(known.model, known.field),
    theorems=bounds_theorems,
    kinds=KINDS,
    document=lambda bounds, known: {"bounds": as_document(bounds)},
    steps=lambda bounds, known: steps_within(bounds.working),
    lines=bounds_lines,
    warnings=lambda bounds: bounds.boundedness.rejected if bounds.boundedness else (),
)
