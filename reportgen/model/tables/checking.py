"""A formula is checked against what its place allows: sorts, names, and the arguments of each function."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from reportgen.errors import InputError
from reportgen.model.dependence import functions_called
from reportgen.model.functions import ELEMENTARY, OF_A_POINT, PLANAR, PREDICATES, SIGNATURES, Sort
from reportgen.model.language.latex import apparent_calls, split_words
from reportgen.model.language.limits import MAX_EXPONENT, TreeExtent, extent, extents
from reportgen.model.language.literal import integer_value, rational_value
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import (
    GREEK,
    GREEK_LETTERS,
    And,
    Call,
    Comparison,
    Name,
    Node,
    Not,
    Or,
    Point,
    Power,
    Quotient,
    Truth,
    names_in,
)
from reportgen.model.model import Borrowed, System
from reportgen.model.place import Place, nearest


@dataclass(frozen=True)
class NameScope:
    """`where` completes "... cannot be used", as in "in an equation"."""

    where: str
    functions: frozenset[str]
    dimension: int
    numbers: frozenset[str]
    points: Mapping[str, Sort]
    parameters: frozenset[str]  # what for_small goes by
    variables: frozenset[str]  # what diff and subs go by
    evolving: frozenset[str]  # what rhs takes
    barred: Mapping[str, str]  # names that have a meaning elsewhere, each with the reason
    extents: Mapping[str, TreeExtent]  # of the abbreviations
    borrowed: list[Borrowed] | None = None  # collects the unknown names, if they may be the report's

    def knows(self, name: str) -> bool:
        return name in self.numbers or name in self.points or name in self.barred

    def with_variables(self, names: Iterable[str]) -> NameScope:
        added = frozenset(names)
        return replace(self, numbers=self.numbers | added, variables=self.variables | added)


def scope_of(system: System, functions: frozenset[str], where: str) -> NameScope:
    """Allow the names of a system, less the abbreviations and points that need other functions than these."""
    barred = {
        name: f"it uses {min(others)}"
        for name, called in functions_called(system.named_trees).items()
        if (others := called - functions)
    }
    return NameScope(
        where=where,
        functions=functions,
        dimension=len(system.states),
        numbers=frozenset({*system.ranges, *system.definitions, *system.constants}),
        points=dict.fromkeys(system.points, Sort.POINT)
        | dict.fromkeys(system.points_at_infinity, Sort.AT_INFINITY),
        parameters=frozenset(system.parameters),
        variables=frozenset(system.ranges),
        evolving=frozenset(system.states),
        barred=barred,
        extents=extents(system.definitions),
    )


_MAX_ORDER = 50
_BORROWED_SORTS = (Sort.NUMBER, Sort.POINT)
_GREEK_WORDS = {name for name in GREEK_LETTERS if len(name) > 3}
_OTHER_SPELLINGS = {"ln": "log", "arctan": "atan", "trace": "tr", "centre": "center"}


def read_formula(text: str, sort: Sort, scope: NameScope, place: Place) -> Node:
    tree = place.parse(text)
    check_written(text, tree, sort, scope, place)
    for name in apparent_calls(text):
        if name in scope.numbers - scope.variables:
            remedy = r"drop the argument, use subs for another value, or write \cdot for a product"
            raise place.error(f"{name}(...) looks like a function, but would be read as a product: {remedy}")
    return tree


def check_written(text: str, tree: Node, sort: Sort, scope: NameScope, place: Place) -> None:
    """Do as `check` does, and also refuse the faults that only the text shows."""
    for name in split_words(text, scope.numbers, _GREEK_WORDS):
        remedy = rf"write \mathrm{{{name}}}" if name.isalpha() else "write the formula plainly"
        remedy = f"write \\{name}" if name in GREEK_LETTERS else remedy
        raise place.error(
            f"LaTeX reads {name} one character at a time: {remedy}, or part factors with blanks"
        )
    check(tree, sort, scope, place, text)


def check(tree: Node, sort: Sort, scope: NameScope, place: Place, text: str = "") -> None:
    _Checker(scope, place, text).expect(tree, sort)
    checked_extent(tree, scope.extents, place)


def checked_extent(tree: Node, of_names: Mapping[str, TreeExtent], place: Place) -> TreeExtent:
    found = extent(tree, of_names)
    if found.excess:
        raise place.error(found.excess)
    return found


@dataclass(frozen=True)
class _Checker:
    scope: NameScope
    place: Place
    text: str = ""

    def _fault(self, cause: str, pattern: str) -> InputError:
        """Return the error, with a caret where the pattern is first found in the text."""
        found = re.search(pattern, self.text)
        return self.place.error(ParseError(cause, found.end()).explain(self.text) if found else cause)

    def _refuse_decimal_comma(self) -> None:
        if re.search(r"\d,\d", self.text):
            raise self._fault("write a decimal with a point, as in 0.5", r"\d(?=,\d)")

    def expect(self, node: Node, sort: Sort) -> None:
        if sort is Sort.NUMBER and isinstance(node, Point):
            self._refuse_decimal_comma()
        if self.scope.borrowed is not None and self._may_be_borrowed(node) and sort in _BORROWED_SORTS:
            self.scope.borrowed.append(Borrowed(plain(node), sort, str(self.place)))
            return
        found = self._sort(node)
        if found is not sort:
            raise self.place.error(f"{_shown(node)} is {found.value}, but {sort.value} is needed here")

    def _may_be_borrowed(self, node: Node) -> bool:
        """Each of the report's names has a subscript or a capital, so most slips are still told at once."""
        if self.scope.borrowed is None or not isinstance(node, Name) or self.scope.knows(node.name):
            return False
        return "_" in node.name or (node.name[0].isupper() and node.name not in ("True", "False"))

    def _sort(self, node: Node) -> Sort:
        if isinstance(node, Name):
            return self._name(node.name)
        if isinstance(node, Call):
            return self._call(node)
        logical = isinstance(node, And | Or | Not | Truth)
        for child in node.children:
            self.expect(child, Sort.STATEMENT if logical else Sort.NUMBER)
        if isinstance(node, Point):
            if len(node.coordinates) != self.scope.dimension:
                needed = f"one coordinate for each state, {self.scope.dimension} in all"
                raise self.place.error(f"the point {_shown(node)} needs {needed}")
            return Sort.POINT
        return Sort.STATEMENT if logical or isinstance(node, Comparison) else Sort.NUMBER

    def _name(self, name: str) -> Sort:
        scope = self.scope
        if name in scope.barred:
            raise self.place.error(f"{name} cannot be used {scope.where}: {scope.barred[name]}")
        if name in scope.points:
            return scope.points[name]
        if name in scope.numbers:
            return Sort.NUMBER
        if name in ("pi", "e"):
            remedy = f'; for the constant, put constants = ["{name}"] at the top of the file'
        elif name in ("True", "False"):
            remedy = f"; write {name.lower()}"
        else:
            remedy = nearest(name, {*scope.numbers, *scope.points})
        raise self.place.error(f"unknown name {name!r}{remedy}")

    def _call(self, call: Call) -> Sort:
        name, scope = call.function, self.scope
        if name not in SIGNATURES:
            remedy = f" (for a product, write {name}*(...))"
            if not scope.knows(name) and len(name) > 1 and name not in GREEK:
                remedy += nearest(_OTHER_SPELLINGS.get(name, name), SIGNATURES)
            raise self._fault(f"unknown function {name!r}{remedy}", rf"\b{name}\s*(?=\()")
        if name not in scope.functions:
            raise self.place.error(f"{name}(...) cannot be used {scope.where}")
        if name in PLANAR and scope.dimension != 2:
            raise self.place.error(f"{name}(...) needs exactly 2 states, and there are {scope.dimension}")
        signature, count = SIGNATURES[name], len(call.arguments)
        if count < signature.fewest or (signature.most is not None and count > signature.most):
            if name in ELEMENTARY:
                self._refuse_decimal_comma()
            raise self.place.error(f"wrong number of arguments in {_shown(call)}: write {signature.usage}")
        self._arguments(call)
        return signature.result

    def _arguments(self, call: Call) -> None:
        scope = self.scope
        match call.function, call.arguments:
            case "diff" | "subs", (body, variable, *values):
                self._one_of(variable, scope.variables, call)
                for each in (body, *values):
                    self.expect(each, Sort.NUMBER)
            case "rhs", (state,):
                self._one_of(state, scope.evolving, call)
            case "count", (condition,):
                self.expect(condition, Sort.STATEMENT)
            case "exists", (variable, body):
                self._binding(variable, call).expect(body, Sort.STATEMENT)
            case "for_small", (parameter, body):
                self._one_of(parameter, scope.parameters, call)
                self.expect(body, Sort.STATEMENT)
            case "series", (term, index, first):
                self._binding(index, call).expect(term, Sort.NUMBER)
                self._integer(first, -MAX_EXPONENT, MAX_EXPONENT, call)
            case "root", (polynomial, rank):
                if names_in(polynomial) != ["t"] or not _is_polynomial(polynomial):
                    needed = "a polynomial in t with rational coefficients and no other name"
                    raise self.place.error(f"the first argument of {_shown(call)} must be {needed}")
                self._integer(rank, 1, MAX_EXPONENT, call)
            case "coeff" | "taylor", (body, *orders):
                if call.function == "coeff" and len(orders) != scope.dimension:
                    needed = f"one exponent for each state, {scope.dimension} in all"
                    raise self.place.error(f"{_shown(call)} needs {needed}")
                self.expect(body, Sort.NUMBER)
                for order in orders:
                    self._integer(order, 0, _MAX_ORDER, call)
            case "globally_stable", (point, *among):
                self.expect(point, Sort.POINT)
                for each in among:
                    self.expect(each, Sort.STATEMENT)
            case "hopf", (point, parameter):
                self.expect(point, Sort.POINT)
                self._one_of(parameter, scope.parameters, call)
            case "theorem", words:
                if not all(isinstance(each, Name) or integer_value(each) for each in words):
                    raise self.place.error(
                        f"{_shown(call)} needs the parts of a key, as in theorem(E_1, stable)"
                    )
            case "antipode", (point,):
                self.expect(point, Sort.AT_INFINITY)
            case "at_infinity", direction if all(rational_value(each) == 0 for each in direction):
                raise self.place.error(f"{_shown(call)} has no direction: one argument must not be zero")
            case name, (point, *_) if name in OF_A_POINT and self._is_at_infinity(point):
                if name not in PREDICATES:
                    remedy = 'give the claim a chart, such as chart = "U_1", and write the point in that'
                    raise self.place.error(f"{_shown(call)} depends on the chart: {remedy}")
            case name, (point, *indices) if name in OF_A_POINT:
                self.expect(point, Sort.POINT)
                for index in indices:
                    self._integer(index, 1, scope.dimension, call)
            case _, arguments:
                for argument in arguments:
                    self.expect(argument, Sort.NUMBER)

    def _is_at_infinity(self, point: Node) -> bool:
        return not self._may_be_borrowed(point) and self._sort(point) is Sort.AT_INFINITY

    def _one_of(self, node: Node, names: Collection[str], call: Call) -> None:
        if not (isinstance(node, Name) and node.name in names):
            choice = ", ".join(sorted(names)) or "none is available"
            raise self.place.error(f"in {_shown(call)}, {_shown(node)} must be one of: {choice}")

    def _binding(self, node: Node, call: Call) -> _Checker:
        if not isinstance(node, Name) or self.scope.knows(node.name):
            raise self.place.error(f"in {_shown(call)}, {_shown(node)} must be a new name")
        return replace(self, scope=self.scope.with_variables([node.name]))

    def _integer(self, node: Node, lowest: int, highest: int, call: Call) -> None:
        value = integer_value(node)
        if value is None or not lowest <= value <= highest:
            needed = f"an integer from {lowest} to {highest}, written in digits"
            raise self.place.error(f"in {_shown(call)}, {_shown(node)} must be {needed}")


def _is_polynomial(node: Node) -> bool:
    match node:
        case Quotient(numerator, denominator):
            return bool(rational_value(denominator)) and _is_polynomial(numerator)
        case Power(base, exponent) if rational_value(node) is None:
            power = integer_value(exponent)
            return power is not None and power >= 0 and _is_polynomial(base)
        case Call() | Point() | Comparison() | Truth() | Not() | And() | Or():
            return False
    return all(map(_is_polynomial, node.children))


def _shown(node: Node) -> str:
    text = plain(node)
    return text if len(text) <= 80 else f"{text[:77]}..."
