"""An XPPAUT `.ode` file is read as XPPAUT reads it."""

import re
from collections.abc import Mapping
from pathlib import Path

from reportgen.model.dependence import names_reached
from reportgen.model.functions import ELEMENTARY
from reportgen.model.importers.imported import NOT_AN_ODE, PI, Expansion, Imported, ValueSet
from reportgen.model.importers.trees import CORNERED, REWRITTEN, float_value
from reportgen.model.importers.xpp_declarations import (
    Declarations,
    Declared,
    NameKind,
    listed,
    read_declarations,
    refuse_maps,
)
from reportgen.model.importers.xpp_formulas import read_formula
from reportgen.model.importers.xpp_lines import Line, Reader, statements
from reportgen.model.language.literal import NUMBER
from reportgen.model.language.shapes import ZERO, added, multiplied
from reportgen.model.language.syntax import Call, Name, Negation, Node, Product, Sum, names_in
from reportgen.model.place import nearest

_REFUSED_FUNCTIONS = {
    **dict.fromkeys(("delay", "del_shft"), f"makes this a delay equation: {NOT_AN_ODE}"),
    **dict.fromkeys(("ran", "normal", "poisson"), f"is random: {NOT_AN_ODE}"),
    **dict.fromkeys(("heav", "sign", "mod", "flr", "ceil", "not"), f"is not smooth: {NOT_AN_ODE}"),
    **dict.fromkeys(
        ("atan2", "erf", "erfc", "lgamma", "besselj", "bessely", "besseli", "shift", "ishift", "hom_bcs"),
        "has no counterpart in a model file",
    ),
}


def read_xpp(data: bytes, path: Path, file: str, read: Reader) -> Imported:
    warnings: list[str] = []
    declared = read_declarations(statements(data, path, file, read, warnings))
    model = Imported(path.stem, "XPPAUT", [], chemical=False, warnings=warnings)
    model.origins = {each.name: each.line.origin for each in declared.names.values()}
    resolver = _Resolver(declared, model.definitions)
    for entry in declared.names.values():
        if entry.kind is NameKind.STATE:
            model.equations[entry.name] = resolver.formula(entry, {})
    for entry in declared.names.values():
        if (
            entry.kind is NameKind.FUNCTION
            and entry.arguments == ("t",)
            and entry.name not in resolver.called
        ):
            raise entry.line.error(f"{entry.name}(t)=... is a function of time: {NOT_AN_ODE}")
    model.definitions = {name: model.definitions[name] for name in model.origins if name in model.definitions}
    model.settings = _settings(declared, file)
    return model


