"""This reads one system of the file: its equations, names, ranges and assumptions."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from reportgen.model.dependence import (
    free_names,
    in_dependence_order,
    names_reached,
    require_parameters_only,
    variables_of,
)
from reportgen.model.file.schema import SystemTable
from reportgen.model.functions import ARITHMETIC, IN_DEFINITIONS, IN_POINTS, Sort
from reportgen.model.language.limits import MAX_DEPTH, depth
from reportgen.model.language.literal import rational_value
from reportgen.model.language.syntax import Call, Name, Node, Point, Power, walk
from reportgen.model.model import System
from reportgen.model.place import Place, nearest
from reportgen.model.tables.checking import check, check_written, read_formula, scope_of
from reportgen.model.tables.ranges import PARAMETER_RANGE, STATE_RANGE, read_range
from reportgen.model.tables.typos import suspected_typos

MAX_STATES = 2000
#: Of states, parameters, abbreviations and points together.
MAX_NAMES = 10_000


def read_system(table: SystemTable, constants: tuple[str, ...], place: Place) -> System:
    if not table.equations:
        raise (place / "equations").error('at least one equation is needed, such as x = "r*x*(1 - x)"')
    if len(table.equations) > MAX_STATES:
        raise (place / "equations").error(f"there are more than {MAX_STATES:,} states")
    _check_count(table, (), place)
    _check_names(table, constants, place)
    equations = {state: (place / "equations" / state).parse(text) for state, text in table.equations.items()}
    definitions, points = _read_named_trees(table, place)
    found = names_reached(equations.values(), definitions) - {*equations, *definitions, *points, *constants}
    _check_count(table, found, place)
    parameters = tuple(sorted(found, key=lambda name: (name.lower(), name)))
    ranges = {
        **dict.fromkeys(equations, STATE_RANGE),
        **dict.fromkeys(parameters, PARAMETER_RANGE),
        **{name: read_range(text, place / "ranges" / name) for name, text in table.ranges.items()},
    }
    finite = {name: tree.coordinates for name, tree in points.items() if isinstance(tree, Point)}
    infinite = {name: tree for name, tree in points.items() if name not in finite}
    system = System(
        equations, parameters, ranges, (), definitions, finite, constants, points_at_infinity=infinite
    )
    _check_formulas(system, table, place)
    _check_ranges(system, place / "ranges")
    _warn_of_familiar_letters(system, place / "equations")
    return replace(system, assumptions=_read_assumptions(table.assume, system, place / "assume"))


def warn_of_unused_variables(system: System, claimed: Iterable[Node], place: Place) -> None:
    """A range that names nothing in use is most often a misspelt parameter."""
    own = (*system.states, *system.parameters)
    used = names_reached((*system.named_trees.values(), *claimed), {})
    for name in system.ranges:
        if name not in own and name not in used:
            cause = f"{name} is neither a state nor a parameter, and nothing uses it"
            (place / "ranges" / name).warn(cause + nearest(name, own))


def warn_of_typos(system: System, declared: Collection[str], place: Place) -> None:
    trees = {("equations", name): tree for name, tree in system.equations.items()}
    trees |= {("define", name): tree for name, tree in system.definitions.items()}
    for name, cause in suspected_typos(system, declared).items():
        table, key = next(key for key, tree in trees.items() if name in free_names(tree))
        (place / table / key).warn(f"{cause}; if {name} is meant, list the names in [ranges]")


def _check_count(table: SystemTable, parameters: Collection[str], place: Place) -> None:
    if len({*table.equations, *table.define, *table.points, *table.ranges, *parameters}) > MAX_NAMES:
        raise place.error(f"there are more than {MAX_NAMES:,} states, parameters, abbreviations and points")


def _check_names(table: SystemTable, constants: tuple[str, ...], place: Place) -> None:
    meanings = dict.fromkeys(constants, "a constant")
    for key, meaning, names in (
        ("equations", "a state", list(table.equations)),
        ("define", "an abbreviation", list(table.define)),
        ("points", "a point", list(table.points)),
        ("ranges", "a variable with a range", [name for name in table.ranges if name not in table.equations]),
    ):
        for name in names:
            (place / key / name).require_name(name)
            if name in meanings:
                raise (place / key / name).error(f"{name} is {meanings[name]}, so it cannot be {meaning}")
            meanings[name] = meaning


def _read_point(written: list[str] | str, place: Place) -> Node:
    if isinstance(written, list):
        return Point(tuple((place / index).parse(text) for index, text in enumerate(written)))
    if not isinstance(tree := place.parse(written), Call):
        raise place.error('write a point as a list, as in ["K", "0"], or as "at_infinity(1, 0)"')
    return tree


def _read_named_trees(table: SystemTable, place: Place) -> tuple[dict[str, Node], dict[str, Node]]:
    """Return the abbreviations in order of dependence, and the points in the order of the file."""
    places = {name: place / "define" / name for name in table.define}
    places |= {name: place / "points" / name for name in table.points}
    points = {name: _read_point(written, places[name]) for name, written in table.points.items()}
    trees = {name: places[name].parse(text) for name, text in table.define.items()}
    trees |= points
    order = in_dependence_order({name: free_names(tree) for name, tree in trees.items()}, places)
    depths: dict[str, int] = {}
    for name in order:
        depths[name] = depth(trees[name], depths)
        if depths[name] > MAX_DEPTH:
            raise places[name].error(f"written out, this is nested more than {MAX_DEPTH} levels deep")
    return {name: trees[name] for name in order if name in table.define}, points


def _check_formulas(system: System, table: SystemTable, place: Place) -> None:
    # Abbreviations go first, so that a fault in one is reported there and not where it is used.
    scope = replace(scope_of(system, IN_DEFINITIONS, "in [define]"), barred={})
    for name, tree in system.definitions.items():
        check_written(table.define[name], tree, Sort.NUMBER, scope, place / "define" / name)
    scope = replace(scope, functions=IN_POINTS, where="in [points]")
    for name, coordinates in system.points.items():
        check(Point(coordinates), Sort.POINT, scope, place / "points" / name)
    for name, tree in system.points_at_infinity.items():
        check(tree, Sort.AT_INFINITY, scope, place / "points" / name)
    scope = scope_of(system, ARITHMETIC, "in an equation")
    for state, tree in system.equations.items():
        check_written(table.equations[state], tree, Sort.NUMBER, scope, place / "equations" / state)


def _check_ranges(system: System, place: Place) -> None:
    scope = scope_of(system, ARITHMETIC, "in a range")
    for name, interval in system.ranges.items():
        for end in interval.ends:
            check(end, Sort.NUMBER, scope, place / name)
            require_parameters_only(end, system, place / name, "the end of a range")
            if name in variables_of(end, system):
                raise (place / name).error(f"the range of {name} depends on {name} itself")


def _read_assumptions(texts: list[str], system: System, place: Place) -> tuple[Node, ...]:
    scope = scope_of(system, ARITHMETIC, "in an assumption")
    trees = tuple(read_formula(text, Sort.STATEMENT, scope, place / i) for i, text in enumerate(texts))
    for index, tree in enumerate(trees):
        require_parameters_only(tree, system, place / index, "an assumption")
    return trees


def _warn_of_familiar_letters(system: System, place: Place) -> None:
    """Warn of names that the format makes parameters, where the writer may well mean something else."""
    if "t" in system.parameters:
        place.warn("t is read as a constant parameter, not as time")
    if "e" in system.parameters and _raises_e({**system.equations, **system.definitions}):
        place.warn('e is read as a parameter; for the exponential, write exp(...) or set constants = ["e"]')


def _raises_e(trees: Mapping[str, Node]) -> bool:
    powers = (node for node in walk(*trees.values()) if isinstance(node, Power))
    return any(power.base == Name("e") and rational_value(power.exponent) is None for power in powers)
