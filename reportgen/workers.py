"""Other processes that check claims and draw figures, while the main one derives."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from multiprocessing import active_children, get_context, parent_process
from typing import Any, Protocol, TypeVar

from reportgen.errors import EnvironmentFailure

Result = TypeVar("Result")


class Order(Protocol):
    def __call__(self, job: Callable[..., Result], /, *arguments: Any) -> Callable[[], Result]:
        """Start a job, and return the function that waits for it."""


def _prepare() -> None:
    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


@cache
def yield_priority() -> None:
    """Let a worker's later jobs wait for the longer ones that other processes have in hand."""
    if parent_process() and hasattr(os, "nice"):
        os.nice(5)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, so that Ctrl-C does not catch it half loaded."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def workshop(workers: int) -> Iterator[Order]:
    """With no workers, a job runs when it is waited for."""
    if not workers:
        yield lambda job, *arguments: partial(job, *arguments)
        return
    others = set(active_children())
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _prepare)

    def order(job: Callable[..., Result], /, *arguments: Any) -> Callable[[], Result]:
        with _interrupts_held():
            return pool.submit(job, *arguments).result

    try:
        yield order
    except BaseException as failure:
        for worker in set(active_children()) - others:
            worker.kill()
        if isinstance(failure, BrokenExecutor):
            raise EnvironmentFailure("A worker process was stopped from outside.") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
