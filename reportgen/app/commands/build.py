"""`reportgen build`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reportgen.app.commands.common import FINDING, work_options
from reportgen.errors import InputError
from reportgen.resources import bundled_models

if TYPE_CHECKING:
    from reportgen.app.build.request import Request

#: One model does not keep more workers than this busy.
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
    help=f"Use N worker processes; 1 uses none (default: one a core, up to {_USUAL_JOBS} a model).",
)
@work_options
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
    from reportgen.app.build.request import Request
    from reportgen.app.commands.making import make_all

    names = list(dict.fromkeys([*models, *(bundled_models() if every else ())]))
    if not names:
        raise click.UsageError("Name a MODEL, or use --all.")
    each_may_use = jobs or min(_cores(), _USUAL_JOBS)
    requests = [Request(name, out, not no_pdf, templates, force, each_may_use) for name in names]
    folders = [each.folder for each in requests]
    if clash := next((folder for folder in folders if folders.count(folder) > 1), None):
        raise click.UsageError(f"Two of the models would both be written to {clash}.")
    if watch:
        with suppress(KeyboardInterrupt):
            _watch(requests)
        return 0
    return make_all(requests, jobs or _cores())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _watch(requests: Sequence[Request]) -> None:
    from dataclasses import replace

    from reportgen.app.build.watch import changes
    from reportgen.app.commands.making import make_all

    for each in requests:
        if not os.path.isfile(each.path):
            raise InputError(f"{each.model}: there is no such file or bundled model to watch")
    # --force holds for one build of each: nobody has agreed to lose an edit made after that.
    built: set[Request] = set()
    for due in changes(requests):
        for each in due:
            if make_all([replace(each, force=False) if each in built else each], jobs=1) <= FINDING:
                built.add(each)
        click.echo("Watching for changes; Ctrl-C ends.", err=True)
