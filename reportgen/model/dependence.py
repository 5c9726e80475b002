"""These functions find the names that a formula uses, directly and through abbreviations."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from reportgen.model.language.syntax import Call, Name, Node, walk
from reportgen.model.model import System
from reportgen.model.place import Place


def free_names(node: Node) -> set[str]:
    """Return the names in a tree that `root`, `series` or `exists` does not bind."""
    match node:
        case Name(name):
            return {name}
        case Call("root", _):
            return set()
        case Call("series", (body, Name(bound), _)) | Call("exists", (Name(bound), body)):
            return free_names(body) - {bound}
    return set[str]().union(*map(free_names, node.children))


def names_reached(nodes: Iterable[Node], trees: Mapping[str, Node]) -> set[str]:
    """Return the free names of the nodes, and of the trees that those names stand for, and so on."""
    reached: set[str] = set()
    pending = list(nodes)
    while pending:
        new = free_names(pending.pop()) - reached
        reached |= new
        pending.extend(trees[name] for name in new if name in trees)
    return reached


def definitions_used(system: System, *tables: object) -> dict[str, Node]:
    """Return the abbreviations that these optional tables of the model file use, in the file's order."""
    trees = (each for table in tables if table for each in vars(table).values() if isinstance(each, Node))
    used = names_reached(trees, system.definitions)
    return {name: tree for name, tree in system.definitions.items() if name in used}


def in_dependence_order(uses: Mapping[str, Collection[str]], places: Mapping[str, Place]) -> list[str]:
    """Put each key after those that it uses, and otherwise keep their order. A cycle is an error."""
    position = {name: index for index, name in enumerate(uses)}
    sorter = TopologicalSorter({name: sorted(position.keys() & used) for name, used in uses.items()})
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise places[cycle[0]].error(f"{cycle[0]} depends on itself: {' -> '.join(cycle)}") from None
    order: list[str] = []
    ready: list[tuple[int, str]] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heappush(ready, (position[name], name))
        order.append(heappop(ready)[1])
        sorter.done(order[-1])
    return order


def functions_called(trees: Mapping[str, Node]) -> dict[str, frozenset[str]]:
    """Return the functions that each named tree calls, also through the others, which have no cycle."""
    uses = {name: free_names(tree) & trees.keys() for name, tree in trees.items()}
    called: dict[str, frozenset[str]] = {}
    for name in TopologicalSorter(uses).static_order():
        own = frozenset(each.function for each in walk(trees[name]) if isinstance(each, Call))
        called[name] = own.union(*(called[each] for each in uses[name]))
    return called


def variables_of(node: Node, system: System) -> set[str]:
    """Return the names on which the value of a formula depends: `subs` removes the one that it sets."""
    reached = names_reached([node], system.definitions)
    expanded: dict[str, set[str]] = {name: set() for name in system.constants}
    for name, tree in system.definitions.items():
        if name in reached:
            expanded[name] = _variables(tree, expanded)
    return _variables(node, expanded)


def _variables(node: Node, expanded: Mapping[str, set[str]]) -> set[str]:
    match node:
        case Name(name):
            return expanded.get(name, {name})
        case Call("root", _):
            return set()
        case Call("subs", (body, Name(variable), value)):
            return (_variables(body, expanded) - {variable}) | _variables(value, expanded)
    return set[str]().union(*(_variables(child, expanded) for child in node.children))


def require_parameters_only(node: Node, system: System, place: Place, what: str) -> None:
    if others := sorted(each for each in variables_of(node, system) if each not in system.parameters):
        kind = "the state " if others[0] in system.states else ""
        raise place.error(f"{what} may depend only on parameters, but this depends on {kind}{others[0]}")
