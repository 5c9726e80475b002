"""A formula takes its exact value from the text's definitions, and then from the model's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from reportgen.algebra.evaluate import CONSTANTS, UNDEFINED, Scope, Value, integer, name_of
from reportgen.algebra.expression import Symbol, by_name
from reportgen.algebra.formula import TRUE, Formula, all_of
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.matrix import determinant, trace
from reportgen.analyses.field import VectorField
from reportgen.audit import grids
from reportgen.audit.calculus import Unknown, applied, as_entry, derivative
from reportgen.audit.glossary import Definition, Glossary, is_variable
from reportgen.audit.grids import Grid
from reportgen.model.language.syntax import Call, Name, Node, Point, names_in
from reportgen.model.model import System

#: The names under which a paper may write the model's Jacobian without defining it.
JACOBIANS = ("J", "A", "J_cal", "A_vec")
_DEEPEST = 40


@dataclass
class Surroundings:
    """This holds for a whole manuscript. `varying` has (x, t) if it mentions dx/dt or x(t)."""

    system: System | None = None
    varying: set[tuple[str, str]] = field(default_factory=set)
    matrices: set[str] = field(default_factory=set)

    @cached_property
    def vector_field(self) -> VectorField | None:
        return VectorField.of(self.system) if self.system else None

    @cached_property
    def own(self) -> Meanings:
        """These are the model's names, untouched by the text's."""
        return Meanings(self, Glossary())

    @cached_property
    def bare(self) -> Meanings:
        """Here every name is a symbol."""
        return Meanings(Surroundings(), Glossary())

    @cached_property
    def base(self) -> frozenset[str]:
        return frozenset((*self.system.states, *self.system.parameters) if self.system else ())

    @property
    def states(self) -> tuple[str, ...]:
        return self.system.states if self.system else ()

    @property
    def constants(self) -> tuple[str, ...]:
        return self.system.constants if self.system else ()

    def is_matrix(self, name: str) -> bool:
        """Tell whether it is bold, or the text has called it a matrix or a vector."""
        return "_vec" in name or name in self.matrices

    def varies(self, name: str) -> bool:
        return any(each == name for each, _ in self.varying)

    def admissible(self, symbols: Iterable[Symbol]) -> Formula:
        """Return what the model's ranges and assumptions ask of these symbols and its parameters."""
        if not (field := self.vector_field):
            return TRUE
        return all_of([field.domain.formula, *(field.ranges.get(each, TRUE) for each in by_name(symbols))])

    def abbreviation(self, name: str) -> Node | None:
        if self.system and name in self.system.points:
            return Point(self.system.points[name])
        return self.system.definitions.get(name) if self.system else None


