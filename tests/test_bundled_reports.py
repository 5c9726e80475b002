"""The bundled reports build clean, and say what they should."""

import re

import pytest
from commands import pdf_text, reportgen, undefined_names

from reportgen.resources import bundled_models

#: Phrases in the report, and how many figures of a kind it has.
EXPECTED = {
    "intraguild": (
        ["is a saddle-node", "transcritical bifurcation", "(3.1.9)", "Figure 4.3b"],
        {"portrait": 6},
    ),
    "refuge": (["subcritical Hopf", "topological saddle", "unstable limit cycle"], {"diagram": 1, "map": 1}),
    "three-species": (
        ["supercritical Hopf", "period 10.7355", "Descartes", "without bound"],
        {"diagram": 1, "map": 1},
    ),
    "poincare": (["is a centre", "A first integral is", "Global regime 7b"], {"disc": 11, "map": 1}),
}


@pytest.mark.parametrize("name", bundled_models())
def test_the_report_builds_clean(tmp_path, name):
    outcome = reportgen("build", name, "--out", tmp_path)
    assert outcome.status == 0
    assert not re.search("Overfull|undefined|multiply defined|Missing character", outcome.err)
    phrases, figures = EXPECTED[name]
    text = pdf_text(tmp_path / name / "report.pdf")
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert {kind: len(list((tmp_path / name).glob(f"figures/{kind}-*"))) for kind in figures} == figures
    assert undefined_names(tmp_path / name) == []
    audit = reportgen("audit", tmp_path / name / "report.tex", "--model", name, "--json").json
    assert [each for each in audit["steps"] if each["verdict"] in ("refuted", "unread")] == []
    assert audit["displays"]["skipped"] == 0 and audit["counts"]["proved"] > 20
