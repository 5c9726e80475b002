"""An SBML model of any level is read as the ODE that its reactions and rules define."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import libsbml

from reportgen.errors import InputError
from reportgen.model.dependence import names_reached
from reportgen.model.importers.imported import NOT_AN_ODE, Expansion, Imported, ValueSet
from reportgen.model.importers.sbml_document import read_document
from reportgen.model.importers.sbml_math import (
    InitialValues,
    MathReader,
    is_amount,
    local_parameters,
    stoichiometry,
    stored,
)
from reportgen.model.importers.totals import Row, eliminate_totals
from reportgen.model.importers.trees import CORNERED, float_value
from reportgen.model.language.literal import decimal, integer_value, rational_value
from reportgen.model.language.shapes import ONE, added, divided, multiplied, negated
from reportgen.model.language.syntax import Name, Node, Quotient, calls_in

#: For a reaction and the symbolic part of a stoichiometry, the number that multiplies that part.
_Changes = dict[tuple[str, Node], Fraction]
_LARGEST_FIXED_EXPONENT = 20


def read_sbml(data: bytes, name: str, file: str) -> Imported:
    warnings: list[str] = []
    # The document owns the model, so it must outlive the reading.
    document = read_document(data, file, warnings)
    model = document.getModel()
    title = model.getName() or model.getId() or name
    setting = ValueSet("The file's values", file)
    result = Imported(title, "SBML", [setting], chemical=True, warnings=warnings)
    _Network(model, file, result).read()
    return result


class _Network:
    """Only what the field reaches is read, so a rule that merely reports a value may use anything."""

    def __init__(self, model: Any, file: str, result: Imported) -> None:
        self._model, self._file, self._result = model, file, result
        self._symbols = self._declared()
        self._expansion = Expansion()
        self._initial = InitialValues(model, self._symbols, file, self._expansion)
        self._values = result.settings[0].values
        self._rules = self._rules_by_variable()
        self._rates: dict[str, Node] = {}
        self._formulas: list[tuple[Node, str]] = []
        self._open: list[str] = []

    def read(self) -> None:
        result, changes = self._result, self._changes()
        for name, symbol in self._symbols.items():
            if name in self._rules and self._rules[name].isRate():
                result.equations[name] = self._formula(self._rules[name], f"the rate rule for {name}")
            elif name in changes or self._is_diluted(symbol):
                result.equations[name] = self._balance(symbol, changes.get(name, {}))
        self._refuse_other_dynamics()
        for name in (*result.equations, *result.parameters):
            if name in self._symbols:
                self._note_value(name)
        self._fix_exponents()
        self._eliminate_totals(changes)

    def _origin(self, element: Any) -> str:
        return f"{self._file}:{element.getLine()}"

    def _error(self, element: Any, cause: str) -> InputError:
        return InputError(f"{self._origin(element)}: {cause}")

    def _references(self) -> Iterator[tuple[Any, Any, int]]:
        for reaction in self._model.getListOfReactions():
            yield from ((reaction, each, -1) for each in reaction.getListOfReactants())
            yield from ((reaction, each, 1) for each in reaction.getListOfProducts())

    def _declared(self) -> dict[str, Any]:
        model, symbols = self._model, dict[str, Any]()
        named = (reference for _, reference, _ in self._references() if reference.isSetId())
        for each in (
            *model.getListOfSpecies(),
            *model.getListOfParameters(),
            *model.getListOfCompartments(),
            *model.getListOfReactions(),
            *named,
        ):
            name = each.getId()
            if not name or name in symbols:
                cause = f"the id {name} is declared twice" if name else "this element has no valid id"
                raise self._error(each, cause)
            symbols[name] = each
            self._result.origins[name] = self._origin(each)
            if each.getName().strip() not in ("", name):
                self._result.descriptions[name] = each.getName()
        for each in model.getListOfSpecies():
            if model.getCompartment(each.getCompartment()) is None:
                raise self._error(each, f"the compartment of {each.getId()} is not declared")
        return symbols

    def _rules_by_variable(self) -> dict[str, Any]:
        rules: dict[str, Any] = {}
        for rule in (each for each in self._model.getListOfRules() if not each.isAlgebraic()):
            name = rule.getVariable()
            if name in rules or name not in self._symbols:
                cause = "has two rules" if name in rules else "has a rule, but is not declared"
                raise self._error(rule, f"{name} {cause}")
            rules[name] = rule
        return rules

    def _formula(self, element: Any, what: str, bound: Mapping[str, Node] | None = None) -> Node:
        origin = f"{self._origin(element)}: in {what}"
        if what in self._open:
            raise InputError(f"{origin}: this formula depends on itself")
        self._open.append(what)
        reader = MathReader(self._model, origin, self._symbol, bound or {}, self._expansion)
        tree = self._expansion.checked(reader.read(element.getMath()), reader.error)
        self._open.pop()
        self._formulas.append((tree, origin))
        return tree

    def _symbol(self, name: str, origin: str) -> Node:
        symbol, definitions = self._symbols.get(name), self._result.definitions
        if symbol is None:
            raise InputError(f"{origin}: {name} is not declared")
        if symbol.getTypeCode() == libsbml.SBML_REACTION:
            return self._rate(name)
        if name in self._rules and self._rules[name].isAssignment() and name not in definitions:
            definitions[name] = self._formula(self._rules[name], f"the assignment rule for {name}")
            self._result.origins[name] = self._origin(self._rules[name])
        return Name(name)

    def _rate(self, name: str) -> Node:
        """Return the kinetic law of a reaction, in amount per time."""
        if name not in self._rates:
            reaction = self._symbols[name]
            if reaction.isSetFast() and reaction.getFast():
                raise self._error(reaction, f'the reaction {name} has fast="true": {NOT_AN_ODE}')
            if (law := reaction.getKineticLaw()) is None:
                raise self._error(reaction, f"the reaction {name} has no kinetic law")
            bound = {each.getId(): self._local(each, name) for each in local_parameters(law)}
            self._rates[name] = self._formula(law, f"the kinetic law of {name}", bound)
        return self._rates[name]

    def _local(self, parameter: Any, reaction: str) -> Node:
        name = f"{parameter.getId()}_{reaction}"
        while name in self._result.origins:
            name += "_local"
        self._result.origins[name] = self._origin(parameter)
        self._result.descriptions[name] = (
            f"{parameter.getName() or parameter.getId()} in the reaction {reaction}"
        )
        self._values[name] = stored(parameter.getValue(), parameter.isSetValue())
        return Name(name)

    def _changes(self) -> dict[str, _Changes]:
        """Return the net stoichiometry of each species that reactions change."""
        changes: dict[str, _Changes] = {}
        for reaction, reference, sign in self._references():
            name = reference.getSpecies()
            if (species := self._model.getSpecies(name)) is None:
                raise self._error(reference, f"the species {name} is not declared")
            if species.getBoundaryCondition() or species.getConstant():
                continue
            if name in self._rules:
                raise self._error(self._rules[name], f"{name} is set by a rule, and by a reaction too")
            amount = self._stoichiometry(reference)
            value = rational_value(amount)
            key = (reaction.getId(), amount if value is None else ONE)
            row = changes.setdefault(name, {})
            row[key] = row.get(key, 0) + sign * (Fraction(1) if value is None else value)
        rows = {name: {key: value for key, value in row.items() if value} for name, row in changes.items()}
        return {name: rows[name] for name in self._symbols if rows.get(name)}

    def _stoichiometry(self, reference: Any) -> Node:
        name = reference.getId()
        if reference.isSetStoichiometryMath():
            return self._formula(
                reference.getStoichiometryMath(), f"the stoichiometry of {reference.getSpecies()}"
            )
        if name and (
            name in self._rules or self._model.getInitialAssignment(name) or self._events_on({name})
        ):
            return self._symbol(name, self._origin(reference))
        return stoichiometry(reference)

    def _size(self, species: Any) -> Node:
        """Return what turns the symbol of a species into its amount."""
        if is_amount(species, self._model):
            return ONE
        return self._symbol(species.getCompartment(), self._origin(species))

    def _conversion(self, species: Any) -> Node:
        name = species.getConversionFactor() or self._model.getConversionFactor()
        return self._symbol(name, self._origin(species)) if name else ONE

    def _is_free_species(self, symbol: Any) -> bool:
        is_species = symbol.getTypeCode() == libsbml.SBML_SPECIES
        return is_species and not symbol.getConstant() and symbol.getId() not in self._rules

    def _is_diluted(self, symbol: Any) -> bool:
        """A concentration in a growing compartment changes even when its amount does not."""
        if not self._is_free_species(symbol):
            return False
        rule = self._rules.get(symbol.getCompartment())
        return rule is not None and rule.isRate() and not is_amount(symbol, self._model)

    def _balance(self, species: Any, changes: _Changes) -> Node:
        size, conversion = self._size(species), self._conversion(species)
        terms = []
        for (reaction, factor), value in changes.items():
            rate = divided(self._rate(reaction), size)
            terms.append(multiplied(decimal(value), factor, conversion, rate))
        if self._is_diluted(species):
            name = species.getCompartment()
            growth = self._formula(self._rules[name], f"the rate rule for {name}")
            terms.append(negated(multiplied(Name(species.getId()), divided(growth, size))))
        return added(terms)

    def _events_on(self, names: set[str]) -> list[tuple[Any, str]]:
        return [
            (event, each.getVariable())
            for event in self._model.getListOfEvents()
            for each in event.getListOfEventAssignments()
            if each.getVariable() in names
        ]

    def _varies(self, tree: Node) -> bool:
        return not self._result.equations.keys().isdisjoint(names_reached([tree], self._result.definitions))

    def _refuse_other_dynamics(self) -> None:
        result = self._result
        used = result.used
        # A size that cancels from the field still bears on the concentrations if it changes.
        species = (each for each in self._model.getListOfSpecies() if each.getId() in used)
        sizes = [self._size(each) for each in species if self._is_free_species(each)]
        used |= names_reached(sizes, result.definitions)
        for name in (each.name for each in sizes if isinstance(each, Name)):
            if name in result.definitions and self._varies(Name(name)):
                cause = f"an assignment rule varies the size of {name}, which holds concentrations"
                raise self._error(self._rules[name], f"{cause}: give the size a rate rule")
        for event, name in self._events_on(used):
            raise self._error(
                event, f"the event {event.getId()} sets {name}: {NOT_AN_ODE}".replace("  ", " ")
            )
        algebraic = (each for each in self._model.getListOfRules() if each.isAlgebraic() and each.isSetMath())
        for rule in algebraic:
            open_names = [name for name in _identifiers(rule.getMath()) if self._is_undetermined(name)]
            if not open_names or used.intersection(open_names) or not result.equations:
                raise self._error(rule, f"an algebraic rule constrains the field: {NOT_AN_ODE}")
        for tree, origin in self._formulas:
            for node in filter(self._varies, calls_in([tree], *CORNERED)):
                raise InputError(f"{origin}: {node.function} of a state is not smooth: {NOT_AN_ODE}")
        for count, what in (
            (self._model.getNumEvents(), "events"),
            (self._model.getNumConstraints(), "constraints"),
        ):
            if count:
                result.notes.append(f"The file's {what} do not change the field, and are left out.")

    def _is_undetermined(self, name: str) -> bool:
        symbol = self._symbols.get(name)
        if symbol is None or symbol.getTypeCode() == libsbml.SBML_REACTION:
            return False
        return not (symbol.getConstant() or name in self._rules or name in self._result.equations)

    def _note_value(self, name: str) -> None:
        symbol, remarks = self._symbols[name], self._result.remarks
        self._values[name] = self._initial.of(name, self._origin(symbol))
        if name in self._result.equations:
            return
        if (assignment := self._model.getInitialAssignment(name)) and assignment.isSetMath():
            formula = libsbml.formulaToL3String(assignment.getMath())
            remarks[name] = f"Its value comes from the initial assignment {formula}."
        elif symbol.getTypeCode() == libsbml.SBML_SPECIES:
            remarks[name] = "A species that nothing changes."
        elif symbol.getTypeCode() == libsbml.SBML_COMPARTMENT:
            default = "" if symbol.isSetSize() else " The file gives none: 1 is taken."
            remarks[name] = f"The size of a compartment.{default}"

    def _fix_exponents(self) -> None:
        result = self._result
        of_states = (each.exponent for each in result.powers if self._varies(each.base))
        exponents = names_reached(of_states, result.definitions)
        for name in (each for each in result.parameters if each in exponents):
            value = integer_value(self._values[name])
            if value is not None and abs(value) <= _LARGEST_FIXED_EXPONENT:
                result.definitions[name] = self._values.pop(name)
                result.remarks[name] = (
                    "An exponent, fixed at its value so that the power is rational. To make it a parameter, "
                    "move it to the example."
                )

    def _eliminate_totals(self, changes: Mapping[str, _Changes]) -> None:
        rows: dict[str, Row] = {}
        scales: dict[str, Node] = {}
        for name, row in changes.items():
            species = self._symbols[name]
            # A symbolic stoichiometry that is in all the reactions of a species is a unit for it.
            (shared, *others) = {factor for _, factor in row}
            shared = ONE if others or not self._is_positive(shared) else shared
            unit, size = multiplied(shared, self._conversion(species)), self._size(species)
            if not self._varies(size) and self._is_positive(unit):
                rows[name] = {
                    (key[0], ONE if key[1] == shared else key[1]): value for key, value in row.items()
                }
                scales[name] = size if unit == ONE else Quotient(size, unit)
                for each in names_reached([size], self._result.definitions) - self._result.definitions.keys():
                    if each in self._symbols:
                        self._note_value(each)
        eliminate_totals(self._result, rows, scales)

    def _is_positive(self, tree: Node) -> bool:
        """Tell whether it is constant, and positive at the file's values."""
        return not self._varies(tree) and (float_value(self._result.initially(tree)) or 0) > 0


def _identifiers(node: Any) -> Iterator[str]:
    if node.getType() == libsbml.AST_NAME:
        yield node.getName()
    for index in range(node.getNumChildren()):
        yield from _identifiers(node.getChild(index))
