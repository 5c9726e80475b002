"""The stability of an equilibrium E at which a power P of a state vanishes, by one-sided derivatives.

Write the field as F(x, P), with F analytic. If P has an exponent above 1, or F(E, P) does not depend on it,
the field is F(x, 0) + o(|x - E|), and the Jacobian of F(x, 0) decides. A power with an exponent below 1
that feeds its own state outgrows every linear loss, and makes the point unstable.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.conditions import conjunction, describe, disjunction
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, POSITIVE
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.steps import base_setting
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE, support_of
from reportgen.analyses.settings import at, identity, rate, slope, within_ranges
from reportgen.analyses.spectrum import Spectrum, SpectrumReader
from reportgen.analyses.stability.findings import Remark
from reportgen.analyses.stating import put, signed, steps_within
from reportgen.analyses.theorem import Theorem
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.language.syntax import Node, Truth, inline, number
from reportgen.model.statuses import Stability

_WORK = 2_000_000
_NEVER = Truth(False)
_SAYS = {
    Stability.STABLE: (STABLE, "is asymptotically stable"),
    Stability.UNSTABLE: (UNSTABLE, "is unstable"),
}


@dataclass(frozen=True)
class Outgrowth:
    """The `state` grows away from zero `when` a condition holds, as the `power` has a positive `weight`."""

    state: str
    power: str
    weight: Node
    when: Node
    step: Step
    identity: Step


@dataclass(frozen=True)
class EdgePoint:
    """At the point, which has the `index` among the equilibria, the named `powers` vanish.

    The field is `rates` in those names. They add nothing to the Jacobian where `negligible` holds. Each of
    the `inflows` is the step that shows a state not to fall below zero.
    """

    name: str
    index: int
    point: tuple[Node, ...]
    exists: Node
    powers: Mapping[str, Node]
    rates: tuple[Node, ...]
    inflows: tuple[Step, ...]
    negligible: Node
    spectrum: Spectrum | None
    outgrowths: tuple[Outgrowth, ...]
    identities: tuple[Step, ...]

    @property
    def label(self) -> str:
        return f"one-sided-{self.index}"

    def condition(self, stability: Stability) -> Node:
        """State where the point, if it exists, is proved to have this stability."""
        verdicts = self.spectrum.verdicts if self.spectrum else ()
        parts = [conjunction([self.negligible, v.when]) for v in verdicts if v.stability == stability]
        return disjunction(parts + [e.when for e in self.outgrowths if stability == Stability.UNSTABLE])


@dataclass(frozen=True)
class EdgePoints:
    found: tuple[EdgePoint, ...]


class _Edge:
    """This is the field near one equilibrium, with a symbol for each power that vanishes there."""

    def __init__(self, known: Knowledge, point: Equilibrium) -> None:
        derivation, field = known.of(EQUILIBRIA), known.field
        self._field, self._system, self._point = field, known.model.system, point
        self._notation, self._place = notation_of(derivation), field.place(point.branch.point)
        self._region = field.domain.where(point.exists.formula)
        self._setting = base_setting(self._system, derivation).assuming(point.exists.statement)
        self._subject = f"the one-sided derivative at {point.name}"
        rhs, symbols = field.in_powers
        #: Each power that vanishes has a symbol, its state and its exponent.
        self._powers = {symbols[g]: each for g, each in field.edge_powers.items() if not self._place[each[0]]}
        self._meanings = {symbol: g.expr for g, symbol in symbols.items()}
        others = {symbol: value for symbol, value in self._meanings.items() if symbol not in self._powers}
        self._rates = field.place([each.subs(others) for each in rhs])
        self._rough = list(dict.fromkeys(state for state, _ in self._powers.values()))
        self._dropped = dict.fromkeys(self._powers, ZERO)

    def examined(self, index: int) -> EdgePoint | None:
        field, write, states = self._field, self._notation.plainly, self._system.states
        space = self._region.where(field.within_ranges & field.defined)
        inflows = {state: field.rates[state].subs({state: ZERO}) for state in self._rough}
        inward = all_of(has_sign(each, NON_NEGATIVE) for each in inflows.values())
        others = (state for state, _ in field.edge_powers.values() if state not in self._rough)
        analytic = field.analytic_in_powers & all_of(has_sign(state.expr, POSITIVE) for state in others)
        if not (implies(self._region, substituted(analytic, self._place)) and implies(space, inward)):
            return None
        powers = {each.text: write(self._meanings[each]) for each in self._powers}
        rates = tuple(self._notation.plain.grouped([each]) for each in self._rates.values())
        within = self._setting.assuming(*within_ranges(self._system, states))
        felt = {symbol for each in self._rates.values() for symbol in each.subs(self._place).symbols}
        for above_one in (felt, {*self._powers}):  # Instability may need more than the Jacobian does.
            negligible = all_of(
                has_sign(e - int(p in above_one), POSITIVE) for p, (_, e) in self._powers.items()
            )
            stated = self._stated(negligible)
            if spectrum := None if stated == _NEVER else self._spectrum(negligible, stated, rates):
                break
        found = EdgePoint(
            self._point.name,
            index,
            self._point.point,
            self._point.exists.statement,
            powers,
            rates,
            tuple(signed(within, write(each), ">=", self._subject) for each in inflows.values() if each),
            stated,
            spectrum,
            tuple(self._outgrowths(rates)),
            tuple(
                identity(within, rate(state), inline(each, powers), self._subject)
                for state, each in zip(states, rates, strict=True)
            ),
        )
        return found if found.spectrum or found.outgrowths else None

    def _stated(self, formula: Formula) -> Node:
        return describe(formula, self._region, self._notation).statement

    def _on_face(self, state: Symbol) -> Expr:
        """Return the rate of a state where it is zero, and so are its powers."""
        own = {symbol: ZERO for symbol, (each, _) in self._powers.items() if each == state}
        return self._rates[state].subs({state: ZERO, **own})

    def _spectrum(self, negligible: Formula, stated: Node, rates: tuple[Node, ...]) -> Spectrum | None:
        """An unstable direction might leave the state space, unless each x' is x times a rate per head."""
        field, region = self._field, self._region.where(negligible)
        rows = (each.subs(self._dropped) for each in self._rates.values())
        matrix = [[each.diff(state).subs(self._place) for state in field.states] for each in rows]
        dropped = {symbol.text: number(0) for symbol in self._powers}
        without = tuple(zip(self._system.states, (_without(each, dropped) for each in rates), strict=True))
        setting = Setting(self._setting.assuming(stated), equations=without)
        reader = SpectrumReader(field, self._notation, region, region, setting, self._subject)
        spectrum = reader.read(matrix, self._point.point)
        per_head = all(
            not self._rates[state].subs({state: ZERO})
            or (not self._on_face(state) and implies(region, has_sign(exponent - 1, POSITIVE)))
            for state, exponent in self._powers.values()
        )
        verdicts = tuple(each for each in spectrum.verdicts if per_head or each.stability == Stability.STABLE)
        return replace(spectrum, verdicts=verdicts) if verdicts else None

    def _outgrowths(self, rates: tuple[Node, ...]) -> Iterator[Outgrowth]:
        for symbol, (state, exponent) in self._powers.items():
            own = [
                each
                for each, (base, _) in self._powers.items()
                if base == state and each in self._rates[state].symbols
            ]
            if own != [symbol] or self._on_face(state):
                continue
            weight = self._rates[state].diff(symbol).subs(self._place | self._dropped)
            when = self._stated(has_sign(weight, POSITIVE) & has_sign(exponent - 1, NEGATIVE))
            if when != _NEVER:
                written, setting = self._notation.plainly(weight), self._setting.assuming(when)
                derivative = slope(rates[self._field.states.index(state)], symbol.text)
                true = at(
                    _without(derivative, {each.text: number(0) for each in self._powers}), self._point.point
                )
                steps = (
                    signed(setting, written, ">", self._subject),
                    identity(setting, true, written, self._subject),
                )
                yield Outgrowth(state.text, symbol.text, written, when, *steps)


