"""The numerical value of a syntax tree, and of its derivatives, in any arithmetic.

Nothing is multiplied out, so this serves for formulas that are too large for the exact algebra.
The algebra keeps `Expr.enclosure` for its own polynomials, because the signs that it proves rest on it.
The importers, which lie below this package, and the audit, which edits trees by the thousand, need only
one operation at a time on floats, and have `float_operation` for that.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial, reduce
from typing import Any, Generic, TypeVar

from flint import arb, ctx, fmpq

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.irrational import PRECISION
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import Call, Name, Negation, Node, Number, Power, Product, Quotient, Sum

T = TypeVar("T")
#: The operations by name, and under "number" the conversion of a ball.
Arithmetic = Mapping[str, Callable[..., Any]]


def rounded(ball: arb) -> float:
    """Return the middle of a ball, or zero if the ball cannot be told from zero."""
    return 0.0 if ball.is_finite() and ball.contains(0) else float(ball)


def _power(base: arb, exponent: arb) -> arb:
    """Raise a ball to a power, even if it contains zero, where FLINT would give up."""
    about_zero = base.is_finite() and base.contains(0) and exponent > 0
    return arb(0, 1) * base.abs_upper() ** exponent if about_zero else base**exponent


OPERATORS: Arithmetic = {name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")}
FUNCTIONS = (*TRANSCENDENTAL, "sqrt", "pow")
#: This is the fastest at single points. It raises where the other arithmetics give nan.
ON_FLOATS: Arithmetic = {
    **OPERATORS,
    **{name: getattr(math, name) for name in FUNCTIONS},
    **{"div": operator.truediv, "min": min, "max": max, "number": rounded},
}
ON_BALLS: Arithmetic = {
    **OPERATORS,
    **{name: getattr(arb, name) for name in (*TRANSCENDENTAL, "min", "max")},
    **{"div": operator.truediv, "pow": _power, "sqrt": partial(_power, exponent=arb(0.5)), "number": arb},
}
#: The derivatives of w = operation(u, v) in u and in v. They are undefined at a kink.
_PARTIALS = {
    "add": ("1", "1"),
    "sub": ("1", "-1"),
    "neg": ("-1",),
    "mul": ("v", "u"),
    "div": ("1/v", "-w/v"),
    "pow": ("v*u^(v - 1)", "w*log(u)"),
    "sqrt": ("1/(2*w)",),
    "abs": ("u/w",),
    "min": ("(w - v)/(u - v)", "(u - w)/(u - v)"),
    "max": ("(w - v)/(u - v)", "(u - w)/(u - v)"),
    "exp": ("w",),
    "log": ("1/u",),
    "sin": ("cos(u)",),
    "cos": ("-sin(u)",),
    "tan": ("1 + w^2",),
    "sinh": ("cosh(u)",),
    "cosh": ("sinh(u)",),
    "tanh": ("1 - w^2",),
    "atan": ("1/(1 + u^2)",),
}
_parsed = cache(parse)


class Interpreter(Generic[T]):
    """An interpreter reduces trees to named operations. A part that trees share is worked out once."""

    def __init__(self, apply: Callable[..., T], leaf: Callable[[Node], T]) -> None:
        """`apply` takes an operation's name and its operands, and `leaf` takes whatever is no operation."""
        self._apply, self._leaf = apply, leaf
        #: Each node is kept beside its value, so that no other takes its id.
        self._known: dict[int, tuple[Node, T]] = {}

    def value(self, node: Node) -> T:
        if id(node) not in self._known:
            self._known[id(node)] = node, self._computed(node)
        return self._known[id(node)][1]

    def _computed(self, node: Node) -> T:
        match node:
            case Negation(operand):
                return self._apply("neg", self.value(operand))
            case Sum(terms):
                return reduce(self._plus, terms[1:], self.value(terms[0]))
            case Product(factors):
                return reduce(partial(self._apply, "mul"), map(self.value, factors))
            case Quotient(top, bottom):
                return self._apply("div", self.value(top), self.value(bottom))
            case Power(base, exponent):
                return self._apply("pow", self.value(base), self.value(exponent))
            case Call("min" | "max" as name, arguments):
                return reduce(partial(self._apply, name), map(self.value, arguments))
            case Call(name, (argument,)) if name in _PARTIALS:
                return self._apply(name, self.value(argument))
        return self._leaf(node)

    def _plus(self, total: T, term: Node) -> T:
        if isinstance(term, Negation):
            return self._apply("sub", total, self.value(term.operand))
        return self._apply("add", total, self.value(term))


