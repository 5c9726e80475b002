"""The next-generation matrix of van den Driessche and Watmough (2002), and its spectral radius.

At a disease-free equilibrium, the infected block of the Jacobian is F - V, where F comes from new infections.
If F >= 0 and V is a non-singular M-matrix, every eigenvalue of F - V has negative real part just if the
spectral radius R_0 of F V^-1 is less than 1, and one has positive real part just if R_0 > 1.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import Matrix, determinant, inverse, submatrix, times
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.restricting import restricted
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE
from reportgen.algebra.solve import Branch, solve
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.reproduction.infections import new_infections
from reportgen.analyses.stability.hurwitz import characteristic_factors
from reportgen.analyses.stability.local_field import is_hurwitz
from reportgen.analyses.totals.level_sets import LevelSet
from reportgen.model.language.syntax import Node
from reportgen.model.model import System


@dataclass(frozen=True)
class DiseaseFree:
    """This is a disease-free branch on a level set. `gains` is F, the Jacobian of the new `infections`."""

    level: LevelSet
    branch: Branch
    infections: Mapping[str, Node]
    gains: Matrix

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

    @cached_property
    def hypotheses(self) -> Formula:
        """The point exists, the splitting is regular, and, if isolated, it is stable without the disease."""
        field, rows = self.field, enumerate(self.transitions)
        block = submatrix(self.jacobian, self.uninfected)
        return all_of(
            [
                self.branch.condition,
                substituted(field.analytic, field.place(self.branch.point)),
                *(has_sign(each.denominator, NON_ZERO) for row in self.gains for each in row),
                *(has_sign(entry, NON_NEGATIVE) for row in self.gains for entry in row),
                *(has_sign(each, NON_POSITIVE) for i, row in rows for j, each in enumerate(row) if i != j),
                has_positive_minors(self.transitions),
                TRUE if self.branch.free else is_hurwitz(*characteristic_factors(block)),
            ]
        )

    @cached_property
    def region(self) -> Region:
        return self.field.domain.where(self.hypotheses)


def has_positive_minors(matrix: Matrix) -> Formula:
    """Say where the leading minors are positive, as in a definite form or a non-singular M-matrix."""
    minors = (determinant(submatrix(matrix, range(size + 1))) for size in range(len(matrix)))
    return all_of(has_sign(each, POSITIVE) for each in minors)


def disease_free_states(system: System, level: LevelSet) -> list[DiseaseFree]:
    """List the equilibria at which R_0 has a meaning. If there are none, `OutOfReach` says why."""
    field, scope = level.field, system_scope(system)
    infected = list(map(Symbol, system.infected))
    if not level.lift.keys().isdisjoint(infected):
        raise OutOfReach("a total of infected states alone is conserved, so they cannot all die out")
    found, reason = [], "no disease-free equilibrium was found in closed form"
    for branch in _branches(field, infected):

        def at_rest(value: Expr, branch: Branch = branch) -> Expr:
            return restricted(field.domain, value.subs(level.lift).subs(field.place(branch.point)))

        try:
            region = field.domain.where(branch.condition)
            rates = new_infections(system, lambda node: scope.value(node).expr, at_rest, region)
            values = [scope.value(each).expr.subs(level.lift) for each in rates.values()]
            if any(each.subs(dict.fromkeys(infected, ZERO)) for each in values):
                raise OutOfReach("the rates in [new_infections] do not vanish when the infected states do")
            gains = [[at_rest(value.diff(each)) for each in infected] for value in values]
            state = DiseaseFree(level, branch, rates, gains)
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
