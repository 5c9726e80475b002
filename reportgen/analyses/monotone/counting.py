"""From the graph of g to the number of equilibria and their stability, written out with their steps."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from reportgen.algebra.asymptotics import Limit
from reportgen.algebra.conditions import conjunction, describe, disjunction, spelled
from reportgen.algebra.expression import ONE, Expr, Symbol, total
from reportgen.algebra.formula import TRUE, Formula, any_of, factors_of, has_sign, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import Matrix
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NULL, POSITIVE, RELATION_OF, RELATIONS
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.monotone.elimination import Balance, ScalarEquation, SupportSystem, gathered
from reportgen.analyses.monotone.graphs import Graph, GraphShape
from reportgen.analyses.monotone.results import (
    EndValue,
    GraphCase,
    HowMany,
    SupportCount,
    ZeroCount,
    ZeroStability,
)
from reportgen.analyses.settings import at, identity, rate, slope, within_ranges
from reportgen.analyses.spectrum import SpectrumReader
from reportgen.analyses.stating import put, signed
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import ZERO, divided, scaled, sum_of
from reportgen.model.language.syntax import Comparison, Name, Node, Truth, related
from reportgen.model.model import System

_WORK_OF_STABILITY = 2_500_000
_NEVER = Truth(False)


def _all(*parts: Node) -> Node:
    return _NEVER if _NEVER in parts else conjunction(parts)


def _any(*parts: Node) -> Node:
    return Truth(True) if Truth(True) in parts else disjunction([each for each in parts if each != _NEVER])


def _relation(sign: int, strict: bool = True) -> str:
    return RELATION_OF[frozenset({sign} if strict else {sign, 0})]


class CountWriter:
    """This writes the proof for one support, from the equation that was chosen for it."""

    def __init__(
        self,
        system: System,
        support: SupportSystem,
        equation: ScalarEquation,
        notation: Notation,
        base: Setting,
    ) -> None:
        self._support, self._equation, self._notation, self._base = support, equation, notation, base
        self._field, self._unknown = support.field, equation.unknown
        names = [each.text for each in support.states]
        self._place = f"the equilibria in {', '.join(names)}"
        self._face = tuple(map(notation.plainly, support.point))
        signs = ((each.text, support.region.evident(each.expr)) for each in support.signed)
        self._signs = conjunction(related(Name(name), RELATION_OF[each], ZERO) for name, each in signs)
        self._ranges = conjunction([*within_ranges(system, names), self._signs])
        # A shorter statement might drop the very condition under which a power in it has a value.
        words = describe if is_algebraic(factors_of(equation.required)) else spelled
        self._required = words(equation.required, self._field.domain, notation).statement
        self._inside = base.assuming(self._required, self._interval())

    def counted(self, graphs: Iterable[Graph]) -> SupportCount:
        equation, notation = self._equation, self._notation
        function, pivots, steps = self._sum(equation.terms), [], []
        setting = self._base.assuming(self._ranges)
        for each in equation.pivots:
            state, rates = Name(each.state.text), self._rates(each.balance)
            solved = related(state, "==", self._short(each.value))
            multiplier = notation.plainly(total(each.balance.terms) / (each.state.expr - each.value))
            product = scaled(multiplier, notation.plainly(each.state.expr - each.value))
            steps += [
                identity(setting, at(rates, self._face), product, f"{self._place}, {each.state}"),
                signed(setting.assuming(related(product, "==", ZERO)), multiplier, "!=", self._place),
            ]
            pivots.append((rates, solved))
            setting = setting.assuming(solved)
        source, divisor = self._rates(equation.balance), notation.plainly(equation.divisor)
        steps += [
            identity(setting, divided(at(source, self._face), divisor), function, self._place),
            signed(self._inside, divisor, ">", self._place),
        ]
        formulas = [solved for _, solved in pivots]
        needed = Step(setting, conjunction([self._required, self._interval()]), place=self._place)
        enough = Step(self._inside.assuming(*formulas), self._ranges, place=self._place)
        cases = tuple(map(partial(self._case, function), graphs))
        # A wave has infinitely many zeros or none, and only a few of them can have a coordinate that is zero.
        exact = TRUE if all(each.shape == GraphShape.WAVE for each in cases) else equation.exact
        return SupportCount(
            tuple(each.text for each in self._support.states),
            self._face,
            self._signs,
            self._unknown.text,
            next(unused_names(notation.taken, "g", "G", "phi", "psi")),
            tuple(pivots),
            source if equation.divisor == ONE else self._over(source, equation.divisor),
            function,
            self._interval(),
            self._required,
            self._stated(exact, self._field.domain.where(equation.required)),
            cases,
            (needed, enough),
            tuple(steps),
        )

    def _over(self, node: Node, divisor: Expr) -> Node:
        top, bottom = map(self._notation.plainly, (divisor.denominator, divisor.numerator))
        return divided(scaled(top, node), bottom)

    def _rates(self, balance: Balance) -> Node:
        return sum_of(scaled(self._notation.plainly(w), rate(s.text)) for s, w in balance.weights.items())

    def _short(self, value: Expr) -> Node:
        return self._notation.checked(self._notation.plain.shortest(value), value)

    def _sum(self, terms: Terms) -> Node:
        written = (self._notation.plain.write(each, term=True) for each in terms)
        return self._notation.checked(sum_of(written, positive_first=True), total(terms))

    def _stated(self, formula: Formula, region: Region) -> Node:
        return describe(formula, region, self._notation).statement

    def _interval(self) -> Node:
        members: list[Node] = [Name(self._unknown.text)]
        low, high = self._equation.ends
        if high.place is None and low.place is not None:
            return related(members[0], _relation(1, not low.closed), self._short(low.place))
        relations = []
        for end, index in ((low, 0), (high, 2)):
            if end.place is not None:
                members.insert(index, self._short(end.place))
                relations.append(_relation(-1, not end.closed))
        return Comparison(tuple(members), tuple(relations)) if relations else Truth(True)

    def _case(self, general: Node, graph: Graph) -> GraphCase:
        domain = self._field.domain.where(self._equation.required)
        condition, function = self._stated(graph.stratum.condition, domain), self._sum(graph.terms)
        case = GraphCase(condition, function, graph.shape)
        if graph.shape == GraphShape.UNKNOWN:
            return case
        ends = zip(self._equation.ends, graph.limits, strict=False)
        limits = tuple(self._end(end.place, each, graph) for end, each in ends)
        setting = self._inside.assuming(condition)
        case = replace(case, limits=limits, identities=(identity(setting, general, function, self._place),))
        case = self._with_slope(case, graph, setting)
        region, outer = domain.where(graph.stratum.condition), self._base.assuming(self._required, condition)
        numbers, slopes = self._signs_for(case, graph)
        formulas = {number: self._notation.scope.statement(signs) for number, signs in numbers.items()}
        tallies = (
            ZeroCount(number, when, Step(outer.assuming(when), numbers[number], place=self._place))
            for number, formula in formulas.items()
            if (when := self._stated(formula, region)) != _NEVER
        )
        zeros = (
            Attempt(_WORK_OF_STABILITY).run(partial(self._zero, graph, case, sign, signs, region))
            for sign, signs in slopes.items()
        )
        return replace(
            case,
            tallies=tuple(tallies),
            exhaustive=implies(region, any_of(formulas.values())),
            zeros=tuple(filter(None, zeros)),
        )

    def _end(self, place: Expr | None, limit: Limit, graph: Graph) -> EndValue:
        where = None if place is None else self._short(graph.stratum.on(place))
        return EndValue(where, None if limit.infinite else self._short(limit.value), limit.value == -ONE)

    def _with_slope(self, case: GraphCase, graph: Graph, setting: Setting) -> GraphCase:
        """Add the derivative whose sign gives the graph its shape."""
        unknown, place, function = self._unknown, self._place, case.function
        if graph.shape == GraphShape.WAVE:
            return replace(case, peak=self._notation.plainly(graph.peak))
        if not graph.direction:
            return case
        terms, steps = graph.terms, list(case.identities)
        if graph.shape == GraphShape.HUMP:
            bend, turn, peak = map(self._notation.plainly, (graph.bend, graph.turn, graph.peak))
            factor = self._notation.plainly(total(terms).diff(unknown) / graph.bend)
            steps += [
                identity(setting, slope(function, unknown.text), scaled(factor, bend), place),
                signed(setting, factor, ">", place),
                identity(setting, put(bend, unknown.text, turn), ZERO, place),
                identity(setting, put(function, unknown.text, turn), peak, place),
            ]
            case, terms, function = replace(case, bend=bend, turn=turn, peak=peak), [graph.bend], bend
        derivatives = gathered([each.diff(unknown) for each in terms], unknown)
        written = min(self._sum(derivatives), self._notation.plainly(total(derivatives)), key=length)
        steps.append(identity(setting, slope(function, unknown.text), written, place))
        if graph.shape == GraphShape.ONE_WAY:
            setting = setting.assuming(related(function, "==", ZERO))
        relation = _relation(graph.direction)
        step = signed(setting, written, relation, f"{place}, the slope")
        return replace(case, slope=written, relation=relation, slope_step=step, identities=tuple(steps))

    def _signs_for(self, case: GraphCase, graph: Graph) -> tuple[dict[HowMany, Node], dict[int, Node]]:
        """Return the signs of the displayed values that give each number of zeros, and a zero of each slope.

        A slope of 0 stands for one that is not known.
        """

        def has(index: int, relation: str) -> Node:
            end = case.limits[index]
            if end.value is None:
                return Truth((-1 if end.is_negative else 1) in RELATIONS[relation])
            return related(end.value, relation, ZERO)

        def reaches(index: int, sign: int) -> Node:
            """Say that g takes this sign, or the value zero, at or next to an end."""
            return has(index, _relation(sign, strict=not self._equation.ends[index].closed))

        def misses(index: int, sign: int) -> Node:
            return has(index, _relation(-sign, strict=self._equation.ends[index].closed))

        way = graph.direction
        numbers: dict[HowMany, Node]
        if case.peak:
            sign = -way or 1
            over, touches, under = (
                related(case.peak, r, ZERO) for r in (_relation(sign), "==", _relation(-sign))
            )
            if graph.shape == GraphShape.WAVE:
                numbers = {HowMany.TWO_A_PERIOD: over, HowMany.ONE_A_PERIOD: touches, HowMany.NONE: under}
                return numbers, {-1: over, 1: over}
            (left, right), (no_left, no_right) = ([f(i, way) for i in (0, 1)] for f in (reaches, misses))
            numbers = {
                HowMany.TWO: _all(over, left, right),
                HowMany.ONE: _any(touches, _all(over, left, no_right), _all(over, no_left, right)),
                HowMany.NONE: _any(under, _all(over, no_left, no_right)),
            }
            return numbers, {-way: _all(over, left), way: _all(over, right)}
        if not way:
            changes = _any(*(_all(reaches(0, sign), reaches(1, -sign)) for sign in (1, -1)))
            return {HowMany.SOME: changes}, {0: changes}
        crosses = _all(reaches(0, -way), reaches(1, way))
        if graph.shape == GraphShape.MONOTONE:
            return {HowMany.ONE: crosses, HowMany.NONE: _any(misses(0, -way), misses(1, way))}, {way: crosses}
        stays = _any(has(0, _relation(way)), has(1, _relation(-way)))
        return {HowMany.ONE: crosses, HowMany.NONE: stays}, {way: crosses}

    def _zero(
        self, graph: Graph, case: GraphCase, sign: int, signs: Node, within: Region
    ) -> ZeroStability | None:
        """Classify the zeros at which the slope has this sign, with their coordinates left as symbols."""
        support, field, notation = self._support, self._field, self._notation
        exists = describe(notation.scope.statement(signs), within, notation)
        if exists.statement == _NEVER:
            return None
        given = self._equation.required & graph.stratum.condition
        region = support.region.where(given).eliminated(field.parameters)
        if not implies(region, substituted(field.analytic, support.zeros)):
            return None
        several = graph.shape in (GraphShape.HUMP, GraphShape.WAVE)
        derivative = total(graph.terms).diff(self._unknown)
        tilt = related(notation.plainly(derivative), _relation(sign), ZERO) if several else Truth(True)
        region = region.where(has_sign(derivative * sign, POSITIVE) if several else TRUE)
        region, matrix, solved = self._at_rest(region)
        values = tuple((each.text, notation.plainly(value)) for each, value in solved)
        rests = [related(at(self._rates(each), self._face), "==", ZERO) for each in support.balances]
        setting = self._base.assuming(self._required, case.condition, self._ranges, tilt)
        setting = setting.assuming(*rests, solve_for=dict(values))
        parameters = within.where(exists.formula)
        reader = SpectrumReader(field, notation, region, parameters, setting, f"{self._place}, the Jacobian")
        spectrum = reader.read(matrix, self._face)
        if not spectrum.verdicts:
            return None
        steps = (identity(setting, Name(name), value, self._place) for name, value in values)
        spectrum = replace(spectrum, identities=(*steps, *spectrum.identities))
        return ZeroStability(exists.statement, _relation(sign) if several else None, values, spectrum)

    def _at_rest(self, region: Region) -> tuple[Region, Matrix, list[tuple[Symbol, Expr]]]:
        """Solve each equilibrium equation for the symbol that leaves the Jacobian shortest.

        Return the region in the other symbols, the Jacobian, and the values. An equation whose parameters
        have all been solved for gives one of them a value again, for its own row alone.
        """
        field, values = self._field, list[tuple[Symbol, Expr]]()
        general = field.jacobian_at(self._support.point)
        rows = list(general)

        def cost(choice: tuple[Symbol, Expr]) -> tuple[bool, int, bool, int]:
            symbol, value = choice
            entries = (each.subs(region.solved).subs({symbol: value}) for row in rows for each in row)
            diagonal = sum(symbol in row[index].symbols for index, row in enumerate(general))
            size = sum(each.size + len(each.generators) for each in entries)
            return not region.has_evident_sign(value), size, symbol in field.states, diagonal

        for balance in self._support.balances:
            own, (state,) = self._support.region.essential(total(balance.terms)), balance.weights
            equation = region.essential(own.subs(region.solved))
            again = next(_roots(own, field.parameters, self._support.region), None)
            if again and own.symbols.intersection(field.parameters).isdisjoint(
                equation.symbols - _inside(own)
            ):
                index = field.states.index(state)
                rows[index] = [each.subs(dict([again])) for each in rows[index]]
                values.append(again)
                continue
            symbols = [
                *field.parameters,
                *(each for each in field.states if each not in _inside(*chain(*rows))),
            ]
            if choice := min(_roots(equation, symbols, region), key=cost, default=None):
                region = region.assigned(*choice)
                values.append(choice)
            else:
                region = region.where(has_sign(equation, NULL))
        return region, [[each.subs(region.solved) for each in row] for row in rows], values


def _inside(*values: Expr) -> set[Symbol]:
    """Return the symbols that stand inside a root or a function."""
    return {symbol for value in values for each in value.generators if each.depth for symbol in each.symbols}


def _roots(equation: Expr, symbols: Iterable[Symbol], region: Region) -> Iterator[tuple[Symbol, Expr]]:
    roots = ((each, region.root_in(equation, each)) for each in symbols)
    return ((each, root) for each, root in roots if root is not None)
