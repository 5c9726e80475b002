"""Rules for processes and threads. No child outlives its parent or dies noisily, and threads take turns."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_PR_SET_PDEATHSIG = 1
_turn = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child that was forked in the middle of another thread's call would inherit its locks and its pipes.
    os.register_at_fork(before=_turn.acquire, after_in_parent=_turn.release, after_in_child=_turn.release)


def exclusive(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let one thread at a time into all the functions that have this decorator.

    An analysis uses much that belongs to the whole process: Z3's pipe, FLINT's precision, Matplotlib's
    settings, and the memories that decide what a budget is charged. One lock keeps all of it in order.
    """

    @wraps(function)
    def in_turn(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _turn:
            return function(*arguments, **keywords)

    return in_turn


def ending(status: int) -> str:
    """Say how a child process ended, given its return code."""
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"ended with status {status}"


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Hold back Ctrl-C. A process that starts meanwhile inherits this, and is not caught half loaded."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def die_with(parent: int) -> None:
    """Have Linux kill this process when its parent ends, even in the middle of a library call."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


def collect_rarely() -> None:
    """An analysis keeps millions of small objects and makes few cycles, so looking for them is a waste."""
    gc.set_threshold(100_000, 20, 100)


def is_worker() -> bool:
    module = sys.modules.get("multiprocessing")  # It is slow to load, and a worker has loaded it.
    return bool(module and module.parent_process())
