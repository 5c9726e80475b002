"""A limit on the work spent on one part of an analysis. It counts the size of each step, and never times."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")


class OutOfReach(Exception):
    """The methods cannot do this; the message is the reason given with `undecided`."""


class OverBudget(Exception):
    """No method may catch this and go on: it ends the whole part that the budget was set for."""


@dataclass
class Budget:
    left: int


_open: ContextVar[tuple[Budget, ...]] = ContextVar("budgets", default=())


@contextmanager
def charging(*budgets: Budget) -> Iterator[None]:
    """Work done inside is charged to each of these, and to none that was opened further out."""
    token = _open.set(budgets)
    try:
        yield
    finally:
        _open.reset(token)


def within(budgets: Sequence[Budget], compute: Callable[[], Result]) -> Result | None:
    """The result, or None if it cannot be afforded or is out of reach."""
    try:
        with charging(*budgets):
            return compute()
    except (OverBudget, OutOfReach):
        return None


def spend(work: int) -> None:
    """Announce a step. One that cannot be afforded is not taken, and costs nothing."""
    budgets = _open.get()
    if any(work > each.left for each in budgets):
        raise OverBudget("the analysis ran out of budget")
    for each in budgets:
        each.left -= work
