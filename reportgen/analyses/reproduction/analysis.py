"""The analysis of an epidemic model by its next-generation matrix."""

from collections.abc import Iterator

from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.documents import Document, provided, texts
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.reproduction.numbers import epidemic_of
from reportgen.analyses.reproduction.results import Epidemic, Reproduction
from reportgen.analyses.reproduction.theorems import KINDS, epidemic_theorems
from reportgen.analyses.stating import steps_within
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, inline


def _run(known: Knowledge) -> Epidemic:
    totals = known.of(TOTALS)
    within = (
        totals.conservation.derivation if totals.conservation and totals.level.lift else known.of(EQUILIBRIA)
    )
    return epidemic_of(known.model.system, totals.level, within)


def _document(epidemic: Epidemic, known: Knowledge) -> Document:
    written_out = known.model.system.written_out
    found = {
        "new_infections": {state: plain(written_out(rate)) for state, rate in epidemic.infections.items()},
        "reproduction_numbers": list(map(_number, epidemic.numbers)),
        "reason": epidemic.reason,
    }
    return {"structure": {"epidemic": found}}


def _number(each: Reproduction) -> Document:
    direction = each.direction
    matrices = {"F": each.gains, "V": each.transitions, "next_generation": each.generation}
    return {
        "name": each.name,
        "value": each.value and plain(inline(each.value, each.parts)),
        "polynomial": each.polynomial and plain(each.polynomial),
        "equilibrium": each.equilibrium,
        "point": texts(each.point),
        "when": plain(each.given),
        **{key: list(map(texts, matrix)) for key, matrix in matrices.items()},
        "bifurcation": direction
        and {
            "parameter": direction.parameter,
            "value": plain(direction.critical),
            "when": plain(direction.given),
            "coefficient": plain(direction.coefficient),
            "forward": plain(direction.forward),
            "backward": plain(direction.backward),
        },
        "reason": each.reason,
    }


def _lines(epidemic: Epidemic) -> Iterator[str]:
    for each in epidemic.numbers:
        value = plain(inline(each.value or each.polynomial or Name(each.name), each.parts))
        link = "=" if each.value else "is the largest real root of"
        yield f"Reproduction number: {each.name} {link} {value}{provided(each.given)}"
        if not each.direction:
            yield f"  the bifurcation at {each.name} = 1 is undecided: {each.reason}"


def _warnings(epidemic: Epidemic) -> Iterator[str]:
    if epidemic.reason:
        yield f"the reproduction number is undecided: {epidemic.reason}"


REPRODUCTION = Analysis(
    name="epidemic",
    step="Deriving the reproduction number",
    result=Epidemic,
    run=_run,
    theorems=epidemic_theorems,
    kinds=KINDS,
    needs=(EQUILIBRIA, TOTALS),
    applies=lambda model, field: bool(model.system.infected),
    chapters=("epidemic",),
    steps=lambda epidemic, known: steps_within(epidemic),
    document=_document,
    blank_document={"structure": {"epidemic": None}},
    lines=_lines,
    warnings=_warnings,
)
