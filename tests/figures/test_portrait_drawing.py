from dataclasses import replace

import pytest
from figures.figure_examples import drawn_with_text
from figures.portrait_examples import AWKWARD, QUADRANT, examples_of, intraguild, planar

from reportgen.output.figures.style import EQUILIBRIA

EXAMPLES = dict(
    example
    for model in ("lotka_volterra_competition", "bogdanov_takens", "ratio_dependent")
    for example in examples_of(model)
)
THRESHOLD = intraguild(1 / 64, (4.8, 0, "saddle_node"), (0, 6, "saddle"))


def drawn_text(portrait, directory):
    drawn, text = drawn_with_text(portrait, directory)
    assert drawn.width_cm == 7.5
    return text


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
def test_every_field_is_drawn_in_silence(name, tmp_path, capfd):
    portrait = (EXAMPLES | AWKWARD)[name]
    text = drawn_text(portrait, tmp_path)
    assert all(EQUILIBRIA[marker.type][0] in text for marker in portrait.equilibria)
    assert ("trajectory" in text) == (name not in ("at rest", "undefined"))
    assert ("stable cycle (numerical)" in text) == (name in ("stiff", "van der Pol"))
    assert capfd.readouterr() == ("", "")


def test_the_legend_lists_only_what_is_in_the_window(tmp_path):
    text = drawn_text(replace(THRESHOLD, window={"x": (3, 6), "y": (0, 2)}), tmp_path)
    assert text.count("saddle") == text.count("saddle-node") == 1


def test_a_window_outside_the_bounds_is_empty(tmp_path):
    assert "trajectory" not in drawn_text(planar("1", "y", bounds=QUADRANT, window={"x": (-2, -1)}), tmp_path)


def test_every_type_and_awkward_labels_fit(tmp_path):
    portrait = planar("y", "-x", *((index, -0.003 * index, kind) for index, kind in enumerate(EQUILIBRIA)))
    flow = replace(portrait.flow, labels=(r"\unknown{prey}", r"\mathit{predator}_{1}"))
    text = drawn_text(replace(portrait, flow=flow), tmp_path)
    assert "unknownprey" in text
    assert all(name in text for name, _ in EQUILIBRIA.values())
