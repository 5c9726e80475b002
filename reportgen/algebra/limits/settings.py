"""The limits that the user chooses with `--effort` and `--timeout`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import ceil

#: Z3 keeps its resource limit in 32 bits, which a much greater effort would overflow.
MOST_EFFORT = 1_000


@dataclass(frozen=True)
class Limits:
    """`effort` multiplies every budget of work, and `timeout` is the elapsed seconds allowed for a step.

    >>> with Limits(effort=2.5).imposed():
    ...     in_force().scaled(100)
    250
    """

    effort: float = 1
    timeout: float | None = None

    def scaled(self, work: int) -> int:
        """Return the allowance that corresponds to `work` at the default effort."""
        return ceil(work * self.effort)

    @contextmanager
    def imposed(self) -> Iterator[None]:
        """Put these limits in force within the block."""
        token = _limits.set(self)
        try:
            yield
        finally:
            _limits.reset(token)


_DEFAULT = Limits()
_limits = ContextVar("limits", default=_DEFAULT)


def in_force() -> Limits:
    return _limits.get()
