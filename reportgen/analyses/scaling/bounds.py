"""Bounds on parameters, such as e < 1, that break a symmetry of the equations and yet cost no parameter.

If a scaling can bring any values within the bound, the reduced system does not need it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from math import lcm

from reportgen.algebra.expression import ONE, Expr, Symbol, product
from reportgen.algebra.formula import POSITIVE, all_of, has_sign, substituted
from reportgen.algebra.signs.decide import signs_in
from reportgen.analyses.field import VectorField
from reportgen.analyses.scaling.choice import Choice, Symmetries
from reportgen.analyses.scaling.systems import ends_of, is_attained
from reportgen.model.language.syntax import number
from reportgen.model.model import Interval, System

#: So many sets of bounds are tried.
_TRIED = 64


def widest_symmetries(system: System) -> Symmetries:
    """Those of the system less the bounds that can be spared."""
    field, best, most = VectorField.of(system), Symmetries(system), None
    for loose in islice(_loosened(system, field), _TRIED):
        wider = Symmetries(loose)
        most = wider.rank if most is None else most
        if wider.rank > best.rank and _loses_nothing(field, loose, wider.led_by([])):
            best = wider
        if best.rank >= most:
            break
    return best


def _loosened(system: System, field: VectorField) -> Iterator[System]:
    """With assumptions dropped and ranges widened to a sign: first all of them, then ever fewer."""
    zero = number(0)
    bounded = [p for p in system.parameters if any(end != zero for end in ends_of(system.ranges[p]))]
    bounds = [*bounded, *system.assumptions]
    signed = {}
    for parameter in field.parameters if bounds else ():
        signs = signs_in(field.domain, parameter.expr)
        low, high = (None if side in signs else zero for side in (-1, 1))
        signed[parameter.text] = Interval(low, high, bool(low and 0 in signs), bool(high and 0 in signs))
    for size in range(len(bounds), 0, -1):
        for dropped in combinations(bounds, size):
            widened = {p: each for p, each in signed.items() if p in dropped or p not in bounded}
            assumptions = tuple(each for each in system.assumptions if each not in dropped)
            yield replace(system, ranges={**system.ranges, **widened}, assumptions=assumptions)


def _loses_nothing(field: VectorField, loose: System, choice: Choice) -> bool:
    """Whether every orbit of the scalings through the loose domain meets the true one."""
    power = lcm(*(weight.denominator for weights in choice.scales.values() for weight in weights.values()))
    factors = {scale: Symbol(f"#factor {scale}") for scale in choice.scales}
    ones = dict.fromkeys(map(Symbol, choice.scales), ONE)

    def moved(parameter: Symbol) -> Expr:
        powers = (factors[s].expr ** int(n * power) for s, n in choice.divisor(parameter.text).items())
        return parameter.expr.subs(ones) * product(powers)

    positive = all_of(has_sign(each.expr, POSITIVE) for each in factors.values())
    admissible = substituted(field.domain.formula, {each: moved(each) for each in field.parameters})
    return is_attained(VectorField.of(loose).at(ones), positive & admissible, factors.values())
