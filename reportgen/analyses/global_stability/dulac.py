"""Dulac's criterion: no periodic orbit lies in a convex set on which div(B f) has one sign and is not 0."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from itertools import product as choices

from reportgen.algebra.conditions import describe, disjunction
from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, Symbol, product, total
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, factors_of, has_sign, interior
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.facts import difference
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.series import by_shape
from reportgen.algebra.signs.decide import Depth, find, implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.signs.termwise import non_negative, not_identically_zero
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.field import RangeEnd
from reportgen.analyses.global_stability.results import Barrier, Dulac
from reportgen.analyses.settings import identity, rate, slope, within_ranges
from reportgen.analyses.stating import put, signed
from reportgen.model.language.shapes import product_of, sum_of
from reportgen.model.language.syntax import Name, Node, Power, Quotient, Truth, inline, number, related
from reportgen.model.model import Candidate

_PLACE = "Dulac's criterion"
_MOST_PRODUCTS = 40


@dataclass(frozen=True)
class _Trial:
    """A candidate B for Dulac's function is tried on the state space less the `avoided` walls.

    It may have `poles` where a state has a given value. Those lines cut the rest into convex parts.
    """

    flow: RestrictedFlow
    function: Value
    avoided: list[RangeEnd]
    poles: Mapping[Symbol, Expr]

    @property
    def region(self) -> Region:
        gaps = [has_sign((state.expr - end) * side, POSITIVE) for state, end, side in self.avoided]
        gaps += [has_sign(state.expr - each, NON_ZERO) for state, each in self.poles.items()]
        return self.flow.region.where(self.flow.field.within_ranges & all_of(gaps))

    @property
    def terms(self) -> list[Expr]:
        return [(self.function.expr * rate).diff(state) for state, rate in self.flow.field.rates.items()]

    def has_sign(self, divergence: Expr) -> Formula:
        return non_negative(divergence, self.flow.field.states, self.flow.closure, self.region, self.poles)

    def written(
        self, sign: int, given: Node, notation: Notation, base: Setting, function: Node | None = None
    ) -> Dulac:
        flow, states = self.flow, self.flow.system.states
        function, divergence = function or self._function(notation), self._divergence()
        lines = [*((state, end) for state, end, _ in self.avoided), *self.poles.items()]
        off = [
            related(Name(s.text), ">" if side > 0 else "<", flow.written(e)) for s, e, side in self.avoided
        ]
        off += [related(Name(state.text), "!=", flow.written(each)) for state, each in self.poles.items()]
        known = base.assuming(given)
        space = known.assuming(*within_ranges(flow.system, states), *off)
        return Dulac(
            function,
            divergence,
            sign,
            given,
            tuple(_barrier(flow, base, *each) for each in lines),
            bool(self.poles),
            identity(
                base, sum_of(slope(product_of([function, rate(s)]), s) for s in states), divergence, _PLACE
            ),
            signed(space, divergence, ">=" if sign > 0 else "<=", _PLACE),
            self._nonzero(known, space, divergence),
        )

    @property
    def _distances(self) -> dict[str, Node]:
        return {s.text: difference(Name(s.text), self.flow.written(each)) for s, each in self.poles.items()}

    def _function(self, notation: Notation) -> Node:
        value = self.function.expr
        if not self.poles:
            return notation.plainly(value)
        gaps = [state.expr - each for state, each in self.poles.items()]
        orders = [
            -sum(n for f, n in value.factors[1].items() if not self.flow.states_in(f / gap)) for gap in gaps
        ]
        rest = value * product(gap**n for gap, n in zip(gaps, orders, strict=True))
        poles = (
            d if n == 1 else Power(d, number(n))
            for d, n in zip(self._distances.values(), orders, strict=True)
        )
        return Quotient(
            notation.plainly(rest.numerator), product_of([*poles, notation.plainly(rest.denominator)])
        )

    def _divergence(self) -> Node:
        """Beside a pole, the sign shows in powers of the distance from it."""
        if not self.poles:
            return self.flow.written(*self.terms)
        moved = total(self.terms).subs({state: state.expr + each for state, each in self.poles.items()})
        return inline(Writer(self.flow.field.states).write(moved), self._distances)

    def _nonzero(self, known: Setting, space: Setting, divergence: Node) -> Step:
        """A polynomial numerator has a coefficient that is not zero. Any other is not zero off the walls."""
        flow, top = self.flow, total(self.terms).numerator
        if not flow.is_polynomial(top):
            off = (related(Name(state.text), "!=", flow.written(end)) for state, end, _ in flow.walls)
            return signed(space.assuming(*off), divergence, "!=", _PLACE)
        coefficients = [term / shape for shape, term in by_shape(top, flow.field.states).items()]
        evident = sorted(filter(flow.region.has_evident_sign, coefficients), key=lambda each: each.order)
        parts = [related(flow.written(each), "!=", number(0)) for each in evident[:1] or coefficients]
        return Step(known, disjunction(parts), place=_PLACE)


def _barrier(flow: RestrictedFlow, base: Setting, state: Symbol, value: Expr) -> Barrier:
    end, across = flow.written(value), _rate_across(flow, state, value)
    line = related(Name(state.text), "==", end)
    if across.defined == FALSE:
        return Barrier(line, None, None, None)
    written, varies = flow.written(across.expr), None
    if across.expr and flow.states_in(across.expr):
        varies = signed(
            base.assuming(*flow.written_closure), flow.written(flow.shape(across.expr)), "!=", _PLACE
        )
    same = identity(base, put(rate(state.text), state.text, end), written, _PLACE)
    return Barrier(line, related(rate(state.text), "==", written), varies, same)


def _rate_across(flow: RestrictedFlow, state: Symbol, value: Expr) -> Value:
    return Value(flow.field.rates[state], flow.field.defined).subs({state: value})


def _trial(flow: RestrictedFlow, function: Value) -> _Trial | None:
    """Take the whole state space if all is analytic there, or else leave out lines that no cycle meets."""
    poles = dict(
        filter(None, (_impassable_line(flow, each) for each in function.expr.denominator.factors[1]))
    )
    for avoided in ([], list(_impassable_walls(flow))):
        trial = _Trial(flow, function, avoided, poles)
        if implies(trial.region, flow.field.analytic & flow.smooth(function)):
            return trial
    return None


def _impassable_walls(flow: RestrictedFlow) -> Iterator[RangeEnd]:
    """Yield the walls that are invariant, or are crossed at every point where the field is defined."""
    if implies(flow.space.where(flow.field.defined), flow.field.analytic):
        for state, end, side in flow.walls:
            across = _rate_across(flow, state, end).expr
            if not across or not any(map(flow.states_in, flow.space.open_factors(across))):
                yield state, end, side


def _impassable_line(flow: RestrictedFlow, factor: Expr) -> tuple[Symbol, Expr] | None:
    """Return the state and its value, if the factor vanishes on a line that is invariant or crossed one way.

    A closed orbit that crossed the line would have to cross back.
    """
    states = flow.states_in(factor)
    if len(states) != 1 or flow.space.evident(factor) <= NON_NEGATIVE or flow.space.has_evident_sign(factor):
        return None
    if (value := flow.region.root_in(factor, states[0])) is None:
        return None
    across = _rate_across(flow, states[0], value)
    if across.defined == FALSE or (across.expr and not flow.space.has_evident_sign(flow.shape(across.expr))):
        return None
    return (states[0], value) if implies(flow.space.where(flow.field.defined), flow.field.analytic) else None


def _standard_functions(flow: RestrictedFlow) -> list[Expr]:
    """List 1, 1/(x y), 1/y and 1/x, and then each of those times the field's denominators."""
    x, y = (each.expr for each in flow.field.states)
    divisors = dict.fromkeys(f for rate in flow.field.rhs for f in rate.denominator.factors[1])
    scales = [ONE, product(each for each in divisors if flow.states_in(each) and each.size > 1)]
    return list(dict.fromkeys(scale / each for scale in scales for each in (ONE, x * y, y, x)))


