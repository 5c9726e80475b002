"""What is true at a counterexample, in the terms of the claim that it refutes."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.algebra.expression import constant
from reportgen.algebra.writing import Writer
from reportgen.dynamics.findings import TYPES
from reportgen.dynamics.instance import holds
from reportgen.language.syntax import And, Call, Comparison, Node, Not, Or
from reportgen.model.functions import DOUBLE_NODES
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
            natures = [
                *((*TYPES, *DOUBLE_NODES) if scope.field.planar else ()),
                "stable",
                "unstable",
                "lyapunov_stable",
            ]
            known = [nature for nature in natures if true(Call(nature, (point,)))] or ["equilibrium"]
            # One word says it all, except on a continuum, or when the claim is about the kind of node.
            kinds = [each for each in known[1:] if each in DOUBLE_NODES and function in DOUBLE_NODES]
            shown = known[:2] if known[0] == "non_isolated" else [known[0], *kinds]
            yield from (Call(nature, (point,)) for nature in shown)
            if true(degenerate := Not(Call("hyperbolic", (point,)))):
                yield degenerate
