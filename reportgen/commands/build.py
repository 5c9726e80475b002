"""`reportgen build`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from reportgen.commands.common import (
    FINDING,
    analysing,
    cache_option,
    echo_lines,
    reviewed,
    warn,
)
from reportgen.resources import bundled_models

_MOST_WORKERS = 3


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
@cache_option
def build(models: tuple[str, ...], every: bool, out: Path, no_pdf: bool) -> int:
    """Write the report, its figures, the derivation and the verdicts."""
    names = list(dict.fromkeys([*models, *(bundled_models() if every else ())]))
    if not names:
        raise click.UsageError("Name a MODEL, or use --all.")
    stems = [Path(name).stem for name in names]
    if clash := next((stem for stem in stems if stems.count(stem) > 1), None):
        raise click.UsageError(f"Two of the models would both be written to {out / clash}.")
    from reportgen.build import build as build_folder
    from reportgen.terminal import verdict_lines

    cores = os.cpu_count() or 1
    finding, workers = False, min(cores, _MOST_WORKERS) if cores > 1 else 0
    for name in names:
        with analysing(name) as analysis:
            folder = out / analysis.model.name
            warnings = build_folder(analysis, folder, not no_pdf, workers)
        warn(warnings)
        finding |= reviewed(analysis) or not all(each.as_expected for each in analysis.checked)
        echo_lines(verdict_lines(analysis.checked, everything=False) if analysis.checked else [])
        click.echo(f"Wrote {folder / ('report.tex' if no_pdf else 'report.pdf')}")
    return FINDING if finding else 0
