"""The text's functions are evaluated here, given or not, and derivatives are taken by the chain rule."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import arb

from reportgen.algebra.evaluate import Value, name_of
from reportgen.algebra.expression import ONE, Balls, Expr, Generator, Symbol, by_name, total
from reportgen.algebra.formula import all_of
from reportgen.algebra.limits import OutOfReach
from reportgen.audit.glossary import untimed
from reportgen.audit.grids import put_in
from reportgen.model.language.syntax import Call, Name, Node, calls, names_in, number

if TYPE_CHECKING:
    from reportgen.audit.meanings import Meanings


class Unknown(Generator):
    """This is an arbitrary smooth function, differentiated once by each argument indexed in `slopes`."""

    def __init__(self, name: str, arguments: tuple[Expr, ...], slopes: tuple[int, ...] = ()) -> None:
        super().__init__(f"?{name}{list(slopes)}{list(arguments)}", arguments)
        self.name = name
        self.slopes = slopes

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        return Unknown(self.name, arguments, self.slopes).expr

    def slope(self, index: int) -> Unknown:
        return Unknown(self.name, self.arguments, tuple(sorted((*self.slopes, index))))

    def derivative(self, symbol: Symbol) -> Expr:
        return total(self.slope(index).expr * each.diff(symbol) for index, each in enumerate(self.arguments))

    def enclosure(self, point: Balls) -> arb:
        return arb.nan()


def unknowns_in(*values: Expr) -> list[str]:
    return sorted({each.name for value in values for each in value.nested() if isinstance(each, Unknown)})


def as_entry(meanings: Meanings, name: str, arguments: Sequence[Node] = ()) -> Node | None:
    """Read J_12 or J_12(P) as an entry of the matrix J, if there is one."""
    if not (match := re.fullmatch(r"([A-Z])_([1-9])_?([1-9])", name)) or meanings.is_defined(name):
        return None
    matrix = Call("apply", (Name(match[1]), *arguments)) if arguments else Name(match[1])
    grid, row, column = meanings.grid(matrix), int(match[2]), int(match[3])
    if grid and name not in meanings.setting.base and max(row, column) <= len(grid) == len(grid[0]):
        return Call("entry", (matrix, number(row), number(column)))
    return None


def applied(meanings: Meanings, head: Node, arguments: Sequence[Node]) -> Value:
    """Evaluate f(a), f'(a), f_x(a, b), or a derivative in front of its arguments."""
    primes, inner = 0, head
    while calls(inner, "prime"):
        primes, inner = primes + 1, inner.arguments[0]
    if not isinstance(inner, Name):
        return _derivative_at(meanings, head, arguments)
    name, variable = inner.name, None
    stem, _, subscript = name.rpartition("_")
    if ("function", name) not in meanings.glossary.current and subscript in meanings.glossary.variables(stem):
        name, variable, primes = stem, subscript, max(primes, 1)
    if not primes and (match := meanings.clause(name, arguments)):
        with meanings.inside(name):
            return put_in(match[0].value(match[1]), match[2])
    if primes and (variables := meanings.glossary.variables(name)):
        slope: Node = Call("apply", (Name(name), *map(Name, variables)))
        for _ in range(primes):
            slope = Call("partial", (slope, Name(variable or variables[0])))
        return _at(meanings, slope, variables, arguments)
    if not primes and (entry := as_entry(meanings, name, arguments)):
        return meanings.value(entry)
    if meanings.is_echo(name, arguments):
        return meanings.value(head)
    values = tuple(each.expr for each in meanings.spread(arguments))
    return Value(Unknown(inner.name, values, (0 if len(values) == 1 else -1,) * primes).expr)


def _at(meanings: Meanings, body: Node, variables: Sequence[str], arguments: Sequence[Node]) -> Value:
    values = meanings.spread(arguments)
    if len(values) != len(variables):
        raise OutOfReach("a function has a different number of arguments here")
    bound = dict(zip(map(Symbol, variables), values, strict=True))
    return put_in(meanings.freeing(variables).value(body), bound)


def _derivative_at(meanings: Meanings, head: Node, arguments: Sequence[Node]) -> Value:
    if list(arguments) == [Name("t")]:
        return meanings.value(head)
    name = next(iter(names_in(head)), "a number")
    if variables := meanings.glossary.variables(name):
        return _at(meanings, head, variables, arguments)
    if meanings.is_defined(name) and (place := meanings.place(arguments)):
        return put_in(meanings.value(head), place)
    return meanings.unknown(f"a derivative of {name}", [head, *arguments])


def derivative(meanings: Meanings, function: str, operand: Node, by: Sequence[Node]) -> Value:
    """Differentiate by the rates that the text or the model states. Any other rate becomes a symbol.

    A name that is nowhere differentiated, and nowhere written as x(t), is a constant.
    """
    variable, operand = name_of(by[0]) if by else "t", untimed(operand)
    own = meanings.glossary.variables(operand.name) if isinstance(operand, Name) else []
    if function == "prime" and len(own) == 1:
        function, variable = "partial", own[0]
    total_derivative = function != "partial"
    rates = meanings.rates(variable) if total_derivative else {}
    value = meanings.freeing([variable, *rates]).value(operand)
    symbols = by_name(value.expr.symbols)
    freed = {each: meanings.value(Name(each.text)) for each in symbols if meanings.is_defined(each.text)}
    lone = isinstance(operand, Name) and value.expr == Symbol(operand.name).expr
    terms = []
    for symbol in symbols:
        name, mark = symbol.text, "_dot" if variable == "t" else f"_by_{variable}"
        varies = (name, variable) in meanings.setting.varying or name.endswith(mark)
        if name == variable:
            rate = Value(ONE)
        elif name in rates:
            with meanings.inside(f"the derivative of {name}"):
                rate = rates[name][0].value(rates[name][1])
        elif lone or (total_derivative and varies):
            rate = Value(Symbol(name + mark).expr)
        else:
            continue
        slope = put_in(Value(value.expr.diff(symbol), value.defined), freed)
        terms.append(Value(slope.expr * rate.expr, slope.defined & rate.defined))
    if symbols and total_derivative and not terms:
        raise OutOfReach("the text does not say what depends on what in this derivative")
    return Value(total(each.expr for each in terms), all_of(each.defined for each in terms))