def _terms(flow: RestrictedFlow) -> Iterator[Expr]:
    """Collect each rate by the powers of the other state, so that it does not matter how it is written."""
    for each, other in zip(flow.field.rhs, flow.field.states[::-1], strict=True):
        top = each.numerator
        coefficients = top.coefficients(other) if top.is_polynomial_in(other) else [top]
        yield from (c * other.expr**n / each.denominator for n, c in enumerate(coefficients) if c)


def _products_of_factors(flow: RestrictedFlow) -> Iterator[Expr]:
    """Yield products of powers of the states and of the factors of the terms.

    Each such power clears its factor from some term, whose derivative may then vanish.
    """
    powers = {state.expr: {0: None, -1: None} for state in flow.field.states}
    for term in _terms(flow):
        for factor, n in term.factors[1].items():
            if n > 0 and (line := _impassable_line(flow, factor)):
                powers.setdefault(line[0].expr - line[1], {0: None})[-n] = None
            elif flow.states_in(factor) and (factor in powers or flow.space.has_evident_sign(factor)):
                powers.setdefault(factor, {0: None})[-n] = None
    exponents = sorted(islice(choices(*powers.values()), _MOST_PRODUCTS**2), key=lambda e: sum(map(abs, e)))
    for each in exponents[:_MOST_PRODUCTS]:
        yield product(factor**n for factor, n in zip(powers, each, strict=True))


