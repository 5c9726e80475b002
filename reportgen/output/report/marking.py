"""The parts in which a formula and its correction differ are marked in both."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from reportgen.model.language.shapes import clauses_of, side_by_side, terms_of, written_factors
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Negation,
    Node,
    Not,
    Or,
    Power,
    Product,
    Quotient,
    Sum,
)
from reportgen.output.report.latex import Marked, MarkedRelation

#: The functions whose first argument is printed at full size, so that a mark fits in it.
_OPEN_FUNCTIONS = ("sqrt", "min", "max", "series", "for_small")


def marked(old: Node, new: Node) -> tuple[Node, Node]:
    """Return both trees, with the smallest parts that account for their difference marked.

    >>> from reportgen.model.language.parse import parse
    >>> marked(parse("a*(b + c)"), parse("a*(b + d)"))[1].factors[1].terms
    (Name(name='b'), Marked(node=Name(name='d')))
    """
    if old == new:
        return old, new
    found = _within(old, new)
    return found if found and any(map(_keeps_something, found)) else (Marked(old), Marked(new))


def _within(old: Node, new: Node) -> tuple[Node, Node] | None:
    """Mark the differences below the root, if the two trees are built alike."""
    match old, new:
        case (Comparison(), Comparison()) if len(old.operands) == len(new.operands):
            sides = zip(*map(marked, old.operands, new.operands), strict=True)
            pairs = zip(old.relations, new.relations, strict=True)
            symbols = zip(*((a, b) if a == b else map(MarkedRelation, (a, b)) for a, b in pairs), strict=True)
            printed, corrected = map(Comparison, sides, symbols)
            return printed, corrected
        case (Comparison(), Comparison()):
            before, after = _aligned(old.operands, new.operands)
            return replace(old, operands=before), replace(new, operands=after)
        case (Or(), Or()):
            before, after = _aligned(old.operands, new.operands)
            return Or(before), Or(after)
        case (And(), _) | (_, And()):
            first, second = (And(p) if p[1:] else p[0] for p in _aligned(clauses_of(old), clauses_of(new)))
            return first, second
        case (Sum(), Sum()):
            before, after = _aligned(terms_of(old), terms_of(new))
            return Sum(before), Sum(after)
        case (Product(), _) | (_, Product()) if not isinstance(old, Negation) and not isinstance(
            new, Negation
        ):
            before, after = _aligned(written_factors(old), written_factors(new))
            first, second = side_by_side([*before]), side_by_side([*after])
            # Where a factor is missing, the term that lacks it is marked.
            return (Marked(old) if first == old else first), second
        case (Negation(), Negation()) | (Not(), Not()) | (Quotient(), Quotient()):
            return _child_by_child(old, new)
        case (Power(Sum(), exponent), Power(Sum(), other)) if exponent == other:
            return _child_by_child(old, new)
        case (Call(name, (_, *rest)), Call(other_name, (_, *others))) if name in _OPEN_FUNCTIONS:
            if name == other_name and len(rest) == len(others) and (name == "for_small" or rest == others):
                return _child_by_child(old, new)
    return None


def _child_by_child(old: Node, new: Node) -> tuple[Node, Node]:
    before, after = map(iter, zip(*map(marked, old.children, new.children), strict=True))
    return old.mapped(lambda _: next(before)), new.mapped(lambda _: next(after))


def _aligned(old: Sequence[Node], new: Sequence[Node]) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """Match the equal members of two lists. Those between are compared in pairs if they are as many."""
    before: list[Node] = []
    after: list[Node] = []
    for _, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if j - i == m - k:
            pairs = list(map(marked, old[i:j], new[k:m]))
            before += [first for first, _ in pairs]
            after += [second for _, second in pairs]
        else:
            before += map(Marked, old[i:j])
            after += map(Marked, new[k:m])
    return tuple(before), tuple(after)


def _keeps_something(node: Node) -> bool:
    """Say whether some part just below the root, or else the root itself, is left unmarked."""
    return not isinstance(node, Marked) and not all(isinstance(c, Marked) for c in node.children or [node])
