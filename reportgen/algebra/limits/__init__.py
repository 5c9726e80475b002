"""Limits on work.

A part of an analysis runs as an `Attempt` under budgets. The algebra charges each operation by its size with
`spend`, and the attempt either finishes or ends with a `Stop` that gives the reason. A budget counts and
never times, so a result is the same on every machine. The user's `Limits` multiply every budget by an
effort, and may add a `clock`.
"""

from reportgen.algebra.limits.budget import Attempt, Budget, ceiling, charge, patience, spend, uncharged
from reportgen.algebra.limits.memory import forget, remembered
from reportgen.algebra.limits.settings import Limits, in_force
from reportgen.algebra.limits.stops import OutOfReach, OutOfTime, OverBudget, Stop

__all__ = [
    "Attempt",
    "Budget",
    "Limits",
    "OutOfReach",
    "OutOfTime",
    "OverBudget",
    "Stop",
    "ceiling",
    "charge",
    "forget",
    "in_force",
    "patience",
    "remembered",
    "spend",
    "uncharged",
]
