"""The next-generation matrix of van den Driessche and Watmough (2002), and its spectral radius.

At a disease-free equilibrium, the infected block of the Jacobian is F - V, where F comes from new infections.
If F >= 0 and V is a non-singular M-matrix, every eigenvalue of F - V has negative real part just if the
spectral radius R_0 of F V^-1 is less than 1, and one has positive real part just if R_0 > 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Matrix, determinant, diagonal_blocks, inverse, submatrix, times
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.restricting import restricted
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE
from reportgen.algebra.solve import Branch, solve
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.reproduction.infections import listed_infections, recognised_infections
from reportgen.analyses.stability.hurwitz import characteristic_factors
from reportgen.analyses.stability.local_field import is_hurwitz
from reportgen.analyses.totals.level_sets import LevelSet
from reportgen.model.dependence import variables_of
from reportgen.model.language.syntax import Node
from reportgen.model.model import System


def at_rest(level: LevelSet, branch: Branch, value: Expr) -> Expr:
    """Evaluate a function of the model's own states at an equilibrium of the level set."""
    return restricted(level.field.domain, value.subs(level.lift).subs(level.field.place(branch.point)))


@dataclass(frozen=True)
class Splitting:
    """Some states vanish on a branch of equilibria, and their block of the Jacobian is split as F - V.

    They are the keys of `infections`, whose rates are terms of the full `system`.
    """

    system: System
    level: LevelSet
    branch: Branch
    infections: Mapping[str, Node]

    @property
    def field(self) -> VectorField:
        return self.level.field

    @cached_property
    def infected(self) -> list[int]:
        return [index for index, state in enumerate(self.field.states) if state.text in self.infections]

    @cached_property
    def uninfected(self) -> list[int]:
        return [index for index in range(len(self.field.states)) if index not in self.infected]

    @cached_property
    def jacobian(self) -> Matrix:
        matrix = self.field.jacobian_at(self.branch.point)
        return [[restricted(self.field.domain, entry) for entry in row] for row in matrix]

    @cached_property
    def rates(self) -> list[Expr]:
        scope = system_scope(self.system)
        return [scope.value(each).expr.subs(self.level.lift) for each in self.infections.values()]

    @cached_property
    def gains(self) -> Matrix:
        """This is F, the Jacobian of the new infections."""
        slopes = ([rate.diff(Symbol(state)) for state in self.infections] for rate in self.rates)
        return [[at_rest(self.level, self.branch, each) for each in row] for row in slopes]

    @cached_property
    def balance(self) -> Matrix:
        """This is V - F, which is minus the infected block of the Jacobian."""
        return [[-entry for entry in row] for row in submatrix(self.jacobian, self.infected)]

    @cached_property
    def transitions(self) -> Matrix:
        """This is V. Its inverse gives the time that is spent in each infected state."""
        rows = zip(self.gains, self.balance, strict=True)
        return [[a + b for a, b in zip(first, second, strict=True)] for first, second in rows]

    @cached_property
    def durations(self) -> Matrix:
        return inverse(self.transitions)

    @cached_property
    def generation(self) -> Matrix:
        return times(self.gains, self.durations)

    @property
    def reproduces(self) -> bool:
        """Say whether some chain of infections returns to its start, without which the number is zero."""
        blocks = diagonal_blocks(self.balance)
        return any(any(map(any, submatrix(self.gains, block))) for block in blocks)

    @cached_property
    def exists(self) -> Formula:
        return self.branch.condition & substituted(self.field.analytic, self.field.place(self.branch.point))

    @cached_property
    def regular(self) -> Formula:
        """F is non-negative, and V is a non-singular M-matrix."""
        rows = enumerate(self.transitions)
        return all_of(
            [
                *(has_sign(each.denominator, NON_ZERO) for row in self.gains for each in row),
                *(has_sign(entry, NON_NEGATIVE) for row in self.gains for entry in row),
                *(has_sign(each, NON_POSITIVE) for i, row in rows for j, each in enumerate(row) if i != j),
                has_positive_minors(self.transitions),
            ]
        )

    @property
    def hypotheses(self) -> Formula:
        return self.exists

    @cached_property
    def region(self) -> Region:
        return self.field.domain.where(self.hypotheses)


class DiseaseFree(Splitting):
    """This is the splitting for all the infected states."""

    @cached_property
    def hypotheses(self) -> Formula:
        """The point exists, the splitting is regular, and, if isolated, it is stable without the disease."""
        block = submatrix(self.jacobian, self.uninfected)
        stable = TRUE if self.branch.free else is_hurwitz(*characteristic_factors(block))
        return all_of([self.exists, self.regular, stable])


