"""The states in words: their names, which are present at a point, and which have an invasion rate there."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE
from reportgen.analyses.scaling.results import Scaling
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Name, names_in, number, related
from reportgen.model.model import Model, Prose
from reportgen.model.tables.presentation import short_name, unmarked

#: A description of more characters than this is left to the table in the first chapter.
_LONGEST_ASIDE = 90


@dataclass(frozen=True)
class Presence:
    """The `present` states are proved not to be zero at a point. One that may be zero is in neither list."""

    present: tuple[str, ...]
    absent: tuple[str, ...]
    is_complete: bool = True


@dataclass(frozen=True)
class InvasionRate:
    """The growth rate per head of an absent `state` is an eigenvalue, which the report may have named."""

    state: str
    eigenvalue: str | None


@dataclass(frozen=True)
class StateWords:
    """This speaks of presence and invasion only if the file describes states, and none can be negative."""

    model: Model
    derivation: Derivation
    theorems: Sequence[Theorem]

    @property
    def described(self) -> bool:
        return any(map(self._marked, self.model.system.states))

    @property
    def are_amounts(self) -> bool:
        system = self.model.system
        return self.described and all(system.ranges[state].low == number(0) for state in system.states)

    @property
    def all_named(self) -> bool:
        return all(map(self.name, self.model.system.states))

    def name(self, state: str) -> str | None:
        """Return the short name that the file gives to this state and to no other."""
        names = {each: short_name(self._marked(each)) for each in self.model.system.states}
        return names[state] if [*names.values()].count(names[state]) == 1 else None

    def description(self, name: str) -> Prose:
        original = self.model.reduction.system.states if self.model.reduction else ()
        is_state = name in (*self.model.system.states, *original)
        return unmarked(self._marked(name)) if is_state else self.model.descriptions.get(name, ())

    def _marked(self, state: str) -> Prose:
        """A state that an automatic reduction has scaled takes the description of the one that it was."""
        descriptions, reduction = self.model.descriptions, self.model.reduction
        if state not in descriptions and isinstance(reduction, Scaling) and state in reduction.change:
            for old in names_in(reduction.change[state]):
                if old in reduction.system.states and old in descriptions:
                    return ("scaled: ", *descriptions[old])
        return descriptions.get(state, ())

    def aside(self, name: str) -> Prose:
        """Return the description as it can stand in brackets within a sentence, or nothing if it is long."""
        pieces = self.description(name)
        if not pieces or sum(len(each) for each in pieces if isinstance(each, str)) > _LONGEST_ASIDE:
            return ()
        return (*pieces[:-1], pieces[-1].removesuffix(".")) if isinstance(pieces[-1], str) else pieces

    def presence(self, point: Equilibrium | Implicit) -> Presence | None:
        if not self.are_amounts:
            return None
        place = self.derivation.field.place(point.branch.point)
        present = tuple(state.text for state in place if place[state] and self._is_present(state, point))
        absent = tuple(state.text for state in place if not place[state])
        return Presence(present, absent, len(present + absent) == len(place)) if present or absent else None

    def presence_at(self, coordinates: Sequence[Expr]) -> Presence | None:
        place = self.derivation.field.place(coordinates)
        present, absent = (tuple(s.text for s in place if bool(place[s]) == side) for side in (True, False))
        return Presence(present, absent) if self.are_amounts else None

    def _is_present(self, state: Symbol, point: Equilibrium | Implicit) -> bool:
        if (state.expr, NON_ZERO) in point.branch.history:
            return True
        if isinstance(point, Implicit) and related(Name(state.text), ">", number(0)) in point.signs:
            return True
        # A theorem on stability lists the coordinates that may vanish, except those of a continuum.
        index = self.derivation.field.states.index(state)
        return not point.branch.free and any(
            related(each.point[index], "!=", number(0)) not in clauses_of(each.exact_support)
            for each in self.theorems
            if each.equilibrium == point.name and each.kind in (STABLE, UNSTABLE)
        )

    def invasions(self, point: Equilibrium | Implicit) -> list[InvasionRate]:
        """List the absent states whose equation has the form x' = x g, with a Jacobian at the point.

        The row of such a state has only its diagonal entry, which is an eigenvalue and is the value of g.
        """
        is_smooth = not isinstance(point, Implicit) or point.smooth
        if not (self.are_amounts and is_smooth and point.linearisation and point.linearisation.matrix):
            return []
        return Attempt(UNASKED).run(lambda: list(self._invasions(point))) or []

    def is_first_invaded(self, point: Equilibrium | Implicit) -> bool:
        """Say whether the reader meets invasion rates first at this point."""
        points: list[Equilibrium | Implicit] = [*self.derivation.equilibria, *self.derivation.implicit]
        return next(filter(self.invasions, points), None) is point

    def _invasions(self, point: Equilibrium | Implicit) -> Iterator[InvasionRate]:
        field, linear, scope = self.derivation.field, point.linearisation, self.derivation.scope
        assert linear
        unclaimed = {name: linear.quantities[name][-1] for name in linear.eigenvalues}
        for index, (state, rate) in enumerate(field.rates.items()):
            with suppress(ZeroDivisionError):
                if point.branch.point[index] or rate.subs({state: ZERO}):
                    continue
                entry = scope.value(linear.matrix[index][index]).expr
                # Of equal eigenvalues, the one that is numbered as the state is preferred.
                names = sorted(unclaimed, key=lambda name: name != f"lambda_{index + 1}")
                name = next((each for each in names if scope.value(unclaimed[each]).expr == entry), None)
                unclaimed.pop(name or "", None)
                yield InvasionRate(state.text, name)
