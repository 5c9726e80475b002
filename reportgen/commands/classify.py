"""`reportgen classify`."""

from __future__ import annotations

import click

from reportgen.commands.common import (
    analysing,
    cache_option,
    echo_lines,
    json_option,
)


@click.command()
@click.argument("model")
@click.option("--at", multiple=True, metavar="a=1/2,b=3", help="A value for every parameter.")
@json_option
@cache_option
def classify(model: str, at: tuple[str, ...], as_json: bool) -> None:
    """Find and classify every equilibrium at given parameter values."""
    from reportgen import export, terminal
    from reportgen.infinity.export import infinite_document, infinite_lines

    with analysing(model) as analysis:
        equilibria, infinite = analysis.classify(",".join(at)), analysis.classify_infinite(",".join(at))
    if as_json:
        document = export.classification_document(equilibria)
        document |= {} if infinite is None else {"infinite": infinite_document(infinite)}
        click.echo(export.dumps(document), nl=False)
    else:
        echo_lines(terminal.classification_lines(equilibria))
        echo_lines(infinite_lines(infinite) if infinite and analysis.goes_to_infinity else ())
