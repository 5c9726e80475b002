"""What the JSON documents share. Expressions and conditions in them are strings in the plain language."""

from collections.abc import Iterable, Mapping
from typing import Any

from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, Truth

FORMAT = 1

Document = dict[str, Any]


def texts(nodes: Iterable[Node]) -> list[str]:
    return [plain(each) for each in nodes]


def text_table(nodes: Mapping[str, Node] | None) -> dict[str, str] | None:
    return None if nodes is None else {name: plain(node) for name, node in nodes.items()}


def provided(hypothesis: Node) -> str:
    """Return the end of a line that states a hypothesis, which is empty if there is none."""
    return "" if hypothesis == Truth(True) else f", if {plain(hypothesis)}"
