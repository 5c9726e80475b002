"""One model, and the results about it, each computed when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from reportgen.algebra.decide import Effort, is_empty
from reportgen.algebra.expression import OutOfReach
from reportgen.bounds.results import Bounds
from reportgen.bounds.summary import bounds_document
from reportgen.bounds.survey import bounds_of
from reportgen.dynamics.derivation import Derivation
from reportgen.dynamics.derive import derive
from reportgen.dynamics.field import VectorField
from reportgen.dynamics.instance import Classified, Values, equilibria_at, parameter_values
from reportgen.dynamics.naming import named_points
from reportgen.errors import InputError
from reportgen.export import Document, derivation_document
from reportgen.infinity.compactification import is_polynomial, wanted
from reportgen.infinity.derive import infinity_of
from reportgen.infinity.export import infinity_document
from reportgen.infinity.finite import blown_up
from reportgen.infinity.instance import AtInfinity, infinite_at
from reportgen.infinity.results import Infinity
from reportgen.model.model import Model
from reportgen.model.values import parse_values
from reportgen.verify.check import check
from reportgen.verify.coverage import Coverage, coverage
from reportgen.verify.verdict import Checked


class Analysis:
    def __init__(self, model: Model, progress: Callable[[str], None] = lambda step: None) -> None:
        self.model = model
        self.progress = progress
        try:
            self.field = VectorField.of(model.system)
        except OutOfReach as limit:
            raise InputError(f"{model.file}: [equations]: {limit}") from None
        if is_empty(self.field.domain, Effort.FULL):
            raise InputError(f"{model.file}: no parameter values satisfy both [ranges] and assume")
        if is_empty(self.field.domain.where(self.field.within_ranges & self.field.defined)):
            raise InputError(f"{model.file}: [equations] are defined nowhere within [ranges]")
        #: Whether the report has the chapter on the Poincaré disc.
        self.goes_to_infinity = wanted(model, self.field)
        self.examples: list[Values] = [
            parameter_values(model.system, self.field, each.values, each.place) for each in model.examples
        ]
        for figure in model.diagrams + model.maps:
            parameter_values(model.system, self.field, figure.values, figure.place)

    @cached_property
    def derivation(self) -> Derivation:
        return derive(self.model, self.field, self.progress)

    @cached_property
    def bounds(self) -> Bounds:
        self.progress("Deciding invariance and boundedness")
        return bounds_of(self.model, self.field)

    @cached_property
    def infinity(self) -> Infinity | None:
        if not self.goes_to_infinity:
            return None
        derivation = self.derivation
        self.progress("Analysing the points at infinity")
        return infinity_of(self.model, derivation)

    @property
    def document(self) -> Document:
        """The contents of derivation.json."""
        return derivation_document(self.model, self.derivation) | {
            "bounds": bounds_document(self.bounds),
            "infinity": self.infinity and infinity_document(self.infinity),
        }

    @cached_property
    def checked(self) -> list[Checked]:
        return check(self.model, self.field, self.examples, self.progress)

    @cached_property
    def coverage(self) -> list[Coverage]:
        self.progress("Checking that the cases of each theorem cover it")
        return coverage(self.model, self.field)

    def classify(self, at: str) -> list[Classified]:
        """Every equilibrium at values such as "a=1/2,b=3"."""
        values = self._values(at)
        found = equilibria_at(self.field, values, named_points(self.model.system))
        return [blown_up(self.field.at(values), each) for each in found]

    def classify_infinite(self, at: str) -> list[AtInfinity] | None:
        """The equilibria at infinity there; None unless the field can be compactified."""
        return (
            infinite_at(self.field, self._values(at))
            if self.goes_to_infinity or is_polynomial(self.field)
            else None
        )

    def _values(self, at: str) -> Values:
        system = self.model.system
        return parameter_values(system, self.field, parse_values(at, system), "--at")
