"""LaSalle's principle: a bounded solution tends to the largest invariant set on which V' = 0.

Whatever vanishes along a solution has a derivative that vanishes too. That gives more equations in turn,
until only the equilibrium is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import comparison
from reportgen.algebra.expression import ZERO, Expr, Symbol, product, total
from reportgen.algebra.formula import all_vanish, has_sign
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.facts import difference
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE, RELATION_OF, Signs
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.global_stability.decay import Decay, Rate
from reportgen.analyses.global_stability.results import Differentiation, Inference, LaSalle
from reportgen.analyses.settings import identity
from reportgen.analyses.stating import along, signed
from reportgen.model.language.shapes import multiplied
from reportgen.model.language.syntax import Name, Node, Power, names_in, number, related

_PLACE = "LaSalle's principle"
#: Derivatives with no more symbols than this are not worth a split into cases.
_SHORT = 12


@dataclass(frozen=True)
class _Zero:
    """This is the equation `left` = `right`, whose sides differ by the `value`."""

    left: Node
    right: Node
    value: Expr

    @property
    def equation(self) -> Node:
        return related(self.left, "==", self.right)


@dataclass(frozen=True)
class InvariantSet:
    """The `setting` has the hypotheses, the basin and the names for the coordinates of the point."""

    rate: Rate
    setting: Setting
    notation: Notation

    def argument(self, decay: Decay) -> tuple[LaSalle, ...] | None:
        """Argue in one piece, or apart on a threshold at which some terms of the rate are missing."""
        whole = self._reduced_to_point(decay.vanishing(self.rate.region), None)
        if whole and _length(whole) <= _SHORT:
            return (whole,)
        found = [each for each in ((whole,) if whole else None, self._by_cases(decay)) if each]
        return min(found, key=lambda cases: sum(map(_length, cases)), default=None)

    def _by_cases(self, decay: Decay) -> tuple[LaSalle, LaSalle] | None:
        """On the threshold it is solved for a parameter: the one that makes the derivatives shortest."""
        region = self.rate.region
        weak = {f for c, _ in decay.losses if c for f in region.open_factors(c) if 0 in signs_in(region, f)}
        if len(weak) != 1 or len(signs := signs_in(region, factor := weak.pop()) - NULL) != 1:
            return None

        def case(there: Region, signs: Signs) -> LaSalle | None:
            statement = comparison(factor, signs, region, self.notation)
            within = replace(
                self, rate=replace(self.rate, region=there), setting=self.setting.assuming(statement)
            )
            return within._reduced_to_point(decay.vanishing(there), statement)

        if not (off := case(region.where(has_sign(factor, signs)), signs)):
            return None
        roots = [(s, root) for s in factor.sorted_symbols if (root := region.root_in(factor, s)) is not None]
        ways = [region.assigned(*each) for each in roots] or [region.where(has_sign(factor, NULL))]
        on = min(filter(None, (case(each, NULL) for each in ways)), key=_length, default=None)
        return (off, on) if on else None

    def _reduced_to_point(self, vanishing: Sequence[Expr], case: Node | None) -> LaSalle | None:
        """Show that these values vanish along no solution but the point. They may use the names for it."""
        rate, states = self.rate, list(self.rate.point)
        first = list({zero.equation: zero for zero in map(self._essential, vanishing)}.values())
        zeros, found, seen = list(first), list[Differentiation](), set[Expr]()
        region = _solved(rate.region.where(all_vanish(each.value for each in zeros)), states)
        while not implies(region, all_vanish(s.expr - each for s, each in rate.point.items())):
            derived = [*(s.expr - each for s, each in region.solved.items()), *region.equalities]
            known = [*zeros, *(self._zero(each) for each in derived if rate.flow.states_in(each))]
            for zero in sorted(known, key=lambda each: len(rate.flow.states_in(each.value))):
                if zero.value not in seen and (speed := self._speed(zero.value, region)):
                    break
            else:
                return None
            if len(found) > len(states) ** 2:
                return None
            seen.add(zero.value)
            differentiation, new = self._differentiated(zero, speed, zeros, region)
            found.append(differentiation)
            zeros += [new] if zero in zeros else [zero, new]
            region = _solved(region.where(all_vanish([new.value])), states)
        ends = (related(Name(s.text), "==", Writer().write(star)) for s, star in rate.stars.items())
        told = [each.equation for each in zeros]
        end = self._inference(zeros, [each for each in ends if each not in told])
        return LaSalle(case, tuple(each.equation for each in first), tuple(found), end)

    def _inference(self, zeros: Sequence[_Zero], equations: Sequence[Node]) -> Inference | None:
        if not equations:
            return None
        signs, known = [], list(zeros)
        for zero in zeros:
            for monomial, (c, relation) in self.rate.one_signed_terms(zero.value).items():
                signs.append(
                    signed(self.setting, self.notation.factored(c, self.rate.region), relation, _PLACE)
                )
                known += [self._essential(monomial)] if relation == ">" else []
        return Inference(tuple(signs), tuple(Step(self._assuming(known), e, place=_PLACE) for e in equations))

    def _assuming(self, zeros: Sequence[_Zero]) -> Setting:
        return self.setting.assuming(
            *(z.equation for z in zeros), solve_for=(s.text for s in self.rate.point)
        )

    def _speed(self, value: Expr, region: Region) -> Expr:
        rates = self.rate.flow.field.rates
        speed = total(value.diff(state) * rates[state] for state in self.rate.point).subs(region.solved)
        return ZERO if region.evident(speed) == NULL else speed

    def _essential(self, value: Expr) -> _Zero:
        rate = self.rate
        return self._zero(
            product(f for f in value.factors[1] if rate.region.open_factors(f.subs(rate.meanings)))
        )

    def _zero(self, value: Expr) -> _Zero:
        """State that the value vanishes: for a linear one, with the states on the left."""
        rate, writer = self.rate, Writer(self.rate.flow.field.states)
        states, meant = rate.flow.states_in(value), value.subs(rate.meanings)
        if states and not any(rate.flow.states_in(value.diff(state)) for state in states):
            if len(states) == 1 and states[0] in rate.point:
                gap = states[0].expr - rate.point[states[0]]
                if not rate.flow.states_in(ratio := meant / gap) and self._is_never_zero(ratio):
                    return _Zero(Name(states[0].text), Writer().write(rate.stars[states[0]]), gap)
            if self._is_never_zero(scale := meant.diff(states[0])) and value == meant:
                offset = value.subs(dict.fromkeys(states, ZERO)) / scale
                left = writer.series(value / scale - offset, states)
                return _Zero(left, self.notation.factored(-offset, rate.region), value / scale)
        gains = total(term for term in value.numerator.monomials if term.terms[0][0] > 0)
        if len(value.factors[1]) > 1:
            gains = value.numerator
        high, low = sorted((gains, gains - value.numerator), key=lambda side: not rate.flow.states_in(side))
        return _Zero(writer.write(high), writer.write(low), (high - low).subs(rate.meanings))

    def _is_never_zero(self, value: Expr) -> bool:
        return self.rate.region.has_evident_sign(value)

    def _differentiated(
        self, zero: _Zero, speed: Expr, zeros: Sequence[_Zero], region: Region
    ) -> tuple[Differentiation, _Zero]:
        """Write the derivative as a product of factors that can vanish, and of one that cannot."""
        setting, factors = self._assuming([*zeros, zero]), region.open_factors(speed)
        if len(factors) > 1:
            factors = [each for each in factors if 0 in signs_in(region, each)]
        parts = [(self._zero(each), speed.factors[1][each]) for each in factors]
        rest = speed / product(part.value**n for part, n in parts)
        signs = signs_in(region, rest)
        relation = RELATION_OF[signs] if signs in (POSITIVE, NEGATIVE) else "!="
        rest = product([rest, *((self._one_signed(f, zeros) / f) ** n for f, n in rest.factors[1].items())])
        cofactor, gaps = (
            self.notation.factored(rest, self.rate.region),
            [difference(p.left, p.right) for p, _ in parts],
        )
        written = multiplied(
            cofactor, *(g if n == 1 else Power(g, number(n)) for g, (_, n) in zip(gaps, parts, strict=True))
        )
        new = (
            parts[0][0]
            if len(parts) == 1
            else _Zero(multiplied(*gaps), number(0), product(p.value for p, _ in parts))
        )
        moving = not self.rate.flow.system.equations.keys().isdisjoint(names_in(zero.right))
        quantity = difference(zero.left, zero.right) if moving else zero.left
        return Differentiation(
            self._inference(zeros, [] if zero in zeros else [zero.equation]),
            quantity,
            written,
            identity(setting, along(quantity, (s.text for s in self.rate.point)), written, _PLACE),
            signed(setting, cofactor, relation, _PLACE),
            new.equation,
        ), new

    def _one_signed(self, factor: Expr, zeros: Sequence[_Zero]) -> Expr:
        """Cancel the constant term by one of the equations, if the rest has one sign in the whole basin."""
        flow, region = self.rate.flow, self.rate.region
        origin = dict.fromkeys(flow.field.states, ZERO)
        if not flow.states_in(factor) or not flow.is_polynomial(factor) or self._is_never_zero(factor):
            return factor
        values = (each.value.subs(region.solved) for each in zeros if flow.is_polynomial(each.value))
        for zero in (each for each in values if each.subs(origin)):
            other = factor - zero * factor.subs(origin) / zero.subs(origin)
            if self._is_never_zero(other.denominator) and signs_in(region, other) in (POSITIVE, NEGATIVE):
                return other
        return factor


def _length(argument: LaSalle) -> int:
    return sum(length(each.derivative) for each in argument.differentiations)


def _solved(region: Region, states: Sequence[Symbol]) -> Region:
    for equality in region.equalities:
        for state in states:
            if (value := region.root_in(equality, state)) is not None:
                return _solved(region.assigned(state, value), states)
    return region