@dataclass(frozen=True)
class DulacSearch:
    """A condition is of no use unless it leaves an open set on which cycles would otherwise be `possible`."""

    flow: RestrictedFlow
    possible: Formula
    _found: dict[Formula, tuple[_Trial, int]] = field(default_factory=dict)

    def try_standard(self) -> None:
        for function in _standard_functions(self.flow):
            self._try(function, FALSE)

    def try_products(self) -> None:
        """Keep only what adds to the conditions that were found before."""
        standard = _standard_functions(self.flow)
        for function in () if TRUE in self._found else _products_of_factors(self.flow):
            if function not in standard:
                self._try(function, any_of(self._found))

    def _try(self, function: Expr, settled: Formula) -> None:
        if TRUE in self._found:
            return
        trial = _trial(self.flow, Value(function, has_sign(function.denominator, NON_ZERO)))
        if trial and (divergence := total(trial.terms)):
            for sign in (-1, 1):
                condition = self.flow.region.simplified(trial.has_sign(divergence * sign))
                if condition == TRUE or self._adds(condition, settled):
                    self._found.setdefault(condition, (trial, sign))

    def _adds(self, condition: Formula, settled: Formula) -> bool:
        useful = interior(condition & self.possible & ~settled, self.flow.field.parameters)
        return find(self.flow.region.where(useful)).point is not None

    def best(self, notation: Notation, base: Setting) -> Iterator[tuple[Dulac, Formula]]:
        """Yield the best standard function and the best of the other products, unless one adds nothing."""
        standard = _standard_functions(self.flow)
        own = [condition for condition, (trial, _) in self._found.items() if trial.function.expr in standard]
        groups = (own, [each for each in self._found if each not in own])
        chosen = [self._weakest(group) for group in groups if group]
        if len(chosen) == 2 and not self._adds(*chosen):
            del chosen[0]
        for condition in sorted(chosen, key=_size):
            trial, sign = self._found[condition]
            given = describe(condition, self.flow.region, notation).statement
            yield trial.written(sign, given, notation, base), condition

    def _weakest(self, conditions: list[Formula]) -> Formula:
        """Of the conditions that no other outdoes, return the shortest."""

        def covers(first: Formula, second: Formula) -> bool:
            return implies(self.flow.region.where(second), first)

        ordered = sorted(conditions, key=_size)
        return next(
            (c for c in ordered if not any(covers(e, c) and not covers(c, e) for e in ordered)), ordered[0]
        )


def _size(condition: Formula) -> int:
    return sum(factor.size for factor in factors_of(condition))


def supplied_dulac(
    flow: RestrictedFlow, supplied: Candidate, notation: Notation, base: Setting
) -> tuple[Dulac, Formula]:
    condition = flow.condition(supplied.given)
    flow = RestrictedFlow(flow.system, flow.field, flow.region.where(condition), {})
    if find(flow.region, Depth.FULL).point is None:
        raise OutOfReach("no parameter values were found that satisfy its given")
    trial = _trial(flow, flow.value(supplied.function))
    if trial is None:
        raise OutOfReach("the function and the field were not shown to be analytic within the state space")
    divergence, region = total(trial.terms), trial.region
    if not divergence:
        raise OutOfReach("the divergence is identically zero")
    for by_procedure in (False, True):
        for sign in (-1, 1):
            turned = divergence * sign
            holds = (
                has_sign(turned, NON_NEGATIVE)
                & not_identically_zero(turned, flow.field.states, flow.closure, region)
                if by_procedure
                else trial.has_sign(turned)
            )
            if implies(region, holds, Depth.FULL):
                found = trial.written(sign, supplied.given or Truth(True), notation, base, supplied.function)
                return replace(found, by_procedure=by_procedure), condition
    raise OutOfReach("the divergence was not shown to have one sign")