class Tape:
    """A tape holds formulas as single operations (a Wengert list), which can be differentiated and run.

    A quantity is known by its place in the list, and the variables come first. `values` gives the other
    names a number or a formula. Whatever holds no variable is worked out at once, in high precision.

    >>> tape = Tape(["x"], {"a": 3.0, "cube": parse("x^3")})
    >>> f = tape.record(parse("a*cube - x"))
    >>> tape.function([f, *tape.derivatives([f], {0: tape.one})], ON_FLOATS)([2.0])
    [22.0, 35.0]
    """

    def __init__(self, variables: Sequence[str], values: Mapping[str, float | Node]) -> None:
        self._variables, self._values = list(variables), {"pi": _parsed("4*atan(1)"), **values}
        self._steps: list[tuple[str, tuple[int, ...]]] = [("variable", ())] * len(variables)
        self._places: dict[object, int] = {}
        self.constants: dict[int, arb] = {}
        self._trees = Interpreter(self._apply, self._leaf)
        self.zero, self.one = self.record(_parsed("0")), self.record(_parsed("1"))

    def record(self, tree: Node) -> int:
        with ctx.workprec(PRECISION):
            return self._trees.value(tree)

    def derivatives(self, outputs: Sequence[int], direction: Mapping[int, int]) -> list[int]:
        """Record the derivatives of the outputs, given those of the variables that move (forward mode)."""
        slopes = dict(direction)
        with ctx.workprec(PRECISION):
            for place in self._needed(outputs):
                moving = [(k, slopes[each]) for k, each in enumerate(self._steps[place][1]) if each in slopes]
                if terms := [self._apply("mul", self._partial(place, k), slope) for k, slope in moving]:
                    slopes[place] = reduce(partial(self._apply, "add"), terms)
        return [slopes.get(each, self.zero) for each in outputs]

    def function(
        self, outputs: Sequence[int], arithmetic: Arithmetic
    ) -> Callable[[Sequence[Any]], list[Any]]:
        """Return the outputs as a function of the variables."""
        needed = self._needed(outputs)
        last_use = {each: place for place in needed for each in self._steps[place][1]}
        last_use |= dict.fromkeys([*outputs, *self.constants], -1)
        constants = [place for place in needed if place in self.constants]
        slot = {place: index for index, place in enumerate([*range(len(self._variables)), *constants])}
        initial = [arithmetic["number"](self.constants[place]) for place in constants]
        program, free = [], list[int]()
        for place in (each for each in needed if each not in slot):
            name, operands = self._steps[place]
            # A slot that has served is used again, or every array in a long formula would be kept.
            free += {slot[each] for each in operands if last_use[each] == place}
            if not free:
                free.append(len(self._variables) + len(initial))
                initial.append(None)
            slot[place] = free.pop()
            second = slot[operands[1]] if len(operands) > 1 else None
            program.append((arithmetic[name], slot[place], slot[operands[0]], second))
        results = [slot[each] for each in outputs]

        def run(variables: Sequence[Any]) -> list[Any]:
            slots = [*variables, *initial]
            for operate, target, u, v in program:
                slots[target] = operate(slots[u]) if v is None else operate(slots[u], slots[v])
            return [slots[each] for each in results]

        return run

    def _needed(self, outputs: Sequence[int]) -> list[int]:
        needed = set(outputs)
        for place in range(max(outputs, default=0), 0, -1):
            if place in needed:
                needed.update(self._steps[place][1])
        return sorted(needed)

    def _partial(self, place: int, position: int) -> int:
        name, operands = self._steps[place]
        named: dict[Node, int] = {Name("u"): operands[0], Name("v"): operands[-1], Name("w"): place}
        rule = Interpreter(self._apply, lambda leaf: named[leaf] if leaf in named else self._leaf(leaf))
        return rule.value(_parsed(_PARTIALS[name][position]))

    def _leaf(self, node: Node) -> int:
        match node:
            case Name(name) if name in self._variables:
                return self._variables.index(name)
            case Name(name):
                value = self._values[name]
                return self._trees.value(value) if isinstance(value, Node) else self._constant(arb(value))
            case Number(number):
                return self._constant(arb(fmpq(number.numerator, number.denominator)))
        return self._constant(Scope().value(node).expr.enclosure({}))

    def _constant(self, ball: arb) -> int:
        """A small integer has only one place, so that a factor or an exponent of one is recognised."""
        small = ball.is_integer() and abs(ball) < 1000
        place = self._place(float(ball) if small else object(), ("number", ()))
        self.constants[place] = ball
        return place

    def _apply(self, name: str, *operands: int) -> int:
        if all(each in self.constants for each in operands):
            return self._constant(ON_BALLS[name](*(self.constants[each] for each in operands)))
        if name in ("mul", "pow") and operands[1] == self.one:
            return operands[0]
        if name == "mul" and operands[0] == self.one:
            return operands[1]
        return self._place((name, operands), (name, operands))

    def _place(self, key: object, step: tuple[str, tuple[int, ...]]) -> int:
        if key not in self._places:
            self._places[key] = len(self._steps)
            self._steps.append(step)
        return self._places[key]
