"""The ways in which a computation ends without a result."""

#: The reason for everything that a clock cut short has these words, and no other reason has them.
RAN_OUT_OF_TIME = "ran out of time"
#: Every message which says that a budget ran out ends with this.
TRY_MORE_EFFORT = "(try a larger --effort)"


class Stop(Exception):
    """A computation ended without a result. The message is the reason that is given with `undecided`."""


class OutOfReach(Stop):
    """This method cannot do the task, whatever its budget. The caller may try another."""


class OverBudget(Stop):
    """A budget ran out. No method may catch this and go on, for it ends the whole `Attempt`."""

    def __str__(self) -> str:
        return f"the analysis ran out of budget {TRY_MORE_EFFORT}"


class OutOfTime(OverBudget):
    """The step took longer than `--timeout` allows."""

    def __str__(self) -> str:
        return f"the analysis {RAN_OUT_OF_TIME}"
