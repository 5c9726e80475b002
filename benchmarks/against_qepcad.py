"""The case analysis against QEPCAD: each states the same conditions simply, within the same regions."""

import re
import shutil
import subprocess
import time
from contextlib import suppress
from statistics import median
from unittest.mock import patch

from measuring import arguments, heads, row

from reportgen.algebra import conditions, smt
from reportgen.algebra.cubes import cubes_of, union_of
from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import by_name
from reportgen.algebra.formula import TRUE, Junction, Sign, factors_of, symbols_of, without_radicals
from reportgen.algebra.limits import Attempt, forget
from reportgen.algebra.signs.decide import Depth, find
from reportgen.algebra.signs.sets import RELATION_OF
from reportgen.app.cache.store import Store
from reportgen.app.study import Study
from reportgen.model.language.parse import parse
from reportgen.model.loading import load
from reportgen.processes import collect_rarely
from reportgen.resources import bundled_models

QUESTIONS, SECONDS, CELLS = 10, 2, 20_000_000


def questions_of(name):
    """An even sample of the conditions that a derivation has to state, with their roots squared away."""
    asked = {}

    def recording(formula, region, named):
        condition, known = without_radicals(region.simplified(formula)), without_radicals(region.formula)
        factors = factors_of(condition)
        if len(factors) > 1 and all(each.is_plain for each in (*factors, *factors_of(known))):
            asked[condition, known] = region
        return cubes_of(formula, region, named)

    with patch.object(conditions, "cubes_of", recording):
        assert Study(load(name), store=Store(None)).derivation
    every = [(*pair, region) for pair, region in asked.items()]
    count = min(QUESTIONS, len(every))
    return [every[index * len(every) // count] for index in range(count)]


def in_qepcad(formula, names):
    if isinstance(formula, Junction):
        parts = [in_qepcad(each, names) for each in formula.parts] or ["0 = 0" if formula.every else "0 = 1"]
        return "[" + (" /\\ " if formula.every else " \\/ ").join(parts) + "]"
    assert isinstance(formula, Sign)

    def polynomial(factor):
        terms = (
            " ".join([f"{int(number):+d}", *(f"{names[symbol]}^{n}" for symbol, n in powers.items())])
            for number, powers in factor.terms
        )
        return f"({' '.join(terms).removeprefix('+')})"

    relation = RELATION_OF[formula.signs].replace("==", "=").replace("!=", "/=")
    return f"[{' '.join(map(polynomial, formula.factors))} {relation} 0]"


def from_qepcad(text, names):
    for old, new in (
        ("/\\", " and "),
        ("\\/", " or "),
        ("[", "("),
        ("]", ")"),
        (" = ", " == "),
        ("/=", "!="),
    ):
        text = text.replace(old, new)
    text = re.sub(r"(?<=\d) +(?=v\d)", "*", " ".join(text.split()))
    scope = Scope({name: Value(symbol.expr) for symbol, name in names.items()})
    return scope.statement(parse(text.lower()))


def by_qepcad(condition, known):
    """Its time and its formula, which is None if it ran out of time or memory.

    The symbol of lowest degree is projected first, as Brown's heuristic has it.
    """
    factors = factors_of(condition & known)
    symbols = sorted(by_name(symbols_of(condition & known)), key=lambda s: -max(f.degree(s) for f in factors))
    names = {symbol: f"v{index}" for index, symbol in enumerate(symbols)}
    script = f"[]\n({','.join(names.values())})\n{len(names)}\n{in_qepcad(condition, names)}.\n"
    script += f"assume {in_qepcad(known, names)}\n" * (known != TRUE) + "finish\n"
    with suppress(subprocess.TimeoutExpired):
        command = ["qepcad", "-noecho", f"+N{CELLS}"]
        said = subprocess.run(command, input=script, text=True, capture_output=True, timeout=SECONDS).stdout
        if answer := re.search(r"(?s)quantifier-free formula:(.*?)=====.*initialization: (\d+) milli", said):
            return int(answer[2]) / 1000, from_qepcad(answer[1], names)
        assert "Error" not in said, said
    return None, None


def by_reportgen(condition, region):
    forget()
    start = time.perf_counter()
    cubes = Attempt(10**8).run(lambda: cubes_of(condition, region))
    seconds = time.perf_counter() - start
    return (seconds, union_of(cubes)) if cubes is not None and seconds <= SECONDS else (None, None)


def best_of(runs, method, *question):
    outcomes = [method(*question) for _ in range(runs)]
    times = [seconds for seconds, _ in outcomes]
    return (None, None) if None in times else (median(times), outcomes[0][1])


def main():
    options = arguments(__doc__, bundled_models())
    if not shutil.which("qepcad"):
        print("\nQEPCAD is not installed, so it is not compared. Debian's package is `qepcad`.")
        return
    collect_rarely()
    smt.warm_up()
    answered = f"answered in {SECONDS} s by"
    times = ("on those that both answer, reportgen", "QEPCAD")
    heads(
        "model", "questions", f"{answered} reportgen", "by QEPCAD", *times, "proved equivalent", "differing"
    )
    for name in options.models:
        pairs = [
            (
                best_of(options.runs, by_reportgen, condition, region),
                best_of(options.runs, by_qepcad, condition, known),
                region,
            )
            for condition, known, region in questions_of(name)
        ]
        both = [each for each in pairs if None not in (each[0][0], each[1][0])]
        gaps = [find(region.where(a & ~b | b & ~a), Depth.FULL) for (_, a), (_, b), region in both]
        row(
            f"`{name}`",
            len(pairs),
            *(sum(each[side][0] is not None for each in pairs) for side in (0, 1)),
            *(sum(each[side][0] for each in both) if both else "" for side in (0, 1)),
            sum(each.impossible for each in gaps),
            sum(each.point is not None for each in gaps),
        )


if __name__ == "__main__":
    main()
