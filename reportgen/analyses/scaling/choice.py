"""Choosing which parameters to scale to 1, as a person would."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, islice

from reportgen.analyses.field import VectorField
from reportgen.analyses.scaling.equivalence import positive_parameters
from reportgen.analyses.scaling.symmetries import TIME, Weights, echelon, symmetries_of
from reportgen.analyses.scaling.systems import in_reading_order
from reportgen.model.language.syntax import Name, Product, Quotient, walk
from reportgen.model.model import System

#: So many sets of scales are compared outright. The best is then improved by exchanges.
_COMPARED = 300


@dataclass(frozen=True)
class Choice:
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

    def led_by(self, first: Sequence[str]) -> Choice:
        """The symmetries that move no positive parameter are spent on leaving other quantities alone."""
        system = self.system
        order = list(dict.fromkeys([*first, *self._candidates, *system.states, TIME, *system.parameters]))
        rows = echelon(self._basis, order)
        scales = {name: rows.pop(name) for name in self._candidates if name in rows}
        return Choice(scales, list(rows.values()))

    def tidiest(self, keep: Collection[str]) -> Choice:
        """It spares `keep`, then avoids roots, then has the smallest exponents, above all for the states and
        time, and leaves no product of parameters. Ties go to a divisor, as in x/K, then to the first."""
        system, candidates = self.system, self._candidates

        nodes = [each for node in system.equations.values() for each in walk(node)]
        products = [
            {f.name for f in each.factors if isinstance(f, Name)}
            for each in nodes
            if isinstance(each, Product)
        ]
        divisors = {each.denominator for each in nodes if isinstance(each, Quotient)}

        def cost(choice: Choice) -> tuple[int, int, Fraction, int, list[int]]:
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

        def best_of(sets: Iterable[Sequence[str]]) -> Choice:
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
