"""What the manual promises to the authors of templates."""

import re
from pathlib import Path

from commands import pdf_text, reportgen

from reportgen.resources import TEMPLATES

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "templates.md").read_text()
PROMISED = """
<% set e = derivation.equilibria[1] %><% set case, found = e.cases[0], e.bifurcations[0] %>
<% set values = [
  model.name, model.title, model.author, model.source, model.descriptions, model.paragraphs,
  model.system.states, model.system.parameters, model.system.equations, model.system.assumptions,
  e.stable.always, e.linearisation.quantities.det, case.type, case.stability, case.hyperbolic,
  found.condition, found.kind, found.parameters, derivation.abbreviations.d_0.shown,
  derivation.regimes[0].condition, derivation.regimes[0].outcomes, bounds.invariance.status,
  bounds.boundedness.status, infinity, checked, coverage, figures.scenes[0].name,
  figures.scenes[0].series.file, figures.sweeps[0].picture.file, figures.planes, figures.discs,
  prefix, version,
] %>
Undefined: << values|reject("defined")|list|length >>; a << found|bifurcation >>.
<< jacobian(e.name, e.linearisation.matrix) >> $<< e.name|math|bare >>$ << ["a", "b"]|listing >>
\\reportgengraphic{<< figures.scenes[0].portrait.file >>}
"""


def test_the_manual_lists_every_template():
    table = MANUAL.partition("## The language")[0]
    assert {*re.findall(r"`(\w+\.(?:tex|sty))`", table)} == {path.stem for path in TEMPLATES.glob("*.j2")}


def test_its_example_and_its_names_work(tmp_path):
    example = re.search(r"```latex\n(.*?)```", MANUAL, re.DOTALL)[1]
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "equilibria.tex.j2").write_text(example + PROMISED)
    model = DOCS / "thesis" / "grazing.toml"
    outcome = reportgen("build", model, "--out", tmp_path, "--templates", tmp_path / "own")
    assert (outcome.status, outcome.err) == (0, "")
    text = pdf_text(tmp_path / "grazing" / "report.pdf")
    assert "It is a saddle if d < d0" in text and "Undefined: 0; a transcritical bifurcation" in text