def has_positive_minors(matrix: Matrix) -> Formula:
    """Say where the leading minors are positive, as in a definite form or a non-singular M-matrix."""
    minors = (determinant(submatrix(matrix, range(size + 1))) for size in range(len(matrix)))
    return all_of(has_sign(each, POSITIVE) for each in minors)


def disease_free_states(system: System, level: LevelSet) -> list[DiseaseFree]:
    """List the equilibria at which R_0 has a meaning. If there are none, `OutOfReach` says why."""
    if not level.lift.keys().isdisjoint(map(Symbol, system.infected)):
        raise OutOfReach("a total of infected states alone is conserved, so they cannot all die out")
    found = _split_at_each(system, level)
    if len(level.totals) > 1 and all(each.branch.free for each in found):
        # The totals do not isolate the point, and a formula in the states is the easier to read.
        found = _split_at_each(system, LevelSet(system, VectorField.of(system), level.walls))
    return _with_one_splitting([each for each in found if each.reproduces] or found)


def _without_counts(level: LevelSet, infected: Sequence[str]) -> LevelSet:
    """Leave out the states that are in no equation and no total, such as a count of the dead."""
    system, field = level.system, level.field
    used = {name for rate in system.equations.values() for name in variables_of(rate, system)}
    used |= {symbol.text for each in level.totals.values() for symbol in each.symbols}
    counts = {*system.states} - used - {*infected}
    states = tuple(each for each in field.states if each.text not in counts)
    if not counts or not states:
        return level
    system = replace(
        system,
        equations={each.text: system.equations[each.text] for each in states},
        definitions={
            k: v for k, v in system.definitions.items() if counts.isdisjoint(variables_of(v, system))
        },
    )
    ranges = {**field.ranges, states[-1]: field.ranges[states[-1]] & level.constraint}
    field = replace(field, states=states, rhs=tuple(field.rates[each] for each in states), ranges=ranges)
    walls = tuple(each for each in level.walls if each[0].text not in counts)
    return replace(level, system=system, field=field, walls=walls)


def _split_at_each(system: System, level: LevelSet) -> list[DiseaseFree]:
    level, infected = _without_counts(level, system.infected), list(map(Symbol, system.infected))
    found, reason = [], "no disease-free equilibrium was found in closed form"
    for branch in _branches(level.field, infected):
        try:
            region, evaluate = level.field.domain.where(branch.condition), partial(at_rest, level, branch)
            rates = listed_infections(system, system.infected)
            rates = rates or recognised_infections(system, system.infected, evaluate, region)
            state = DiseaseFree(system, level, branch, rates)
            if any(each.subs(dict.fromkeys(infected, ZERO)) for each in state.rates):
                raise OutOfReach("the rates in [new_infections] do not vanish when the infected states do")
            if not any(map(any, state.gains)):
                reason = "no term was recognised as new infections: name them in [new_infections]"
            elif is_empty(state.region):
                reason = (
                    "at no disease-free equilibrium that is stable without the disease is F non-negative and "
                    "V a non-singular M-matrix: check infected, or name the terms in [new_infections]"
                )
            else:
                found.append(state)
        except ZeroDivisionError:
            reason = "the field has no Jacobian at the disease-free equilibrium"
    if not found:
        raise OutOfReach(reason)
    return found


def _with_one_splitting(states: list[DiseaseFree]) -> list[DiseaseFree]:
    """Find rates that serve every point. The points at which all their terms act come first.

    A term is not recognised where it has no linear part, as a bite has none where there are no vectors.
    """
    for rates in (each.infections for each in states):
        ordered = sorted(states, key=lambda each: each.infections != rates)
        shared = [each if each.infections == rates else replace(each, infections=rates) for each in ordered]
        if all(old.gains == new.gains for old, new in zip(ordered, shared, strict=True)):
            return shared
    raise OutOfReach("the new infections are ambiguous: name them in [new_infections]")


def _branches(field: VectorField, infected: list[Symbol]) -> Iterator[Branch]:
    absent = dict.fromkeys(infected, ZERO)
    try:
        rates = {state: rate.subs(absent) for state, rate in field.rates.items()}
    except ZeroDivisionError:
        raise OutOfReach("the field is undefined where the infected states vanish") from None
    others = [state for state in field.states if state not in absent]
    region = field.domain.where(substituted(field.within_ranges & field.defined, absent))
    if inflow := next((s for s in infected if not implies(region, has_sign(rates[s], NULL))), None):
        raise OutOfReach(f"{inflow} was not shown to stay zero when all the infected states are")
    for branch in solve([rates[each] for each in others], others, field.parameters, region).branches():
        if not branch.implicit and not branch.unsolved:
            values = absent | dict(zip(others, branch.point, strict=True))
            yield Branch(tuple(values[state] for state in field.states), branch.condition, free=branch.free)
