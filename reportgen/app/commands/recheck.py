"""`reportgen recheck`."""

import os
from dataclasses import asdict
from pathlib import Path

import click

from reportgen.app.commands.common import FINDING, echo_json, echo_lines, json_option


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@json_option
def recheck(folder: Path, as_json: bool) -> int:
    """Confirm the certificates of one model's build, with SymPy alone."""
    # SymPy would otherwise borrow FLINT's integers, which are the engine's.
    os.environ["SYMPY_GROUND_TYPES"] = "python"
    from reportgen.recheck import steps

    tally = steps.recheck(steps.read_certificates(folder))
    if as_json:
        echo_json(asdict(tally))
    else:
        echo_lines(f"step {each['step']} ({each['place']}) failed: {each['reason']}" for each in tally.failed)
        counts = f"{tally.confirmed} confirmed, {tally.solver_only} resting on the solver alone"
        click.echo(f"{tally.steps} steps: {counts}, {len(tally.failed)} failed.")
    return FINDING if tally.failed else 0
