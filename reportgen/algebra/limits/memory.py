"""Results that are remembered within a process, and can all be forgotten at once.

Remembered work is not charged again, and a remembered answer of the solver depends on the limits under which
it was found. So each stage of an analysis starts by forgetting, and reaches as far whatever came before it.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_erasers: list[Callable[[], None]] = []


def remembered(size: int = 20_000) -> Callable[[Function], Function]:
    """Keep the latest `size` results of a function until `forget` is called."""

    def decorated(function: Function) -> Function:
        memory = lru_cache(maxsize=size)(function)
        _erasers.append(memory.cache_clear)
        return cast(Function, memory)

    return decorated


def forget() -> None:
    """Empty the memory of every function that is `remembered`."""
    for erase in _erasers:
        erase()
