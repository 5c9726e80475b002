"""The command line."""

import gc
import io
import os
import signal
import sys
from functools import partial

import click

from reportgen import __version__
from reportgen.app.commands.audit import audit
from reportgen.app.commands.build import build
from reportgen.app.commands.check import check
from reportgen.app.commands.classify import classify
from reportgen.app.commands.derive import derive
from reportgen.app.commands.diff import diff
from reportgen.app.commands.failures import OUTPUT_ERRORS, signals_received, status_of
from reportgen.app.commands.import_model import import_model
from reportgen.app.commands.list_models import list_models
from reportgen.app.commands.new import new
from reportgen.app.commands.recheck import recheck
from reportgen.app.commands.reduce import reduce
from reportgen.errors import EnvironmentFailure
from reportgen.processes import collect_rarely

#: A shell gives this status to a program that SIGPIPE ends.
_CLOSED_PIPE = 141


@click.group(
    commands=[build, derive, check, recheck, classify, diff, audit, import_model, list_models, new, reduce],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="reportgen")
def commands() -> None:
    """Derive, check and typeset the stability analysis of an ODE model.

    MODEL is the path of a model file, an XPPAUT file or an SBML file, or a name that `reportgen list` shows.
    """


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit status."""
    # Before NumPy loads: the order of a threaded sum, and so its last digits, depends on the number of cores.
    os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")
    try:
        return status_of(partial(_invoke, arguments))
    except click.ClickException as failure:
        failure.show()
        return failure.exit_code
    except OSError as error:
        if error.errno not in OUTPUT_ERRORS:
            raise
        click.echo(f"error: cannot write: {error.strerror}", err=True)
        # Python would fail again on what is still buffered, and end with status 120.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return EnvironmentFailure.exit_status
    except click.Abort:
        return 128 + signal.SIGINT


def _invoke(arguments: list[str] | None) -> int:
    try:
        return commands.main(arguments, prog_name="reportgen", standalone_mode=False) or 0
    except SystemExit as leaving:
        # When the reader of the output has gone, click exits with 1, which would pass for a finding.
        if leaving.code == 1:
            return _CLOSED_PIPE
        raise


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    collect_rarely()

    def stop(number: int, frame: object) -> None:
        """Turn a signal into an exception, which lets a build roll back."""
        signals_received.append(number)
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        status = run()
    except BaseException:
        if not signals_received:
            raise
        status = 128 + signals_received[0]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()  # The last collection would visit every object, for nothing.
    sys.exit(status)
