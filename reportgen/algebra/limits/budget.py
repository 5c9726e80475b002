"""Budgets of work, and the one way to run a step under them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from reportgen.algebra.limits import clock
from reportgen.algebra.limits.settings import in_force
from reportgen.algebra.limits.stops import OutOfReach, OutOfTime, OverBudget, Stop

Result = TypeVar("Result")


class Budget:
    """A budget is an allowance of work, which attempts may share. The effort in force multiplies it."""

    def __init__(self, work: int) -> None:
        self._effort = in_force().effort
        self.left = self._whole = in_force().scaled(work)

    @property
    def spent(self) -> int:
        """This is the work charged so far in the budget's own units, and so divided by the effort."""
        return int((self._whole - self.left) / self._effort)


_open: ContextVar[tuple[Budget, ...]] = ContextVar("budgets", default=())
_ceilings: ContextVar[tuple[Budget, ...]] = ContextVar("ceilings", default=())
_patience: ContextVar[int | None] = ContextVar("patience", default=None)


@contextmanager
def _setting(variable: ContextVar[Result], value: Result) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


class Attempt:
    """An attempt is a step that may end without a result, in which case `stop` says why.

    Its work is charged to each of the given budgets and to every `ceiling`, but not to the attempts further
    out. A number stands for a new budget of that size. With no budget, those further out go on being charged,
    and one that runs out ends their attempt too. Every attempt is also a step for `--timeout`.

    >>> with Attempt(100) as attempt:
    ...     spend(60)
    ...     spend(60)
    >>> type(attempt.stop).__name__
    'OverBudget'
    >>> shared = Budget(100)
    >>> [Attempt(shared).run(lambda: spend(60) or "done") for _ in range(2)]
    ['done', None]
    """

    def __init__(self, *budgets: Budget | int) -> None:
        self._budgets = tuple(each if isinstance(each, Budget) else Budget(each) for each in budgets)
        self._scope = ExitStack()
        self.stop: Stop | None = None

    @property
    def reason(self) -> str | None:
        """This is the reason to give with `undecided`, or None if the step finished."""
        return None if self.stop is None else str(self.stop)

    def run(self, compute: Callable[[], Result]) -> Result | None:
        """Return what `compute` does, or None if it is stopped."""
        with self:
            return compute()
        return None

    def __enter__(self) -> Attempt:
        self.stop = None
        self._scope.enter_context(
            _setting(_open, self._budgets + _ceilings.get() if self._budgets else _open.get())
        )
        self._scope.enter_context(clock.step())
        return self

    def __exit__(self, kind: object, failure: BaseException | None, traceback: object) -> bool:
        self._scope.close()
        if isinstance(failure, (OutOfReach, OverBudget if self._budgets else OutOfTime)):
            self.stop = failure.with_traceback(None)  # Its frames would keep large expressions alive.
        return self.stop is not None


@contextmanager
def ceiling(work: int) -> Iterator[None]:
    """Bound the work of all the attempts inside together. Each of them stops when this has run out.

    >>> with ceiling(100):
    ...     [Attempt(80).run(lambda: spend(60) or "done") for _ in range(2)]
    ['done', None]
    """
    with _setting(_ceilings, (*_ceilings.get(), Budget(work))):
        yield


@contextmanager
def at_most(share: float) -> Iterator[None]:
    """Let a step take this share of the work that is left. Beyond that, it alone is out of reach.

    >>> with Attempt(whole := Budget(100)), Attempt() as step, at_most(0.5):
    ...     spend(40)
    ...     spend(40)
    >>> step.reason, whole.left
    ('the analysis ran out of budget (try a larger --effort)', 60)
    """
    if not (budgets := _open.get()):
        yield
        return
    part = Budget(0)
    part.left = int(share * min(each.left for each in budgets))
    try:
        with _setting(_open, (*budgets, part)):
            yield
    except OutOfTime:
        raise
    except OverBudget as stop:
        raise OutOfReach(str(stop)) from None


@contextmanager
def uncharged() -> Iterator[None]:
    """Charge nothing for the little work that it takes to record a step that was stopped."""
    with _setting(_open, ()), clock.essential("Closing a step that ran out"):
        yield


def spend(work: int) -> None:
    """Announce an operation. One that cannot be afforded raises `OverBudget`, and costs nothing."""
    clock.tick()
    budgets = _open.get()
    for each in budgets:
        if work > each.left:
            raise OverBudget
    for each in budgets:
        each.left -= work


def charge(work: int) -> None:
    """Record work whose cost was not known beforehand. A budget that cannot afford it is emptied."""
    budgets = _open.get()
    affordable = all(work <= each.left for each in budgets)
    for each in budgets:
        each.left -= min(work, each.left)
    if not affordable:
        raise OverBudget


@contextmanager
def patience(failures: int) -> Iterator[None]:
    """Allow this many undecided questions, times the effort, after which the others only get a glance."""
    with _setting(_patience, in_force().scaled(failures)):
        yield


def is_patient() -> bool:
    """Say whether a question may still get more than a glance."""
    return _patience.get() != 0


def lose_patience() -> None:
    """Count one question that was left undecided."""
    if left := _patience.get():
        _patience.set(left - 1)
