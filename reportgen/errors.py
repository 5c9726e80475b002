"""The failures that a user is told of, each with its exit status. Status 1 is kept for a finding."""

TRACEBACK_VARIABLE = "REPORTGEN_TRACEBACK"


class ReportgenError(Exception):
    """The message of such a failure is all that the user needs to see."""

    exit_status: int


class InputError(ReportgenError):
    """The input or the usage is bad. The message names the file, the place and the cause."""

    exit_status = 2


class EnvironmentFailure(ReportgenError):
    """The machine let us down: TeX or Z3 is missing or has failed, or there is nowhere to write."""

    exit_status = 3


class InternalError(ReportgenError):
    """An exception that nobody foresaw has ended a command."""

    exit_status = 4


def as_reported(error: Exception) -> ReportgenError:
    """Return the failure that stands for any exception, with a message of one line if it was unforeseen."""
    if isinstance(error, ReportgenError):
        return error
    if isinstance(error, MemoryError):
        return EnvironmentFailure("There is not enough memory.")
    text = " ".join(str(error).split())[:200]
    if isinstance(error, ImportError) and error.name and not error.name.startswith("reportgen"):
        return EnvironmentFailure(f"Cannot load a library ({text}): install reportgen again.")
    cause = type(error).__name__ + (f": {text}" if text else "")
    return InternalError(
        f"reportgen itself failed ({cause}). This is a bug, and says nothing about the model. "
        f"To report it, run again with {TRACEBACK_VARIABLE}=1, and send the traceback with the input."
    )
