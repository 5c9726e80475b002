"""Requests for builds are met from the cache, in this process, or side by side."""

import tomllib
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

import click

from reportgen.app.build.publish import staged_build
from reportgen.app.build.request import Request
from reportgen.app.cache.builds import KeptBuild, Summary
from reportgen.app.cache.store import caching, users_store
from reportgen.app.commands.common import FINDING, echo_lines, showing_progress, studying, warn
from reportgen.app.commands.failures import status_of

_LONGEST_LOOK = 1_000_000


def make_all(requests: Sequence[Request], jobs: int) -> int:
    """Build each model, say what came of it, and return the highest exit status.

    The builds share the jobs, and one that fails does not stop the others.
    """
    recalled = {each: found for each in requests if (found := KeptBuild(users_store(), each).recall())}
    due = [each for each in requests if each not in recalled]
    outcomes = {each: partial(_restored, each, *found) for each, found in recalled.items()}
    with ExitStack() as stack:
        if (builders := min(jobs, len(due))) < 2:
            outcomes |= {each: partial(_made, each) for each in due}
        else:
            from reportgen.app.build.workers import workshop

            order, cached = stack.enter_context(workshop(builders)), users_store().directory is not None
            for each in sorted(due, key=_size, reverse=True):
                share = replace(each, jobs=min(each.jobs, jobs // builders))
                outcomes[each] = partial(_awaited, each, order(_made_elsewhere, share, cached))
        return max(status_of(partial(_told, each, outcomes[each]), each.model) for each in requests)


def _size(request: Request) -> tuple[int, int]:
    """Count the states and the claims. With the longest builds first, no core is left to finish one alone."""
    with suppress(OSError, ValueError, TypeError, RecursionError):
        if request.path.is_file() and request.path.stat().st_size < _LONGEST_LOOK:
            table = tomllib.loads(request.path.read_text(encoding="utf-8"))
            return len(table.get("equations", ())), len(table.get("claim", ()))
    return 0, 0


def _told(request: Request, outcome: Callable[[], Summary]) -> int:
    summary = outcome()
    warn(summary.warnings)
    echo_lines(summary.lines)
    click.echo(f"Wrote {request.folder / ('report.pdf' if request.pdf else 'report.tex')}")
    return FINDING if summary.finding else 0


def _awaited(request: Request, wait: Callable[[], Summary]) -> Summary:
    with showing_progress(request.folder.name):
        return wait()


def _made_elsewhere(request: Request, cached: bool) -> Summary:
    with caching(cached):
        return _made(request)


def _restored(request: Request, summary: Summary, files: dict[str, bytes]) -> Summary:
    warn(summary.file_warnings)
    with staged_build(request) as stage:
        for name, content in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content)
    return summary


def _made(request: Request) -> Summary:
    from reportgen.app.build.building import build_folder
    from reportgen.app.build.workers import workshop

    kept = KeptBuild(users_store(), request)
    with workshop(request.jobs if request.jobs > 1 else 0) as order, studying(request.model) as study:
        summary = build_folder(study, request, order, kept)
    if isinstance(summary, Exception):
        raise summary
    return summary
