"""The names that claims borrow from the report, such as R_0, E_1 or a threshold, get their formulas here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from reportgen.algebra.brackets import opened
from reportgen.algebra.evaluate import CONSTANTS
from reportgen.algebra.expression import Expr
from reportgen.algebra.limits import Attempt
from reportgen.algebra.notation import Abbreviation
from reportgen.algebra.writing import Writer
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import system_scope
from reportgen.errors import InputError
from reportgen.model.functions import Sort
from reportgen.model.language.syntax import Node, Point, names_in
from reportgen.model.model import Model, System
from reportgen.model.place import nearest

#: Each name has a number or a point for its formula. An equilibrium that has no formula has None.
Meanings = Mapping[str, Node | None]


def thresholds_among(abbreviations: Mapping[str, Abbreviation], system: System) -> Meanings:
    """Leave out the abbreviations that mention a state, and so mean something else at each equilibrium."""
    return {
        name: each.form
        for name, each in abbreviations.items()
        if {symbol.text for symbol in each.value.symbols} <= {*system.parameters}
    }


def names_in_derivation(derivation: Derivation, system: System) -> Meanings:
    """A root of a polynomial has no formula here, and neither has a continuum."""
    writer = Writer(derivation.field.states, derivation.field.domain)

    def written(point: Iterable[Expr]) -> Node | None:
        values = list(map(opened, point))
        tree = Point(tuple(map(writer.write, values)))
        scope = system_scope(_with_constants(system, tree))
        return tree if [scope.value(each).expr for each in tree.coordinates] == values else None

    points = {
        name: None
        if branch.unknowns or branch.unsolved
        else Attempt(UNASKED).run(partial(written, branch.point))
        for name, branch in derivation.named_branches
    }
    return {**points, **thresholds_among(derivation.abbreviations, system)}


def with_borrowed_names(model: Model, sources: Iterable[Callable[[], Meanings]]) -> Model:
    """Define each name that a claim borrows, as if the file had. A source is asked only if a name is left."""
    system, borrowed = model.system, [(claim, each) for claim in model.claims for each in claim.borrowed]
    wanted, found = {each.name for _, each in borrowed}, dict[str, Node | None](system.named_trees)
    for source in sources:
        if not wanted <= found.keys():
            found = {**source(), **found}
    for claim, each in borrowed:
        name = each.name
        if name not in found:
            raise InputError(f"{each.place}: unknown name {name!r}{nearest(name, {*system.names, *found})}")
        meaning = found[name]
        sort = Sort.POINT if meaning is None or isinstance(meaning, Point) else Sort.NUMBER
        if sort is not each.sort:
            raise InputError(f"{each.place}: {name} is {sort.value}, but {each.sort.value} is needed here")
        if meaning is None and claim.case_of:
            raise InputError(f"{each.place}: {without_formula(name, system)}")
        if isinstance(meaning, Point):
            system = replace(system, points={**system.points, name: meaning.coordinates})
        elif meaning:
            system = replace(system, definitions={**system.definitions, name: meaning})
        system = _with_constants(system, meaning) if meaning else system
    return replace(model, system=system)


def without_formula(name: str, system: System) -> str:
    point = f"({', '.join(system.states)}{',' * (len(system.states) == 1)})"
    return f"{name} has no formula: write {point} for it, and single it out by equilibrium({point}) in given"


def _with_constants(system: System, tree: Node) -> System:
    """A derived formula may have pi in it, though the file does not name it."""
    new = [name for name in names_in(tree) if name in CONSTANTS and name not in system.names]
    return replace(system, constants=(*system.constants, *new))
