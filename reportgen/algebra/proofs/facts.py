"""What is known at one point of a proof, and what is evident from it.

A sign is evident if it follows from the shape of a formula and the known signs of its parts: a sum of
positive terms is positive, a square is not negative. That takes no algebra, so a reader sees it too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from functools import reduce
from itertools import pairwise

from reportgen.algebra.evaluate import CONSTANTS, Scope, Value, name_of
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, all_of, has_sign
from reportgen.algebra.irrational import Radical, is_power, numerical_sign
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import OutOfReach, remembered, spend
from reportgen.algebra.matrix import determinant
from reportgen.algebra.proofs.steps import Cases, Deduction, Line, Setting, Substitution
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    RELATION_OF,
    RELATIONS,
    Signs,
    opposite,
    plus,
    raised,
    times,
)
from reportgen.model.functions import ELEMENTARY, ODD_AND_INCREASING
from reportgen.model.language.literal import integer_value
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Not,
    Number,
    Or,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    call,
    calls,
    names_in,
    number,
    related,
    walk,
)

#: These functions refer to the equations, or bind a name. Nothing is evident of their values.
CALCULUS = ("rhs", "diff", "subs", "at", "det")
_WORK_PER_NODE = 30
_Key = tuple[frozenset[str], Expr]


class _Reader(Scope):
    """This scope gives the formulas of a setting their values, with a formula in place of some roots.

    That holds at one point only, so the `original` reads what is differentiated or taken at another point.
    """

    def __init__(self, setting: Setting, roots: Mapping[Node, Node], original: _Reader | None = None) -> None:
        named = [pair for each in setting.layers for pair in each.definitions]
        self.definitions = dict(named)
        self.equations = dict(next((each.equations for each in setting.layers[::-1] if each.equations), ()))
        self.roots, self.original = roots, original or self
        self._free: dict[Node, frozenset[str]] = {}
        super().__init__(self.definitions)
        if len(set(named)) > len(self.definitions):
            raise OutOfReach("a name has two definitions")
        try:
            for name in () if original else self.definitions:
                self.free(Name(name))
        except RecursionError:
            raise OutOfReach("a definition is circular") from None

    @property
    def denominators(self) -> list[Node]:
        """A reader knows these from the equations, in the form that they have there."""
        return [each.denominator for each in walk(*self.equations.values()) if isinstance(each, Quotient)]

    def free(self, node: Node) -> frozenset[str]:
        """Return the symbols that are written in a formula and are not bound, even those that cancel."""
        if node not in self._free:
            own, parts = frozenset[str](), node.children
            match node:
                case Name(name):
                    own, parts = (
                        (own, [self.definitions[name]]) if name in self.definitions else (own | {name}, [])
                    )
                case Call("rhs", (Name(state),)):
                    parts = [self.equations[state]]
                case Call("root" | "diff" as function, _):
                    parts = parts[: function == "diff"]
                case Call("subs" | "at" as function, arguments):
                    bound = self._bound(function, arguments)
                    own, parts = self.free(arguments[0]).difference(bound), [*bound.values()]
            self._free[node] = own.union(*map(self.free, parts))
        return self._free[node]

    def _bound(self, function: str, arguments: tuple[Node, ...]) -> dict[str, Node]:
        """Return the symbols that `subs` or `at` replaces, each with the formula that takes its place."""
        names = [name_of(arguments[1])] if function == "subs" else [*self.equations]
        if not self.definitions.keys().isdisjoint(names):
            raise OutOfReach("a name with a definition cannot vary")
        return dict(zip(names, arguments[2:] or arguments[1].children, strict=True))

    def _evaluate(self, node: Node) -> Value:
        found = self.value(self.roots[node]) if node in self.roots else super()._evaluate(node)
        if isinstance(node, Power) and not self.value(node.exponent).expr:  # 0^0 has no value.
            return Value(found.expr, found.defined & has_sign(self.value(node.base).expr, NON_ZERO))
        return found

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        if function == "pi":
            return Value(CONSTANTS["pi"])
        if function == "rhs":
            return self.value(self.equations[name_of(arguments[0])])
        if function in ("subs", "at"):
            place = {Symbol(x): self.value(each) for x, each in self._bound(function, arguments).items()}
            found = self.original.value(arguments[0]).subs({x: each.expr for x, each in place.items()})
            return Value(found.expr, all_of(each.defined for each in (found, *place.values())))
        if function == "diff":
            return self.original._slope(arguments[0], name_of(arguments[1]))
        if function == "det":
            rows = [[self.value(each) for each in row.children] for row in arguments]
            defined = all_of(each.defined for row in rows for each in row)
            return Value(determinant([[each.expr for each in row] for row in rows]), defined)
        if function not in (*ELEMENTARY, "min", "max", "root"):
            raise OutOfReach(f"{function} has no meaning in a certificate")
        return super().call(function, arguments)

    def _slope(self, function: Node, name: str) -> Value:
        """A root has no derivative where it vanishes."""
        if name in self.definitions:
            raise OutOfReach("a name with a definition cannot vary")
        found, variable = self.value(function), Symbol(name)
        bases = (
            each.arguments[0] for each in found.expr.nested() if isinstance(each, Radical) or is_power(each)
        )
        smooth = all_of(has_sign(each, NON_ZERO) for each in bases if variable in each.symbols)
        return Value(found.expr.diff(variable), found.defined & smooth)


class _Literal(Scope):
    """This scope takes each name, and each use of the calculus, for a symbol."""

    def call(self, function: str, arguments: tuple[Node, ...]) -> Value:
        if function in (*CALCULUS, "pi"):
            return Value(Symbol(plain(Call(function, arguments))).expr)
        return super().call(function, arguments)


@remembered()
def literally(node: Node) -> Expr:
    """Return the value with no name written out."""
    return _Literal().value(node).expr


@remembered()
def _key(node: Node) -> _Key:
    """Two spellings of one formula have the same key."""
    return frozenset(names_in(node)), literally(node)


def difference(left: Node, right: Node) -> Node:
    if number(0) in (left, right):
        return left if right == number(0) else Negation(right)
    return Sum((left, Negation(right)))


def above_tangent(function: Node) -> Node:
    """Return u - 1 - log(u), or exp(u) - 1 - u. Each is positive but where the curve touches its tangent."""
    (u,) = function.children
    first, last = (u, function) if calls(function, "log") else (function, u)
    return Sum((first, Negation(number(1)), Negation(last)))


def contrary(statement: Comparison) -> Comparison:
    """Return the single comparison that holds where this one is defined and false."""
    return Comparison(statement.operands, (RELATION_OF[ANY_SIGN - RELATIONS[statement.relations[0]]],))


def links(statement: Comparison) -> list[Comparison]:
    """Split a chain of comparisons into single ones."""
    pairs = zip(pairwise(statement.operands), statement.relations, strict=True)
    return [related(left, relation, right) for (left, right), relation in pairs]


class Facts:
    """Facts are never changed: each method that learns something returns new ones.

    >>> from reportgen.model.language.parse import parse
    >>> facts = Facts.of(Setting(given=(parse("0 < p < 1"), parse("r > 0"))))
    >>> facts.signs(parse("r*(1 - p) + p^2")) == POSITIVE, facts.signs(parse("r - r*p")) == POSITIVE
    (True, False)
    >>> facts.after([Deduction(parse("r - r*p"), parse("r*(1 - p)"))]).truth(parse("r > r*p"))
    True
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.reader = _Reader(setting, {})
        self.solved: dict[Symbol, Expr] = {}
        #: The quantities that are known to be defined, each with its signs.
        self.quantities: dict[_Key, tuple[Node, Signs]] = {}
        #: The spellings of those quantities, since x^2/x is not defined wherever x is.
        self._defined: frozenset[Node] = frozenset()
        self.statements: dict[Node, bool] = {}
        self._signs: dict[Node, Signs | None] = {}

    @staticmethod
    @remembered()
    def of(setting: Setting) -> Facts:
        if setting.within and not (setting.definitions or setting.equations):
            facts, layers = Facts.of(setting.within)._copy(), [setting]
            facts.setting = setting
        else:
            facts, layers = Facts(setting), list(setting.layers)
        for each in (statement for layer in layers for statement in layer.given):
            facts._assume(each, True)
        if not setting.within and facts.absurd:
            raise OutOfReach("the outermost hypotheses contradict each other")
        return facts

    def _copy(self) -> Facts:
        other = copy(self)
        vars(other).pop("absurd", None)
        other.quantities, other.statements, other._signs = dict(self.quantities), dict(self.statements), {}
        return other

    def value(self, node: Node) -> Expr:
        """Return the value after all substitutions. Raises ZeroDivisionError if they leave it none."""
        found = self.reader.value(node)
        if found.defined == FALSE:
            raise ZeroDivisionError
        return found.expr.subs(self.solved)

    def within(self, *nodes: Node) -> Iterator[Node]:
        """Yield the parts of the trees and of the definitions that they use, outside the calculus."""
        pending, seen = list(nodes), set[Node]()
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                yield node
                if isinstance(node, Name) and node.name in self.reader.definitions:
                    pending.append(self.reader.definitions[node.name])
                elif not calls(node, *CALCULUS, "root"):
                    pending += node.children

    def signs(self, node: Node) -> Signs | None:
        """Return the evident signs of an expression, or None unless it is evidently defined."""
        if node not in self._signs:
            spend(_WORK_PER_NODE)
            found = self._by_shape(node)
            if found is None or len(found) > 1:
                found = self._as_a_constant(node) or found
            is_defined = found is not None or node in self._defined
            if is_defined and not isinstance(node, Number) and (known := self._known(node)) is not None:
                found = known if found is None else known & found
            self._signs[node] = found
        return self._signs[node]

    def _known(self, node: Node) -> Signs | None:
        names, value = _key(node)
        if (names, -value) in self.quantities:
            return opposite(self.quantities[names, -value][1])
        return self.quantities[names, value][1] if (names, value) in self.quantities else None

    def _as_a_constant(self, node: Node) -> Signs | None:
        if isinstance(node, Point) or self.reader.original.free(node):
            return None
        found = self.reader.original.value(node)
        sign = numerical_sign(found.expr) if found.defined == TRUE else None
        return None if sign is None else frozenset({sign})

    def _by_shape(self, node: Node) -> Signs | None:
        if isinstance(node, Number):
            return POSITIVE if node.value else NULL
        if isinstance(node, Name):
            meaning = self.reader.definitions.get(node.name)
            return self.signs(meaning) if meaning else ANY_SIGN
        if calls(node, *CALCULUS, "root"):
            return None
        parts = [signs for each in node.children if (signs := self.signs(each)) is not None]
        if len(parts) < len(node.children):
            return None
        match node:
            case Negation():
                return opposite(parts[0])
            case Sum((_, _, Negation(Call("log", (u,))))) if node == above_tangent(call("log", u)):
                return raised(self.signs(difference(u, number(1))) or ANY_SIGN, 2)
            case Sum((Call("exp", (u,)) as first, _, _)) if node == above_tangent(first):
                return raised(self.signs(u) or ANY_SIGN, 2)
            case Sum():
                return reduce(plus, parts)
            case Product():
                return reduce(times, parts)
            case Quotient() if 0 not in parts[1]:
                return times(*parts)
            case Power(_, exponent) if (whole := integer_value(exponent)) is not None:
                return raised(parts[0], whole) if whole > 0 or 0 not in parts[0] else None
            case Power() if parts[0] <= POSITIVE or (parts[0] <= NON_NEGATIVE and parts[1] <= POSITIVE):
                return parts[0]
            case Call("sqrt", _) if parts[0] <= NON_NEGATIVE:
                return parts[0]
            case Call("abs", _):
                return raised(parts[0], 2)
            case Call("exp" | "cosh", _):
                return POSITIVE
            case Call("log", (argument,)) if parts[0] <= POSITIVE:
                return self.signs(difference(argument, number(1)))
            case Call(function, _) if function in ODD_AND_INCREASING:
                return parts[0]
            case Call("sin" | "cos" | "min" | "max", _):
                return ANY_SIGN
        return None

    def truth(self, statement: Node) -> bool | None:
        """Say whether the statement is evidently true or evidently false, or else return None."""
        known = self.statements.get(statement)
        return self._evaluated(statement) if known is None else known

    def _evaluated(self, statement: Node) -> bool | None:
        match statement:
            case Truth(value):
                return value
            case Not(operand):
                return None if (inner := self.truth(operand)) is None else not inner
            case Comparison((left, right), (relation,)):
                if (signs := self.signs(difference(left, right))) is None:
                    return None
                return (
                    True if signs <= RELATIONS[relation] else None if signs & RELATIONS[relation] else False
                )
        parts = [self.truth(each) for each in _parts(statement)]
        decisive = isinstance(statement, Or)
        return decisive if decisive in parts else None if None in parts else not decisive

    def shows(self, statement: Node) -> bool:
        """Say whether the statement is evident, or is an identity, or the facts contradict each other."""
        match statement:
            case Comparison((left, right), ("==",)) if self.signs(difference(left, right)) is not None:
                if not self.value(left) - self.value(right):
                    return True
        return bool(self.truth(statement)) or self.absurd

    @lazy
    def absurd(self) -> bool:
        return any(self.signs(node) == frozenset() for node, _ in self.quantities.values()) or any(
            self._evaluated(each) is (not value) for each, value in self.statements.items()
        )

    def assuming(self, statement: Node, value: bool = True) -> Facts:
        other = self._copy()
        other._assume(statement, value)
        return other

    def presuming(self, statement: Node) -> Facts:
        """Take the sides of a single comparison to be defined."""
        other = self._copy()
        if isinstance(statement, Comparison) and len(statement.relations) == 1:
            other._presume(difference(*statement.operands))
            if other.quantities != self.quantities and other.absurd and not self.absurd:
                raise OutOfReach("a formula has no real value")
        return other

    def _assume(self, statement: Node, value: bool) -> None:
        self.statements[statement] = value
        match statement:
            case Not(operand):
                self._assume(operand, not value)
            case Comparison((left, right), (relation,)):
                if value:
                    self._presume(difference(left, right))
                # A comparison may be false because a side has no value.
                if self.signs(difference(left, right)) is not None:
                    signs = RELATIONS[relation]
                    self._learn(difference(left, right), signs if value else ANY_SIGN - signs)
            case And() | Or() | Comparison() if value != isinstance(statement, Or):
                for each in _parts(statement):
                    self._assume(each, value)

    def _presume(self, node: Node) -> None:
        if self.signs(node) is not None:
            return
        if isinstance(node, Name):
            self._presume(self.reader.definitions[node.name])
        for each in () if calls(node, *CALCULUS, "root") else node.children:
            self._presume(each)
        match node:
            case Quotient(_, denominator) if 0 in (self.signs(denominator) or NULL):
                self._learn(denominator, NON_ZERO)
            case Call("sqrt" | "log" as function, (argument,)):
                self._learn(argument, POSITIVE if function == "log" else NON_NEGATIVE)
        if self.reader.original.value(node).defined == FALSE:
            raise OutOfReach("a formula has no real value")
        if self.signs(node) is None:
            self._learn(node, ANY_SIGN)

    def _learn(self, node: Node, signs: Signs) -> None:
        """Record the signs of a quantity. If it is not zero, then neither is any of its factors."""
        names, value = _key(node)
        if isinstance(node, Negation):
            return self._learn(node.operand, opposite(signs))
        if value != ZERO and (names, -value) in self.quantities:
            value, signs = -value, opposite(signs)
        first, known = self.quantities.get((names, value), (node, ANY_SIGN))
        self.quantities[names, value] = first, known & signs
        self._defined, self._signs = self._defined | {node}, {}
        if 0 not in signs:
            whole = isinstance(node, Power) and integer_value(node.exponent)
            for each in (
                node.children if isinstance(node, Product | Quotient) else node.children[: bool(whole)]
            ):
                if 0 in (self.signs(each) or NULL):
                    self._learn(each, NON_ZERO)

    def after(self, lines: Iterable[Line]) -> Facts | None:
        """Return the facts after the lines, or None if one of them does not follow."""
        facts = self
        for line in lines:
            if not (facts := facts._copy())._accepts(line):
                return None
        return facts

    def _accepts(self, line: Line) -> bool:
        match line:
            case Deduction(quantity, rewriting, vanishing, relation):
                first, second = self.signs(quantity), self.signs(rewriting)
                if first is None or second is None or (vanishing and self.signs(vanishing) != NULL):
                    return False
                if relation and not second <= RELATIONS[relation]:
                    return False
                if self.value(quantity) - self.value(rewriting) - self.value(vanishing or number(0)):
                    return False
                self._learn(quantity, first & second)
                self._learn(rewriting, first & second)
            case Substitution(Name(name) as old, value):
                if name in self.reader.definitions or self.signs(difference(old, value)) != NULL:
                    return False
                step = {Symbol(name): self.value(value)}
                self.solved = {symbol: each.subs(step) for symbol, each in self.solved.items()} | step
            case Substitution(old, value):
                if not all((self.signs(each) or ANY_SIGN) <= NON_NEGATIVE for each in (old, value)):
                    return False
                if self.value(old) ** 2 - self.value(value) ** 2 or old in self.within(value):
                    return False
                self.reader = _Reader(self.setting, {**self.reader.roots, old: value}, self.reader.original)
            case Cases(conclusion, branches):
                rest = self
                for each in branches:
                    inside = self.assuming(each.condition).after(each.lines)
                    if not (inside and inside.shows(conclusion)):
                        return False
                    rest = rest.assuming(each.condition, False)
                self._assume(conclusion, True)
                return rest.absurd
        return True


def _parts(statement: Node) -> list[Node]:
    return [*links(statement)] if isinstance(statement, Comparison) else statement.children
