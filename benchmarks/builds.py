"""Time builds: `python benchmarks/builds.py [MODEL...]`, by default of every bundled model.

A cold build has the cache off. The rebuilds follow a build into an empty cache of their own. Memory is the
peak in a cold build, sampled ten times a second, of the sum over the build and all its child processes.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

from reportgen.cache.store import LOCATION_VARIABLE
from reportgen.resources import bundled_models, model_path


def measure(model: Path, *options: str) -> tuple[float, float]:
    """Seconds and megabytes of a build, whose output and cache go beside the model file."""
    command = [sys.executable, "-m", "reportgen", "build", model, "--out", model.parent / "out", *options]
    environment = os.environ | {LOCATION_VARIABLE: str(model.parent / "cache")}
    start, peak = time.perf_counter(), 0
    build = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while build.poll() is None:
        with suppress(psutil.Error):
            family = [build, *build.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
            build.wait(0.1)
    if build.returncode:
        sys.exit(f"The build of {model.stem} ended with status {build.returncode}.")
    return time.perf_counter() - start, peak / 1e6


def row(source: Path, runs: int) -> list[str]:
    text = source.read_text(encoding="utf-8")
    with TemporaryDirectory() as folder:
        model = Path(folder, source.name)
        model.write_text(text, encoding="utf-8")
        cold, megabytes = zip(*(measure(model, "--no-cache") for _ in range(runs)), strict=True)
        filling = measure(model)[0]
        unchanged = [measure(model)[0] for _ in range(runs)]
        untitled, retitled = re.sub(r"(?m)^title *=.*", "", text), []
        for run in range(runs):
            model.write_text(f'title = "Title {run}"\n{untitled}', encoding="utf-8")
            retitled.append(measure(model)[0])
    seconds = (median(cold), max(cold), filling, median(unchanged), median(retitled))
    return [f"`{source.stem}`", *(f"{each:.1f} s" for each in seconds), f"{max(megabytes):.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(bundled_models()))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    heads = ["model", "cold", "slowest cold", "empty cache", "unchanged", "new title", "memory"]
    print("|", " | ".join(heads), "|\n|" + " --- |" * len(heads))
    for model in options.models:
        print("|", " | ".join(row(model_path(model), options.runs)), "|", flush=True)


if __name__ == "__main__":
    main()
