"""The files of a model's output folder are made here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.bifurcations.hopf_point import hopf_steps
from reportgen.analyses.certifying import Certificates, certified, joined
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.registry import ANALYSES
from reportgen.app.build.publish import staged_build
from reportgen.app.build.request import Request
from reportgen.app.build.workers import Order, here, yield_priority
from reportgen.app.cache import inputs
from reportgen.app.cache.builds import KeptBuild, Summary
from reportgen.app.cache.keys import digest
from reportgen.app.cache.memo import Memo
from reportgen.app.cache.store import Store
from reportgen.app.reduced_study import ReducedStudy, as_written
from reportgen.app.study import CLAIMS, Study
from reportgen.claims.verdict import Checked
from reportgen.model.model import ORIGINAL, Model
from reportgen.output.certificates import certificates_document
from reportgen.output.documents import dumps, verdicts_document
from reportgen.output.figures.specs import Drawn, Spec
from reportgen.output.report.claims import claim_notation
from reportgen.output.report.contents import Contents
from reportgen.output.report.document import render, unplaced_paragraphs
from reportgen.output.report.environment import load_templates
from reportgen.output.report.gallery.choosing import Gallery, gallery_of
from reportgen.output.report.overrides import blaming, check_overrides
from reportgen.output.report.regime_rows import untabulated
from reportgen.output.report.tex import NoTex, compile_pdf, installation
from reportgen.output.terminal import verdict_lines

#: No more claims than this are not worth another process.
_FEW_CLAIMS = 20


@dataclass(frozen=True)
class _Drawing:
    pdf: bytes
    drawn: Drawn


@dataclass(frozen=True)
class _Typesetting:
    pdf: bytes
    warnings: list[str]


def build_folder(
    study: Study, request: Request, order: Order = here, kept: KeptBuild | None = None
) -> Summary | NoTex:
    """Write the folder. With no TeX at all, the LaTeX is still written, and that failure is returned."""
    with staged_build(request) as stage:
        warnings = write_sources(study, stage, request, order)
        try:
            warnings += _typeset(study, stage) if request.pdf else []
        except NoTex as failure:
            return failure
        lines = list(verdict_lines(study.checked, everything=False)) if study.checked else []
        finding = study.reduction_fails or not all(each.as_expected for each in study.checked)
        summary = Summary(list(study.model.warnings), warnings + study.warnings, lines, finding)
        if kept and not study.cut_short:
            kept.keep(summary, stage)
        return summary


def write_sources(study: Study, stage: Path, request: Request, order: Order) -> list[str]:
    """Write all but report.pdf, and return warnings. Workers check and draw, while this process derives."""
    model, templates = study.model, None
    if request.templates:  # Their faults are told before the long part.
        check_overrides(request.templates, request.overrides())
        templates = _templates(request)
    collect = _delegated(study, order) if request.jobs > 1 else None
    if not _gallery_memo(study).is_kept:
        order(_load_drawing_libraries)
    gallery = _gallery(study)
    orders = {p.file: _drawing(study.store, order, p.spec, stage / p.file) for p in gallery.pictures}
    certificates = joined([study.certificates, _certified_figures(study, gallery)])
    coverage, templates = study.coverage, templates or _templates(request)
    if collect:
        collect()
    checked, known, proved = study.checked, study.conclusions, study.proved
    certificates = joined([certificates, as_written(study).certified_verdicts(checked)])
    drawn = {}
    for index, (file, finish) in enumerate(orders.items(), start=1):
        study.progress(f"Drawing figure {index} of {len(orders)}")
        drawn[file] = finish()
    if isinstance(study, ReducedStudy):
        checked = _tell_of_the_original(templates, study.written.model, checked)
    scenes = [
        replace(scene, equilibria=[proved.classified(each, scene.values) for each in scene.equilibria])
        for scene in gallery.scenes
    ]
    figures = replace(gallery, drawn=drawn, scenes=scenes)
    written = as_written(study).with_borrowed_names
    contents = Contents(known, checked, coverage, figures, certificates.proofs, written)
    with blaming(request.templates):
        texts = render(templates, contents)
    texts["derivation.json"] = dumps(study.document)
    texts["verdicts.json"] = dumps(verdicts_document(checked, coverage))
    texts["certificates.json"] = dumps(certificates_document(certificates.proofs))
    for name, text in texts.items():
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        (stage / name).write_text(text, encoding="utf-8", newline="\n")
    failures = (f"{file} could not be drawn ({each.failure})" for file, each in drawn.items() if each.failure)
    flaws = (f"a step of the report is false, which is a bug: {each.place}" for each in certificates.flawed)
    return [*unplaced_paragraphs(model, texts.values()), *failures, *flaws]


def _typeset(study: Study, stage: Path) -> list[str]:
    """Add report.pdf, and return TeX's warnings."""

    def compiled() -> _Typesetting:
        warnings = compile_pdf(stage)
        return _Typesetting((stage / "report.pdf").read_bytes(), warnings)

    files = filter(Path.is_file, sorted(stage.rglob("*")))
    sources = {path.relative_to(stage).as_posix(): digest(path.read_bytes()) for path in files}
    memo = Memo(study.store, _Typesetting, sources, installation())
    result = study.obtained(memo, "Typesetting", compiled)
    (stage / "report.pdf").write_bytes(result.pdf)
    return result.warnings


