"""Compare the engine with an independent check on random polynomial and rational systems.

    python benchmarks/random_systems.py --count 500

It compares the equilibria and their types, and then the verdicts on random claims, true and false.
Coefficients and parameter values are small integers, so that degenerate cases are common. Each system
depends on its seed alone: `--first SEED --count 1` repeats one. The exit status is 1 if there is a fault.
"""

import argparse
import multiprocessing
import os
import sys
import traceback
from collections import Counter
from contextlib import suppress
from itertools import product
from pathlib import Path
from random import Random

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from claims.claim_checking import verdict
from claims.random_claims import Sampled, random_claim, verdict_faults
from dynamics.comparing import classification_faults, derivation_faults, is_undecided
from dynamics.reading import Reading
from dynamics.running import analysis, classified, derived, model_text
from oracle import NAME, System
from theorems.checking import theorem_faults

from reportgen.app.cache.store import caching
from reportgen.errors import InputError

FAULTS = ("wrong", "missed", "extra", "false proof", "false counterexample", "crash")
CLAIMS = 6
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


def attempted(step, action, *arguments):
    """The faults that an action finds, or its crash."""
    try:
        return [f"{each} ({step})" for each in action(*arguments)]
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return [f"crash: {error!r} at {Path(frame.filename).name}:{frame.lineno} ({step})"]


def parameter_sets(random, equations, ranges, most):
    choices = {name: PARAMETER_VALUES[each] for name, each in ranges.items() if name not in equations}
    samples = [tuple((name, random.choice(each)) for name, each in choices.items()) for _ in range(most)]
    return [dict(each) for each in dict.fromkeys(samples)]


def compare_types(random, equations, ranges, counts):
    text = model_text(equations, ranges)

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

    for values in parameter_sets(random, equations, ranges, 6):
        system = System(equations, values, ranges)
        counts["parameter sets"] += 1
        yield from attempted(f"classify at {values}", by_classify, values, system)
        yield from attempted(f"derive at {values}", by_derivation, values, system)


def compare_claims(random, equations, ranges, counts):
    sampled = Sampled(equations, ranges, parameter_sets(random, equations, ranges, 16), random)

    def by_check(claim):
        found = verdict(model_text(equations, ranges), given=claim.given, then=claim.then)
        counts.update(["claims", f"claims {found.status}"])
        return verdict_faults(claim, found, sampled, counts)

    for _ in range(CLAIMS if sampled.places else 0):
        claim = random_claim(random, sampled)
        yield from attempted(f"given {claim.given} then {claim.then}", by_check, claim)


def compare_theorems(random, equations, ranges, counts):
    def by_document(values):
        outcomes = list(theorem_faults(analysis(model_text(equations, ranges)).document, values))
        counts["theorems confirmed at a set of values"] += outcomes.count(None)
        return (f"wrong: {each}" for each in outcomes if each)

    for values in parameter_sets(random, equations, ranges, 6):
        yield from attempted(f"theorems at {values}", by_document, values)


PARTS = {"types": compare_types, "claims": compare_claims, "theorems": compare_theorems}


def examine(seed, part):
    """The counts for one part of the comparison on one system, and a line for each fault."""
    random, counts = Random(seed), Counter({f"systems compared on {part}": 1})
    equations, ranges = random_system(random)
    try:
        with caching(False):
            analysis(model_text(equations, ranges))
    except InputError:
        return Counter({f"systems defined nowhere ({part})": 1}), []
    faults = list(PARTS[part](random, equations, ranges, counts))
    counts.update(each.split(":")[0] for each in faults)
    return counts, faults


def processor_seconds(worker):
    """With those of its solver. Elapsed time would make the result depend on the machine's load."""
    total = 0
    for each in (worker, *worker.children()):
        with suppress(psutil.NoSuchProcess):
            total += sum(each.cpu_times()[:4])
    return total


def examined(tasks, seconds, examine=examine):
    """Each in a worker process, which is replaced when it runs out of time or dies."""
    pending = list(tasks)
    while pending:
        with multiprocessing.Pool(1) as pool:
            worker = psutil.Process(pool.apply(os.getpid))
            while pending:
                (seed, part), end = pending.pop(0), processor_seconds(worker) + seconds
                result = pool.apply_async(examine, [seed, part])
                while not result.ready() and worker.is_running() and processor_seconds(worker) < end:
                    result.wait(0.5)
                if result.ready():
                    yield seed, *result.get()
                    continue
                if worker.is_running():
                    for solver in worker.children():
                        with suppress(psutil.NoSuchProcess):
                            solver.kill()
                    outcome = Counter({f"systems out of time ({part})": 1}), [f"out of time ({part})"]
                else:
                    outcome = Counter(crash=1), [f"crash: the worker died ({part})"]
                pool.terminate()
                yield seed, *outcome
                break


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=50, help="how many systems")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first system")
    parser.add_argument("--seconds", type=float, default=8, help="processor time for each part of a system")
    parser.add_argument("--only", choices=PARTS, help="compare just this")
    options = parser.parse_args()
    total = Counter(dict.fromkeys(FAULTS, 0))
    seeds = range(options.first, options.first + options.count)
    tasks = product(seeds, [options.only] if options.only else PARTS)
    with suppress(KeyboardInterrupt):  # The totals so far are still worth having.
        for seed, counts, lines in examined(tasks, options.seconds):
            total.update(counts)
            if lines:
                print(f"seed {seed}:", *random_system(Random(seed)))
                print(*(f"    {each}" for each in lines[:4]), sep="\n", flush=True)
    for name, count in sorted(total.items()):
        print(f"{count:6} {name}")
    return int(any(total[each] for each in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
