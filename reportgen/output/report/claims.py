"""What the comparison chapter picks out of the claims."""

from collections.abc import Iterable
from dataclasses import dataclass

from reportgen.claims.verdict import Checked
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import And, Comparison, Node, calls_in, names_in
from reportgen.model.model import Model
from reportgen.output.report.glossary import Abbreviations
from reportgen.output.report.layout import is_long
from reportgen.output.report.trees import equation, equations


@dataclass(frozen=True)
class FaultySteps:
    """The `printed` link of a chain is false. It is `corrected`, and `further` entries change with it."""

    printed: tuple[Node, ...] = ()
    corrected: tuple[Node, ...] = ()
    further: int = 0


@dataclass(frozen=True)
class Abridgement:
    """The parts of a statement that fit are `shown`. The others are named by their left sides, or counted."""

    shown: tuple[Node, ...]
    subjects: tuple[Node, ...]
    omitted: int


@dataclass(frozen=True)
class ClaimNotation:
    """The claims use these names of the file, and may take Taylor coefficients or roots."""

    definitions: list[Node]
    points: list[Node]
    functions: bool
    roots: bool


def faulty_steps(checked: Checked) -> FaultySteps:
    step, chain, correction = checked.verdict.step, checked.claim.assertion.chain, checked.claim.correction
    if step is None:
        return FaultySteps()
    printed = chain[step - 1 : step + 1]
    if not correction or len(correction.chain) != len(chain):
        return FaultySteps(printed)
    changed = [index for index, entry in enumerate(chain) if entry != correction.chain[index]]
    if changed and changed[0] < step - 1:
        return FaultySteps(printed)
    return FaultySteps(printed, correction.chain[step - 1 : step + 1], sum(index > step for index in changed))


def abridged(statement: Node, width: float) -> Abridgement:
    parts = clauses_of(statement)
    count = sum(not is_long(And(parts[:end]), width) for end in range(1, len(parts) + 1))
    rest = parts[count:]
    sides = [each.operands[0] for each in rest if isinstance(each, Comparison) and "==" in each.relations[:1]]
    if len(sides) == len(rest) and not any(map(is_long, sides)):
        return Abridgement(parts[:count], tuple(sides), 0)
    return Abridgement(parts[:count], (), len(rest))


def claim_notation(model: Model) -> ClaimNotation:
    """Only copies of released templates ask this."""
    assertions = [each for claim in model.claims for each in (claim.assertion, claim.correction) if each]
    nodes = [node for each in assertions for node in (each.given, each.then, *each.chain) if node]
    nodes += [node for table in model.coordinates.values() for node in table.values()]
    definitions = model.system.definitions
    reached = [*nodes, *Abbreviations(definitions).introduce(nodes)]
    used = set(names_in(*reached))
    named = {**model.system.points, **model.system.points_at_infinity}
    points = [equation(name, point) for name, point in named.items() if name in used]
    used |= {name for each in Abbreviations(definitions).introduce(points) for name in names_in(each)}
    return ClaimNotation(
        [equation(name, meaning) for name, meaning in definitions.items() if name in used],
        points,
        uses(reached, "coeff", "taylor"),
        uses(reached, "root"),
    )


def coordinates_of(model: Model, frame: Iterable[str]) -> list[Node]:
    return [each for table in frame for each in equations(model.coordinates[table])]


def uses(nodes: Iterable[Node], *functions: str) -> bool:
    return bool(calls_in(nodes, *functions))
