"""`reportgen derive`."""

from __future__ import annotations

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
    from reportgen.analyses.boundedness.document import bounds_lines
    from reportgen.analyses.equilibria.lines import derivation_lines
    from reportgen.analyses.global_stability.document import structure_lines
    from reportgen.analyses.infinity.document import infinity_lines
    from reportgen.output import documents

    with studying(model, claims=False) as study:
        document = study.document
    if as_json:
        click.echo(documents.dumps(document), nl=False)
    else:
        echo_lines(bounds_lines(study.bounds))
        echo_lines(derivation_lines(study.derivation))
        echo_lines(structure_lines(study.structure))
        echo_lines(infinity_lines(study.infinity) if study.infinity else ())
    warnings, finding = review(study)
    warn(warnings)
    return FINDING if finding else 0
