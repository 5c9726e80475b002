"""The setting of a claim: which system it is about, in which coordinates, and what its names mean."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import ONE, Symbol, total
from reportgen.algebra.formula import TRUE, Formula, all_of, has_sign, substituted
from reportgen.algebra.signs.sets import NON_ZERO
from reportgen.analyses.boundedness.survey import Survey
from reportgen.analyses.field import VectorField, names_of
from reportgen.analyses.infinity.compactification import Compactification
from reportgen.analyses.scaling.equivalence import change_of
from reportgen.claims.inversion import inverted
from reportgen.claims.proved import NOTHING_PROVED, Proved
from reportgen.claims.sphere import chart_field, spheres
from reportgen.errors import InputError
from reportgen.model.language.syntax import Name, Node, names_in
from reportgen.model.model import ORIGINAL, Claim, Model, Reduction, System


@dataclass(frozen=True)
class Frame:
    """A frame holds the system that a claim is about, and the meaning of each name in it.

    `variables` are the states or the coordinates that replace them, `velocities` are what `rhs` gives, and
    `limits` confines each symbol that has a range.

    >>> from reportgen.model.load import loads
    >>> system = loads('[equations]\\nx = "a - x"').system
    >>> frame = own_frame(system, VectorField.of(system))
    >>> frame.variables, frame.velocities["x"].expr == Symbol("a").expr - Symbol("x").expr
    ((x,), True)
    """

    system: System
    field: VectorField
    names: Mapping[str, Value | Node]
    variables: tuple[Symbol, ...]
    velocities: Mapping[str, Value]
    limits: Mapping[Symbol, Formula]
    #: The global facts found so far, by the parameter values that they are about.
    surveys: dict[Hashable, Survey]
    #: The derived theorems, if they are about this very system.
    proved: Proved = NOTHING_PROVED


#: The value in a frame of a name that it borrows from the model.
Translation = Callable[[str], Value]
_Made = tuple[Frame, Translation | None]


def own_frame(system: System, field: VectorField) -> Frame:
    velocities = {s.text: Value(f, field.exact_domain) for s, f in field.rates.items()}
    return Frame(system, field, names_of(system), field.states, velocities, field.ranges, {})


def _chart_frame(plane: Frame, sphere: Compactification, chart: str, names: Sequence[str]) -> Frame:
    """Make a chart's frame, for where the field has the sphere's degree. The states need v != 0."""
    given = chart_field(sphere, chart)
    u, v = variables = tuple(map(Symbol, names))
    others = {each: limit for each, limit in plane.limits.items() if each not in plane.field.states}
    field = replace(
        given,
        states=variables,
        rhs=tuple(f.subs(given.place((u.expr, v.expr))) for f in given.rhs),
        defined=TRUE,
        ranges=others | dict.fromkeys(variables, TRUE),
        domain=given.domain.where(sphere.when),
        names=plane.field.names.union(names),
    )
    direction = (ONE, u.expr) if chart.endswith("1") else (u.expr, ONE)
    states, finite = plane.field.place([each / v.expr for each in direction]), has_sign(v.expr, NON_ZERO)
    frame = own_frame(plane.system, field)
    rates = {name: each.subs(states) for name, each in plane.velocities.items()}
    meanings = {state.text: Value(value, finite) for state, value in states.items()}
    velocities = {name: Value(f.expr, f.defined & finite) for name, f in rates.items()}
    return replace(frame, names={**frame.names, **meanings}, velocities={**frame.velocities, **velocities})


class Frames:
    """It makes the frames of one model, and each system's field and search for equilibria only once."""

    def __init__(self, model: Model, field: VectorField, scope_of: Callable[[Frame], Scope]) -> None:
        self._model = model
        self._scope_of = scope_of
        self._home = own_frame(model.system, field)
        self._frames: dict[Hashable, list[_Made]] = {(None, None, ()): [(self._home, None)]}

    def of(self, claim: Claim) -> list[Frame]:
        """Return frames whose parameters partition the admissible ones. A chart has one for each degree."""
        return [self._borrowing(claim, *each) for each in self._cached(claim)]

    def _cached(self, claim: Claim) -> list[_Made]:
        subject = claim.system, claim.chart, claim.coordinates
        if subject not in self._frames:
            self._frames[subject] = self._made(claim)
        return self._frames[subject]

    def _borrowing(self, claim: Claim, frame: Frame, translation: Translation | None) -> Frame:
        """Only the names in use are translated, since any other may be out of reach."""
        if translation is None:
            return frame
        system = self._model.system
        if claim.coordinates:
            foreign = {*system.definitions, *(system.states if claim.chart else ())}
        else:
            foreign = {*system.definitions, *system.states, *system.parameters} - frame.field.names
        borrowed = [name for tree in claim.formulas for name in names_in(tree) if name in foreign]
        return replace(frame, names={**frame.names, **{name: translation(name) for name in borrowed}})

    def _made(self, claim: Claim) -> list[_Made]:
        model = self._model
        if claim.coordinates:
            bases = self._cached(replace(claim, coordinates=()))
            return [self._in_coordinates(claim, base) for base, _ in bases]
        if claim.chart:
            ((plane, _),) = self._cached(replace(claim, chart=None))
            names = model.chart_coordinates
            return [(_chart_frame(plane, each, claim.chart, names), None) for each in spheres(plane.field)]
        if claim.system == ORIGINAL and model.reduction:
            return [self._original(model.reduction)]
        system = model.systems[str(claim.system)]
        return [(own_frame(system, VectorField.of(system)), None)]

    def _original(self, reduction: Reduction) -> _Made:
        change, home = change_of(reduction), self._scope_of(self._home)
        images = {symbol: value.expr for symbol, value in change.items()}
        guard = all_of(value.defined for value in change.values())

        def translated(name: str) -> Value:
            image = home.value(Name(name)).subs(images)
            return Value(image.expr, image.defined & guard)

        return own_frame(reduction.system, VectorField.of(reduction.system)), translated

    def _in_coordinates(self, claim: Claim, base: Frame) -> _Made:
        field, outer = base.field, self._scope_of(base)
        values = {state.text: Value(state.expr) for state in field.states}
        for table in claim.coordinates:
            scope = outer.binding(values)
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
            rate = total(value.expr.diff(state) * f for state, f in field.rates.items())
            return moved(Value(rate, field.exact_domain))

        limits = dict.fromkeys(variables, substituted(field.within_ranges, back))
        carried = {name: moved(value) for name, value in base.velocities.items() if name not in values}
        frame = replace(
            base,
            names={**base.names, **{name: moved(value) for name, value in values.items()}},
            variables=variables,
            velocities=carried | {name: velocity(value) for name, value in values.items()},
            limits={**base.limits, **limits},
        )
        return frame, lambda name: moved(outer.value(Name(name)))
