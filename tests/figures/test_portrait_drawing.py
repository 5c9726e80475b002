import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest
from figures.portrait_examples import AWKWARD, QUADRANT, examples_of, intraguild, planar

from reportgen.figures.draw import draw
from reportgen.figures.style import EQUILIBRIA

EXAMPLES = dict(
    example
    for model in ("rosenzweig_macarthur", "lotka_volterra_competition", "bogdanov_takens", "ratio_dependent")
    for example in examples_of(model)
)
THRESHOLD = intraguild(1 / 64, (4.8, 0, "saddle_node"), (0, 6, "saddle"))


def drawn_text(portrait, directory):
    """The figure's text, all of which must lie on the page."""
    draw(portrait, directory / "figure.pdf")
    page = pypdfium2.PdfDocument(directory / "figure.pdf")[0]
    assert page.get_width() == pytest.approx(7.5 / 2.54 * 72, abs=0.1)
    text = page.get_textpage()
    for index in range(text.count_chars()):
        left, bottom, right, top = text.get_charbox(index)
        assert 0 <= left <= right <= page.get_width()
        assert 0 <= bottom <= top <= page.get_height()
    return text.get_text_range()


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
def test_every_field_is_drawn_in_silence(name, tmp_path, capfd):
    portrait = (EXAMPLES | AWKWARD)[name]
    text = drawn_text(portrait, tmp_path)
    assert all(EQUILIBRIA[marker.type][0] in text for marker in portrait.equilibria)
    assert ("trajectory" in text) == (name not in ("at rest", "undefined"))
    assert ("stable cycle (numerical)" in text) == name.endswith(("Enriched", "stiff", "van der Pol"))
    assert capfd.readouterr() == ("", "")


def test_the_legend_lists_only_what_is_in_the_window(tmp_path):
    text = drawn_text(replace(THRESHOLD, window={"x": (3, 6), "y": (0, 2)}), tmp_path)
    assert text.count("saddle") == text.count("saddle-node") == 1


def test_a_window_outside_the_bounds_is_empty(tmp_path):
    assert "trajectory" not in drawn_text(planar("1", "y", bounds=QUADRANT, window={"x": (-2, -1)}), tmp_path)


def test_every_type_and_awkward_labels_fit(tmp_path):
    portrait = planar("y", "-x", *((index, -0.003 * index, kind) for index, kind in enumerate(EQUILIBRIA)))
    text = drawn_text(replace(portrait, labels=(r"\unknown{prey}", r"\mathit{predator}_{1}")), tmp_path)
    assert "unknownprey" in text
    assert all(name in text for name, _ in EQUILIBRIA.values())


def test_the_file_is_vector_art_and_the_same_under_any_settings(tmp_path):
    draw(THRESHOLD, tmp_path / "here.pdf")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    script = (
        "import sys, pathlib, reportgen.figures.portrait\n"
        "assert not {'numpy', 'matplotlib'} & set(sys.modules)\n"
        "from figures.test_portrait_drawing import THRESHOLD, draw\n"
        "draw(THRESHOLD, pathlib.Path('there.pdf'))\n"
        "assert 'matplotlib.pyplot' not in sys.modules\n"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1]), "PYTHONHASHSEED": "7"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    data = (tmp_path / "here.pdf").read_bytes()
    assert data == (tmp_path / "there.pdf").read_bytes()
    assert not any(word in data for word in (b"/Type3", b"/Subtype /Image", b"Date"))
