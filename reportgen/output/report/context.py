"""What the templates receive about one model."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.conclusions import further_thresholds
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.instance import parameter_values
from reportgen.analyses.global_stability.analysis import GLOBAL_STABILITY
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.interior.analysis import INTERIOR
from reportgen.analyses.interior.direction import HopfValue, hopf_values
from reportgen.analyses.interior.results import Hopf
from reportgen.analyses.reproduction.analysis import REPRODUCTION
from reportgen.analyses.stability.findings import Remark
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.claims.coverage import Completeness
from reportgen.model.language.syntax import Name, names_in
from reportgen.model.model import Model
from reportgen.model.statuses import Status, is_undecided
from reportgen.output.report import claims, quantities
from reportgen.output.report.citable import citable_results
from reportgen.output.report.coefficients import CoefficientNames
from reportgen.output.report.comparison import comparison_context
from reportgen.output.report.contents import Contents
from reportgen.output.report.existence import existence_context
from reportgen.output.report.gallery.choosing import Gallery
from reportgen.output.report.glossary import Abbreviations, names_within
from reportgen.output.report.meaning import meaning_context
from reportgen.output.report.summary import overview_of, verdict_counts
from reportgen.output.report.symbols import name_box
from reportgen.output.report.workings import workings_context


def _lemmas_for(equilibria: Iterable[Equilibrium]) -> set[str]:
    """Return the methods that the proofs about these equilibria use."""
    cases = [case for each in equilibria for case in each.cases]
    arguments = [argument for case in cases for argument in case.arguments]
    further = {"centre" for each in arguments if each.centre}
    further |= {"one-sided" for case in cases if case.detail == Remark.ATTRACTS_WITHIN_RANGES}
    return {each.method for each in arguments} | further


def context_of(contents: Contents, has_appendix: bool = True) -> dict[str, Any]:
    """Return the contents under the names that the templates know, with the helpers that depend on them."""
    known, model, system = contents.known, contents.known.model, contents.known.model.system
    derivation, infinity = known.of(EQUILIBRIA), known.of(INFINITY)
    abbreviations = {**(infinity.abbreviations if infinity else {}), **derivation.abbreviations}
    abbreviations |= further_thresholds(known)
    used = Abbreviations(system.definitions).introduce(system.equations, system.assumptions, system.ranges)
    stated = set(names_in(*used))
    shown = {name: each.shown for name, each in abbreviations.items() if name not in stated}
    whole = {
        name for name, each in abbreviations.items() if not each.pivot and name not in system.definitions
    }
    thresholds = [name for name in abbreviations if name not in whole]
    hyperbolic = [c.condition.statement for e in derivation.equilibria for c in e.cases if c.hyperbolic]
    points = [(each.written, each.exists.statement, each.linearisation) for each in derivation.equilibria]
    leading = set(names_within([hyperbolic, points]))
    original = model.reduction.system.ranges if model.reduction else ()
    named = quantities.Quantities({*system.states, *system.parameters, *stated, *abbreviations}, whole)
    at_infinity = [each.equilibrium for each in infinity.points] if infinity else []
    hopf_points = [(s, c) for s in contents.figures.sweeps for c in s.crossings if c.proof]
    coefficients = (name for s in contents.figures.scenes for e in s.equilibria for name, _ in e.coefficients)
    at_values = {"lyapunov"} if hopf_points or any(name.startswith("L") for name in coefficients) else set()
    familiar = {*system.parameters, *system.constants, *stated, *thresholds} - {*system.states}
    return {
        **known.results,
        "model": model,
        "checked": contents.checked,
        "coverage": contents.coverage,
        "figures": contents.figures,
        # Overrides that began as copies of earlier bundled templates read three results under this name.
        "structure": {
            **vars(known.of(GLOBAL_STABILITY)),
            "conservation": known.of(TOTALS).conservation,
            "epidemic": known.of(REPRODUCTION),
        },
        "field": derivation.field,
        "methods": _lemmas_for(derivation.equilibria) | at_values,
        "hopf_points": hopf_points,
        "hopf_at_example": partial(_hopf_at_example, known),
        "prefix": Markup(prefix_of(model)),
        "citable": citable_results(
            model, derivation.in_full, abbreviations, at_infinity, contents.checked, known.theorems
        ),
        "theorems": known.theorems,
        "overview": lambda: overview_of(
            [t for t in known.theorems if t.is_in_report], derivation, familiar, Abbreviations(shown)
        ),
        "summary": _totals(contents),
        **comparison_context(contents),
        **meaning_context(contents),
        **workings_context(contents, has_appendix),
        **existence_context(system, derivation, thresholds),
        "used": used,
        "original_names": original,
        "thresholds": [Name(name) for name in thresholds if name in leading],
        "plain_enough": lambda node: all(
            name in thresholds for name in names_in(node) if name in abbreviations
        ),
        "glossary": Abbreviations(shown),
        "new_glossary": partial(Abbreviations, shown),
        "claim_notation": partial(claims.claim_notation, model),
        "letter": lambda name: Markup(name_box(named.letter(name)).tex + " " * (len(named.letter(name)) > 1)),
        "hopf_polynomial": named.hopf_polynomial,
        "hopf_drift": named.hopf_drift,
        "quantity": named.quantity,
        "quantity_rows": named.quantity_rows,
        "characteristic": named.characteristic,
        "named_coefficients": CoefficientNames({*system.names, *abbreviations, *original}),
    }


def _hopf_at_example(known: Knowledge, hopf: Hopf) -> list[HopfValue]:
    """Only this depends on an example's values, and so it is not kept with the analysis."""
    system, field = known.model.system, known.field
    values = (parameter_values(system, field, each.values, each.place) for each in known.model.examples[:1])
    return [found for each in values for found in hopf_values(known.of(INTERIOR), hopf, field, each)]


def _totals(contents: Contents) -> dict[str, Any]:
    """Return what the summary counts, beside the theorems."""
    figures, equilibria = contents.figures, contents.known.of(EQUILIBRIA).equilibria
    errata = [each for each in contents.checked if each.verdict.status == Status.REFUTED]
    cases = (case for each in equilibria for case in each.cases)
    return {
        "cycles": [cycle for scene in figures.scenes for cycle in figures.drawn[scene.portrait.file].cycles],
        "open_cases": sum(map(is_undecided, cases)),
        "tallies": verdict_counts(contents.checked),
        "errata": errata,
        "all_mended": all(each.correction and each.correction.status == Status.PROVED for each in errata),
        "gaps": sum(each.status == Completeness.INCOMPLETE for each in contents.coverage),
    }


def level_context(contents: Contents) -> dict[str, Any] | None:
    """Do the same for the system on a level set of the conserved totals, with labels of its own."""
    found = contents.known.of(TOTALS).conservation
    if not (found and found.system and found.derivation):
        return None
    model = replace(contents.known.model, system=found.system, reduction=None, paragraphs={})
    results = {**contents.known.results, EQUILIBRIA.name: found.derivation, INFINITY.name: None}
    inner = replace(
        contents, known=Knowledge(model, found.derivation.field, results), figures=Gallery((), (), (), ())
    )
    return context_of(inner, has_appendix=False) | {"prefix": Markup(f"{prefix_of(model)}:level")}


def prefix_of(model: Model) -> str:
    """Write the model's name in the characters that a label and a package's name can hold."""
    spelled_out = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):x}", model.name)
    return re.sub(r"[^A-Za-z0-9]+", "-", spelled_out).strip("-") or "model"
