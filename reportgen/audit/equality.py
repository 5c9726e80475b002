"""An equality is taken apart into equalities of numbers: one for each entry, and each of two signs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import TypeVar

from reportgen.algebra.formula import FALSE
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.audit import grids
from reportgen.audit.judge import Context, Judge, Sides
from reportgen.audit.manuscript.forms import PLUS_OR_MINUS
from reportgen.audit.manuscript.readings import MOST_READINGS
from reportgen.audit.meanings import Meanings
from reportgen.audit.results import PROVED, Ruling, StepKind, undecided
from reportgen.model.functions import ELEMENTARY
from reportgen.model.language.syntax import (
    Call,
    Name,
    Node,
    Point,
    Power,
    Product,
    calls,
    inline,
    names_in,
    number,
    walk,
)

#: The work allowed to one step, in the units of `algebra.budget`.
_WORK = 6_000_000
_MOST_PAIRS = 64
_OF_NUMBERS = (*ELEMENTARY, "series", "constant")
Answer = TypeVar("Answer")
Ask = Callable[[Judge], Ruling | None]


def or_undecided(compute: Callable[[], Answer]) -> Answer | Ruling:
    """Return the answer, or else an undecided finding that says why there is none."""
    try:
        with Attempt(_WORK) as attempt:
            return compute()
        return undecided(str(attempt.stop))
    except RecursionError:
        return undecided("its definitions are nested too deeply")
    except ZeroDivisionError as limit:
        return undecided(str(limit) or "a side is undefined with the definitions in force")


def examine(context: Context, left: Sequence[Node], right: Sequence[Node], ask: Ask) -> Ruling | None:
    """Return the worst of the answers for the parts of an equality, whose sides have these readings."""
    ranked = sorted(product(enumerate(left), enumerate(right)), key=lambda pair: pair[0][0] + pair[1][0])
    readings = [(first, second) for (_, first), (_, second) in ranked]

    def answer() -> Ruling | None:
        if _multiplies_matrices(context.meanings, readings[0]):
            return undecided("it has vectors or matrices that are not given")
        if _is_identity(context.meanings, readings[:4]):
            return PROVED
        return _for_both_signs(context, readings[:_MOST_PAIRS], ask)

    found = or_undecided(answer)
    all_tried = len(readings) <= _MOST_PAIRS and max(len(left), len(right)) <= MOST_READINGS
    if found and found.refutation and not all_tried:
        return undecided("it can be read in too many ways")
    return found


def _multiplies_matrices(meanings: Meanings, sides: Sides) -> bool:
    """Tell whether the order of factors matters, though the text does not say what they are."""

    def has_matrix(node: Node) -> bool:
        return any(
            meanings.setting.is_matrix(each) and not meanings.is_defined(each) for each in names_in(node)
        )

    products = (node for node in walk(*sides) if isinstance(node, Product | Power))
    return any(sum(map(has_matrix, each.children)) > isinstance(each, Product) for each in products)


def _is_identity(meanings: Meanings, readings: Sequence[Sides]) -> bool:
    """Tell whether it holds whatever its names stand for, as most steps do."""
    nodes = list(walk(*readings[0]))
    if any(isinstance(each, Point) or getattr(each, "function", "abs") not in _OF_NUMBERS for each in nodes):
        return False
    names = {each.name for each in nodes if isinstance(each, Name)}
    bare = meanings.setting.bare
    with suppress(OutOfReach):
        if any(each in ("dots", "infty") or meanings.grid(Name(each)) for each in names):
            return False
        values = ((bare.value(left), bare.value(right)) for left, right in readings)
        return any(a.expr == b.expr and a.defined & b.defined != FALSE for a, b in values)
    return False


def _worst(findings: Sequence[Ruling | None]) -> Ruling | None:
    if None in findings:
        return None
    known = [each for each in findings if each]
    return min(known, key=lambda each: (each.proved, each.undecided, bool(each.condition)))


def _for_both_signs(context: Context, readings: Sequence[Sides], ask: Ask) -> Ruling | None:
    if PLUS_OR_MINUS not in walk(*readings[0]):
        return _by_entries(context, readings, ask)

    def signed(side: Node, sign: int) -> Node:
        return inline(side, {PLUS_OR_MINUS.name: number(sign)})

    def with_signs(left: int, right: int, ask: Ask) -> Ruling | None:
        return _by_entries(context, [(signed(a, left), signed(b, right)) for a, b in readings], ask)

    found = _worst([with_signs(sign, sign, ask) for sign in (1, -1)])
    if found is None or not found.proved:
        crossed = _worst([with_signs(sign, -sign, Judge.proof) for sign in (1, -1)])
        if crossed and crossed.proved:
            return undecided("it holds if the upper sign on one side goes with the lower on the other")
    return found


def _by_entries(context: Context, readings: Sequence[Sides], ask: Ask) -> Ruling | None:
    meanings = context.meanings
    left, right = next((both for _, both in _shapes(meanings, readings)), ((1, 1), (1, 1)))
    if left == right == (1, 1):
        return ask(Judge(context, readings))
    if left != right:
        return undecided("its sides are not known to have the same shape", StepKind.EQUATION)
    rows, columns = left
    fitting = [sides for sides, both in _shapes(meanings, readings) if both == (left, right)]
    findings = []
    for row, column in product(range(1, rows + 1), range(1, columns + 1)):
        entries = [(_entry(a, row, column), _entry(b, row, column)) for a, b in fitting]
        found = ask(Judge(context, list(dict.fromkeys(entries))))
        if found and found.refutation:
            found = replace(found, refutation=replace(found.refutation, entry=(row, column)))
        findings.append(found)
    # Where entries differ for a reason that is not known, this may be another matrix altogether.
    failing = [each for each in findings if each and not each.proved and not each.condition]
    if len(failing) > max(1, len(findings) // 2):
        doubts = (each for each in failing if each.undecided)
        return next(doubts, undecided("most entries differ", StepKind.EQUATION))
    return _worst(findings)


def _shapes(
    meanings: Meanings, readings: Sequence[Sides]
) -> Iterator[tuple[Sides, tuple[tuple[int, int], ...]]]:
    for sides in readings:
        try:
            yield sides, tuple(grids.shape(meanings.grid(each)) for each in sides)
        except OutOfReach:
            continue


def _entry(node: Node, row: int, column: int) -> Node:
    if isinstance(node, Point):
        return node.coordinates[row - 1]
    if calls(node, "matrix"):
        return node.arguments[row - 1].children[column - 1]
    return Call("entry", (node, number(row), number(column)))
