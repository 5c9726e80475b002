"""Global stability by a Lyapunov function: one of Volterra's type, or the one in the model file.

The function V has its only minimum at the equilibrium, and its sublevel sets are compact in the `basin`, on
which the field is analytic and V' <= 0. The state space is invariant. LaSalle's principle does the rest.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.algebra.conditions import conjunction, describe
from reportgen.algebra.expression import Expr, Symbol, product, total
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign, interior
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, implies, signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_POSITIVE, NON_ZERO, POSITIVE
from reportgen.algebra.signs.termwise import weak_sign
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.global_stability.decay import Decay, Rate
from reportgen.analyses.global_stability.lasalle import InvariantSet
from reportgen.analyses.global_stability.proper import positive_states, properness
from reportgen.analyses.global_stability.results import (
    Attractor,
    DecayMethod,
    GlobalStability,
    Lyapunov,
    Properness,
)
from reportgen.analyses.global_stability.weights import candidate_weights
from reportgen.analyses.settings import identity, within_ranges
from reportgen.analyses.settings import rate as rhs
from reportgen.analyses.settings import slope as derivative
from reportgen.analyses.stating import along, positive_minors, signed, steps_within
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import added, multiplied, negated, product_of, scaled, sum_of
from reportgen.model.language.syntax import (
    Call,
    Name,
    Node,
    Power,
    Quotient,
    Truth,
    names_in,
    number,
    related,
)
from reportgen.model.model import Candidate

_PLACE = "a Lyapunov function"


@dataclass(frozen=True)
class _Setting:
    """The function depends on the `core` states, and is infinite where a `positive` one is zero."""

    flow: RestrictedFlow
    target: Equilibrium
    core: Sequence[Symbol]
    positive: Sequence[Symbol]
    notation: Notation
    base: Setting

    @cached_property
    def point(self) -> dict[Symbol, Expr]:
        place = self.flow.field.place(self.target.branch.point)
        return {state: each for state, each in place.items() if state in self.core}

    @cached_property
    def stars(self) -> dict[Symbol, Expr]:
        """Each coordinate of the point is a new symbol, unless it is already as short as one."""
        taken = set(self.flow.field.names)

        def star(state: Symbol, value: Expr) -> Expr:
            name = f"{state}_star"
            is_the_models = name in self.flow.system.definitions and self.flow.value(Name(name)).expr == value
            return Symbol(name if is_the_models else take_name(taken, name)).expr

        return {
            s: each if length(self.notation.plainly(each)) == 1 else star(s, each)
            for s, each in self.point.items()
        }

    def basin(self, region: Region) -> Region:
        return region.where(self.flow.closure & all_of(has_sign(s.expr, POSITIVE) for s in self.positive))

    def rate(self, slopes: Mapping[Symbol, Expr], region: Region) -> Rate:
        value = total(slope * self.flow.field.rates[state] for state, slope in slopes.items())
        return Rate(self.flow, value, self.basin(region), self.point, self.stars)

    def proof(
        self, function: Node, rate: Rate, decay: Decay, region: Region, given: Node, proper: Properness
    ) -> Lyapunov | None:
        """Finish by LaSalle's principle, given that the rate is nowhere positive in the region."""
        field, rate = self.flow.field, replace(rate, region=self.basin(region))
        if not implies(rate.region, field.analytic):
            return None
        known = self._assuming(given, rate)
        basin = known.assuming(*within_ranges(self.flow.system, self.flow.system.states), self.written_basin)
        lasalle = InvariantSet(rate, basin, self.notation).argument(decay)
        if lasalle is None:
            return None
        assert not total(c * shape.subs(rate.meanings) for c, shape in decay.terms) + decay.rest - rate.value
        rest, signs = self._rest(decay.rest, rate, known, basin) if decay.rest else (number(0), [])
        written = added([rest, *(self._term(c, shape, region) for c, shape in decay.terms)])
        for c, _ in decay.losses:
            relation = ">" if signs_in(region, c) == NEGATIVE else ">="
            signs.append(signed(known, self.notation.factored(-c, region), relation, _PLACE))
        minors, identities = self._form_steps(known, decay, region)
        followers = [state for state in field.states if state not in self.core]
        decays = {s.text: self.notation.plainly(field.rates[s].diff(s)) for s in followers}
        used = names_in(function, written, *(step.statement for step in steps_within(lasalle)))
        return Lyapunov(
            function,
            {s.text: self._meaning(s, v, region) for s, v in rate.meanings.items() if s.text in used},
            written,
            decay.method,
            decay.further,
            proper,
            tuple(signs if minors or not decay.form else [*self._diagonal(known, decay, region), *signs]),
            minors,
            lasalle,
            tuple(decays),
            tuple(signed(known, each, "<", _PLACE) for each in decays.values()),
            (
                identity(known, along(function, (s.text for s in self.core)), written, _PLACE),
                *identities,
                *self._balances(known, decay, region),
                *(identity(known, derivative(rhs(s), s), each, _PLACE) for s, each in decays.items()),
            ),
        )

    def _assuming(self, given: Node, rate: Rate) -> Setting:
        """Return the setting of the theorem, in which the names for the coordinates have their meanings."""
        defined = {name for layer in self.base.layers for name, _ in layer.definitions}
        names = {s.text: self.notation.plainly(v) for s, v in rate.meanings.items() if s.text not in defined}
        return self.base.defining(names).assuming(given)

    def _rest(self, value: Expr, rate: Rate, known: Setting, basin: Setting) -> tuple[Node, list[Step]]:
        """Write a value that is nowhere positive. A factor of no evident sign is shown term by term."""
        region, factors = rate.region, value.factors[1].items()
        doubtful = product(f**n for f, n in factors if self.flow.states_in(f) and not weak_sign(f**n, region))
        if not (terms := rate.one_signed_terms(doubtful)):
            node = self.notation.factored(value, region)
            return node, [signed(basin, node, "<=", _PLACE)]
        nodes = {monomial: self.notation.factored(c, region) for monomial, (c, _) in terms.items()}
        signs = [
            signed(known, nodes[monomial], relation, _PLACE) for monomial, (_, relation) in terms.items()
        ]
        polynomial = sum_of(multiplied(c, self.notation.plainly(monomial)) for monomial, c in nodes.items())
        scale = value / total(c * monomial for monomial, (c, _) in terms.items())
        node = multiplied(self.notation.factored(scale, region), polynomial)
        return node, [*signs, signed(basin.assuming(*(each.statement for each in signs)), node, "<=", _PLACE)]

    def _meaning(self, star: Symbol, value: Expr, region: Region) -> Node:
        node = self.notation.factored(value, region)
        return self.notation.plainly(value) if star.text in names_in(node) else node

    def _diagonal(self, known: Setting, decay: Decay, region: Region) -> Iterator[Step]:
        for index, row in enumerate(decay.form):
            yield signed(known, self.notation.factored(row[index], region), ">", _PLACE)

    def _form_steps(
        self, known: Setting, decay: Decay, region: Region
    ) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
        """A form with cross terms needs Sylvester's criterion."""
        if not any(each for i, row in enumerate(decay.form) for each in row[:i]):
            return (), ()
        form = sum_of(
            self._term(-c / 2, shape, region) for c, shape in decay.terms if (c, shape) not in decay.losses
        )
        entries = [[derivative(form, x.text, y.text) for y in decay.squared] for x in decay.squared]
        return positive_minors(known, decay.form, entries, self.notation, _PLACE)

    def _balances(self, known: Setting, decay: Decay, region: Region) -> Iterator[Step]:
        """The sum of b log z over the terms b (1 - z) is zero at the point, and so are its derivatives."""
        means = [(c, 1 - shape) for c, shape in decay.terms if shape.size > 1]
        for state in self.core if decay.method == DecayMethod.MEANS else ():
            ratios = ((self.notation.factored(c, region), Writer().write(z)) for c, z in means)
            terms = (scaled(b, Quotient(derivative(z, state.text), z)) for b, z in ratios)
            yield identity(known, sum_of(terms), number(0), _PLACE)

    def _term(self, coefficient: Expr, shape: Expr, region: Region) -> Node:
        writer, states = Writer(self.flow.field.states), self.flow.field.states
        if (1 - shape).size == 1 and shape.size > 1 and not (1 - shape).symbols <= {*states}:
            written = sum_of([number(1), negated(writer.write(1 - shape))])
        else:
            written = self._in_displacements(shape, writer)
        factor = self.notation.checked(self.notation.write(coefficient, region, True), coefficient)
        return scaled(factor, written)

    def _in_displacements(self, shape: Expr, writer: Writer) -> Node:
        factors, rest = [], shape
        for state, star in self.stars.items():
            gap = state.expr - star
            if star and (n := sum(n for f, n in shape.factors[1].items() if (f / gap).rational)):
                node = sum_of([Name(state.text), negated(writer.write(star))])
                factors.append(node if n == 1 else Power(node, number(n)))
                rest /= gap**n
        return scaled(writer.write(rest, term=True), product_of(factors))

    @property
    def written_basin(self) -> Node:
        return conjunction([related(Name(each.text), ">", number(0)) for each in self.positive])

    def attractor(self, given: Node, proof: Lyapunov) -> GlobalStability:
        return GlobalStability(self.target.name, given, self.written_basin, lyapunov=proof)


