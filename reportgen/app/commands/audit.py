"""`reportgen audit`."""

from pathlib import Path

import click

from reportgen.app.commands.common import (
    FINDING,
    echo_lines,
    json_option,
    showing_progress,
    warn,
    work_options,
)
from reportgen.app.commands.writing import write_whole
from reportgen.errors import InputError

_BESIDE_THE_PAPER = "PAPER-errata.pdf"


def _destination(paper: Path, pdf: str) -> Path:
    """Only an earlier list of errata is replaced, and never the paper's own PDF."""
    from reportgen.output.audit.errata import is_errata

    path = paper.with_name(f"{paper.stem}-errata.pdf") if pdf == _BESIDE_THE_PAPER else Path(pdf)
    if path.is_dir():
        path /= f"{paper.stem}-errata.pdf"
    if path.exists() and not is_errata(path):
        raise InputError(f"--pdf: {path} holds something other than a list of errata, and is left as it is")
    return path


@click.command()
@click.argument("paper", required=False, metavar="PAPER")
@click.option("--model", metavar="MODEL", help="The model that the paper is about.")
@click.option("--all", "everything", is_flag=True, help="List every step, not only those that need a look.")
@click.option(
    "--pdf",
    is_flag=False,
    flag_value=_BESIDE_THE_PAPER,
    metavar="[FILE]",
    help=f"Also write a list of errata, by default as {_BESIDE_THE_PAPER} beside the paper.",
)
@json_option
@work_options
def audit(paper: str | None, model: str | None, everything: bool, pdf: str | None, as_json: bool) -> int:
    """Check each step of the displayed equations in a LaTeX or Markdown manuscript."""
    from reportgen.audit.auditor import audit_manuscript
    from reportgen.audit.results import StepStatus
    from reportgen.model.loading import load
    from reportgen.output.audit.text import audit_json, audit_lines

    if paper is None:
        if pdf in (None, _BESIDE_THE_PAPER):
            raise click.UsageError("Missing argument 'PAPER'.")
        paper, pdf = pdf, _BESIDE_THE_PAPER  # as in `audit --pdf paper.tex`
    root = Path(paper if Path(paper).suffix or Path(paper).exists() else f"{paper}.tex")
    destination = _destination(root, pdf) if pdf else None
    loaded = load(model, claims=False) if model else None
    warn(loaded.warnings if loaded else ())
    with showing_progress(root.name) as progress:
        result = audit_manuscript(root, loaded, progress)
    warn(result.warnings)
    echo_lines([audit_json(result)] if as_json else audit_lines(result, everything))
    if destination:
        from reportgen.output.audit.errata import errata_pdf

        write_whole(destination, errata_pdf(result, loaded))
        click.echo(f"Wrote {destination}", err=True)
    return FINDING if result.with_verdict(StepStatus.REFUTED) else 0
