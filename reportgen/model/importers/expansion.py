"""The limits on writing functions out. Those that call each other can double the work at every level."""

from collections.abc import Callable, Hashable

from reportgen.errors import InputError
from reportgen.model.language.shapes import children
from reportgen.model.language.syntax import Node

LARGEST_FORMULA = 20_000
MOST_STEPS = 1_000_000
#: What a call costs besides its result, which may be tiny.
_STEPS_PER_CALL = 30


class Expansion:
    """The work done on one file. A step is one number, name or operation that is read or written."""

    def __init__(self) -> None:
        self._steps = 0
        #: By the identities of the arguments, which are held so that those are not reused.
        self._calls: dict[Hashable, tuple[Node, list[Node]]] = {}

    def call(self, function: Hashable, arguments: list[Node], write: Callable[[], Node]) -> Node:
        """A call with its function written out, which is done once for the same arguments."""
        if (key := (function, *map(id, arguments))) not in self._calls:
            self._calls[key] = write(), arguments
        return self._calls[key][0]

    def step(self) -> None:
        self._steps += 1

    def checked(self, tree: Node, error: Callable[[str], InputError]) -> Node:
        """A formula that has just been written out."""
        pending, size = [tree], 0
        while pending:
            pending += children(pending.pop())
            if (size := size + 1) > LARGEST_FORMULA:
                parts = f"{LARGEST_FORMULA:,} numbers, names and operations"
                raise error(f"written out, this formula is too long: it has more than {parts}")
        self._steps += size + _STEPS_PER_CALL
        if self._steps > MOST_STEPS:
            raise error(f"writing out the file's functions takes more than {MOST_STEPS:,} steps")
        return tree
