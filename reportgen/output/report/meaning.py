"""What the templates receive to tell the results in the model's own words."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.instance import Classified
from reportgen.model.language.syntax import Negation, Node, Number
from reportgen.numerics.outcomes import SaddleLoop
from reportgen.output.report import regime_rows, regime_tables
from reportgen.output.report.contents import Contents
from reportgen.output.report.discussion import discussion_of
from reportgen.output.report.gallery.choosing import Gallery
from reportgen.output.report.gallery.diagrams import Sweep
from reportgen.output.report.gallery.pictures import label_of
from reportgen.output.report.gallery.scenes import Scene
from reportgen.output.report.states import StateWords
from reportgen.output.report.trees import as_node, decimal, equation


@dataclass(frozen=True)
class WrittenLoop:
    """A loop of this `kind` is found `at` a parameter value. Each saddle is a name, or else coordinates."""

    kind: str
    at: Node
    saddles: list[Node]


def meaning_context(contents: Contents) -> dict[str, Any]:
    derivation = contents.known.of(EQUILIBRIA)
    words = StateWords(contents.known.model, derivation, contents.known.theorems)
    names = {label_of(name): name for name, _ in derivation.named_branches}
    return {
        "states": words,
        "discussion": partial(discussion_of, words),
        "loops_of": partial(_loops_of, contents.figures, names),
        "attracting_in": _attracting_in,
        "table_entry": regime_tables.table_entry,
        "regime_blocks": partial(regime_tables.regime_blocks, derivation),
        "outlooks": partial(regime_tables.outlooks, derivation),
        "untabulated": partial(regime_rows.untabulated, derivation),
        "uncounted": partial(regime_tables.uncounted, contents.figures.regimes, derivation),
        "stable_columns": partial(regime_tables.stable_columns, contents.figures.regimes, derivation),
        "global_regime_labels": partial(regime_tables.global_regime_labels, derivation),
        "parameter_demands": partial(regime_tables.parameter_demands, derivation=derivation),
        "stability_label": partial(regime_rows.stability_label, derivation=derivation),
    }


def _attracting_in(scene: Scene) -> list[Classified]:
    return [each for each in scene.equilibria if each.point and regime_tables.attracts(each)]


def _loops_of(figures: Gallery, names: dict[str, str], sweep: Sweep) -> list[WrittenLoop]:
    """Loops that would be told in the same words, as mirror images are, are told once."""

    def written(loop: SaddleLoop) -> WrittenLoop:
        saddles = [
            names[label] if label in names and loop.labels.count(label) == 1 else [*map(decimal, point)]
            for label, point in zip(loop.labels, loop.saddles, strict=True)
        ]
        digits = loop.rounded.removeprefix("-")
        size = Number(Fraction(digits), digits)
        at = equation(sweep.parameter, Negation(size) if loop.value < 0 else size, relation="~")
        return WrittenLoop(loop.kind, at, [*map(as_node, saddles)])

    found = [written(each) for each in figures.drawn[sweep.picture.file].loops]
    return [each for index, each in enumerate(found) if each not in found[:index]]
