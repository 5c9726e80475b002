"""How much work each search may take."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from reportgen.algebra.budget import Budget, OutOfReach, OverBudget, charging

#: For what the model file asks for, and for what is only worth a try.
ASKED, UNASKED = 12_000_000, 3_000_000


@contextmanager
def limited(work: int) -> Iterator[None]:
    """Past this much work comes `OutOfReach`."""
    try:
        with charging(Budget(work)):
            yield
    except OverBudget as limit:
        raise OutOfReach(str(limit)) from None
