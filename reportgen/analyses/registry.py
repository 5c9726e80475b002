"""Every analysis. The order is that of the report, and each comes after those that it needs."""

from typing import Any

from reportgen.analyses.analysis import Analysis
from reportgen.analyses.boundedness.analysis import BOUNDEDNESS
from reportgen.analyses.corollaries.analysis import COROLLARIES
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.global_stability.analysis import GLOBAL_STABILITY
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.interior.analysis import INTERIOR
from reportgen.analyses.reproduction.analysis import REPRODUCTION
from reportgen.analyses.totals.analysis import TOTALS

ANALYSES: list[Analysis[Any]] = [
    EQUILIBRIA,
    COROLLARIES,
    BOUNDEDNESS,
    TOTALS,
    REPRODUCTION,
    INTERIOR,
    GLOBAL_STABILITY,
    INFINITY,
]
