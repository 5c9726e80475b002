"""The certificates of whole builds are confirmed, with few steps left to the engine."""

import json

import pytest
from commands import LITERATURE, model_file, reportgen


def places_confirmed(source, folder):
    assert reportgen("build", source, "--out", folder / "out").status == 0
    (built,) = (folder / "out").glob("*/certificates.json")
    outcome = reportgen("recheck", built.parent, "--json")
    assert outcome.status == 0 and outcome.json["failed"] == []
    assert outcome.json["confirmed"] >= 0.95 * outcome.json["steps"] > 0
    return " | ".join(
        each["place"] for each in json.loads(built.read_text())["steps"] if each["proof"] is not None
    )


@pytest.mark.slow
@pytest.mark.parametrize("source", sorted(LITERATURE.glob("*.toml")), ids=lambda path: path.stem)
def test_the_models_from_the_literature(tmp_path, source):
    assert "the Jacobian" in places_confirmed(source, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        '[equations]\nx = "exp(-x) - a*x*y"\ny = "x - y"\n',
        '[equations]\nx = "exp(-z) - a*x"\ny = "x - y"\nz = "y - z"\n',
    ],
)
def test_equilibria_without_a_closed_form(tmp_path, text):
    places = places_confirmed(model_file(tmp_path, text), tmp_path)
    assert "the Jacobian at E_1, row 1" in places and "E_1, the sign of" in places