def _templates(request: Request) -> Environment:
    with blaming(request.templates):
        return load_templates(request.templates)


def _tell_of_the_original(templates: Environment, written: Model, checked: list[Checked]) -> list[Checked]:
    """Make the chapter on the claims speak of the model as written, and mark the verdicts so."""
    templates.globals["written"] = written
    own = {"model": written, "claim_notation": partial(claim_notation, written)}
    templates.get_template("comparison.tex.j2", globals=own)
    return [
        each
        if each.claim.system or each.claim.coordinates
        else replace(each, claim=replace(each.claim, system=ORIGINAL))
        for each in checked
    ]


def _delegated(study: Study, order: Order) -> Callable[[], None] | None:
    """Set workers to the claims and to the analyses that need no other, and return what collects them."""
    written = as_written(study)
    claims = (each for each in written.model.claims if not each.borrowed)
    if sum(not written.verdict_memo(each, each.assertion).is_kept for each in claims) <= _FEW_CLAIMS:
        return None
    independent = (each for each in study.analyses if not each.needs and each is not EQUILIBRIA)
    names = [each.name for each in independent if not study.memo_of(each).is_kept]
    orders = [(written, order(_results, written.model, study.store, [CLAIMS]))]
    orders += [(study, order(_results, study.model, study.store, names))] if names else []

    def collect() -> None:
        study.progress(f"Checking {len(written.model.claims)} claims")
        for owner, finish in orders:
            results, cut_short = finish()
            owner.results |= results
            owner.cut_short |= cut_short

    return collect


def _results(model: Model, store: Store, names: list[str]) -> tuple[dict[str, Any], set[type]]:
    study = Study(model, store=store)
    study.knowledge(each for each in study.analyses if each.name in names)
    if CLAIMS in names:
        study.certified_verdicts(study.checked_from_equations())
    return study.results, study.cut_short


def _gallery_memo(study: Study) -> Memo[Gallery]:
    return study.memo_after(Gallery, inputs.of_gallery(study.model), *ANALYSES)


def _gallery(study: Study) -> Gallery:
    model, notes = inputs.with_notes_numbered(study.model)
    known = study.knowledge([EQUILIBRIA, INFINITY])
    # The figures wait for the other analyses only if the table of regimes needs their theorems.
    theorems = study.conclusions if untabulated(known.of(EQUILIBRIA)) else None
    choose = partial(gallery_of, model, known.of(EQUILIBRIA), known.of(INFINITY), study.examples, theorems)
    gallery = study.obtained(_gallery_memo(study), "Choosing the figures", choose)
    noted: dict[str, Any] = {
        kind: [replace(each, note=notes.get(each.note, each.note)) for each in getattr(gallery, kind)]
        for kind in ("scenes", "sweeps", "planes")
    }
    return replace(gallery, **noted)


def _certified_figures(study: Study, gallery: Gallery) -> Certificates:
    """Prove the steps of the Hopf points that the diagrams have led to."""
    steps: list[Step] = []
    for sweep, each in ((s, crossing) for s in gallery.sweeps for crossing in s.crossings):
        if each.proof:
            name, values = sweep.parameter.text, {**sweep.base, sweep.parameter: each.value}
            place = f"the Hopf point of {each.equilibrium} as {name} varies"
            steps += hopf_steps(study.model.system, values, name, each.proof, place)
    if not steps:
        return Certificates({})
    return study.obtained(
        Memo(study.store, Certificates, steps), "Writing out the proofs", partial(certified, steps)
    )


def _drawing(store: Store, order: Order, spec: Spec, path: Path) -> Callable[[], Drawn]:
    """Start on a figure, and return the function that waits for its file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    memo = Memo(store, _Drawing, spec)
    if (kept := memo.recall()) is None:
        return order(_draw, spec, path, memo)
    path.write_bytes(kept.pdf)
    return lambda: kept.drawn


def _load_drawing_libraries() -> None:
    """Loading them takes long enough to be worth starting ahead."""
    yield_priority()
    import reportgen.output.figures.draw  # noqa: F401


def _draw(spec: Spec, path: Path, memo: Memo[_Drawing]) -> Drawn:
    yield_priority()
    from reportgen.output.figures.draw import draw_if_possible

    drawn = draw_if_possible(spec, path)
    memo.keep(_Drawing(path.read_bytes(), drawn))
    return drawn
