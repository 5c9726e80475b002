"""What is true at a counterexample, in the terms of the claim that it refutes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Symbol, constant
from reportgen.algebra.signs.decide import holds
from reportgen.algebra.three_valued import surely
from reportgen.algebra.writing import Writer
from reportgen.claims.informed import InformedScope
from reportgen.claims.statements import SIMPLE_PAIR
from reportgen.model.functions import BY_THEOREM, DOUBLE_NODES, GLOBAL, OF_A_PAIR, STABILITIES, TYPES
from reportgen.model.language.syntax import And, Call, Comparison, Name, Node, Not, Or, Point, calls, related
from reportgen.model.statuses import Criticality


def observations(scope: InformedScope, statement: Node, claimed: bool = True) -> Iterator[Node]:
    """State the compared values and the natures of the points, in a scope with all symbols fixed."""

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
                value = scope.value(_attained(scope, operand, true)).subs(scope.fixed).expr
                candidates = [constant(k) for k in range(20)] if value.symbols else [value]
                equations = (related(operand, "==", Writer().write(each)) for each in candidates)
                found = next(filter(true, equations), None) if value.symbols else next(equations)
                if found and found.operands[0] != found.operands[1]:
                    yield found
        case Call("for_small", (_, body)):
            if holds(scope.defined(body)) and true(Not(body)):
                yield from observations(scope, body)
        case Call("exists", (Name(variable), body)):
            if Symbol(variable) not in scope.fixed:
                yield from _functions_of(Symbol(variable), scope, body)
            yield Not(statement) if claimed else statement
        case Call("globally_stable", (point, *among)) if claimed:
            shown = (
                each for each, where in scope.obstacles(point, among[0] if among else None) if holds(where)
            )
            for obstacle in islice(shown, 1):
                yield from observations(scope, obstacle, claimed=False)
        case Call(function, _) if function in (*GLOBAL, *BY_THEOREM):
            yield Not(statement) if claimed else statement
        case Call(function, (point, *_)):
            if true(absent := Not(Call("equilibrium", (point,)))):
                yield Call("outside_zero", (point,)) if _is_zero(scope, point) else absent
            elif function in OF_A_PAIR:
                yield from _of_a_pair(statement, true) if claimed else [statement]
            else:
                yield from _natures(function, point, scope.field.planar, true)


def _of_a_pair(refuted: Call, true: Callable[[Node], bool]) -> list[Node]:
    """Say that the pair is missing, or has the other direction, or else lacks only what was claimed of it."""
    point = refuted.arguments[:1]
    pair, directions = Call(SIMPLE_PAIR, point), [Call(str(each), point) for each in Criticality]
    choices = [Call("hyperbolic", point), Not(pair), *(directions if refuted in directions else ())]
    if found := next(filter(true, choices), None):
        return [found]
    return list(filter(true, [pair, *map(Not, directions if refuted in directions else [refuted])]))


def _attained(scope: InformedScope, node: Node, true: Callable[[Node], bool]) -> Node:
    """Put for a minimum or a maximum the argument that attains it, whose value has no nested root."""
    match node:
        case Name(name) if calls(meaning := scope.frame.system.definitions.get(name), "min", "max"):
            return _attained(scope, meaning, true)
        case Call("min" | "max", arguments):
            attained = (each for each in arguments if true(related(node, "==", each)))
            return next((_attained(scope, each, true) for each in attained), node)
        case Call():
            return node
    return node.mapped(lambda each: _attained(scope, each, true))


def witnesses(scope: InformedScope, observed: Iterable[Node]) -> Iterator[tuple[str, Node]]:
    """Yield each global fact that was observed to fail, with a state that shows it."""
    for each in observed:
        match each:
            case Not(Call(fact, ())) if fact in GLOBAL and (state := scope.survey().witness(fact)):
                yield fact, state


def _functions_of(variable: Symbol, scope: InformedScope, body: Node) -> Iterator[Node]:
    """State the sides of the body's comparisons that are left as functions of the bound variable."""
    for part in body.operands if isinstance(body, And | Or) else (body,):
        for side in part.operands if isinstance(part, Comparison) else ():
            value = scope.value(side).subs(scope.fixed).expr
            if value.symbols == {variable} and (written := Writer().write(value)) != side:
                yield related(side, "==", written)


def _is_zero(scope: InformedScope, node: Node) -> bool:
    """Say whether the point is finite and real, and the field is defined and zero there."""
    if not (isinstance(node, Point) or (isinstance(node, Name) and node.name in scope.frame.system.points)):
        return False
    point, defined = scope.point(node)
    coordinates = [Value(each, defined).subs(scope.fixed) for each in point]
    place = {**scope.fixed, **scope.field.place([each.expr for each in coordinates])}
    rates = [Value(each, scope.field.defined).subs(place) for each in scope.field.rhs]
    return all(holds(each.defined) for each in coordinates) and all(holds(f.equals(ZERO)) for f in rates)


def _natures(claimed: str, point: Node, planar: bool, true: Callable[[Node], bool]) -> Iterator[Node]:
    """State the type of an equilibrium, and what that leaves open of the predicate that was claimed."""

    def first(*natures: str) -> list[Call]:
        return list(islice(filter(true, (Call(nature, (point,)) for nature in natures)), 1))

    yield from (found := first(*(TYPES if planar else ()), *STABILITIES, "equilibrium"))
    if claimed in DOUBLE_NODES:
        yield from first(*DOUBLE_NODES)
    if found == [Call("non_isolated", (point,))]:
        yield from first(*STABILITIES) if claimed in STABILITIES else ()
    elif true(degenerate := Not(Call("hyperbolic", (point,)))):
        yield degenerate
