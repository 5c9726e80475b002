"""`reportgen classify`."""

import click

from reportgen.app.commands.common import echo_json, echo_lines, json_option, studying, work_options


@click.command()
@click.argument("model")
@click.option("--at", multiple=True, metavar="a=1/2,b=3", help="A value for every parameter.")
@json_option
@work_options
def classify(model: str, at: tuple[str, ...], as_json: bool) -> None:
    """Find and classify every equilibrium at given parameter values."""
    from reportgen.algebra.smt import clock_stops
    from reportgen.analyses.infinity.analysis import INFINITY
    from reportgen.analyses.infinity.document import infinite_document, infinite_lines
    from reportgen.output import documents, terminal
    from reportgen.output.reduction.text import translation_document, translation_lines

    values, stops = ",".join(at), clock_stops()
    with studying(model, claims=False) as study:
        equilibria, infinite = study.classify(values), study.classify_infinite(values)
        translation = study.translation(values, equilibria)
    if as_json:
        document = documents.classification_document(equilibria)
        document |= {} if infinite is None else {"infinite": infinite_document(infinite)}
        document = translation_document(translation, document) if translation else document
        document |= {"cut_short": True} if clock_stops() > stops else {}
        echo_json(document)
    else:
        echo_lines(terminal.classification_lines(equilibria))
        echo_lines(infinite_lines(infinite) if infinite and INFINITY in study.analyses else ())
        echo_lines(translation_lines(translation) if translation else ())
