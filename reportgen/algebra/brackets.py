"""Formulas that are too large to multiply out.

Eight fractions with different denominators make a quotient of polynomials with a million terms. Such a sum is
kept as a sum of brackets, each of which is one generator. To the rest of the algebra a bracket is a function
like `exp`, of which little is known: what is proved about it is true, and much that is true is not proved.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from itertools import accumulate
from operator import add, mul

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import ZERO, Expr, Generator, product, total
from reportgen.algebra.irrational import bracketed, is_bracket
from reportgen.algebra.limits import OutOfReach
from reportgen.model.language.syntax import Node, Product, Sum

#: The most terms in a quotient that is multiplied out, and the most in the products that differentiate it.
_MOST_TERMS, _MOST_PRODUCTS = 2_000, 20_000


def _is_modest(value: Expr) -> bool:
    return value.size <= _MOST_TERMS and value.size * len(value.bottom) <= _MOST_PRODUCTS


def has_brackets(values: Iterable[Expr]) -> bool:
    return any(is_bracket(generator) for each in values for generator in each.nested())


def modest_total(terms: Sequence[Expr]) -> Expr:
    """Add the terms up, with each in a bracket if their sum would be too large otherwise.

    >>> from reportgen.algebra.expression import ONE, Symbol
    >>> fractions = [ONE / (1 + Symbol(f"x_{n}").expr) for n in range(12)]
    >>> modest_total(fractions[:3]).size, modest_total(fractions).size
    (14, 12)
    """
    whole = ZERO
    with suppress(OutOfReach):
        if all(_is_modest(whole := each) for each in accumulate(terms, add)):
            return whole
    return total(map(bracketed, terms))


class BracketingScope(Scope):
    """In this scope, an operation whose result would be too large is done on brackets."""

    def _evaluate(self, node: Node) -> Value:
        operands = [self.value(each).expr for each in node.children]
        partial = accumulate(operands, add if isinstance(node, Sum) else mul)
        with suppress(OutOfReach):
            hopeful = not isinstance(node, Sum | Product) or all(map(_is_modest, partial))
            if hopeful and _is_modest((value := super()._evaluate(node)).expr):
                return value
        inner = copy(self)
        inner._values = {
            each: Value(bracketed(operand), self.value(each).defined)
            for each, operand in zip(node.children, operands, strict=True)
        }
        return Scope._evaluate(inner, node)


def opened(value: Expr) -> Expr:
    """Multiply the brackets out if that leaves a modest value, as it may once the parameters are numbers."""

    def inside(generator: Generator) -> Expr:
        return opened(generator.arguments[0]) if is_bracket(generator) else generator.expr

    def multiplied(polynomial: Expr) -> Expr:
        terms = (product(inside(g) ** n for g, n in powers.items()) * c for c, powers in polynomial.terms)
        return modest_total(list(terms))

    if any(map(is_bracket, value.generators)):
        with suppress(OutOfReach, ZeroDivisionError):
            if _is_modest(whole := multiplied(value.numerator) / multiplied(value.denominator)):
                return whole
    return value
