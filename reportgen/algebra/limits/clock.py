"""The limit that `--timeout` sets on the elapsed time of each step. Without one, nothing here has effect."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from time import monotonic
from typing import TypeVar

from reportgen.algebra.limits.settings import in_force
from reportgen.algebra.limits.stops import OutOfTime
from reportgen.errors import EnvironmentFailure
from reportgen.processes import die_with, interrupts_held

Result = TypeVar("Result")
#: How much longer than a step the work between steps may take, since nothing can be reported without it.
GRACE = 10


@dataclass(frozen=True)
class _Deadline:
    """`task` names essential work, and is None for a step. If the task is `whole`, it has no steps."""

    moment: float
    task: str | None = None
    whole: bool = False


_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)
#: This counts how often a step has been found to be out of time.
stops = 0


@contextmanager
def _until(new: _Deadline | None) -> Iterator[None]:
    """Run against a new deadline, while the clock that was running stands still."""
    before, start = _deadline.get(), monotonic()
    _deadline.set(new)
    try:
        yield
    finally:
        _deadline.set(before and replace(before, moment=before.moment + monotonic() - start))


def paused() -> AbstractContextManager[None]:
    return _until(None)


def step() -> AbstractContextManager[None]:
    """Raise `OutOfTime` once the block overruns. A step within a step has what that one has left."""
    limit, deadline = in_force().timeout, _deadline.get()
    if limit is None or (deadline and (deadline.whole or not deadline.task)):
        return nullcontext()
    return _until(_Deadline(monotonic() + limit))


def essential(task: str, whole: bool = False) -> AbstractContextManager[None]:
    """Time work whose overrun ends the command, since it cannot be undecided. Its steps are timed apart."""
    limit, deadline = in_force().timeout, _deadline.get()
    if limit is None or (deadline and deadline.whole):
        return nullcontext()
    return _until(_Deadline(monotonic() + limit + GRACE, task, whole))


def is_running() -> bool:
    return _deadline.get() is not None


def seconds_left() -> float | None:
    deadline = _deadline.get()
    return max(deadline.moment - monotonic(), 1e-3) if deadline else None


def tick() -> None:
    """Look at the clock, and stop the work if its time is up."""
    if (deadline := _deadline.get()) and monotonic() > deadline.moment:
        _expire()


def _expire() -> None:
    global stops
    if (deadline := _deadline.get()) and deadline.task:
        raise EnvironmentFailure(
            f"--timeout: stopped at '{deadline.task}', whose essential part took over "
            f"{(in_force().timeout or 0) + GRACE:g} s. Nothing can be reported without it: allow more time."
        )
    stops += 1
    raise OutOfTime


def rehearsed(call: Callable[[], Result]) -> Result:
    """A call that cannot be interrupted is first tried in a process that can, for half of the time left."""
    if sys.platform == "win32" or (seconds := seconds_left()) is None:
        return call()
    tick()
    parent, child, status = os.getpid(), 0, None
    try:
        with interrupts_held():
            try:
                child = os.fork()
            except OSError as error:
                raise EnvironmentFailure(f"--timeout: cannot start a process: {error.strerror}.") from None
            if not child:
                try:
                    _deadline.set(None)
                    die_with(parent)
                    signal.signal(signal.SIGALRM, signal.SIG_DFL)
                    signal.setitimer(signal.ITIMER_REAL, seconds / 2)
                    call()
                finally:
                    os._exit(0)
        status = os.waitpid(child, 0)[1]
    finally:
        if child and status is None:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    if status:
        _expire()
    return call()
