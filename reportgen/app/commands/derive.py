"""`reportgen derive`."""

import click

from reportgen.app.commands.common import (
    FINDING,
    cache_option,
    echo_lines,
    json_option,
    limit_options,
    review,
    studying,
    warn,
)


@click.command()
@click.argument("model")
@json_option
@cache_option
@limit_options
def derive(model: str, as_json: bool) -> int:
    """Derive the equilibria and their cases, for all parameters."""
    from reportgen.output import documents, terminal

    with studying(model, claims=False) as study:
        document = study.document
    if as_json:
        click.echo(documents.dumps(document), nl=False)
    else:
        echo_lines(terminal.results_lines(study.conclusions))
    warnings, finding = review(study)
    warn(warnings)
    return FINDING if finding else 0
