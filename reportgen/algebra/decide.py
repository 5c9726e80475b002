"""Deciding whether a region has a point. Emptiness is only ever proved, never inferred from samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import islice

from reportgen.algebra import smt
from reportgen.algebra.expression import ONE, Expr, OutOfReach, Symbol, by_name, product
from reportgen.algebra.formula import (
    FALSE,
    NEGATIVE,
    NON_NEGATIVE,
    NON_POSITIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    TRUE,
    Formula,
    Signs,
    factors_of,
    has_sign,
    substituted,
    symbols_of,
    without_radicals,
)
from reportgen.algebra.irrational import Radical, sqrt
from reportgen.algebra.limits import in_force, remembered, spend
from reportgen.algebra.limits.budget import is_patient, lose_patience
from reportgen.algebra.region import Region
from reportgen.algebra.sampling import tidy_points, tidy_solutions
from reportgen.algebra.smt import Answer
from reportgen.algebra.transcendental import facts_about, functions_in

#: A polynomial with more terms than this is hidden from the solver at first, and is named in print.
LARGE = 12
#: Past this many terms times degree, Z3 overruns its own resource limit, so it is not asked.
_UNWIELDY = 2_500
_FIRST_TRY = (100_000, 0)
_TRANSCENDENTAL = Answer(reason="transcendental functions are outside what the methods decide")
#: The work of a question and of each term in it; then that of each answer sought from the solver.
_QUESTION, _TERM, _ATTEMPT, _TERM_PER_ATTEMPT = 1_000, 30, 10_000, 100
#: How much more a term counts if it has a root or a function in it.
_IRRATIONAL = 8
_SLACK = Symbol("#slack")


class Depth(Enum):
    """How hard a question is pursued. A value lists Z3's resource limit and variable order for each try."""

    GLANCE = ()
    QUICK = (_FIRST_TRY, (100_000, 1), (100_000, 5))
    FULL = (*QUICK, (100_000, 2), (100_000, 3), (1_500_000, 0), (1_500_000, 1), (1_500_000, 5))


def find(region: Region, depth: Depth = Depth.QUICK) -> Answer:
    """A point of the region, with a value for every symbol in it, the eliminated ones too."""
    try:
        region = region.eliminated()
        depth = depth if is_patient() else Depth.GLANCE
        terms = sum(map(_weight, factors_of(region.formula)))
        spend(_QUESTION + _TERM * terms)
        answer, attempts = _satisfy(region.formula, depth)
        if answer.reason and answer != _TRANSCENDENTAL:
            lose_patience()
        spend(attempts * (_ATTEMPT * (4 if answer.reason else 1) + _TERM_PER_ATTEMPT * terms))
        if answer.point is None:
            return answer
        loose = {symbol: ONE for value in region.solved.values() for symbol in by_name(value.symbols)}
        point = loose | dict(answer.point)
        return Answer(point | {symbol: value.subs(point) for symbol, value in region.solved.items()})
    except OutOfReach as limit:
        return Answer(reason=str(limit))


def _weight(polynomial: Expr) -> int:
    inner = sum(argument.size for each in polynomial.generators for argument in each.arguments)
    return (polynomial.size + inner) * (_IRRATIONAL if inner else 1)


def is_empty(region: Region, depth: Depth = Depth.QUICK) -> bool:
    """True only if it is proved that the region has no point."""
    return find(region, depth).impossible


def implies(region: Region, formula: Formula, depth: Depth = Depth.QUICK) -> bool:
    """True only if the formula is proved to hold throughout the region."""
    return is_empty(region.where(~formula), depth)


def signs_in(region: Region, value: Expr) -> Signs:
    """The signs that the value has not been shown to avoid."""
    evident = region.evident(value.subs(region.solved))
    if len(evident) == 1:
        return evident
    return frozenset(s for s in evident if not is_empty(region.where(has_sign(value, frozenset({s})))))


def with_slopes_signed(region: Region, symbols: Sequence[Symbol]) -> Region:
    """The same set, with the signs made known that let its equalities be solved for these symbols."""
    slopes = [e.coefficients(s)[1] for e in region.equalities for s in symbols if e.degree(s) == 1]
    for factor in dict.fromkeys(f for slope in slopes for f in region.open_factors(slope) if f.size <= 3):
        if (found := signs_in(region, factor)) in (POSITIVE, NEGATIVE):
            region = region.where(has_sign(factor, found))
    return region


def restricted(region: Region, value: Expr) -> Expr:
    """The value in the region's remaining symbols, with squares of known sign taken out of radicals."""
    value = value.subs(region.solved)
    if not any(isinstance(each, Radical) for each in value.generators):
        return value
    return value.composed(
        [_simpler_root(region, g) if isinstance(g, Radical) else g.expr for g in value.generators]
    )


