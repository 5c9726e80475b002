"""Weighted sums of the states that are constant along solutions, and the system on their level sets."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import permutations

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product
from reportgen.algebra.formula import TRUE, Formula, all_of, substituted
from reportgen.algebra.matrix import combination, dot
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.field import RangeEnd, VectorField, system_scope
from reportgen.analyses.reproduction.terms import has_states, summands, with_states_shown
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import negated, sum_of
from reportgen.model.language.syntax import Negation, Node, inline, number
from reportgen.model.model import Interval, System


@dataclass(frozen=True)
class LevelSet:
    """On a level set the states that are left obey `system`, with each of the `totals` as a parameter.

    `lift` gives the eliminated states, and the ranges of `field` include the `constraint` that theirs impose.
    `walls` are those of all the states. With nothing to lift, this is the model itself.
    """

    system: System
    field: VectorField
    walls: tuple[RangeEnd, ...]
    totals: Mapping[str, Expr] = dataclasses.field(default_factory=dict)
    lift: Mapping[Symbol, Expr] = dataclasses.field(default_factory=dict)
    constraint: Formula = TRUE


def conserved_totals(field: VectorField) -> list[Expr]:
    """Return a basis of the sums w . x with w . f = 0, where w depends on the parameters alone."""
    independent: list[int] = []
    basis = []
    for index, rate in enumerate(field.rhs):
        found = combination([field.rhs[each] for each in independent], rate, field.states)
        if found is None:
            independent.append(index)
            continue
        weights = dict(zip(independent, (-each for each in found), strict=True)) | {index: ONE}
        basis.append(_without_poles([weights.get(each, ZERO) for each in range(len(field.rhs))], field))
    states = [each.expr for each in field.states]
    return [dot(each, states) for each in _most_positive(basis, field) if not dot(each, field.rhs)]


def _without_poles(weights: list[Expr], field: VectorField) -> list[Expr]:
    for index in range(len(weights)):
        divisor = weights[index].denominator
        if 0 in field.domain.evident(divisor):
            weights = [each * divisor for each in weights]
    first = next(filter(None, weights))
    return [each / first for each in weights] if field.domain.has_evident_sign(first) else weights


def _most_positive(basis: list[list[Expr]], field: VectorField) -> list[list[Expr]]:
    """Change the basis, so that sums of amounts replace their differences where one step does that."""

    def mixed(weights: list[Expr]) -> int:
        signs = [field.domain.evident(each) for each in weights if each]
        return min(sum(each != wanted for each in signs) for wanted in (POSITIVE, NEGATIVE))

    for i, j in permutations(range(len(basis)), 2):
        for a, b in zip(basis[i], basis[j], strict=True):
            if a and field.domain.has_evident_sign(b):
                other = [p - q * a / b for p, q in zip(basis[i], basis[j], strict=True)]
                if mixed(other) < mixed(basis[i]):
                    return _most_positive([*basis[:i], _without_poles(other, field), *basis[i + 1 :]], field)
    return basis


def level_set(system: System, field: VectorField, taken: Collection[str] = ()) -> LevelSet:
    """Eliminate a state by each total that has a weight evidently not zero, as long as one state is left."""
    names, totals = {*field.names, *taken}, dict[str, Expr]()
    lift: dict[Symbol, Expr] = {}
    ranges: dict[str, Interval] = {}
    sums = conserved_totals(field)
    for value in sums:
        name = take_name(names, *(("N", "T", "M") if len(sums) == 1 else ("T_1",)))
        totals[name], ranges[name] = value, _range_of(value, system, field)
        equation = value.subs(lift) - Symbol(name).expr
        roots = ((s, field.domain.root_in(equation, s)) for s in _most_dispensable(system, field))
        if len(lift) < len(field.states) - 1 and (step := next(({s: r} for s, r in roots if r), None)):
            lift = {state: each.subs(step) for state, each in lift.items()} | step
    constraint = substituted(all_of(field.ranges[each] for each in lift), lift)
    if not lift:
        return LevelSet(system, field, field.walls, totals)
    used = {symbol.text for each in lift.values() for symbol in each.symbols}
    reduced = _reduced(system, field, lift, {name: each for name, each in ranges.items() if name in used})
    inner = VectorField.of(reduced)
    last = inner.states[-1]
    inner = replace(
        inner,
        defined=substituted(field.defined, lift),
        ranges={**inner.ranges, last: inner.ranges[last] & constraint},
        names=frozenset(names),
    )
    return LevelSet(reduced, inner, field.walls, totals, lift, constraint)


def _most_dispensable(system: System, field: VectorField) -> list[Symbol]:
    """Sort the states: the uninfected first, then by how few equations use them, the last first."""

    def cost(state: Symbol) -> tuple[bool, int, int]:
        users = sum(state in rate.symbols for each, rate in field.rates.items() if each != state)
        return state.text in system.infected, users, -field.states.index(state)

    return sorted(field.states, key=cost)


def _range_of(value: Expr, system: System, field: VectorField) -> Interval:
    """A total of amounts is positive, but on the face where they all vanish."""
    amounts = all(
        system.ranges[state.text].low == number(0) and field.domain.evident(value.diff(state)) == POSITIVE
        for state in field.states
        if state in value.symbols
    )
    return Interval(number(0) if amounts else None, None)


def written_lift(lift: Mapping[Symbol, Expr], field: VectorField) -> dict[str, Node]:
    return {state.text: linear_form(lift[state], field) for state in field.states if state in lift}


def linear_form(value: Expr, field: VectorField) -> Node:
    """Write a linear function with its constant first, and then the states in their order."""
    writer = Writer(field.states, field.domain)
    terms = [value.diff(state) * state.expr for state in field.states]
    constant = value.subs(dict.fromkeys(field.states, ZERO))
    return sum_of((writer.write(each, term=True) for each in (constant, *terms) if each), positive_first=True)


def _reduced(
    system: System, field: VectorField, lift: Mapping[Symbol, Expr], totals: Mapping[str, Interval]
) -> System:
    trees, scope = written_lift(lift, field), system_scope(system)
    writer = Writer(field.states, field.domain)

    def term_of(term: Node) -> Node:
        """Keep the term as it was written, unless a total cancels in it."""
        if isinstance(term, Negation):
            return negated(term_of(term.operand))
        value = scope.value(term).expr
        put_in, anew = inline(term, trees), writer.write(value.subs(lift))
        divisor = product(f for f, n in value.factors[1].items() if n < 0 and not f.symbols.isdisjoint(lift))
        return min(put_in, anew, key=length) if divisor == ONE else anew

    left = {state: each for state, each in system.equations.items() if state not in trees}
    return System(
        {s: sum_of(map(term_of, summands(with_states_shown(each, system)))) for s, each in left.items()},
        (*system.parameters, *totals),
        {**{name: each for name, each in system.ranges.items() if name not in trees}, **totals},
        system.assumptions,
        {name: each for name, each in system.definitions.items() if not has_states(each, system)},
        constants=system.constants,
    )
