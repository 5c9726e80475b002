"""Syntax trees are converted to SymPy, and SymPy to the plain language. No text is ever evaluated."""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import pairwise

import sympy
from sympy.printing.str import StrPrinter

from reportgen.errors import InputError
from reportgen.model.functions import ELEMENTARY
from reportgen.model.language import syntax
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import Call, Name, Node

_CONSTANTS = {"e": sympy.E, "pi": sympy.pi}
_FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    **{name: getattr(sympy, name) for name in ELEMENTARY if name != "abs"},
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "diff": sympy.diff,
    "subs": lambda value, variable, new: value.subs(variable, new),
}


def symbols(names: Iterable[str]) -> tuple[sympy.Symbol, ...]:
    return tuple(map(sympy.Symbol, names))


class Reader:
    """A reader converts formulas, with the abbreviations written out. Other names become plain symbols."""

    def __init__(
        self, constants: Collection[str] = (), abbreviations: Mapping[str, Node] | None = None
    ) -> None:
        self._abbreviations = abbreviations or {}
        self._known: dict[Node, sympy.Basic] = {Name(name): _CONSTANTS[name] for name in constants}

    def __call__(self, formula: Node | str) -> sympy.Basic:
        node = parse(formula) if isinstance(formula, str) else formula
        if node not in self._known:
            self._known[node] = self._made(node)
        return self._known[node]

    def table(self, formulas: Mapping[str, Node | str]) -> dict[sympy.Symbol, sympy.Expr]:
        return {sympy.Symbol(name): self(formula) for name, formula in formulas.items()}

    def _made(self, node: Node) -> sympy.Basic:
        match node:
            case syntax.Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case Name(name):
                return self(self._abbreviations[name]) if name in self._abbreviations else sympy.Symbol(name)
            case syntax.Negation(operand):
                return -self(operand)
            case syntax.Sum(terms):
                return sympy.Add(*map(self, terms))
            case syntax.Product(factors):
                return sympy.Mul(*map(self, factors))
            case syntax.Quotient(numerator, denominator):
                return self(numerator) / self(denominator)
            case syntax.Power(base, exponent):
                return self(base) ** self(exponent)
            case Call("root", (polynomial, syntax.Number(index))):
                return sympy.Poly(Reader()(polynomial)).sqf_part().real_roots()[int(index) - 1]
            case Call(function, arguments):
                return _FUNCTIONS[function](*map(self, arguments))
            case syntax.Comparison(operands, relations):
                links = zip(pairwise(map(self, operands)), relations, strict=True)
                return sympy.And(*(_related(*sides, relation) for sides, relation in links))
            case syntax.Truth(truth):
                return sympy.true if truth else sympy.false
            case syntax.Not(operand):
                return sympy.Not(self(operand))
            case syntax.And(operands):
                return sympy.And(*map(self, operands))
            case syntax.Or(operands):
                return sympy.Or(*map(self, operands))
        raise TypeError(f"no formula: {node!r}")


def _related(left: sympy.Expr, right: sympy.Expr, relation: str) -> sympy.Basic:
    """With no assumptions on the symbols, SymPy would take long to decide nothing."""
    return sympy.Rel(left, right, relation, evaluate=not (left.free_symbols or right.free_symbols))


class PlainPrinter(StrPrinter):  # type: ignore[misc]
    """This prints SymPy's expressions as a model file has them.

    It notes in `constants` whether it has met pi, which is otherwise a parameter's name.
    """

    def __init__(self) -> None:
        super().__init__()
        self.constants: set[str] = set()

    def _print(self, value: object, **options: object) -> str:
        if isinstance(value, sympy.Abs | sympy.Min | sympy.Max):
            return f"{type(value).__name__.lower()}({self.stringify(value.args, ', ')})"
        if isinstance(value, sympy.And | sympy.Or):
            return f" {type(value).__name__.lower()} ".join(f"({self._print(each)})" for each in value.args)
        if isinstance(value, sympy.Rel):
            return f"{self._print(value.lhs)} {value.rel_op} {self._print(value.rhs)}"
        if isinstance(value, sympy.Float):
            return repr(float(value))
        if value is sympy.E:
            return "exp(1)"
        if value is sympy.pi:
            self.constants.add("pi")
        elif isinstance(value, sympy.Expr) and value.is_Atom and not (value.is_Symbol or value.is_Rational):
            raise InputError(f"SymPy's constant {value} has no meaning in a model; for a name, use Symbol")
        return str(super()._print(value, **options))
