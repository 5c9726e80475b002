"""The conditions of Routh and Hurwitz in the coordinates of the point, and which of them always hold.

The determinant of the Jacobian is the derivative of the face's polynomial times the pivots of the
elimination. So the last coefficient of one factor often has the sign of that derivative, which the count
of the roots gives.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import Matrix, diagonal_blocks, hurwitz_determinants, submatrix
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.signs.decide import Depth, find, implies, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, POSITIVE
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.equilibria.linearisation import free_letters
from reportgen.analyses.interior.curve import Curve, evaluated, pivot_steps
from reportgen.analyses.interior.energy import energy_of
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import HurwitzQuantity, Linearised, Standing
from reportgen.analyses.settings import determinant_of, rate, slope
from reportgen.analyses.stability.hurwitz import characteristic_factors
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import negated, product_of, scaled, sum_of
from reportgen.model.language.syntax import Name, Node, Power, Product, inline, number, related

_PLACE = "the stability in the point's coordinates"
#: A larger block is first tried with an energy, and one larger than the second size only so.
_SMALL_BLOCK, _LARGEST_BLOCK = 3, 5
#: A value with more terms, or a longer form, is not printed.
_MOST_TERMS, _LONGEST = 60, 70
_WORK_OF_A_BLOCK, _WORK_OF_A_SIGN = 4_000_000, 1_200_000


@dataclass(frozen=True)
class Demand:
    """Stability needs a positive `value`. It may be the constant term of its factor, or decide a pair."""

    value: Expr
    quantity: HurwitzQuantity
    is_constant_term: bool
    decides_a_pair: bool


class Lineariser:
    """This works out the linearisation in one parametrisation."""

    def __init__(
        self, phrasing: Phrasing, chart: Parametrised, curve: Curve | None, terms: Sequence[Terms]
    ) -> None:
        self._phrasing, self._chart, self._curve, self._terms = phrasing, chart, curve, terms
        self._given, self._entries = chart.given(phrasing), chart.written(phrasing)
        self._variable = Name(next(unused_names(phrasing.reserved, "lambda", "z", "xi", "zeta")))
        self._letters = free_letters(phrasing.reserved, capital=False)
        self._identities: list[Step] = []
        self._slope = 0

    def linearised(self) -> tuple[Linearised, list[Demand]]:
        chart, phrasing = self._chart, self._phrasing
        energies, large, factors, definitions, demands = [], [], [], [], []
        for block in sorted(diagonal_blocks(chart.jacobian), key=len):
            energy = partial(energy_of, phrasing, chart, block, self._terms)
            if len(block) > _SMALL_BLOCK and (found := Attempt(_WORK_OF_A_BLOCK).run(energy)):
                energies.append(found)
            elif len(block) <= _LARGEST_BLOCK and (
                parts := Attempt(_WORK_OF_A_BLOCK).run(partial(self._block, block))
            ):
                factors += parts[0]
                definitions += parts[1]
                demands += parts[2]
            else:
                large.append(tuple(chart.face.field.states[i].text for i in block))
        values = [each.value for each in demands]
        demands = self._judged(list({each.value: each for each in demands}.values()))
        pivots = reversed(chart.pivots)
        return Linearised(
            tuple(related(Name(p.symbol.text), "==", phrasing.write(chart.solved[p.symbol])) for p in pivots),
            self._shortest_entries(),
            tuple(energies),
            product_of(factors) if factors else None,
            tuple(definitions),
            tuple(each.quantity for each in demands),
            tuple(large),
            self._slope,
            all(
                values.count(each.value) == 1 for each in demands if each.quantity.standing != Standing.ALWAYS
            ),
            (*self._of_the_jacobian(), *self._identities),
        ), demands

    def _shortest_entries(self) -> WrittenMatrix:
        """Show an entry as it first stands, unless the equilibrium equations shorten it."""
        face, write = self._chart.face, self._phrasing.write
        rows = zip(face.field.jacobian_at(face.point), self._entries, strict=True)
        if not self._chart.pivots:
            return self._entries
        return tuple(tuple(min(write(a), b, key=length) for a, b in zip(*row, strict=True)) for row in rows)

    def _of_the_jacobian(self) -> Iterator[Step]:
        phrasing, chart, face = self._phrasing, self._chart, self._chart.face
        trees: list[Node] = [rate(each.text) for each in face.support]
        for steps in pivot_steps(phrasing, face, chart.pivots, trees, [], _PLACE):
            yield from steps
        for x, general, row in zip(face.field.states, face.field.jacobian, self._entries, strict=True):
            for y, value, entry in zip(face.field.states, general, row, strict=True):
                if value:
                    yield phrasing.identity(
                        evaluated(phrasing, face, slope(rate(x.text), y.text), chart.solved), entry, _PLACE
                    )

    def _block(self, block: Sequence[int]) -> tuple[list[Node], list[Node], list[Demand]]:
        """Return the factors of a block's characteristic polynomial, with coefficients and demands."""
        matrix: Matrix = submatrix(self._chart.jacobian, block)
        factors, whole, definitions, demands = [], [], list[Node](), []
        for one, *c in characteristic_factors(matrix):
            values = [self._phrasing.write(each, self._chart.region) for each in c]
            whole.append(self._polynomial(values))
            if len(c) == 1:
                factors.append(whole[-1])
                demands.append(
                    Demand(
                        c[0],
                        HurwitzQuantity((values[0],), values[0], c[0].size, Standing.UNDECIDED),
                        True,
                        False,
                    )
                )
                continue
            letter = next(self._letters)
            names = {f"{letter}_{i}": each for i, each in enumerate(values, start=1)}
            factors.append(self._polynomial([*map(Name, names)]))
            definitions += [related(Name(name), "==", each) for name, each in names.items()]
            recipes = hurwitz_determinants([ONE, *(Symbol(each).expr for each in names)])
            for i, (recipe, value) in enumerate(
                zip(recipes, hurwitz_determinants([one, *c]), strict=True), start=1
            ):
                chain: tuple[Node, ...] = (general := Writer().write(recipe),)
                written = inline(general, names)
                if i > 1:
                    name = next(
                        unused_names(
                            self._phrasing.reserved,
                            f"H_{i}" if letter == "c" else f"H_{i}_{letter}",
                            f"D_{i}",
                        )
                    )
                    chain = (Name(name), general)
                    if (
                        value.size <= _MOST_TERMS
                        and length(short := self._phrasing.write(value, self._chart.region)) <= _LONGEST
                    ):
                        self._identities.append(self._phrasing.identity(written, short, _PLACE))
                        chain, written = (*chain, short), short
                demands.append(
                    Demand(
                        value,
                        HurwitzQuantity(chain, written, len(value.top), Standing.UNDECIDED),
                        False,
                        i == len(c) - 1,
                    )
                )
            last = HurwitzQuantity((Name(f"{letter}_{len(c)}"),), values[-1], c[-1].size, Standing.UNDECIDED)
            demands.append(Demand(c[-1], last, True, False))
        rows = (
            [sum_of([self._variable] * (i == j) + [negated(self._entries[i][j])]) for j in block]
            for i in block
        )
        self._identities.append(self._phrasing.identity(determinant_of(rows), product_of(whole), _PLACE))
        return factors, definitions, demands

    def _polynomial(self, coefficients: Sequence[Node]) -> Node:
        degree, variable = len(coefficients), self._variable
        powers = [*(Power(variable, number(n)) for n in range(degree, 1, -1)), variable, number(1)]
        return sum_of(
            scaled(c, p) for c, p in zip([number(1), *coefficients], powers, strict=True) if c != number(0)
        )

    def _judged(self, demands: list[Demand]) -> list[Demand]:
        """Constant terms come first. The others matter only where the linked one is not negative."""
        judged: dict[Expr, Demand] = {}
        for each in sorted(demands, key=lambda each: not each.is_constant_term):
            linked = [
                d
                for d in judged.values()
                if d.quantity.standing == Standing.BY_SLOPE and not each.is_constant_term
            ]
            quantity = Attempt(_WORK_OF_A_SIGN).run(partial(self._standing, each, linked))
            judged[each.value] = replace(each, quantity=quantity or each.quantity)
        return [judged[each.value] for each in demands]

    def _standing(self, demand: Demand, linked: Sequence[Demand]) -> HurwitzQuantity:
        phrasing, quantity, region, given = self._phrasing, demand.quantity, self._chart.region, self._given

        def shown(standing: Standing, relation: str) -> HurwitzQuantity:
            return replace(
                quantity,
                standing=standing,
                is_conditional=given != self._given,
                step=phrasing.step(given, related(quantity.value, relation, number(0)), _PLACE),
            )

        if region.evident(demand.value) == POSITIVE:
            return shown(Standing.ALWAYS, ">")
        if demand.is_constant_term and not self._slope and (found := self._by_slope(demand)):
            return found
        for each in linked:
            if find(region.where(~has_sign(demand.value, POSITIVE)), Depth.GLANCE).impossible:
                break
            region = region.where(has_sign(each.value, NON_NEGATIVE))
            given = [*given, related(each.quantity.value, ">=", number(0))]
        answer = find(region.where(~has_sign(demand.value, POSITIVE)))
        if answer.impossible:
            return shown(Standing.ALWAYS, ">")
        if answer.point and implies(region, has_sign(demand.value, NEGATIVE)):
            return shown(Standing.NEVER, "<")
        return replace(quantity, standing=Standing.CHANGES) if answer.point else quantity

    def _by_slope(self, demand: Demand) -> HurwitzQuantity | None:
        curve, chart, phrasing = self._curve, self._chart, self._phrasing
        if not (curve and curve.unknown and demand.value):
            return None
        derivative = curve.polynomial.diff(curve.unknown)
        there = {**chart.solved, curve.unknown: curve.in_states.subs(chart.solved)}
        ratio = demand.value / derivative.subs(there)
        changing = chart.region.open_factors(demand.value)
        if not changing or any(each in ratio.factors[1] for each in changing[-1:]):
            return None
        signs = [signs_in(chart.region, each) for each in ratio.factors[1]]
        if not all(each in (POSITIVE, NEGATIVE) for each in signs):
            return None
        (sign,), written = signs_in(chart.region, ratio), phrasing.write(ratio, chart.region)
        flat = phrasing.notation.plain.flat
        moved = inline(flat(derivative), {symbol.text: flat(value) for symbol, value in there.items()})
        self._identities.append(phrasing.identity(demand.quantity.value, Product((written, moved)), _PLACE))
        self._slope, step = (
            sign,
            phrasing.step(self._given, related(written, ">" if sign > 0 else "<", number(0)), _PLACE),
        )
        return replace(demand.quantity, standing=Standing.BY_SLOPE, step=step, ratio=written)