class _Resolver:
    """Only what the field reaches is read, so an output may use anything."""

    def __init__(self, declared: Declarations, definitions: dict[str, Node]) -> None:
        self._names, self._outputs, self._definitions = declared.names, declared.outputs, definitions
        self._order = {key: index for index, key in enumerate(declared.names)}
        self._open: set[str] = set()
        self._trees: dict[str, Node] = {}
        self._expansion = Expansion()
        self.called: set[str] = set()

    def formula(self, entry: Declared, arguments: Mapping[str, Node]) -> Node:
        if entry.name in self._open:
            raise entry.line.error(f"{entry.name} depends on itself")
        self._open.add(entry.name)
        if entry.name not in self._trees:
            self._trees[entry.name] = read_formula(entry.text, entry.line)
        tree = self._resolved(self._trees[entry.name], arguments, entry.line)
        self._open.remove(entry.name)
        return self._expansion.checked(tree, entry.line.error)

    def _resolved(self, node: Node, arguments: Mapping[str, Node], line: Line) -> Node:
        self._expansion.step()
        node = node.mapped(lambda child: self._resolved(child, arguments, line))
        match node:
            case Name(name):
                return arguments.get(name.lower()) or self._name(name, line)
            case Call(function):
                return self._call(function, node.children, line)
            case Sum(terms):
                return added(terms)
            case Product(factors):
                return multiplied(*factors)
        return node

    def _name(self, name: str, line: Line) -> Node:
        key = name.lower()
        if key == "pi":
            return Name(PI)
        if key == "t":
            raise line.error(f"the field depends on the time t, so it is not autonomous: {NOT_AN_ODE}")
        entry = self._names.get(key)
        if entry is None and key in self._outputs:
            raise line.error(f"{name} is only an aux output, which no formula can use")
        if entry is None:
            known = (each.name for each in self._names.values())
            raise line.error(f"{name} is not declared{nearest(name, known)}")
        if entry.kind is NameKind.FUNCTION:
            raise line.error(f"{name} is a function, and needs its arguments")
        if entry.name not in self._definitions:
            if entry.kind is NameKind.NUMBER:
                self._definitions[entry.name] = _number(entry)
            elif entry.kind in (NameKind.DERIVED, NameKind.FIXED):
                self._definitions[entry.name] = self._abbreviation(entry)
        return Name(entry.name)

    def _abbreviation(self, entry: Declared) -> Node:
        tree = self.formula(entry, {})
        for used in (self._names[name.lower()] for name in names_in(tree) if name != PI):
            if entry.kind is NameKind.DERIVED and used.kind in (NameKind.STATE, NameKind.FIXED):
                raise entry.line.error(f"a derived parameter cannot use {used.name}, {used.kind.value}")
            if (
                used.kind is NameKind.FIXED
                and self._order[used.name.lower()] > self._order[entry.name.lower()]
            ):
                raise entry.line.error(
                    f"forward reference: {entry.name} uses {used.name}, which XPPAUT evaluates only "
                    f"afterwards, at {used.line.origin}: move that line above this one"
                )
        return tree

    def _call(self, function: str, parts: list[Node], line: Line) -> Node:
        key = function.lower()
        own = self._names.get(key)
        if own and own.kind is NameKind.FUNCTION:
            _require_count(function, parts, len(own.arguments), line)
            self.called.add(own.name)
            arguments = dict(zip(own.arguments, parts, strict=True))
            return self._expansion.call(key, parts, lambda: self.formula(own, arguments))
        if key in _REFUSED_FUNCTIONS:
            raise line.error(f"{key}(...) {_REFUSED_FUNCTIONS[key]}")
        if key not in (*ELEMENTARY, *CORNERED, *REWRITTEN):
            remedy = f": for a product, write {function}*(...)" if own else ""
            raise line.error(f"unknown function {function!r}{remedy}")
        _require_count(function, parts, 2 if key in ("min", "max") else 1, line)
        if key in CORNERED:
            reached = (self._names.get(name.lower()) for name in names_reached(parts, self._definitions))
            if any(each and each.kind is NameKind.STATE for each in reached):
                raise line.error(f"{key}(...) of a state is not smooth: {NOT_AN_ODE}")
        if key in REWRITTEN:
            return self._expansion.checked(REWRITTEN[key](*parts), line.error)
        return Call(key, tuple(parts))


def _require_count(function: str, parts: list[Node], count: int, line: Line) -> None:
    if len(parts) != count:
        raise line.error(f"{function} takes {count} argument{'s' * (count != 1)}, not {len(parts)}")


def _number(entry: Declared) -> Node:
    if not re.fullmatch(rf"[-+]?{NUMBER}", entry.text):
        raise entry.line.error(
            f"the value of {entry.name} must be a decimal number: XPPAUT does not work out {entry.text!r}"
        )
    value = read_formula(entry.text, entry.line)
    return ZERO if value == Negation(ZERO) else value


def _settings(declared: Declarations, file: str) -> list[ValueSet]:
    """As in XPPAUT, a state with no initial value starts at 0."""
    names = declared.names
    own = ValueSet("The file's values", file)
    for entry in names.values():
        if entry.kind in (NameKind.STATE, NameKind.PARAMETER):
            own.values[entry.name] = ZERO if entry.kind is NameKind.STATE else _number(entry)
    states = {key: each.name for key, each in names.items() if each.kind is NameKind.STATE}
    for entry in declared.initial:
        if entry.name.lower() not in states:
            remedy = nearest(entry.name, states.values())
            raise entry.line.error(f"{entry.name} has an initial value, but is not a state{remedy}")
        own.values[states[entry.name.lower()]] = _number(entry)
    own.duration = _duration(declared.options)
    settings = [own]
    for each in declared.sets:
        setting, options = ValueSet(each.name, each.line.origin, dict(own.values)), []
        for entry in listed(each.text, each.line):
            target = names.get(entry.name.lower())
            if target and target.name in own.values:
                setting.values[target.name] = _number(entry)
            else:
                options.append(entry)
        refuse_maps(options)
        setting.duration = _duration(options) or own.duration
        settings.append(setting)
    return settings


def _duration(options: list[Declared]) -> Node | None:
    totals = [each for each in options if each.name.lower() == "total" and re.fullmatch(NUMBER, each.text)]
    return _number(totals[-1]) if totals and float_value(_number(totals[-1])) else None
