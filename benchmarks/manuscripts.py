"""How much `reportgen audit` reads, catches and wrongly flags, and how long it takes."""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from measuring import REPORTGEN, heads, measured, row

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from audit.auditing import verdicts
from audit.planting import KINDS, planted, slipped

from reportgen.audit.auditor import audit_manuscript
from reportgen.model.loading import load

ROOT = Path(__file__).parents[1]
#: The lines of each thesis that hold a faulty step of a numbered equation.
KNOWN = {
    "intraguild": {"(3.1.9)": 511, "(3.2.10)": 755},
    "refuge": {"(2.3.10)": 552},
}
#: Lines whose flags were each worked through and found wrong as printed (model-labelled).
CONFIRMED = {
    "intraguild": {353, 359, 361, 413, 414, 488, 489, 511, 521, 755, 757, 786, 839},
    "refuge": {233, 552, 553, 562, 668, 796, 797, 880},
}
NAME = re.compile(r"(\\dot)?\{?\\?[A-Za-z]+\}?(_\{?\w\}?)?(\^\*)?(\((\\?[a-z]+,? ?)+\))?")
HEADS = ["displays read", "proved", "refuted", "undecided", "unread"]


def print_table(titles, rows):
    heads(*titles)
    for each in rows:
        row(*each)


def _figures(audit):
    read = sum(whole for _, whole in audit.displays)
    return [f"{read} of {len(audit.displays)}", *(len(audit.with_verdict(each)) for each in HEADS[1:])]


def theses(folder):
    rows = []
    for name, known in KNOWN.items():
        paper = folder / f"{name}.md"
        audit = audit_manuscript(paper, load(name))
        flags = [step.place.line for step in audit.with_verdict("refuted")]
        confirmed = sum(line in CONFIRMED[name] for line in flags)
        found = ", ".join(number for number, line in known.items() if line in flags)
        seconds = _seconds(paper, "--model", name)
        rows.append([f"`{name}`", *_figures(audit), f"{confirmed} of {len(flags)}", found, seconds])
    print_table(["thesis", *HEADS, "flags confirmed", "among them", "time"], rows)


def _seconds(*arguments):
    """Of the whole command, which ends with status 1 if it refutes a step."""
    return measured("sh", "-c", '"$@"; [ $? -le 1 ]', "sh", *REPORTGEN, "audit", *arguments).seconds


def reports(scratch):
    models = sorted([*(ROOT / "models").glob("*.toml"), *(ROOT / "tests" / "models").glob("*.toml")])
    measured(*REPORTGEN, "build", *models, "--no-pdf", "--out", scratch)
    rows = []
    for given in (True, False):
        audits = [
            audit_manuscript(scratch / each.stem / "report.tex", load(str(each)) if given else None)
            for each in models
        ]
        displays = [whole for audit in audits for _, whole in audit.displays]
        counts = (sum(len(audit.with_verdict(each)) for audit in audits) for each in HEADS[1:])
        rows.append(
            [
                f"{len(models)}, {'with' if given else 'without'} their models",
                f"{sum(displays)} of {len(displays)}",
                *counts,
            ]
        )
    print_table(["reports", *HEADS], rows)


def planted_in_generated(count):
    caught, alarms = Counter(), 0
    for chain in map(planted, range(count)):
        caught[chain.kind] += "R" in verdicts(chain.slipped)
        alarms += not set(verdicts(chain.correct)) <= set("pd")
    print(f"Correct generated chains that were not proved: {alarms}\n")
    return [
        "generated chains",
        *(f"{caught[kind]} of {len(range(KINDS.index(kind), count, len(KINDS)))}" for kind in KINDS),
    ]


def planted_in_theses(folder, count, scratch):
    """Each round changes one proved side in each of twenty displays, and audits the whole thesis."""
    caught, tried, random = Counter(), Counter(), Random(0)
    originals = {name: audit_manuscript(folder / f"{name}.md", load(name)) for name in KNOWN}
    while tried.total() < count:
        name = list(KNOWN)[tried.total() // 20 % len(KNOWN)]
        lines, steps = (folder / f"{name}.md").read_text(encoding="utf-8").split("\n"), originals[name].steps
        flagged = {step.place.line for step in originals[name].with_verdict("refuted")}
        made = {}
        for step in random.sample(steps, len(steps)):
            line, kind = step.place.line, KINDS[(tried.total() + len(made)) % len(KINDS)]
            free = all(abs(line - other) > 3 for other in (*made, *flagged)) and len(made) < 20
            free &= not NAME.fullmatch(step.left)  # a name may always be defined anew
            spots = free and step.finding.verdict == "proved" and lines[line - 1].count(step.right) == 1
            if spots and (changed := slipped(random, step.right, kind)):
                lines[line - 1], made[line] = lines[line - 1].replace(step.right, changed), kind
        (scratch / "thesis.md").write_text("\n".join(lines), encoding="utf-8")
        audit = audit_manuscript(scratch / "thesis.md", load(name))
        found = {step.place.line for step in audit.with_verdict("refuted")}
        for line, kind in made.items():
            tried[kind] += 1
            caught[kind] += line in found
            for step in (each for each in audit.steps if each.place.line == line and line not in found):
                print(f"Missed {kind}: {name}.md:{line}: {step.finding.reason}", file=sys.stderr)
    return ["the two theses", *(f"{caught[kind]} of {tried[kind]}" for kind in KINDS)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--theses", type=Path, help="a folder with intraguild.md and refuge.md")
    parser.add_argument("--papers", type=Path, nargs="*", default=[], help="root files of other manuscripts")
    parser.add_argument("--slips", type=int, default=200)
    parser.add_argument("--no-reports", action="store_true")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        if options.theses:
            theses(options.theses)
        if not options.no_reports:
            reports(Path(folder))
        rows = [planted_in_generated(options.slips)]
        rows += [planted_in_theses(options.theses, options.slips, Path(folder))] if options.theses else []
        print_table(["slips caught in", *KINDS], rows)
    if options.papers:
        audits = {paper: audit_manuscript(paper, None) for paper in options.papers}
        print_table(
            ["paper", *HEADS], [[paper.parent.name, *_figures(each)] for paper, each in audits.items()]
        )


if __name__ == "__main__":
    main()
