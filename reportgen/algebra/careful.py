"""Evaluating formulas so that no point at which they have a value is dropped.

A plain `Scope` takes x^n to need x >= 0, and a derivative to need a formula without kinks. That suits a
formula which is only to be read where it is known to be valid. A theorem about all points needs more.
"""

from reportgen.algebra.derivatives import derivative
from reportgen.algebra.evaluate import Scope, Value, power_defined
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula, all_of, has_sign
from reportgen.algebra.indicators import integer_power, resolved
from reportgen.algebra.irrational import of_same_sign, symbolic_powers
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NON_ZERO
from reportgen.algebra.three_valued import surely
from reportgen.model.language.syntax import Call, Node, Power, Quotient


class CarefulScope(Scope):
    """Its values are `defined` exactly where the formula is, up to undecided parts and `indicators`.

    The domain of a power depends on its exponent, and is settled when that gets a value:

    >>> from reportgen.algebra.expression import constant
    >>> from reportgen.algebra.formula import FALSE, TRUE
    >>> from reportgen.model.language.parse import parse
    >>> power, n = CarefulScope().value(parse("(-2)^n")), Symbol("n")
    >>> cube, root = power.subs({n: constant(3)}), power.subs({n: constant(1) / 2})
    >>> int(cube.expr.rational), cube.defined == TRUE, root.defined == FALSE
    (-8, True, True)
    """

    def value(self, node: Node) -> Value:
        if node in self._values:
            return self._values[node]
        value = super().value(node)
        match node:
            case Call("diff", (function, variable)):
                value = differentiated(self.value(function), self.variable(variable))
            case Call("subs", (function, variable, image)):
                value = self.value(function).subs({self.variable(variable): self.value(image).expr})
                value = inheriting(value, self.final(image).defined)
            case Quotient() | Power() | Call("sqrt" | "log" | "tan", _):
                operands = [self.value(each) for each in node.children]
                if isinstance(node, Power):
                    value = _with_integer_exponents(value, *operands)
                given = map(self.final, node.children) if _needs_a_sign(node, operands[-1].expr) else operands
                value = inheriting(value, all_of(each.defined for each in given))
        self._values[node] = value
        return value

    def final(self, node: Node) -> Value:
        """Return the value, for a use that may simplify its powers as if their bases were not negative."""
        value = self.value(node)
        return Value(value.expr, resolved(value.defined)) if symbolic_powers([value.expr]) else value


def _needs_a_sign(node: Node, last: Expr) -> bool:
    """Say whether the operation, or its condition, may use a law of powers with positive bases."""
    if isinstance(node, Quotient):
        return not last.is_plain and any(of_same_sign(each) is not each for each in last.factors[1])
    return not (isinstance(node, Power) and (n := last.rational or 0) > 0 and n.denominator == 1)


def _with_integer_exponents(power: Value, base: Value, exponent: Value) -> Value:
    low, high = base.expr, exponent.expr
    if not high.symbols:
        return power
    possible = has_sign(high, NON_POSITIVE) | has_sign(high - 1, NON_NEGATIVE)
    finite = has_sign(low, NON_ZERO) | has_sign(high, NON_NEGATIVE)
    integral = has_sign(integer_power(low, high), NON_ZERO) & possible & finite
    return Value(power.expr, base.defined & exponent.defined & (power_defined(low, high) | integral))


def inheriting(result: Value, operands: Formula) -> Value:
    """Where it is undecided whether the operands have values, so it is whether the result has one."""
    known = surely(operands)
    return Value(result.expr, operands & (result.defined if known == operands else result.defined | ~known))


def differentiated(function: Value, symbol: Symbol) -> Value:
    return inheriting(Value(*derivative(function.expr, symbol)), function.defined)
