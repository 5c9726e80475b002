"""How large a formula is with its abbreviations written out, found without writing them out."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log10

from reportgen.model.language.literal import rational_value
from reportgen.model.language.shapes import children
from reportgen.model.language.syntax import Call, Name, Node, Number, Power, Product, Quotient, Sum

MAX_SIZE = 1_000_000
MAX_DEGREE = 10_000
MAX_WORKED_DIGITS = 60_000


@dataclass(frozen=True)
class Extent:
    """`size` counts numbers, names and operations. `degree` and `digits` suppose that nothing cancels."""

    size: float = 1.0
    degree: float = 1.0
    digits: float = 0.0

    @property
    def excess(self) -> str | None:
        """The limit that is passed, in words."""
        if self.size > MAX_SIZE:
            return f"written out, this has more than {MAX_SIZE:,} numbers, names and operations"
        if self.degree > MAX_DEGREE:
            return f"written out, this has a degree above {MAX_DEGREE:,}"
        if self.digits > MAX_WORKED_DIGITS:
            return f"written out, this holds a number of more than {MAX_WORKED_DIGITS:,} digits"
        return None


def extent(node: Node, of_names: Mapping[str, Extent]) -> Extent:
    """Any name that is not listed is a symbol."""
    if isinstance(node, Name):
        return of_names.get(node.name, Extent())
    if isinstance(node, Number):
        return Extent(1.0, 0.0, log10(max(node.value.as_integer_ratio())))
    parts = [extent(child, of_names) for child in children(node)]
    size = 1 + sum(each.size for each in parts)
    joined = sum if isinstance(node, Product | Quotient) else lambda values: max(values, default=0)
    degree, digits = joined(each.degree for each in parts), joined(each.digits for each in parts)
    match node:
        case Sum():
            digits += log10(len(parts))
        case Power(_, exponent) if (value := rational_value(exponent)) is not None:
            times = max(float(abs(value)), 1.0)
            degree, digits = parts[0].degree * times, parts[0].digits * times
        case Call("min" | "max", _):
            size = _size_by_absolute_values(parts)
    return Extent(size, degree, digits)


def extents(trees: Mapping[str, Node]) -> dict[str, Extent]:
    """Of named trees, each of which comes after those that it uses."""
    found: dict[str, Extent] = {}
    for name, tree in trees.items():
        found[name] = extent(tree, found)
    return found


def _size_by_absolute_values(parts: list[Extent]) -> float:
    """max(a, b) stands for (a + b + |a - b|)/2, which names each twice unless both are numbers."""
    size, varies = 0.0, False
    for each in parts:
        varies = varies or each.degree > 0
        size = (size + each.size) * (2 if varies and size else 1)
    return size
