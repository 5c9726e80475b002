"""The values that an SBML model gives its symbols at time 0."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import libsbml

from reportgen.errors import InputError
from reportgen.model.importers.expansion import Expansion
from reportgen.model.importers.sbml_math import MathReader
from reportgen.model.importers.trees import ONE, decimal, folded, from_float, multiplied
from reportgen.model.language.syntax import Name, Node, Quotient

_UNKNOWN = Name("<unknown>")


def local_parameters(law: Any) -> list[Any]:
    return list(law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters())


def stored(value: float, is_set: bool) -> Node:
    """A missing value is a name that nothing defines, so whatever uses it has no value either."""
    return from_float(value) if is_set and math.isfinite(value) else _UNKNOWN


def is_amount(species: Any, model: Any) -> bool:
    """Whether the symbol of a species stands for its amount, and not for its concentration."""
    compartment = model.getCompartment(species.getCompartment())
    return bool(species.getHasOnlySubstanceUnits() or compartment.getSpatialDimensionsAsDouble() == 0)


def stoichiometry(reference: Any) -> Node:
    """A missing one is 1, the default of Level 2."""
    value = reference.getStoichiometry()
    return decimal(Fraction(repr(value)) / reference.getDenominator()) if math.isfinite(value) else ONE


class InitialValues:
    def __init__(self, model: Any, symbols: Mapping[str, Any], file: str, expansion: Expansion) -> None:
        self._model, self._symbols, self._file, self._expansion = model, symbols, file, expansion
        self._known: dict[str, Node | None] = {}

    def of(self, name: str, origin: str) -> Node:
        if name not in self._symbols:
            raise InputError(f"{origin}: {name} is not declared")
        if name not in self._known:
            self._known[name] = None
            self._known[name] = self._expansion.checked(
                folded(self._found(name, self._symbols[name], origin)),
                lambda cause: InputError(f"{origin}: in the initial value of {name}: {cause}"),
            )
        if (value := self._known[name]) is None:
            raise InputError(f"{origin}: the initial value of {name} depends on itself")
        return value

    def _read(self, element: Any, bound: Mapping[str, Node]) -> Node:
        origin = f"{self._file}:{element.getLine()}"
        return MathReader(self._model, origin, self.of, bound, self._expansion, initially=True).read(
            element.getMath()
        )

    def _found(self, name: str, symbol: Any, origin: str) -> Node:
        model = self._model
        for setter in (model.getInitialAssignment(name), model.getAssignmentRule(name)):
            if setter is not None and setter.isSetMath():
                return self._read(setter, {})
        match symbol.getTypeCode():
            case libsbml.SBML_PARAMETER:
                return stored(symbol.getValue(), symbol.isSetValue())
            case libsbml.SBML_COMPARTMENT:
                return stored(symbol.getSize(), True) if symbol.isSetSize() else ONE
            case libsbml.SBML_SPECIES:
                return self._species(symbol, origin)
            case libsbml.SBML_SPECIES_REFERENCE:
                return stoichiometry(symbol)
        if (law := symbol.getKineticLaw()) is None:
            return _UNKNOWN
        own = {each.getId(): stored(each.getValue(), each.isSetValue()) for each in local_parameters(law)}
        return self._read(law, own)

    def _species(self, species: Any, origin: str) -> Node:
        amount = is_amount(species, self._model)
        if species.isSetInitialAmount():
            value = stored(species.getInitialAmount(), True)
            return value if amount else Quotient(value, self.of(species.getCompartment(), origin))
        value = stored(species.getInitialConcentration(), species.isSetInitialConcentration())
        return multiplied(value, self.of(species.getCompartment(), origin)) if amount else value
