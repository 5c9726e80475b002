"""[bounded], [unbounded], [dulac] and [lyapunov]: offers towards a proof. None is taken on trust."""

from dataclasses import replace

from reportgen.model.checking import read_formula
from reportgen.model.dependence import require_parameters_only, variables_of
from reportgen.model.functions import ARITHMETIC, Sort
from reportgen.model.language.syntax import And, Comparison, Node
from reportgen.model.model import BoundingFunction, Candidate, EscapeRegion, System
from reportgen.model.place import Place, nearest
from reportgen.model.schema import BoundedTable, DulacTable, LyapunovTable, ModelTable, UnboundedTable
from reportgen.model.scope import scope_of


def with_certificates(system: System, table: ModelTable, root: Place) -> System:
    if table.dulac and len(system.states) != 2:
        raise (root / "dulac").error(f"this needs exactly 2 states, and there are {len(system.states)}")
    if table.bounded:
        system = replace(
            system, bounding_function=_bounding_function(table.bounded, system, root / "bounded")
        )
    if table.unbounded:
        system = replace(system, escape_region=_escape_region(table.unbounded, system, root / "unbounded"))
    return replace(
        system,
        dulac=_dulac(table.dulac, system, root / "dulac") if table.dulac else None,
        lyapunov=_lyapunov(table.lyapunov, system, root / "lyapunov") if table.lyapunov else None,
    )


def _dulac(table: DulacTable, system: System, place: Place) -> Candidate:
    return Candidate(
        _of_states(table.function, Sort.NUMBER, system, place / "function", constant=True),
        _of_parameters(table.given, Sort.STATEMENT, system, place / "given"),
    )


def _lyapunov(table: LyapunovTable, system: System, place: Place) -> Candidate:
    if table.point not in system.points:
        remedy = nearest(table.point, list(system.points))
        raise (place / "point").error(f"{table.point} is not a name in [points]{remedy}")
    return Candidate(
        _of_states(table.function, Sort.NUMBER, system, place / "function"),
        _of_parameters(table.given, Sort.STATEMENT, system, place / "given"),
        table.point,
    )


def _bounding_function(table: BoundedTable, system: System, place: Place) -> BoundingFunction:
    return BoundingFunction(
        _of_states(table.function, Sort.NUMBER, system, place / "function"),
        _of_parameters(table.level, Sort.NUMBER, system, place / "level"),
        _of_parameters(table.given, Sort.STATEMENT, system, place / "given"),
    )


def _escape_region(table: UnboundedTable, system: System, place: Place) -> EscapeRegion:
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


def _of_states(text: str, sort: Sort, system: System, place: Place, constant: bool = False) -> Node:
    tree = _read(text, sort, system, place)
    variables = variables_of(tree, system)
    if others := variables - {*system.states, *system.parameters}:
        raise place.error(f"{min(others)} is neither a state nor a parameter")
    if not constant and variables.isdisjoint(system.states):
        raise place.error("this must depend on a state")
    return tree


def _of_parameters(text: str | None, sort: Sort, system: System, place: Place) -> Node | None:
    if text is None:
        return None
    tree = _read(text, sort, system, place)
    require_parameters_only(tree, system, place, str(place.path[-1]))
    return tree
