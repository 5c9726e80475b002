"""The terms of a right-hand side, as the model file writes them."""

from collections.abc import Iterator

from reportgen.model.dependence import variables_of
from reportgen.model.language.shapes import negated
from reportgen.model.language.syntax import Negation, Node, Sum
from reportgen.model.model import System


def has_states(node: Node, system: System) -> bool:
    return not variables_of(node, system).isdisjoint(system.states)


def with_states_shown(node: Node, system: System) -> Node:
    """Write out the abbreviations that depend on the states."""
    return system.written_out(node, [n for n, each in system.definitions.items() if has_states(each, system)])


def summands(node: Node) -> Iterator[Node]:
    """Yield the terms of a sum, however it is bracketed. One that is subtracted is a `Negation`."""
    if isinstance(node, Sum):
        yield from (each for term in node.terms for each in summands(term))
    elif isinstance(node, Negation):
        yield from map(negated, summands(node.operand))
    else:
        yield node
