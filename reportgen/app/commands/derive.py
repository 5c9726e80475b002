"""`reportgen derive`."""

import click

from reportgen.app.commands.common import (
    FINDING,
    echo_json,
    echo_lines,
    json_option,
    studying,
    warn,
    work_options,
)


@click.command()
@click.argument("model")
@json_option
@work_options
def derive(model: str, as_json: bool) -> int:
    """Derive the equilibria and their cases, for all parameters."""
    from reportgen.output import terminal

    with studying(model, claims=False) as study:
        document = study.document
    if as_json:
        echo_json(document)
    else:
        echo_lines(terminal.results_lines(study.conclusions))
    warn(study.warnings)
    return FINDING if study.reduction_fails else 0