def _follows(flow: RestrictedFlow, state: Symbol, core: Sequence[Symbol]) -> bool:
    """Say whether z' = h - k z, with k > 0 and h free of z, and no other state of the core feels z."""
    rates = flow.field.rates
    slope = rates[state].diff(state)
    unfelt = all(state not in rates[each].symbols for each in core if each != state)
    return unfelt and not flow.states_in(slope) and flow.region.evident(slope) == NEGATIVE


def _core_states(flow: RestrictedFlow, needed: Sequence[Symbol] = ()) -> list[Symbol]:
    """List the states that are left when those that only follow the others are taken away in turn."""
    core = list(flow.field.states)
    while len(core) > 1:
        follower = next((s for s in reversed(core) if s not in needed and _follows(flow, s, core)), None)
        if follower is None:
            break
        core.remove(follower)
    return core


def attractors_by_volterra(
    flow: RestrictedFlow, target: Equilibrium, invariant: Formula, notation: Notation, admissible: Setting
) -> Iterator[Attractor]:
    """The term of a state x >= 0 is x - x* - x* log(x/x*), or x if x* = 0; that of any other is a square."""
    core, place = _core_states(flow), flow.field.place(target.branch.point)
    amounts = [s for s in core if flow.ends[s][0] is not None and not flow.ends[s][0]]
    setting = _Setting(flow, target, core, [s for s in amounts if place[s]], notation, admissible)
    base = all_of(
        [invariant, target.branch.condition, *(has_sign(place[s], POSITIVE) for s in setting.positive)]
    )
    region, rates = flow.region.where(base), flow.field.rates
    slopes = {s: (s.expr - place[s]) / (s.expr if s in amounts else 1) for s in core}
    for weights in candidate_weights(flow, {s: slopes[s] * rates[s] for s in core}, setting.point, region):
        usable = base & all_of(has_sign(c, POSITIVE) & has_sign(c.denominator, NON_ZERO) for c in weights)
        weighted = dict(zip(core, weights, strict=True))
        rate = setting.rate({s: c * slopes[s] for s, c in weighted.items()}, flow.region.where(usable))
        conditions = (
            (decay, condition)
            for decay in (rate.decays() if rate.value else ())
            for condition in dict.fromkeys(usable & decay.holds(strictly) for strictly in (False, True))
            if find(flow.region.where(interior(condition, flow.field.parameters))).point is not None
        )
        proved = None
        for decay, condition in conditions:
            if decay is proved:
                continue
            there = flow.region.where(condition)
            terms = (_volterra_term(s, c, s in amounts, setting, there) for s, c in weighted.items())
            given = describe(condition, flow.region, notation).statement
            positive = [*weights, *(place[s] for s in setting.positive)]
            rises = tuple(_positive_steps(positive, flow, there, admissible.assuming(given), notation))
            known = conjunction([given, *(each.statement for each in rises)])
            # Writing the steps must not use up the work that is allowed for the search.
            with Attempt(UNASKED) as attempt:
                proof = setting.proof(sum_of(terms), rate, decay, there, known, Properness(True, rises, ()))
            if attempt.stop:
                raise attempt.stop
            if proof:
                yield setting.attractor(given, proof), condition
                if implies(region.where(target.stable.formula if not target.symbolic else TRUE), condition):
                    return  # No other weights could do better.
                if not decay.rest:
                    break
                proved = decay  # Without the terms set apart, the signs may hold for other parameters.


