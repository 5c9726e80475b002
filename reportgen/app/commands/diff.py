"""`reportgen diff`."""

from pathlib import Path

import click

from reportgen.app.commands.common import FINDING, echo_json, echo_lines, json_option, studying, work_options


@click.command()
@click.argument("sides", metavar="OLD NEW | MODEL", nargs=-1)
@click.option("--against", metavar="REV", help="Compare MODEL with this git revision.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="out",
    metavar="DIR",
    help="Where MODEL's results are stored, as DIR/NAME/ (default: out).",
)
@click.option("--markdown", is_flag=True, help="Print Markdown, for a pull request.")
@json_option
@work_options
def diff(sides: tuple[str, ...], against: str | None, out: Path, markdown: bool, as_json: bool) -> int:
    """Say what changed mathematically.

    OLD and NEW are models, or derivation.json files with any verdicts.json beside them.
    One MODEL is compared with its stored results.
    """
    if len(sides) not in (1, 2) or (against is not None and len(sides) == 2):
        raise click.UsageError("Name OLD and NEW, or one MODEL, which alone can take --against.")
    if markdown and as_json:
        raise click.UsageError("Choose one of --markdown and --json.")
    from reportgen.app import diff_sources as sources
    from reportgen.output.diff import output
    from reportgen.output.diff.compare import compare
    from reportgen.output.diff.side import Side

    new = sources.named(sides[-1])
    if len(sides) == 1 and isinstance(new, Side):
        raise click.UsageError(f"{sides[0]} holds results, and is no model: name the other side too.")
    old = sources.named(sides[0]) if len(sides) == 2 else sources.earlier(sides[0], out, against)
    with_verdicts = all(each.verdicts for each in (old, new) if isinstance(each, Side))

    def results(source: sources.Source) -> Side:
        if isinstance(source, Side):
            return source
        with studying(source) as study:
            return sources.derived(study, with_verdicts)

    difference = compare(results(old), results(new))
    if as_json:
        echo_json(output.difference_document(difference))
    else:
        echo_lines((output.markdown_lines if markdown else output.text_lines)(difference))
    return FINDING if difference.changes else 0
