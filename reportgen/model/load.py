"""The text of a model file becomes a checked `Model`. Every failure is an `InputError` with its place."""

from dataclasses import replace

from reportgen.model.file.document import read_document
from reportgen.model.file.schema import ModelTable
from reportgen.model.model import ORIGINAL, Model, System
from reportgen.model.place import Place
from reportgen.model.tables.certificates import with_certificates, with_infection
from reportgen.model.tables.claims import (
    read_chart_coordinates,
    read_claims,
    read_coordinates,
    read_theorem_scopes,
)
from reportgen.model.tables.figures import read_diagram, read_example, read_map
from reportgen.model.tables.presentation import with_presentation
from reportgen.model.tables.reduction import read_kept, read_reduction
from reportgen.model.tables.system import read_system, warn_of_typos, warn_of_unused_variables


def loads(text: str, name: str = "model", file: str = "model.toml", claims: bool = True) -> Model:
    """`file` is what messages call it. Without `claims`, their formulas are not read, and it has none."""
    return read_model(*read_document(text, file), name, claims)


def read_model(table: ModelTable, root: Place, name: str, claims: bool = True) -> Model:
    if ORIGINAL in table.systems:
        raise (root / "systems" / ORIGINAL).error("this name is kept for [original]: choose another")
    constants = tuple(dict.fromkeys(table.constants))
    system = read_system(table, constants, root)
    if table.infinity and len(system.states) != 2:
        cause = f"the Poincaré disc needs exactly 2 states, and there are {len(system.states)}"
        raise (root / "infinity").error(cause)
    system = with_infection(with_certificates(system, table, root), table, root)
    model = Model(
        name=name,
        file=root.file,
        title=table.title or name,
        system=system,
        source=table.source,
        infinity=table.infinity,
        chart_coordinates=read_chart_coordinates(table.chart_coordinates, root / "chart_coordinates"),
        reduction=read_reduction(table.original, system, root / ORIGINAL) if table.original else None,
        reduce=table.reduce,
        keep=read_kept(table, system, root),
        systems={
            key: read_system(each, constants, root / "systems" / key) for key, each in table.systems.items()
        },
        coordinates={
            key: read_coordinates(texts, system, root / "coordinates" / key)
            for key, texts in table.coordinates.items()
        },
        examples=tuple(
            read_example(each, index + 1, system, root / "example" / index)
            for index, each in enumerate(table.example)
        ),
        diagrams=tuple(
            read_diagram(each, system, root / "diagram" / index) for index, each in enumerate(table.diagram)
        ),
        maps=tuple(read_map(each, system, root / "map" / index) for index, each in enumerate(table.map)),
    )
    if claims:
        read = read_claims(table.claim, model, root)
        scopes = read_theorem_scopes(table.theorems, read, system, root / "theorems")
        model = replace(model, claims=read, theorem_scopes=scopes)
    model = with_presentation(model, table, root)
    if claims or not table.claim:
        _warn_of_unused_parts(model, root)
    _warn_of_typos(model, table, root)
    return replace(model, warnings=tuple(root.warnings))


def _warn_of_typos(model: Model, table: ModelTable, root: Place) -> None:
    valued = (name for each in table.example for name in each.at)
    warn_of_typos(model.system, {*table.ranges, *table.describe, *table.latex, *valued}, root)
    for key, system in model.systems.items():
        warn_of_typos(system, table.systems[key].ranges, root / "systems" / key)
    if model.reduction and table.original:
        warn_of_typos(model.reduction.system, table.original.ranges, root / ORIGINAL)


def _warn_of_unused_parts(model: Model, root: Place) -> None:
    systems: dict[str | None, tuple[System, Place]] = {None: (model.system, root)}
    systems.update({key: (system, root / "systems" / key) for key, system in model.systems.items()})
    if model.reduction:
        systems[ORIGINAL] = (model.reduction.system, root / ORIGINAL)
    for key, (system, place) in systems.items():
        claimed = (tree for claim in model.claims if claim.system == key for tree in claim.formulas)
        warn_of_unused_variables(system, claimed, place)
    for table in model.coordinates:
        if not any(table in claim.coordinates for claim in model.claims):
            (root / "coordinates" / table).warn("no claim uses these coordinates")