class Meanings(Scope):
    """The names in `free` stand for themselves. A name that nothing defines is a symbol."""

    def __init__(self, setting: Surroundings, glossary: Glossary, free: frozenset[str] = frozenset()) -> None:
        super().__init__()
        self.setting, self.glossary, self._free = setting, glossary, free
        self._inner: dict[frozenset[str], Meanings] = {}
        # By identity, since hashing a tree walks all of it. Each node is kept, so that no other takes its id.
        self._known: dict[str | int, tuple[Node, Value]] = {}
        self._grids: dict[str | int, tuple[Node, Grid | None]] = {}
        self._open: list[str] = []
        self._home: Meanings = self

    def freeing(self, names: Iterable[str]) -> Meanings:
        free = self._free | {name for name in names if self.is_defined(name)}
        if free == self._free:
            return self
        if free not in self._inner:
            self._inner[free] = Meanings(self.setting, self.glossary, free)
            self._inner[free]._open = self._open
        return self._inner[free]

    def is_defined(self, name: str) -> bool:
        return self._source(name) is not None

    def _source(self, name: str) -> tuple[Meanings, Node] | None:
        """Return what a name stands for, and where to evaluate that."""
        if name in self._free or name in self.setting.base:
            return None
        definition = self.glossary.latest(("name", name))
        clauses = self.glossary.current.get(("function", name), ())
        general = (each for each in reversed(clauses) if all(isinstance(p, Name) for p in each.parameters))
        if definition := definition or next(general, None):
            return self._home, definition.body
        if (tree := self.setting.abbreviation(name)) is not None:
            return self.setting.own, tree
        return None

    @contextmanager
    def inside(self, subject: str) -> Iterator[None]:
        if self._open.count(subject) > 2 or len(self._open) > _DEEPEST:
            raise OutOfReach(f"the definition of {subject} uses itself, or rests on too many others")
        self._open.append(subject)
        try:
            yield
        finally:
            self._open.pop()

    def _evaluate(self, node: Node) -> Value:
        if (grid := self.grid(node)) is not None:
            return grids.only_entry(grid)
        if isinstance(node, Name) and node.name not in self._names:
            if source := self._source(node.name):
                with self.inside(node.name):
                    return source[0].value(source[1])
            if node.name in self.setting.constants:
                return Value(CONSTANTS[node.name])
            if entry := as_entry(self, node.name):
                return self.value(entry)
            if node.name == "dots":
                return Value(Unknown("the dots", (self.fresh("dots").expr,)).expr)
        return super()._evaluate(node)

    def grid(self, node: Node) -> Grid | None:
        """Return the value of a matrix or of a point, which is a column, or None for a number."""
        key = node.name if isinstance(node, Name) else id(node)
        if key not in self._grids:
            self._grids[key] = node, self._grid(node)
        return self._grids[key][1]

    def value(self, node: Node) -> Value:
        key = node.name if isinstance(node, Name) else id(node)
        if key not in self._known:
            try:
                self._known[key] = node, self._evaluate(node)
            except ZeroDivisionError:
                self._known[key] = node, UNDEFINED
        return self._known[key][1]

    def binding(self, names: Mapping[str, Value]) -> Self:
        inner = super().binding(names)
        inner._known, inner._grids = {}, {}
        return inner

    def _grid(self, node: Node) -> Grid | None:
        match node:
            case Name(name) if name in self._names:
                return None
            case Name(name) if source := self._source(name):
                with self.inside(name):
                    return source[0].grid(source[1])
            case Name(name) if self._is_jacobian(name):
                return self._jacobian() if name != "A" else None
            case Name(name) if self._is_jacobian("J") and name.startswith("J_") and self.grid(Name(name[2:])):
                return self.grid(Call("apply", (Name("J"), Name(name[2:]))))
            case Call("apply", (Name(name), *arguments)):
                if match := self.clause(name, arguments):
                    inner, body, values = match
                    with self.inside(name):
                        return grids.substituted(inner.grid(body), values)
                if self._is_jacobian(name) and (place := self.place(arguments)):
                    return grids.substituted(self._jacobian(), place)
                return self.grid(Name(name)) if self.is_echo(name, arguments) else None
            case Call("at", (operand, *where)):
                return grids.substituted(self.grid(operand), self._bindings(where))
        return grids.arithmetic(node, self.grid, self.value)

    def _is_jacobian(self, name: str) -> bool:
        spoken_for = name in self.setting.base or self.is_defined(name)
        return bool(self.setting.system) and name in JACOBIANS and not spoken_for

    def _jacobian(self) -> Grid:
        field = self.setting.vector_field
        assert field
        return [[Value(each, field.defined) for each in row] for row in field.jacobian]

    def spread(self, arguments: Sequence[Node]) -> list[Value]:
        """A point counts as its coordinates."""
        return [each for node in arguments for row in self.grid(node) or [[self.value(node)]] for each in row]

    def states(self) -> list[Symbol]:
        """List the model's states, or else those of the system that the text stated last."""
        if self.setting.vector_field:
            return list(self.setting.vector_field.states)
        rates = [held[-1] for key, held in self.glossary.current.items() if key[0] == "rate"]
        latest = max((each.block for each in rates), default=0)
        return [
            Symbol(each.key[1]) for each in rates if each.block == latest and not self.is_defined(each.key[1])
        ]

    def place(self, arguments: Sequence[Node]) -> dict[Symbol, Value]:
        values, states = self.spread(arguments), self.states()
        return dict(zip(states, values, strict=True)) if len(values) == len(states) else {}

    def _bindings(self, where: Sequence[Node]) -> dict[Symbol, Value]:
        if len(where) == 1 and (place := self.place(where)):
            return place
        bindings: dict[Symbol, Value] = {}
        for names, values in zip(where[::2], where[1::2], strict=False):
            for name, value in zip(self.spread([names]), self.spread([values]), strict=False):
                bindings |= {each: value for each in name.expr.symbols if each.expr == name.expr}
        if not bindings:
            raise OutOfReach("it is not known what is put in at the bar")
        return bindings

    def clause(
        self, name: str, arguments: Sequence[Node]
    ) -> tuple[Meanings, Node, dict[Symbol, Value]] | None:
        """Find the latest definition of the function that fits the arguments."""
        clauses = self.glossary.current.get(("function", name), ())
        values = self.spread(arguments) if clauses else []
        for clause in reversed(clauses):
            if clause.parameters == tuple(arguments):
                return self, clause.body, {}
            if len(clause.parameters) == len(values) and self._fits(clause, values):
                pairs = zip(clause.parameters, values, strict=True)
                bound = {Symbol(name_of(each)): value for each, value in pairs if is_variable(each)}
                return self.freeing(each.text for each in bound), clause.body, bound
        return None

    def _fits(self, clause: Definition, values: Sequence[Value]) -> bool:
        pairs = zip(clause.parameters, values, strict=True)
        with self.inside(clause.key[1]):
            return all(is_variable(each) or self.value(each).expr == value.expr for each, value in pairs)

    def is_echo(self, name: str, arguments: Sequence[Node]) -> bool:
        """Tell whether the arguments only recall what the name depends on, as in x(t) or u(eta)."""
        if not all(isinstance(each, Name) and not self.is_defined(each.name) for each in arguments):
            return False
        source = self._source(name)
        if source is None or list(arguments) == [Name("t")]:
            return list(arguments) == [Name("t")]
        own = source[0].spread([source[1]])
        return {Symbol(name_of(each)) for each in arguments} <= {s for each in own for s in each.expr.symbols}

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        first = arguments[0]
        match function:
            case "constant":
                return Value(CONSTANTS[name_of(first)])
            case "apply":
                return applied(self, first, arguments[1:])
            case "dot" | "prime" | "by" | "partial" | "rhs":
                return derivative(self, function, first, arguments[1:])
            case "at":
                return grids.put_in(self.value(first), self._bindings(arguments[1:]))
            case "entry" | "J":
                grid = self._square(first) if function == "J" else self.grid(first)
                if not grid or integer(arguments[1]) > len(grid) or integer(arguments[2]) > len(grid[0]):
                    raise grids.Misfit("a matrix has no such entry")
                return grid[integer(arguments[1]) - 1][integer(arguments[2]) - 1]
            case "det" | "tr" | "disc":
                return self._invariant(function, first)
            case "abs" if self.grid(first):
                return self._invariant("det", first)
            case "abs" if isinstance(first, Name) and (first.name[0].isupper() or "_vec" in first.name):
                if first.name not in self.setting.base and not self.is_defined(first.name):
                    return self.unknown(f"|{first.name}|", arguments)
            case "min" | "max" if len(arguments) == 1 and isinstance(first, Point):
                return super().call(function, first.coordinates)
            case "min" | "max" if len(arguments) == 1:
                return self.unknown(function, arguments)
            case "operator":
                return self.unknown(name_of(first), arguments[1:])
            case "series" if any(name_of(arguments[1]) in each.partition("_")[2] for each in names_in(first)):
                raise OutOfReach("only geometric series are summed")
        return super().call(function, arguments)

    def unknown(self, name: str, arguments: Sequence[Node]) -> Value:
        values = self.spread(arguments)
        return Value(Unknown(name, tuple(v.expr for v in values)).expr, all_of(v.defined for v in values))

    def _square(self, node: Node) -> Grid | None:
        """Return a square matrix. A point stands for the model's Jacobian there."""
        grid = self.grid(node)
        if grid and self.setting.system and len(grid[0]) == 1 and (place := self.place([node])):
            return grids.substituted(self._jacobian(), place)
        return grid if grid and len(grid) == len(grid[0]) <= grids.LARGEST else None

    def _invariant(self, function: str, node: Node) -> Value:
        if (grid := self._square(node)) is None:
            return self.unknown(function, [node])
        matrix, defined = grids.exprs(grid), grids.defined(grid)
        if function == "disc":
            return Value(trace(matrix) ** 2 - 4 * determinant(matrix), defined)
        return Value(trace(matrix) if function == "tr" else determinant(matrix), defined)

    def rates(self, variable: str) -> Mapping[str, tuple[Meanings, Node]]:
        """Return the derivatives by a variable that are stated, each with where to evaluate it."""
        system = self.setting.system
        own = system.equations.items() if system and variable == "t" else ()
        stated = (held[-1] for key, held in self.glossary.current.items() if key[::2] == ("rate", variable))
        return {name: (self.setting.own, tree) for name, tree in own} | {
            each.key[1]: (self._home, each.body) for each in stated
        }
