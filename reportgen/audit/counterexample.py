"""A refutation needs an exact point at which every reading of the step fails."""

from collections.abc import Mapping, Sequence

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, Symbol, by_name
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, has_sign, substituted, symbols_of
from reportgen.algebra.irrational import numerical_sign
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.algebra.signs.sets import NON_ZERO, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.audit.meanings import Meanings
from reportgen.audit.results import Refutation
from reportgen.audit.slips import sites
from reportgen.model.language.syntax import Name, Node, calls_in

_TIDY_POINTS = 400


def refutation(
    meanings: Meanings,
    sides: tuple[Node, Node],
    readings: Sequence[tuple[Value, Value]],
    assumed: Formula,
    solved: Mapping[Symbol, Expr],
) -> Refutation | None:
    """`sides` are those of the first reading. The point satisfies `assumed`, with the `solved` values."""
    indices = {each.arguments[1] for each in calls_in(sides, "series")}
    parts = {node for side in sides for node, _, _ in sites(side)} - indices
    written = {node.name for node in parts if isinstance(node, Name)}
    named = {name: meanings.value(Name(name)) for name in sorted(written) if not meanings.grid(Name(name))}
    values = [*(each for pair in readings for each in pair), *named.values(), *map(Value, solved.values())]
    symbols = frozenset(s for each in values for s in (*each.expr.symbols, *symbols_of(each.defined)))
    try:
        failing = all_of(a.defined & b.defined & has_sign(a.expr - b.expr, NON_ZERO) for a, b in readings)
        formula = substituted(
            meanings.setting.admissible(symbols | solved.keys()) & assumed & failing, solved
        )
        formula &= all_of(has_sign(each.denominator, NON_ZERO) for each in solved.values())
        if (point := _point(formula, (symbols | symbols_of(formula)) - solved.keys())) is None:
            return None
        point |= {symbol: value.subs(point) for symbol, value in solved.items()}
        left, right = (each.expr.subs(point) for each in readings[0])
        at_point = {name: value.subs(point) for name, value in named.items()}
    except (ZeroDivisionError, OutOfReach):
        return None
    # Confirmed by substitution, apart from the search.
    if not numerical_sign(left - right):
        return None
    shown = {each.text: point[each] for each in by_name(point)}
    shown |= {
        n: v.expr for n, v in at_point.items() if v.defined == TRUE and numerical_sign(v.expr) is not None
    }
    write = Writer().write
    return Refutation(
        sides, {name: write(value) for name, value in shown.items()}, (write(left), write(right))
    )


def _point(formula: Formula, symbols: frozenset[Symbol]) -> dict[Symbol, Expr] | None:
    """Find a point at which the formula holds, with positive and tidy coordinates if possible."""
    positive = formula & all_of(has_sign(each.expr, POSITIVE) for each in by_name(symbols))
    tidy = (
        point for each in (positive, formula) if each != FALSE for point in tidy_solutions(each, _TIDY_POINTS)
    )
    found: Mapping[Symbol, Expr] | None = next(tidy, None)
    if found is None:
        found = find(Region().where(formula)).point
    return None if found is None else dict.fromkeys(by_name(symbols), ONE) | dict(found)
