"""A system is cut down to its equations, ranges and assumptions, and its parameters are changed."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula, exists, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.decide import Depth, implies
from reportgen.algebra.writing import Writer
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.scaling.trees import specialised
from reportgen.model.language.syntax import Comparison, Node, calls_in, names_in, walk
from reportgen.model.model import System


def worked_out(system: System, node: Node) -> Node:
    """Rid the tree of abbreviations, and of `diff` and `subs`, into which no value can be put."""
    node = system.written_out(node)
    if not calls_in([node], "diff", "subs"):
        return node
    if isinstance(node, Comparison):
        return node.mapped(lambda each: worked_out(system, each))
    if any(isinstance(each, Comparison) for each in walk(node)):
        raise OutOfReach("diff or subs is used in a compound statement")
    scope = system_scope(system)
    value = scope.value(node)
    written = Writer(list(map(Symbol, system.states))).write(value.expr)
    if not implies(VectorField.of(system).domain.where(scope.value(written).defined), value.defined):
        raise OutOfReach("working out diff or subs would change where a formula is defined")
    return written


def rewritten(system: System, change: Callable[[Node], Node]) -> System:
    """Return the bare system, with the change made to each of its formulas."""
    return System(
        {state: change(node) for state, node in system.equations.items()},
        system.parameters,
        {name: system.ranges[name].mapped(change) for name in (*system.states, *system.parameters)},
        tuple(map(change, system.assumptions)),
        constants=system.constants,
        infected=system.infected,
        new_infections={state: change(node) for state, node in system.new_infections.items()},
    )


def bare(system: System) -> System:
    return rewritten(system, lambda node: worked_out(system, node))


def without(system: System, names: Collection[str]) -> System:
    return replace(
        system,
        parameters=tuple(each for each in system.parameters if each not in names),
        ranges={name: each for name, each in system.ranges.items() if name not in names},
    )


def at(system: System, values: Mapping[str, Node]) -> System:
    return rewritten(system, lambda node: specialised(node, values))


def dynamic_formulas(system: System) -> Iterator[Node]:
    """Yield every formula but those that only say which parameters are admissible."""
    yield from system.equations.values()
    yield from system.new_infections.values()
    yield from (end for state in system.states for end in system.ranges[state].ends)


def in_reading_order(system: System) -> list[str]:
    """List the parameters that the `dynamic_formulas` mention."""
    return [name for name in names_in(*dynamic_formulas(system)) if name in system.parameters]


def is_attained(new: VectorField, old: Formula, hidden: Collection[Symbol]) -> bool:
    """Tell whether, for all admissible `new` parameters, some `hidden` values are proved to satisfy `old`."""
    bound: dict[Symbol, Expr] = {each: Symbol(f"{each}#hidden").expr for each in hidden}
    some = exists([Symbol(f"{each}#hidden") for each in hidden], substituted(old, bound))
    return implies(new.domain, some, Depth.QUICK)
