"""What a model file says in the original names is carried over to the reduced system."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import has_sign
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.powers import vanishes
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.instance import Values, parameter_values
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.scaling.equivalence import change_of, positive_parameters
from reportgen.analyses.scaling.results import Proposal
from reportgen.analyses.scaling.systems import worked_out
from reportgen.analyses.scaling.trees import specialised
from reportgen.model.dependence import free_names
from reportgen.model.language.syntax import And, Call, Comparison, Name, Node, Not, Or, Truth
from reportgen.model.model import (
    BoundingFunction,
    Candidate,
    DiagramChoice,
    EscapeRegion,
    Example,
    MapChoice,
    Model,
    System,
)

Offer = TypeVar("Offer", BoundingFunction, EscapeRegion, Candidate)
Window = tuple[float, float]


class Carrier:
    """Whatever cannot be carried over with its meaning is left out, with a warning."""

    def __init__(self, model: Model, proposal: Proposal) -> None:
        self._model, self._proposal = model, proposal
        self._field = VectorField.of(model.system)
        self._scope, self._positive = system_scope(model.system), positive_parameters(self._field)
        self._change = {symbol: value.expr for symbol, value in change_of(proposal.scaling).items()}
        self._time = self._scope.value(proposal.scaling.time).expr
        self._states = dict(zip(model.system.states, proposal.system.states, strict=True))
        #: Each new state is the old one times its factor.
        self._factors = [self._change[Symbol(new)] / Symbol(old).expr for old, new in self._states.items()]
        self._warnings: list[str] = []

    def model(self) -> Model:
        """Return the reduced model. It has no claims: those are checked on the model as it is written."""
        model, self._warnings = self._model, []
        system = self._system()
        return replace(
            model,
            system=system,
            reduction=self._proposal.scaling,
            reduce=False,
            keep=(),
            systems={},
            coordinates={},
            claims=(),
            theorem_scopes={},
            examples=tuple(map(self._example, model.examples)),
            diagrams=tuple(filter(None, map(self._diagram, model.diagrams))),
            maps=tuple(filter(None, map(self._map, model.maps))),
            warnings=(*model.warnings, *self._warnings),
        )

    def values(self, old: Values) -> dict[str, Node]:
        """Return the new parameters that these old values determine."""
        images = {name: self._change[Symbol(name)] for name in self._proposal.system.parameters}
        return {
            name: Writer().write(each.subs(old)) for name, each in images.items() if each.symbols <= {*old}
        }

    def original_point(self, point: Sequence[Expr], old: Values) -> tuple[Expr, ...]:
        return tuple(each / factor.subs(old) for each, factor in zip(point, self._factors, strict=True))

    def _warn(self, place: str, text: str) -> None:
        self._warnings.append(f"{place}: {text}")

    def _at_section(self, node: Node) -> Node | None:
        """Return the formula with the scales set to 1, if it has a meaning there."""
        system, new = self._model.system, self._proposal.system
        try:
            carried = specialised(worked_out(system, node), self._proposal.section)
            if not free_names(carried) <= {*new.ranges, *new.constants}:
                return None
            is_number = not isinstance(carried, Comparison | And | Or | Not | Truth)
            defined = self._scope.value(carried).defined if is_number else self._scope.condition(carried)
        except OutOfReach:
            return None
        return None if is_empty(VectorField.of(new).domain.where(defined)) else carried

    def _exactly(self, node: Node, factor: Expr = ONE) -> Node | None:
        """Return the formula in the new names that equals this one times the factor."""
        if (carried := self._at_section(node)) is None:
            return None
        gap = self._scope.value(carried).subs(self._change).expr - self._scope.value(node).expr * factor
        return carried if vanishes(gap, self._field.domain, self._positive) else None

    def _system(self) -> System:
        old = self._model.system
        # An abbreviation that scales, such as a threshold for K, would change its meaning under its name.
        definitions = {name: new for name in old.definitions if (new := self._exactly(Name(name)))}
        points = {name: self._point(each, self._factors) for name, each in old.points.items()}
        directions = {name: self._direction(each) for name, each in old.points_at_infinity.items()}
        for name, point in [*points.items(), *directions.items()]:
            if point is None:
                cause = "this point has no counterpart in the reduced system, so only the claims use its name"
                self._warn(f"{self._model.file}: points.{name}", cause)
        lyapunov = self._offer(old.lyapunov, "lyapunov")
        if lyapunov and not points.get(lyapunov.point or ""):
            self._warn(f"{self._model.file}: [lyapunov]", "left out, together with its point")
            lyapunov = None
        return replace(
            self._proposal.system,
            definitions=definitions,
            points={name: each for name, each in points.items() if each},
            points_at_infinity={name: each for name, each in directions.items() if each},
            bounding_function=self._offer(old.bounding_function, "bounded"),
            escape_region=self._offer(old.escape_region, "unbounded"),
            dulac=self._offer(old.dulac, "dulac"),
            lyapunov=lyapunov,
            reserved=(*old.ranges, *old.definitions, *old.points),
        )

    def _point(self, coordinates: Sequence[Node], factors: Sequence[Expr]) -> tuple[Node, ...] | None:
        carried = tuple(filter(None, map(self._exactly, coordinates, factors)))
        return carried if len(carried) == len(coordinates) else None

    def _direction(self, node: Node) -> Node | None:
        """A direction is kept up to a positive factor."""
        match node:
            case Name(name):
                return self._direction(self._model.system.points_at_infinity[name])
            case Call("antipode", (inner,)):
                return (opposite := self._direction(inner)) and Call("antipode", (opposite,))
        coordinates = node.children
        for each, factor in zip(coordinates, self._factors, strict=True):
            if (carried := self._at_section(each)) and (old := self._scope.value(each).expr * factor):
                common = self._scope.value(carried).subs(self._change).expr / old
                point = self._point(coordinates, [common * f for f in self._factors])
                if point and implies(self._field.domain, has_sign(common, POSITIVE)):
                    return Call("at_infinity", point)
        return None

    def _offer(self, offer: Offer | None, table: str) -> Offer | None:
        """What serves for all parameters serves where the scales are 1; and it is verified anyway."""
        if offer is None:
            return None
        parts = {key: self._at_section(each) for key, each in vars(offer).items() if isinstance(each, Node)}
        if all(parts.values()):
            return replace(offer, **parts)  # type: ignore[arg-type]
        cause = "this cannot be written in the reduced system's names, and is left out"
        self._warn(f"{self._model.file}: [{table}]", cause)
        return None

    def _given(self, each: Example | DiagramChoice | MapChoice) -> Values:
        return parameter_values(self._model.system, self._field, each.values, each.place)

    def _example(self, example: Example) -> Example:
        old = self._given(example)
        factors = {
            state: approximate(f.subs(old)) for state, f in zip(self._states, self._factors, strict=True)
        }
        return replace(
            example,
            values=self.values(old),
            window={
                self._states[s]: (a * factors[s], b * factors[s]) for s, (a, b) in example.window.items()
            },
            starts=tuple(
                tuple(x * f for x, f in zip(s, factors.values(), strict=True)) for s in example.starts
            ),
            duration=example.duration and example.duration * approximate(self._time.subs(old)),
        )

    def _axes(self, figure: DiagramChoice | MapChoice, old: Sequence[str]) -> list[str] | None:
        """List the new parameters that vary with the old ones, if each has one of its own."""
        parameters = self._proposal.system.parameters
        new = [[p for p in parameters if Symbol(name) in self._change[Symbol(p)].symbols] for name in old]
        if all(len(each) == 1 for each in new) and len({each[0] for each in new}) == len(old):
            return [each[0] for each in new]
        cause = f"no parameter of the reduced system varies with {' or with '.join(old)} alone"
        self._warn(figure.place, f"this figure is left out, since {cause}")
        return None

    def _window(
        self, figure: DiagramChoice | MapChoice, old: str, new: str, ends: Window | None
    ) -> Window | None:
        if ends is None:
            return None
        symbol, line = Symbol(old), self._change[Symbol(new)].subs(self._given(figure))
        if line.symbols == {symbol} and line.is_linear_in(symbol):
            offset, slope = map(approximate, line.coefficients(symbol))
            low, high = sorted(offset + slope * end for end in ends)
            return low, high
        remedy = "" if figure.values else "; give `at` to keep it"
        self._warn(figure.place, f"the window for {old} fixes none for {new}, and is left out{remedy}")
        return None

    def _diagram(self, diagram: DiagramChoice) -> DiagramChoice | None:
        if not (axes := self._axes(diagram, [diagram.parameter])):
            return None
        return replace(
            diagram,
            parameter=axes[0],
            window=self._window(diagram, diagram.parameter, axes[0], diagram.window),
            state=diagram.state and self._states[diagram.state],
            values=self.values(self._given(diagram)),
        )

    def _map(self, choice: MapChoice) -> MapChoice | None:
        if not (axes := self._axes(choice, choice.parameters)):
            return None
        pairs = zip(choice.parameters, axes, strict=True)
        windows = {new: self._window(choice, old, new, choice.window.get(old)) for old, new in pairs}
        return replace(
            choice,
            parameters=(axes[0], axes[1]),
            window={name: each for name, each in windows.items() if each},
            values=self.values(self._given(choice)),
        )
