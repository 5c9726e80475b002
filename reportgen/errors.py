"""The failures that a user can mend, each with its exit status."""


class ReportgenError(Exception):
    """A failure whose message is all that the user needs to see."""

    exit_status: int


class InputError(ReportgenError):
    """Bad input or usage. The message names the file, the place and the cause."""

    exit_status = 2


class EnvironmentFailure(ReportgenError):
    """The machine let us down: no TeX, a TeX error, or nowhere to write."""

    exit_status = 3
