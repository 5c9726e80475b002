"""Carrying out requests for builds: from the cache, in this process, or side by side."""

from __future__ import annotations

import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import click

from reportgen.app.build.publish import staged_build
from reportgen.app.build.request import Request
from reportgen.app.cache.builds import KeptBuild, Summary
from reportgen.app.cache.store import caching, users_store
from reportgen.app.commands.common import FINDING, echo_lines, review, showing_progress, studying, warn
from reportgen.errors import ReportgenError
from reportgen.output.report.tex import NoTex

_LONGEST_LOOK = 1_000_000


def make(request: Request) -> int:
    """Build, say what came of it, and return the exit status."""
    return _told(request, _outcome(request))


def make_all(requests: Sequence[Request], jobs: int) -> int:
    """The same for several, which share the jobs. One that fails does not stop the others."""
    due = [each for each in requests if KeptBuild(users_store(), each).recall() is None] if jobs > 1 else []
    if len(due) < 2:
        return max(_attempted(each, partial(_outcome, each)) for each in requests)
    from reportgen.app.build.workers import workshop

    builders, cached = min(jobs, len(due)), users_store().directory is not None
    with workshop(builders) as order:
        orders = {
            each: order(_elsewhere, replace(each, jobs=min(each.jobs, jobs // builders)), cached)
            for each in sorted(due, key=_size, reverse=True)
        }

        def outcome(request: Request) -> Summary:
            if request not in orders:
                return _outcome(replace(request, jobs=1))
            with showing_progress(request.folder.name):
                return orders[request]()

        return max(_attempted(each, partial(outcome, each)) for each in requests)


def _size(request: Request) -> tuple[int, int]:
    """The states, then the claims. With the longest builds first, no core is left to finish one alone."""
    with suppress(OSError, ValueError, TypeError, RecursionError):
        if request.path.is_file() and request.path.stat().st_size < _LONGEST_LOOK:
            table = tomllib.loads(request.path.read_text(encoding="utf-8"))
            return len(table.get("equations", ())), len(table.get("claim", ()))
    return 0, 0


def _attempted(request: Request, outcome: Callable[[], Summary]) -> int:
    try:
        return _told(request, outcome())
    except ReportgenError as failure:
        click.echo(f"error: {failure}", err=True)
        return failure.exit_status


def _told(request: Request, summary: Summary) -> int:
    warn(summary.warnings)
    echo_lines(summary.lines)
    click.echo(f"Wrote {request.folder / ('report.pdf' if request.pdf else 'report.tex')}")
    return FINDING if summary.finding else 0


def _elsewhere(request: Request, cached: bool) -> Summary:
    with caching(cached):
        return _outcome(request)


def _outcome(request: Request) -> Summary:
    kept = KeptBuild(users_store(), request)
    return _restored(request, *found) if (found := kept.recall()) else _made(request, kept)


def _restored(request: Request, summary: Summary, files: dict[str, bytes]) -> Summary:
    warn(summary.file_warnings)
    with staged_build(request) as stage:
        for name, content in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content)
    return summary


def _made(request: Request, kept: KeptBuild) -> Summary:
    """With no TeX at all, everything but the PDF is written before that failure is raised."""
    from reportgen.app.build.building import typeset, write_sources
    from reportgen.app.build.workers import workshop
    from reportgen.output.terminal import verdict_lines

    with (
        workshop(request.jobs if request.jobs > 1 else 0) as order,
        studying(request.model) as study,
        staged_build(request) as stage,
    ):
        left_out = write_sources(study, stage, request, order)
        try:
            tex_warnings = typeset(study, stage) if request.pdf else []
        except NoTex as failure:
            missing = failure
        else:
            checked, (warnings, finding) = study.checked, review(study)
            summary = Summary(
                list(study.model.warnings),
                left_out + tex_warnings + warnings,
                list(verdict_lines(checked, everything=False)) if checked else [],
                finding or not all(each.as_expected for each in checked),
            )
            if not study.cut_short:
                kept.keep(summary, stage)
            return summary
    raise missing