def _without(function: Node, values: Mapping[str, Node]) -> Node:
    for name, value in values.items():
        function = put(function, name, value)
    return function


def _examined(known: Knowledge, point: Equilibrium, index: int) -> EdgePoint | None:
    try:
        return _Edge(known, point).examined(index)
    except ZeroDivisionError:  # The field is then not analytic in the powers.
        return None


def run(known: Knowledge) -> EdgePoints:
    found = (
        Attempt(_WORK).run(partial(_examined, known, each, index))
        for index, each in enumerate(known.of(EQUILIBRIA).equilibria, start=1)
        if not (each.symbolic or each.branch.unknowns)
        if any(case.detail == Remark.NOT_SMOOTH for case in each.cases)
        if any(
            not known.field.place(each.branch.point)[state] for state, _ in known.field.edge_powers.values()
        )
    )
    return EdgePoints(tuple(filter(None, found)))


def theorems(result: EdgePoints, known: Knowledge) -> Iterator[Theorem]:
    """The theorem on the point's stability takes these up, and so they are no headlines."""
    local = known.of(EQUILIBRIA).local_abbreviations
    for each in result.found:
        point = tuple(inline(coordinate, local) for coordinate in each.point)
        for stability, (kind, says) in _SAYS.items():
            if (condition := each.condition(stability)) != _NEVER:
                written = conjunction([each.exists, condition])
                yield Theorem(
                    f"{each.name}.one_sided_{kind.name}",
                    kind,
                    inline(written, local),
                    (says,),
                    "one_sided_derivative",
                    each.label,
                    each.name,
                    point,
                    support_of(known.field.states, point),
                    written=written,
                    headline=False,
                )


ONE_SIDED = Analysis(
    name="one_sided",
    step="Taking one-sided derivatives",
    result=EdgePoints,
    run=run,
    theorems=theorems,
    kinds=(STABLE, UNSTABLE),
    needs=(EQUILIBRIA,),
    applies=lambda model, field: (
        bool(field.edge_powers) and not has_brackets(field.rhs) and field.unread == FALSE
    ),
    chapters=("one_sided",),
    steps=lambda result, known: steps_within(result.found),
)
