"""Filling the templates. Whatever is not marked as LaTeX is escaped, so users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from markupsafe import Markup

from reportgen import __version__
from reportgen.algebra.writing import length
from reportgen.dynamics.zero_eigenvalue import ATTRACTS_WITHIN_RANGES
from reportgen.dynamics.derivation import Derivation, WrittenMatrix
from reportgen.language.syntax import Node, number
from reportgen.model.model import Model
from reportgen.report import layout, trees, wording
from reportgen.report.escape import escape
from reportgen.report.scenes import Scene
from reportgen.report.search_outline import outline
from reportgen.resources import TEMPLATES
from reportgen.verify.verdict import Checked


def _tex(value: object) -> Markup:
    """A tree is set as mathematics in the line, and a string as literal text."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, Node):
        return Markup(layout.prose(value))
    text = str(value)
    return Markup(
        text
        if re.fullmatch(r"[\w ,.:]*", text, re.ASCII) and "_" not in text and len(text) < 25
        else escape(text)
    )


def _marked(function: Callable[..., str]) -> Callable[..., Markup]:
    return lambda *arguments, **options: Markup(function(*arguments, **options))


def _listing(items: Iterable[object], link: str = "and") -> str:
    return wording.listing([str(_tex(each)) for each in items], link)


def _jacobian(point: object, matrix: WrittenMatrix, end: str = "") -> str:
    indices = range(1, len(matrix) + 1)
    entries = [[trees.call("J", point, i, j) for j in indices] for i in indices]
    return layout.matrix_display(trees.call("J", point), matrix, entries, end)


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        autoescape=True,
        finalize=pass_context(lambda _, value: _tex(value)),
    )
    filters: dict[str, Callable[..., Any]] = {
        "math": trees.as_node,
        "listing": _marked(_listing),
        "nature": wording.nature,
        "label": wording.label,
        "counted": wording.counted,
        "rounded": trees.rounded,
        "symbol_count": length,
    }
    environment.filters |= filters
    environment.tests["long"] = layout.is_long
    environment.globals |= {
        "display": _marked(layout.display),
        "jacobian": _marked(_jacobian),
        "outline": outline,
        "zero": number(0),
        "attracting": ATTRACTS_WITHIN_RANGES,
        "version": __version__,
        **{f.__name__: f for f in (trees.equation, trees.equations, trees.call, trees.flow, trees.series)},
        **{f.__name__: f for f in (trees.quantity, trees.fact_statement, trees.range_statements)},
    }
    return environment


def render(
    model: Model, derivation: Derivation, checked: Sequence[Checked], scenes: Sequence[Scene]
) -> dict[str, str]:
    """The LaTeX files by their paths. A chapter that comes out empty is left out."""
    environment = _environment()
    arguments = (a for each in derivation.equilibria for case in each.cases for a in case.arguments)
    environment.globals |= {
        "model": model,
        "derivation": derivation,
        "field": derivation.field,
        "checked": checked,
        "scenes": scenes,
        "methods": {argument.method for argument in arguments},
        "prefix": Markup(re.sub(r"[^A-Za-z0-9]+", "-", model.name).strip("-") or "model"),
    }
    chapters = {}
    for name in ("model", "equilibria", "stability", "degenerate", "regimes", "comparison"):
        text = environment.get_template(f"{name}.tex.j2").render()
        if text.strip():
            chapters[f"chapters/{name}.tex"] = _tidied(text)
    cited = {
        key for text in chapters.values() for key in re.findall(r"\\cite(?:\[[^]]*\])?\{([^}]*)\}", text)
    }
    main = environment.get_template("report.tex.j2").render(chapters=[*map(Markup, chapters)], cited=cited)
    return {"report.tex": _tidied(main), **chapters}


def _tidied(text: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", text)).strip() + "\n"
