"""Other processes that build, check claims and draw figures."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from multiprocessing import active_children, get_context, parent_process
from multiprocessing.connection import wait
from typing import Any, Protocol, TypeVar

from reportgen.algebra import smt
from reportgen.algebra.limits import Limits, Stop, in_force
from reportgen.errors import EnvironmentFailure, ReportgenError, as_reported
from reportgen.processes import collect_rarely, die_with, interrupts_held

Result = TypeVar("Result")
#: How long a worker has to clear up after itself, before it is killed.
_SECONDS_TO_LEAVE = 2


class Order(Protocol):
    def __call__(self, job: Callable[..., Result], /, *arguments: Any) -> Callable[[], Result]:
        """Start a job, and return the function that waits for it."""


class _Dismissed(BaseException):
    """This unwinds the job of a worker that is told to end."""


_dismissed = False


def _dismiss(number: int, frame: object) -> None:
    global _dismissed
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    _dismissed = True
    raise _Dismissed


def _prepare(parent: int) -> None:
    def follow_parent() -> None:
        if process := parent_process():
            process.join()
            os._exit(1)

    # The terminal sends these to the parent too, which then dismisses its workers.
    for name in ("SIGINT", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    die_with(parent)
    if sys.platform != "linux":
        threading.Thread(target=follow_parent, daemon=True).start()
    collect_rarely()


def _run(limits: Limits, job: Callable[..., Result], *arguments: Any) -> Result:
    try:
        signal.signal(signal.SIGTERM, _dismiss)
        with limits.imposed():
            return job(*arguments)
    except (ReportgenError, Stop, OSError):
        raise
    except Exception as error:  # One that cannot be rebuilt in the parent would break the whole pool.
        raise as_reported(error) from error
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        smt.shut_down()  # A worker ends without running `atexit`.
        if _dismissed:
            os._exit(1)


@cache
def yield_priority() -> None:
    """Let a worker's later jobs wait for the longer ones that other processes have in hand."""
    if parent_process() and hasattr(os, "nice"):
        os.nice(5)


def here(job: Callable[..., Result], /, *arguments: Any) -> Callable[[], Result]:
    """Order a job that runs in this process, when it is waited for."""
    return partial(job, *arguments)


@contextmanager
def _noticing_losses() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor:
        raise EnvironmentFailure("A worker process crashed, or was stopped from outside.") from None


@contextmanager
def workshop(workers: int) -> Iterator[Order]:
    """Start workers that end with the block. If it fails, they drop their jobs, clear up and end at once."""
    if not workers:
        yield here
        return
    others = set(active_children())
    # A fork need not load the libraries again, but is safe only on Linux, and without threads.
    method = "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"
    try:
        pool = ProcessPoolExecutor(workers, get_context(method), _prepare, (os.getpid(),))
    except (OSError, NotImplementedError):  # There is no shared memory for its locks.
        yield here
        return

    def order(job: Callable[..., Result], /, *arguments: Any) -> Callable[[], Result]:
        try:
            with _noticing_losses(), interrupts_held():
                return _noticing_losses()(pool.submit(_run, in_force(), job, *arguments).result)
        except OSError as error:
            raise EnvironmentFailure(f"Cannot start a worker ({error.strerror}): try --jobs 1.") from None

    try:
        order(os.getpid)  # The forks happen now, before the caller opens files or starts threads.
        yield order
    except BaseException:
        own = set(active_children()) - others
        for worker in own:
            worker.terminate()
        for worker in own:
            if not wait([worker.sentinel], _SECONDS_TO_LEAVE):
                worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
