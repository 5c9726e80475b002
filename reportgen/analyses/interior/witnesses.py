"""Exact values at which a Hurwitz determinant vanishes, which show that a Hopf point does occur."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from random import Random

from flint import ctx

from reportgen.algebra.expression import ONE, Expr, Symbol, constant
from reportgen.algebra.formula import factors_of, has_sign, substituted
from reportgen.algebra.irrational import PRECISION, candidate_roots
from reportgen.algebra.limits import Attempt, spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sampling import spread_solutions
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO
from reportgen.analyses.bifurcations.enclosed_hopf import holds_throughout
from reportgen.analyses.interior.parametrising import Parametrised

Values = Mapping[Symbol, Expr]
_ENOUGH, _SAMPLES, _WORK_OF_A_SEARCH = 12, 400, 600_000
#: Oscillations often need rates of quite different sizes.
_SCALES = tuple(Fraction(a) * Fraction(10) ** n for a in (1, 2, 5) for n in range(-2, 2))


def witnesses(gap: Expr, region: Region, chart: Parametrised) -> list[Values]:
    """List values of all the parameters and states at which the gap vanishes, the simplest first."""
    free = [s for s in (*chart.face.field.parameters, *chart.face.support) if s not in chart.solved]
    found: list[Values] = []
    for search in (_rational, _on_lines):
        for start in islice(search(gap, region, free), _ENOUGH) if not found else ():
            with suppress(ZeroDivisionError):
                if _is_within(region, values := {each: start.get(each, ONE) for each in free}):
                    found.append(
                        values | {symbol: each.subs(values) for symbol, each in chart.solved.items()}
                    )
    return sorted(found, key=lambda each: sum(len(value.text) for value in each.values()))


def _is_within(region: Region, values: Values) -> bool:
    """Rational values go in exactly, since one may lie at the closed end of its range."""
    formula = substituted(region.formula, {s: value for s, value in values.items() if not value.generators})
    with ctx.workprec(PRECISION):
        return holds_throughout(formula, {symbol: value.enclosure({}) for symbol, value in values.items()})


def _rational(gap: Expr, region: Region, free: list[Symbol]) -> Iterator[Values]:
    """Solve for a symbol in which the gap is linear, and take tidy values of the others."""

    def solving(factor: Expr, symbol: Symbol) -> list[Values]:
        offset, gain = factor.coefficients(symbol)
        there = region.where(has_sign(gain, NON_ZERO)).assigned(symbol, -offset / gain)
        samples = (
            dict.fromkeys(free, ONE) | each for each in spread_solutions(there.formula, _ENOUGH // 2, 300)
        )
        return [each | {symbol: (-offset / gain).subs(each)} for each in samples if gain.subs(each)]

    for factor in gap.factors[1]:
        for symbol in filter(factor.is_linear_in, factor.sorted_symbols):
            yield from Attempt(_WORK_OF_A_SEARCH).run(partial(solving, factor, symbol)) or ()


def _on_lines(gap: Expr, region: Region, free: list[Symbol]) -> Iterator[Values]:
    """Start where the gap is negative, and move one symbol until it vanishes."""
    unstable = region.where(has_sign(gap, NEGATIVE))
    start = Attempt(_WORK_OF_A_SEARCH).run(partial(_sampled, unstable, free))
    start = start or Attempt(_WORK_OF_A_SEARCH).run(lambda: find(unstable).point)
    for symbol in sorted(gap.sorted_symbols, key=gap.degree) if start else ():
        others = {each: (start or {}).get(each, ONE) for each in free if each != symbol}
        yield from (others | {symbol: root} for root in candidate_roots(gap.subs(others), symbol) or ())


def _sampled(region: Region, free: list[Symbol]) -> Values | None:
    random, terms = Random(0), sum(each.size for each in factors_of(region.formula))
    for _ in range(_SAMPLES):
        spend(terms)
        values = {each: constant(random.choice(_SCALES)) for each in free}
        if holds_throughout(
            region.formula, {symbol: value.enclosure({}) for symbol, value in values.items()}
        ):
            return values
    return None
