"""The command line. Heavy modules load inside the commands, so that help and errors come at once."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reportgen import __version__
from reportgen.errors import InputError, ReportgenError
from reportgen.resources import bundled_models

if TYPE_CHECKING:
    from reportgen.analysis import Analysis

FINDING = 1
_MOST_WORKERS = 3
_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
_no_cache = click.option(
    "--no-cache", is_flag=True, expose_value=False, help="Derive everything afresh, as every run does."
)


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(line)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


@contextmanager
def _progress(name: str) -> Iterator[Callable[[str], None]]:
    """Shows the current step on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(name)) as status:
        yield lambda step: status.update(Text(f"{name}: {step}"))


@contextmanager
def _analysis(name: str) -> Iterator[Analysis]:
    from reportgen.algebra.expression import OutOfReach
    from reportgen.analysis import Analysis
    from reportgen.model.load import load

    model = load(name)
    _warn(model.warnings)
    try:
        with _progress(model.name) as progress:
            yield Analysis(model, progress)
    except OutOfReach as limit:
        raise InputError(f"{model.file}: the model is beyond what can be derived: {limit}") from None


def _reviewed(analysis: Analysis) -> bool:
    """Warn of what is undecided, and say whether the derivation holds a finding."""
    from reportgen.infinity.export import infinity_warnings
    from reportgen.terminal import derivation_warnings

    derivation, boundedness = analysis.derivation, analysis.bounds.boundedness
    _warn(derivation_warnings(derivation))
    _warn(infinity_warnings(analysis.infinity) if analysis.infinity else ())
    _warn(boundedness.rejected if boundedness else ())
    return bool(derivation.reduction and derivation.reduction.verdict != "proved")


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="reportgen")
def commands() -> None:
    """Derive, check and typeset the stability analysis of an ODE model.

    MODEL is the path of a model file, or a name that `reportgen list` shows.
    """


@commands.command()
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
@_no_cache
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
        with _analysis(name) as analysis:
            folder = out / analysis.model.name
            warnings = build_folder(analysis, folder, not no_pdf, workers)
        _warn(warnings)
        finding |= _reviewed(analysis) or not all(each.as_expected for each in analysis.checked)
        _print(verdict_lines(analysis.checked, everything=False) if analysis.checked else [])
        click.echo(f"Wrote {folder / ('report.tex' if no_pdf else 'report.pdf')}")
    return FINDING if finding else 0


@commands.command()
@click.argument("model")
@_json
@_no_cache
def derive(model: str, as_json: bool) -> int:
    """Derive the equilibria and their cases, for all parameters."""
    from reportgen import export, terminal
    from reportgen.bounds.summary import bounds_lines
    from reportgen.infinity.export import infinity_lines

    with _analysis(model) as analysis:
        document = analysis.document
    if as_json:
        click.echo(export.dumps(document), nl=False)
    else:
        _print(bounds_lines(analysis.bounds))
        _print(terminal.derivation_lines(analysis.derivation))
        _print(infinity_lines(analysis.infinity) if analysis.infinity else ())
    return FINDING if _reviewed(analysis) else 0


@commands.command()
@click.argument("model")
@_json
@_no_cache
def check(model: str, as_json: bool) -> int:
    """Prove or refute each claim of the model file."""
    from reportgen import export, terminal

    with _analysis(model) as analysis:
        checked, coverage = analysis.checked, analysis.coverage
    if as_json:
        click.echo(export.dumps(export.verdicts_document(checked, coverage)), nl=False)
    else:
        _print(terminal.verdict_lines(checked, everything=True))
        _print(terminal.coverage_lines(coverage))
    return 0 if all(each.as_expected for each in checked) else FINDING


@commands.command()
@click.argument("model")
@click.option("--at", multiple=True, metavar="a=1/2,b=3", help="A value for every parameter.")
@_json
@_no_cache
def classify(model: str, at: tuple[str, ...], as_json: bool) -> None:
    """Find and classify every equilibrium at given parameter values."""
    from reportgen import export, terminal
    from reportgen.infinity.export import infinite_document, infinite_lines

    with _analysis(model) as analysis:
        equilibria, infinite = analysis.classify(",".join(at)), analysis.classify_infinite(",".join(at))
    if as_json:
        document = export.classification_document(equilibria)
        document |= {} if infinite is None else {"infinite": infinite_document(infinite)}
        click.echo(export.dumps(document), nl=False)
    else:
        _print(terminal.classification_lines(equilibria))
        _print(infinite_lines(infinite) if infinite and analysis.goes_to_infinity else ())


@commands.command("list")
@_json
def list_models(as_json: bool) -> None:
    """Show the bundled models."""
    import json
    import tomllib

    titles = {n: tomllib.loads(p.read_text("utf-8")).get("title", n) for n, p in bundled_models().items()}
    if as_json:
        click.echo(json.dumps({"models": [{"name": n, "title": t} for n, t in titles.items()]}, indent=2))
    else:
        _print(f"{name:<{max(map(len, titles))}}  {title}" for name, title in titles.items())


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit status."""
    try:
        return commands.main(arguments, prog_name="reportgen", standalone_mode=False) or 0
    except click.ClickException as failure:
        failure.show()
        return failure.exit_code
    except ReportgenError as failure:
        click.echo(f"error: {failure}", err=True)
        return failure.exit_status
    except click.Abort:
        return 128 + signal.SIGINT


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # As an exception, termination lets a build roll back.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    sys.exit(run())
