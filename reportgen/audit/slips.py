"""This searches for one edit that mends a false step."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count, islice

from reportgen.algebra.expression import by_name
from reportgen.algebra.limits import OutOfReach
from reportgen.audit.manuscript.forms import DERIVED
from reportgen.audit.meanings import Meanings
from reportgen.audit.numbers import Floats, holds_somewhere
from reportgen.audit.results import Slip, SlipKind
from reportgen.audit.substitutions import Locus
from reportgen.model.functions import INVARIANTS
from reportgen.model.language.literal import integer_value
from reportgen.model.language.shapes import negated, side_by_side, written_factors
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    calls,
    names_in,
    number,
    walk,
)

_KINDS = ("sign", "exponent", "subscript", "factor", "missing sign", "missing factor", "symbol")
#: A longer side is not searched.
_MOST_NODES = 1_500
_DIGITS = range(2, 10)
_UNEDITED = (*DERIVED, *INVARIANTS, "constant", "operator", "entry")
Rebuild = Callable[[Node], Node]


def size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def stem(name: str) -> str:
    return name.split("_")[0]


def sites(
    node: Node, rebuild: Rebuild = lambda new: new, parent: Node | None = None
) -> Iterator[tuple[Node, Node | None, Rebuild]]:
    """Yield each part with its parent and a way to put another in its place, the innermost first."""
    if not calls(node, *_UNEDITED):
        for index, part in enumerate(node.children[: 1 if calls(node, "series") else None]):
            yield from sites(part, _replacing(node, index, rebuild), node)
    yield node, parent, rebuild


def _replacing(node: Node, index: int, rebuild: Rebuild) -> Rebuild:
    def put(new: Node) -> Node:
        position = count()
        return rebuild(node.mapped(lambda old: new if next(position) == index else old))

    return put


class _Editor:
    """`names` are those that an edit may bring in."""

    def __init__(self, names: Sequence[str], siblings: Sequence[str]) -> None:
        self._names, self._siblings = [Name(each) for each in names], siblings

    def edits(self, kind: str, node: Node, parent: Node | None) -> Iterator[Node]:
        is_exponent = isinstance(parent, Power) and node is parent.exponent
        is_term = isinstance(parent, Sum) and node is not parent.terms[0]
        if kind == "sign":
            if is_term or isinstance(node, Negation):
                yield negated(node)
        elif kind == "missing sign":
            if not is_term and not isinstance(parent, Negation | Product) and not isinstance(node, Negation):
                yield Negation(node)
        elif kind == "exponent":
            yield from () if is_exponent else self._exponents(node, parent)
        elif kind == "factor":
            yield from () if is_exponent and isinstance(node, Number) else self._factors(node, parent)
        elif kind == "missing factor":
            yield from self._insertions(node, parent)
        elif calls(node, "apply") and kind == "subscript":
            head, *rest = node.arguments
            yield from (Call("apply", (each, *rest)) for each in self.edits(kind, head, node))
        elif isinstance(node, Name) and kind == "subscript":
            digits = [re.sub(r"(?<=_)\d(?=_|$)", str(each), node.name) for each in range(10)]
            kin = (each for each in self._siblings if stem(each) == stem(node.name))
            yield from (Name(each) for each in dict.fromkeys((*kin, *digits)) if each != node.name)
        elif isinstance(node, Name) and kind == "symbol":
            yield from (each for each in self._names if stem(each.name) != stem(node.name))

    def _exponents(self, node: Node, parent: Node | None) -> Iterator[Node]:
        if isinstance(node, Power):
            order = integer_value(node.exponent)
            yield node.base
            others = (-1, -2, -3) if order is None else (order - 1, order + 1, -order)
            yield from (Power(node.base, number(other)) for other in (*_DIGITS, *others))
        elif not isinstance(parent, Power | None) and not isinstance(node, Negation | Product):
            yield from (Power(node, number(other)) for other in (2, 3, 4, -1))

    def _factors(self, node: Node, parent: Node | None) -> Iterator[Node]:
        if isinstance(node, Number):
            value = node.value
            near = (value + 1, value - 1, value * 2, value / 2, value + 10, value - 10)
            yield from (number(each) for each in (*range(1, 13), *near) if each > 0 and each != node.value)
        if isinstance(node, Product):
            for index, each in enumerate(node.factors):
                if size(each) <= 3 and not isinstance(each, Sum | Product):
                    yield side_by_side([*node.factors[:index], *node.factors[index + 1 :]])
        elif isinstance(node, Quotient) and isinstance(node.denominator, Name | Number):
            yield node.numerator
        elif isinstance(node, Name) and isinstance(parent, Quotient) and node is parent.numerator:
            yield number(1)

    def _insertions(self, node: Node, parent: Node | None) -> Iterator[Node]:
        if not isinstance(parent, Product | Power) and not isinstance(node, Negation | Sum):
            extra = (*map(number, _DIGITS), number(Fraction(1, 2)), *self._names)
            yield from (Product((each, *written_factors(node))) for each in extra)


def find_slips(
    meanings: Meanings, sides: tuple[Node, Node], locus: Locus, order: Sequence[int]
) -> Iterator[Slip]:
    """Yield the edits that make the sides equal on the locus, in the sides that `order` names."""
    points = list(islice(Floats.where_defined(meanings, locus.solved, sides), 2))
    written = names_in(*sides)
    reached = [each.text for side in sides for each in by_name(meanings.value(side).expr.symbols)]
    system = meanings.setting.system
    known = [*meanings.glossary.names("name"), *(system.definitions if system else ())]
    editor = _Editor(list(dict.fromkeys([*written, *reached]))[:20], [*written, *known])
    for index in order if len(points) == 2 else ():
        side, other, name = sides[index], sides[1 - index], ("left", "right")[index]
        if locus.equations and not points[0].value(other):
            continue  # any factor that vanishes there would mend it
        for kind, old, new, parent, mended in _candidates(editor, side):
            close = (
                math.isclose(p.value(mended), p.value(other), rel_tol=1e-7, abs_tol=1e-11) for p in points
            )
            if all(close) and _equal(meanings, mended, other, locus):
                yield Slip(SlipKind(kind.split()[-1]), name, *_in_context(old, new, parent), mended)


def _candidates(editor: _Editor, side: Node) -> Iterator[tuple[str, Node, Node, Node | None, Node]]:
    """Yield single edits, the likelier kinds first; then a sign that is wrong wherever its sum recurs."""
    places = list(islice(sites(side), _MOST_NODES + 1))
    if len(places) > _MOST_NODES:
        return
    for kind in _KINDS:
        for node, parent, rebuild in places[:: -1 if kind == "missing sign" else 1]:
            for new in editor.edits(kind, node, parent):
                yield kind, node, new, parent, rebuild(new)
    for total, times in Counter(node for node, _, _ in places if isinstance(node, Sum)).items():
        for index, term in enumerate(total.terms if times > 1 else ()):
            new = Sum((*total.terms[:index], negated(term), *total.terms[index + 1 :]))
            yield "sign", total, new, None, _everywhere(side, total, new)


def _everywhere(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else node.mapped(lambda each: _everywhere(each, old, new))


def _in_context(old: Node, new: Node, parent: Node | None) -> tuple[Node, Node]:
    """A lone number or letter is shown with what surrounds it, so that it can be found."""
    if parent is None or (size(old) > 2 and not isinstance(parent, Sum)) or size(parent) > 16:
        return old, new
    index = next(index for index, part in enumerate(parent.children) if part is old)
    return parent, _replacing(parent, index, lambda each: each)(new)


def _equal(meanings: Meanings, first: Node, second: Node, locus: Locus) -> bool:
    try:
        difference = (meanings.value(first).expr - meanings.value(second).expr).subs(locus.solved)
    except (OutOfReach, ZeroDivisionError):
        return False
    return not difference or holds_somewhere(difference)
