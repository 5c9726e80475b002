"""Writing a model's output folder."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from reportgen.analysis import Analysis
from reportgen.bounds.results import Bounds
from reportgen.cache.store import Store
from reportgen.export import dumps, verdicts_document
from reportgen.figures.specs import Drawn, Spec
from reportgen.model.model import Model
from reportgen.publish import staged
from reportgen.report.document import Contents, load_templates, render
from reportgen.report.gallery import gallery_of
from reportgen.report.tex import NoTex, compile_pdf
from reportgen.verify.verdict import Checked
from reportgen.workers import workshop, yield_priority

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
    yield_priority()
    from reportgen.figures.draw import draw

    return draw(spec, path) if spec else Drawn()


def _checked(model: Model, store: Store) -> list[Checked]:
    return Analysis(model, store=store).checked


def _bounds(model: Model, store: Store) -> Bounds:
    return Analysis(model, store=store).bounds


def _files(analysis: Analysis, stage: Path, workers: int) -> dict[str, str]:
    """Draw the figures, and return the text files by their paths."""
    model = analysis.model
    with workshop(workers) as order:
        apart = (
            order(_checked, model, analysis.store)
            if workers > 1 and len(model.claims) > _FEW_CLAIMS
            else None
        )
        bounding = order(_bounds, model, analysis.store) if apart else None
        order(_draw, None, stage)
        derivation, infinity = analysis.derivation, analysis.infinity
        analysis.progress("Choosing the figures")
        gallery = gallery_of(model, derivation, infinity, analysis.examples)
        orders = {each.file: order(_draw, each.spec, stage / each.file) for each in gallery.pictures}
        coverage, templates = analysis.coverage, load_templates()
        if apart and bounding:
            analysis.progress(f"Checking {len(model.claims)} claims")
            analysis.checked, analysis.bounds = apart(), bounding()
        checked, bounds = analysis.checked, analysis.bounds
        drawn = {}
        for index, (file, result) in enumerate(orders.items(), start=1):
            analysis.progress(f"Drawing figure {index} of {len(orders)}")
            drawn[file] = result()
    contents = Contents(model, derivation, bounds, infinity, checked, coverage, replace(gallery, drawn=drawn))
    return {
        **render(templates, contents),
        "derivation.json": dumps(analysis.document),
        "verdicts.json": dumps(verdicts_document(checked, coverage)),
    }
