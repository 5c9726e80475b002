"""The analysis of an epidemic model by its next-generation matrix."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.documents import Document, provided
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.reproduction.numbers import epidemic_of
from reportgen.analyses.reproduction.results import Direction, Epidemic, Reproduction
from reportgen.analyses.reproduction.theorems import KINDS, epidemic_theorems
from reportgen.analyses.stating import steps_within
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.analyses.wording import listing
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, Node, Point, inline


def _run(known: Knowledge) -> Epidemic:
    totals = known.of(TOTALS)
    within = (
        totals.conservation.derivation if totals.conservation and totals.level.lift else known.of(EQUILIBRIA)
    )
    return epidemic_of(known.model.system, totals.level, within)


def _document(epidemic: Epidemic, known: Knowledge) -> Document:
    def rates(infections: Mapping[str, Node]) -> dict[str, str]:
        return {state: plain(known.model.system.written_out(rate)) for state, rate in infections.items()}

    meanings = epidemic.meanings
    found = {
        "new_infections": rates(epidemic.infections),
        "reproduction_numbers": [_number(each, meanings) for each in epidemic.numbers],
        "invasion_numbers": [
            {
                "invaders": list(each.infections),
                "gains": rates(each.infections),
                **_radius(each.number, meanings),
            }
            for each in chain(*epidemic.invasions)
        ],
        "reason": epidemic.reason,
    }
    return {"structure": {"epidemic": found}}


def _radius(each: Reproduction, meanings: Mapping[str, Node]) -> Document:
    def texts(nodes: Iterable[Node]) -> list[str]:
        return [plain(inline(node, meanings)) for node in nodes]

    matrices = {"F": each.gains, "V": each.transitions, "next_generation": each.generation}
    return {
        "name": each.name,
        "value": each.value and plain(inline(each.value, each.parts)),
        "polynomial": each.polynomial and plain(each.polynomial),
        "equilibrium": each.equilibrium,
        "point": texts(each.point),
        "when": plain(inline(each.given, meanings)),
        **{key: list(map(texts, matrix)) for key, matrix in matrices.items()},
    }


def _number(each: Reproduction, meanings: Mapping[str, Node]) -> Document:
    strains = [
        {
            "name": strain.name,
            "value": plain(meanings[strain.name]),
            "bifurcation": strain.direction and _bifurcation(strain.direction, meanings),
            "reason": strain.reason,
        }
        for strain in each.strains
    ]
    return _radius(each, meanings) | {
        "bifurcation": each.direction and _bifurcation(each.direction, meanings),
        "reason": each.reason,
        "strains": strains,
        "left_out": list(each.counts),
    }


def _bifurcation(direction: Direction, meanings: Mapping[str, Node]) -> Document:
    formulas = {
        "value": direction.critical,
        "when": direction.given,
        "coefficient": direction.coefficient,
        "forward": direction.forward,
        "backward": direction.backward,
    }
    return {"parameter": direction.parameter} | {k: plain(inline(v, meanings)) for k, v in formulas.items()}


def _lines(epidemic: Epidemic) -> Iterator[str]:
    for each in epidemic.numbers:
        value = plain(inline(each.value or each.polynomial or Name(each.name), each.parts))
        link = "=" if each.value else "is the largest real root of"
        yield f"Reproduction number: {each.name} {link} {value}{provided(each.given)}"
        yield from (f"  {strain.name} = {plain(each.parts[strain.name])}" for strain in each.strains)
        for part in each.strains or (each,):
            if not part.direction:
                yield f"  the bifurcation at {part.name} = 1 is undecided: {part.reason}"
    for invasion in chain(*epidemic.invasions):
        each, states = invasion.number, listing(list(invasion.infections))
        place = each.equilibrium or plain(Point(each.point_without_counts))
        value = f"{each.name} = {plain(invasion.shown)}"
        yield f"Invasion number of {states} at {place}: {value}{provided(each.given)}"


def _warnings(epidemic: Epidemic) -> Iterator[str]:
    if epidemic.reason:
        yield f"the reproduction number is undecided: {epidemic.reason}"


REPRODUCTION = Analysis(
    name="epidemic",
    step="Deriving the reproduction number",
    result=Epidemic,
    work=40_000_000,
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
