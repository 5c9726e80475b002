"""Writing a model's output folder."""

from __future__ import annotations

from pathlib import Path

from reportgen.analysis import Analysis
from reportgen.export import derivation_document, dumps, verdicts_document
from reportgen.figures.draw import draw_portrait
from reportgen.publish import staged
from reportgen.report.document import render
from reportgen.report.scenes import scenes_of
from reportgen.report.tex import NoTex, compile_pdf


def build(analysis: Analysis, folder: Path, pdf: bool = True) -> list[str]:
    """Replace the folder's contents, or leave them whole on a failure. Returns TeX's warnings.

    With no TeX at all, everything but the PDF is written before NoTex is raised.
    """
    model, progress = analysis.model, analysis.progress
    warnings: list[str] = []
    missing = None
    with staged(folder) as stage:
        derivation, checked = analysis.derivation, analysis.checked
        scenes = scenes_of(model, derivation, analysis.examples)
        files = render(model, derivation, checked, scenes)
        files["derivation.json"] = dumps(derivation_document(model, derivation))
        files["verdicts.json"] = dumps(verdicts_document(checked))
        for name in ("chapters", "figures"):
            (stage / name).mkdir()
        for name, text in files.items():
            (stage / name).write_text(text, encoding="utf-8", newline="\n")
        for index, scene in enumerate(scenes, start=1):
            if scene.portrait:
                progress(f"Drawing {scene.name}")
                draw_portrait(scene.portrait, stage / "figures" / f"portrait-{index}.pdf")
        if pdf:
            progress("Typesetting")
            try:
                warnings = compile_pdf(stage)
            except NoTex as failure:
                missing = failure
    if missing:
        raise missing
    return warnings
