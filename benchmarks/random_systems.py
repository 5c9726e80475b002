"""Compare the engine with an independent check on random polynomial and rational systems.

    python benchmarks/random_systems.py --count 200

Coefficients and parameter values are small integers, so that degenerate cases are common. Each system
depends on its seed alone: `--first SEED --count 1` repeats one. The exit status is 1 if there is a fault.
"""

import argparse
import multiprocessing
import sys
import traceback
from collections import Counter
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from dynamics.comparing import classification_faults, derivation_faults, is_undecided
from dynamics.reading import Reading
from dynamics.running import analysis, classified, derived, model_text
from oracle import NAME, System

from reportgen.errors import InputError

FAULTS = ("wrong", "missed", "extra", "crash")
PARAMETER_VALUES = {
    "(0, inf)": ["1", "2", "1/2", "3", "1/4", "4", "7/5"],
    "[0, inf)": ["0", "0", "1", "2", "1/2", "1/4", "7/5"],
    "real": ["0", "0", "1", "-1", "2", "-2", "1/4", "-7/5"],
}
STATE_RANGES = ["real"] * 4 + ["[0, inf)"] * 4 + ["[0, 1]", "(0, inf)"]


def random_system(random):
    """Its equations, and the ranges of its states and parameters."""
    states = "xyz"[: random.choice([1, 2, 2, 2, 2, 3])]
    parameters = "ab"[: random.choice([0, 1, 1, 2])]

    def polynomial(degree, size):
        def term():
            coefficient = random.choice(["1", "1", "1", "2", "3", *parameters])
            powers = random.choices(states, k=random.randint(0, degree))
            return random.choice("+-") + " " + "*".join([coefficient, *powers]).removeprefix("1*")

        return "(" + " ".join(term() for _ in range(size)).removeprefix("+ ") + ")"

    degree = {1: 4, 2: 3, 3: 2}[len(states)]
    shapes = [
        lambda state: polynomial(degree, random.randint(2, 4)),
        lambda state: f"{polynomial(2, 2)} + {random.choice(states)}",
        lambda state: f"{state}*{polynomial(degree - 1, 3)}",
        lambda state: f"{polynomial(1, 2)}*{polynomial(degree - 1, 2)}",
        lambda state: f"{state}*({polynomial(1, 2)} + {polynomial(1, 1)}/({polynomial(1, 1)} + {state}))",
        lambda state: f"{polynomial(2, 3)}/{polynomial(1, 2)}",
    ]
    equations = {state: random.choice(shapes)(state) for state in states}
    if random.random() < 0.12:
        shared = polynomial(random.randint(1, 2), random.randint(2, 3))
        equations = {state: f"{shared}*{polynomial(1, 2)}" for state in states}
    used = {name for text in equations.values() for name in NAME.findall(text)}
    ranges = dict.fromkeys(states, random.choice(STATE_RANGES))
    return equations, ranges | {p: random.choice(list(PARAMETER_VALUES)) for p in parameters if p in used}


def examine(seed):
    """The counts for one system, and a line for each fault."""
    random = Random(seed)
    equations, ranges = random_system(random)
    text, counts, faults = model_text(equations, ranges), Counter(systems=1), []
    try:
        analysis(text)
    except InputError:
        return Counter({"systems defined nowhere": 1}), []

    def attempt(step, action):
        try:
            faults.extend(f"{each} ({step})" for each in action())
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            faults.append(f"crash: {error!r} at {Path(frame.filename).name}:{frame.lineno} ({step})")

    def by_classify(values, system):
        entries = classified(text, values)
        counts.update(
            {"classified": len(entries), "classified as undecided": sum(map(is_undecided, entries))}
        )
        counts["classified as not hyperbolic"] += sum(each["hyperbolic"] is False for each in entries)
        return classification_faults(entries, system)

    def by_derivation(values, system):
        reading = Reading(derived(text), values)
        entries = list(reading.entries())
        counts.update({"derived": len(entries), "derived as undecided": sum(map(is_undecided, entries))})
        return derivation_faults(reading, system)

    choices = {name: PARAMETER_VALUES[each] for name, each in ranges.items() if name not in equations}
    samples = [tuple((name, random.choice(each)) for name, each in choices.items()) for _ in range(6)]
    for values in map(dict, dict.fromkeys(samples)):
        system = System(equations, values, ranges)
        counts["parameter sets"] += 1
        attempt(f"classify at {values}", lambda: by_classify(values, system))  # noqa: B023
        attempt(f"derive at {values}", lambda: by_derivation(values, system))  # noqa: B023
    counts.update(each.split(":")[0] for each in faults)
    return counts, faults


def examined(seeds, seconds):
    """Each in a worker process, which is replaced when it runs out of time."""
    pending = list(seeds)
    while pending:
        with multiprocessing.Pool(1) as pool:
            while pending:
                seed = pending.pop(0)
                try:
                    yield seed, *pool.apply_async(examine, [seed]).get(seconds)
                except multiprocessing.TimeoutError:
                    yield seed, Counter({"systems out of time": 1}), ["out of time"]
                    break


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=50, help="how many systems")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first system")
    parser.add_argument("--seconds", type=float, default=30, help="the time allowed for each system")
    options = parser.parse_args()
    total = Counter(dict.fromkeys(FAULTS, 0))
    for seed, counts, lines in examined(range(options.first, options.first + options.count), options.seconds):
        total.update(counts)
        if lines:
            print(f"seed {seed}:", *random_system(Random(seed)))
            print(*(f"    {each}" for each in lines[:4]), sep="\n", flush=True)
    for name, count in total.items():
        print(f"{count:6} {name}")
    return int(any(total[each] for each in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
