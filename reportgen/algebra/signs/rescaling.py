"""Measuring one symbol in units of another, which suits polynomials that came from the ratio of the two."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from reportgen.algebra.expression import Expr, Symbol, by_name
from reportgen.algebra.formula import factors_of, substituted, symbols_of
from reportgen.algebra.limits import remembered
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import Depth, Question
from reportgen.algebra.signs.relaxing import LONG
from reportgen.algebra.smt import Answer

#: Below this degree a question is quick as it stands.
_HIGH_DEGREE = 5


def rescaled(question: Question) -> Iterator[Answer]:
    """Ask again with p q in place of p, if that lowers the degrees. It is one-to-one, as q is never zero."""
    if question.depth == Depth.GLANCE or (scaling := _best_scaling(question)) is None:
        return
    p, q = scaling
    for answer in question.restated(Region().where(substituted(question.formula, {p: p.expr * q.expr}))):
        if answer.point is None:
            yield answer
        elif answer.point.keys() == symbols_of(question.formula):
            yield Answer({**answer.point, p: answer.point[p] * answer.point[q]})


def _best_scaling(question: Question) -> tuple[Symbol, Symbol] | None:
    factors = [each for each in factors_of(question.formula) if each.is_plain]
    if any(each.size > 4 * LONG for each in factors) or all(_degree(f) < _HIGH_DEGREE for f in factors):
        return None
    region, symbols = Region().where(question.formula), by_name(symbols_of(question.formula))
    pairs = [(p, q) for p, q in permutations(symbols, 2) if region.has_evident_sign(q.expr)]
    best = min(pairs, key=lambda pair: _weight(factors, pair), default=None)
    return best if 4 * _weight(factors, best) <= 3 * _weight(factors) else None


def _weight(factors: Sequence[Expr], scaling: tuple[Symbol, Symbol] | None = None) -> int:
    return sum(each.size * _degree(each, scaling) for each in factors)


@remembered()
def _degree(polynomial: Expr, scaling: tuple[Symbol, Symbol] | None = None) -> int:
    """With a scaling (p, q), return the total degree after p -> p q and the removal of a power of q."""
    if scaling is None or polynomial.symbols.isdisjoint(scaling):
        return int(polynomial.top.total_degree())
    terms, (p, q) = [powers for _, powers in polynomial.terms], scaling
    common = min(powers.get(p, 0) + powers.get(q, 0) for powers in terms)
    return max(sum(powers.values()) + powers.get(p, 0) for powers in terms) - common