def _simpler_root(region: Region, radical: Radical) -> Expr:
    radicand = restricted(region, radical.radicand)
    factors = radicand.factors[1]
    perfect = all(exponent % 2 == 0 for exponent in factors.values())
    allowed = (NON_NEGATIVE, NON_POSITIVE) if perfect else (POSITIVE, NEGATIVE)
    outside = product(
        (factor * sign) ** (exponent // 2)
        for factor, exponent in factors.items()
        if abs(exponent) > 1
        for sign in [
            s for s, signs in zip((1, -1), allowed, strict=True) if signs_in(region, factor) <= signs
        ][:1]
    )
    return outside * sqrt(radicand / outside**2)


@remembered()
def _satisfy(formula: Formula, depth: Depth) -> tuple[Answer, int]:
    """With the number of attempts that it took, so that it costs the same when it is remembered."""
    if formula == FALSE:
        return Answer(), 0
    if (point := next(tidy_solutions(formula, 120), None)) is not None:
        return Answer(point), 0
    answer, attempts = smt.OVER_BUDGET, 0
    for answer in _attempts(formula, depth):
        attempts += 1
        if answer.reason is None or (answer == smt.OUT_OF_TIME and in_force().timeout):
            break
    return answer, attempts


def _attempts(formula: Formula, depth: Depth) -> Iterator[Answer]:
    """Answers from the cheapest method on; the last one has the reason to give if none decides."""
    functions = functions_in(factors_of(formula))
    free = symbols_of(formula)
    polynomial = Region().where(without_radicals(formula)).formula

    def checked(answer: Answer) -> Answer:
        if answer.point is None:
            return answer
        point = {symbol: answer.point.get(symbol, ONE) for symbol in by_name(free)}
        # The solver takes a transcendental function for a free variable, so its point may be no solution.
        if functions and substituted(formula, point) != TRUE:
            return _TRANSCENDENTAL
        return Answer(point)

    factors = factors_of(polynomial)
    moderate = all(each.size <= 5 * LARGE for each in factors)
    samples = 1500 if moderate else 300
    if moderate and _absurd_in_slacks(Region().where(polynomial)):
        yield Answer()
    if functions:
        # Added last, since a region drops whatever is evident to it.
        polynomial &= facts_about(functions)
        samples //= 5
    direct = depth.value and all(each.size * each.top.total_degree() <= _UNWIELDY for each in factors)
    for size in (LARGE,) if direct else (3, LARGE):
        hidden = {each for each in factors if each.size > size}
        if (hidden or not direct) and smt.ask(polynomial, *_FIRST_TRY, hidden.__contains__).impossible:
            yield Answer()
    if not direct:
        yield from (Answer(point) for point in tidy_solutions(formula, samples if depth.value else 0))
        yield smt.OVER_BUDGET
        return
    first, *others = depth.value
    yield (last := checked(smt.ask(polynomial, *first)))
    yield from (Answer(point) for point in tidy_solutions(formula, samples))
    if last != _TRANSCENDENTAL or depth == Depth.FULL:
        yield from (checked(answer) for answer in _on_lines(polynomial, 4 * len(others)))
    for rlimit, ordering in others:
        if last == smt.OVER_BUDGET:
            yield (last := checked(smt.ask(polynomial, rlimit, ordering)))
    yield last


def _absurd_in_slacks(region: Region) -> bool:
    """Whether signs evidently clash once a bound p > b is written as p = b + s, with s > 0."""
    bounds = [f for f, signs in region.known.items() if 1 < f.size <= LARGE and len(signs & NON_ZERO) == 1]
    roots = (
        (symbol, root)
        for factor in sorted(bounds, key=lambda each: each.order)
        for symbol in by_name(factor.symbols)
        if (root := region.root_in(factor - _SLACK.expr * min(region.known[factor] - NULL), symbol))
        if region.evident(root.diff(_SLACK)) == POSITIVE
    )
    loose = region.where(has_sign(_SLACK.expr, NON_NEGATIVE))
    return region.formula == FALSE or any(loose.assigned(*each).formula == FALSE for each in islice(roots, 3))


def _on_lines(formula: Formula, count: int) -> Iterator[Answer]:
    """Solutions with all symbols but one fixed. A line can meet a thin set, which samples miss."""
    symbols = by_name(symbols_of(formula))
    if len(symbols) < 2:
        return
    for index, point in enumerate(list(tidy_points(formula, 4 * count))[::4]):
        del point[symbols[index % len(symbols)]]
        line = substituted(formula, point)
        if line != FALSE and (rest := smt.ask(line, *_FIRST_TRY).point) is not None:
            yield Answer(point | dict(rest))
