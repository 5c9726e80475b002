"""What is true at a counterexample, in the terms of the claim that it refutes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

from reportgen.algebra.expression import constant
from reportgen.algebra.writing import Writer
from reportgen.dynamics.instance import holds
from reportgen.language.syntax import And, Call, Comparison, Node, Not, Or
from reportgen.model.functions import DOUBLE_NODES, STABILITIES, TYPES
from reportgen.verify.doubt import surely
from reportgen.verify.statements import ClaimScope


def observations(scope: ClaimScope, statement: Node, claimed: bool = True) -> Iterator[Node]:
    """The values that are compared and the natures of the points, in a scope with all symbols fixed."""

    def true(node: Node) -> bool:
        return holds(surely(scope.statement(node)))

    match statement:
        case Not(operand):
            yield from observations(scope, operand, not claimed)
        case And(operands) | Or(operands):
            for operand in operands:
                if true(operand) != claimed:
                    yield from observations(scope, operand, claimed)
        case Comparison(operands, _):
            for operand in operands:
                value = scope.value(operand).subs(scope.fixed).expr
                candidates = [constant(k) for k in range(20)] if value.symbols else [value]
                equations = (Comparison((operand, Writer().write(each)), ("==",)) for each in candidates)
                found = next(filter(true, equations), None) if value.symbols else next(equations)
                if found and found.operands[0] != found.operands[1]:
                    yield found
        case Call("for_small", (_, body)):
            if holds(scope.defined(body)) and true(Not(body)):
                yield from observations(scope, body)
        case Call(function, (point,)):
            if true(absent := Not(Call("equilibrium", (point,)))):
                yield absent
                return
            yield from _natures(function, point, scope.field.planar, true)


def _natures(claimed: str, point: Node, planar: bool, true: Callable[[Node], bool]) -> Iterator[Node]:
    """The type of an equilibrium, and what it leaves open of the predicate that was claimed."""

    def first(*natures: str) -> list[Call]:
        return list(islice(filter(true, (Call(nature, (point,)) for nature in natures)), 1))

    yield from (found := first(*(TYPES if planar else ()), *STABILITIES, "equilibrium"))
    if claimed in DOUBLE_NODES:
        yield from first(*DOUBLE_NODES)
    if found == [Call("non_isolated", (point,))]:
        yield from first(*STABILITIES) if claimed in STABILITIES else ()
    elif true(degenerate := Not(Call("hyperbolic", (point,)))):
        yield degenerate
