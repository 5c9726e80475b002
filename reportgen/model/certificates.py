"""[bounded] and [unbounded]: what the file offers towards a proof. Nothing here is taken on trust."""

from reportgen.language.syntax import And, Comparison, Node
from reportgen.model.checking import read_formula
from reportgen.model.dependence import require_parameters_only, variables_of
from reportgen.model.functions import ARITHMETIC, Sort
from reportgen.model.model import BoundingFunction, EscapeRegion, System
from reportgen.model.place import Place
from reportgen.model.schema import BoundedTable, UnboundedTable
from reportgen.model.scope import scope_of


def read_bounding_function(table: BoundedTable, system: System, place: Place) -> BoundingFunction:
    return BoundingFunction(
        _of_states(table.function, Sort.NUMBER, system, place / "function"),
        _of_parameters(table.level, Sort.NUMBER, system, place / "level"),
        _of_parameters(table.given, Sort.STATEMENT, system, place / "given"),
    )


def read_escape_region(table: UnboundedTable, system: System, place: Place) -> EscapeRegion:
    region = _of_states(table.region, Sort.STATEMENT, system, place / "region")
    if not _is_closed(region):
        raise (place / "region").error('join inequalities with <= or >= by and, as in "x >= 1 and y <= 2"')
    return EscapeRegion(
        region,
        _of_states(table.function, Sort.NUMBER, system, place / "function"),
        _of_parameters(table.given, Sort.STATEMENT, system, place / "given"),
    )


def _is_closed(region: Node) -> bool:
    if isinstance(region, And):
        return all(map(_is_closed, region.operands))
    return isinstance(region, Comparison) and set(region.relations) <= {"<=", ">="}


def _read(text: str, sort: Sort, system: System, place: Place) -> Node:
    return read_formula(text, sort, scope_of(system, ARITHMETIC, f"in [{place.path[0]}]"), place)


def _of_states(text: str, sort: Sort, system: System, place: Place) -> Node:
    tree = _read(text, sort, system, place)
    variables = variables_of(tree, system)
    if others := variables - {*system.states, *system.parameters}:
        raise place.error(f"{min(others)} is neither a state nor a parameter")
    if variables.isdisjoint(system.states):
        raise place.error("this must depend on a state")
    return tree


def _of_parameters(text: str | None, sort: Sort, system: System, place: Place) -> Node | None:
    if text is None:
        return None
    tree = _read(text, sort, system, place)
    require_parameters_only(tree, system, place, str(place.path[-1]))
    return tree
