"""Whole figures of every kind."""

import os
import subprocess
import sys
from dataclasses import replace
from math import inf, nan
from pathlib import Path

import pytest
from figures.figure_examples import (
    DIAGRAMS,
    LINE,
    REFUGE_MAP,
    SERIES,
    SPACES,
    border,
    curve,
    diagram,
    drawn_with_text,
    flow,
    regime_map,
)
from figures.portrait_examples import AWKWARD

from reportgen.output.figures.draw import draw
from reportgen.output.figures.specs import Event, LinePortrait, SpacePortrait, Spot, TimeSeries

ONE_OF_EACH = [
    AWKWARD["van der Pol"],
    replace(DIAGRAMS["enrichment"], window=(0, 3.2), states=("x",)),
    replace(REFUGE_MAP, zones=REFUGE_MAP.zones[3:5]),
    SERIES["damped"],
    SPACES["epidemic"],
    LINE,
]
UNDEFINED = "sqrt(-1 - x^2)"
ODD = {
    "diagram of nothing": diagram(flow(x="1"), (1, 1)),
    "diagram of the undefined": diagram(
        flow(x=UNDEFINED, y="1/0"),
        (inf, 0),
        [curve("E", "1/0", "w", w=("0", "0")), curve("", "exp(9000*p)", "0"), curve("F", "w", "w", w=("1",))],
        [Event("hopf", 0, (0, 0), r"\bad{"), Event("new", nan, (nan, 0))],
    ),
    "map of nothing": regime_map(
        ((0, 0), (nan, 1)), ["1/0 > a"], [border("z", "new", "0")], [Spot("$", (nan, 0))]
    ),
    "series at rest": TimeSeries(flow(x="0", y="0"), ()),
    "series of a constant field": TimeSeries(flow(x="1"), (), None, 0),
    "series of the undefined": TimeSeries(flow(x=UNDEFINED), (((nan,), "stable"),)),
    "series that overflows": TimeSeries(flow(x="exp(x^2)"), (), (20,)),
    "series from outside": TimeSeries(flow(None, 0, x="1"), (), (-1,)),
    "space of a constant field": SpacePortrait(flow(x="1", y="0", z="0"), (), (), {"z": (2, 2)}),
    "space of the undefined": SpacePortrait(
        flow(x=UNDEFINED, y="1/0", z="z^2"), (("E", (inf, 0, 0), "stable"),)
    ),
    "line at rest": LinePortrait(flow(x="0"), ()),
    "line of the undefined": LinePortrait(flow(x=UNDEFINED), (), {"x": (3, 3)}),
    "line with poles": LinePortrait(flow(x="tan(3*x)"), (("", (0,), "unstable"),)),
}


def test_a_diagram_names_what_it_shows(tmp_path):
    drawn, text = drawn_with_text(DIAGRAMS["refuge"], tmp_path)
    assert drawn.width_cm == 15.5
    assert all(name in text for name in ("Hopf", "transcritical", "saddle-node", "heteroclinic loop at"))
    assert [each.labels for each in drawn.loops] == [("E_1", "E_2")]
    assert text.count("stable cycle") == text.count("unstable cycle, min and max (numerical)") == 1
    assert "pitchfork" not in text


def test_a_map_skips_absent_zones(tmp_path):
    drawn, text = drawn_with_text(REFUGE_MAP, tmp_path)
    assert (drawn.zones, drawn.width_cm) == (("1", "2", "3", "4", "5"), 11)
    assert all(name in text for name in ("BT", "Hopf", "transcritical", "saddle-node"))


@pytest.mark.parametrize(
    ("name", "remark"), [("harvested out", "leaves the ranges"), ("blow-up", "unbounded")]
)
def test_a_time_series_shows_its_escape(name, remark, tmp_path):
    drawn, text = drawn_with_text(SERIES[name], tmp_path)
    assert drawn.escaped in ("left", "unbounded")
    assert remark in text


def test_the_cycle_of_three_species(tmp_path):
    drawn, text = drawn_with_text(SPACES["three species"], tmp_path)
    assert [(each.period, each.stable) for each in drawn.cycles] == [(pytest.approx(10.7355, abs=1e-4), True)]
    assert "stable cycle (numerical)" in text


def test_chaos_is_no_cycle(tmp_path):
    assert drawn_with_text(SPACES["lorenz"], tmp_path)[0].cycles == ()


@pytest.mark.parametrize("name", ODD)
def test_odd_input_is_drawn_in_silence(name, tmp_path, capfd):
    drawn, _ = drawn_with_text(ODD[name], tmp_path)
    assert (drawn.cycles, drawn.zones) == ((), ())
    assert capfd.readouterr() == ("", "")


def test_the_files_are_vector_art_and_the_same_under_any_settings(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    script = (
        "import sys, pathlib, reportgen.output.figures.specs\n"
        "assert not {'numpy', 'matplotlib'} & set(sys.modules)\n"
        "from figures.test_drawing import ONE_OF_EACH, draw\n"
        "for index, spec in reversed(list(enumerate(ONE_OF_EACH))):\n"
        "    draw(spec, pathlib.Path(f'{index}.pdf'))\n"
        "assert 'matplotlib.pyplot' not in sys.modules\n"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1]), "PYTHONHASHSEED": "7"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    for index, spec in enumerate(ONE_OF_EACH):
        draw(spec, tmp_path / "here.pdf")
        data = (tmp_path / "here.pdf").read_bytes()
        assert data == (tmp_path / f"{index}.pdf").read_bytes()
        assert not any(word in data for word in (b"/Type3", b"/Subtype /Image", b"Date"))
