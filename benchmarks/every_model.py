"""Whether every model in some folders gives a PDF within a time and a memory, from an empty cache."""

import argparse
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import REPORTGEN, heads, measured, row

#: A build with either of these statuses has done its work. The second means that it holds a finding.
BUILT = (0, 1)


def models_in(paths):
    """A TOML file without equations is some other table, such as one of expected answers."""
    for path in paths:
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file.suffix in (".xml", ".sbml", ".ode") or (
                file.suffix == ".toml" and re.search(r"(?m)^\[equations\]", file.read_text(encoding="utf-8"))
            ):
                yield file


def without_claims(file, folder):
    if file.suffix != ".toml":
        return file
    tables = re.split(r"(?m)^(?=\[)", file.read_text(encoding="utf-8"))
    kept = (each for each in tables if not re.match(r"\[\[?claim\b", each))
    (copy := folder / file.name).write_text("".join(kept), encoding="utf-8")
    return copy


def verdict(cost, options, pdf):
    if cost.output is None:
        return "stopped"
    if cost.status not in BUILT or not (options.derive or pdf.is_file()):
        return f"status {cost.status}: {cost.errors.strip().splitlines()[-1:]}"
    if cost.seconds > options.seconds:
        return "too slow"
    return "too large" if cost.megabytes > options.megabytes else "ok"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="model files, or folders of them")
    parser.add_argument(
        "--strip-claims", action="store_true", help="take copies without their [[claim]] tables"
    )
    parser.add_argument("--derive", action="store_true", help="run derive, and not build")
    parser.add_argument(
        "--seconds", type=float, default=120, help="a run is stopped at twice this (default: 120)"
    )
    parser.add_argument("--megabytes", type=float, default=1000, help="for all its processes (default: 1000)")
    parser.add_argument("--out", type=Path, help="keep the builds in this folder")
    options = parser.parse_args()
    heads("model", "outcome", "time", "processor time", "memory")
    outcomes = []
    for file in models_in(options.paths):
        with TemporaryDirectory() as scratch:
            model = without_claims(file, Path(scratch)) if options.strip_claims else file
            out = options.out or Path(scratch)
            task = ("derive", model) if options.derive else ("build", model, "--force", "--out", out)
            cost = measured(
                *REPORTGEN, *task, "--no-cache", limit=2 * options.seconds, memory=True, check=False
            )
            outcomes.append(verdict(cost, options, out / file.stem / "report.pdf"))
        row(f"`{file.stem}`", outcomes[-1], cost.seconds, cost.processor_seconds, f"{cost.megabytes:.0f} MB")
    print(f"\n{outcomes.count('ok')} of {len(outcomes)} are within the limits.")
    sys.exit(outcomes.count("ok") < len(outcomes))


if __name__ == "__main__":
    main()
