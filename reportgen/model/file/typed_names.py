"""A name in a key or a list is understood however it is typed: x', dx/dt, a Greek letter or LaTeX."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from reportgen.model.functions import ELEMENTARY
from reportgen.model.language.parse import is_name, parse
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Name
from reportgen.model.language.typed import TWO_SHAPES, has_latex
from reportgen.model.place import KeyPath, Place

#: The tables whose keys are names, and the keys whose values are. A * is any one step.
_EQUATIONS = ("equations", "original/equations", "systems/*/equations")
_KEYED_BY_NAME = (
    *("ranges", "define", "points", "describe", "latex", "paragraphs", "new_infections", "coordinates/*"),
    *("original/ranges", "original/change", "systems/*/ranges", "systems/*/define", "systems/*/points"),
    *("example/*/at", "example/*/window", "diagram/*/at", "map/*/at", "map/*/window"),
)
_NAMES = (
    *("constants", "infected", "keep", "chart_coordinates", "lyapunov/point"),
    *("diagram/*/parameter", "diagram/*/state", "map/*/parameters"),
)
_PROSE = ("title", "author", "source", "describe", "paragraphs", "latex", "name", "note", "ref", "case_of")

_D = r"(?:d|\\mathrm\{d\}|\N{PARTIAL DIFFERENTIAL})"
_TIME = r"(?:t|\\?tau|\N{GREEK SMALL LETTER TAU})"
_STATE = rf"(.+?)(?:\({_TIME}\))?"
_PRIME = "['\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}]"
_DERIVATIVES = (
    rf"(.+?){_PRIME}(?:\({_TIME}\))?",
    rf"{_D}/{_D}{_TIME}\(?{_STATE}\)?",
    rf"{_D}\(?{_STATE}\)?/{_D}{_TIME}",
    rf"\\d?frac\{{{_D}{_STATE}\}}\{{{_D}{_TIME}\}}",
    rf"\\dot{_STATE}",
)


def typed_name(typed: str) -> str:
    """A text that is no name is left as it is, for the check that follows to refuse."""
    if is_name(typed):
        return typed
    try:
        tree = parse(typed)
    except ParseError:
        return typed
    return tree.name if isinstance(tree, Name) else typed


def _state_name(typed: str, place: Place) -> str:
    text = unicodedata.normalize("NFD", re.sub(r"[\s$]|\\,", "", typed))
    if re.search(rf"{_PRIME}{{2}}|\N{{DOUBLE PRIME}}|\N{{COMBINING DIAERESIS}}|\\ddot|d(\^2|²)", text):
        raise place.error("""write a second derivative with two states, as in x' = "v" and v' = "-x\"""")
    found = next(filter(None, (re.fullmatch(each, text) for each in _DERIVATIVES)), None)
    if not found and text.count("\N{COMBINING DOT ABOVE}") != 1:
        return typed_name(typed)
    state = found[1] if found else text.replace("\N{COMBINING DOT ABOVE}", "")
    return typed_name(re.sub(r"^\{([^{}]*)\}|^\{(.*)\}$", r"\1\2", state))


def _matches(path: KeyPath, patterns: tuple[str, ...]) -> bool:
    return _paths(patterns).fullmatch("/".join(str(step).replace("/", " ") for step in path)) is not None


@cache
def _paths(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(patterns).replace("*", "[^/]*"))


def with_plain_names(data: dict[str, Any], root: Place) -> tuple[dict[str, Any], Place]:
    """Return the document with every name in plain letters, and the root with its lines under those."""
    lines = dict(root.lines)

    def renamed(value: Any, typed: Place, path: KeyPath) -> Any:
        if typed.path in root.lines:
            lines[path] = root.lines[typed.path]
        if isinstance(value, str):
            return typed_name(value) if _matches(path, _NAMES) or _matches(path[:-1], _NAMES) else value
        if isinstance(value, list):
            return [renamed(each, typed / index, (*path, index)) for index, each in enumerate(value)]
        if not isinstance(value, dict):
            return value
        keys: dict[str, str] = {}
        is_field, is_named = _matches(path, _EQUATIONS), _matches(path, _KEYED_BY_NAME)
        for key in value:
            name = _state_name(key, typed / key) if is_field else typed_name(key) if is_named else key
            if keys.setdefault(name, key) != key:
                raise (typed / key).error(f"{name} is given twice: as {keys[name]} and as {key}")
        table = {name: renamed(value[key], typed / key, (*path, name)) for name, key in keys.items()}
        return {name: _without_time(text, table) for name, text in table.items()} if is_field else table

    _refuse_two_shapes(data, root)
    return renamed(data, root, ()), replace(root, lines=lines)


def _without_time(text: Any, states: dict[str, Any]) -> Any:
    """x(t) is the state x, unless t is a state too. In LaTeX it may end a word, as in ax(t)."""
    if not isinstance(text, str) or "t" in states:
        return text

    def bare(found: re.Match[str]) -> str:
        word = found[1]
        starts = range(len(word) if has_latex(text) and not word.endswith((*ELEMENTARY, "ln")) else 1)
        is_state = any(typed_name(word[start:]) in states for start in starts)
        return word.ljust(len(found[0])) if is_state else found[0]

    return re.sub(r"(\\?\w{1,30}(?:\{\w+\})?)(?:\(t\)|\\left\(t\\right\))", bare, text)


def _formulas(value: Any, place: Place) -> Iterator[tuple[str, Place]]:
    if isinstance(value, str):
        yield value, place
    for key, entry, below in place.below(value):
        if key not in _PROSE:
            yield from ((str(key), below), *_formulas(entry, below))


def _refuse_two_shapes(data: dict[str, Any], root: Place) -> None:
    seen: dict[str, str] = {}
    for text, place in _formulas(data, root):
        for name, shapes in TWO_SHAPES.items():
            for shape in (each for each in shapes if each in text):
                if seen.setdefault(name, shape) != shape:
                    cause = f"{seen[name]} and {shape} would both be {name}"
                    raise place.error(f"{cause}: use one shape, or write var{name} for the other")
