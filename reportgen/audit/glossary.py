"""The glossary holds what the text has so far said its names mean."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from reportgen.audit.manuscript.stream import SourceLine
from reportgen.model.language.syntax import Call, Name, Node, names_in

#: What a definition is of: ("name", x), ("function", f), or ("rate", x, t) for dx/dt.
Key = tuple[str, ...]
#: What marks the value of a variable at an equilibrium.
MARKS = ("_star", "_bar", "_hat", "_tilde")


@dataclass(frozen=True)
class Definition:
    """`head` = `body`. A function's head has the arguments for which it holds: a name stands for any.

    `block` counts the headings before it, and one that is not `lasting` ends with its section.
    """

    head: Node
    body: Node
    place: SourceLine
    block: int = 0
    lasting: bool = True

    @property
    def parameters(self) -> tuple[Node, ...]:
        return self.head.arguments[1:] if isinstance(self.head, Call) and self.key[0] == "function" else ()

    @cached_property
    def rests_on(self) -> list[str]:
        own = names_in(*self.parameters)
        return [name for name in names_in(self.body) if name not in own]

    @cached_property
    def key(self) -> Key:
        key = key_of(self.head)
        assert key
        return key


def is_constant(node: Node) -> bool:
    return not names_in(node)


def is_variable(parameter: Node) -> bool:
    """Tell whether an argument in a function's definition stands for any value, unlike x^* or E_1."""
    return isinstance(parameter, Name) and not (parameter.name.endswith(MARKS) or parameter.name[:2] == "E_")


def untimed(node: Node) -> Node:
    """Return x for x(t), and any other tree as it is."""
    match node:
        case Call("apply", (head, Name("t"))):
            return head
    return node


def key_of(head: Node) -> Key | None:
    """Return what an equation with this left side would define, or None if it can define nothing."""
    match untimed(head):
        case Name(name):
            return ("name", name)
        case Call("dot" | "prime", (operand,)) if isinstance(inner := untimed(operand), Name):
            return ("rate", inner.name, "t")
        case Call("by", (operand, Name(variable))) if isinstance(inner := untimed(operand), Name):
            return ("rate", inner.name, variable)
        case Call("apply", (Name(name), *_)):
            return ("function", name)
    return None


@dataclass(frozen=True)
class Glossary:
    """Each key has its `current` definitions, the latest last. Only a function has more than one."""

    current: dict[Key, tuple[Definition, ...]] = field(default_factory=dict)

    def latest(self, key: Key) -> Definition | None:
        return self.current[key][-1] if key in self.current else None

    def having(self, definition: Definition) -> Glossary:
        """A name that is defined anew loses its derivative, and a general function its special values."""
        key = definition.key
        general = all(isinstance(each, Name) for each in definition.parameters)
        kept = [
            each
            for each in self.current.get(key, ())
            if key[0] == "function" and (not general or len(each.parameters) != len(definition.parameters))
        ]
        outdated = ("rate", key[1]) if key[0] == "name" else None
        current = {other: held for other, held in self.current.items() if other[:2] != outdated}
        return Glossary(current | {key: (*kept[-20:], definition)})

    def without(self, *keys: Key) -> Glossary:
        return replace(self, current={key: held for key, held in self.current.items() if key not in keys})

    def reached(self, *trees: Node) -> list[str]:
        """List the names in the trees, and in the definitions that those rest on."""
        found = dict.fromkeys(names_in(*trees))
        pending = list(found)
        while pending:
            name = pending.pop()
            for each in (*self.current.get(("name", name), ()), *self.current.get(("function", name), ())):
                fresh = [name for name in each.rests_on if name not in found]
                found |= dict.fromkeys(fresh)
                pending += fresh
        return list(found)

    def variables(self, function: str) -> list[str]:
        """List the variables of the function's latest general definition."""
        for clause in reversed(self.current.get(("function", function), ())):
            if all(map(is_variable, clause.parameters)):
                return [name for each in clause.parameters for name in names_in(each)]
        return []

    def names(self, kind: str) -> Iterator[str]:
        return (key[1] for key in self.current if key[0] == kind)
