"""Signs that become evident once a symbol is measured from its bound, as in p = b + s with s >= 0."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from reportgen.algebra.expression import Expr, Symbol, by_name
from reportgen.algebra.formula import FALSE, all_of, has_sign
from reportgen.algebra.limits import OutOfReach, spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import LARGE, Question
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs
from reportgen.algebra.smt import Answer

#: A symbol has a lower and an upper bound, and None stands for infinity.
Ends = tuple[Expr | None, Expr | None]
_SLACK = Symbol("#slack")
#: Each two-sided bound doubles the work.
_MOST_TWO_SIDED = 4
#: The work of one substitution, and of each term in its result.
_STEP, _TERM = 500, 50


def in_slacks(question: Question) -> Iterator[Answer]:
    """Solve a short bound for one of its symbols, and see whether the signs then evidently clash."""
    if not question.is_moderate:
        return
    region = Region().where(question.squared)
    loose = region.where(has_sign(_SLACK.expr, NON_NEGATIVE))
    clashes = (loose.assigned(*each).formula == FALSE for each in islice(_solved_bounds(region), 3))
    if region.formula == FALSE or any(clashes):
        yield Answer()


def _solved_bounds(region: Region) -> Iterator[tuple[Symbol, Expr]]:
    """Yield each symbol that a short inequality bounds from below, with its value in terms of the slack."""
    bounds = [f for f, signs in region.known.items() if 1 < f.size <= LARGE and len(signs & NON_ZERO) == 1]
    for factor in sorted(bounds, key=lambda each: each.order):
        for symbol in by_name(factor.symbols):
            root = region.root_in(factor - _SLACK.expr * min(region.known[factor] - NULL), symbol)
            if root and region.evident(root.diff(_SLACK)) == POSITIVE:
                yield symbol, root


def _slack(symbol: Symbol) -> Expr:
    return Symbol(f"{symbol.text}#slack").expr


def has_sign_on_box(value: Expr, signs: Signs, box: Mapping[Symbol, Ends], region: Region) -> bool:
    """Return True only if the value has one of the signs wherever it is defined in the box and the region.

    With s >= 0, the points of [a, inf) are a + s, and those of [a, b] are b and (a + b s)/(1 + s).
    """
    slacks = region.where(all_of(has_sign(_slack(symbol), NON_NEGATIVE) for symbol in box))

    def shown(value: Expr, left: Sequence[Symbol], splits: int) -> bool:
        spend(_STEP + _TERM * value.size)
        if slacks.evident(value) <= signs:
            return True
        for index, symbol in enumerate(left):
            if symbol in value.symbols and (images := _images(symbol, *box[symbol])):
                rest, deeper = left[index + 1 :], splits + len(images) - 1
                return deeper <= _MOST_TWO_SIDED and all(
                    shown(value.subs({symbol: image}), rest, deeper) for image in images
                )
        return False

    try:
        return shown(value, _in_order(box), 0)
    except (ZeroDivisionError, OutOfReach):
        return False


def _in_order(box: Mapping[Symbol, Ends]) -> list[Symbol]:
    """Put short bounds first, to keep expressions small, but no symbol before a bound that uses it."""
    ends = {symbol: [end for end in pair if end] for symbol, pair in box.items()}
    left, order = sorted(box, key=lambda symbol: sum(end.size for end in ends[symbol])), []
    while left:
        used = {each for symbol in left for end in ends[symbol] for each in end.symbols}
        order.append(next((symbol for symbol in left if symbol not in used), left[0]))
        left.remove(order[-1])
    return order


def _images(symbol: Symbol, low: Expr | None, high: Expr | None) -> list[Expr]:
    """Return expressions that between them take every value in the range, or none if nothing is gained."""
    slack = _slack(symbol)
    if low is None:
        return [] if high is None else [high - slack]
    if high is None:
        return [low + slack] if low else []
    return [high] if low == high else [high, (low + high * slack) / (1 + slack)]
