"""This reads [original], the system that the model was reduced from."""

from dataclasses import replace

from reportgen.model.dependence import require_parameters_only, variables_of
from reportgen.model.file.schema import ModelTable, OriginalTable, SystemTable
from reportgen.model.functions import ARITHMETIC, IN_CLAIMS, Sort
from reportgen.model.language.syntax import Name, Node
from reportgen.model.model import Reduction, System
from reportgen.model.place import Place
from reportgen.model.tables.checking import NameScope, read_formula, scope_of
from reportgen.model.tables.system import read_system


def read_reduction(table: OriginalTable, model: System, place: Place) -> Reduction:
    field = SystemTable(equations=table.equations, ranges=table.ranges, assume=table.assume)
    original = read_system(field, model.constants, place)
    scope = scope_of(original, ARITHMETIC, "in the change of variables")
    names, original_names = (*model.states, *model.parameters), (*original.states, *original.parameters)
    for name in table.change:
        cause = f"{name} is neither a state nor a parameter of the model"
        (place / "change" / name).require_among(names, name, cause)
    change: dict[str, Node] = {}
    for name in names:
        entry = place / "change" / name
        if name not in table.change and name not in original_names:
            raise entry.error(f"an entry is needed, since the original has no {name} of its own")
        change[name] = read_formula(table.change.get(name, name), Sort.NUMBER, scope, entry)
        if name in model.parameters:
            require_parameters_only(change[name], original, entry, "a parameter")
        elif others := variables_of(change[name], original) - set(original_names):
            raise entry.error(f"{min(others)} is neither a state nor a parameter of the original")
    time = read_formula(table.time, Sort.NUMBER, scope, place / "time")
    require_parameters_only(time, original, place / "time", "the scale of time")
    return Reduction(original, change, time)


def original_scope(reduction: Reduction, model: System) -> NameScope:
    """Allow the original's names, and those of the model that `change` can write in them."""
    scope = scope_of(reduction.system, IN_CLAIMS, "in a claim on the original")
    barred = dict(scope_of(model, ARITHMETIC, scope.where).barred)
    barred |= dict.fromkeys([*model.points, *model.points_at_infinity], "it is a point of the reduced model")
    for name in model.definitions.keys() - barred.keys():
        if others := variables_of(Name(name), model) - reduction.change.keys():
            barred[name] = f"it depends on {min(others)}, which the change of variables does not give"
    return replace(
        scope,
        numbers=scope.numbers | {*reduction.change, *model.definitions},
        barred={name: reason for name, reason in barred.items() if not scope.knows(name)},
    )


def read_kept(table: ModelTable, system: System, root: Place) -> tuple[str, ...]:
    if table.reduce and table.original:
        raise (root / "reduce").error("the file already has a reduction, in [original]: keep one of the two")
    for name in table.keep:
        (root / "keep").require_among(system.parameters, name, f"{name} is not a parameter")
    return tuple(table.keep)