def _positive_steps(
    values: Sequence[Expr], flow: RestrictedFlow, region: Region, setting: Setting, notation: Notation
) -> Iterator[Step]:
    """State that the values are positive, after the signs of their denominators, which they often share."""
    divisors = dict.fromkeys(factor for each in values for factor in each.denominator.factors[1])
    for factor in (each for each in divisors if not flow.region.has_evident_sign(each)):
        if (signs := signs_in(region, factor)) in (POSITIVE, NEGATIVE):
            yield (step := signed(setting, notation.factored(factor * min(signs), region), ">", _PLACE))
            setting = setting.assuming(step.statement)
    for each in values:
        if not flow.region.has_evident_sign(each):
            yield signed(setting, notation.factored(each, region), ">", _PLACE)


def _volterra_term(state: Symbol, weight: Expr, amount: bool, setting: _Setting, region: Region) -> Node:
    x, star = Name(state.text), Writer().write(setting.stars[state])
    gap = sum_of([x, negated(star)]) if setting.point[state] else x
    if not amount:
        return scaled(setting.notation.factored(weight / 2, region), Power(gap, number(2)))
    if setting.point[state]:
        ratio = x if star == number(1) else Quotient(x, star)
        gap = sum_of([gap, negated(product_of([star, Call("log", (ratio,))]))])
    return scaled(setting.notation.factored(weight, region), gap)


