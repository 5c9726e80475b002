"""The setting of a claim: which system it is about, in which coordinates, and what its names mean."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.formula import NON_ZERO, Formula, all_of, has_sign, substituted
from reportgen.algebra.matrix import apply, determinant, inverse
from reportgen.dynamics.field import VectorField, names_of
from reportgen.dynamics.reduction import change_of
from reportgen.errors import InputError
from reportgen.language.syntax import Name, Node, names_in
from reportgen.model.model import ORIGINAL, Claim, Model, System


@dataclass(frozen=True)
class Frame:
    """`variables` are the free states or coordinates, and `limits` confines each symbol that has a range."""

    system: System
    field: VectorField
    names: Mapping[str, Value | Node]
    variables: tuple[Symbol, ...]
    velocities: Mapping[str, Value]
    limits: Mapping[Symbol, Formula]


def _own_frame(system: System, field: VectorField) -> Frame:
    velocities = {s.text: Value(f, field.defined) for s, f in zip(field.states, field.rhs, strict=True)}
    return Frame(system, field, names_of(system), field.states, velocities, field.ranges)


class Frames:
    """The frames of one model. Each system's field, and so its search for equilibria, is made once."""

    def __init__(self, model: Model, field: VectorField, scope_of: Callable[[Frame], Scope]) -> None:
        self._model = model
        self._scope_of = scope_of
        self._frames: dict[str | None, Frame] = {None: _own_frame(model.system, field)}

    def of(self, claim: Claim) -> Frame:
        model = self._model
        if claim.system not in self._frames:
            assert claim.system
            system = (
                model.reduction.system
                if model.reduction and claim.system == ORIGINAL
                else model.systems[claim.system]
            )
            self._frames[claim.system] = _own_frame(system, VectorField.of(system))
        frame = self._frames[claim.system]
        home = self._scope_of(self._frames[None])
        used = [name for name in _names(claim) if name in model.system.definitions]
        if claim.system == ORIGINAL and model.reduction:
            change = change_of(model.reduction)
            images = {symbol: value.expr for symbol, value in change.items()}
            guard = all_of(value.defined for value in change.values())
            borrowed = {
                name: home.value(Name(name)).subs(images) for name in [*used, *model.reduction.change]
            }
            guarded = {
                n: Value(v.expr, v.defined & guard) for n, v in borrowed.items() if n not in frame.field.names
            }
            return replace(frame, names={**guarded, **frame.names})
        if claim.coordinates:
            return self._in_coordinates(frame, claim, home, used)
        return frame

    def _in_coordinates(self, frame: Frame, claim: Claim, home: Scope, used: list[str]) -> Frame:
        field = frame.field
        values = {state.text: Value(state.expr) for state in field.states}
        for table in claim.coordinates:
            scope = home.binding(values)
            last = {name: scope.value(node) for name, node in self._model.coordinates[table].items()}
            values |= last
        matrix = [[value.expr.diff(state) for state in field.states] for value in last.values()]
        if any(entry.symbols & {*field.states} for row in matrix for entry in row) or not determinant(matrix):
            raise InputError(
                f"{claim.place}: [coordinates.{table}] is not an invertible affine change of the states"
            )
        variables = tuple(map(Symbol, last))
        origin = dict.fromkeys(field.states, ZERO)
        offsets = [
            new.expr - value.expr.subs(origin) for new, value in zip(variables, last.values(), strict=True)
        ]
        back: dict[Symbol, Expr] = field.place(apply(inverse(matrix), offsets))
        guard = all_of(each.defined for each in values.values()) & has_sign(determinant(matrix), NON_ZERO)

        def moved(value: Value) -> Value:
            return Value(value.expr, value.defined & guard).subs(back)

        def velocity(value: Value) -> Value:
            rate = total(value.expr.diff(state) * f for state, f in zip(field.states, field.rhs, strict=True))
            return moved(Value(rate, field.defined))

        names = {
            name: moved(value) for name, value in (values | {n: home.value(Name(n)) for n in used}).items()
        }
        limits = dict.fromkeys(variables, substituted(field.within_ranges, back))
        return replace(
            frame,
            names={**frame.names, **names},
            variables=variables,
            velocities={name: velocity(value) for name, value in values.items()},
            limits={**frame.limits, **limits},
        )


def _names(claim: Claim) -> list[str]:
    assertions = [claim.assertion, *filter(None, [claim.correction])]
    return [
        name for a in assertions for node in (a.given, a.then, *a.chain) if node for name in names_in(node)
    ]
