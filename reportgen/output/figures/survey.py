"""Divides the zones of a map that the theorems leave open by the equilibria that are found numerically."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np
from contourpy import contour_generator
from scipy import ndimage
from scipy.spatial import KDTree

from reportgen.numerics.arrays import Array, Mask, stretches
from reportgen.numerics.parameter_plane import GridTally, tally_of
from reportgen.output.figures.regions import ACROSS, UP, cells_of, values_at
from reportgen.output.figures.specs import ChangeKind, MapLetter, RegimeMap

#: A part with fewer cells than this may be no more than rounding along a curve, and is left blank.
_FEWEST_CELLS = 60
#: A numerical curve is not drawn within this share of the window from an exact one.
_CLEARANCE = 0.012


@dataclass(frozen=True)
class Surveyed:
    """The `zones` are labelled sets of cells. Each of the `tallies` counts within the cells beside it."""

    zones: list[tuple[str, Mask]]
    findings: tuple[MapLetter, ...]
    tallies: list[tuple[GridTally, Mask]]


def surveyed(chart: RegimeMap) -> Surveyed:
    visible = [(zone, cells) for zone in chart.zones if (cells := cells_of(chart, zone)).any()]
    tallies = {}
    for index, support in enumerate(chart.survey.supports if chart.survey else ()):
        if chart.survey and (needed := [cells for zone, cells in visible if index in zone.unsettled]):
            axes = values_at(chart, ACROSS, UP)
            tally = tally_of(chart.survey.flow, chart.survey.admissible, support, axes)
            tallies[index] = tally, np.asarray(np.any(needed, axis=0))
    zones: list[tuple[str, Mask]] = []
    letters: dict[tuple[tuple[int, int, int], ...], str] = {}
    for zone, cells in visible:
        if not zone.unsettled:
            zones.append((zone.label, cells))
            continue
        counts = [(index, tallies[index][0]) for index in zone.unsettled]
        codes = np.zeros(cells.shape, dtype=np.int64)
        for _, each in counts:
            codes = 64 * codes + 8 * each.stable + each.unstable
        for part in (cells & (codes == code) for code in np.unique(codes[cells])):
            if part.sum() >= min(_FEWEST_CELLS, cells.sum() / 2) and len(letters) < len(ascii_uppercase):
                key = tuple((i, int(each.stable[part][0]), int(each.unstable[part][0])) for i, each in counts)
                zones.append((zone.label + letters.setdefault(key, ascii_uppercase[len(letters)]), part))
    findings = tuple(
        MapLetter(letter, tuple(c for c in key if any(c[1:]))) for key, letter in letters.items()
    )
    return Surveyed(zones, findings, list(tallies.values()))


def numerical_borders(found: Surveyed, exact: Sequence[Array]) -> dict[ChangeKind, list[Array]]:
    """Trace the curves across which the equilibria change, away from the `exact` ones.

    Two points appear at a fold. At a Hopf bifurcation none does, and two modes start to grow.
    """
    borders: dict[ChangeKind, list[Array]] = {}
    drawn = KDTree(np.vstack([[[9.0, 9.0]], *exact]))
    for tally, needed in found.tallies:
        number = tally.stable + tally.unstable
        codes = 100 * number + tally.growing
        higher, lower = ndimage.maximum_filter(codes, 3), ndimage.minimum_filter(codes, 3)
        kinds = {
            ChangeKind.SADDLE_NODE: higher // 100 - lower // 100 == 2,
            ChangeKind.HOPF: higher - lower == 2,
        }
        kinds[ChangeKind.OTHER] = ~np.any(list(kinds.values()), axis=0)
        for code in np.unique(codes[needed])[1:]:
            level = ndimage.gaussian_filter((codes == code).astype(float), 1.2, mode="nearest")
            for line in contour_generator(ACROSS, UP, level, line_type="Separate").lines(0.5):
                curve = np.asarray(line, dtype=float)
                cells = tuple((curve[:, ::-1] * len(UP)).astype(int).T)
                # A curve borders two parts, and is drawn for the one with the higher code.
                free = needed[cells] & (higher[cells] == code) & (drawn.query(curve)[0] > _CLEARANCE)
                for kind, where in kinds.items():
                    if pieces := [curve[part] for part in stretches(free & where[cells], 8)]:
                        borders.setdefault(kind, []).extend(pieces)
    return borders
