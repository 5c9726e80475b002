"""The geometry of diagrams and maps, against curves known in closed form."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest
from figures.figure_examples import (
    DIAGRAMS,
    REFUGE_MAP,
    border,
    curve,
    diagram,
    drawn_with_text,
    flow,
    regime_map,
)

from reportgen.output.figures.branches import arcs_of
from reportgen.output.figures.labels import Room, shared_names, spread_out
from reportgen.output.figures.regions import area_of, border_curves, cells_of


def spans(chart):
    """The label, the sign and the two ends of each stretch of one stability."""
    return sorted(
        (arc.label, sign, *(round(float(end), 5) for end in arc.values[part][[0, -1]]))
        for arc in arcs_of(chart)
        for sign, part in arc.by_stability()
        if np.ptp(arc.values[part]) > 1e-6
    )


def test_stability_and_existence_change_at_the_thresholds():
    assert spans(DIAGRAMS["refuge"]) == [
        ("E^*", -1, 0, 1 / 16),
        ("E^*", 1, 1 / 16, 3 / 16),
        ("E_1", 1, 0, 1 / 4),
        ("E_2", 1, 0, 1 / 4),
    ]


def test_the_folds_of_an_implicit_branch_close_without_being_announced():
    chart = diagram(flow(x="p + x - x^3"), (-1, 1), [curve("E", "w", w=("p", "1", "0", "-1", "0"))])
    fold = round(2 / sqrt(27), 5)
    (middle,) = (arc for arc in arcs_of(chart) if arc.signs[len(arc.signs) // 2] == 1)
    assert ("E", 1, -fold, fold) in spans(chart)
    assert middle.states[[0, -1], 0] == pytest.approx([1 / sqrt(3), -1 / sqrt(3)], abs=1e-4)
    assert sum(np.ptp(arc.states) for arc in arcs_of(chart)) == pytest.approx(2 * 1.324718, abs=1e-3)


def test_nested_roots_keep_only_the_true_equilibria():
    both = curve("E", "v", "w", v=("-p", "0", "1"), w=("-v^2", "0", "1"))
    arcs = arcs_of(diagram(flow(x="p - x^2", y="x - y"), (-1, 1), [both]))
    assert sorted(tuple(arc.states[-1].round(9)) for arc in arcs) == [(-1, -1), (1, 1)]


def test_a_removable_singularity_leaves_no_gap_and_a_pole_no_bridge():
    arcs = arcs_of(diagram(flow(x="p + 1 - x"), (0, 2), [curve("E", "(p^2 - 1)/(p - 1)")]))
    assert sum(np.ptp(arc.values) for arc in arcs) == pytest.approx(2, abs=1e-6)
    assert [set(np.sign(arc.states[:, 0])) for arc in arcs_of(DIAGRAMS["pole"])] == [{-1}, {1}]


def test_a_branch_of_centres_is_neither_stable_nor_unstable():
    chart = diagram(flow(x="x*(p - y)", y="y*(x - 1)"), (1, 2), [curve("E", "1", "p")])
    assert spans(chart) == [("E", 0, 1, 2)]


def test_the_zones_tile_the_window():
    regions = [area_of(cells_of(REFUGE_MAP, zone)) for zone in REFUGE_MAP.zones]
    assert regions[5:] == [None, None]
    assert (sum(region.cells.astype(int) for region in regions[:5]) == 1).all()
    # The integral of a (1 - a) - a^2 from 0 to 1/2.
    assert regions[3].cells.mean() * 1.1 * 0.3 == pytest.approx(1 / 24, rel=0.01)


def test_a_border_keeps_to_its_condition_and_off_its_pole():
    chart = regime_map(((0, 2), (-4, 4)), [])
    across, up = np.vstack(border_curves(chart, border("", "hopf", "b - 1/(a - 1)", "a < 3/2"))).T
    assert (8 * up - 4) * (2 * across - 1) == pytest.approx(1, abs=2e-3)
    assert 2 * across.max() == pytest.approx(1.5, abs=0.005)


def test_a_regime_that_is_a_half_axis_gets_its_number(tmp_path):
    axis = replace(border("", "other", "a", "b > 0"), regime="77")
    drawn, text = drawn_with_text(regime_map(((-1, 1), (-1, 1)), ["a < 0", "a > 0"], [axis]), tmp_path)
    assert drawn.zones == ("1", "2", "77") and text.count("77") == 1


def test_labels_of_crowded_points_stay_apart_and_inside():
    anchors, size = np.array([(5.0, 5), (10, 5), (8, 12)]), np.array([12.0, 8])
    room = Room(np.array([166.0, 166]), [])
    for anchor in anchors:
        room.reserve(anchor, np.full(2, 5))
    centres = np.array([room.beside(anchor[None], size, 4, np.empty((0, 2)))[0] for anchor in anchors])
    assert np.all(centres > size / 2)
    assert np.all(np.abs(centres[:, None] - centres) < size, axis=2).sum() == 3
    assert not np.all(np.abs(centres[:, None] - anchors) < size / 2, axis=2).any()


def test_curves_that_coincide_share_a_label():
    line = np.linspace((0, 0), (100, 0), 60)
    named = [("B", line), ("A", line[::-1]), ("C", line[:20]), ("D", line + 9)]
    assert [text for text, _, _ in shared_names(named)] == ["A, B, C", "A, B", "D"]


def test_names_in_a_row_move_no_more_than_they_must():
    assert spread_out(np.array([1.0, 49, 51, 80]), np.full(4, 10), 0, 100).tolist() == [5, 45, 55, 80]
