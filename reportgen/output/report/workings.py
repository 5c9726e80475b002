"""What the templates receive to print the reasons for their steps."""

from typing import Any

from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.steps import workings_of
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.infinity.steps import workings_at_infinity
from reportgen.output.report.contents import Contents
from reportgen.output.report.reasons import Reasons


def workings_context(contents: Contents) -> dict[str, Any]:
    known, system = contents.known, contents.known.model.system
    infinity = known.of(INFINITY)
    workings = [
        *workings_of(system, known.of(EQUILIBRIA)),
        *(workings_at_infinity(system, infinity) if infinity else ()),
    ]
    by_solver = sum(each is None for each in contents.proofs.values())
    return {
        "proofs_found": Reasons(contents.proofs),
        "working_of": lambda point: next(each for each in workings if each.point is point),
        "certificates": {
            "steps": len(contents.proofs),
            "by_solver": by_solver,
            "proved": len(contents.proofs) - by_solver,
        },
    }
