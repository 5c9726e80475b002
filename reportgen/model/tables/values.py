"""This reads a value for every parameter, from an example or from the command line."""

from collections import ChainMap
from collections.abc import Collection, Mapping

from reportgen.model.dependence import (
    in_dependence_order,
    names_reached,
    require_parameters_only,
    variables_of,
)
from reportgen.model.file.typed_names import typed_name
from reportgen.model.functions import ARITHMETIC, Sort
from reportgen.model.language.limits import TreeExtent, extent
from reportgen.model.language.parse import split_at_commas
from reportgen.model.language.syntax import Node
from reportgen.model.model import System
from reportgen.model.place import Place
from reportgen.model.tables.checking import checked_extent, read_formula, scope_of
from reportgen.model.tables.typos import suspected_typos


def parse_values(text: str, system: System) -> dict[str, Node]:
    """Read the values in a text such as "a=1/2,b=max(1,2),gamma=gamma_0"."""
    place = Place("--at")
    texts: dict[str, str] = {}
    for entry in filter(None, split_at_commas(text)):
        name, equals, value = (part.strip() for part in entry.partition("="))
        if texts and not equals and entry[0].isdigit():
            last, whole = list(texts.items())[-1]
            raise place.error(
                f"write a decimal with a point: {last}={whole}.{entry}, not {last}={whole},{entry}"
            )
        if not (name and equals):
            raise place.error(f"{entry!r} is not of the form name=value; write a list like a=1/2,b=0.3")
        if (name := typed_name(name)) in texts:
            raise place.error(f"{name} is given twice")
        texts[name] = value
    return read_values(texts, system, place)


def read_values(
    texts: Mapping[str, str], system: System, place: Place, varied: Collection[str] = ()
) -> dict[str, Node]:
    """Return the values in the order given, except that each comes after those it depends on.

    The parameters that a figure has on its axes are `varied`, and take no part.
    """
    for name in texts:
        if name in varied:
            raise (place / name).error(f"{name} varies along an axis of this figure, so it takes no value")
        if name in system.states or name in system.definitions:
            kind = "a state" if name in system.states else "an abbreviation"
            raise (place / name).error(f"{name} is {kind}, and only parameters take values")
        (place / name).require_among(system.parameters, name, f"unknown parameter {name!r}")
    if missing := [name for name in system.parameters if name not in texts and name not in varied]:
        hints = "".join(
            f"; {hint}" for name, hint in suspected_typos(system, texts).items() if name in missing
        )
        raise place.error(f"no value for {', '.join(missing)}{hints}")
    scope = scope_of(system, ARITHMETIC, "in a parameter's value")
    places = {name: place / name for name in texts}
    values = {name: read_formula(text, Sort.NUMBER, scope, places[name]) for name, text in texts.items()}
    for name, value in values.items():
        require_parameters_only(value, system, places[name], "a value")
    uses = {name: variables_of(value, system) for name, value in values.items()}
    for name, used in uses.items():
        if moving := used.intersection(varied):
            raise places[name].error(
                f"this depends on {min(moving)}, which varies along an axis of this figure"
            )
    ordered = {name: values[name] for name in in_dependence_order(uses, places)}
    _check_extents(ordered, system, places)
    return ordered


def _check_extents(values: Mapping[str, Node], system: System, places: Mapping[str, Place]) -> None:
    """A value that uses another is written out as an abbreviation is."""
    known: dict[str, TreeExtent] = {}
    for name, value in values.items():
        reached = names_reached([value], system.definitions)
        inner = ChainMap[str, TreeExtent]({}, known)
        for each in filter(reached.__contains__, system.definitions):
            inner[each] = extent(system.definitions[each], inner)
        known[name] = checked_extent(value, inner, places[name])
