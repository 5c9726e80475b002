"""These parts of a model file change how the report reads, and no result."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from reportgen.model.file.schema import ModelTable
from reportgen.model.functions import ELEMENTARY
from reportgen.model.language.parse import parse
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Call, Node, names_in, walk
from reportgen.model.model import Model, Prose, Spelling
from reportgen.model.place import Place, nearest
from reportgen.model.tables.spelling import read_spelling

#: The parts of the report that the user's paragraphs can open, besides the section on each equilibrium.
SECTIONS = (
    *("summary", "model", "reduction", "invariance", "boundedness", "equilibria", "stability"),
    *("degenerate", "bifurcations", "totals", "epidemic", "global"),
    *("regimes", "portraits", "infinity", "discussion", "comparison"),
)
#: As in Markdown, a formula has no space just inside its dollars and no digit after them. Prices do.
_FORMULA = re.compile(r"(\$(?=\S)[^$]+(?<=\S)\$(?!\d))")
#: A state's description may have its short name between asterisks, as in "density of *the prey*".
_SHORT_NAME = re.compile(r"(?<![^\s(])\*([^\W\d][^*]*(?<=\S))\*(?![^\s,.;:)'])")


def short_name(description: Prose) -> str | None:
    """Return the words that a description marks as the name of its state, if it marks any.

    >>> short_name(("density of *the prey*, scaled",)), short_name(("k*x*y, or Raf* and MEK*",))
    ('the prey', None)
    """
    marks = (_SHORT_NAME.search(each) for each in description if isinstance(each, str))
    return next((each[1] for each in marks if each), None)


def unmarked(description: Prose) -> Prose:
    return tuple(_SHORT_NAME.sub(r"\1", each) if isinstance(each, str) else each for each in description)


def with_presentation(model: Model, table: ModelTable, root: Place) -> Model:
    systems = [model.system, *model.systems.values(), *([model.reduction.system] if model.reduction else [])]
    variables = {name for each in systems for name in (*each.ranges, *each.constants)}
    names = set[str]().union(*(each.names for each in systems), *model.coordinates.values())
    for name in table.describe:
        if name not in variables:
            cause = f"no state or parameter has this name{nearest(name, variables)}"
            (root / "describe" / name).warn(cause)
    bearers: dict[str | None, str] = {}
    for state in filter(table.describe.__contains__, model.system.states):
        if (short := short_name((table.describe[state],))) and bearers.setdefault(short, state) != state:
            cause = f"{bearers[short]} has the same short name, so the report calls both by their symbols"
            (root / "describe" / state).warn(cause)
    for key in table.paragraphs:
        if not _is_known(key, known := [*SECTIONS, *model.system.points]):
            cause = f"no section or equilibrium has this name{nearest(key, known)}"
            raise (root / "paragraphs" / key).error(cause)
    return replace(
        model,
        author=table.author,
        descriptions={
            name: _prose(text, names, root / "describe" / name) for name, text in table.describe.items()
        },
        paragraphs={
            key: tuple(
                _prose(each, names, root / "paragraphs" / key) for each in re.split(r"\n\s*\n", text.strip())
            )
            for key, text in table.paragraphs.items()
        },
        spellings=_spellings(table.latex, names, root / "latex"),
    )


def _is_known(name: str, names: Collection[str]) -> bool:
    """Tell whether it is one of the names, or of a form that the derivation uses: E_2, gamma_1, E_xy."""
    return name in names or bool(re.fullmatch(r"\w+_\d+|E_\w+", name))


def _spellings(texts: dict[str, str], names: Collection[str], place: Place) -> dict[str, Spelling]:
    found: dict[Spelling, str] = {}
    for name, text in texts.items():
        (place / name).require_name(name)
        if not _is_known(name, names):
            (place / name).warn(f"the model has no such name{nearest(name, names)}")
        if (first := found.setdefault(read_spelling(text, place / name), name)) != name:
            raise (place / name).error(
                f"{first} is written in the same way, so the two could not be told apart"
            )
    return {name: spelling for spelling, name in found.items()}


def _prose(text: str, names: Collection[str], place: Place) -> Prose:
    def pieces() -> Iterator[str | Node]:
        for index, piece in enumerate(_FORMULA.split(text.strip())):
            formula = _formula(piece, names) if index % 2 else None
            if index % 2 and not formula:
                place.warn(f"{piece} is not a formula in the model's names, and is printed as it stands")
            yield formula or piece

    return tuple(filter(None, pieces()))


def _formula(text: str, names: Collection[str]) -> Node | None:
    """Read it in the plain language if possible, so that a long name stays whole, or else as LaTeX."""
    for reading in (text[1:-1], text):
        try:
            tree = parse(reading)
        except ParseError:
            continue
        calls = (each for each in walk(tree) if isinstance(each, Call))
        if all(c.function in ELEMENTARY and len(c.arguments) == 1 for c in calls) and all(
            _is_known(name, names) or name == "t" for name in names_in(tree)
        ):
            return tree
    return None
