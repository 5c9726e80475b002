"""MathML, as libSBML has parsed it, becomes syntax trees: the formulas, and the values at time 0."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import libsbml

from reportgen.errors import InputError
from reportgen.model.functions import ELEMENTARY
from reportgen.model.importers.imported import NOT_AN_ODE, PI, Expansion
from reportgen.model.importers.trees import CORNERED, REWRITTEN
from reportgen.model.language.literal import MAX_DIGITS, decimal, folded, from_float
from reportgen.model.language.shapes import ONE, added, multiplied, negated
from reportgen.model.language.syntax import Name, Node, Power, Quotient, call, number

_REFUSED = {
    libsbml.AST_NAME_TIME: f"the time csymbol makes the field non-autonomous: {NOT_AN_ODE}",
    libsbml.AST_FUNCTION_DELAY: f"the delay csymbol makes this a delay equation: {NOT_AN_ODE}",
    libsbml.AST_FUNCTION_PIECEWISE: f"piecewise is not smooth: {NOT_AN_ODE}",
    libsbml.AST_FUNCTION_RATE_OF: "the rateOf csymbol cannot be imported: write the rate out",
}
_E = call("exp", ONE)


@dataclass(frozen=True)
class MathReader:
    """`symbol` gives the tree of an identifier, and `bound` that of a local parameter or an argument.

    `origin` is the place of the formula. With `initially`, it is read at time 0.
    """

    model: Any
    origin: str
    symbol: Callable[[str, str], Node]
    bound: Mapping[str, Node]
    expansion: Expansion
    initially: bool = False
    calling: tuple[str, ...] = ()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.origin}: {cause}")

    def read(self, node: Any) -> Node:
        if node is None:
            raise self.error("the formula is missing")
        self.expansion.step()
        kind = node.getType()
        if kind == libsbml.AST_NAME_TIME and self.initially:
            return number(0)
        if kind in _REFUSED:
            raise self.error(_REFUSED[kind])
        if node.isNumber() or kind == libsbml.AST_NAME_AVOGADRO:
            return self._number(node)
        if kind == libsbml.AST_NAME:
            return self.bound.get(node.getName()) or self.symbol(node.getName(), self.origin)
        if kind in (libsbml.AST_CONSTANT_PI, libsbml.AST_CONSTANT_E):
            return Name(PI) if kind == libsbml.AST_CONSTANT_PI else _E
        parts = [self.read(node.getChild(index)) for index in range(node.getNumChildren())]
        if kind == libsbml.AST_FUNCTION:
            name = node.getName()
            return self.expansion.call((name, self.initially), parts, lambda: self._own_function(name, parts))
        return self._operation(node.getOperatorName() or node.getName() or "", parts)

    def _number(self, node: Any) -> Node:
        if node.isInteger():
            return decimal(Fraction(node.getInteger()))
        if node.isRational() and node.getDenominator():
            return number(Fraction(node.getNumerator(), node.getDenominator()))
        if not math.isfinite(node.getReal()) or abs(node.getExponent()) > MAX_DIGITS:
            raise self.error("a number here is infinite, undefined or too long")
        if node.getType() == libsbml.AST_REAL_E:
            return decimal(Fraction(repr(node.getMantissa())) * Fraction(10) ** node.getExponent())
        return from_float(node.getReal())

    def _own_function(self, name: str, parts: list[Node]) -> Node:
        definition = self.model.getFunctionDefinition(name)
        if definition is None:
            raise self.error(f"the function {name} is not defined")
        if name in self.calling:
            raise self.error(f"the function {name} calls itself")
        names = [definition.getArgument(index).getName() for index in range(definition.getNumArguments())]
        if len(names) != len(parts):
            raise self.error(f"the function {name} takes {len(names)} arguments, not {len(parts)}")
        origin = f"{self.origin}, through the function {name} at line {definition.getLine()}"
        bound = dict(zip(names, parts, strict=True))
        tree = replace(self, origin=origin, bound=bound, calling=(*self.calling, name)).read(
            definition.getBody()
        )
        return self.expansion.checked(tree, self.error)

    def _operation(self, name: str, parts: list[Node]) -> Node:
        name = name.replace("arc", "a")
        match name, parts:
            case "plus", _:
                return added(parts)
            case "times", _:
                return multiplied(*parts)
            case "minus", [operand]:
                return negated(operand)
            case "minus", [left, right]:
                return added((left, negated(right)))
            case "divide", [left, right]:
                return Quotient(left, right)
            case "power" | "pow", [base, exponent]:
                return call("exp", exponent) if base == _E else Power(base, exponent)
            case "root", [degree, operand] if degree != number(2):
                return Power(operand, Quotient(ONE, degree))
            case "root", [_, operand] | [operand]:
                return call("sqrt", operand)
            case "log" | "log10", [base, operand]:
                return Quotient(call("log", operand), call("log", base))
            case "log", [operand]:
                return REWRITTEN["log10"](operand)
            case _, [operand] if name in REWRITTEN:
                return self.expansion.checked(REWRITTEN[name](operand), self.error)
            case _, [operand] if name in ELEMENTARY:
                return call(name, operand)
            case _, [first, *rest] if name in CORNERED[1:]:
                return call(name, *parts) if rest else first
        raise self.error(
            f"<{name}/> of {len(parts)} operands is not smooth, or a model file does not have it"
        )


_UNKNOWN = Name("<unknown>")


def local_parameters(law: Any) -> list[Any]:
    return list(law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters())


def stored(value: float, is_set: bool) -> Node:
    """A missing value is a name that nothing defines, so whatever uses it has no value either."""
    return from_float(value) if is_set and math.isfinite(value) else _UNKNOWN


def is_amount(species: Any, model: Any) -> bool:
    """Tell whether the symbol of a species stands for its amount, and not for its concentration."""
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
