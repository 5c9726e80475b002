"""`reportgen check`."""

from pathlib import Path

import click

from reportgen.app.commands.common import FINDING, echo_json, echo_lines, json_option, studying, work_options
from reportgen.app.commands.writing import write_whole
from reportgen.errors import EnvironmentFailure, InputError


def _write(path: Path, content: bytes) -> None:
    try:
        if path.is_file() and (start := path.read_bytes().lstrip()) and not start.startswith(b"<"):
            raise InputError(f"--junit: {path} holds something other than XML, and is left as it is")
    except OSError as error:
        raise EnvironmentFailure(f"Cannot write {path}: {error.strerror or error}.") from None
    write_whole(path, content)


@click.command()
@click.argument("model")
@click.option(
    "--junit", type=click.Path(path_type=Path), metavar="FILE", help="Also write JUnit XML to FILE."
)
@json_option
@work_options
def check(model: str, junit: Path | None, as_json: bool) -> int:
    """Prove or refute each claim of the model file."""
    from reportgen.output import documents, terminal
    from reportgen.output.junit import junit_xml

    with studying(model) as study:
        checked, coverage = study.checked, study.coverage
    if as_json:
        echo_json(documents.verdicts_document(checked, coverage))
    else:
        echo_lines(terminal.verdict_lines(checked, everything=True))
        echo_lines(terminal.coverage_lines(coverage))
    if junit:
        _write(junit, junit_xml(study.model, checked))
    return 0 if all(each.as_expected for each in checked) else FINDING
