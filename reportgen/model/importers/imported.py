"""Every importer makes an `Imported` of its file, which is then written as a model file."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from reportgen.errors import InputError
from reportgen.model.dependence import names_reached
from reportgen.model.language.syntax import Name, Node, Power, inline, names_in, walk

#: No file can give this name to anything of its own.
PI = "<pi>"
NOT_AN_ODE = "only a smooth autonomous ODE can be imported"


@dataclass
class ValueSet:
    """This gives values to the parameters and initial values to the states, with no name but `PI`."""

    name: str
    origin: str
    values: dict[str, Node] = field(default_factory=dict)
    duration: Node | None = None


@dataclass
class Imported:
    """This is a field in the file's own names. The first of its `settings` is the file's own.

    `origins` has the file and line that declare each name, and `remarks` a comment for some of them.
    `ceilings` are upper ends of the states' ranges, and `non_negative` the states already known to be so.
    In a `chemical` model, names stand for rates and concentrations, which are rather taken as non-negative.
    """

    title: str
    program: str
    settings: list[ValueSet]
    chemical: bool
    equations: dict[str, Node] = field(default_factory=dict)
    definitions: dict[str, Node] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    ceilings: dict[str, Node] = field(default_factory=dict)
    non_negative: set[str] = field(default_factory=set)
    eliminated: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def used(self) -> set[str]:
        return names_reached(self.equations.values(), self.definitions) | set(self.equations)

    @property
    def kept(self) -> set[str]:
        """These are the names that the field uses, and those that give the `eliminated` states."""
        return self.used | names_reached(map(Name, self.eliminated), self.definitions)

    @property
    def parameters(self) -> list[str]:
        """The parameters come in the order of their declarations."""
        free = self.used - {*self.equations, *self.definitions}
        return [name for name in self.origins if name in free]

    @property
    def powers(self) -> list[Power]:
        nodes = walk(*self.equations.values(), *self.definitions.values())
        return [each for each in nodes if isinstance(each, Power)]

    def initially(self, tree: Node) -> Node:
        """Return the formula with the file's own values put in."""
        expansion, known = Expansion(), dict(self.settings[0].values)
        done: set[str] = set()

        def at_start(node: Node) -> Node:
            for name in names_in(node):
                if name in self.definitions and name not in done:
                    done.add(name)
                    known[name] = expansion.checked(at_start(self.definitions[name]), partial(error, name))
            return inline(node, known)

        def error(name: str, cause: str) -> InputError:
            return InputError(f"{self.origins[name]}: in the initial value of {name}: {cause}")

        return at_start(tree)


LARGEST_FORMULA = 20_000
MOST_STEPS = 1_000_000
#: What a call costs besides its result, which may be tiny.
_STEPS_PER_CALL = 30


class Expansion:
    """This limits the work of writing out one file's functions, which can double at every level of calls.

    A step is one number, name or operation that is read or written.
    """

    def __init__(self) -> None:
        self._steps = 0
        #: By the identities of the arguments, which are held so that those are not reused.
        self._calls: dict[Hashable, tuple[Node, list[Node]]] = {}

    def call(self, function: Hashable, arguments: list[Node], write: Callable[[], Node]) -> Node:
        """Return a call with its function written out, which is done once for the same arguments."""
        if (key := (function, *map(id, arguments))) not in self._calls:
            self._calls[key] = write(), arguments
        return self._calls[key][0]

    def step(self) -> None:
        self._steps += 1

    def checked(self, tree: Node, error: Callable[[str], InputError]) -> Node:
        """Count a formula that has just been written out towards the limits, and return it."""
        if (size := sum(1 for _ in islice(walk(tree), LARGEST_FORMULA + 1))) > LARGEST_FORMULA:
            parts = f"{LARGEST_FORMULA:,} numbers, names and operations"
            raise error(f"written out, this formula is too long: it has more than {parts}")
        self._steps += size + _STEPS_PER_CALL
        if self._steps > MOST_STEPS:
            raise error(f"writing out the file's functions takes more than {MOST_STEPS:,} steps")
        return tree
