"""All the figures of one report are chosen, each kind within a budget of its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from reportgen.algebra.limits import Attempt, ceiling
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.infinity.results import Infinity
from reportgen.model.model import Model
from reportgen.output.figures.specs import Drawn
from reportgen.output.report.gallery.diagrams import Sweep, sweeps_of
from reportgen.output.report.gallery.discs import GlobalPortrait, discs_of
from reportgen.output.report.gallery.maps import Plane, planes_of
from reportgen.output.report.gallery.pictures import Picture
from reportgen.output.report.gallery.scenes import Scene, scenes_of
from reportgen.output.report.regime_rows import RegimeTable, regime_table, undivided
from reportgen.output.report.symbols import spelled

Result = TypeVar("Result")
#: The work allowed for each kind of figure, without and with the equilibria at given values that it needs.
_WORK, _WORK_IN_ALL = 20_000_000, 40_000_000


@dataclass(frozen=True)
class Gallery:
    """A gallery says what is to be drawn and, for each file, what the drawing found."""

    scenes: Sequence[Scene]
    sweeps: Sequence[Sweep]
    planes: Sequence[Plane]
    discs: Sequence[GlobalPortrait]
    drawn: Mapping[str, Drawn] = field(default_factory=dict)
    #: The kinds of figure that ran out of budget.
    omitted: tuple[str, ...] = ()
    #: The regimes by which the scenes and the maps are numbered.
    regimes: RegimeTable = field(default_factory=RegimeTable)

    @property
    def pictures(self) -> list[Picture]:
        """The slowest to draw come first."""
        return [
            *(each.picture for each in self.sweeps),
            *(each.picture for each in self.discs),
            *(each.portrait for each in self.scenes),
            *(each.picture for each in self.planes),
            *(each.series for each in self.scenes),
        ]


def gallery_of(
    model: Model,
    derivation: Derivation,
    infinity: Infinity | None,
    examples: Sequence[Values],
    known: Knowledge | None = None,
) -> Gallery:
    """The theorems that are `known` add to the regimes the equilibria that these leave out."""
    table = regime_table(known) if known else undivided(derivation)
    with spelled(model.spellings, derivation.pivots):
        scenes = scenes_of(model, derivation, table, examples)
        shown = [scene.values for scene in scenes]
        discs = _afforded(lambda: discs_of(model, derivation, infinity, scenes)) if infinity else []
        sweeps = _afforded(lambda: sweeps_of(model, derivation, shown))
        planes = _afforded(lambda: planes_of(model, derivation, table, scenes, sweeps or []))
        parts = {"Poincaré disc": discs, "bifurcation diagram": sweeps, "map of the regimes": planes}
        omitted = tuple(name for name, found in parts.items() if found is None)
        return Gallery(scenes, sweeps or [], planes or [], discs or [], omitted=omitted, regimes=table)


def _afforded(choose: Callable[[], Result]) -> Result | None:
    with ceiling(_WORK_IN_ALL):
        return Attempt(_WORK).run(choose)
