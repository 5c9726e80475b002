"""These are the five functions of the Python API. Any thread may call them, and the calls take turns."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import takewhile
from numbers import Real
from pathlib import Path
from traceback import walk_stack
from typing import Any

import sympy

from reportgen.algebra.limits import Limits, forget
from reportgen.algebra.limits.settings import MOST_EFFORT
from reportgen.app.api.derivation import Derivation
from reportgen.app.api.model import Model
from reportgen.app.api.outcomes import Classification, Report, Verdicts, point_of, verdict_of
from reportgen.app.api.symbolic import PlainPrinter
from reportgen.app.build.request import Request
from reportgen.app.cache.store import caching
from reportgen.app.reduced_study import studied
from reportgen.app.study import Study
from reportgen.errors import InputError
from reportgen.model import loading
from reportgen.model.file.toml_text import toml_text
from reportgen.model.load import loads
from reportgen.processes import exclusive

#: A source is a bundled name, a path, equations or a model file as text, or right-hand sides by state.
Source = str | os.PathLike[str] | Mapping[Any, Any]


class ReportgenWarning(UserWarning):
    """The API warns in this way of what the command line prints after `warning:`."""


def _warn(messages: Iterable[str]) -> None:
    """Issue warnings that point to the line from which the package was called."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    depth = len(list(takewhile(lambda name: name.partition(".")[0] in ("reportgen", "contextlib"), modules)))
    for message in messages:
        warnings.warn(message, ReportgenWarning, stacklevel=depth + 1)


def _written(value: object, printer: PlainPrinter) -> Any:
    """Convert a value to what a model file would hold. A float is the decimal that it prints as."""
    if isinstance(value, Mapping):
        return {str(key): _written(each, printer) for key, each in value.items()}
    if isinstance(value, list | tuple | sympy.Tuple):
        return [_written(each, printer) for each in value]
    if isinstance(value, sympy.Interval):
        low, high = (
            printer.doprint(each) if each.is_finite is not False else None for each in value.args[:2]
        )
        opening, closing = "(" if value.left_open else "[", ")" if value.right_open else "]"
        return f"{opening}{low or '-inf'}, {high or 'inf'}{closing}"
    if isinstance(value, sympy.Basic):
        return printer.doprint(value)
    return value if value is None or isinstance(value, bool) else str(value)


def _equations_in(text: str) -> dict[str, str]:
    equations: dict[str, str] = {}
    for line in filter(None, map(str.strip, re.split(r"[;\n]", re.sub(r"#.*", "", text)))):
        head, equals, formula = map(str.strip, line.partition("="))
        if not (head and equals):
            raise InputError(f"<equations>: {line!r} is not of the form x' = formula")
        state = re.sub(r"^(\w+)'$|^d(\w+)/dt$", r"\1\2", head)
        if state in equations:
            raise InputError(f"<equations>: there are two equations for {state}")
        equations[state] = formula
    return equations


@exclusive
def load(source: Source, /, *, name: str = "model", **keys: Any) -> Model:
    """Read a model. With equations given directly, `keys` are further keys of a model file, such as `ranges`.

    `name` names the output folder of a model that has no file.
    """
    if not re.fullmatch(r"\w[\w .-]*", name):
        raise InputError(f"name: {name!r} cannot name a folder: use letters, digits, _ and -")
    is_text = isinstance(source, str) and "=" in source and not os.path.exists(source)
    is_document = is_text and bool(re.search(r"(?m)^\s*(\[\s*equations\s*\]|equations\s*[=.])", str(source)))
    if isinstance(source, Mapping) or (is_text and not is_document):
        printer = PlainPrinter()
        equations = source if isinstance(source, Mapping) else _equations_in(str(source))
        table = _written({**keys, "equations": equations}, printer)
        if printer.constants:
            stated = table.get("constants") or []
            table["constants"] = [*([stated] if isinstance(stated, str) else stated), *printer.constants]
        loaded = loads(toml_text([("", table)]), name, "<equations>")
    elif keys:
        raise TypeError(f"{min(keys)} can only be given together with equations; a model file has its own")
    elif is_document:
        loaded = loads(str(source), name, "<text>")
    else:
        loaded = loading.load(source if isinstance(source, str) else Path(source))
    _warn(loaded.warnings)
    return Model(loaded)


@contextmanager
def _studying(model: Model | Source, cache: bool, effort: float) -> Iterator[Study]:
    if isinstance(effort, bool) or not isinstance(effort, Real) or not 0 < effort <= MOST_EFFORT:
        raise InputError(f"effort: give a number above 0 and up to {MOST_EFFORT}, not {effort!r}")
    loaded = (model if isinstance(model, Model) else load(model))._loaded
    with caching(cache), Limits(float(effort)).imposed():
        forget()  # No result may depend on the calls that came before.
        with studied(loaded, _warn) as study:
            yield study


@exclusive
def derive(model: Model | Source, /, *, cache: bool = True, effort: float = 1) -> Derivation:
    """Derive the equilibria, their cases and the theorems, for all admissible parameters."""
    with _studying(model, cache, effort) as study:
        document = study.document
        _warn(study.warnings)
    return Derivation(document)


@exclusive
def check(model: Model | Source, /, *, cache: bool = True, effort: float = 1) -> Verdicts:
    """Prove or refute each claim of the model."""
    with _studying(model, cache, effort) as study:
        return Verdicts(verdict_of(each, study.model.system.constants) for each in study.checked)


@exclusive
def classify(model: Model | Source, at: Mapping[Any, Any] | str = "", /, **values: Any) -> Classification:
    """Classify the equilibria at the values in `at` and in the keywords, which override a mapping.

    The keyword `effort` multiplies the budgets, unless the model has a parameter of that name.
    """
    model = model if isinstance(model, Model) else load(model)
    effort = 1 if sympy.Symbol("effort") in model.parameters else values.pop("effort", 1)
    printer = PlainPrinter()
    table = _written({} if isinstance(at, str) else at, printer) | _written(values, printer)
    assignments = (f"{name}={value}" for name, value in table.items())
    text = ",".join([at if isinstance(at, str) else "", *assignments])
    if printer.constants:
        text = re.sub(r"\bpi\b(?!=)", "(4*atan(1))", text)
    with _studying(model, True, effort) as study:
        found = study.classify(text)
        translation = study.translation(text, found)
    return Classification(map(point_of, found, translation.points if translation else [None] * len(found)))


@exclusive
def build(
    model: Model | Source,
    /,
    out: str | os.PathLike[str] = "out",
    *,
    pdf: bool = True,
    templates: str | os.PathLike[str] | None = None,
    force: bool = False,
    cache: bool = True,
    effort: float = 1,
) -> Report:
    """Write the report to `out`/NAME/. No worker is started: it would run the caller's script again."""
    from reportgen.app.build.building import build_folder

    with _studying(model, cache, effort) as study:
        # The request takes the folder's name from a file's stem.
        file = f"{study.model.name}.toml"
        request = Request(file, Path(out), pdf, None if templates is None else Path(templates), force)
        summary = build_folder(study, request)
    if isinstance(summary, Exception):
        raise summary
    _warn(summary.warnings)
    folder = request.folder
    return Report(folder, folder / "report.tex", folder / "report.pdf" if pdf else None, not summary.finding)
