"""These functions build syntax trees that read well. They rearrange, and do no algebra."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from reportgen.model.language.syntax import And, Negation, Node, Product, Quotient, Sum, number

ZERO, ONE = number(0), number(1)


def side_by_side(factors: list[Node]) -> Node:
    """Return the product exactly as it is written, with any brackets and ones among its factors."""
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def term_of(first: Node, rest: Sequence[Any], multiply: Callable[[list[Node]], Node] = side_by_side) -> Node:
    """`rest` alternates * or / with an operand. They group from the left: a/b*c is (a/b)*c."""
    factors = [first]
    for operator, operand in zip(rest[::2], rest[1::2], strict=True):
        if operator == "*":
            factors.append(operand)
        else:
            factors = [Quotient(multiply(factors), operand)]
    return multiply(factors)


def negated(node: Node) -> Node:
    return node.operand if isinstance(node, Negation) else Negation(node)


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.terms if isinstance(node, Sum) else (node,)


def written_factors(node: Node) -> tuple[Node, ...]:
    return node.factors if isinstance(node, Product) else (node,)


def clauses_of(statement: Node) -> tuple[Node, ...]:
    return statement.operands if isinstance(statement, And) else (statement,)


def sum_of(terms: Iterable[Node], positive_first: bool = False) -> Node:
    """The terms of a sum among them become terms of the whole."""
    flat = [each for term in terms for each in terms_of(term)]
    if positive_first and flat:
        flat.insert(0, flat.pop(next((i for i, t in enumerate(flat) if not isinstance(t, Negation)), 0)))
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def added(terms: Iterable[Node]) -> Node:
    """Return the sum as `sum_of` does, but with no term 0."""
    return sum_of(each for each in terms_of(sum_of(terms)) if each not in (ZERO, Negation(ZERO)))


def product_of(factors: Iterable[Node]) -> Node:
    """The factors of a product among them become factors of the whole, and ones are dropped."""
    return side_by_side(
        [each for factor in factors for each in written_factors(factor) if each != ONE] or [ONE]
    )


def scaled(coefficient: Node, factor: Node) -> Node:
    """Return the product, with the coefficient's minus sign in front of it."""
    if isinstance(coefficient, Negation):
        return Negation(scaled(coefficient.operand, factor))
    return product_of([coefficient, factor])


def multiplied(*nodes: Node) -> Node:
    """Return the product, with its sign in front and no factor 1."""
    factors: list[Node] = []
    pending, negative = list(reversed(nodes)), False
    while pending:
        match pending.pop():
            case Negation(operand):
                pending.append(operand)
                negative = not negative
            case Product(parts):
                pending += reversed(parts)
            case node:
                factors.append(node)
    return Negation(product_of(factors)) if negative else product_of(factors)


def divided(node: Node, divisor: Node) -> Node:
    """Return the quotient, with the divisor cancelled where it is a factor."""
    if divisor == ONE:
        return node
    return _cancelled(node, divisor) or Quotient(node, divisor)


def _cancelled(node: Node, factor: Node) -> Node | None:
    match node:
        case _ if node == factor:
            return ONE
        case Negation(operand) if rest := _cancelled(operand, factor):
            return negated(rest)
        case Quotient(numerator, denominator) if rest := _cancelled(numerator, factor):
            return Quotient(rest, denominator)
        case Product(factors):
            for index, each in enumerate(factors):
                if rest := _cancelled(each, factor):
                    return multiplied(*factors[:index], rest, *factors[index + 1 :])
        case Sum(terms):
            rests = [rest for each in terms if (rest := _cancelled(each, factor))]
            return added(rests) if len(rests) == len(terms) else None
    return None
