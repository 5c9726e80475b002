"""`reportgen recheck`."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from reportgen.app.commands.common import FINDING, echo_json, echo_lines, json_option
from reportgen.errors import EnvironmentFailure, InputError
from reportgen.processes import collect_rarely, die_with, ending, interrupts_held
from reportgen.recheck.tally import read_certificates, tallied

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_SECONDS_TO_START = 60


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@json_option
@click.option(
    "--timeout",
    type=click.IntRange(1, 1_000_000),
    default=30,
    metavar="SECONDS",
    help="Refuse the file if one step takes longer (default: 30).",
)
def recheck(folder: Path, as_json: bool, timeout: int) -> int:
    """Confirm the certificates of one model's build, with SymPy alone."""
    document = read_certificates(folder)
    tally = tallied(document["steps"], _watched(document, folder, timeout))
    if as_json:
        echo_json(tally)
    else:
        failed, vacuous = tally["failed"], f" ({tally['vacuous']} vacuously)" if tally["vacuous"] else ""
        echo_lines(f"step {each['step']} ({each['place']}) failed: {each['reason']}" for each in failed)
        counts = (
            f"{tally['confirmed']} confirmed{vacuous}, {tally['solver_only']} resting on the engine alone"
        )
        click.echo(f"{tally['steps']} steps: {counts}, {len(failed)} failed.")
    return FINDING if tally["failed"] else 0


def _watched(document: dict[str, Any], folder: Path, seconds: int) -> Iterator[str]:
    """Check in another process, since a short formula can occupy SymPy beyond any interruption."""
    from multiprocessing import get_context  # It is slow to load.

    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context: Any = get_context("fork" if can_fork else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_check, args=(document, sender, os.getpid()), daemon=True)
    with sender, interrupts_held():
        child.start()
    try:
        if not receiver.poll(_SECONDS_TO_START):
            raise EnvironmentFailure("The checker did not start.")
        if failure := receiver.recv():
            raise EnvironmentFailure(f"The checker cannot load: {failure}")
        for number in range(1, len(document["steps"]) + 1):
            if not receiver.poll(seconds):
                raise InputError(
                    f"{folder}: step {number} takes more than {seconds} s (try a larger --timeout)"
                )
            yield receiver.recv()
    except EOFError:
        child.join()
        raise EnvironmentFailure(f"The checker's process {ending(child.exitcode)}.") from None
    finally:
        child.kill()
        child.join()
        receiver.close()


def _check(document: dict[str, Any], sender: Connection, parent: int) -> None:
    """Send what keeps the checker from loading, or else nothing, and then the outcome of each step."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with(parent)
    collect_rarely()
    # SymPy would otherwise borrow FLINT's integers, which are the engine's.
    os.environ["SYMPY_GROUND_TYPES"] = "python"
    try:
        from reportgen.recheck.steps import outcomes
    except ImportError as error:
        return sender.send(str(error))
    sender.send("")
    for outcome in outcomes(document):
        sender.send(outcome)
