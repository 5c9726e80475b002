"""Drawing figures in other processes, beside the rest of a build."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from multiprocessing import get_context, parent_process
from pathlib import Path

from reportgen.errors import EnvironmentFailure
from reportgen.figures.specs import Drawn, Spec

Submit = Callable[[Spec, Path], Callable[[], Drawn]]


def _draw(spec: Spec, path: Path) -> Drawn:
    from reportgen.figures.draw import draw

    return draw(spec, path)


def _prepare() -> None:
    """Load the drawing libraries while the parent derives, and never outlive it."""

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # The matrices are tiny, and the other cores are busy.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
    import_module("reportgen.figures.draw")


@contextmanager
def studio(workers: int) -> Iterator[Submit]:
    """Yield a function that orders a figure and returns one that waits for it."""
    if not workers:
        yield lambda spec, path: partial(_draw, spec, path)
        return
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _prepare)
    try:
        pool.submit(int)
        yield lambda spec, path: pool.submit(_draw, spec, path).result
    except BrokenExecutor:
        raise EnvironmentFailure("A process that draws the figures was stopped from outside.") from None
    finally:
        pool.shutdown(cancel_futures=True)
