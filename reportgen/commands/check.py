"""`reportgen check`."""

from __future__ import annotations

import click

from reportgen.commands.common import (
    FINDING,
    analysing,
    cache_option,
    echo_lines,
    json_option,
)


@click.command()
@click.argument("model")
@json_option
@cache_option
def check(model: str, as_json: bool) -> int:
    """Prove or refute each claim of the model file."""
    from reportgen import export, terminal

    with analysing(model) as analysis:
        checked, coverage = analysis.checked, analysis.coverage
    if as_json:
        click.echo(export.dumps(export.verdicts_document(checked, coverage)), nl=False)
    else:
        echo_lines(terminal.verdict_lines(checked, everything=True))
        echo_lines(terminal.coverage_lines(coverage))
    return 0 if all(each.as_expected for each in checked) else FINDING
