"""The curves of the Poincaré disc, against first integrals and closed forms."""

from functools import cache

import numpy as np
import pytest
from figures.figure_examples import drawn_with_text
from infinity.planar_fields import model_of

from reportgen.analyses.infinity.derive import infinity_of
from reportgen.app.study import Study
from reportgen.output.figures.disc_curves import disc_separatrices, equator, grazing, resting, rings
from reportgen.output.figures.draw import draw
from reportgen.output.figures.sphere import DiscField
from reportgen.output.report.gallery.discs import disc_at


@cache
def disc_of(x: str, y: str, states: str = "real"):
    analysis = Study(model_of(x, y, states=states))
    disc = disc_at(analysis.model, analysis.derivation, infinity_of(analysis.model, analysis.derivation), {})
    return disc, DiscField(disc, 1.0)


def test_both_kinds_of_separatrix_are_found_where_the_eigenvalues_balance():
    disc, field = disc_of("x", "-y")
    found = disc_separatrices(disc, field, [])
    assert sorted(field.states(each[-1]).round(2).tolist() for each in found[1]) == [[-1, 0], [1, 0]]
    assert sorted(field.states(each[0]).round(2).tolist() for each in found[-1]) == [[0, -1], [0, 1]]


def test_the_separatrices_of_a_degenerate_saddle_keep_its_energy():
    disc, field = disc_of("y", "x^3")
    found = disc_separatrices(disc, field, [])
    for direction in (1, -1):
        assert len(found[direction]) == 2
        x, y = field.in_plane(np.vstack(found[direction])).T
        middle = (np.abs(x) > 0.2) & (np.abs(x) < 3)
        assert y[middle] == pytest.approx((direction * x * np.abs(x) / np.sqrt(2))[middle], rel=0.01)


def test_a_separatrix_at_an_antipode_runs_the_way_of_the_field():
    disc, field = disc_of("x*y + x", "2*y - x*y")  # The origin repels, so both half-axes run outwards.
    found = disc_separatrices(disc, field, [])
    ends = [field.states(each[[0, -1]]).round(2).tolist() for each in found[-1]]
    assert [[0, 0], [-1, 0]] in ends and [[0, 0], [0, 1]] in ends


def test_orbits_round_a_centre_close_and_the_equator_turns_with_them():
    disc, field = disc_of("y", "-x")
    (boundary,) = equator(disc, field)
    found = rings(field, [boundary])
    assert len(found) > 3
    for curve in [boundary, *found]:
        points = field.states(curve) @ [1, 1j]
        assert np.ptp(np.abs(points)) < 1e-3
        assert np.angle(points[1:] / points[:-1]).sum() <= -2 * np.pi + 1e-6


def test_a_line_of_equilibria_changes_from_attracting_to_repelling_where_an_orbit_touches_it():
    disc, field = disc_of("x*(y - 1)", "-x*y")
    found = resting(disc, field)
    assert field.in_plane(np.vstack(found[-1]))[:, 1].max() == pytest.approx(1, abs=0.05)
    assert field.in_plane(np.vstack(found[1]))[:, 1].min() == pytest.approx(1, abs=0.05)
    touching = dict(grazing(field, found))
    x, y = field.in_plane(np.vstack([touching[1], touching[-1]])).T
    near = np.abs(x) < 2
    assert x[near] + y[near] - np.log(y[near]) == pytest.approx(1, abs=0.01)


def test_the_cycle_of_van_der_pol_is_found_and_the_bytes_repeat(tmp_path):
    disc, _ = disc_of("y", "(1 - x^2)*y - x")
    first, second = (draw(disc, tmp_path / name) for name in ("a.pdf", "b.pdf"))
    assert [each.period for each in first.cycles] == pytest.approx([6.6633], abs=1e-3)
    assert first == second and (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


@pytest.mark.parametrize(
    ("x", "y", "states"), [("0", "0", "real"), ("1", "0", "real"), ("x", "y", "[0, inf)")]
)
def test_odd_fields_are_drawn_whole(x, y, states, tmp_path):
    drawn, text = drawn_with_text(disc_of(x, y, states)[0], tmp_path)
    assert drawn.width_cm == 7.5 and ("equilibria" in text) == (x != "1")
