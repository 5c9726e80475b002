"""These tables of the file offer help towards a proof. Nothing in them is taken on trust."""

from dataclasses import dataclass, replace

from reportgen.model.dependence import require_parameters_only, variables_of
from reportgen.model.file.schema import ModelTable
from reportgen.model.functions import ARITHMETIC, Sort
from reportgen.model.language.syntax import And, Comparison, Node, number
from reportgen.model.model import BoundingFunction, Candidate, EscapeRegion, System
from reportgen.model.place import Place
from reportgen.model.tables.checking import read_formula, scope_of


def with_certificates(system: System, table: ModelTable, root: Place) -> System:
    """Add what [bounded], [unbounded], [dulac] and [lyapunov] offer."""
    if table.dulac and len(system.states) != 2:
        raise (root / "dulac").error(f"this needs exactly 2 states, and there are {len(system.states)}")
    if bounded := table.bounded:
        read = _HintReader(system, root / "bounded")
        function, level = read.of_states("function", bounded.function), read.constant("level", bounded.level)
        system = replace(
            system, bounding_function=BoundingFunction(function, level, read.given(bounded.given))
        )
    if unbounded := table.unbounded:
        read = _HintReader(system, root / "unbounded")
        if not _is_closed(region := read.of_states("region", unbounded.region, Sort.STATEMENT)):
            raise (read.place / "region").error(
                'join inequalities with <= or >= by and, as in "x >= 1 and y <= 2"'
            )
        function = read.of_states("function", unbounded.function)
        system = replace(system, escape_region=EscapeRegion(region, function, read.given(unbounded.given)))
    if dulac := table.dulac:
        read = _HintReader(system, root / "dulac")
        function = read.of_variables("function", dulac.function)
        system = replace(system, dulac=Candidate(function, read.given(dulac.given)))
    if lyapunov := table.lyapunov:
        read, point = _HintReader(system, root / "lyapunov"), lyapunov.point
        (read.place / "point").require_among(system.points, point, f"{point} is not a name in [points]")
        function = read.of_states("function", lyapunov.function)
        system = replace(system, lyapunov=Candidate(function, read.given(lyapunov.given), point))
    return system


def with_infection(system: System, table: ModelTable, root: Place) -> System:
    """Add `infected` and [new_infections], from which the next-generation matrix is made."""
    for name in table.infected:
        (root / "infected").require_among(system.states, name, f"{name} is not a state")
    infected = tuple(state for state in system.states if state in table.infected)
    rates = dict.fromkeys(infected, number(0)) if table.new_infections else {}
    read = _HintReader(system, root / "new_infections")
    for name, text in table.new_infections.items():
        (read.place / name).require_among(infected, name, f"{name} is not listed in infected")
        rates[name] = read.of_variables(name, text)
    return replace(system, infected=infected, new_infections=rates)


def _is_closed(region: Node) -> bool:
    if isinstance(region, And):
        return all(map(_is_closed, region.operands))
    return isinstance(region, Comparison) and set(region.relations) <= {"<=", ">="}


@dataclass(frozen=True)
class _HintReader:
    """This reads the formulas under the keys of one table, and checks what each depends on."""

    system: System
    place: Place

    def _read(self, key: str, text: str, sort: Sort) -> Node:
        scope = scope_of(self.system, ARITHMETIC, f"in [{self.place.path[0]}]")
        return read_formula(text, sort, scope, self.place / key)

    def of_variables(self, key: str, text: str, sort: Sort = Sort.NUMBER) -> Node:
        tree = self._read(key, text, sort)
        if others := variables_of(tree, self.system) - {*self.system.states, *self.system.parameters}:
            raise (self.place / key).error(f"{min(others)} is neither a state nor a parameter")
        return tree

    def of_states(self, key: str, text: str, sort: Sort = Sort.NUMBER) -> Node:
        tree = self.of_variables(key, text, sort)
        if variables_of(tree, self.system).isdisjoint(self.system.states):
            raise (self.place / key).error("this must depend on a state")
        return tree

    def constant(self, key: str, text: str | None, sort: Sort = Sort.NUMBER) -> Node | None:
        if text is None:
            return None
        tree = self._read(key, text, sort)
        require_parameters_only(tree, self.system, self.place / key, key)
        return tree

    def given(self, text: str | None) -> Node | None:
        return self.constant("given", text, Sort.STATEMENT)
