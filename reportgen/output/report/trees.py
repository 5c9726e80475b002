"""Small trees that the templates assemble from parts of the derivation. None of them computes anything."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from reportgen.algebra.expression import Expr
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer, alphabetical, length
from reportgen.analyses.equilibria.derivation import Equilibrium, ReductionProof
from reportgen.analyses.equilibria.instance import Classified
from reportgen.analyses.field import VectorField
from reportgen.model.language.shapes import scaled, sum_of
from reportgen.model.language.syntax import Call, Comparison, Name, Negation, Node, Number, Point, number
from reportgen.model.model import Interval, Reduction, System
from reportgen.output.report.layout import Row, is_long
from reportgen.output.report.symbols import Box

Item = TypeVar("Item")
Key = TypeVar("Key")


def as_node(each: object) -> Node:
    """Make a tree of a name, a symbol or the coordinates of a point. A tree stays as it is."""
    if isinstance(each, Node):
        return each
    return Point(tuple(map(as_node, each))) if isinstance(each, tuple | list) else Name(str(each))


def equation(*members: object, relation: str = "==") -> Node:
    return Comparison(tuple(map(as_node, members)), (relation,) * (len(members) - 1))


def equations(pairs: Mapping[str, object] | Iterable[tuple[object, object]]) -> list[Node]:
    return [equation(*pair) for pair in (pairs.items() if isinstance(pairs, Mapping) else pairs)]


def call(function: str, *arguments: object) -> Node:
    return Call(
        function, tuple(number(each) if isinstance(each, int) else as_node(each) for each in arguments)
    )


def remainder(order: int) -> Box:
    return Box(f" + O_{{{order + 1}}}", 27)


def flow(variables: Iterable[object], velocities: Iterable[Node], order: int | None = None) -> list[Row]:
    """Return the rows x' = ..., each with its remainder if they are series to some order."""
    pairs = zip(variables, velocities, strict=True)
    return [series(call("rhs", name), node, order) for name, node in pairs]


def series(head: object, node: Node, order: int | None) -> Row:
    if order is None:
        return Row([as_node(head), node])
    if node == number(0):
        return Row([as_node(head), Name(f"O_{order + 1}")])
    return Row([as_node(head), node], tail=remainder(order))


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Group the items by their keys, which keep the order in which they first occur."""
    groups: dict[Key, list[Item]] = {}
    for each in items:
        groups.setdefault(key(each), []).append(each)
    return groups


def changes(reduction: Reduction, system: System) -> list[Node]:
    """Return the equations that give a name a new meaning, with those of the states first."""
    names = sorted(reduction.change, key=lambda name: (name not in system.states, alphabetical(name)))
    return [equation(name, reduction.change[name]) for name in names if reduction.change[name] != Name(name)]


def chain_rule(proof: ReductionProof, scaling: bool) -> Iterator[list[Node]]:
    """Each state has a chain. A scaling is not put into its equation: that gives a tower of fractions."""
    for state, chain in proof.chains.items():
        yield list(dict.fromkeys([call("rhs", state), *(chain[:2] + chain[3:] if scaling else chain)]))


def range_groups(system: System, names: Sequence[str]) -> list[tuple[list[str], Interval]]:
    """Group the names by their ranges."""
    ordered = sorted(names, key=lambda each: (-1, "") if each in system.states else alphabetical(each))
    return [(group, interval) for interval, group in grouped(ordered, system.ranges.__getitem__).items()]


def generic_point(equilibrium: Equilibrium, field: VectorField) -> Node:
    """Return the point with its zeros, and the states for its other coordinates."""
    pairs = zip(equilibrium.written, field.states, strict=True)
    return Point(tuple(value if value == number(0) else Name(state.text) for value, state in pairs))


def decimal(value: float, digits: int = 4) -> Node:
    text = f"{abs(value):.{digits}g}"
    node = Number(Fraction(text), text)
    return Negation(node) if value < 0 else node


def complex_number(value: complex) -> Node:
    if abs(value.imag) <= 1e-9 * abs(value):
        return decimal(value.real)
    return sum_of([decimal(value.real), scaled(decimal(value.imag), Name("i"))])


def _tidy(value: Expr) -> Node | None:
    """Return the exact value, if it is short."""
    exact = Writer().write(value)
    if value.rational is None:
        return exact if length(exact) <= 2 else None
    return exact if max(abs(value.rational.numerator), value.rational.denominator) < 1000 else None


def shortened(value: Expr) -> Node:
    """Return a number exactly if that is short, and otherwise rounded."""
    return _tidy(value) or decimal(approximate(value))


def located(point: Classified) -> Node:
    """Equate the point's name to its coordinates, which are rounded where they are long."""
    exact = [None if point.numerical and each else _tidy(each) for each in point.point or ()]
    shown = as_node([e or decimal(approximate(c)) for e, c in zip(exact, point.point or (), strict=True)])
    if point.name is None:
        return shown
    return Comparison((Name(point.name), shown), ("==" if all(exact) else "~",))


def signed(head: Node, value: Expr) -> Row:
    """State a number that is not zero with its sign, and exactly if that is short."""
    exact, rounded = Writer().write(value), decimal(approximate(value))
    relation = ">" if approximate(value) > 0 else "<"
    if _tidy(value):
        return Row([head, exact, number(0)], ["==", relation])
    if is_long(exact, 220):
        return Row([head, rounded, number(0)], ["~", relation])
    return Row([head, exact, rounded, number(0)], ["==", "~", relation])


def value_of(parameter: object, threshold: str | None, value: Expr) -> Node:
    names = [as_node(each) for each in (parameter, threshold) if each]
    exact = _tidy(value)
    relations = ("==",) * (len(names) - 1) + ("==" if exact else "~",)
    return Comparison((*names, exact or decimal(approximate(value))), relations)
