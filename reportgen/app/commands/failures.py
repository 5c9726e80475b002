"""Telling the user why a command or one of its builds failed, and choosing the exit status."""

import errno
import os
from collections.abc import Callable

import click

from reportgen.errors import TRACEBACK_VARIABLE, InternalError, as_reported

#: An error with one of these numbers that nothing else has handled comes from writing to standard output.
OUTPUT_ERRORS = (errno.EPIPE, errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
#: These signals have asked the process to end.
signals_received: list[int] = []


def status_of(task: Callable[[], int], subject: str | None = None) -> int:
    """Return the exit status that the task does, or report its failure and return the status of that.

    `subject` names the model in a message that would not otherwise do so.
    """
    try:
        return task()
    except (click.ClickException, click.Abort):
        raise
    except Exception as error:
        # A library that is interrupted may raise an error of its own instead, as NumPy does while it loads.
        if signals_received or (isinstance(error, OSError) and error.errno in OUTPUT_ERRORS):
            raise
        failure = as_reported(error)
        if os.environ.get(TRACEBACK_VARIABLE, "0") not in ("", "0"):
            import traceback

            click.echo("".join(traceback.format_exception(error)), err=True, nl=False)
        place = f"{subject}: " if subject and isinstance(failure, InternalError) else ""
        click.echo(f"error: {place}{failure}", err=True)
        return failure.exit_status
