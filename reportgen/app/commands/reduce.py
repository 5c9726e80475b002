"""`reportgen reduce`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reportgen.app.commands.common import FINDING, cache_option, echo_lines, json_option, limit_options, warn
from reportgen.app.commands.writing import write_output
from reportgen.errors import InputError
from reportgen.model.statuses import Status

if TYPE_CHECKING:
    from reportgen.model.model import Model


def _original_of(model: Model) -> Model | None:
    from reportgen.model.model import Model

    return Model(model.name, model.file, model.title, model.reduction.system) if model.reduction else None


@click.command()
@click.argument("model")
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="FILE",
    help="Write the reduced model to FILE.",
)
@click.option(
    "--keep", multiple=True, metavar="a,b", help="Do not use these parameters as scales, if others will do."
)
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
@json_option
@cache_option
@limit_options
def reduce(model: str, output: Path | None, keep: tuple[str, ...], force: bool, as_json: bool) -> int:
    """Scale away as many parameters as possible, and prove the equivalence."""
    from reportgen.analyses.scaling.search import propose
    from reportgen.app.study import Study
    from reportgen.model.loading import load
    from reportgen.model.place import nearest
    from reportgen.output.documents import dumps
    from reportgen.output.reduced_model_file import model_text
    from reportgen.output.reduction import reduction_document, reduction_lines

    subject = load(model)
    warn(subject.warnings)
    Study(subject)  # It refuses empty ranges and inadmissible examples, as every other command does.
    original = _original_of(subject)
    kept = (*subject.keep, *filter(None, map(str.strip, ",".join(keep).split(","))))
    known = [*subject.system.parameters, *(original.system.parameters if original else ())]
    if unknown := [name for name in kept if name not in known]:
        raise InputError(f"--keep: {unknown[0]} is not a parameter{nearest(unknown[0], known)}")
    proposal, of = propose(replace(subject, keep=kept)), "model"
    if original and not proposal.removed and (other := propose(replace(original, keep=kept))).removed:
        subject, proposal, of = original, other, "original"
    proved = proposal.proof.verdict == Status.PROVED
    if output and proposal.removed and proved:
        text, left_out = model_text(subject, proposal)
        warn(left_out)
        write_output(output, text, force)
    elif output:
        warn([f"{output} is not written, since there is no proved reduction"])
    if as_json:
        click.echo(dumps(reduction_document(proposal) | {"of": of}), nl=False)
    else:
        echo_lines(
            ["The model has nothing to remove. This is for its [original]."] if of == "original" else []
        )
        echo_lines(reduction_lines(proposal))
        echo_lines([f"Wrote {output}"] if output and proposal.removed and proved else [])
    return 0 if proved else FINDING
