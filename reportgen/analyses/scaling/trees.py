"""Values are put into formulas, which keep the shape that their author gave them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import prod, trunc

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.formula import TRUE
from reportgen.model.language.literal import rational_value
from reportgen.model.language.shapes import negated, product_of, sum_of, terms_of
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    inline,
    names_in,
    number,
)


def specialised(node: Node, values: Mapping[str, Node]) -> Node:
    """Replace these names, and rid the tree of the ones and zeros that this leaves."""
    if isinstance(node, Name) or all(isinstance(values.get(n, Name(n)), Name) for n in names_in(node)):
        return inline(node, values)
    match node := node.mapped(lambda each: specialised(each, values)):
        case Negation() | Product():
            return fraction([node], [])
        case Sum(terms):
            return _sum(terms)
        case Quotient(numerator, denominator):
            return fraction([numerator], [denominator])
        case Power(base, exponent) if number(1) in (base, exponent):
            return base
        case Power() | Call():
            return _evaluated(node)
    return node


def _evaluated(node: Node) -> Node:
    if names_in(node) or (value := Scope().value(node)).defined != TRUE or value.expr.rational is None:
        return node
    return number(value.expr.rational)


def _sum(terms: Iterable[Node]) -> Node:
    flat = [each for term in terms for each in terms_of(term)]
    match flat:
        case [first, Negation(Sum((second, *rest)))] | [Negation(Sum((second, *rest))), first] if (
            first == second
        ):
            return sum_of(map(negated, rest))
    numbers = {i: value for i, term in enumerate(flat) if (value := rational_value(term)) is not None}
    if len(numbers) > 1:
        flat[min(numbers)] = number(sum(numbers.values(), Fraction(0)))
        flat = [term for i, term in enumerate(flat) if i not in numbers or i == min(numbers)]
    return sum_of(term for term in flat if rational_value(term) != 0)


def fraction(above: Iterable[Node], below: Iterable[Node]) -> Node:
    """Put one product over another, with the numbers gathered. Only a quotient 1/a is merged."""
    sides: tuple[list[Node], list[Node]] = ([], [])
    numbers: list[Fraction] = []

    def add(node: Node, side: int) -> None:
        value = rational_value(node)
        if value is not None and (value or not side):
            numbers.append(1 / value if side else value)
        elif isinstance(node, Negation):
            numbers.append(Fraction(-1))
            add(node.operand, side)
        elif isinstance(node, Product):
            for factor in node.factors:
                add(factor, side)
        elif isinstance(node, Quotient) and not side and node.numerator == number(1):
            add(node.denominator, 1)
        else:
            sides[side].append(node)

    for side, nodes in enumerate((above, below)):
        for node in nodes:
            add(node, side)
    scale = prod(numbers, start=Fraction(1))
    if not scale:
        return number(0)
    top = product_of([number(abs(scale.numerator)), *sides[0]])
    bottom = product_of([number(scale.denominator), *sides[1]])
    whole = top if bottom == number(1) else Quotient(top, bottom)
    return negated(whole) if scale < 0 else whole


def monomial(powers: Iterable[tuple[Node, Fraction]]) -> Node:
    """Return a product of powers of positive quantities, with all the half powers under one square root."""
    above: list[Node] = []
    below: list[Node] = []
    halves: list[tuple[Node, Fraction]] = []
    for base, exponent in sorted(powers, key=lambda pair: isinstance(pair[0], Sum)):
        if exponent.denominator == 2:
            halves.append((base, 2 * (exponent - trunc(exponent))))
            exponent = Fraction(trunc(exponent))
        if exponent:
            power = base if abs(exponent) == 1 else Power(base, number(abs(exponent)))
            (above if exponent > 0 else below).append(power)
    if any(exponent > 0 for _, exponent in halves):
        above.append(Call("sqrt", (monomial(halves),)))
    elif halves:
        below.append(Call("sqrt", (monomial((base, -exponent) for base, exponent in halves),)))
    return fraction(above, below)
