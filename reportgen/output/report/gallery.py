"""All the figures of one report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.algebra.limits import Attempt
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.infinity.results import Infinity
from reportgen.model.model import Model
from reportgen.output.figures.specs import Drawn
from reportgen.output.report.diagrams import Sweep, sweeps_of
from reportgen.output.report.discs import GlobalPortrait, discs_of
from reportgen.output.report.maps import Plane, planes_of
from reportgen.output.report.numerical import Picture
from reportgen.output.report.scenes import Scene, scenes_of
from reportgen.output.report.symbols import spelled

#: The work allowed for the diagrams, and again for the maps.
_WORK = 10_000_000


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
    model: Model, derivation: Derivation, infinity: Infinity | None, examples: Sequence[Values]
) -> Gallery:
    with spelled(model.spellings, derivation.pivots):
        scenes = scenes_of(model, derivation, examples)
        shown = [scene.values for scene in scenes]
        discs = discs_of(model, derivation, infinity, scenes) if infinity else []
        sweeps = Attempt(_WORK).run(lambda: sweeps_of(model, derivation, shown))
        planes = Attempt(_WORK).run(lambda: planes_of(model, derivation, shown))
        parts = {"bifurcation diagram": sweeps, "map of the regimes": planes}
        omitted = tuple(name for name, found in parts.items() if found is None)
        return Gallery(scenes, sweeps or [], planes or [], discs, omitted=omitted)
