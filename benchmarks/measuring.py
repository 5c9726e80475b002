"""What the benchmarks share: running a command, and printing a table."""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from statistics import median
from tempfile import TemporaryFile

import psutil

REPORTGEN = (sys.executable, "-m", "reportgen")


@dataclass(frozen=True)
class Cost:
    """Of a command and all its child processes. `output` is None if it was stopped."""

    seconds: float
    processor_seconds: float
    megabytes: float
    output: str | None
    status: int | None = None
    errors: str = ""


def _megabytes(process: psutil.Process) -> float:
    """A page that several processes share counts once, where the platform tells (PSS)."""
    total = 0
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                memory = each.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
    return total / 1e6


def _children_time() -> float:
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def _once(command, limit, memory, check, options) -> Cost:
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        start, used, peak = time.perf_counter(), _children_time(), 0.0
        process = subprocess.Popen([*map(str, command)], stdout=output, stderr=errors, **options)
        while memory and process.poll() is None and not (limit and time.perf_counter() - start > limit):
            with suppress(psutil.Error):
                peak = max(peak, _megabytes(psutil.Process(process.pid)))
            time.sleep(0.2)
        try:
            status = process.wait(limit and max(limit - (time.perf_counter() - start), 0))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
            return Cost(limit, _children_time() - used, peak, None)
        seconds = time.perf_counter() - start
        output.seek(0), errors.seek(0)
        if status and check:
            sys.exit(f"{' '.join(map(str, command))} ended with status {status}:\n{errors.read()}")
        return Cost(seconds, _children_time() - used, peak, output.read(), status, errors.read())


def measured(*command, runs=1, limit=None, memory=False, check=True, **options) -> Cost:
    """The median times and the highest memory. A command that is stopped at the limit is not run again.

    With `check`, a command that fails ends the benchmark.
    """
    costs = [_once(command, limit, memory, check, options)]
    while len(costs) < runs and costs[0].output is not None:
        costs.append(_once(command, limit, memory, check, options))
    return Cost(
        median(each.seconds for each in costs),
        median(each.processor_seconds for each in costs),
        max(each.megabytes for each in costs),
        costs[0].output,
        costs[0].status,
        costs[0].errors,
    )


def arguments(description, models=None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    if models:
        parser.add_argument("models", nargs="*", default=list(models), help=f"default: {' '.join(models)}")
    parser.add_argument("--runs", type=int, default=1, help="give the median of this many runs (default: 1)")
    return parser.parse_args()


def heads(*cells) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells) -> None:
    """A float is a time in seconds."""
    texts = (f"{each:.{2 if each < 1 else 1}f} s" if isinstance(each, float) else str(each) for each in cells)
    print("|", " | ".join(texts), "|", flush=True)
