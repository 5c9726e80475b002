"""Compare the theorems on equilibria with resultants and eigenvalues, on random models or on model files.

    python benchmarks/random_models.py --count 100
    python benchmarks/random_models.py models/*.toml

An even seed gives a compartment model and an odd one a food web; `--show` prints their files. Each hypothesis
is tried at values that meet it, on its boundary and on either side of that, and so is each converse that is
called sharp. The exit status is 1 if there is a fault.
"""

import argparse
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from dynamics.running import analysis
from random_systems import attempted, examined
from theorems.comparing import FAULTS, compared
from theorems.positive_equilibria import CannotTell
from theorems.random_models import random_model

COLUMNS = (
    "states",
    "theorems",
    "never met",
    "confirmed",
    "converse confirmed",
    "not judged",
    *FAULTS,
    "seconds",
)


def text_of(source):
    return random_model(source) if isinstance(source, int) else Path(source).read_text()


def examine(source, part):
    """The counts for one model, and a line for each fault and each explicit hypothesis that was never met."""
    counts, start = Counter(), time.process_time()

    def compare():
        document = analysis(text_of(source)).document
        try:
            tallies, faults = compared(document, Random(0))
        except CannotTell:
            return ["left out: the field is not rational, or a state may be negative"]
        explicit = [
            each["key"] for each in document["theorems"] if each["explicit"] and each["key"] in tallies
        ]
        idle = [key for key in explicit if not {"confirmed", "false", "not judged"} & {*tallies[key]}]
        counts.update(sum(tallies.values(), Counter()))
        counts.update({"states": len(document["states"]), "theorems": len(tallies), "never met": len(idle)})
        return faults + [f"never met: {key}" for key in idle]

    lines = attempted(part, compare)
    counts.update(seconds=round(time.process_time() - start), crash=sum(e.startswith("crash") for e in lines))
    return counts, lines


def row(name, cells):
    print(
        f"{name:24}",
        *(f"{cell:>{len(head) + 1}}" for cell, head in zip(cells, COLUMNS, strict=True)),
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", help="model files, in place of random models")
    parser.add_argument("--count", type=int, default=20, help="how many random models")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--seconds", type=float, default=90, help="processor time for each model")
    parser.add_argument("--show", action="store_true", help="print the model files, and compare nothing")
    options = parser.parse_args()
    sources, total = options.files or range(options.first, options.first + options.count), Counter()
    if options.show:
        print(*(f"# {each}\n{text_of(each)}" for each in sources), sep="\n")
        return 0
    row("model", COLUMNS)
    with suppress(KeyboardInterrupt):  # The totals so far are still worth having.
        for source, counts, lines in examined(((s, "theorems") for s in sources), options.seconds, examine):
            total.update(counts)
            row(Path(source).stem if options.files else f"seed {source}", [counts[each] for each in COLUMNS])
            for line in lines:
                print(f"    {line}", flush=True)
    row("in all", [total[each] for each in COLUMNS])
    return int(any(total[each] for each in (*FAULTS, "crash")))


if __name__ == "__main__":
    sys.exit(main())