def supplied_attractor(
    flow: RestrictedFlow,
    supplied: Candidate,
    target: Equilibrium,
    invariant: Formula,
    notation: Notation,
    admissible: Setting,
) -> Attractor:
    condition = flow.condition(supplied.given) & target.branch.condition
    region = flow.region.where(condition)
    if find(region, Depth.FULL).point is None:
        raise OutOfReach(f"no parameter values were found at which its given holds and {target.name} exists")
    if not implies(region, invariant):
        raise OutOfReach("the state space was not shown to be invariant")
    function = flow.value(supplied.function)
    slopes = {state: slope for state in flow.field.states if (slope := function.expr.diff(state))}
    if missing := [each for each in _core_states(flow, list(slopes)) if each not in slopes]:
        raise OutOfReach(f"the function does not depend on {missing[0]}")
    point = flow.field.place(target.branch.point)
    positive = positive_states(replace(flow, region=region), function, {s: point[s] for s in slopes})
    setting = _Setting(flow, target, list(slopes), positive, notation, admissible)
    rate = setting.rate(slopes, region)
    procedure = Decay(
        DecayMethod.PROCEDURE,
        [],
        has_sign(rate.value, NON_POSITIVE),
        [rate.value.numerator],
        [],
        rest=rate.value,
    )
    reason = "its derivative along solutions was not shown to be nowhere positive"
    for decay in (*rate.decays(), procedure) if rate.value else ():
        if implies(rate.region, decay.holds(strictly=False), Depth.FULL):
            reason = f"{target.name} was not shown to be the only solution on which the function is constant"
            assumed = flow.region.where(flow.condition(supplied.given))
            exists = describe(target.branch.condition, assumed, notation).statement
            given = conjunction([supplied.given or Truth(True), exists])
            known = admissible.assuming(
                given, *within_ranges(flow.system, flow.system.states), setting.written_basin
            )
            proper = properness(flow, known, supplied.function, setting.point)
            if proof := setting.proof(supplied.function, rate, decay, region, given, proper):
                return setting.attractor(given, replace(proof, supplied=True)), condition
    raise OutOfReach(reason if rate.value else "the function is constant along solutions")
