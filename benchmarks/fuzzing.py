"""Fuzz the readers of tests/fuzz/targets.py with atheris, which the extra `fuzz` installs.

    python benchmarks/fuzzing.py --seconds 120 [TARGET ...]

A finding is any exception but a refusal, a crash, or an input that takes more than a minute. Each kind is
printed once, with its input. The exit status is 1 if there is one. Keep them in tests/fuzz/test_findings.py.
"""

import argparse
import os
import re
import subprocess
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

WORD = re.compile(rb"\w+")
NUMBERS = [b"0", b"-1", b"1/2", b"1e300", b"1e-300", b"1e308", b"999", b"9" * 30]


def instrument():
    """In this order, it leaves out the engine, whose paths would draw the search from the readers."""
    with atheris.instrument_imports(include=["reportgen"]):
        for name in ("model.load", "importers.translate", "importers.sbml", "cache.codec"):
            import_module(f"reportgen.{name}")
    import_module("reportgen.app.study")
    with atheris.instrument_imports(include=["reportgen"]):
        import_module("fuzz.targets")


def mutator(target):
    """Half of the changes swap whole tokens or bracketed groups, and so get past the grammar more often."""
    token = re.compile(rb"\w*\([^()\n]*\)|[-\d.]+|\\?\w+|\S")
    pieces = sorted({each for data in target.inputs() for each in token.findall(data)})
    words = [each.encode() for each in target.words.split()] + NUMBERS

    def mutate(data, longest, seed):
        random = Random(seed)
        places = list((token if random.random() < 0.5 else WORD).finditer(data))
        if random.random() < 0.5 or not places:
            return atheris.Mutate(data, longest)
        old, new = (
            random.choice(places),
            random.choice(random.choice([pieces, words, [each[0] for each in places]])),
        )
        new = new.replace(b"@", old[0])
        return (data[: old.start()] + new + data[old.end() :])[:longest]

    return mutate


def fuzz(target, seconds, folder):
    """libFuzzer never returns, so this ends the process."""
    (corpus := folder / "corpus").mkdir()
    for index, data in enumerate(target.inputs()):
        (corpus / str(index)).write_bytes(data)
    words = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in target.words.split())
    (folder / "words").write_text("".join(f'"{word}"\n' for word in words))
    seen, executions, end = set(), 0, time.process_time() + seconds

    def execute(data):
        nonlocal executions
        executions += 1
        try:
            target.feed(data)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [each for each in frames if "site-packages" not in each.filename][-1]
            if (kind := f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}") not in seen:
                seen.add(kind)
                print(f"  {kind}: {str(error)[:100]}\n    {data!r}", flush=True)
        if time.process_time() > end:
            print(f"  {executions:,} executions, {len(seen)} findings", flush=True)
            os._exit(bool(seen))

    options = [f"-dict={folder / 'words'}", f"-artifact_prefix={folder}/", "-timeout=60", "-seed=1"]
    atheris.Setup([sys.argv[0], *options, str(corpus)], execute, custom_mutator=mutator(target))
    atheris.Fuzz()


def has_findings(name, seconds):
    print(name, flush=True)
    with TemporaryDirectory(prefix="reportgen-fuzz-") as folder:
        command = [sys.executable, __file__, name, f"--seconds={seconds}", f"--inside={folder}"]
        process = subprocess.run(command, stderr=subprocess.PIPE, text=True, errors="replace")
        if process.returncode not in (0, 1):
            print(process.stderr[-1500:])
        for path in Path(folder).glob("*-*"):
            print(f"  {path.name.partition('-')[0]}:\n    {path.read_bytes()!r}", flush=True)
    return process.returncode != 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="by default, all")
    parser.add_argument("--seconds", type=float, default=120, help="processor time for each target")
    parser.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.inside:
        instrument()
    from fuzz.targets import TARGETS

    if unknown := set(options.targets) - TARGETS.keys():
        parser.error(f"there is no target {min(unknown)}: choose from {', '.join(TARGETS)}")
    if options.inside:
        fuzz(TARGETS[options.targets[0]], options.seconds, options.inside)
    return int(any([has_findings(name, options.seconds) for name in options.targets or TARGETS]))  # noqa: C419


if __name__ == "__main__":
    sys.exit(main())
