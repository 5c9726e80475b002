"""Limits on the size of a polynomial, and FLINT calls that a time limit can stop."""

from collections.abc import Callable
from typing import TypeVar

from flint import fmpq_mpoly

from reportgen.algebra.limits import clock
from reportgen.algebra.limits.stops import OutOfReach

Result = TypeVar("Result")
MAX_TERMS = 50_000
MAX_DEGREE = 2_000
MAX_BITS = 200_000
#: Shorter results are free of charge, so that what is remembered has little bearing on a budget.
CHARGED_FROM = 100
_SURELY_QUICK = 1_000


def require_at_most(size: int, most: int) -> None:
    if size > most:
        raise OutOfReach("an expression grew beyond the size limit")


def interruptibly(call: Callable[[], Result], *operands: fmpq_mpoly, power: int = 1) -> Result:
    """FLINT cannot be interrupted, so under a time limit a call that may take long is rehearsed."""
    if clock.is_running() and power * sum(map(_bulk, operands)) > _SURELY_QUICK:
        return clock.rehearsed(call)
    return call()


def _bulk(polynomial: fmpq_mpoly) -> int:
    bits = max((each.height_bits() for each in polynomial.coeffs()), default=0)
    return len(polynomial) * (1 + bits // 64) * (1 + int(polynomial.total_degree()) ** 2 // 100)
