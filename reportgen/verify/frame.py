"""The setting of a claim: which system it is about, in which coordinates, and what its names mean."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import Symbol, total
from reportgen.algebra.formula import Formula, all_of, substituted
from reportgen.bounds.survey import Survey
from reportgen.dynamics.field import VectorField, names_of
from reportgen.dynamics.reduction import change_of
from reportgen.errors import InputError
from reportgen.language.syntax import Name, Node, names_in
from reportgen.model.claims import formulas_of
from reportgen.model.model import ORIGINAL, Claim, Model, System
from reportgen.verify.inversion import inverted


@dataclass(frozen=True)
class Frame:
    """`variables` are the free states or coordinates, and `limits` confines each symbol that has a range."""

    system: System
    field: VectorField
    names: Mapping[str, Value | Node]
    variables: tuple[Symbol, ...]
    velocities: Mapping[str, Value]
    limits: Mapping[Symbol, Formula]
    #: The global facts found so far, by the parameter values that they are about.
    surveys: dict[Hashable, Survey]


#: Writes a value of the model in the names of another frame.
Translation = Callable[[Value], Value]


def own_frame(system: System, field: VectorField) -> Frame:
    velocities = {s.text: Value(f, field.defined) for s, f in zip(field.states, field.rhs, strict=True)}
    return Frame(system, field, names_of(system), field.states, velocities, field.ranges, {})


class Frames:
    """The frames of one model. Each system's field, and so its search for equilibria, is made once."""

    def __init__(self, model: Model, field: VectorField, scope_of: Callable[[Frame], Scope]) -> None:
        self._model = model
        self.home = own_frame(model.system, field)
        self._scope = scope_of(self.home)
        self._frames: dict[tuple[str | None, tuple[str, ...]], Frame] = {(None, ()): self.home}
        self._translations: dict[tuple[str | None, tuple[str, ...]], Translation] = {}

    def of(self, claim: Claim) -> Frame:
        subject = claim.system, claim.coordinates
        if subject not in self._frames:
            self._frames[subject], translation = self._made(claim)
            if translation:
                self._translations[subject] = translation
        frame = self._frames[subject]
        if subject not in self._translations:
            return frame
        # Only the names in use are translated, since any other may be out of reach.
        system = self._model.system
        known = {*system.definitions, *system.states, *system.parameters}
        used = [name for tree in formulas_of(claim) for name in names_in(tree) if name in known]
        if claim.coordinates:
            borrowed = [name for name in used if name in system.definitions]
        else:
            borrowed = [name for name in used if name not in frame.field.names]
        values = {name: self._translations[subject](self._scope.value(Name(name))) for name in borrowed}
        return replace(frame, names={**frame.names, **values})

    def _made(self, claim: Claim) -> tuple[Frame, Translation | None]:
        model = self._model
        if claim.system is None:
            return self._in_coordinates(claim)
        if claim.system != ORIGINAL or model.reduction is None:
            system = model.systems[claim.system]
            return own_frame(system, VectorField.of(system)), None
        change = change_of(model.reduction)
        images = {symbol: value.expr for symbol, value in change.items()}
        guard = all_of(value.defined for value in change.values())

        def translated(value: Value) -> Value:
            image = value.subs(images)
            return Value(image.expr, image.defined & guard)

        return own_frame(model.reduction.system, VectorField.of(model.reduction.system)), translated

    def _in_coordinates(self, claim: Claim) -> tuple[Frame, Translation]:
        field = self.home.field
        values = {state.text: Value(state.expr) for state in field.states}
        for table in claim.coordinates:
            scope = self._scope.binding(values)
            last = {name: scope.value(node) for name, node in self._model.coordinates[table].items()}
            values |= last
        variables = tuple(map(Symbol, last))
        change = {new: value.expr for new, value in zip(variables, last.values(), strict=True)}
        inverse = inverted(change, field.states)
        if inverse is None:
            raise InputError(
                f"{claim.place}: [coordinates.{table}] cannot be inverted: a change must be affine and "
                "regular, or linear in one state at a time"
            )
        back, invertible = inverse
        guard = all_of(each.defined for each in values.values())

        def moved(value: Value) -> Value:
            image = Value(value.expr, value.defined & guard).subs(back)
            return Value(image.expr, image.defined & invertible)

        def velocity(value: Value) -> Value:
            rate = total(value.expr.diff(state) * f for state, f in zip(field.states, field.rhs, strict=True))
            return moved(Value(rate, field.defined))

        limits = dict.fromkeys(variables, substituted(field.within_ranges, back))
        frame = replace(
            self.home,
            names={**self.home.names, **{name: moved(value) for name, value in values.items()}},
            variables=variables,
            velocities={name: velocity(value) for name, value in values.items()},
            limits={**self.home.limits, **limits},
        )
        return frame, moved
