"""`reportgen import`."""

from pathlib import Path

import click

from reportgen.app.commands.common import warn
from reportgen.app.commands.writing import write_output
from reportgen.errors import InputError
from reportgen.model.importers.formats import is_imported


@click.command("import")
@click.argument("file")
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="MODEL.toml",
    help="Write to this file (default: standard output).",
)
@click.option("--force", is_flag=True, help="Replace the file that -o names if it exists.")
def import_model(file: str, output: Path | None, force: bool) -> None:
    """Rewrite an XPPAUT (.ode) or SBML (.xml, .sbml) file as a model file."""
    from reportgen.model.importers.translate import translate
    from reportgen.model.loading import read_bytes, read_translation

    path = Path(file)
    if not is_imported(path):
        raise InputError(f"{file}: the name must end in .ode for XPPAUT, or in .xml or .sbml for SBML")
    if output and (is_imported(output) or not output.name):
        raise InputError(f"{output}: -o names the model file to write: let it end in .toml")
    translation = translate(read_bytes(path, file), path, file)
    warn(read_translation(translation, path.stem, file).warnings)
    if output is None or output == Path("-"):
        # A model file is UTF-8 whatever the terminal's encoding is.
        click.echo(translation.text.encode(), nl=False)
        return
    write_output(output, translation.text, force)
    click.echo(f"Wrote {output}")
