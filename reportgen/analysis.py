"""One model, and the results about it, each computed when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from reportgen.algebra.decide import Effort, is_empty
from reportgen.algebra.expression import OutOfReach
from reportgen.dynamics.derivation import Derivation
from reportgen.dynamics.derive import derive
from reportgen.dynamics.field import VectorField
from reportgen.dynamics.instance import Classified, Values, equilibria_at, parameter_values
from reportgen.dynamics.naming import named_points
from reportgen.errors import InputError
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
        self.examples: list[Values] = [
            parameter_values(model.system, self.field, each.values, each.place) for each in model.examples
        ]
        for figure in model.diagrams + model.maps:
            parameter_values(model.system, self.field, figure.values, figure.place)

    @cached_property
    def derivation(self) -> Derivation:
        return derive(self.model, self.field, self.progress)

    @cached_property
    def checked(self) -> list[Checked]:
        return check(self.model, self.field, self.examples, self.progress)

    @cached_property
    def coverage(self) -> list[Coverage]:
        self.progress("Checking that the cases of each theorem cover it")
        return coverage(self.model, self.field)

    def classify(self, at: str) -> list[Classified]:
        """Every equilibrium at values such as "a=1/2,b=3"."""
        system = self.model.system
        values = parameter_values(system, self.field, parse_values(at, system), "--at")
        return equilibria_at(self.field, values, named_points(system))
