"""Time cold builds: `python benchmarks/builds.py [MODEL...]`, by default of every bundled model.

Memory is the peak, sampled ten times a second, of the sum over the build and all its child processes.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil

from reportgen.resources import bundled_models


def measure(model: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    with tempfile.TemporaryDirectory() as out:
        start, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "reportgen", "build", model, "--no-cache", "--out", out]
        build = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while build.poll() is None:
            with suppress(psutil.Error):
                family = [build, *build.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        if build.returncode:
            sys.exit(f"The build of {model} ended with status {build.returncode}.")
        return time.perf_counter() - start, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(bundled_models()))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print("| model | median | slowest | memory |\n| --- | --- | --- | --- |")
    for model in options.models:
        seconds, megabytes = zip(*(measure(model) for _ in range(options.runs)), strict=True)
        median = statistics.median(seconds)
        print(f"| `{model}` | {median:.1f} s | {max(seconds):.1f} s | {max(megabytes):.0f} MB |")


if __name__ == "__main__":
    main()
