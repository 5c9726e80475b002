"""Steps of the shapes that the proofs about the whole flow share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass

from reportgen.algebra.matrix import Matrix, determinant, submatrix
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.settings import determinant_of, identity, rate, slope
from reportgen.model.language.shapes import product_of, sum_of
from reportgen.model.language.syntax import Name, Node, call, number, related


def signed(setting: Setting, quantity: Node, relation: str, place: str) -> Step:
    return Step(setting, related(quantity, relation, number(0)), place=place)


def along(function: Node, states: Iterable[str]) -> Node:
    """Return the derivative of a function along solutions, which the checker works out for itself."""
    return sum_of(product_of([slope(function, state), rate(state)]) for state in states)


def put(function: Node, name: str, value: Node) -> Node:
    return call("subs", function, Name(name), value)


def positive_minors(
    setting: Setting, matrix: Matrix, entries: Sequence[Sequence[Node]], writer: Writer, place: str
) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
    """State the signs of the leading principal minors, and then that they are those of the `entries`."""
    sizes = range(1, len(matrix) + 1)
    minors = {n: writer.write(determinant(submatrix(matrix, range(n)))) for n in sizes}
    return (
        tuple(signed(setting, minors[n], ">", place) for n in sizes),
        tuple(identity(setting, determinant_of(r[:n] for r in entries[:n]), minors[n], place) for n in sizes),
    )


def steps_within(value: object) -> Iterator[Step]:
    """Yield the steps that a record holds, at any depth."""
    if isinstance(value, Step):
        yield value
    elif isinstance(value, tuple):
        yield from (step for each in value for step in steps_within(each))
    elif is_dataclass(value) and not isinstance(value, Node):
        yield from steps_within(tuple(getattr(value, each.name) for each in fields(value)))
