"""Writing a model's output folder."""

from __future__ import annotations

from pathlib import Path

from reportgen.analysis import Analysis
from reportgen.export import derivation_document, dumps, verdicts_document
from reportgen.figures.specs import Drawn, Spec
from reportgen.model.model import Model
from reportgen.publish import staged
from reportgen.report.diagrams import sweeps_of
from reportgen.report.document import Figures, render
from reportgen.report.maps import planes_of
from reportgen.report.scenes import scenes_of
from reportgen.report.tex import NoTex, compile_pdf
from reportgen.verify.coverage import Coverage
from reportgen.verify.verdict import Checked
from reportgen.workers import workshop

#: No more claims than this are not worth another process.
_FEW_CLAIMS = 20


def build(analysis: Analysis, folder: Path, pdf: bool = True, workers: int = 0) -> list[str]:
    """Replace the folder's contents, or leave them whole on a failure. Returns TeX's warnings.

    `workers` further processes check the claims and draw the figures. With no TeX at all,
    everything but the PDF is written before NoTex is raised.
    """
    warnings: list[str] = []
    missing = None
    with staged(folder) as stage:
        for name in ("chapters", "figures"):
            (stage / name).mkdir()
        for name, text in _files(analysis, stage, workers).items():
            (stage / name).write_text(text, encoding="utf-8", newline="\n")
        if pdf:
            analysis.progress("Typesetting")
            try:
                warnings = compile_pdf(stage)
            except NoTex as failure:
                missing = failure
    if missing:
        raise missing
    return warnings


def _draw(spec: Spec | None, path: Path) -> Drawn:
    """With no figure, just load the drawing libraries, which takes long enough to be done ahead."""
    from reportgen.figures.draw import draw

    return draw(spec, path) if spec else Drawn()


def _verdicts(model: Model) -> tuple[list[Checked], list[Coverage]]:
    analysis = Analysis(model)
    return analysis.checked, analysis.coverage


def _files(analysis: Analysis, stage: Path, workers: int) -> dict[str, str]:
    """Draw the figures, and return the text files by their paths."""
    model = analysis.model
    with workshop(workers) as order:
        apart = order(_verdicts, model) if workers > 1 and len(model.claims) > _FEW_CLAIMS else None
        order(_draw, None, stage)
        derivation = analysis.derivation
        analysis.progress("Choosing the figures")
        scenes = scenes_of(model, derivation, analysis.examples)
        shown = [scene.values for scene in scenes]
        sweeps, planes = sweeps_of(model, derivation, shown), planes_of(model, derivation, shown)
        pictures = [each.picture for each in sweeps] + [each.picture for each in planes]
        pictures += [picture for scene in scenes for picture in (scene.portrait, scene.series)]
        orders = {each.file: order(_draw, each.spec, stage / each.file) for each in pictures}
        if apart:
            analysis.progress(f"Checking {len(model.claims)} claims")
            analysis.checked, analysis.coverage = apart()
        checked, coverage = analysis.checked, analysis.coverage
        drawn = {}
        for index, (file, result) in enumerate(orders.items(), start=1):
            analysis.progress(f"Drawing figure {index} of {len(orders)}")
            drawn[file] = result()
    return {
        **render(model, derivation, checked, coverage, Figures(scenes, sweeps, planes, drawn)),
        "derivation.json": dumps(derivation_document(model, derivation)),
        "verdicts.json": dumps(verdicts_document(checked, coverage)),
    }
