"""What the templates receive about one model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from markupsafe import Markup

from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.global_stability.results import Structure
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.stability.findings import Remark
from reportgen.claims.coverage import Coverage
from reportgen.claims.verdict import Checked
from reportgen.model.language.syntax import Name, names_in
from reportgen.model.model import Model
from reportgen.output.report import claims, quantities
from reportgen.output.report.citable import citable_results
from reportgen.output.report.gallery import Gallery
from reportgen.output.report.glossary import Glossary, names_within
from reportgen.output.report.symbols import name_box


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
    structure: Structure


def _lemmas_for(equilibria: Iterable[Equilibrium]) -> set[str]:
    """The methods that their proofs use."""
    cases = [case for each in equilibria for case in each.cases]
    arguments = [argument for case in cases for argument in case.arguments]
    further = {"centre" for each in arguments if each.centre}
    further |= {"one-sided" for case in cases if case.detail == Remark.ATTRACTS_WITHIN_RANGES}
    return {each.method for each in arguments} | further


def context_of(contents: Contents) -> dict[str, Any]:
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
        "methods": _lemmas_for(derivation.equilibria) | at_values,
        "hopf_points": hopf_points,
        "prefix": Markup(prefix_of(model)),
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


def level_context(contents: Contents) -> dict[str, Any] | None:
    """The same for the system on a level set of the conserved totals, with labels of its own."""
    found = contents.structure.conservation
    if not (found and found.system and found.derivation):
        return None
    model = replace(contents.model, system=found.system, reduction=None, paragraphs={})
    inner = replace(
        contents, model=model, derivation=found.derivation, infinity=None, figures=Gallery((), (), (), ())
    )
    return context_of(inner) | {"prefix": Markup(f"{prefix_of(model)}:level")}


def prefix_of(model: Model) -> str:
    """The model's name, in the characters that a label and a package's name can hold."""
    spelled_out = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):x}", model.name)
    return re.sub(r"[^A-Za-z0-9]+", "-", spelled_out).strip("-") or "model"
