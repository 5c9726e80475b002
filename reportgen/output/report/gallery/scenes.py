"""A scene is the model at one set of values: an example of the file, or else a sample of a regime."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from string import ascii_lowercase

from reportgen.algebra.expression import ONE
from reportgen.algebra.formula import Formula, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import Attempt, ceiling
from reportgen.algebra.signs.decide import holds
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Classified, Values, equilibria_at, is_complete
from reportgen.analyses.equilibria.regimes import representatives
from reportgen.analyses.infinity.instance import blown_up
from reportgen.model.language.syntax import Node
from reportgen.model.model import Example, Model
from reportgen.model.statuses import PointType
from reportgen.output.figures import specs
from reportgen.output.report.gallery.pictures import Picture, flow_of, label_of, marker_of, written_values
from reportgen.output.report.regime_rows import RegimeRow, RegimeTable

MOST_SCENES = 16
#: How many tidy points of a regime are classified, where the regime does not settle what they show.
_SEARCHED = 12
#: The work allowed for choosing the values of all the regimes, and for a step about one of them.
_WORK, _WORK_PER_REGIME = 60_000_000, 15_000_000


@dataclass(frozen=True)
class Scene:
    """`written` has, for each parameter, equal ways to write its value. `regime` is the label of a row."""

    name: str
    note: str | None
    values: Values
    written: Mapping[str, tuple[Node, ...]]
    regime: str | None
    equilibria: Sequence[Classified]
    portrait: Picture
    series: Picture

    @property
    def numerical(self) -> bool:
        return any(each.numerical for each in self.equilibria)

    @property
    def complete(self) -> bool:
        return is_complete(self.equilibria)


def scenes_of(
    model: Model, derivation: Derivation, table: RegimeTable, examples: Sequence[Values]
) -> list[Scene]:
    with ceiling(_WORK):
        chosen = zip(model.examples, examples, strict=True) if examples else _by_regime(derivation, table)
    scenes = []
    for index, (example, values) in enumerate(chosen, start=1):
        found = equilibria_at(derivation.field, values, derivation.named_branches, example.starts)
        equilibria = [blown_up(derivation.field, values, each) for each in _told_apart(found)]
        regime = Attempt(_WORK_PER_REGIME).run(partial(_regime_at, table, values))
        flow = flow_of(model.system, derivation.field, values)
        points = tuple((tuple(map(approximate, e.point)), e.stability) for e in equilibria if e.point)
        series = specs.TimeSeries(flow, points, next(iter(example.starts), None), example.duration)
        portrait = Picture(f"figures/portrait-{index}.pdf", _portrait(flow, example, equilibria))
        pictures = portrait, Picture(f"figures/series-{index}.pdf", series)
        written = written_values(values, example.values)
        scenes.append(Scene(example.name, example.note, values, written, regime, equilibria, *pictures))
    return scenes


def _regime_at(table: RegimeTable, values: Values) -> str | None:
    return next((row.label for row in table.rows if holds(substituted(row.condition.formula, values))), None)


def _told_apart(equilibria: Sequence[Classified]) -> Iterator[Classified]:
    """Roots of one polynomial share a name, so each gets a letter."""
    names = [each.name for each in equilibria]
    for index, each in enumerate(equilibria):
        letter = ascii_lowercase[names[:index].count(each.name) % len(ascii_lowercase)]
        is_shared = each.name and names.count(each.name) > 1
        yield replace(each, name=f"{each.name}_{letter}") if is_shared else each


def _by_regime(derivation: Derivation, table: RegimeTable) -> list[tuple[Example, Values]]:
    """A regime that is divided shows its generic parts, or else its first part."""
    generic, special = table.blocks
    first = {row.regime: row for row in reversed(special)}
    rows = [
        r
        for r in table.rows
        if r in generic or (r is first[r.regime] and all(r.regime != g.regime for g in generic))
    ]
    chosen: list[tuple[Example, Values]] = []
    for row in rows:
        name = f"Regime {row.label}" if table.is_shown else "Example"
        points: list[Values] = []
        with Attempt(_WORK_PER_REGIME):
            points.extend(_distinct(derivation, table, row) if len(chosen) < MOST_SCENES else ())
        letters = ascii_lowercase if len(points) > 1 else [""]
        chosen += [(Example(f"{name} {c}".strip(), "", {}), v) for c, v in zip(letters, points, strict=False)]
    return chosen[:MOST_SCENES]


def _distinct(derivation: Derivation, table: RegimeTable, row: RegimeRow) -> Iterator[Values]:
    """Yield a first point. If the regimes omit an equilibrium's cases, yield others that differ from it."""
    points = representatives(derivation.field, regime := row.condition.formula)
    yield from points[:1]
    varying = {each.name for each in derivation.implicit} | {
        e.name for e in derivation.equilibria if e.symbolic
    }
    if varying <= table.settled_in(row):
        return
    seen: set[tuple[str, ...]] = set()
    tries = _SEARCHED if not derivation.undecided else 1
    samples = points[:: max(1, len(points) // tries)][: None if tries > 1 else 1]
    for values in chain(samples, _in_each_case(derivation, regime)):
        found = equilibria_at(derivation.field, values, sample=True)
        # A last note says only how much is proved, which is no difference between two samples.
        outcome = tuple(sorted(each.stability for each in found if not each.searched))
        if outcome not in seen and (seen or not points):
            yield values
        seen.add(outcome)


def _in_each_case(derivation: Derivation, regime: Formula) -> Iterator[Values]:
    """A case may be too small for a few samples of the regime to meet it."""
    field = derivation.field
    for each in derivation.in_full.equilibria:
        for case in each.cases if each.symbolic and not each.branch.unknowns else ():
            if case.hyperbolic:
                inside = substituted(case.condition.formula, field.place(each.branch.point))
                region = field.domain.where(regime & each.branch.condition & inside)
                for point in islice(tidy_solutions(region.formula, 2000), 1):
                    yield dict.fromkeys(field.parameters, ONE) | point


def _portrait(flow: specs.LabelledFlow, example: Example, equilibria: Sequence[Classified]) -> specs.Spec:
    isolated = [(label_of(e.name), tuple(map(approximate, e.point)), e) for e in equilibria if e.point]
    points = tuple((label, point, each.stability) for label, point, each in isolated)
    if len(flow.labels) == 1:
        return specs.LinePortrait(flow, points, example.window)
    if len(flow.labels) > 2:
        return specs.SpacePortrait(flow, points, example.starts, example.window)
    markers = tuple(marker_of(*each) for each in isolated)
    has_continuum = any(each.point is None and each.type == PointType.NON_ISOLATED for each in equilibria)
    return specs.Portrait(flow, markers, has_continuum, example.window, example.starts)
