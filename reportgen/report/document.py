"""Filling the templates. Whatever is not marked as LaTeX is escaped, so users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from markupsafe import Markup

from reportgen import __version__
from reportgen.algebra.writing import Writer, alphabetical
from reportgen.bounds.results import Bounds
from reportgen.dynamics.derivation import Derivation, Equilibrium, WrittenMatrix
from reportgen.dynamics.zero_eigenvalue import ATTRACTS_WITHIN_RANGES
from reportgen.infinity.results import Infinity
from reportgen.language.syntax import Comparison, Name, Node, Truth, names_in, number
from reportgen.model.model import Model
from reportgen.report import claims, layout, quantities, trees, wording
from reportgen.report.citable import citable_results
from reportgen.report.escape import escape
from reportgen.report.gallery import Gallery
from reportgen.report.glossary import Glossary, names_within
from reportgen.report.latex import Printer
from reportgen.report.references import self_contained
from reportgen.report.search_outline import outline
from reportgen.report.symbols import name_box, spelled
from reportgen.resources import TEMPLATES
from reportgen.verify.coverage import Coverage
from reportgen.verify.verdict import Checked

_CHAPTERS = (
    "summary",
    "model",
    "equilibria",
    "stability",
    "degenerate",
    "bifurcations",
    "regimes",
    "infinity",
    "comparison",
)
_OPENS_BLOCK = re.compile(
    r"\\(chapter|section|begin\{(theorem|lemma|proposition|reportgenfigure|document)\})"
)
_CITATION = re.compile(r"\\reportgencite(?:\[[^]]*\])?\{([^}]*)\}")
#: The methods whose proofs have a chapter of their own.
_DEGENERATE = (
    "centre_manifold",
    "zero_eigenvalue",
    "lyapunov",
    "centre",
    "nilpotent",
    "zero_curve",
    "tangency",
    "manifold",
    "at_rest",
)


@dataclass(frozen=True)
class Contents:
    """What the templates receive, each under its own name."""

    model: Model
    derivation: Derivation
    bounds: Bounds
    infinity: Infinity | None
    checked: Sequence[Checked]
    coverage: Sequence[Coverage]
    figures: Gallery


def _tex(value: object) -> Markup:
    """A tree is set as mathematics in the line, and a string as literal text."""
    if isinstance(value, Markup):
        return value.strip()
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


def load_templates(overrides: Path | None = None) -> Environment:
    """Compiled, and good for one report. A template in `overrides` replaces the bundled one of its name."""
    environment = Environment(
        loader=FileSystemLoader([overrides, TEMPLATES] if overrides else TEMPLATES),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        autoescape=True,
        finalize=pass_context(lambda _, value: _tex(value)),
    )
    filters: dict[str, Callable[..., Any]] = {
        "math": trees.as_node,
        "bare": _marked(lambda node: Printer(layout.LINE).whole(node).tex),
        "listing": _marked(_listing),
        "nature": wording.nature,
        "label": wording.label,
        "bifurcation": wording.bifurcation_name,
        "kind": wording.BIFURCATIONS.__getitem__,
        "strength": wording.STRENGTHS.__getitem__,
        "sign_pattern": _marked(quantities.sign_pattern),
        "counted": wording.counted,
        "in_order": lambda table: sorted(table.items(), key=lambda pair: alphabetical(pair[0])),
        "roman": wording.roman,
        "decimal": trees.decimal,
        "exactly": Writer().write,
        "complex": trees.complex_number,
        "printable": layout.printable,
        "unfolding": quantities.unfolding,
        "decisive": quantities.decisive,
        "witness": quantities.witness,
    }
    tests: dict[str, Callable[..., Any]] = {
        "long": layout.is_long,
        "huge": layout.is_huge,
        "linear": quantities.is_linear,
        "destabilising": quantities.is_destabilising,
        "hurwitz": lambda name: name.startswith("H_"),
        "trivial": lambda node: node == Truth(True),
        "in_entries": lambda node: any(re.fullmatch(r"J_\d\d", name) for name in names_in(node)),
        "limit": lambda node: node is not None and claims.uses([node], "for_small"),
        "single": lambda items: len(items) == 1,
        "comparison": lambda node: isinstance(node, Comparison),
        "changes": lambda pair: pair[1] != Name(pair[0]),
        "undecided": lambda case: "undecided" in (case.type, case.stability),
    }
    functions: list[Callable[..., Any]] = [
        *(trees.equation, trees.equations, trees.call, trees.flow, trees.series, trees.range_groups),
        *(
            trees.generic_point,
            trees.located,
            trees.value_of,
            trees.signed,
            claims.faulty_steps,
            claims.abridged,
            outline,
            zip,
        ),
        *(quantities.fact_statement, quantities.vector_equations, quantities.divergence_order),
    ]
    environment.filters |= filters
    environment.tests |= tests
    environment.globals |= {each.__name__: each for each in functions} | {
        "display": _marked(layout.display),
        "jacobian": _marked(_jacobian),
        "running": lambda form, field: f"{field.states[0]}_hat" in names_in(form.shift[0]),
        "zero": number(0),
        "one": number(1),
        "attracting": ATTRACTS_WITHIN_RANGES,
        "degenerate": _DEGENERATE,
        "version": __version__,
    }
    for path in sorted(TEMPLATES.glob("*.j2")):
        environment.get_template(path.name)
    return environment


def lemmas_for(equilibria: Iterable[Equilibrium]) -> set[str]:
    """The methods that their proofs use."""
    cases = [case for each in equilibria for case in each.cases]
    arguments = [argument for case in cases for argument in case.arguments]
    further = {"centre" for each in arguments if each.centre}
    further |= {"one-sided" for case in cases if case.detail == ATTRACTS_WITHIN_RANGES}
    return {each.method for each in arguments} | further


def _context(contents: Contents) -> dict[str, Any]:
    """The contents, and the names that the report needs for them."""
    model, derivation, system = contents.model, contents.derivation, contents.model.system
    abbreviations = {
        **(contents.infinity.abbreviations if contents.infinity else {}),
        **derivation.abbreviations,
    }
    used = Glossary(system.definitions).introduce(system.equations, system.assumptions, system.ranges)
    stated = {name for each in used for name in names_in(each)}
    shown = {name: each.shown for name, each in abbreviations.items() if name not in stated}
    whole = {
        name for name, each in abbreviations.items() if not each.pivot and name not in system.definitions
    }
    thresholds = [name for name in abbreviations if name not in whole]
    hyperbolic = [
        case.condition.statement for e in derivation.equilibria for case in e.cases if case.hyperbolic
    ]
    leading = {
        *names_within(
            [hyperbolic, [(e.written, e.exists.statement, e.linearisation) for e in derivation.equilibria]]
        )
    }
    original = model.reduction.system.ranges if model.reduction else ()
    named = quantities.Quantities(
        {*system.states, *system.parameters, *stated, *abbreviations}, whole, original
    )
    at_infinity = [each.equilibrium for each in contents.infinity.points] if contents.infinity else []
    hopf_points = [(s, c) for s in contents.figures.sweeps for c in s.crossings if c.proof]
    coefficients = (name for s in contents.figures.scenes for e in s.equilibria for name, _ in e.coefficients)
    at_values = {"lyapunov"} if hopf_points or any(name.startswith("L") for name in coefficients) else set()
    return {
        **vars(contents),
        "field": derivation.field,
        "methods": lemmas_for(derivation.equilibria) | at_values,
        "hopf_points": hopf_points,
        "prefix": Markup(_prefix(model)),
        "citable": citable_results(model, derivation, abbreviations, at_infinity, contents.checked),
        "used": used,
        "original_names": original,
        "thresholds": [Name(name) for name in thresholds if name in leading],
        "plain_enough": lambda node: all(
            name in thresholds for name in names_in(node) if name in abbreviations
        ),
        "glossary": Glossary(shown),
        "new_glossary": partial(Glossary, shown),
        "claim_notation": partial(claims.claim_notation, model),
        "letter": lambda name: Markup(name_box(named.letter(name)).tex + " " * (len(named.letter(name)) > 1)),
        "hopf_polynomial": named.hopf_polynomial,
        "quantity": named.quantity,
        "quantity_rows": named.quantity_rows,
        "characteristic": named.characteristic,
        "named_coefficients": named.named_coefficients,
    }


def _prefix(model: Model) -> str:
    """The model's name, in the characters that a label and a package's name can hold."""
    spelled_out = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):x}", model.name)
    return re.sub(r"[^A-Za-z0-9]+", "-", spelled_out).strip("-") or "model"


def render(environment: Environment, contents: Contents) -> dict[str, str]:
    """The LaTeX files by their paths. A chapter that comes out empty is left out."""
    model = contents.model

    def filled(template: str, **further: object) -> str:
        return environment.get_template(f"{template}.j2").render(**further)

    with spelled(model.spellings, contents.derivation.pivots):
        environment.globals.update(_context(contents))
        texts = {f"chapters/{name}.tex": _tidied(filled(f"{name}.tex")) for name in _CHAPTERS}
        chapters = self_contained({path: text for path, text in texts.items() if text.strip()})
        cited = sorted({key for text in chapters.values() for key in _CITATION.findall(text)})
        numbered = [Markup(path) for path in chapters if path != "chapters/summary.tex"]
        return {
            "report.tex": _tidied(filled("report.tex", chapters=numbered, cited=cited)),
            f"reportgen-{_prefix(model)}.sty": filled("style.sty"),
            "macros.tex": _tidied(filled("results.tex")),
            **{path: f"\\reportgenbegin\n{text}\\reportgenend\n" for path, text in chapters.items()},
        }


def unplaced_paragraphs(model: Model, files: Iterable[str]) -> list[str]:
    """Warnings about the user's paragraphs for sections that this report does not have."""
    placed = {key for text in files for key in re.findall(r"(?m)^% .* paragraphs\.(\w+)$", text)}
    return [
        f"{model.file}: paragraphs.{key}: the report has no such section, so this text is left out"
        for key in model.paragraphs
        if key not in placed
    ]


def _tidied(text: str) -> str:
    """Blank lines in a template mean nothing. It ends a paragraph with a line that holds only \\par."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    spaced = ("" if line == r"\par" else f"\n{line}" if _OPENS_BLOCK.match(line) else line for line in lines)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(spaced)).strip() + "\n"
