"""`reportgen build`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from reportgen.cache.builds import KeptBuild, Summary
from reportgen.cache.store import users_store
from reportgen.commands.common import FINDING, analysing, cache_option, echo_lines, review, warn
from reportgen.errors import InputError, ReportgenError
from reportgen.publish import staged_build
from reportgen.report.tex import NoTex
from reportgen.request import Request
from reportgen.resources import bundled_models
from reportgen.watch import changes

_USUAL_JOBS = 3


@click.command()
@click.argument("models", metavar="MODEL...", nargs=-1)
@click.option("--all", "every", is_flag=True, help="Build every bundled model.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="out",
    metavar="DIR",
    help="Write to DIR/NAME/ (default: out).",
)
@click.option("--no-pdf", is_flag=True, help="Write the LaTeX, but do not compile it.")
@click.option(
    "--templates",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Use the templates in DIR in place of the bundled ones of the same names.",
)
@click.option(
    "--force", is_flag=True, help="Replace files that were edited, or that reportgen did not write."
)
@click.option("--watch", is_flag=True, help="Build again whenever a model file or a template is saved.")
@click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 60),
    metavar="N",
    help=f"Use N worker processes; 1 uses none (default: one for each core, up to {_USUAL_JOBS}).",
)
@cache_option
def build(
    models: tuple[str, ...],
    every: bool,
    out: Path,
    no_pdf: bool,
    templates: Path | None,
    force: bool,
    watch: bool,
    jobs: int | None,
) -> int:
    """Write the report, its figures, the derivation and the verdicts."""
    names = list(dict.fromkeys([*models, *(bundled_models() if every else ())]))
    if not names:
        raise click.UsageError("Name a MODEL, or use --all.")
    jobs = jobs or min(os.cpu_count() or 1, _USUAL_JOBS)
    requests = [Request(name, out, not no_pdf, templates, force, jobs) for name in names]
    folders = [each.folder for each in requests]
    if clash := next((folder for folder in folders if folders.count(folder) > 1), None):
        raise click.UsageError(f"Two of the models would both be written to {clash}.")
    if watch:
        with suppress(KeyboardInterrupt):
            _watch(requests)
        return 0
    return max(map(_build, requests))


def _watch(requests: Sequence[Request]) -> None:
    for each in requests:
        if not os.path.isfile(each.path):
            raise InputError(f"{each.model}: there is no such file or bundled model to watch")
    # --force holds for one build of each: nobody has agreed to lose an edit made after that.
    built: set[Request] = set()
    for due in changes(requests):
        for each in due:
            try:
                _build(replace(each, force=False) if each in built else each)
                built.add(each)
            except ReportgenError as failure:
                click.echo(f"error: {failure}", err=True)
        click.echo("Watching for changes; Ctrl-C ends.", err=True)


def _build(request: Request) -> int:
    kept = KeptBuild(users_store(), request)
    summary = _restored(request, *found) if (found := kept.recall()) else _made(request, kept)
    warn(summary.warnings)
    echo_lines(summary.lines)
    click.echo(f"Wrote {request.folder / ('report.pdf' if request.pdf else 'report.tex')}")
    return FINDING if summary.finding else 0


def _restored(request: Request, summary: Summary, files: dict[str, bytes]) -> Summary:
    warn(summary.file_warnings)
    with staged_build(request) as stage:
        for name, content in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content)
    return summary


def _made(request: Request, kept: KeptBuild) -> Summary:
    """With no TeX at all, everything but the PDF is written before that failure is raised."""
    from reportgen.building import typeset, write_sources
    from reportgen.terminal import verdict_lines

    with analysing(request.model) as analysis, staged_build(request) as stage:
        left_out = write_sources(analysis, stage, request)
        try:
            tex_warnings = typeset(analysis, stage) if request.pdf else []
        except NoTex as failure:
            missing = failure
        else:
            checked, (warnings, finding) = analysis.checked, review(analysis)
            summary = Summary(
                list(analysis.model.warnings),
                left_out + tex_warnings + warnings,
                list(verdict_lines(checked, everything=False)) if checked else [],
                finding or not all(each.as_expected for each in checked),
            )
            if not analysis.cut_short:
                kept.keep(summary, stage)
            return summary
    raise missing
