"""The parameters to scale to 1 are chosen as a person would choose them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, combinations, islice
from math import lcm

from reportgen.algebra.expression import ONE, Expr, Symbol, product
from reportgen.algebra.formula import all_of, has_sign, substituted
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.analyses.field import VectorField
from reportgen.analyses.scaling.equivalence import positive_parameters
from reportgen.analyses.scaling.symmetries import TIME, Weights, symmetries_of
from reportgen.analyses.scaling.systems import in_reading_order, is_attained
from reportgen.model.echelon import echelon
from reportgen.model.language.syntax import Name, Product, Quotient, number, walk
from reportgen.model.model import Interval, System

#: So many sets of scales are compared outright. The best is then improved by exchanges.
_COMPARED = 300


@dataclass(frozen=True)
class ScaleChoice:
    """Each of the `scales` has the symmetry that gives it weight 1 and the other scales weight 0.

    So z divided by the product of scale^weight(z) is invariant. The `idle` symmetries move no scale.
    """

    scales: dict[str, Weights]
    idle: list[Weights]

    def divisor(self, name: str) -> dict[str, Fraction]:
        return {scale: weights[name] for scale, weights in self.scales.items() if weights[name]}


class Symmetries:
    """Only a positive parameter can be a scale: any other might vanish, or turn a state or time round."""

    def __init__(self, system: System) -> None:
        positive = [each.text for each in positive_parameters(VectorField.of(system))]
        self.system, self._basis = system, symmetries_of(system)
        moved = (name for name in positive if any(weights[name] for weights in self._basis))
        order = list(dict.fromkeys([*in_reading_order(system), *system.parameters]))
        self._candidates = sorted(moved, key=order.index)
        #: How many parameters scaling removes.
        self.rank = len(echelon(self._basis, self._candidates)) if self._candidates else 0

    def led_by(self, first: Sequence[str]) -> ScaleChoice:
        """The symmetries that move no positive parameter are spent on leaving other quantities alone."""
        system = self.system
        order = list(dict.fromkeys([*first, *self._candidates, *system.states, TIME, *system.parameters]))
        rows = echelon(self._basis, order)
        scales = {name: rows.pop(name) for name in self._candidates if name in rows}
        return ScaleChoice(scales, list(rows.values()))

    def tidiest(self, keep: Collection[str]) -> ScaleChoice:
        """It spares `keep`, then avoids roots, then has the smallest exponents, above all for the states and
        time, and leaves no product of parameters. Ties go to a divisor, as in x/K, then to the first."""
        system, candidates = self.system, self._candidates

        nodes = list(walk(*system.equations.values()))
        products = [
            {f.name for f in n.factors if isinstance(f, Name)} for n in nodes if isinstance(n, Product)
        ]
        divisors = {each.denominator for each in nodes if isinstance(each, Quotient)}

        def cost(choice: ScaleChoice) -> tuple[int, int, Fraction, int, list[int]]:
            left = {*system.parameters} - {*choice.scales}
            crowding = sum(2 * len(each & left) for each in products if len(each & left) > 1)
            exponents = [
                (2 if name == TIME or name in system.states else 1, weight)
                for weights in choice.scales.values()
                for name, weight in weights.items()
                if weight
            ]
            return (
                sum(name in keep for name in choice.scales),
                sum(weight.denominator > 1 for _, weight in exponents),
                sum((emphasis * abs(weight) for emphasis, weight in exponents), Fraction(crowding)),
                sum(Name(name) in divisors for name in left),
                [candidates.index(name) for name in choice.scales],
            )

        def best_of(sets: Iterable[Sequence[str]]) -> ScaleChoice:
            return min(map(self.led_by, sets), key=cost)

        spared = [name for name in candidates if name not in keep]
        best = best_of(chain([spared], islice(combinations(candidates, self.rank), _COMPARED)))
        while True:
            exchanges = (
                [new, *(name for name in best.scales if name != old)]
                for old, weights in best.scales.items()
                for new in candidates
                if weights[new]
            )
            if cost(better := best_of(chain([list(best.scales)], exchanges))) >= cost(best):
                return best
            best = better


#: So many sets of bounds are tried.
_TRIED = 64


def widest_symmetries(system: System) -> Symmetries:
    """Find the symmetries of the system less the bounds that can be spared.

    A bound such as e < 1 breaks a symmetry of the equations. Yet if a scaling can bring any values within it,
    the reduced system does not need it.
    """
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
    """Yield the system with bounds dropped or widened to a sign: first all of them, then ever fewer."""
    zero = number(0)
    bounded = [p for p in system.parameters if any(end != zero for end in system.ranges[p].ends)]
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


def _loses_nothing(field: VectorField, loose: System, choice: ScaleChoice) -> bool:
    """Tell whether every orbit of the scalings through the loose domain meets the true one."""
    power = lcm(*(weight.denominator for weights in choice.scales.values() for weight in weights.values()))
    factors = {scale: Symbol(f"#factor {scale}") for scale in choice.scales}
    ones = dict.fromkeys(map(Symbol, choice.scales), ONE)

    def moved(parameter: Symbol) -> Expr:
        powers = (factors[s].expr ** int(n * power) for s, n in choice.divisor(parameter.text).items())
        return parameter.expr.subs(ones) * product(powers)

    positive = all_of(has_sign(each.expr, POSITIVE) for each in factors.values())
    admissible = substituted(field.domain.formula, {each: moved(each) for each in field.parameters})
    return is_attained(VectorField.of(loose).at(ones), positive & admissible, factors.values())
