"""`reportgen reduce`."""

from dataclasses import replace
from pathlib import Path

import click

from reportgen.app.commands.common import FINDING, echo_json, echo_lines, json_option, warn, work_options
from reportgen.app.commands.writing import write_output
from reportgen.errors import InputError
from reportgen.model.statuses import Status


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
@work_options
def reduce(model: str, output: Path | None, keep: tuple[str, ...], force: bool, as_json: bool) -> int:
    """Scale away as many parameters as possible, and prove the equivalence."""
    from reportgen.analyses.scaling.search import propose
    from reportgen.app.study import Study
    from reportgen.model.loading import load
    from reportgen.model.model import Model
    from reportgen.model.place import nearest
    from reportgen.output.reduction.model_file import model_text
    from reportgen.output.reduction.text import reduction_document, reduction_lines

    subject = load(model)
    warn(subject.warnings)
    Study(subject)  # It refuses empty ranges and inadmissible examples, as every other command does.
    reduction = subject.reduction
    original = Model(subject.name, subject.file, subject.title, reduction.system) if reduction else None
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
        echo_json(reduction_document(proposal) | {"of": of})
    else:
        if of == "original":
            click.echo("The model has nothing to remove. This is for its [original].")
        echo_lines(reduction_lines(proposal))
        echo_lines([f"Wrote {output}"] if output and proposal.removed and proved else [])
    return 0 if proved else FINDING
