"""All that a report is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.proofs.steps import Proof, Step
from reportgen.analyses.analysis import Knowledge
from reportgen.claims.coverage import Coverage
from reportgen.claims.verdict import Checked
from reportgen.model.model import Model
from reportgen.output.report.gallery.choosing import Gallery


@dataclass(frozen=True)
class Contents:
    """This is all that a report tells of one model."""

    known: Knowledge
    checked: Sequence[Checked]
    coverage: Sequence[Coverage]
    figures: Gallery
    proofs: Mapping[Step, Proof | None]
    #: The model in whose names the claims are written. The one that is analysed may be reduced from it.
    as_written: Model
